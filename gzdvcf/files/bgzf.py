"""BGZF: gzip in blocks that state their own size (SAM specification, section 4.1)."""

import os
from collections.abc import Callable, Iterator
from itertools import islice
from typing import TYPE_CHECKING

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.team import Call, current_team
from gzdvcf.errors import InputError

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer

HEADER_BYTES = 18
FIXED_HEADER_BYTES = 16
"""All but the size of the block."""
TRAILER_BYTES = 8
END_MARKER = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
MAX_TEXT_BYTES = 1 << 16

# htslib's choice: it leaves room for the framing of a block that does not compress.
WRITTEN_TEXT_BYTES = 0xFF00
# libdeflate's level 7 gives files of bgzip's size.
_LEVEL = 7
_READ_BYTES = 1 << 17
_BLOCKS_IN_A_JOB = 6


def is_block_start(head: bytes) -> bool:
    return head[:4] == END_MARKER[:4] and head[10:16] == END_MARKER[10:16]


def check_end_marker(name: str, tail: bytes) -> None:
    """Refuse a file whose last bytes are not the end marker.

    A BGZF file that was cut between two blocks is sound gzip, so only the marker shows the loss.
    """
    if tail != END_MARKER:
        raise InputError(
            f"{name}: the BGZF end marker is missing, so the file is probably truncated. Copy it again, "
            "or if you know that it is whole, pass --accept-truncated (for a VCF) or compress it afresh."
        )


def truncated(name: str, compression: str = "BGZF") -> InputError:
    return InputError(f"{name}: the {compression} data is truncated. Copy or download the file again.")


def damaged(name: str, detail: str, compression: str = "BGZF") -> InputError:
    return InputError(f"{name}: the {compression} data is damaged ({detail}). Copy or download it again.")


def compress(text: "ReadableBuffer") -> Buffer:
    """The text as BGZF blocks, which may be joined with any others. The end marker is the writer's to add."""
    import deflate

    view = memoryview(text)
    blocks = Buffer(len(view) // 4)
    for start in range(0, len(view), WRITTEN_TEXT_BYTES):
        part = view[start : start + WRITTEN_TEXT_BYTES]
        blocks.extend(
            make_block(END_MARKER[:FIXED_HEADER_BYTES], deflate.deflate_compress(part, _LEVEL), part)
        )
    return blocks


def make_block(head: bytes, payload: bytes | bytearray, text: bytes | memoryview) -> bytes:
    """The block that starts so, and has that deflated text."""
    import deflate

    size = HEADER_BYTES + len(payload) + TRAILER_BYTES
    return b"".join(
        [head, ((size - 1) % 2**16).to_bytes(2, "little"), payload, trailer(deflate.crc32(text), len(text))]
    )


def whole_lines(text: bytes | bytearray) -> int:
    """How much of this text htslib puts in a block when it keeps lines whole: all, if no line ends in it."""
    return text.rfind(b"\n") + 1 or len(text)


def trailer(checksum: int, text_bytes: int) -> bytes:
    """What ends a member of gzip."""
    return checksum.to_bytes(4, "little") + (text_bytes % 2**32).to_bytes(4, "little")


def walk(name: str, descriptor: int) -> Iterator[tuple[int, int]]:
    """The offset and the text size of each block that has text, from a few bytes of each."""
    offset = 0
    head = os.pread(descriptor, HEADER_BYTES, 0)
    while head:
        size = _block_size(name, head, offset)
        joint = os.pread(descriptor, 4 + HEADER_BYTES, offset + size - 4)
        if len(joint) < 4:
            raise truncated(name)
        text_size, head = int.from_bytes(joint[:4], "little"), joint[4:]
        if 0 < text_size <= MAX_TEXT_BYTES:
            yield offset, text_size
        else:
            # No worker will inflate this block, so its claim is checked here.
            inflate(name, os.pread(descriptor, size, offset), offset)
        offset += size


def read_blocks(name: str, descriptor: int, offset: int) -> Iterator[bytearray]:
    """The text of each block that has any, from the block at `offset` on. A team inflates some ahead."""
    blocks = stored_blocks(name, lambda at, size: os.pread(descriptor, size, at), offset)
    team = current_team()
    if not team.helpers:
        yield from filter(None, (inflate(name, *block) for block in blocks))
        return
    under_way: list[Call] = []
    while True:
        while len(under_way) < 2 * team.helpers + 2 and (some := list(islice(blocks, _BLOCKS_IN_A_JOB))):
            under_way.append(Call(lambda some: [inflate(name, *block) for block in some], some))
            team.submit(under_way[-1])
        if not under_way:
            return
        team.wait(under_way[0])
        yield from filter(None, under_way.pop(0).result)


def stored_blocks(
    name: str, read: Callable[[int, int], bytes], offset: int
) -> Iterator[tuple[memoryview, int]]:
    """Each block and its offset. `read` gives up to so many bytes from an offset."""
    stored, at = b"", 0
    while True:
        if len(stored) - at < MAX_TEXT_BYTES:
            stored, at = stored[at:] + read(offset + len(stored) - at, _READ_BYTES), 0
            if not stored:
                return
        size = _block_size(name, stored[at : at + HEADER_BYTES], offset)
        if at + size > len(stored):
            raise truncated(name)
        yield memoryview(stored)[at : at + size], offset
        at += size
        offset += size


def _block_size(name: str, head: bytes, offset: int) -> int:
    """The stored size of the block that has this header, which is checked."""
    if len(head) < HEADER_BYTES:
        raise truncated(name)
    size = int.from_bytes(head[-2:], "little") + 1
    if is_block_start(head) and size >= len(END_MARKER):
        return size
    if head.startswith(END_MARKER[:3]) and head[3] != END_MARKER[3]:
        raise InputError(
            f"{name}: plain gzip follows BGZF at byte {offset:,}. Pipe the file in, and give - as the input."
        )
    raise damaged(name, f"no block starts at byte {offset:,}")


def inflate(name: str, block: bytes | memoryview, offset: int) -> bytearray:
    """The text of one block, checked against its size and its checksum."""
    import deflate

    text_size = int.from_bytes(block[-4:], "little")
    try:
        if text_size <= MAX_TEXT_BYTES:
            return deflate.gzip_decompress(block, text_size or 1)
    except deflate.DeflateError:
        pass
    raise damaged(name, f"the block at byte {offset:,} fails its checks")
