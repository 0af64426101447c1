"""Lines of text to per-field columns, and back."""
