"""Fields as NumPy arrays, from the columns."""
