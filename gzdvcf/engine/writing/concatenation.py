"""Joins archives that have the same samples: by copying their blocks, or else by compressing their text."""

from collections import Counter
from collections.abc import Iterator, Sequence

from gzdvcf.container.schema import Index
from gzdvcf.dvcf.constants import HELD_PREFIXES, View
from gzdvcf.dvcf.statuses import named_counts
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.reading.session import Session
from gzdvcf.engine.sorting.contig_order import contig_orders
from gzdvcf.engine.writing.block_copier import Whole, copy_blocks
from gzdvcf.errors import InputError
from gzdvcf.files.sink import Sink
from gzdvcf.vcf.joined_header import check_headers, joined_header


def concatenate(archives: Sequence[Session], sink: Sink, workers: Workers, progress: bool) -> Index:
    """Write the joined archive, and give its index."""
    first = archives[0]
    for archive in archives:
        if archive.decoding.is_dual != first.decoding.is_dual:
            dual, plain = (first, archive) if first.decoding.is_dual else (archive, first)
            raise InputError(f"{plain.name}: it has no Luft coordinates, and {dual.name} has. Lift it too.")
    headers = [archive.settings.shared if first.decoding.is_dual else archive.header for archive in archives]
    whole = _dual_whole(archives) if first.decoding.is_dual else Whole(joined_header(headers), None, None)
    check_headers([archive.name for archive in archives], headers)
    if whole and _can_copy(archives, whole):
        return copy_blocks(archives, whole, sink, progress)
    return _compress_text(archives, sink, workers, progress)


def _dual_whole(archives: Sequence[Session]) -> Whole | None:
    """Check the lifts. None if the inputs were of different kinds, whose lines no one header can restore."""
    from gzdvcf.dvcf.joining import LiftPart, check_lifts, joined_statistics, with_joined_manifest
    from gzdvcf.dvcf.lift_settings import LiftSettings

    parts = [LiftPart(archive.name, archive.settings, archive.statistics) for archive in archives]
    check_lifts(parts)
    for part, archive in zip(parts, archives, strict=True):
        part.statistics.statuses = Counter(named_counts(archive.index.dual_records, archive.index.reasons))
        manifest = part.settings.manifest
        has_other_columns = manifest is not None and manifest.samples != archive.header.samples
        if part.settings.given != parts[0].settings.given or part.settings.is_foreign or has_other_columns:
            return None
    headers = [archive.header for archive in archives]
    header = joined_header(headers)
    header = header if parts[0].settings.given is None else with_joined_manifest(header, headers)
    return Whole(
        header, LiftSettings.joined(header, [part.settings for part in parts]), joined_statistics(parts)
    )


def _can_copy(archives: Sequence[Session], whole: Whole) -> bool:
    """Line numbers would change, and the spans of the index hold only while contigs keep their order."""
    orders = contig_orders(whole.header, whole.settings)
    return not any(
        archive.reader.prologue.prints_line_numbers or order.sort(table.names) != table.names
        for archive in archives
        for order, table in zip(orders, archive.index.contigs, strict=True)
    )


def _compress_text(archives: Sequence[Session], sink: Sink, workers: Workers, progress: bool) -> Index:
    """Compress what `cat` prints of them all, under one header."""
    from gzdvcf.dvcf.fields.choices import Choices
    from gzdvcf.engine.writing.dual_input import prepare_dual
    from gzdvcf.engine.writing.write_archive import WriteOptions, write_archive
    from gzdvcf.files.input_stream import MadeText
    from gzdvcf.vcf.input.vcf_input import VcfInput

    options = WriteOptions(archives[0].reader.prologue.known_level, False, progress)
    with VcfInput(
        MadeText("the joined text", _joined_text(archives)), HELD_PREFIXES, secrecy=workers.secrecy
    ) as source:
        return write_archive(source, prepare_dual(source, None, Choices(), ()), sink, options, workers)


def _joined_text(archives: Sequence[Session]) -> Iterator[bytes | memoryview]:
    from gzdvcf.dvcf.joining import with_joined_manifest
    from gzdvcf.engine.queries.query import Query
    from gzdvcf.engine.queries.query_runner import QueryRunner

    runners = [QueryRunner(archive, Query(View())) for archive in archives]
    headers = [runner.header for runner in runners]
    header = joined_header(headers)
    header = with_joined_manifest(header, headers) if archives[0].decoding.is_dual else header
    yield bytes(header).removesuffix(header.column_line)
    yield from (rows.text for runner in runners for rows in runner.held_rows())
    yield header.column_line
    yield from (text for runner in runners for text in runner.text(header=False, records=True))
