"""Finds the deflater of each member of a plain gzip file. One stream cannot be shared among workers."""

import io
import re
import zlib
from collections.abc import Callable, Iterator
from functools import partial

from gzdvcf.container.schema import Deflater
from gzdvcf.container.storage import Storage
from gzdvcf.engine.exact.deflaters import Stream, stream_deflaters
from gzdvcf.engine.exact.stretch import Stretch
from gzdvcf.files import bgzf
from gzdvcf.files.chunk_file import ChunkFile

_READ_BYTES = 1 << 16
_MOST_HEAD_BYTES = 1 << 17
_HEAD_CHECKSUM, _EXTRA, _NAME, _COMMENT = 2, 4, 8, 16
_FIXED_HEAD = re.compile(rb"\x1f\x8b\x08.{7}", re.DOTALL)


def survey_members(name: str, storage: Storage, on_place: Callable[[int], None]) -> Iterator[Stretch]:
    """Each member in turn, and then anything else. `on_place` is told how far the file has been read."""
    offset, latest = 0, None
    while head := _head(storage.read_up_to(offset, _MOST_HEAD_BYTES)):
        start = offset + len(head)
        candidates = dict.fromkeys(
            [*([latest._replace(head=head)] if latest else []), *stream_deflaters(head)]
        )
        for candidate in candidates:
            member = _Member(name, storage, start, on_place)
            if found := member.made_by(candidate):
                latest = candidate
                break
        member.skip_rest()
        if (end := member.end + bgzf.TRAILER_BYTES) > storage.size:
            raise bgzf.truncated(name, "gzip")
        yield Stretch(end - offset, member.text_bytes, found)
        offset = end
    if offset < storage.size:
        yield Stretch(storage.size - offset, 0, None)


def _head(start: bytes) -> bytes:
    """The header of the member that starts so (RFC 1952), or nothing if none does."""
    if not (fixed := _FIXED_HEAD.match(start)):
        return b""
    flags, size = start[3], fixed.end()
    if flags & _EXTRA:
        size += 2 + int.from_bytes(start[size : size + 2], "little")
    for flag in (_NAME, _COMMENT):
        if flags & flag:
            size = start.find(b"\0", size) + 1 or len(start)
    size += 2 * bool(flags & _HEAD_CHECKSUM)
    return start[:size] if size < len(start) else b""


class _Member:
    """One pass over the deflated text that starts at an offset. Its `end` is known once it is all read."""

    def __init__(self, name: str, storage: Storage, start: int, on_place: Callable[[int], None]) -> None:
        self._name, self._storage, self._start, self._on_place = name, storage, start, on_place
        self.end, self.text_bytes = start, 0
        self._chunks = self._inflate()

    def made_by(self, deflater: Deflater) -> Deflater | None:
        """That deflater, with or without a last flush, if it gives the same bytes."""
        stream, at = Stream(deflater), self._start
        read = io.BufferedReader(ChunkFile(self._chunks)).read
        for made in stream.body(lambda size: iter(partial(read, size), b"")):
            if made != self._storage.read_up_to(at, len(made)):
                return None
            at += len(made)
        for flushes in (False, True):
            ending = stream.ending(flushes)
            if at + len(ending) == self.end and ending == self._storage.read(at, len(ending)):
                return deflater._replace(flushes=flushes)
        return None

    def skip_rest(self) -> None:
        for _ in self._chunks:
            pass

    def _inflate(self) -> Iterator[bytes]:
        inflater, stored = zlib.decompressobj(-zlib.MAX_WBITS), self._storage.chunks(self._start, _READ_BYTES)
        while not inflater.eof:
            if not (data := inflater.unconsumed_tail):
                # The trailer is still to come, even if zlib only has more text to give.
                if not (data := next(stored, b"")):
                    raise bgzf.truncated(self._name, "gzip")
                self.end += len(data)
                self._on_place(self.end)
            try:
                text = inflater.decompress(data, 4 * _READ_BYTES)
            except zlib.error as error:
                raise bgzf.damaged(self._name, str(error), "gzip") from None
            self.text_bytes += len(text)
            yield text
        self.end -= len(inflater.unused_data)
