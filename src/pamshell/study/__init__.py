"""Studies: their model, their Monte Carlo work and their artifacts."""
