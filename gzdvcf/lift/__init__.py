"""Chains, references and the lifter: the only code that reads a FASTA."""
