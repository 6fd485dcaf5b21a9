"""Murty list decoding."""
