"""A chain and its two references, checked against each other and ready to lift any number of VCFs."""

import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, cached_property, partial
from typing import TYPE_CHECKING

from isal.isal_zlib import crc32

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.codecs.packed_text import pack_text, unpack_text
from gzdvcf.dvcf.fields.choices import Choices
from gzdvcf.dvcf.lift_settings import LiftFiles, LiftMode, LiftSettings
from gzdvcf.dvcf.marked_block import MarkedBlock
from gzdvcf.dvcf.statuses import Reason
from gzdvcf.errors import InputError, UsageError, warn
from gzdvcf.files.side_files import read_side_file
from gzdvcf.lifting.inputs import input_checks
from gzdvcf.lifting.inputs.chain import Chain, ChainFile
from gzdvcf.lifting.inputs.chain_ends import ChainEnds
from gzdvcf.lifting.inputs.contig_matcher import ContigMatcher
from gzdvcf.lifting.inputs.fasta import AbsentFasta, Fasta
from gzdvcf.lifting.inputs.vcf_contigs import VcfContigs
from gzdvcf.lifting.lift_block import lift_block
from gzdvcf.lifting.preparing.portion import ALL, BED, BLOCKS, Intervals, Portion
from gzdvcf.lifting.route import Route
from gzdvcf.phrasing import first_few
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.input.block_ranges import Piece
from gzdvcf.vcf.input.vcf_input import VcfInput
from gzdvcf.vcf.regions import read_bed

if TYPE_CHECKING:
    from gzdvcf.lifting.preparing.preparer import Prepared

Path = str | os.PathLike[str]

_RECORDS_TRIED = 1000
# Smaller routes are made anew for each block of lines, or a draft assembly's would fill the memory.
_BLOCKS_WORTH_KEEPING = 100
_NOT_SENT_TO_WORKERS = ("_chain_file", "_routes")
# Callers of structural variants write N for a base that they did not look up.
_HAS_A_REF = re.compile(rb"(?!(?:[^\t]*\t){3}N\t)").match
_IS_A_SNP = re.compile(rb"(?:[^\t]*\t){3}[ACGTacgt]\t[ACGTacgt]\t").match


