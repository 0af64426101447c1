"""NumPy arrays, VCF Zarr and the HTML report."""
