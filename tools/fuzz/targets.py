"""The targets for VCFs, chains and archives, and the list of all."""

import gzip
import os
import re
from array import array
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch

import msgpack

import gzdvcf
from gzdvcf.buffers.lines import Lines
from gzdvcf.codecs.level import Level
from gzdvcf.codecs.packed_text import pack_text, unpack_text
from gzdvcf.columns.decode.table_decoder import Table
from gzdvcf.container.archive_reader import require
from gzdvcf.container.msgpack_records import pack_record
from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.marks import Marks
from gzdvcf.dvcf.rendering.renderer import render, restore
from gzdvcf.limits import MAX_SAMPLES
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.loci import scan_loci
from tools.fuzz.arrays import pack_every_column, read_every_field
from tools.fuzz.file_targets import EncryptedTarget, ExactTarget
from tools.fuzz.language_targets import CatalogueTarget, ExpressionTarget, FormatTarget
from tools.fuzz.mutate import mutate_binary, mutate_text, mutate_value, thin_records
from tools.fuzz.screen import looks_sound
from tools.fuzz.target import Target, try_each
from tools.golden.anatomy import Anatomy, assemble, dissect
from tools.golden.recipes import MIXED, RANS, SPARSE, WIDE, forced_recipes
from tools.golden.texts import cohort

LEVELS: list[Level] = ["fast", "default", "best"]


class VcfTarget(Target):
    """Sources and renditions: the header, the columns, the lifter and cross-rendering."""

    def seeds(self) -> list[Any]:
        sources = [*self.samples.sources()]
        plain = [[level, None, text] for text in [*sources[:2], *self.samples.cohorts()] for level in LEVELS]
        lifted = [["fast", rescue, text] for text in sources for rescue in (False, True)]
        renditions = [["fast", None, text] for text in self.samples.renditions()]
        return [*plain, *lifted, *renditions * 2, ["fast", None, gzip.compress(sources[0], mtime=0)]]

    def shrink(self, rng: Random, case: Any) -> Any:
        level, rescue, text = case
        if text.startswith(b"\x1f") or rng.random() < 0.03:
            return case
        header, records = _split_header(text)
        # The coders need many values, and the lifter takes each record by itself.
        is_plain = rescue is None and b"##dual_coordinates" not in header
        level = level if rng.random() < 0.15 else "fast"
        return [level, rescue, header + thin_records(rng, records, 12 if is_plain else 4, 3)]

    def passes_screen(self, data: bytes) -> bool:
        level, rescue, text = msgpack.unpackb(data)
        with suppress(gzdvcf.GzdvcfError):
            return looks_sound(text, None if rescue is None else self.samples.lifts[rescue], level)
        return False

    def mutate(self, rng: Random, case: Any) -> Any:
        level, rescue, text = case
        if text.startswith(b"\x1f"):
            return [level, rescue, mutate_binary(rng, text)]
        if rng.random() < 0.03:
            return [level, rescue, mutate_text(rng, text)]
        # A line is never refused, so many can be tried at once.
        header, records = _split_header(text)
        for _ in range(rng.randint(1, 4)):
            records = mutate_text(rng, records)
        return [level, rescue, header + records]

    def run(self, data: bytes) -> None:
        level, rescue, text = msgpack.unpackb(data)
        self.samples.compress(text, None if rescue is None else self.samples.lifts[rescue], level)
        if not text.startswith(b"\x1f"):
            self.check_laws(text)


def _split_header(text: bytes) -> tuple[bytes, bytes]:
    start = text.find(b"\n", text.find(b"#CHROM")) + 1
    return text[:start], text[start:]


class FillTarget(Target):
    """Sources that are joined and filled. They are sorted after each mutation, or most would be refused."""

    def seeds(self) -> list[Any]:
        return [[where, text] for where in ("all", "blocks") for text in self.samples.crowded_sources()]

    def mutate(self, rng: Random, case: Any) -> Any:
        header, records = _split_header(case[1])
        for _ in range(rng.randint(1, 4)):
            records = mutate_text(rng, records)
        return [case[0], header + b"".join(sorted(records.splitlines(keepends=True), key=_place))]

    def run(self, data: bytes) -> None:
        where, text = msgpack.unpackb(data)
        self.samples.compress(text, self.samples.fills[where])
        self.check_laws(text)


def _place(line: bytes) -> tuple[bytes, int]:
    found = re.match(rb"([^\t]*)\t(\d{1,18})\t", line)
    return (found[1], int(found[2])) if found else (b"", 0)


class ChainTarget(Target):
    """The chain and the two references."""

    def seeds(self) -> list[Any]:
        example = self.samples.example
        return [[path.read_bytes() for path in (example.chain, example.primary, example.luft)]]

    def mutate(self, rng: Random, case: Any) -> Any:
        changed = rng.choice([0, 0, 0, 0, 1, 2])
        return [mutate_text(rng, text) if file == changed else text for file, text in enumerate(case)]

    def run(self, data: bytes) -> None:
        files = map(self.samples.file, ["a.chain", "primary.fa", "luft.fa"], msgpack.unpackb(data))
        text = self.samples.sites
        self.samples.compress(text, gzdvcf.Lift(*files, rescue=len(data) % 3 > 0))
        self.check_laws(text)


