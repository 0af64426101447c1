"""Dual-coordinate VCF: header lines, statuses, RendAlgs and cross-rendering."""
