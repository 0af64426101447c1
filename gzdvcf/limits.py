"""Limits, set well above real use. Writers refuse to pass them, so readers can refuse to believe more."""

MIB = 1 << 20

MAX_LINE_BYTES = 256 * MIB
MAX_HEADER_BYTES = 256 * MIB
"""Header-held records do not count: they are stored as records."""
MAX_HEADER_LINES = 4_000_000
MAX_BLOCK_BYTES = 512 * MIB
"""The text of one block, and any one buffer decoded on the way to it."""
MAX_FILE_RUNS = 1_000_000
"""Changes of deflater or of size among the blocks of a file that is to be rebuilt."""
MAX_SAMPLES = 4_000_000
MAX_CONTIGS = 4_000_000
MAX_COLUMNS = 20_000
"""Distinct INFO and FORMAT tags that get a column in one block. Lines with more are stored as text."""
MAX_TYPED_FIELDS = 50_000
"""Distinct tags and filters in an archive that is read as arrays. Compressing takes any number."""
MAX_ARRAY_BYTES = 2047 * MIB
"""One field of one block or record as an array, or one Zarr chunk. Blosc takes no more."""
MAX_SIDE_FILE_BYTES = 1024 * MIB
"""The text of a chain, or of a list of regions, samples or aliases."""
MAX_TABLE_LINES = 1 << 26
MAX_TABLE_VALUES = 1 << 30
"""The integers and dictionary bytes that one table may unpack. Blocks are cut well short of both."""
MAX_MIXED_TEXT_BYTES = 32 * MIB
"""Text for the context-mixing coder, which is slow enough that a larger claim could stall a reader."""
MAX_FRAME_BYTES = 1024 * MIB
MAX_INDEX_BYTES = 256 * MIB
MAX_EXPRESSION_LENGTH = 100_000
"""The characters of a filter expression or a format string."""
MAX_EXPRESSION_DEPTH = 100
"""How far its operators and brackets nest. A chain of one logical operator counts as a balanced tree."""