class ContainerTarget(Target):
    """Whole archives, through every way of reading one."""

    def seeds(self) -> list[Any]:
        seeds = []
        texts = [*self.samples.renditions()][:4]
        with patch.dict(os.environ, GZDVCF_BLOCK_BYTES="1200"):
            seeds += [dissect(self.samples.compress(text)) for text in texts]
            for lift, text in zip([None, *self.samples.lifts], self.samples.sources(), strict=False):
                seeds.append(dissect(self.samples.compress(text + b"odd\n\n", lift)))
        # At the usual block size, Primary-only records share the main part.
        return [*seeds, *(dissect(self.samples.compress(text)) for text in texts[:2])]

    def mutate(self, rng: Random, case: Any) -> Any:
        def pack_roughly(record: tuple[Any, ...]) -> bytes:
            return mutate_binary(rng, pack_record(record)) if rng.random() < 0.3 else pack_record(record)

        if isinstance(case, bytes) or rng.random() < 0.05:
            return mutate_binary(rng, self.serialise(case))
        return assemble(case, pack_roughly) if rng.random() < 0.1 else mutate_value(rng, case)

    def serialise(self, case: Any) -> bytes:
        return assemble(case) if isinstance(case, Anatomy) else case

    def run(self, data: bytes) -> None:
        path, output = self.samples.file("input.gzdvcf", data), self.samples.folder / "output"
        try_each(
            lambda: gzdvcf.salvage(path, output, force=True, threads=1),
            lambda: gzdvcf.concat([path, path], output, force=True, threads=1),
        )
        with gzdvcf.open(path, threads=1) as archive:
            luft = archive.is_dual
            try_each(
                lambda: archive.statistics,
                lambda: archive.select().write(output, force=True),
                lambda: archive.select(luft=luft, show_ostatus=luft).write(output, force=True),
                lambda: [*archive.select(luft=luft, regions="1:1-900", samples="S2").records()],
                lambda: archive.select(single_coord=luft, drop_genotypes=True, variants="snps").count(),
                lambda: read_every_field(archive.select(luft=luft)),
                lambda: archive.select().write_zarr(self.samples.folder / "store", force=True),
                lambda: [*archive.rejects(), *archive.overlaps()],
            )
            archive.verify()


def table_of(sections: list[bytes], samples: int) -> Table:
    def read_section(number: int) -> bytes:
        require(number < len(sections), "a section is missing")
        return sections[number]

    return Table(read_section, samples)


class CodecsTarget(Target):
    """Packed texts, tables with every coder and kind of column, and marks."""

    def seeds(self) -> list[Any]:
        samples = self.samples
        text = next(samples.sources())[:600]
        seeds: list[Any] = [["text", pack_text(text, level)] for level in LEVELS]
        seeds += self.parts_of(samples.compress(text, None, "best") for text in samples.cohorts())
        # Stored texts leave the recipes and side data open to mutation.
        with patch("gzdvcf.codecs.packed_text._TOO_SHORT_TO_CODE", 1 << 30):
            texts = [next(samples.sources()), *samples.cohorts()]
            with forced_recipes(SPARSE, RANS, MIXED, WIDE):
                seeds += self.parts_of(samples.compress(text) for text in [*texts, cohort(Random(1), 40, 60)])
            seeds += self.parts_of(samples.compress(text, None, level) for text in texts for level in LEVELS)
            seeds += self.parts_of(samples.compress(text) for text in [*samples.renditions()])
        return seeds

    def parts_of(self, archives: Iterable[Path]) -> Iterator[list[Any]]:
        for prologue, blocks, *_ in map(dissect, archives):
            for part, sections in zip(blocks[-1].description.parts, blocks[-1].sections, strict=True):
                if part.marks:
                    lines = bytes(table_of(sections, prologue.samples).lines().text)
                    yield ["marks", prologue.header, prologue.lift_settings, lines, part.marks]
                else:
                    yield from [["table", prologue.samples, *sections]] * 2

    def mutate(self, rng: Random, case: Any) -> Any:
        at = rng.randrange(1 if case[0] == "text" or rng.random() < 0.02 else 2, len(case))
        return [*case[:at], mutate_value(rng, case[at]), *case[at + 1 :]]

    def run(self, data: bytes) -> None:
        kind, *arguments = msgpack.unpackb(data)
        getattr(self, f"run_{kind}")(*arguments)

    def run_text(self, packed: bytes) -> None:
        unpack_text(packed, most=1 << 16)

    def run_table(self, samples: int, *sections: bytes) -> None:
        require(samples <= MAX_SAMPLES, "the container refuses more")
        table = table_of([*sections], samples)
        rows = array("i", range(0, len(table.lines(samples=[])), 3))
        if samples:
            table.lines(samples=[samples - 1], genotypes_only=True, rows=rows)
        table.lines()
        pack_every_column(table)

    def run_marks(self, header: bytes, packed_settings: bytes, text: bytes, packed_marks: bytes) -> None:
        settings, lines = LiftSettings.unpack(packed_settings, Header.parse(header)), Lines(text)
        marks = Marks.unpack(packed_marks, len(lines))
        try_each(
            lambda: marks.other_loci(lines, scan_loci(lines)),
            lambda: render(settings, lines, marks, View(System.PRIMARY, single_coord=True, show_dvcf=True)),
            lambda: restore(settings, lines, marks),
        )
        render(settings, lines, marks, View(System.LUFT, show_ostatus=True))


TARGETS: dict[str, type[Target]] = {
    "vcf": VcfTarget,
    "fill": FillTarget,
    "chain": ChainTarget,
    "container": ContainerTarget,
    "codecs": CodecsTarget,
    "catalogue": CatalogueTarget,
    "expression": ExpressionTarget,
    "format": FormatTarget,
    "exact": ExactTarget,
    "encrypted": EncryptedTarget,
}
