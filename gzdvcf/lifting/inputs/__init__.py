"""The chain, the two references and the names of their contigs, and the checks that they fit."""
