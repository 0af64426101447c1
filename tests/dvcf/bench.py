"""A dual archive without its container: one text is taken in, and any view of it comes out."""

from pathlib import Path

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.container.row_kinds import BLANK, System
from gzdvcf.dvcf import constants
from gzdvcf.dvcf.advice import advice
from gzdvcf.dvcf.fields.choices import parse_choices
from gzdvcf.dvcf.fields.tag_report import tag_reports
from gzdvcf.dvcf.header.rendition_header import rendition_header
from gzdvcf.dvcf.ingest.rendition_reader import read_rendition
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.dvcf.marks import Marks
from gzdvcf.dvcf.rendering.renderer import render, restore
from gzdvcf.lifting.lifter import Lifter
from gzdvcf.vcf.header import Header

SYSTEMS = {"primary": System.PRIMARY, "luft": System.LUFT}
OTHER = {"primary": "luft", "luft": "primary"}
COLUMNS = "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO"


def statuses_of(marks):
    names, numbers, _ = marks.outcomes()
    return [names[number] for number in numbers]


class Dual:
    """Everything passes through its packed form, as it would in an archive."""

    def __init__(self, text, lifter=None, **options):
        lines = Lines(to_bytes(text))
        lines = [lines[row] for row in range(len(lines))]
        body = next(row for row, line in enumerate(lines) if line.startswith(b"#CHROM")) + 1
        prefixes = () if lifter else constants.HELD_PREFIXES
        held = [line for line in lines[:body] if line.startswith(prefixes)]
        header = Header.parse(b"".join(line for line in lines[:body] if not line.startswith(prefixes)))
        given = [Lines(b"".join(held)), Lines(b"".join(lines[body:]))]
        choices = parse_choices(**options)
        if lifter:
            settings = lifter.settings(header, choices)
            marked_blocks = [lifter.mark(settings, block) for block in given]
        else:
            settings = LiftSettings.for_rendition(header, choices)
            marked_blocks = [
                read_rendition(settings, given[0], held=True),
                read_rendition(settings, given[1]),
            ]
        self.warnings = settings.warnings(bool(held))
        self.settings = LiftSettings.unpack(settings.pack(), header)
        self.statistics = LiftStatistics()
        self.blocks = []
        for marked, block in zip(marked_blocks, given, strict=True):
            self.statistics.add(marked.statistics)
            marks = Marks.unpack(marked.marks.pack("fast"), len(block))
            assert bytes(restore(self.settings, marked.lines, marks).text) == bytes(block.text)
            self.blocks.append((marked, marks))
        self.statistics.conclude(settings.resolver.authority)
        self.statuses = [status for _, marks in self.blocks for status in statuses_of(marks)]

    def text(self, system, **options):
        view = constants.View(SYSTEMS[system], **options)
        order = {name: list(self.settings.contigs(SYSTEMS[name])) for name in SYSTEMS}
        rows = []
        for marked, marks in self.blocks:
            lines = render(self.settings, marked.lines, marks, view)
            for row, kind in enumerate(marks.kinds()):
                places = {"primary": marked.primary[row], "luft": marked.luft[row]}
                for name, place in places.items():
                    if place and to_text(place[0]) not in order[name]:
                        order[name].append(to_text(place[0]))
                name = system if places[system] else OTHER[system]
                key = (
                    (order[name].index(to_text(places[name][0])), places[name][1])
                    if places[name]
                    else (-1, 0)
                )
                if kind != BLANK:
                    rows.append((key, lines[row]))
        lines = [line for _, line in sorted(rows, key=lambda row: row[0])]
        held = [] if view.single_coord else [line for line in lines if line.startswith(b"##")]
        statistics = LiftStatistics.unpack(self.statistics.pack())
        header = rendition_header(
            self.settings, statistics, view, contigs=list(order.values()), held=len(held)
        )
        data = [line for line in lines if not line.startswith(b"##")]
        return to_text(b"".join([*(line.raw for line in header.lines), *held, header.column_line, *data]))

    def records(self, system, **options):
        """The data lines, with spaces for tabs."""
        lines = self.text(system, **options).split("\n")[:-1]
        return [line.replace("\t", " ") for line in lines if not line.startswith("#")]

    def advice(self):
        tags = tag_reports(self.settings, self.statistics, ())
        return list(advice(self.statistics, tags, self.settings))

    def check_laws(self):
        texts = {system: self.text(system) for system in ("primary", "luft")}
        for system, other in OTHER.items():
            again = Dual(texts[system])
            assert again.text(system) == texts[system]
            assert sorted(again.text(other).split("\n")) == sorted(texts[other].split("\n"))
            assert sorted(filter(None, again.statuses)) == sorted(filter(None, self.statuses))
        return self


def vcf(*records, meta=(), samples=None):
    """Records have spaces for tabs. By default there are as many samples as the first has."""
    if samples is None:
        samples = [f"S{number}" for number in range(records[0].count(" ") - 8)] if records else []
    columns = "\t".join([COLUMNS, "FORMAT", *samples]) if samples else COLUMNS
    lines = ["##fileformat=VCFv4.3", *meta, columns, *(record.replace(" ", "\t") for record in records)]
    return "\n".join(lines) + "\n"


def rendition(system, *records, meta=(), samples=None):
    return vcf(*records, meta=[f"##dual_coordinates={system.upper()}", *meta], samples=samples)


def declaration(key, number="1", attributes=""):
    column, name = key.split("/")
    return f'##{column}=<ID={name},Number={number},Type=String,Description="x"{attributes}>'


def lifter_for(folder: Path, primary, luft, blocks=None, reverse=False, **options):
    """Contig `p` lifts to `q`. `luft` is given along Primary's strand, and `blocks` as in a chain file."""
    strand = "-" if reverse else "+"
    chain = f"chain 1 p {len(primary)} + 0 {len(primary)} q {len(luft)} {strand} 0 {len(luft)} 1\n"
    (folder / "p.chain").write_text(chain + (blocks or str(len(primary))).replace(",", "\n") + "\n")
    (folder / "p.fa").write_text(f">p\n{primary}\n")
    (folder / "q.fa").write_text(f">q\n{reverse_complement(luft) if reverse else luft}\n")
    return Lifter(folder / "p.chain", folder / "p.fa", folder / "q.fa", **options)


def reverse_complement(bases):
    return bases.translate(str.maketrans("ACGTacgt", "TGCAtgca"))[::-1]
