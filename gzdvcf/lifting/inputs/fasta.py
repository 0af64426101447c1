"""A reference as a mapped file and an index. One that is packed or irregular is copied into the cache."""

import mmap
import os
import re
from array import array
from collections.abc import Iterator
from functools import cached_property
from itertools import chain
from typing import BinaryIO, NamedTuple

from gzdvcf.buffers.utf8 import BOM, to_bytes, to_text
from gzdvcf.errors import InputError
from gzdvcf.files.input_stream import InputStream
from gzdvcf.files.side_files import utf16_encoding
from gzdvcf.lifting.inputs.fasta_cache import cache_stem, writing
from gzdvcf.limits import MIB

# Long lines leave pyfaidx few of them to walk.
_LINE_BASES = MIB
_NUMBER_LIMIT = 1 << 62
_SPACE = b" \t\r\n\v\f"
_CONTIG_END = re.compile(rb"\s*+(?:>|\Z)")
_NAME_LINE = re.compile(rb"[ \t]*+(\S*+)[^\r\n]*+[\r\n]")
_COMMENT = re.compile(rb"^;[^\n]*", re.MULTILINE)


class Entry(NamedTuple):
    """A line of a `.fai` index."""

    length: int
    offset: int
    line_bases: int
    line_bytes: int

    @property
    def end(self) -> int:
        """One past the last base."""
        lines, rest = divmod(self.length - 1, self.line_bases) if self.length else (0, -1)
        return self.offset + lines * self.line_bytes + rest + 1


class Fasta:
    """A reference, ready for kernels to read by arithmetic.

    Contigs go by their numbers, since objects for each would fill every worker on a draft assembly.
    """

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.name = os.fspath(path)
        self._path = os.path.abspath(path)
        self._open(self.name)

    def _open(self, path: str) -> None:
        self._text_path, entries = _prepare(path)
        self.names = list(entries)
        self.entries = array("q", chain.from_iterable(entries.values()))
        """The fields of each contig's Entry."""
        self._end = max(entry.end for entry in entries.values())

    def __getstate__(self) -> dict[str, object]:
        return {
            name: value for name, value in vars(self).items() if name not in ("text", "numbers", "lengths")
        }

    @cached_property
    def numbers(self) -> dict[str, int]:
        return {name: number for number, name in enumerate(self.names)}

    @cached_property
    def lengths(self) -> dict[str, int]:
        return dict(zip(self.names, self.entries[:: len(Entry._fields)], strict=True))

    @cached_property
    def text(self) -> mmap.mmap:
        if not os.path.exists(self._text_path):
            # A worker on another machine has a cache of its own.
            self._open(self._path)
        text = _mapped(self._text_path)
        if len(text) < self._end:
            raise InputError(f"{self.name}: the file changed while it was in use.")
        return text


class AbsentFasta:
    """Stands in for a reference of which only the names and the lengths of its contigs are known."""

    text = None

    def __init__(self, name: str, lengths: dict[str, int]) -> None:
        self.name, self.lengths, self.names = name, lengths, list(lengths)
        self.numbers = {name: number for number, name in enumerate(lengths)}


def _mapped(path: str) -> mmap.mmap:
    try:
        with open(path, "rb") as file:
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot map the reference into memory: {error}") from None


def _prepare(path: str) -> tuple[str, dict[str, Entry]]:
    """The path of a plain, evenly wrapped FASTA with these bases, and its index."""
    if path == "-" or (os.path.exists(path) and not os.path.isfile(path)):
        raise InputError(f"{path}: a reference must be a FASTA file, not a pipe or a folder.")
    with InputStream(path) as stream:
        head = stream.peek(MIB)
        if utf16_encoding(head):
            raise InputError(f"{path}: this is UTF-16 text. Save it as plain ASCII.")
        if not _COMMENT.sub(b"", head.removeprefix(BOM)).lstrip().startswith(b">"):
            raise InputError(f"{path}: this is not a FASTA file, which starts with a '>' line.")
        is_plain = stream.compression == "none"
        if is_plain and (entries := _read_index(path, path + ".fai")):
            return os.path.abspath(path), entries
        stem = cache_stem(path)
        copy = stem + ".fa"
        if is_plain and not os.path.exists(copy) and (entries := _index(path, stem + ".fai")):
            return os.path.abspath(path), entries
        if not os.path.exists(copy):
            with writing(copy, path) as partial, open(partial, "wb", opener=_private) as file:
                _write_evenly(stream, file)
    if not (entries := _index(copy, copy + ".fai")):
        raise InputError(f"{path}: this FASTA file has no sequence, or a name that is not UTF-8.")
    return copy, entries


