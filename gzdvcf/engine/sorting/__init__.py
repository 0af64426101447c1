"""Puts rows into the order of a rendition, in bounded memory."""
