"""Makes an archive: of a VCF, or of what is intact in a damaged one."""
