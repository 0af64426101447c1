"""Made genomes, a chain and a VCF whose right lift is known by construction."""
