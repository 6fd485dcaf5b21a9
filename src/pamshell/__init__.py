"""Short constant-energy codes for probabilistic amplitude shaping."""
