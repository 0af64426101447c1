"""The text that was compressed, byte for byte."""

from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.container import schema
from gzdvcf.container.archive_reader import BlockAddress, reading, require
from gzdvcf.container.schema import Prologue
from gzdvcf.engine.executors.result_allocator import result_buffer
from gzdvcf.engine.progress import Progress
from gzdvcf.engine.reading.session import Session
from gzdvcf.engine.reading.stored_block import Decoding, StoredBlock


class _Text(NamedTuple):
    """One block's share of the input."""

    origin: int
    first_ordinal: int
    size: int
    rows: TextRows | None


def original_text(session: Session) -> Iterator[bytes | memoryview]:
    """The text that was compressed, in pieces."""
    reader = session.reader
    blocks = zip(reader.addresses, reader.index.blocks, strict=True)
    addresses = [address for address, entry in blocks if entry.origin != schema.RESTORED]
    return _assemble(reader.prologue, _decode(session, addresses, with_text=True))


def checked_text(session: Session, *, with_text: bool) -> Iterator[bytes | memoryview]:
    """As `original_text`, but it decodes every block. Without `with_text`, the workers keep their text."""
    return _assemble(session.reader.prologue, _decode(session, session.reader.addresses, with_text=with_text))


def _decode(session: Session, addresses: list[BlockAddress], *, with_text: bool) -> Iterator[_Text]:
    """Decode and check some blocks in the workers."""
    reader = session.reader
    size = len(reader.prologue.header)
    with Progress(session.progress, reader.name, reader.index.text_bytes) as bar:
        for text in session.workers.map(_decode_block, (session.decoding, with_text), addresses):
            if text.origin != schema.RESTORED:
                size += text.size
                bar.advance(text.size)
                yield text
            # A worker has its memory back only once every stage has let go of the text.
            del text
    with reading(reader.name):
        require(size == reader.index.text_bytes, "its text is not the size that its index gives")


def _decode_block(context: tuple[Decoding, bool], address: BlockAddress) -> _Text:
    decoding, with_text = context
    with reading(decoding.name, address.place):
        block = StoredBlock(decoding, address, whole=True)
        rows = TextRows.of(block.original_lines(allocate=result_buffer if with_text else Buffer))
    description = block.description
    return _Text(
        description.origin, description.first_ordinal, description.text_bytes, rows if with_text else None
    )


def _assemble(prologue: Prologue, texts: Iterable[_Text]) -> Iterator[bytes | memoryview]:
    """Join the header and the blocks' texts.

    Header-held lines go back among the header's by their ordinals, which outlast the loss of a block.
    """
    header = memoryview(prologue.header)
    stops = accumulate(run.rows for run in prologue.held_runs)
    runs = [(run.offset, stop) for run, stop in zip(prologue.held_runs, stops, strict=True)][::-1]
    written = 0
    for text in texts:
        if text.rows is None:
            continue
        row = 0
        while text.origin == schema.HELD and runs and row < len(text.rows):
            offset, stop_ordinal = runs[-1]
            stop = min(stop_ordinal - text.first_ordinal, len(text.rows))
            if stop <= row:
                runs.pop()
                continue
            yield header[written:offset]
            yield text.rows.slice(row, stop).text
            written, row = offset, stop
        if text.origin == schema.DATA:
            yield header[written:]
            written = len(header)
            yield text.rows.text[: text.size]
        del text
    yield header[written:]
