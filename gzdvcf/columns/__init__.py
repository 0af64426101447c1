"""Lines of text to a table with a column for each field, and back. It knows nothing of dual coordinates."""
