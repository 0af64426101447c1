"""Reads a rendition back in, after whatever other tools have done to it."""
