"""Bytes in memory, as every stage takes and gives them: buffers, lines, slices and row indices."""
