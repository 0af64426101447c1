"""Reading part of an archive, beside the same job on BGZF and on BCF."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from tools.benchmark.bench import GZDVCF, Bench, seconds, size
from tools.benchmark.inputs.corpus import Sample
from tools.benchmark.inputs.tiling import Tiling
from tools.benchmark.measure import measure
from tools.benchmark.table import COUNT, RATIO, SECONDS, SHARE, Column, Table, ratio

_REGION_BASES = 10_000

_OUR_GENOTYPES = """
import sys, gzdvcf
with gzdvcf.open(sys.argv[1], threads=int(sys.argv[2])) as archive:
    for batch in archive.select().arrays(["FORMAT/GT"]):
        pass
"""
_CYVCF2_GENOTYPES = """
import sys, cyvcf2
for record in cyvcf2.VCF(sys.argv[1], threads=int(sys.argv[2])):
    record.genotype.array()
"""


def regions(bench: Bench) -> Iterator[Table]:
    table = Table(
        "region",
        f"A region of 10 kb, in {bench.query_megabytes:g} MB of text",
        [
            Column("file"),
            Column("records", COUNT),
            Column("ms", COUNT),
            Column("of the time of cat", SHARE, "< 5%"),
            Column("of the archive read", SHARE, "< 5%"),
            Column("bcftools on BGZF, ms", COUNT),
            Column("bcftools on BCF, ms", COUNT),
            Column("whole cat, s", SECONDS),
            Column("whole cat, over one worker", RATIO),
        ],
        "The region is in the middle of the file. The bytes read are all that the process read, less those "
        "for the same query on an archive of a tile's first records, which are Python's own files.",
    )
    for sample in bench.timed:
        tiling, archive, peers = _prepare(bench, sample)
        region, printed = middle_region(tiling), bench.scratch("region.vcf")
        query, whole = bench.ours("cat", archive, "-r", region), bench.ours("cat", archive).seconds
        measure([*GZDVCF, "cat", archive, "-H", "-r", region], printed)
        peer_times = [
            seconds(bench.peer(["bcftools", "view", "-r", region, path])) if path else None for path in peers
        ]
        table.add(
            sample.kind,
            printed.read_bytes().count(b"\n"),
            1000 * query.seconds,
            query.seconds / whole,
            archive_bytes_read(bench, sample, archive, region) / size(archive),
            *(time and 1000 * time for time in peer_times),
            whole,
            bench.ours("cat", archive, threads=1).seconds / whole,
        )
        bench.clear()
    yield table


def columns(bench: Bench) -> Iterator[Table]:
    for sample in [sample for sample in bench.timed if sample.kind == "phased panel"][:1]:
        tiling, archive, peers = _prepare(bench, sample)
        samples = tiling.header.samples
        table = Table(
            "columns",
            f"Part of each record, in {bench.query_megabytes:g} MB of a panel of {len(samples):,} samples",
            [
                Column("job"),
                Column("peer"),
                Column("s", SECONDS),
                Column("times as fast as on BGZF", RATIO),
                Column("target"),
                Column("times as fast as on BCF", RATIO),
            ],
        )
        one = ["-s", samples[len(samples) // 2]]
        bcftools: list[object] = ["bcftools", "view", "--threads", bench.threads]
        jobs: list[tuple[str, str, str, float, list[object], list[object]]] = [
            (
                "one sample",
                "bcftools",
                "≥ 5",
                bench.ours("cat", archive, *one).seconds,
                [*bcftools, *one],
                [],
            ),
            ("-G", "bcftools", "≥ 10", bench.ours("cat", archive, "-G").seconds, [*bcftools, "-G"], []),
            (
                "genotypes to NumPy",
                "cyvcf2",
                "≥ 5",
                bench.time([sys.executable, "-c", _OUR_GENOTYPES, archive, bench.threads]).seconds,
                [bench.peer_python, "-c", _CYVCF2_GENOTYPES],
                [bench.threads],
            ),
        ]
        for job, peer, target, ours, before, after in jobs:
            bgzf, bcf = (
                ratio(seconds(bench.peer([*before, path, *after])), ours) if path else None for path in peers
            )
            table.add(job, peer, ours, bgzf, target, bcf)
        yield table


def _prepare(bench: Bench, sample: Sample) -> tuple[Tiling, Path, list[Path | None]]:
    """The archive, and the indexed BGZF and BCF where bcftools can make them."""
    tiling, text, bgzf = bench.tile(sample, bench.query_megabytes)
    text.unlink()
    archive, bcf = bench.scratch("tiled.gzdvcf"), bench.scratch("tiled.bcf")
    measure([*GZDVCF, "compress", bgzf, "-o", archive, "-@", bench.threads])
    bench.once(["bcftools", "view", "--threads", bench.threads, "-Ob", bgzf], bcf)
    indexed = [
        path if bench.once(["bcftools", "index", path, "-o", bench.scratch(path.name + ".csi")]) else None
        for path in (bgzf, bcf)
    ]
    return tiling, archive, indexed


def middle_region(tiling: Tiling) -> str:
    """The last tile may be cut short, so it is avoided where there are others."""
    contigs = list(tiling.contigs())[: max(tiling.tiles - 1, 1) * len(tiling.records)]
    name, contig = contigs[len(contigs) // 2] if tiling.tiles > 1 else contigs[0]
    records = tiling.records[contig]
    first = records[len(records) // 2 if tiling.tiles > 1 else 0].pos
    return f"{name}:{first}-{first + _REGION_BASES - 1}"


def archive_bytes_read(
    bench: Bench, sample: Sample, archive: Path, region: str, keys: Sequence[Path] = ()
) -> int:
    """`keys` are the public and the secret one of an encrypted archive."""
    sealing, opening = (["--encrypt-to", keys[0]], ["--key", keys[1]]) if keys else ([], [])
    text, tiny = bench.scratch("tiny.vcf"), bench.scratch("tiny.gzdvcf")
    tiling = Tiling(sample.path, 1)
    tiling.write(text)
    measure([*GZDVCF, "compress", text, "-o", tiny, *sealing])
    whole, baseline = (
        measure([*GZDVCF, "cat", path, "-r", where, "-@", 1, *opening]).bytes_read
        for path, where in [(archive, region), (tiny, middle_region(tiling))]
    )
    return whole - baseline + size(tiny)
