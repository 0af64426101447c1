"""How the encoder cuts its work. A decoder takes any such choices."""

from gzdvcf.codecs.level import Level
from gzdvcf.limits import MIB

MAX_TILE_LANES = 32768
HAPLOTYPES_FROM_SAMPLES = 32
"""With fewer samples than this, a dictionary of whole genotypes does better than the PBWT."""

_TILE_LANES = 2048
# The PBWT gains from every haplotype that it can match against, and is quick enough to decode whole.
_GENOTYPE_TILE_LANES = 8192


def block_bytes(samples: int, level: Level) -> int:
    """Models start afresh in each block, so wide files need more bytes to give them enough records."""
    return 32 * MIB if samples >= 1000 and level == "best" else 16 * MIB


def tile_lanes(samples: int, genotypes_only: bool) -> int:
    """Samples per tile, shared out evenly."""
    tiles = -(-samples // (_GENOTYPE_TILE_LANES if genotypes_only else _TILE_LANES))
    return -(-samples // tiles)
