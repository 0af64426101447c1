"""One small archive that prints a correct VCF in either of two coordinate systems."""