def _private(path: str, flags: int) -> int:
    return os.open(path, flags, 0o600)


def _index(path: str, index_path: str) -> dict[str, Entry] | None:
    """A file's index, made if need be. None if it cannot be read by arithmetic on its line lengths."""
    if entries := _read_index(path, index_path):
        return entries
    import pyfaidx

    try:
        with writing(index_path, path) as partial:
            pyfaidx.Faidx(path, indexname=partial, duplicate_action="first").close()
    except (pyfaidx.FastaIndexingError, pyfaidx.UnsupportedCompressionFormat, ImportError, ValueError):
        return None
    return _read_index(path, index_path)


def _read_index(path: str, index_path: str) -> dict[str, Entry] | None:
    """Read an index, unless it is absent or does not fit the file: a stale one would give wrong bases."""
    try:
        with open(index_path, "rb") as file:
            rows = [line.split(b"\t") for line in file.read().splitlines()]
        listed = [(to_text(row[0]), Entry(*map(int, row[1:5]))) for row in rows]
    except (OSError, ValueError, TypeError):
        return None
    entries: dict[str, Entry] = {}
    with _mapped(path) as text:
        start = text.find(b">")
        for name, entry in listed:
            if not _fits(text, start, to_bytes(name), entry) or not (
                end := _CONTIG_END.match(text, entry.end)
            ):
                return None
            entries.setdefault(name, entry)
            start = end.end() - 1
        return entries if entries and text[start : start + 1] != b">" else None


def _fits(text: mmap.mmap, start: int, name: bytes, entry: Entry) -> bool:
    """Whether the contig whose `>` stands at `start` has that name, and lines as the entry describes them."""
    line = _NAME_LINE.match(text, start + 1)
    if not line or line[1] != name or entry.offset != text.find(b"\n", start) + 1:
        return False
    if min(entry) < 0 or max(entry) >= _NUMBER_LIMIT:
        return False
    if entry.length == 0:
        return True
    if not (0 < entry.line_bases <= entry.line_bytes and entry.end <= len(text)):
        return False
    first_end = entry.offset + min(entry.line_bases, entry.length)
    edges = [entry.offset, first_end - 1, entry.end - 1]
    has_one_line = entry.length <= entry.line_bases
    return bytes(text[place] for place in edges).isalpha() and (
        has_one_line or text[first_end : entry.offset + entry.line_bytes] in (b"\n", b"\r\n")
    )


def _write_evenly(stream: InputStream, file: BinaryIO) -> None:
    """Copy a FASTA with lines of one length."""
    column = 0
    for is_name, text in _parts(stream):
        if is_name:
            file.write(b"\n" * (column > 0) + b">" + text + b"\n")
            column = 0
            continue
        while text:
            line, text = text[: _LINE_BASES - column], text[_LINE_BASES - column :]
            column = (column + len(line)) % _LINE_BASES
            file.write(line if column else line + b"\n")
    file.write(b"\n" * (column > 0))


def _parts(stream: InputStream) -> Iterator[tuple[bool, bytes]]:
    """Names, and the bases between them in pieces of any size."""
    pending, is_first = b"", True
    while chunk := stream.read_chunk():
        text = pending + (chunk.removeprefix(BOM) if is_first else chunk)
        is_first, pending, at = False, b"", 0
        for mark in re.finditer(rb"[>;][^\r\n]*+", text) if b">" in text or b";" in text else ():
            yield False, text[at : mark.start()].translate(None, _SPACE)
            at = mark.end()
            if at == len(text):
                pending = mark[0][:MIB]
            elif mark[0].startswith(b">"):
                if not (words := mark[0][1:].split()):
                    raise InputError(f"{stream.name}: a '>' line has no name.")
                yield True, words[0]
        yield False, text[at:].translate(None, _SPACE)
