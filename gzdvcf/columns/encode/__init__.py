"""Chooses each column's kind, and writes a table's sections."""
