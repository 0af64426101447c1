"""Gives a selection to other programs: as NumPy arrays, as VCF Zarr, or in an HTML report."""
