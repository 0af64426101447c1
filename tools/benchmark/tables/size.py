"""Archive sizes, from whole files that are never tiled."""

import csv
from collections.abc import Iterator
from pathlib import Path

from tools.benchmark.bench import GZDVCF, LEVELS, Bench, say, size
from tools.benchmark.inputs.corpus import short_name, unpack
from tools.benchmark.measure import measure
from tools.benchmark.table import COUNT, RATIO, Column, Table, ratio

PEERS = {
    "bgzip": ["bgzip", "-c"],
    "BCF": ["bcftools", "view", "--no-version", "-Ob"],
    "zstd -3": ["zstd", "-3", "-c"],
    "xz -6": ["xz", "-6", "-c"],
}
_TARGETS = {"default": "≤ 0.78, each ≤ 1.00", "--best": "≤ 0.60, each ≤ 1.00", "--fast": "< zstd -3, BCF"}


def sizes(bench: Bench) -> Iterator[Table]:
    formats = [*PEERS, *LEVELS]
    in_bytes = Table(
        "bytes",
        "Size in bytes",
        [Column("file"), *(Column(name, COUNT) for name in ["text", *formats, "best peer"])],
        "Every archive returned its file byte for byte. The best peer is the smallest of the peers here and "
        "of `best_peer_bytes`, if the folder has a `files.tsv` that gives it.",
    )
    relative = Table(
        "size",
        "Size relative to the best peer",
        [Column("file"), *(Column(name, RATIO, _TARGETS.get(name, "")) for name in formats)],
    )
    recorded = _recorded_best(bench.folder / "files.tsv")
    for path in bench.vcfs:
        say(f"sizes of {path.name}")
        text = unpack(path, bench.scratch("whole.vcf"))
        peers = [_peer_size(bench, command, text) for command in PEERS.values()]
        ours = [_archive_size(bench, options, text) for options in LEVELS.values()]
        best = min(filter(None, [*peers, recorded.get(path.name)]), default=None)
        in_bytes.add(short_name(path), size(text), *peers, *ours, best)
        relative.add(short_name(path), *(ratio(each, best) for each in [*peers, *ours]))
    relative.add_means()
    yield from (in_bytes, relative)


def _peer_size(bench: Bench, command: list[str], text: Path) -> int | None:
    packed = bench.scratch("packed")
    return size(packed) if bench.once([*command, text], packed) else None


def _archive_size(bench: Bench, options: list[str], text: Path) -> int:
    archive = bench.scratch("whole.gzdvcf")
    measure([*GZDVCF, "compress", text, "-o", archive, "-@", bench.threads, *options])
    bench.check_round_trip(archive, text)
    return size(archive)


def _recorded_best(path: Path) -> dict[str, int]:
    if not path.exists():
        return {}
    with path.open() as file:
        rows = csv.DictReader(file, delimiter="\t")
        return {row["file"]: int(row["best_peer_bytes"]) for row in rows if row.get("best_peer_bytes")}
