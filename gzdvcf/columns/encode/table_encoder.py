"""Lines of text to the sections of a table. Any bytes at all come back exactly."""

from array import array
from itertools import chain, pairwise
from typing import NamedTuple

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.codecs.level import Level
from gzdvcf.codecs.section import SectionWriter
from gzdvcf.codecs.stream import Stream, Support
from gzdvcf.codecs.stream_encoder import StreamEncoder
from gzdvcf.codecs.varint import write_number
from gzdvcf.columns.block_sizes import HAPLOTYPES_FROM_SAMPLES, tile_lanes
from gzdvcf.columns.column_kinds import ENDING, FIXED_NAMES, FIXED_ORDER
from gzdvcf.columns.encode.column_encoder import ColumnEncoder
from gzdvcf.columns.layouts import Layouts
from gzdvcf.columns.presence import KeyedCells, KeyedRows
from gzdvcf.columns.split.field_splitter import Tile
from gzdvcf.columns.split.site_splitter import Sites
from gzdvcf.columns.typed.field_widths import GENOTYPE, FieldWidths, Usage
from gzdvcf.columns.typed.value_traits import haplotype_ploidy
from gzdvcf.errors import LimitError
from gzdvcf.limits import MAX_BLOCK_BYTES

_SEEN_BY_ALL = ("POS", "REF", "ALT")


class EncodedTable(NamedTuple):
    """A table's sections, and what the encoder learnt on the way."""

    sections: list[bytes]
    """The site columns, then one section for each tile of samples."""
    field_bytes: dict[str, int]
    escaped_rows: "array[int]"
    """Lines that lack the columns of a record, and are kept as text."""
    field_widths: FieldWidths


def encode_table(lines: Lines, samples: int, level: Level) -> EncodedTable:
    """Encode the lines of a VCF that has so many samples."""
    if len(lines.text) > MAX_BLOCK_BYTES:
        raise LimitError(f"a block of {len(lines.text):,} bytes is over the limit of {MAX_BLOCK_BYTES:,}")
    sites = Sites(lines, samples)
    section = SectionWriter(level)
    for number in (len(lines.text), sites.records, len(sites.escaped_rows)):
        section.number(number)
    field_widths = FieldWidths()
    if sites.escaped_rows:
        _write_escaped(section, lines, sites.escaped_rows)
        field_widths.add_lines(lines.take(sites.escaped_rows), samples)
    field_bytes: dict[str, int] = {}
    tiles = []
    if sites.records:
        columns = ColumnEncoder(StreamEncoder(section))
        formats = _write_sites(columns, sites, samples, field_widths)
        if formats:
            lanes = tile_lanes(samples, formats.layouts.keys == [b"GT"])
            section.number(lanes)
            for first in range(0, samples, lanes):
                tile = _write_tile(
                    sites, formats, columns.streams, min(lanes, samples - first), samples, field_widths
                )
                tiles.append(tile.finish(field_bytes))
    return EncodedTable([section.finish(field_bytes), *tiles], field_bytes, sites.escaped_rows, field_widths)


def _write_escaped(section: SectionWriter, lines: Lines, rows: "array[int]") -> None:
    """Write the lines that are kept as text, after the number of records between each and the last."""
    gaps = Buffer()
    for before, row in pairwise(chain([-1], rows)):
        write_number(gaps, row - before - 1)
    section.text(gaps)
    section.text(lines.take(rows).text)
    section.charge("malformed lines")


def _write_sites(
    columns: ColumnEncoder, sites: Sites, samples: int, field_widths: FieldWidths
) -> KeyedRows | None:
    """Write the site columns and the layouts. Gives those of FORMAT, if there are samples."""
    section = columns.streams.section
    records = Support(sites.records)
    for index in FIXED_ORDER:
        name = FIXED_NAMES[index]
        if index == ENDING:
            columns.add_literals(sites.fixed[index], records)
        else:
            contents = columns.add(
                sites.fixed[index], records, topic=name.encode(), for_all=name in _SEEN_BY_ALL
            )
            field_widths.add_column(name.encode(), sites.fixed[index], contents)
        section.charge(name)
    info = _write_layouts(columns, sites.info_layouts, Stream(records, sites.info_ids))
    section.charge("INFO keys")
    field_widths.add_flags(info.layouts.keys)
    formats = None
    if samples:
        formats = _write_layouts(columns, sites.format_layouts, Stream(records, sites.format_ids))
        section.charge("FORMAT keys")
    for key, cells, rows in zip(info.layouts.keys, sites.info, info.rows_by_key, strict=True):
        if key.endswith(b"="):
            field_widths.add_column(b"INFO/" + key[:-1], cells, columns.add(cells, rows, topic=key[:-1]))
            section.charge(f"INFO/{to_text(key[:-1])}")
    return formats


def _write_layouts(columns: ColumnEncoder, layouts: Layouts, ids: Stream) -> KeyedRows:
    section = columns.streams.section
    section.number(len(layouts))
    section.text(b"\n".join(layouts.keys))
    section.text(layouts.pack())
    columns.add_ids(ids, len(layouts), for_all=True)
    return KeyedRows(layouts, ids, columns.pool)


def _write_tile(
    sites: Sites,
    formats: KeyedRows,
    site_streams: StreamEncoder,
    lanes: int,
    samples: int,
    field_widths: FieldWidths,
) -> SectionWriter:
    """Cut the next `lanes` samples from the records, and write their columns to a new section."""
    section = SectionWriter(site_streams.section.level)
    columns = ColumnEncoder(StreamEncoder(section, site_streams))
    haplotype_key = _leading_genotype(formats.layouts) if samples >= HAPLOTYPES_FROM_SAMPLES else -1
    tile = Tile(sites, lanes, haplotype_key)
    omitted = Stream(columns.pool.across(formats.rows_of_several_keys, lanes), tile.omitted)
    columns.streams.add(omitted, for_all=True)
    section.charge("FORMAT keys")
    present = KeyedCells(formats, omitted, columns.pool)
    for key, (name, cells) in enumerate(zip(formats.layouts.keys, tile.columns, strict=True)):
        if key == haplotype_key:
            columns.add_haplotypes(tile, cells, formats.rows_by_key[key], lanes, site_streams)
            field_widths.note(GENOTYPE, Usage(haplotype_ploidy(tile.haplotypes)))
            field_widths.add_column(GENOTYPE, cells)
        else:
            contents = columns.add(cells, present.support(key), topic=name, for_all=key == 0)
            field_widths.add_column(b"FORMAT/" + name, cells, contents)
        section.charge(f"FORMAT/{to_text(name)}")
    return section


def _leading_genotype(layouts: Layouts) -> int:
    """The key of a GT that comes first in its FORMAT, or -1."""
    first_keys = (layouts[layout][0] for layout in range(len(layouts)))
    return next((key for key in first_keys if layouts.keys[key] == b"GT"), -1)
