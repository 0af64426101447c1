"""Dual-coordinate VCF: what is stored for it, and how either rendition is printed and read back."""
