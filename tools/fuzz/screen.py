"""A quick pass of a VCF's lines through the kernels, with no archive, to find inputs worth a full run.

A full run spends nearly all its time on headers and rules, in Python. Here those are made once for a header.
"""

import re
from functools import cached_property, lru_cache

import gzdvcf
from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.row_indices import rows_where
from gzdvcf.codecs.level import Level
from gzdvcf.columns.decode.table_decoder import Table
from gzdvcf.columns.encode.table_encoder import encode_table
from gzdvcf.container import schema
from gzdvcf.container.row_kinds import MAIN, System, other_system
from gzdvcf.dvcf.constants import COORDINATES_KEY, HELD_PREFIXES, View
from gzdvcf.dvcf.fields.choices import Choices
from gzdvcf.dvcf.header.rendition_header import rendition_header
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.dvcf.marks import Marks
from gzdvcf.dvcf.rendering.renderer import render, restore
from gzdvcf.engine.writing.dual_input import DualInput
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.loci import scan_loci

_HELD_LINE = re.compile(rb"^(?:%b).*\n" % b"|".join(map(re.escape, HELD_PREFIXES)), re.MULTILINE)
_HEADER = re.compile(rb"(?:\xef\xbb\xbf)?(?:(?:#(?!CHROM).*|[ \t\r]*)\n)*+#CHROM.*\n")
_HEADERS_REMEMBERED = 512


def looks_sound(text: bytes, lift: gzdvcf.Lift | None, level: Level) -> bool:
    """Whether the lines keep the laws, as far as that shows without an archive. Only a full run can tell."""
    found = _HEADER.match(text)
    if not found:
        return False
    body = Lines(text[found.end() :])
    header, dual = _prepared(found[0], lift)
    if dual is None:
        scan_loci(body)
        samples = len(header.samples)
        sections = encode_table(body, samples, level).sections
        return not len(body) or _same(Table(sections.__getitem__, samples).lines(), body)
    return dual.holds_soundly and dual.keeps_the_laws(schema.DATA, body)


class _Dual:
    """What reads the lines under one header, and what reads back their other rendition."""

    def __init__(self, own: DualInput, held: Lines) -> None:
        self._own = own
        self._system = own.settings.given or System.PRIMARY
        self.holds_soundly = self.keeps_the_laws(schema.HELD, held)

    @cached_property
    def _other(self) -> DualInput:
        view = View(other_system(self._system))
        no_contigs: list[list[str]] = [[], []]
        header = rendition_header(self._own.settings, LiftStatistics(), view, no_contigs, 0)
        return DualInput(LiftSettings.for_rendition(header, Choices()), None)

    def keeps_the_laws(self, origin: int, lines: Lines) -> bool:
        if not len(lines):
            return True
        settings, marked = self._own.settings, self._own.mark(origin, lines)
        marks = Marks.unpack(marked.marks.pack("fast"), len(lines))
        if settings.given is not None and not _same(restore(settings, marked.lines, marks), lines):
            return False
        dual_rows = rows_where(marks.kinds(), MAIN)
        if not dual_rows:
            return True
        stored, marks = marked.lines.take(dual_rows), marks.take(dual_rows)
        here = render(settings, stored, marks, View(self._system))
        there = render(settings, stored, marks, View(other_system(self._system)))
        back = self._other.mark(schema.DATA, there)
        return _same(render(self._other.settings, back.lines, back.marks, View(self._system)), here)


@lru_cache(_HEADERS_REMEMBERED)
def _prepared(header_text: bytes, lift: gzdvcf.Lift | None) -> tuple[Header, _Dual | None]:
    header = Header.parse(_HELD_LINE.sub(b"", header_text))
    if lift:
        return header, _Dual(DualInput(lift._lifter.settings(header, Choices()), lift._lifter), Lines())
    if header.find(COORDINATES_KEY):
        held = Lines(b"".join(_HELD_LINE.findall(header_text)))
        return header, _Dual(DualInput(LiftSettings.for_rendition(header, Choices()), None), held)
    return header, None


def _same(one: Lines, other: Lines) -> bool:
    return bytes(one.text) == bytes(other.text)
