"""Finds each record's place and alleles in the Luft reference. No other code reads a FASTA or a chain."""
