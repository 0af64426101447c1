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
from gzdvcf.columns.split.dictionary import AsLiterals
from gzdvcf.columns.split.field_splitter import Tile
from gzdvcf.columns.split.site_splitter import Sites
from gzdvcf.columns.typed.field_type import GENOTYPE
from gzdvcf.columns.typed.field_widths import FieldWidths, Usage
from gzdvcf.columns.typed.value_traits import haplotype_ploidy
from gzdvcf.errors import LimitError
from gzdvcf.limits import MAX_BLOCK_BYTES

_SEEN_BY_ALL = (b"POS", b"REF", b"ALT")

Hints = dict[object, object]
"""By the name of a column or a stream, how it was parsed or coded. Only the encoders look inside."""


class EncodedTable(NamedTuple):
    """A table's sections, and what the encoder learnt on the way."""

    sections: list[bytes]
    """The site columns, then one section for each tile of samples."""
    field_bytes: dict[str, int]
    escaped_rows: "array[int]"
    """Lines that lack the columns of a record, and are kept as text."""
    field_widths: FieldWidths
    is_since_1_1: bool
    """Whether it needs a reader of format 1.1."""
    hints: Hints
    """Its recipes, for tables like it."""


def encode_table(lines: Lines, samples: int, level: Level, hints: Hints | None = None) -> EncodedTable:
    """Encode the lines of a VCF that has so many samples. The `hints` of a table like it save time."""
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
    columns = ColumnEncoder(StreamEncoder(section, dict(hints or {})))
    tiles, is_since_1_1 = [], False
    if sites.records and (formats := _write_sites(columns, sites, samples, field_widths)):
        lanes = tile_lanes(samples, formats.layouts.keys == [b"GT"])
        section.number(lanes)
        for first in range(0, samples, lanes):
            tile = _write_tile(
                sites, formats, columns.streams, min(lanes, samples - first), samples, field_widths
            )
            tiles.append(tile.finish(field_bytes))
            is_since_1_1 |= tile.section.is_since_1_1
    sections = [columns.streams.finish(field_bytes), *tiles]
    is_since_1_1 |= section.is_since_1_1
    return EncodedTable(
        sections, field_bytes, sites.escaped_rows, field_widths, is_since_1_1, columns.streams.hints
    )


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
    # An ending may hold tabs, which a shape cannot.
    *others, ending = (sites.fixed[index] for index in FIXED_ORDER)
    sites.fixed.clear()
    names = [FIXED_NAMES[index].encode() for index in FIXED_ORDER]
    fixed_parsings = chain(columns.parse(others, names[:-1]), [AsLiterals(ending).start()])
    info_names = [b"INFO/" + key.removesuffix(b"=") for key in sites.info_layouts.keys]
    info_parsings = columns.parse(sites.info, info_names)
    for index, name, parsing in zip(FIXED_ORDER, names, fixed_parsings, strict=True):
        contents = columns.add(parsing, records, name, topic=name, for_all=name in _SEEN_BY_ALL)
        if index != ENDING:
            field_widths.add_column(name, parsing.cells, contents)
        section.charge(FIXED_NAMES[index])
    info = _write_layouts(columns, sites.info_layouts, Stream(records, sites.info_ids), "INFO keys")
    field_widths.add_flags(info.layouts.keys)
    formats = None
    if samples:
        formats = _write_layouts(
            columns, sites.format_layouts, Stream(records, sites.format_ids), "FORMAT keys"
        )
    for key, name, parsing, rows in zip(
        info.layouts.keys, info_names, info_parsings, info.rows_by_key, strict=True
    ):
        if key.endswith(b"="):
            field_widths.add_column(name, parsing.cells, columns.add(parsing, rows, name, topic=key[:-1]))
            section.charge(to_text(name))
    return formats


def _write_layouts(columns: ColumnEncoder, layouts: Layouts, ids: Stream, name: str) -> KeyedRows:
    section = columns.streams.section
    section.number(len(layouts))
    section.text(b"\n".join(layouts.keys))
    section.text(layouts.pack())
    columns.add_ids(ids, len(layouts), name.encode(), for_all=True)
    section.charge(name)
    return KeyedRows(layouts, ids, columns.pool)


def _write_tile(
    sites: Sites,
    formats: KeyedRows,
    site_streams: StreamEncoder,
    lanes: int,
    samples: int,
    field_widths: FieldWidths,
) -> StreamEncoder:
    """Cut the next `lanes` samples from the records, and write their columns to a new section."""
    section = SectionWriter(site_streams.section.level)
    columns = ColumnEncoder(StreamEncoder(section, site_streams.hints, site_streams))
    haplotype_key = _leading_genotype(formats.layouts) if samples >= HAPLOTYPES_FROM_SAMPLES else -1
    tile = Tile(sites, lanes, haplotype_key)
    names = [b"FORMAT/" + tag for tag in formats.layouts.keys]
    parsings = columns.parse(tile.columns, names)
    omitted = Stream(columns.pool.across(formats.rows_of_several_keys, lanes), tile.omitted)
    columns.streams.add(omitted, "omitted", for_all=True)
    section.charge("FORMAT keys")
    present = KeyedCells(formats, omitted, columns.pool)
    for key, (tag, name, parsing) in enumerate(zip(formats.layouts.keys, names, parsings, strict=True)):
        if key == haplotype_key:
            columns.add_haplotypes(tile, parsing, formats.rows_by_key[key], lanes, site_streams)
            field_widths.note(GENOTYPE, Usage(haplotype_ploidy(tile.haplotypes)))
            field_widths.add_column(GENOTYPE, parsing.cells)
        else:
            contents = columns.add(parsing, present.support(key), name, topic=tag, for_all=key == 0)
            field_widths.add_column(name, parsing.cells, contents)
        section.charge(to_text(name))
    return columns.streams


def _leading_genotype(layouts: Layouts) -> int:
    """The key of a GT that comes first in its FORMAT, or -1."""
    first_keys = (layouts[layout][0] for layout in range(len(layouts)))
    return next((key for key in first_keys if layouts.keys[key] == b"GT"), -1)
