"""What compressing needs for two coordinate systems: a lift of a source, or the intake of a rendition."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.container import schema
from gzdvcf.dvcf.findings import Findings
from gzdvcf.dvcf.renames import Rename, parse_renames
from gzdvcf.dvcf.rendition import intake_rendition
from gzdvcf.dvcf.setup import Setup
from gzdvcf.dvcf.statuses import DUAL_STATUSES
from gzdvcf.dvcf.terms import is_rendition
from gzdvcf.engine.executors.base import rejoined
from gzdvcf.engine.reading.session import Session
from gzdvcf.engine.writing.restore import Restoration
from gzdvcf.errors import InputError, UsageError, warn
from gzdvcf.vcf.lines import Lines
from gzdvcf.vcf.pieces import Piece
from gzdvcf.vcf.source import VcfSource

if TYPE_CHECKING:
    from gzdvcf.dvcf.intake import Intake
    from gzdvcf.lift.lifter import Lifter


def prepare_dual(
    source: VcfSource, lifter: "Lifter | None", rename: str, drop: str, earlier: Session | None
) -> "DualCompression | None":
    """None if the archive is to be plain."""
    renames = parse_renames(rename, drop)
    is_dual = is_rendition(source.header)
    if is_dual and lifter:
        raise UsageError(f"{source.name}: it has dual coordinates already, so compress it without --chain")
    if earlier and not is_dual:
        raise UsageError(
            f"{source.name}: --restore-from is for renditions, and this has no ##dual_coordinates"
        )
    if renames and not (is_dual or lifter):
        raise UsageError(f"{source.name}: --dvcf-rename and --dvcf-drop need --chain, or dual coordinates")
    if not (is_dual or lifter):
        return None
    return DualCompression(source, lifter, renames, Restoration(earlier) if earlier else None)


class DualInput(NamedTuple):
    """The workers' half."""

    setup: Setup
    lifter: "Lifter | None"

    def intake(self, origin: int, lines: Lines) -> "Intake":
        if self.lifter:
            return self.lifter.intake(self.setup, lines)
        samples = self.setup.header.samples if origin == schema.RESTORED else None
        return intake_rendition(self.setup, lines, held=origin != schema.DATA, samples=samples)


class DualCompression:
    """The parent's half."""

    def __init__(
        self,
        source: VcfSource,
        lifter: "Lifter | None",
        renames: Sequence[Rename],
        earlier: Restoration | None,
    ) -> None:
        self._source = source
        self._earlier = earlier
        try:
            if lifter:
                self.setup = lifter.setup(source.header, renames)
            else:
                self.setup = Setup.for_rendition(source.header, renames, earlier.setup if earlier else None)
        except InputError as error:
            raise InputError(f"{source.name}: {error}") from None
        if earlier:
            earlier.check_same_lift(source.name, self.setup)
        self.input = DualInput(self.setup, lifter)
        self.findings = Findings()
        self.restored = 0

    def checked(self, pieces: Iterator[Piece]) -> Iterator[Piece]:
        """The same pieces, once the first has shown that the VCF goes with the chain and references."""
        if self.input.lifter is None or (first := next(pieces, None)) is None:
            return pieces
        # Lines would add a last newline to the piece's own buffer, so it gets a view to copy.
        self.input.lifter.check(self.setup, Lines(memoryview(first.load())), self._source.name)
        return rejoined([first], pieces)

    def restored_pieces(self, block_bytes: int) -> Iterator[Piece]:
        if self._earlier:
            for piece in self._earlier.missing_pieces(self._source, self.setup, block_bytes):
                self.restored += piece.text.count(b"\n")
                yield piece

    def warn(self) -> None:
        name = self._source.name
        held = sum(run.lines for run in self._source.held_runs)
        for warning in self.setup.warnings(held > 0):
            warn(f"{name}: {warning}")
        statuses = self.findings.statuses
        if self.input.lifter and statuses and statuses.keys().isdisjoint(DUAL_STATUSES):
            warn(f"{name}: no record was lifted; the commonest reason is {statuses.most_common(1)[0][0]}")
        missing = (self.setup.expected_held or 0) - held - self.restored
        if missing > 0:
            cure = (
                "and the archive given to --restore-from lacks them too"
                if self._earlier
                else "as after Picard or GATK; --restore-from ARCHIVE takes them from an earlier archive"
            )
            warn(
                f"{name}: {missing} of its {self.setup.expected_held} header-held records are missing, {cure}"
            )
