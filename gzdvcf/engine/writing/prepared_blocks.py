"""A worker's share of compressing records that are joined or filled: a portion's text to its blocks."""

from isal.isal_zlib import crc32

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.row_indices import rows_where
from gzdvcf.codecs.packed_text import pack_text
from gzdvcf.columns.block_sizes import level_of_part
from gzdvcf.container import schema
from gzdvcf.container.row_kinds import MADE, REPLACED
from gzdvcf.container.schema import PartDescription
from gzdvcf.engine.queries.line_numbers import source_rows
from gzdvcf.engine.writing.block_encoder import (
    EncodedBlock,
    Encoding,
    SourcePart,
    encode_lines,
    encode_part,
    with_faults,
)
from gzdvcf.lifting.preparing.portion import Portion
from gzdvcf.vcf.loci import scan_loci


def encode_portion(encoding: Encoding, portion: Portion) -> tuple[list[EncodedBlock], int]:
    """Gives the portion's blocks, and its position in the input."""
    assert encoding.dual
    settings, lifter, _ = encoding.dual
    assert lifter
    blocks = []
    for prepared, marked in lifter.mark_portion(settings, portion, encoding.block_bytes):
        block, odd_rows = encode_lines(encoding, schema.DATA, marked.lines, len(marked.lines.text), marked)
        description = block.description._replace(
            text_bytes=prepared.source_bytes, text_checksum=crc32(prepared.source.text)
        )
        source, ragged = encode_source(encoding, prepared.roles, prepared.replaced)
        kept = source_rows(prepared.roles)
        replaced = rows_where(prepared.roles.replace(bytes([MADE]), b""), REPLACED)
        odd_rows = [kept[row] for row in odd_rows if kept[row] >= 0] + [replaced[row] for row in ragged]
        block = block._replace(description=description, source=source)
        blocks.append(with_faults(block, sorted(odd_rows), prepared.source))
    return blocks, portion.position


def encode_source(encoding: Encoding, roles: bytes, replaced: Lines) -> tuple[SourcePart, list[int]]:
    """The source part of a block, and the rows of the replaced lines that are ragged."""
    description, frames, ragged = PartDescription(schema.SOURCE_KIND, 0, 0, False, b"", []), [], []
    if len(replaced):
        level = level_of_part(encoding.level, len(replaced), len(roles))
        plain = encoding._replace(level=level, orders=encoding.orders[:1])
        part = encode_part(plain, schema.SOURCE_KIND, replaced, None, [scan_loci(replaced)])
        description, frames, ragged = part.description, part.frames, part.ragged_rows
    description = description._replace(marks=pack_text(roles, "default"))
    return SourcePart(description, frames, len(roles) - roles.count(MADE)), ragged
