"""The parent's share of compressing: it hands out pieces, and appends their blocks in order."""

import os
from collections.abc import Callable, Iterator
from itertools import accumulate, islice
from typing import TYPE_CHECKING, NamedTuple

from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.level import Level
from gzdvcf.columns.block_sizes import block_bytes, is_tiny_file
from gzdvcf.container import schema
from gzdvcf.container.schema import HeldRun, Index, Prologue
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.executors.interface import rejoined
from gzdvcf.engine.progress import Progress
from gzdvcf.engine.sorting.contig_order import contig_orders
from gzdvcf.engine.writing.block_encoder import Encoding, encode_piece
from gzdvcf.engine.writing.hinted_blocks import encode_in_workers
from gzdvcf.engine.writing.index_builder import IndexBuilder
from gzdvcf.engine.writing.odd_lines import OddLines
from gzdvcf.engine.writing.provenance import Provenance
from gzdvcf.files.sink import Sink
from gzdvcf.limits import MIB
from gzdvcf.vcf.header import check_header_size
from gzdvcf.vcf.input.block_ranges import Piece
from gzdvcf.vcf.input.vcf_input import VcfInput

if TYPE_CHECKING:
    from gzdvcf.engine.writing.dual_input import DualCompression


class WriteOptions(NamedTuple):
    """The user's choices for one archive."""

    level: Level
    prints_line_numbers: bool
    progress: bool
    provenance: Callable[[], Provenance] = Provenance
    """Its digests are right only once all the text has been read."""
    is_kept: bool = True
    """False for an archive that is only a step toward a lifted VCF, so that no message speaks of it."""


def write_archive(
    source: VcfInput,
    dual: "DualCompression | None",
    sink: Sink,
    options: WriteOptions,
    workers: Workers,
) -> Index:
    """Compress a VCF in the workers, and give the archive's index."""
    header = source.header
    samples = len(header.samples)
    forced = _forced_block_bytes()
    workers.block_bytes = size = forced or block_bytes(header, options.level, source.line_bytes)
    has_held_records = dual is not None and dual.settings.given is not None
    prologue = Prologue(
        header=_whole_header(source) if source.held_runs and not has_held_records else bytes(header),
        samples=samples,
        level=options.level.encode(),
        prints_line_numbers=options.prints_line_numbers,
        held_runs=_held_runs(source) if has_held_records else [],
        lift_settings=dual.settings.pack() if dual else b"",
    )
    orders = contig_orders(header, dual.settings if dual else None)
    pieces = source.pieces(size)
    first = list(islice(pieces, 1))
    is_tiny = not forced and is_tiny_file(source.header_bytes + sum(piece.length for piece in first))
    pieces = rejoined(first, pieces)
    encoding = Encoding(
        samples, "best" if is_tiny else options.level, orders, size, dual.input if dual else None
    )

    def tasks() -> Iterator[tuple[int, Piece]]:
        if has_held_records:
            yield from ((schema.HELD, piece) for piece in source.held_pieces(size))
        yield from ((schema.DATA, piece) for piece in pieces)
        if dual:
            yield from ((schema.RESTORED, piece) for piece in dual.restored_pieces(size))

    builder = IndexBuilder(
        sink, prologue, encoding, dual.statistics if dual else None, options.provenance().kept is not None
    )
    odd_lines = OddLines(source.name, prologue, options.is_kept)
    ordinal = line = 0
    if dual and dual.input.lifter:
        results = dual.lifted_blocks(encoding, pieces, workers)
    else:
        results = encode_in_workers(encode_piece, encoding, tasks(), workers)
    with Progress(options.progress, source.name, source.size) as bar:
        for blocks, position in results:
            for block in blocks:
                builder.add(block, ordinal, line)
                odd_lines.note(block, line)
                ordinal += block.description.rows
                line += block.source_lines
            bar.advance(max(position - bar.done, 0))
    odd_lines.warn()
    if dual:
        dual.conclude(options.is_kept)
    return builder.finish(options.provenance())


def _forced_block_bytes() -> int:
    """The size of a block that a test asks for, to have a small file treated as a large one; else 0."""
    forced = os.environ.get("GZDVCF_BLOCK_BYTES", "")
    return int(forced) if forced.isdecimal() else 0


def _held_runs(source: VcfInput) -> list[HeldRun]:
    header = source.header
    offsets = list(accumulate((len(line.raw) for line in header.lines), initial=len(header.bom)))
    return [HeldRun(offsets[run.before], run.lines) for run in source.held_runs]


def _whole_header(source: VcfInput) -> bytes:
    """The header of a file that is no rendition, in which lines such as `##malformed=` are only comments."""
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
