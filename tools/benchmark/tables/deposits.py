"""What it costs to stand in for the original: rebuilding its bytes, encrypting it, and taking a folder."""

from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from gzdvcf.files.bgzf import END_MARKER
from gzdvcf.files.bgzf import compress as bgzf_of
from gzdvcf.files.keys import library
from tools.benchmark.bench import Bench, seconds, size
from tools.benchmark.table import COUNT, MEGABYTE, RATIO, SHARE, Column, Table, ratio
from tools.benchmark.tables.queries import archive_bytes_read, middle_region

_ROUNDS = 3
"""Times those of the other tables, since the differences are small."""
_SMALL_FILES = 500


def deposits(bench: Bench) -> Iterator[Table]:
    table = Table(
        "deposits",
        f"--exact and encryption, on {bench.tile_megabytes:g} MB of text",
        [
            Column("file"),
            Column("--exact: bytes added", ".2%", "< 1%"),
            Column("--exact: compress", RATIO),
            Column("--exact: decompress, over bgzip", RATIO),
            Column("encrypted: compress", RATIO, "≤ 1.1"),
            Column("encrypted: cat", RATIO, "≤ 1.1"),
            Column("encrypted: a region reads", SHARE, "< 5%"),
            Column("peak MB", COUNT, "< 600"),
        ],
        "Times are relative to the same command without the option. The secret key has no passphrase.",
    )
    for sample in bench.timed:
        tiling, text, bgzf = bench.tile(sample, bench.tile_megabytes)
        secret, public = bench.scratch("key.sec"), bench.scratch("key.pub")
        library("keys.c4gh").generate(secret, public, None, None)
        plain, sealed, exact = (bench.scratch(f"{name}.gzdvcf") for name in ("plain", "sealed", "exact"))
        commands = [
            bench.command("compress", bgzf, "-fo", plain),
            bench.command("compress", bgzf, "-fo", sealed, "--encrypt-to", public),
            bench.command("cat", plain),
            bench.command("cat", sealed, "--key", secret),
        ]
        compress, encrypt, cat, decrypt = map(seconds, bench.in_turns(commands, _ROUNDS * bench.repeats))
        record = bench.ours("compress", bgzf, "--exact", "-o", exact)
        rebuild = bench.ours("decompress", exact, "--exact", "-o", bench.scratch("rebuilt.vcf.gz"))
        read = archive_bytes_read(bench, sample, sealed, middle_region(tiling), (public, secret))
        table.add(
            f"{sample.kind} ({sample.name})",
            size(exact) / size(plain) - 1,
            ratio(record.seconds, compress),
            rebuild.seconds / bench.time(["bgzip", "-@", bench.threads, "-c", text]).seconds,
            ratio(encrypt, compress),
            ratio(decrypt, cat),
            read / size(sealed),
            max(record.peak_bytes, rebuild.peak_bytes) / MEGABYTE,
        )
        bench.clear()
    table.add_means()
    yield table


def folders(bench: Bench) -> Iterator[Table]:
    table = Table(
        "folders",
        f"{_SMALL_FILES} files that share {bench.tile_megabytes:g} MB of records",
        [
            Column("file"),
            Column("time, over one file", RATIO, "≤ 2"),
            Column("ms for each", COUNT),
            Column("cores", RATIO),
            Column("peak MB", COUNT, "< 600"),
        ],
        "All are BGZF. Each small file has the original's header, so they have more text than the one.",
    )
    for sample in bench.timed:
        tiling, text, bgzf = bench.tile(sample, bench.tile_megabytes)
        (tree := bench.scratch("tree")).mkdir()
        _deal_out(text, bytes(tiling.header), tree)
        one = bench.ours("compress", bgzf, "-o", bench.scratch("one.gzdvcf"))
        many = bench.ours("compress", "-r", tree, "-o", bench.scratch("archives"))
        table.add(
            f"{sample.kind} ({sample.name})",
            many.seconds / one.seconds,
            1000 * many.seconds / _SMALL_FILES,
            many.cores,
            many.peak_bytes / MEGABYTE,
        )
        bench.clear()
    table.add_means()
    yield table


def _deal_out(text: Path, header: bytes, folder: Path) -> None:
    with text.open("rb") as file:
        count = sum(not line.startswith(b"#") for line in file)
        file.seek(0)
        records = (line for line in file if not line.startswith(b"#"))
        for number in range(_SMALL_FILES):
            share = count * (number + 1) // _SMALL_FILES - count * number // _SMALL_FILES
            (folder / f"{number}.vcf.gz").write_bytes(
                bytes(bgzf_of(header + b"".join(islice(records, share)))) + END_MARKER
            )
