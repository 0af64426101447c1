"""Fields as numbers and strings, taken from the columns with no text in between."""
