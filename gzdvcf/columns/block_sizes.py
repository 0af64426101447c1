"""How the encoder cuts its work. A decoder takes any such choices."""

from typing import TYPE_CHECKING

from gzdvcf.codecs.level import Level
from gzdvcf.limits import MIB

if TYPE_CHECKING:
    from gzdvcf.vcf.header import Header

MAX_BLOCK_LINES = 1 << 20
"""Each line costs memory, however short. Only lines too short for records get so many into 16 MiB."""
LARGEST_BLOCK_BYTES = 56 * MIB
"""For bare genotypes, which are quick to code, and whose haplotypes take many records to fall into order."""
MAX_TILE_LANES = 32768
HAPLOTYPES_FROM_SAMPLES = 32
"""With fewer samples than this, a dictionary of whole genotypes does better than the PBWT."""

_RECORDS = 50_000
"""In a block, beyond which a longer one is hardly smaller."""
_TINY_FILE_BYTES = 64 << 10
_TILE_LANES = 2048
# The PBWT gains from every haplotype that it can match against, and is quick enough to decode whole.
_GENOTYPE_TILE_LANES = 8192


def block_bytes(header: "Header", level: Level, line_bytes: int = MIB) -> int:
    """How much text goes into a block of a file with this header, whose first records are about so long.

    Every column starts afresh in each block, so wide files need more bytes to give them enough records. A
    query decodes whole columns, so narrow ones get fewer.
    """
    many_samples = len(header.samples) >= 1000
    if many_samples and level != "fast" and header.declared_ids("FORMAT") == [b"GT"]:
        return LARGEST_BLOCK_BYTES
    if (many_samples and level == "best") or (not header.samples and len(header.declared_ids("INFO")) >= 200):
        return 32 * MIB
    return 16 * MIB if level == "best" else min(max(_RECORDS * line_bytes // MIB, 4), 16) * MIB


def is_tiny_file(text_bytes: int) -> bool:
    """Whether a file is so small that it gets the best level.

    Stored tables of frequencies would outweigh its values, and it takes no time.
    """
    return text_bytes <= _TINY_FILE_BYTES


def is_tiny_block(text_bytes: int, usual_bytes: int) -> bool:
    """Whether a block is better as one table: a second would add much, and decoding one twice is free."""
    return text_bytes <= usual_bytes // 256


def level_of_part(level: Level, rows: int, block_rows: int) -> Level:
    """The level at which a part of a block is encoded.

    A slight part gets no search for recipes, which would cost as much as for many rows and save little.
    """
    return "fast" if level == "default" and rows < block_rows // 32 else level


def tile_lanes(samples: int, genotypes_only: bool) -> int:
    """Samples per tile, shared out evenly."""
    tiles = -(-samples // (_GENOTYPE_TILE_LANES if genotypes_only else _TILE_LANES))
    return -(-samples // tiles)
