"""What the second coordinate system costs, and how many records reach it."""

import gzip
from collections.abc import Iterator
from pathlib import Path

from tools.benchmark.bench import GZDVCF, Bench, info, lifted_records, say, size
from tools.benchmark.inputs.calls import fit_chains
from tools.benchmark.inputs.chains import read_chains
from tools.benchmark.inputs.genomes import LiftFiles, fit_tiling, lift_files
from tools.benchmark.measure import measure
from tools.benchmark.table import COUNT, MEGABYTE, RATIO, SECONDS, SHARE, Column, Table

_WARM_NOTE = "The references were read once before, so they are indexed and in the page cache."


def lift_sets(bench: Bench) -> Iterator[Table]:
    counts = Table(
        "lifted",
        "Records lifted",
        [
            Column("set"),
            *(Column(name, COUNT) for name in ["records", "default", "--rescue", "bcftools +liftover"]),
            Column("time with --rescue", RATIO, "≤ 1.2"),
        ],
        "The peer's count is that of the set's `bcftools-liftover.tsv.gz`. The time is relative to a lift "
        "without `--rescue`.",
    )
    sizes = Table(
        "dual_size",
        "Size of a dual archive",
        [
            Column("set"),
            *(Column(name, COUNT) for name in ["plain", "dual", "allowed"]),
            Column("dual / allowed", RATIO, "≤ 1"),
        ],
        "Allowed is the plain archive's size, plus 5%, plus a byte per record.",
    )
    for folder in bench.lift_sets:
        vcf, *references = (
            min(folder.glob(f"{name}*"))
            for name in ["input.vcf", "primary_to_luft.chain", "primary.fa", "luft.fa"]
        )
        lift = ["compress", vcf, *LiftFiles(*references).options]
        plain, dual, rescued = map(bench.scratch, ["plain.gzdvcf", "dual.gzdvcf", "rescued.gzdvcf"])
        measure([*GZDVCF, "compress", vcf, "-o", plain])
        measure([*GZDVCF, *lift, "-o", dual])
        slowing = bench.ours(*lift, "--rescue", "-o", rescued).seconds / bench.ours(*lift, "-o", dual).seconds
        records = info(plain)["records"]
        counts.add(
            folder.name, records, lifted_records(dual), lifted_records(rescued), _peer_count(folder), slowing
        )
        allowed = 1.05 * size(plain) + records
        sizes.add(folder.name, size(plain), size(dual), allowed, size(dual) / allowed)
    if bench.lift_sets:
        yield from (counts, sizes)


def tiled_lifts(bench: Bench) -> Iterator[Table]:
    table = _lift_table(
        "lift",
        "Time of a lift, on the tiled files",
        "The references are made to carry each record's REF, and differ at 1% of the SNPs.",
    )
    for sample in bench.timed:
        tiling, _, bgzf = bench.tile(sample, bench.tile_megabytes)
        _add_lift(bench, table, sample.kind, bgzf, fit_tiling(tiling, bench.scratch("references")))
    table.add_means()
    yield table


def whole_genome_lifts(bench: Bench) -> Iterator[Table]:
    table = _lift_table(
        "genome",
        f"Time of a lift, on {bench.records:,} made records",
        "The chains are real, and the references are random bases made to fit them.",
    )
    fills = Table(
        "fill",
        "The same, with --fill all",
        [
            Column("input"),
            Column("more records", COUNT),
            Column("s", ".1f"),
            Column("--fill all / --chain", RATIO),
            Column("peak MB", COUNT, "< 600"),
        ],
        "The made references differ in nearly every gap of the chain, and each gap is filled.",
    )
    for chain in bench.chains:
        say(f"making references and records to fit {chain.name}")
        files, text = (
            lift_files(bench.scratch("references"))._replace(chain=chain),
            bench.scratch("calls.vcf"),
        )
        fit_chains(read_chains(chain), files, text, bench.records)
        label, bgzf, archive = chain.name.partition(".chain")[0], bench.bgzip(text), bench.scratch("f.gzdvcf")
        lift = ["compress", bgzf, *files.options, "-o", archive]
        measure([*GZDVCF, *lift])
        plain, records = bench.ours(*lift), info(archive)["records"]
        fill = bench.ours(*lift, "--fill", "all")
        added = info(archive)["records"] - records
        fills.add(label, added, fill.seconds, fill.seconds / plain.seconds, fill.peak_bytes / MEGABYTE)
        _add_lift(bench, table, label, bgzf, files)
    if bench.chains:
        yield from (table, fills)


def _lift_table(key: str, title: str, note: str) -> Table:
    columns = [
        Column("input"),
        Column("lifted", SHARE),
        Column("compress, s", ".1f"),
        Column("--chain / compress", RATIO, "≤ 1.25"),
        Column("--rescue / --chain", RATIO, "≤ 1.2"),
        Column("cat, s", SECONDS),
        Column("cat --luft / cat", RATIO, "≤ 1.25"),
        Column("cat --luft / plain cat", RATIO),
        Column("peak MB", COUNT, "< 600"),
    ]
    return Table(
        key, title, columns, f"{note} {_WARM_NOTE} `cat` is of the dual archive, unless called plain."
    )


def _add_lift(bench: Bench, table: Table, label: str, bgzf: Path, files: LiftFiles) -> None:
    archive = bench.scratch("lifted.gzdvcf")
    lift = ["compress", bgzf, *files.options, "-o", archive]
    measure([*GZDVCF, *lift])
    compress, plain_cat = bench.ours("compress", bgzf, "-o", archive), bench.ours("cat", archive)
    rescue, chain = bench.ours(*lift, "--rescue"), bench.ours(*lift)
    cat, luft = bench.ours("cat", archive), bench.ours("cat", archive, "--luft")
    table.add(
        label,
        lifted_records(archive) / info(archive)["records"],
        compress.seconds,
        chain.seconds / compress.seconds,
        rescue.seconds / chain.seconds,
        cat.seconds,
        luft.seconds / cat.seconds,
        luft.seconds / plain_cat.seconds,
        max(chain.peak_bytes, luft.peak_bytes) / MEGABYTE,
    )
    bench.clear()


def _peer_count(folder: Path) -> int | None:
    path = folder / "bcftools-liftover.tsv.gz"
    if not path.exists():
        return None
    with gzip.open(path) as rows:
        return sum(1 for _ in rows) - 1
