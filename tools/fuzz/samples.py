"""Small sound inputs of every kind, made from the example data, for the fuzzer to start from."""

import re
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from random import Random
from typing import Any

import gzdvcf
from gzdvcf.codecs.level import Level
from tools.example.maker import make_example
from tools.golden import texts
from tools.golden.sound import as_if_large

RECORDS = 10
MORE_TAGS = b"RU=CAG;SVTYPE=DEL;CIGAR=1M2D;END2=900;SB_TABLE=1,2|3,4;AS_RAW_MQ=1|2;AF2=0.5,.;MLEAC=99;ANN=x"
"""For the RendAlgs and overrides that the example lacks."""


class Samples:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.example = make_example(folder / "example", samples=2)
        self.archive = folder / "archive.gzdvcf"

    @cached_property
    def lifts(self) -> list[gzdvcf.Lift]:
        files = self.example.chain, self.example.primary, self.example.luft
        return [gzdvcf.Lift(*files, rescue=rescue) for rescue in (False, True)]

    @cached_property
    def fills(self) -> dict[str, gzdvcf.Lift]:
        files = self.example.chain, self.example.primary, self.example.luft
        return {where: gzdvcf.Lift(*files, fill=where) for where in ("all", "blocks")}

    def file(self, name: str, content: bytes) -> Path:
        (self.folder / name).write_bytes(content)
        return self.folder / name

    def compress(
        self, text: bytes, lift: gzdvcf.Lift | None = None, level: Level = "fast", **options: Any
    ) -> Path:
        source = self.file("source.vcf", text)
        with as_if_large():
            gzdvcf.compress(source, self.archive, lift=lift, level=level, force=True, threads=1, **options)
        return self.archive

    def printed(self, archive: gzdvcf.Archive, luft: bool | None) -> bytes:
        """A rendition, or for None the original text."""
        output = self.folder / "output.vcf"
        if luft is None:
            archive.decompress(output, force=True)
        else:
            archive.select(luft=luft).write(output, force=True)
        return output.read_bytes()

    def crowded_sources(self) -> Iterator[bytes]:
        """As `sources`, with a second row at each site, and a reference block over it and past it."""
        for text in self.sources():
            lines = []
            for line in text.splitlines(keepends=True):
                lines.append(line)
                if not line.startswith(b"#"):
                    contig, pos, _, ref, _, rest = line.split(b"\t", 5)
                    lines.append(b"\t".join([contig, pos, b".", ref, ref + b"T", rest]))
                    block = b"%b %b . %b <*> . . END=%d GT:DP:PL 0/0:9:0,5,50 0:3:0,7\n"
                    lines.append((block % (contig, pos, ref[:1], int(pos) + 30)).replace(b" ", b"\t"))
            yield b"".join(lines)

    def sources(self) -> Iterator[bytes]:
        """The example a few records at a time, under a header that declares little."""
        lines = self.example.vcf.read_bytes().splitlines(keepends=True)
        header = [
            line for line in lines if re.match(rb"##file|##contig|#CHROM|##.*ID=(VAF|SCORE|A._p)", line)
        ]
        records = [line for line in lines if not line.startswith(b"#")]
        records[::3] = [line.replace(b"\tAC=", b"\t%b;AC=" % MORE_TAGS) for line in records[::3]]
        for start in range(0, len(records), RECORDS):
            yield b"".join(header + records[start : start + RECORDS])

    @cached_property
    def sites(self) -> bytes:
        """The whole example, with no INFO or samples."""
        lines = self.example.vcf.read_bytes().splitlines()
        sites = [line.split(b"\t")[:7] for line in lines if not line.startswith(b"##")]
        sites = [[*site, b"INFO" if site[0] == b"#CHROM" else b"."] for site in sites]
        return b"\n".join([lines[0], *map(b"\t".join, sites), b""])

    def cohorts(self) -> list[bytes]:
        rng = Random(1)
        odd = texts.with_odd_lines(texts.cohort(rng, 2, 12))
        return [texts.panel(rng, 33, 12), texts.cohort(rng, 33, 8), texts.annotated(rng, 70), odd]

    def renditions(self) -> Iterator[bytes]:
        for number, source in enumerate(self.sources()):
            with gzdvcf.open(self.compress(source, self.lifts[number % 3 > 0]), threads=1) as archive:
                yield self.printed(archive, luft=number % 2 == 0)
