"""What compressing needs for two coordinate systems, whether it lifts a source or reads a rendition."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.buffers.lines import Lines, cut_text
from gzdvcf.buffers.row_indices import rows_where
from gzdvcf.columns.block_sizes import MAX_BLOCK_LINES
from gzdvcf.columns.typed.field_widths import FieldWidths
from gzdvcf.container import schema
from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.advice import advice, unchecked_warning
from gzdvcf.dvcf.constants import COORDINATES_KEY, View
from gzdvcf.dvcf.fields.choices import Choices
from gzdvcf.dvcf.fields.tag_report import tag_reports
from gzdvcf.dvcf.header.extent import Extent
from gzdvcf.dvcf.ingest.rendition_reader import read_rendition
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.dvcf.marks import Marks
from gzdvcf.dvcf.rendering.renderer import render
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.executors.interface import rejoined
from gzdvcf.engine.reading.session import Session
from gzdvcf.engine.writing.block_edges import lifted_blocks
from gzdvcf.engine.writing.block_encoder import EncodedBlock, Encoding
from gzdvcf.engine.writing.hinted_blocks import encode_in_workers
from gzdvcf.engine.writing.losses import check_for_losses
from gzdvcf.engine.writing.old_selves import OldSelves
from gzdvcf.engine.writing.restore_from import Restoration
from gzdvcf.errors import InputError, UsageError, warn
from gzdvcf.lifting.preparing.portion import BLOCKS
from gzdvcf.vcf.input.block_ranges import Piece
from gzdvcf.vcf.input.vcf_input import VcfInput

if TYPE_CHECKING:
    from gzdvcf.dvcf.marked_block import MarkedBlock
    from gzdvcf.lifting.lifter import Lifter


def prepare_dual(
    source: VcfInput, lifter: "Lifter | None", choices: Choices, earlier: Sequence[Session]
) -> "DualCompression | None":
    """Check the options that concern dual coordinates. Gives None if the archive is to be plain."""
    is_dual = source.header.find(COORDINATES_KEY) is not None
    if is_dual and lifter:
        raise UsageError(
            f"{source.name}: it has dual coordinates already, so compress it without --chain. To lift it to "
            "a third reference, then lift what `gzdvcf cat --single-coord` prints, with or without --luft"
        )
    if earlier and not is_dual:
        raise UsageError(
            f"{source.name}: --restore-from is for renditions, and this has no ##dual_coordinates"
        )
    if any(choices) and not (is_dual or lifter):
        options = "--dvcf-rename, --dvcf-drop, --dvcf-rendalg and --unknown-tags"
        raise UsageError(f"{source.name}: {options} need --chain, or dual coordinates")
    if not (is_dual or lifter):
        return None
    return DualCompression(source, lifter, choices, Restoration(earlier) if earlier else None)


class DualInput(NamedTuple):
    """What a worker needs in order to mark a block."""

    settings: LiftSettings
    lifter: "Lifter | None"
    old_selves: OldSelves | None = None

    def mark(self, origin: int, lines: Lines, context: Lines | None = None) -> "MarkedBlock":
        if self.lifter:
            return self.lifter.mark(self.settings, lines, context)
        samples = self.settings.header.samples if origin == schema.RESTORED else None
        marked = read_rendition(self.settings, lines, held=origin != schema.DATA, samples=samples)
        if self.old_selves and marked.statistics.untagged:
            retagged, paired = self.old_selves.retag(lines)
            marked = read_rendition(self.settings, retagged, given=lines)
            marked.statistics.paired = paired
        return marked

    def add_grown_records(self, widths: FieldWidths, lines: Lines, marks: Marks) -> None:
        """Measure the records that gain an allele in Luft. The widths of all others follow from the rules."""
        if rows := rows_where(marks.gains_allele(), 1):
            luft = render(self.settings, lines.take(rows), marks.take(rows), View(System.LUFT, True))
            widths.add_lines(luft, len(self.settings.header.samples))


class DualCompression:
    """The parent's side of a dual input: its settings, the checks on it, and its statistics."""

    def __init__(
        self,
        source: VcfInput,
        lifter: "Lifter | None",
        choices: Choices,
        earlier: Restoration | None,
    ) -> None:
        self._source = source
        self._earlier, self._choices = earlier, choices
        try:
            if lifter:
                self.settings = lifter.settings(source.header, choices)
            else:
                known = [archive.settings for archive in earlier.archives] if earlier else []
                self.settings = LiftSettings.for_rendition(source.header, choices, known)
        except InputError as error:
            raise InputError(f"{source.name}: {error}") from None
        old_selves = None
        if earlier:
            earlier.check_lifts(source.name, self.settings, may_be_joined=True)
            old_selves = OldSelves(earlier.archives, self.settings.given or System.PRIMARY)
        self.input = DualInput(self.settings, lifter, old_selves)
        self.statistics = LiftStatistics()
        self.advice: list[str] = []

    def lifted_blocks(
        self, encoding: Encoding, pieces: Iterator[Piece], workers: Workers
    ) -> Iterator[tuple[list[EncodedBlock], int]]:
        """Lift and encode a source, once its first piece has shown that it goes with the lift's files."""
        lifter = self.input.lifter
        assert lifter
        if (first := next(pieces, None)) is None:
            return iter(())
        text = next(cut_text(first.load(), MAX_BLOCK_LINES), b"")
        # Lines would add a last newline to the piece's own buffer, so it gets a view to copy.
        lifter.check(self.settings, Lines(memoryview(text)), self._source.name)
        pieces = rejoined([first], pieces)
        if not self.settings.joins:
            return lifted_blocks(encoding, pieces, workers)
        from gzdvcf.engine.writing.prepared_blocks import encode_portion

        portions = lifter.portions(self.settings, self._source, pieces, encoding.block_bytes)
        return encode_in_workers(encode_portion, encoding, portions, workers)

    def restored_pieces(self, block_bytes: int) -> Iterator[Piece]:
        if self._earlier:
            yield from self._earlier.missing_pieces(self._source, self.settings, block_bytes)

    @property
    def restored(self) -> int:
        return self._earlier.restored.total() if self._earlier else 0

    def conclude(self, is_kept: bool) -> None:
        """Finish the statistics once all the blocks are in, and draw advice and warnings from them."""
        self.statistics.conclude(self.settings.resolver.authority)
        if self.settings.given is None:
            self.statistics.extent = Extent.of(self.statistics.dual, self.statistics.routes)
        else:
            self.statistics.extent = check_for_losses(
                self._source, self.settings, self.statistics, self._earlier
            )
        tags = tag_reports(self.settings, self.statistics, ())
        self.advice = list(advice(self.statistics, tags, self.settings, is_kept))
        if warning := unchecked_warning(tags):
            warn(f"{self._source.name}: {warning}")
        self._warn()

    def _warn(self) -> None:
        """Warn of what the whole input showed: edits, and a lift or a fill of nothing."""
        name = self._source.name
        held = sum(run.lines for run in self._source.held_runs)
        for warning in self.settings.warnings(held > 0):
            warn(f"{name}: {warning}")
        if self._choices.drops_unknown and not self.settings.checks_tags:
            warn(f"{name}: --unknown-tags has no effect on a rendition of release 1.0 or of another program")
        statuses = self.statistics.statuses
        if self.input.lifter and statuses and not self.statistics.dual:
            warn(f"{name}: no record was lifted; the commonest reason is {statuses.most_common(1)[0][0]}")
        if self.input.lifter and self.input.lifter.fill == BLOCKS and not self.statistics.reference_rows:
            warn(
                f"{name}: --fill blocks found no reference block. If it is no gVCF, give --fill a BED, or all"
            )
