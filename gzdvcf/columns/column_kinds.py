"""The numbers and names that a table's encoder and decoder must agree on."""

LITERALS, SHAPES, ITEMS, HAPLOTYPES = range(4)
"""Kinds of column. ITEMS are literals whose dictionary is itself stored as a table."""

FIXED_NAMES = ("CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "line ends")
FIXED_ORDER = (0, 1, 3, 4, 2, 5, 6, 7)
"""The order in which the fixed columns are stored: alleles come early, as context for the rest."""
ENDING = 7
MAX_ITEM_FIELDS = 255
FIXED_FIELDS = tuple(name.encode() for name in FIXED_NAMES[:ENDING])
