"""Writes a sound archive of the blocks of a damaged one that still decode, and says what was lost."""

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container import frames, schema
from gzdvcf.container.archive_reader import BlockAddress, read_frame
from gzdvcf.container.frame_search import Remains, find_remains
from gzdvcf.container.row_kinds import MAIN, PRIMARY_ONLY, STRAYS
from gzdvcf.container.storage import Storage
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.progress import Progress
from gzdvcf.engine.reading.stored_block import Decoding, StoredBlock, StoredPart
from gzdvcf.engine.sorting.contig_order import contig_orders
from gzdvcf.engine.writing.block_encoder import EncodedBlock, Encoding, encode_part
from gzdvcf.engine.writing.index_builder import IndexBuilder
from gzdvcf.engine.writing.prepared_blocks import encode_source
from gzdvcf.engine.writing.provenance import Provenance
from gzdvcf.errors import DamagedArchiveError, warn
from gzdvcf.files.sink import Sink
from gzdvcf.phrasing import spell_count
from gzdvcf.vcf.loci import Loci, scan_loci

if TYPE_CHECKING:
    from gzdvcf.dvcf.lift_statistics import LiftStatistics


class Gap(NamedTuple):
    """Lines of the input that were lost. The places are those of the saved records on either side."""

    first_line: int
    last_line: int | None
    after: str | None
    before: str | None


class _Saved(NamedTuple):
    """A block that decoded, encoded afresh."""

    block: EncodedBlock
    first_line: int
    statuses: Counter[str]
    first_place: str | None
    last_place: str | None


def salvage_archive(
    name: str, storage: Storage, sink: Sink, workers: Workers, progress: bool
) -> tuple[schema.Index, list[Gap]]:
    """Write the new archive, and give its index and the lines that were lost.

    Each block is decoded and encoded afresh, which proves it and gives all that the new index needs.
    """
    remains = find_remains(storage)
    if remains.foreign_blocks:
        left_out = spell_count(remains.foreign_blocks, "block")
        warn(f"{name}: it holds parts of more than one archive. One is saved, and {left_out} left out")
    prologue = remains.prologue
    decoding = Decoding(name, storage, prologue)
    orders = contig_orders(decoding.header, decoding.settings if decoding.is_dual else None)
    encoding = Encoding(prologue.samples, prologue.known_level, orders)
    if decoding.is_dual:
        from gzdvcf.engine.writing.dual_input import DualInput

        encoding = encoding._replace(dual=DualInput(decoding.settings, None))
    statistics = _statistics(name, remains, decoding.settings.checks_tags) if decoding.is_dual else None
    builder = IndexBuilder(sink, prologue, encoding, statistics, bool(remains.kept_offsets))
    workers.block_bytes = max(workers.block_bytes, remains.most_text_bytes)
    gaps = []
    ordinal, line, origin, place, saved_to = 0, 0, schema.HELD, None, remains.blocks_start
    with Progress(progress, name, storage.size) as bar:
        results = workers.map(_save_block, (decoding, encoding), remains.addresses)
        for address, saved in zip(remains.addresses, results, strict=True):
            bar.advance(address.end - bar.done)
            if saved is None:
                continue
            description = saved.block.description
            if description.first_ordinal < ordinal or description.origin < origin:
                continue
            if description.first_ordinal > ordinal:
                lines = (
                    prologue.line_number(line),
                    prologue.line_number(max(saved.first_line - 1, line)),
                )
                gaps.append(Gap(*lines, place, saved.first_place))
            builder.add(saved.block, description.first_ordinal, saved.first_line)
            if statistics is not None:
                statistics.statuses.update(saved.statuses)
            ordinal, origin = description.first_ordinal + description.rows, description.origin
            line = saved.first_line + saved.block.source_lines
            place, saved_to = saved.last_place, address.end
    if not remains.ends_at(saved_to):
        gaps.append(Gap(prologue.line_number(line), None, place, None))
    is_whole = remains.old_index is not None and remains.old_index.text_bytes == builder.text_bytes
    return builder.finish(_provenance(name, remains, is_whole)), gaps


def _provenance(name: str, remains: Remains, is_whole: bool) -> Provenance:
    """As much of what the old index knew of the input as still holds."""
    if remains.old_index is None:
        return Provenance()
    file = remains.old_index.input_file
    digests = Provenance(remains.old_index.md5, file.md5) if is_whole else Provenance()
    if is_whole and all(frame in remains.kept_offsets for frame in file.kept):
        kept = (
            read_frame(remains.storage, frames.KEPT, remains.kept_offsets[frame], frame)
            for frame in file.kept
        )
        return digests._replace(plan=file.plan, kept=kept)
    if file.plan:
        warn(f"{name}: its input file can no longer be rebuilt with --exact")
    return digests


def _statistics(name: str, remains: Remains, checks_tags: bool) -> "LiftStatistics":
    """The old index's statistics, with the statuses left to be counted again."""
    from gzdvcf.dvcf.lift_statistics import LiftStatistics

    statistics = LiftStatistics()
    if remains.old_index:
        with suppress(DamagedArchiveError):
            statistics = LiftStatistics.unpack(remains.old_index.lift_statistics)
    if not statistics.counts_tags and checks_tags:
        warn(
            f"{name}: its index is lost, and with it the counts of tags, the header lines of undeclared "
            "ones, and the fingerprint by which --restore-from knows its earlier renditions"
        )
    statistics.statuses.clear()
    return statistics


def _save_block(context: tuple[Decoding, Encoding], address: BlockAddress) -> _Saved | None:
    """Decode and encode one block, or give None if it is damaged."""
    decoding, encoding = context
    statuses: Counter[str] = Counter()
    parts = []
    try:
        block = StoredBlock(decoding, address, whole=True)
        stored = [part.lines() for part in block.parts.values()]
        original = block.original_lines(stored)
        for (kind, part), lines in zip(block.parts.items(), stored, strict=True):
            marks = part.marks if decoding.is_dual else None
            systems = _both_loci(part, lines) if decoding.is_dual else [scan_loci(lines)]
            parts.append(encode_part(encoding, kind, lines, marks, systems))
            if marks is not None:
                statuses.update(marks.count_statuses())
        description = block.description._replace(parts=[part.description for part in parts])
        source = encode_source(encoding, block.roles, block.replaced_lines())[0] if block.roles else None
        first_line = block.description.first_line
    except DamagedArchiveError:
        return None
    loci = scan_loci(original, with_ends=False)
    first, last = (next(_places(loci, rows), None) for rows in (range(len(loci)), range(len(loci))[::-1]))
    return _Saved(EncodedBlock(description, parts, None, source=source), first_line, statuses, first, last)


def _both_loci(part: StoredPart, lines: Lines) -> list[Loci]:
    own = scan_loci(lines)
    is_in_primary = part.description.kind in (MAIN, STRAYS, PRIMARY_ONLY)
    return [own if is_in_primary else scan_loci(Lines(b"\n" * len(lines))), part.marks.other_loci(lines, own)]


def _places(loci: Loci, rows: range) -> Iterator[str]:
    return (f"{to_text(locus[0])}:{locus[1]}" for row in rows if (locus := loci[row]))
