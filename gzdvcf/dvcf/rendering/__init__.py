"""Prints a stored record in either coordinate system."""
