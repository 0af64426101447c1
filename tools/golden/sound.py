"""The golden archives, which between them use every frame, codec and transform."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import Any
from unittest.mock import patch

import gzdvcf
from tools.example.maker import make_example
from tools.golden import gzip_files, real_tags, texts, whole_genomes
from tools.golden.recipes import MIXED, RANS, SPARSE, WIDE, forced_recipes


def as_if_large() -> Any:
    """Keeps a tiny file to the coders of the level that is asked for."""
    return patch("gzdvcf.engine.writing.write_archive.is_tiny_file", return_value=False)


def edited(luft: bytes) -> bytes:
    """As other tools might leave a Luft rendition: tags moved, records added, header-held records lost."""
    lines = luft.splitlines(keepends=True)
    held = [line for line in lines if line.startswith(b"##primary_only")]
    text = b"".join([lines[0], held[0], *(line for line in lines[1:] if line not in held[:-3])])
    text = re.sub(rb"\t(AC=3;[^\t]*);(PRIM=[^\t]*)", rb"\t\2;\1", text)
    text = re.sub(rb"(\tAC=4;[^\t]*,)[01]\t", rb"\1X\t", text)
    calls = b"\tGT\t1/1\t1/1\n"
    return texts.with_odd_lines(
        text
        + b"chr1\t5\tadded\tA\tC\t.\t.\t." + calls
        + b"chr2\t7\tnewref\tA\tC\t.\t.\tAF=1;MLEAF=1;PRIM=new%2Ccontig,9,G,-" + calls
    )  # fmt: skip


def make_sound_archives(folder: Path) -> Iterator[tuple[Path, bytes]]:
    """Writes each archive in `folder`, and yields it with the text or the gzip that went in."""

    def archive(name: str, text: bytes, **options: Any) -> tuple[Path, bytes]:
        source, output = folder / "source.vcf", folder / f"{name}.gzdvcf"
        source.write_bytes(text)
        with as_if_large():
            gzdvcf.compress(source, output, threads=1, force=True, **options)
        return output, text

    rng = Random(1)
    yield archive("empty", texts.vcf(rng, 2, []))
    yield archive("small", texts.cohort(rng, 2, 8))
    yield archive("odd-lines", texts.with_odd_lines(texts.cohort(rng, 2, 20)), add_line_numbers=True)
    yield archive("panel-fast", texts.panel(rng, 40, 60), level="fast", md5=True)
    yield archive("cohort", texts.cohort(rng, 40, 60))
    yield archive("cohort-best", texts.cohort(rng, 40, 20), level="best")
    yield archive("tiles", texts.cohort(rng, 2100, 2))
    yield archive("annotated", texts.annotated(rng, 80))
    yield archive("annotated-best", texts.annotated(rng, 80), level="best")
    yield archive("sequences", texts.sequences(Random(2)))
    long_text = texts.cohort(Random(3), 40, 260)
    yield archive("exact-bgzf", gzip_files.bgzf_of_every_level(long_text), exact=True)
    yield archive("exact-gzip", gzip_files.gzip_of_every_level(long_text), exact=True, md5=True)
    with patch.dict(os.environ, GZDVCF_BLOCK_BYTES="3000"):
        yield archive("stray", texts.with_a_stray(rng))

    tags_lift = gzdvcf.Lift(*real_tags.write_lift_files(folder))
    yield archive("real-tags", real_tags.source(declared=True), lift=tags_lift)
    yield archive("real-tags-undeclared", real_tags.source(declared=False), lift=tags_lift)

    rescuing = gzdvcf.Lift(*real_tags.write_lift_files(folder), rescue=True)
    yield archive("checked-tags", real_tags.later_source(), lift=rescuing, unknown_tags="drop")
    with gzdvcf.open(folder / "checked-tags.gzdvcf", threads=1) as checked:
        checked.select(luft=True).write(folder / "checked.vcf")
    annotated = (folder / "checked.vcf").read_bytes().replace(b";PRIM=", b";LOF=x;EUR_AF=2;PRIM=")
    switched_indel = b"uno\t9\t.\tG\tGTA\t.\t.\tSVTYPE=INS;SVLEN=2;CIGAR=1M2I;PRIM=one,6,GTA,-\tGT\t0/1\n"
    yield archive("checked-tags-edited", annotated.replace(b"END2=21;", b"END2=20;", 1) + switched_indel)

    filling = gzdvcf.Lift(*real_tags.write_lift_files(folder), fill="blocks")
    yield archive("filled", whole_genomes.gvcf(), lift=filling, add_line_numbers=True)
    yield archive("rearranged", whole_genomes.rearrangements(), lift=rescuing)

    example = make_example(folder, samples=2)
    source, files = example.vcf.read_bytes(), (example.chain, example.primary, example.luft)
    with forced_recipes(SPARSE, RANS, MIXED):
        yield archive("recipes", source)
    with forced_recipes(WIDE):
        yield archive("wide-coder", source)
    # Beside such a block size its one block is not tiny, and so has a part for each kind of record.
    with patch.dict(os.environ, GZDVCF_BLOCK_BYTES="6000"):
        yield archive("small-lifted", texts.first_records(source, 8), lift=gzdvcf.Lift(*files))
    yield archive("lifted", source, lift=gzdvcf.Lift(*files), rename="INFO/DB:TLAFER>DB_TURNED")
    start = texts.first_records(source, 8)
    header, rest = texts.first_records(source, 0), texts.first_records(source, 30)[len(start) :]
    halves = [
        archive(name, text, lift=gzdvcf.Lift(*files)) for name, text in [("a", start), ("b", header + rest)]
    ]
    gzdvcf.concat([path for path, _ in halves], folder / "joined.gzdvcf")
    yield folder / "joined.gzdvcf", start + rest
    undeclared = re.sub(rb"(?m)^##(contig|FORMAT).*\n", b"", source)
    rescue = gzdvcf.Lift(*files, rescue=True)
    yield archive("rescued", texts.with_odd_lines(undeclared), lift=rescue, add_line_numbers=True)

    with gzdvcf.open(folder / "lifted.gzdvcf", threads=1) as lifted:
        lifted.select().write(folder / "primary.vcf")
        lifted.select(luft=True).write(folder / "luft.vcf")
    yield archive("from-primary", (folder / "primary.vcf").read_bytes(), level="fast")
    with patch.dict(os.environ, GZDVCF_BLOCK_BYTES="6000"):
        luft = edited((folder / "luft.vcf").read_bytes())
        yield archive("from-edited-luft", luft, restore_from=folder / "lifted.gzdvcf", add_line_numbers=True)
