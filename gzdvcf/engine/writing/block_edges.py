"""Lifts a block again where it meets another's rows, so that sorted input lifts alike however it is cut.

A worker judges a split site by the rows of its own block alone. Few blocks end in one, but in dense files.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.container import schema
from gzdvcf.dvcf.edges import CLAIM_REACH, Edge
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.writing.block_encoder import (
    EncodedBlock,
    Encoding,
    encode_lines,
    encode_piece,
    with_faults,
)
from gzdvcf.engine.writing.hinted_blocks import encode_in_workers
from gzdvcf.limits import MAX_BLOCK_BYTES
from gzdvcf.vcf.input.block_ranges import Piece

# Rows are not compared across more text than this, which bounds what the parent holds.
_MOST_HELD_BYTES = MAX_BLOCK_BYTES // 2


@dataclass
class _Source:
    """Where a block's text can be had again."""

    piece: Piece
    offset: int
    size: int

    def text(self) -> memoryview:
        return memoryview(self.piece.load())[self.offset : self.offset + self.size]


@dataclass
class _Held:
    """A block that later rows may yet meet."""

    block: EncodedBlock
    source: _Source
    position: int
    context: list[_Source] = field(default_factory=list)


def lifted_blocks(
    encoding: Encoding, pieces: Iterable[Piece], workers: Workers
) -> Iterator[tuple[list[EncodedBlock], int]]:
    """What `encode_piece` gives for the pieces of a source, with the split sites at their ends seen whole."""
    drawn: deque[Piece] = deque()

    def tasks() -> Iterator[tuple[int, Piece]]:
        for piece in pieces:
            drawn.append(piece)
            yield schema.DATA, piece

    held: deque[_Held] = deque()
    for blocks, position in encode_in_workers(encode_piece, encoding, tasks(), workers):
        piece, offset = drawn.popleft(), 0
        for block in blocks:
            latest = _Held(block, _Source(piece, offset, block.description.text_bytes), position)
            offset += latest.source.size
            for earlier in held:
                _link(earlier, latest)
            held.append(latest)
            while held and not _may_be_met(held):
                yield _settled(encoding, held.popleft())
    while held:
        yield _settled(encoding, held.popleft())


def _follows(later: Edge, earlier: Edge) -> bool:
    return later.contig == earlier.contig and later.start >= earlier.start


def _link(earlier: _Held, later: _Held) -> None:
    """Give each block the other as context, if it has a row whose REF changes that may reach the other's."""
    before, after = earlier.block.edges, later.block.edges
    if before and after and _follows(after.first, before.last):
        if before.last.claims_reach > after.first.start:
            earlier.context.append(later.source)
        if 0 <= after.first.claims_reach < before.last.rows_reach:
            later.context.append(earlier.source)


def _may_be_met(held: deque[_Held]) -> bool:
    """Whether a block that is yet to come may have a row that meets one of the first."""
    first = held[0].block.edges
    if first is None or sum(block.source.size for block in held) > _MOST_HELD_BYTES:
        return False
    latest = next(edges.last for block in reversed(held) if (edges := block.block.edges))
    reach = max(first.last.rows_reach + CLAIM_REACH, first.last.claims_reach)
    return _follows(latest, first.last) and latest.start < reach


def _settled(encoding: Encoding, held: _Held) -> tuple[list[EncodedBlock], int]:
    if not held.context:
        return [held.block], held.position
    text, context = Buffer(), Buffer()
    text.extend(held.source.text())
    for source in held.context:
        context.extend(source.text())
    assert encoding.dual
    assert held.block.statistics
    lines = Lines(text)
    marked = encoding.dual.mark(schema.DATA, lines, Lines(context))
    # More rows can only turn a record into a split site, so the same counts mean the same marks.
    if marked.statistics.statuses == held.block.statistics.statuses:
        return [held.block], held.position
    block, odd_rows = encode_lines(encoding, schema.DATA, lines, held.source.size, marked)
    return [with_faults(block, lines, odd_rows)], held.position
