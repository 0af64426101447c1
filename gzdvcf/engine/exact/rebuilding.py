"""Makes an archive's input file again from its text, and checks it against the file's digest."""

import hashlib
import re
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import islice

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.codecs.packed_text import unpack_text
from gzdvcf.container.archive_reader import ArchiveReader, reading, require
from gzdvcf.container.msgpack_records import unpack_record
from gzdvcf.container.schema import Deflater, FilePlan, Run, most_file_bytes, most_index_bytes
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.exact.deflaters import LIBDEFLATE, VERSIONS, Stream, deflate_block, is_known
from gzdvcf.errors import ArchiveError, NewerArchiveError
from gzdvcf.files import bgzf
from gzdvcf.limits import MIB

_BLOCKS_IN_A_TASK = 64
_SUFFIX = re.compile(rb"(\.[A-Za-z0-9]{1,8}){0,3}")
_PLACE = "the plan of its file"

_Piece = tuple[Deflater | None, bytes]
"""A block's deflater and its text, or else bytes that were kept."""


def read_plan(reader: ArchiveReader) -> FilePlan:
    """The plan of an archive that was made with --exact, checked against the index."""
    index = reader.index
    if not index.input_file.plan:
        raise ArchiveError(
            f"{reader.name}: it has the text of its input and not the file, which takes `compress --exact`. "
            "Leave --exact out to get the text."
        )
    with reading(reader.name, _PLACE):
        plan = unpack_record(
            FilePlan, unpack_text(index.input_file.plan, most_index_bytes(reader.storage.size))
        )
        require(plan.size <= most_file_bytes(index.text_bytes), "it claims an impossible size")
        require(_SUFFIX.fullmatch(plan.suffix), "its suffix is no suffix")
        require(all(run.deflater <= len(plan.deflaters) for run in plan.runs), "a deflater is missing")
    return plan


def rebuilt_file(
    reader: ArchiveReader, plan: FilePlan, text: Iterator[bytes | memoryview], workers: Workers
) -> Iterator[bytes | memoryview]:
    """The file's bytes. If they are not the input's, it raises in place of ending."""
    if not all(is_known(deflater, plan.is_bgzf) for deflater in plan.deflaters):
        raise NewerArchiveError(
            f"{reader.name}: its file needs a deflater of a newer version; upgrade gzdvcf"
        )
    source, kept = _Bytes(reader.name, text), _Bytes(reader.name, reader.kept_bytes())
    chunks: Iterable[bytes | memoryview] = text
    if plan.is_bgzf:
        pieces = _blocks(plan, source, kept)
        chunks = workers.map(_make_blocks, None, iter(lambda: list(islice(pieces, _BLOCKS_IN_A_TASK)), []))
    elif plan.runs:
        chunks = _members(plan, source, kept)
    md5, size = hashlib.md5(usedforsecurity=False), 0
    for chunk in chunks:
        if (size := size + len(chunk)) > plan.size:
            raise _mismatch(reader.name, plan)
        md5.update(chunk)
        yield chunk
        del chunk
    with reading(reader.name, _PLACE):
        require(not source.peek(1) and not kept.peek(1), "it leaves some bytes out")
    if (size, md5.digest()) != (plan.size, reader.index.input_file.md5):
        raise _mismatch(reader.name, plan)


class _Bytes:
    """Chunks that are taken in pieces of other sizes."""

    def __init__(self, name: str, chunks: Iterator[bytes | memoryview]) -> None:
        self._name, self._chunks = name, chunks
        self._waiting = bytearray()

    def peek(self, size: int) -> bytes:
        while len(self._waiting) < size and (chunk := next(self._chunks, None)) is not None:
            self._waiting += chunk
        return bytes(self._waiting[:size])

    def take(self, size: int) -> bytes:
        if len(taken := self.peek(size)) < size:
            with reading(self._name, _PLACE):
                require(False, "it needs more bytes than there are")
        del self._waiting[:size]
        return taken

    def pieces(self, size: int, most: int = MIB) -> Iterator[bytes]:
        return (self.take(min(size - start, most)) for start in range(0, size, most))


def _kept_stretch(run: Run, text: _Bytes, kept: _Bytes) -> Iterator[bytes]:
    for _ in text.pieces(run.text_bytes):
        pass
    return kept.pieces(run.size, bgzf.MAX_TEXT_BYTES)


def _blocks(plan: FilePlan, text: _Bytes, kept: _Bytes) -> Iterator[_Piece]:
    for run in plan.runs:
        if not run.deflater:
            yield from ((None, stored) for stored in _kept_stretch(run, text, kept))
            continue
        most = min(run.text_bytes, bgzf.MAX_TEXT_BYTES)
        for _ in range(run.size):
            yield (
                plan.deflaters[run.deflater - 1],
                text.take(bgzf.whole_lines(text.peek(most)) if run.by_lines else most),
            )


def _make_blocks(_context: None, pieces: list[_Piece]) -> bytes:
    return b"".join(
        bgzf.make_block(deflater.head, deflate_block(deflater, data), data) if deflater else data
        for deflater, data in pieces
    )


def _members(plan: FilePlan, text: _Bytes, kept: _Bytes) -> Iterator[bytes]:
    for run in plan.runs:
        if not run.deflater:
            yield from _kept_stretch(run, text, kept)
            continue
        deflater = plan.deflaters[run.deflater - 1]
        for _ in range(run.size):
            stream = Stream(deflater)
            yield deflater.head
            yield from stream.body(partial(text.pieces, run.text_bytes))
            yield stream.ending(deflater.flushes) + bgzf.trailer(stream.checksum, run.text_bytes)


def _mismatch(name: str, plan: FilePlan) -> ArchiveError:
    changes = {
        f"{'the package deflate' if library == LIBDEFLATE else 'zlib'} {to_text(version)}, "
        f"where this machine has {to_text(VERSIONS[library])}": None
        for library, version, *_ in plan.deflaters
        if version != VERSIONS[library]
    }
    cause = f"It was checked with {', and with '.join(changes)}" if changes else "Its deflater differs here"
    return ArchiveError(
        f"{name}: the file that is rebuilt lacks the MD5 of the input. {cause}. "
        "The text does not depend on that: `decompress` gives it without --exact."
    )
