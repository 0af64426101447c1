"""Takes an archive apart, and puts changed parts together again under true checksums."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from gzdvcf.codecs.packed_text import pack_text
from gzdvcf.container import frames
from gzdvcf.container.archive_reader import ArchiveReader, BlockReader
from gzdvcf.container.msgpack_records import pack_record
from gzdvcf.container.schema import BlockDescription, Index, Prologue
from gzdvcf.container.storage import FileStorage


class Block(NamedTuple):
    description: BlockDescription
    sections: list[list[bytes]]
    """Of each part."""


class Anatomy(NamedTuple):
    prologue: Prologue
    blocks: list[Block]
    index_record: Index
    kept: Sequence[bytes] = ()


def dissect(path: Path) -> Anatomy:
    storage = FileStorage(str(path), path.stat().st_size)
    archive, blocks = ArchiveReader(path.name, storage), []
    for address in archive.addresses:
        block = BlockReader(storage, address, whole=True)
        parts = block.description.parts
        sections = [[block.read_section(part, n) for n in range(len(part.sections))] for part in parts]
        blocks.append(Block(block.description, sections))
    return Anatomy(archive.prologue, blocks, archive.index, [*archive.kept_bytes()])


def assemble(anatomy: Anatomy, pack: Callable[[tuple[Any, ...]], bytes] = pack_record) -> bytes:
    """`pack` turns each record into its bytes."""
    header = frames.pack_frame(frames.HEADER, pack_text(pack(anatomy.prologue), "fast"))
    body, entries = [], []
    for block, entry in zip(anatomy.blocks, anatomy.index_record.blocks, strict=False):
        parts, sections = [], []
        for part, payloads in zip(block.description.parts, block.sections, strict=False):
            framed = [frames.pack_frame(frames.SECTION, payload) for payload in payloads]
            parts.append(part._replace(sections=[frames.refer_to(frame) for frame in framed]))
            sections += framed
        described = frames.pack_frame(frames.BLOCK, pack(block.description._replace(parts=parts)))
        body += [described, *sections]
        size = sum(map(len, sections))
        entries.append(entry._replace(description=frames.refer_to(described), section_bytes=size))
    kept = [frames.pack_frame(frames.KEPT, stored) for stored in anatomy.kept]
    file = anatomy.index_record.input_file._replace(kept=[frames.refer_to(frame) for frame in kept])
    index = anatomy.index_record._replace(prologue=frames.refer_to(header), blocks=entries, input_file=file)
    end = frames.pack_frame(frames.INDEX, pack_text(pack(index), "fast"))
    start = frames.pack_preamble(frames.Preamble()) + header
    return b"".join(
        [start, *body, *kept, header * index.has_spare_prologue, end, frames.pack_trailer(len(end))]
    )
