"""Soft demappers: one file each, and the steps that they share."""
