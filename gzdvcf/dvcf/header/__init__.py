"""The header of a rendition."""
