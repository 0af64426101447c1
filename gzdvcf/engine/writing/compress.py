"""The parent's share of compressing: it hands out pieces, and appends their blocks in order."""

import os
from collections.abc import Callable, Iterator
from itertools import accumulate, islice
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.codecs.level import Level
from gzdvcf.columns.plan import block_bytes, is_tiny_file
from gzdvcf.container import schema
from gzdvcf.container.schema import HeldRun, Index, Prologue
from gzdvcf.engine.executors.base import rejoined
from gzdvcf.engine.ordering.contigs import contig_orders
from gzdvcf.engine.progress import Progress
from gzdvcf.engine.workers import Workers
from gzdvcf.engine.writing.blocks import Encoding, encode_piece
from gzdvcf.engine.writing.builder import ArchiveBuilder
from gzdvcf.engine.writing.odd_lines import OddLines
from gzdvcf.limits import MIB
from gzdvcf.vcf.header import check_header_size
from gzdvcf.vcf.lines import Lines
from gzdvcf.vcf.pieces import Piece
from gzdvcf.vcf.source import VcfSource

if TYPE_CHECKING:
    from gzdvcf.engine.writing.dual import DualCompression


class Settings(NamedTuple):
    level: Level
    prints_line_numbers: bool
    progress: bool
    md5: Callable[[], bytes]
    """Asked once all the text has been read."""


def write_archive(
    source: VcfSource,
    dual: "DualCompression | None",
    write: Callable[[bytes], object],
    settings: Settings,
    workers: Workers,
) -> tuple[Index, int]:
    """Gives the archive's index and its size."""
    header = source.header
    samples = len(header.samples)
    forced = _forced_block_bytes()
    workers.block_bytes = size = forced or block_bytes(header, settings.level)
    has_held_records = dual is not None and dual.setup.given != "source"
    prologue = Prologue(
        header=bytes(header) if has_held_records else _whole_header(source),
        samples=samples,
        level=settings.level.encode(),
        prints_line_numbers=settings.prints_line_numbers,
        held_runs=_held_runs(source) if has_held_records else [],
        dual_setup=dual.setup.pack() if dual else b"",
    )
    orders = contig_orders(header, dual.setup if dual else None)
    pieces = source.pieces(size)
    first = list(islice(pieces, 1))
    is_tiny = not forced and is_tiny_file(source.header_bytes + sum(piece.length for piece in first))
    pieces = rejoined(first, pieces)
    encoding = Encoding(
        samples, "best" if is_tiny else settings.level, orders, size, dual.input if dual else None
    )
    if dual:
        pieces = dual.checked(pieces)

    def tasks() -> Iterator[tuple[int, Piece]]:
        if has_held_records:
            yield from ((schema.HELD, piece) for piece in source.held_pieces(size))
        yield from ((schema.DATA, piece) for piece in pieces)
        if dual:
            yield from ((schema.RESTORED, piece) for piece in dual.restored_pieces(size))

    builder = ArchiveBuilder(write, prologue, encoding, dual.findings if dual else None)
    odd_lines = OddLines(source.name, prologue)
    ordinal = 0
    with Progress(settings.progress, source.name, source.size) as bar:
        for block, position in workers.map(encode_piece, encoding, tasks()):
            if block is not None:
                builder.add(block, ordinal)
                odd_lines.note(block, ordinal)
                ordinal += block.description.rows
            bar.advance(max(position - bar.done, 0))
    odd_lines.warn()
    if dual:
        dual.warn()
    return builder.finish(settings.md5()), builder.size


def _forced_block_bytes() -> int:
    """Tests set the variable, to have small files treated as large ones."""
    forced = os.environ.get("GZDVCF_BLOCK_BYTES", "")
    return int(forced) if forced.isdecimal() else 0


def _held_runs(source: VcfSource) -> list[HeldRun]:
    header = source.header
    offsets = list(accumulate((len(line.raw) for line in header.lines), initial=len(header.bom)))
    return [HeldRun(offsets[run.before], run.lines) for run in source.held_runs]


def _whole_header(source: VcfSource) -> bytes:
    """In a file that is not a rendition, lines such as `##malformed=` are only comments."""
    rest = bytes(source.header)
    held = (line for piece in source.held_pieces(MIB) for line in Lines(piece.load()))
    whole = bytearray()
    done = 0
    for run in _held_runs(source):
        whole += rest[done : run.offset]
        done = run.offset
        for line in islice(held, run.rows):
            whole += line
            check_header_size(len(whole), source.header_lines, f"{source.name}: the header")
    return bytes(whole) + rest[done:]
