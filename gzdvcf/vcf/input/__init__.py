"""Opens the VCF that is to be compressed, and cuts it into blocks."""