class Lifter:
    """Marks the blocks of a source. It travels to workers, each of which maps the references for itself.

    The arguments are those of `gzdvcf.Lift`, but `reference` may be None.
    """

    def __init__(
        self,
        chain: Path,
        reference: Path | None,
        luft_reference: Path,
        *,
        rescue: bool = False,
        join: bool = False,
        fill: Path | None = None,
        contig_aliases: Path | None = None,
    ) -> None:
        if fill is not None and reference is None:
            raise UsageError("--fill needs --reference, to find where the two references differ")
        self._chain_name = os.fspath(chain)
        joins = join or fill is not None
        self._mode = LiftMode(rescue or joins, joins, fill is not None)
        self.fill = fill if fill is None or fill in (ALL, BLOCKS) else BED
        """What kind of evidence there is that the samples have Primary's allele, if any."""
        bed = fill if self.fill == BED else None
        self.paths = [
            path for path in (chain, reference, luft_reference, contig_aliases, bed) if path is not None
        ]
        """The files that no output may replace."""
        self._matcher = ContigMatcher(contig_aliases)
        text = read_side_file(chain)
        chains: list[Chain] = []
        try:
            self._chain_file = ChainFile(text, chains)
        except InputError as error:
            raise InputError(f"{self._chain_name}: {error}") from None
        self._chain_checksum = crc32(text)
        self._packed_chain = pack_text(text, "fast")
        self._primary: Fasta | AbsentFasta
        if reference is None:
            lengths = {chain.primary.contig: chain.primary.length for chain in chains}
            self._primary = AbsentFasta(f"the start of {self._chain_name}", lengths)
        else:
            self._primary = Fasta(reference)
        self._luft = Fasta(luft_reference)
        self._refusals = input_checks.check_chain(
            self._chain_name, chains, self._primary, self._luft, self._matcher
        )
        self._chain_ends = ChainEnds(chains, self._primary, self._luft, self._matcher)
        self._callable = {} if bed is None else self._read_callable(os.fspath(bed))
        self._shadows: dict[int, bytes] = {}
        if self.fill:
            self._shadows = self._find_shadows([chain.score for chain in chains])
            self._routes.clear()

    def __getstate__(self) -> dict[str, object]:
        return {name: value for name, value in vars(self).items() if name not in _NOT_SENT_TO_WORKERS}

    def settings(self, header: Header, choices: Choices) -> LiftSettings:
        if self._mode.fills and not header.samples:
            raise InputError("--fill adds genotypes, and this VCF has no samples. Use --join in its place.")
        chain, luft = map(os.path.basename, (self._chain_name, self._luft.name))
        primary = os.path.basename(self._primary.name) if isinstance(self._primary, Fasta) else ""
        return LiftSettings.for_source(
            header,
            LiftFiles(chain, primary, luft, self._luft.lengths, self._chain_checksum),
            choices,
            self._mode,
        )

    def check(self, settings: LiftSettings, first: Lines, name: str) -> None:
        """Refuse a VCF that does not belong to the Primary reference, given its first lines."""
        tried = [first[row] for row in range(0, len(first), len(first) // _RECORDS_TRIED + 1)]
        can_tell = _HAS_A_REF if isinstance(self._primary, Fasta) else _IS_A_SNP
        marked = self.mark(settings, Lines(b"".join(filter(can_tell, tried))))
        statuses, references = marked.statistics.statuses, (self._primary, self._luft)
        # A masked base says nothing of the assembly.
        statuses[Reason.RefMismatchesReference] -= marked.statistics.masked_in_primary
        if Reason.NeedsPrimReference in statuses:
            statuses[Reason.NeedsPrimReference] -= marked.statistics.masked_in_luft
        input_checks.check_vcf(
            name, settings, marked.primary, statuses, references, self._matcher, self._refusals
        )

    def mark(self, settings: LiftSettings, lines: Lines, context: Lines | None = None) -> MarkedBlock:
        """Lift some lines. `context` has the rows of other blocks that lie near them."""
        return self._lift(settings, lines, self._route_finder(settings), context, None)

    def portions(
        self, settings: LiftSettings, source: VcfInput, pieces: Iterable[Piece], block_bytes: int
    ) -> Iterator[Portion]:
        """Cut a source whose records are to be joined or filled into the portions that workers take."""
        from gzdvcf.lifting.preparing.portioner import Portioner

        contigs, unused = self._vcf_contigs(settings), dict.fromkeys(self._callable)

        def find_callable(name: str) -> Intervals | None:
            unused.pop(contig := contigs.match(name) or "", None)
            return self._callable.get(contig)

        portioner = Portioner(source, partial(self._find_route, contigs), find_callable, self._mode.fills)
        yield from portioner.portions(pieces, block_bytes)
        if unused:
            warn(
                f"{source.name}: it has no record on {first_few(list(unused))}, so nothing shows the "
                "samples' ploidy there, and those regions of the BED are not filled"
            )

    def mark_portion(
        self, settings: LiftSettings, portion: Portion, block_bytes: int
    ) -> Iterator[tuple["Prepared", MarkedBlock]]:
        """Join and fill a portion, and lift each block that comes of it."""
        from gzdvcf.lifting.preparing.preparer import prepare

        find_route = self._route_finder(settings)
        for prepared in prepare(settings, portion, find_route, self.fill, block_bytes):
            marked = self._lift(settings, prepared.lines, find_route, None, prepared)
            counts = marked.statistics
            counts.reference_rows = prepared.reference_rows
            counts.filled, counts.joined = prepared.filled, prepared.joined
            yield prepared, marked

    def _lift(
        self,
        settings: LiftSettings,
        lines: Lines,
        find_route: Callable[[str], Route | str],
        context: Lines | None,
        prepared: "Prepared | None",
    ) -> MarkedBlock:
        marked = lift_block(settings, lines, find_route, context, prepared)
        contigs = self._vcf_contigs(settings)
        for name in map(to_text, marked.primary.names):
            if name not in settings.input_contigs and (contig := contigs.match(name)):
                marked.statistics.contig_lengths[name] = self._primary.lengths[contig]
        return marked

    def _route_finder(self, settings: LiftSettings) -> Callable[[str], Route | str]:
        """`_find_route` for one task. It keeps the routes, since sites point into them."""
        return cache(partial(self._find_route, self._vcf_contigs(settings)))

    def _read_callable(self, path: str) -> dict[str, Intervals]:
        """The intervals of a BED file, by the Primary reference's names for its contigs."""
        if not os.path.exists(path):
            raise UsageError(f"--fill takes {BLOCKS}, {ALL} or a BED file, and there is no file {path}")
        regions = read_bed(path, lambda name: self._matcher.match(name, None, self._primary.lengths))
        if not regions.by_contig:
            raise InputError(f"{path}: none of its regions lies on a contig of {self._primary.name}.")
        if regions.unknown:
            warn(f"{path}: {self._primary.name} has no {first_few(regions.unknown)}")
        return regions.by_contig

    def _find_shadows(self, scores: Sequence[float]) -> dict[int, bytes]:
        from gzdvcf.lifting.preparing.shared_places import find_shadows

        ends = self._chain_ends
        return find_shadows(
            (contig, route, [ends.targets[chain] for chain in chains], [scores[chain] for chain in chains])
            for contig in range(len(self._primary.names))
            if (chains := ends.chains_from(contig)) and isinstance(route := self._route(contig), Route)
        )

    def _vcf_contigs(self, settings: LiftSettings) -> VcfContigs:
        return VcfContigs(settings, self._primary.lengths, self._matcher)

    def _find_route(self, contigs: VcfContigs, name: str) -> Route | str:
        """The route of one of the VCF's contigs, or the reason why it has none."""
        if (contig := contigs.match(name)) is not None:
            return self._route(self._primary.numbers[contig])
        is_absent = isinstance(self._primary, AbsentFasta)
        return Reason.ChromNotInChainFile if is_absent else Reason.ChromNotInPrimReference

    def _route(self, contig: int) -> Route | str:
        route = self._routes.get(contig)
        if route is None:
            if not (chains := self._chain_ends.chains_from(contig)):
                return Reason.ChromNotInChainFile
            ends, shadows = self._chain_ends, self._shadows.get(contig, b"")
            route = Route(self._chain_file, chains, ends, self._primary, contig, self._luft, shadows)
            if len(route) >= _BLOCKS_WORTH_KEEPING:
                self._routes[contig] = route
        return route

    @cached_property
    def _routes(self) -> dict[int, Route]:
        return {}

    @cached_property
    def _chain_file(self) -> ChainFile:
        return ChainFile(unpack_text(self._packed_chain))
