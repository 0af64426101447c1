"""Reads a table's sections, and prints its lines."""
