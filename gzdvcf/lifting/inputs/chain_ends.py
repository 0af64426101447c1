"""Which contig of each reference a chain joins."""

from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cache

from gzdvcf.lifting.inputs.chain import Chain
from gzdvcf.lifting.inputs.contig_matcher import ContigMatcher
from gzdvcf.lifting.inputs.fasta import AbsentFasta, Fasta


class ChainEnds:
    """The contigs that each chain joins, by their numbers in the references."""

    def __init__(
        self, chains: Sequence[Chain], primary: Fasta | AbsentFasta, luft: Fasta, matcher: ContigMatcher
    ) -> None:
        @cache
        def number(contig: str, length: int, fasta: Fasta | AbsentFasta) -> int:
            name = matcher.match(contig, length, fasta.lengths)
            return -1 if name is None else fasta.numbers[name]

        self.targets = array("i", (number(chain.luft.contig, chain.luft.length, luft) for chain in chains))
        self.absent_targets = {
            place: chain.luft.contig for place, chain in enumerate(chains) if self.targets[place] < 0
        }
        """For each chain whose target is -1, its own name for the contig that the Luft FASTA lacks."""
        sources = [number(chain.primary.contig, chain.primary.length, primary) for chain in chains]
        order = sorted(range(len(chains)), key=lambda place: (sources[place], -chains[place].score))
        self._order, self._sources = array("i", order), array("i", sorted(sources))

    def chains_from(self, contig: int) -> list[int]:
        """The chains that start from a Primary contig, the best first."""
        return self._order[bisect_left(self._sources, contig) : bisect_right(self._sources, contig)].tolist()
