"""Chains and lists of regions, samples or aliases, as editors and spreadsheets leave them."""

import os
import re
from collections.abc import Iterator

from gzdvcf import limits
from gzdvcf.buffers.utf8 import BOM, to_text
from gzdvcf.errors import InputError, LimitError
from gzdvcf.files.input_stream import InputStream

_CELL = re.compile(r'"(?:[^"]|"")*+"(?!\S)|\S+')


def utf16_encoding(head: bytes) -> str | None:
    """The codec for text that starts so, if it is UTF-16. Without a mark, its first letters show it."""
    if head.startswith((b"\xff\xfe", b"\xfe\xff")):
        return "utf-16"
    zeros = [byte == 0 for byte in head[:4]]
    if zeros == [False, True, False, True]:
        return "utf-16-le"
    return "utf-16-be" if zeros == [True, False, True, False] else None


def read_side_file(path: str | os.PathLike[str]) -> bytes:
    """The whole text, uncompressed, with no byte-order mark and with a plain newline after every line."""
    with InputStream(path) as stream:
        chunks, size = [], 0
        while chunk := stream.read_chunk():
            chunks.append(chunk)
            size += len(chunk)
            if size > limits.MAX_SIDE_FILE_BYTES:
                raise LimitError(
                    f"{stream.name}: a chain or a list may hold up to "
                    f"{limits.MAX_SIDE_FILE_BYTES // limits.MIB} MiB of text. Is this the right file?"
                )
    text = b"".join(chunks)
    if encoding := utf16_encoding(text):
        text = text.decode(encoding, "replace").encode()
    if b"\0" in text:
        raise InputError(f"{stream.name}: this is not a text file. Save it as plain, tab-separated text.")
    text = text.removeprefix(BOM).replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return text if text.endswith(b"\n") or not text else text + b"\n"


def read_rows(path: str | os.PathLike[str], split_at_spaces: bool = True) -> Iterator[tuple[int, list[str]]]:
    """The number and the cells of each line that is not blank. Comments are the caller's to skip.

    Tabs part the cells, or in a line with none, spaces if `split_at_spaces`. Cells lose the space around
    them and a spreadsheet's quotes, and empty ones at the end of a line are dropped.
    """
    for number, line in enumerate(to_text(read_side_file(path)).split("\n"), 1):
        line = line.rstrip(" \t")
        if line:
            cells = _CELL.findall(line) if split_at_spaces and "\t" not in line else line.split("\t")
            yield number, [_unquoted(cell.strip(" ")) for cell in cells]


def _unquoted(cell: str) -> str:
    return cell[1:-1].replace('""', '"') if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
