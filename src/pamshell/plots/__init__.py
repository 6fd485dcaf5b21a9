"""The house style and the drawing functions."""
