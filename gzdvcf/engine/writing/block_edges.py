"""Lifts a block again where it meets another's rows, so that sorted input lifts alike however it is cut.

A worker judges a split site by the rows of its own block alone. Few blocks end in one, but in dense files.
"""

from collections import Counter, deque
from collections.abc import Iterable, Iterator
from typing import NamedTuple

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
from gzdvcf.engine.writing.hinted_blocks import Encoded, encode_in_workers
from gzdvcf.limits import MAX_BLOCK_BYTES
from gzdvcf.vcf.input.block_ranges import Piece

# Rows are not compared across more text than this, which bounds what the parent holds.
_MOST_HELD_BYTES = MAX_BLOCK_BYTES // 2
# From one that is to be lifted again, so many blocks wait, so that the workers can share that too.
_SETTLED_TOGETHER = 6


class _Source(NamedTuple):
    """Where a block's text can be had again."""

    piece: Piece
    offset: int
    size: int


class _Meeting(NamedTuple):
    """A block's text, that of the blocks whose rows it meets, and what it came to by itself."""

    source: _Source
    context: list[_Source]
    statuses: Counter[str]


class _Held(NamedTuple):
    """A block that later rows may yet meet."""

    block: EncodedBlock
    position: int
    meeting: _Meeting


def lifted_blocks(encoding: Encoding, pieces: Iterable[Piece], workers: Workers) -> Iterator[Encoded]:
    """What `encode_piece` gives for the pieces of a source, with the split sites at their ends seen whole."""
    waiting: list[_Held] = []
    for held in _linked_blocks(encoding, pieces, workers):
        if waiting or held.meeting.context:
            waiting.append(held)
        else:
            yield [held.block], held.position
        if len(waiting) == _SETTLED_TOGETHER:
            yield from _settled(encoding, waiting, workers)
            waiting = []
    yield from _settled(encoding, waiting, workers)


def _settled(encoding: Encoding, waiting: list[_Held], workers: Workers) -> Iterator[Encoded]:
    again = workers.map(_lift_again, encoding, [held.meeting for held in waiting if held.meeting.context])
    for block, position, meeting in waiting:
        yield [(meeting.context and next(again)) or block], position


def _linked_blocks(encoding: Encoding, pieces: Iterable[Piece], workers: Workers) -> Iterator[_Held]:
    """Each block as a worker lifted it alone, once it is known which others it meets."""
    drawn: deque[Piece] = deque()

    def tasks() -> Iterator[tuple[int, Piece]]:
        for piece in pieces:
            drawn.append(piece)
            yield schema.DATA, piece

    held: deque[_Held] = deque()
    for blocks, position in encode_in_workers(encode_piece, encoding, tasks(), workers):
        piece, offset = drawn.popleft(), 0
        for block in blocks:
            assert block.statistics
            source = _Source(piece, offset, block.description.text_bytes)
            latest = _Held(block, position, _Meeting(source, [], block.statistics.statuses))
            offset += source.size
            for earlier in held:
                _link(earlier, latest)
            held.append(latest)
            while held and not _may_be_met(held):
                yield held.popleft()
    yield from held


def _follows(later: Edge, earlier: Edge) -> bool:
    return later.contig == earlier.contig and later.start >= earlier.start


def _link(earlier: _Held, later: _Held) -> None:
    """Give each block the other as context, if it has a row whose REF changes that may reach the other's."""
    before, after = earlier.block.edges, later.block.edges
    if before and after and _follows(after.first, before.last):
        if before.last.claims_reach > after.first.start:
            earlier.meeting.context.append(later.meeting.source)
        if 0 <= after.first.claims_reach < before.last.rows_reach:
            later.meeting.context.append(earlier.meeting.source)


def _may_be_met(held: deque[_Held]) -> bool:
    """Whether a block that is yet to come may have a row that meets one of the first."""
    first = held[0].block.edges
    if first is None or sum(block.meeting.source.size for block in held) > _MOST_HELD_BYTES:
        return False
    latest = next(edges.last for block in reversed(held) if (edges := block.block.edges))
    reach = max(first.last.rows_reach + CLAIM_REACH, first.last.claims_reach)
    return _follows(latest, first.last) and latest.start < reach


def _lift_again(encoding: Encoding, meeting: _Meeting) -> EncodedBlock | None:
    """A worker's task: the block as it is among its neighbours, or None if they change nothing."""
    assert encoding.dual
    lines, context = _lines_of([meeting.source]), _lines_of(meeting.context)
    marked = encoding.dual.mark(schema.DATA, lines, context)
    # More rows can only turn a record into a split site, so the same counts mean the same marks.
    if marked.statistics.statuses == meeting.statuses:
        return None
    return with_faults(*encode_lines(encoding, schema.DATA, lines, meeting.source.size, marked), lines)


def _lines_of(sources: list[_Source]) -> Lines:
    text = Buffer()
    for source in sources:
        text.extend(memoryview(source.piece.load())[source.offset : source.offset + source.size])
    return Lines(text)
