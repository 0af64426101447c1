"""A chain and its two references, checked against each other and ready to lift any number of VCFs."""

import os
from array import array
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from functools import cached_property

from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.packed_text import pack_text, unpack_text
from gzdvcf.dvcf.fields.choices import Choices
from gzdvcf.dvcf.lift_settings import LiftFiles, LiftSettings
from gzdvcf.dvcf.marked_block import MarkedBlock
from gzdvcf.dvcf.statuses import Reason
from gzdvcf.errors import InputError
from gzdvcf.files.side_files import read_side_file
from gzdvcf.lifting.inputs import input_checks
from gzdvcf.lifting.inputs.chain import Chain, ChainFile, Stretch
from gzdvcf.lifting.inputs.contig_matcher import ContigMatcher
from gzdvcf.lifting.inputs.fasta import Fasta
from gzdvcf.lifting.inputs.vcf_contigs import VcfContigs
from gzdvcf.lifting.lift_block import lift_block
from gzdvcf.lifting.route import Route
from gzdvcf.vcf.header import Header

Path = str | os.PathLike[str]

_RECORDS_TRIED = 1000
# Smaller routes are made anew for each block of lines, or a draft assembly's would fill the memory.
_BLOCKS_WORTH_KEEPING = 100
_MADE_IN_EACH_PROCESS = ("_chain_file", "_routes")


class Lifter:
    """Marks the blocks of a source. It travels to workers, each of which maps the references for itself."""

    def __init__(
        self,
        chain: Path,
        reference: Path,
        luft_reference: Path,
        *,
        rescue: bool = False,
        contig_aliases: Path | None = None,
    ) -> None:
        self._chain_name = os.fspath(chain)
        self._rescue = rescue
        self._matcher = ContigMatcher(contig_aliases)
        text = read_side_file(chain)
        chains: list[Chain] = []
        try:
            self._chain_file = ChainFile(text, chains)
        except InputError as error:
            raise InputError(f"{self._chain_name}: {error}") from None
        self._packed_chain = pack_text(text, "fast")
        self._primary, self._luft = Fasta(reference), Fasta(luft_reference)
        self._refusals = input_checks.check_chain(
            self._chain_name, chains, self._primary, self._luft, self._matcher
        )
        self._chain_ends = _ChainEnds(chains, self._primary, self._luft, self._matcher)

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name not in _MADE_IN_EACH_PROCESS}

    def settings(self, header: Header, choices: Choices) -> LiftSettings:
        chain, primary, luft = map(os.path.basename, (self._chain_name, self._primary.name, self._luft.name))
        return LiftSettings.for_source(
            header, LiftFiles(chain, primary, luft, self._luft.lengths), choices, self._rescue
        )

    def check(self, settings: LiftSettings, first: Lines, name: str) -> None:
        """Refuse a VCF that does not belong to the Primary reference, given its first lines."""
        tried = [first[row] for row in range(0, len(first), len(first) // _RECORDS_TRIED + 1)]
        # Callers of structural variants write N for a base that they did not look up.
        lines = Lines(b"".join(line for line in tried if line.split(b"\t", 4)[3:4] != [b"N"]))
        marked = self.mark(settings, lines)
        statuses, references = marked.statistics.statuses, (self._primary, self._luft)
        input_checks.check_vcf(
            name, settings, marked.primary, statuses, references, self._matcher, self._refusals
        )

    def mark(self, settings: LiftSettings, lines: Lines) -> MarkedBlock:
        """Lift some lines."""
        declared, lengths = settings.input_contigs, {}
        contigs = VcfContigs(settings, self._primary.lengths, self._matcher)

        def find_route(name: str) -> Route | str:
            contig = contigs.match(name)
            if contig is None:
                return Reason.ChromNotInPrimReference
            if name not in declared:
                lengths[name] = self._primary.lengths[contig]
            return self._route(self._primary.numbers[contig])

        marked = lift_block(settings, lines, find_route)
        marked.statistics.contig_lengths = lengths
        return marked

    def _route(self, contig: int) -> Route | str:
        route = self._routes.get(contig)
        if route is None:
            if not (chains := self._chain_ends.chains_from(contig)):
                return Reason.ChromNotInChainFile
            route = Route(
                self._chain_file, chains, self._chain_ends.targets, self._primary, contig, self._luft
            )
            if len(route) >= _BLOCKS_WORTH_KEEPING:
                self._routes[contig] = route
        return route

    @cached_property
    def _routes(self) -> dict[int, Route]:
        return {}

    @cached_property
    def _chain_file(self) -> ChainFile:
        return ChainFile(unpack_text(self._packed_chain))


class _ChainEnds:
    """The contigs that each chain joins, by their numbers in the references."""

    def __init__(self, chains: Sequence[Chain], primary: Fasta, luft: Fasta, matcher: ContigMatcher) -> None:
        def number(stretch: Stretch, fasta: Fasta) -> int:
            name = matcher.match(stretch.contig, stretch.length, fasta.lengths)
            return -1 if name is None else fasta.numbers[name]

        self.targets = array("i", (number(chain.luft, luft) for chain in chains))
        sources = [number(chain.primary, primary) for chain in chains]
        order = sorted(range(len(chains)), key=lambda place: (sources[place], -chains[place].score))
        self._order, self._sources = array("i", order), array("i", sorted(sources))

    def chains_from(self, contig: int) -> list[int]:
        """The chains that start from a Primary contig, the best first."""
        return self._order[bisect_left(self._sources, contig) : bisect_right(self._sources, contig)].tolist()
