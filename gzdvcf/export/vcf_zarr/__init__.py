"""Writes a selection as VCF Zarr 0.3, in Zarr v2 storage."""
