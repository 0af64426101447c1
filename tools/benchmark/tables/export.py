"""VCF Zarr, beside bio2zarr."""

from collections.abc import Iterator

from tools.benchmark.bench import GZDVCF, Bench, seconds
from tools.benchmark.measure import measure
from tools.benchmark.table import COUNT, MEGABYTE, RATIO, Column, Table, ratio


def zarr_exports(bench: Bench) -> Iterator[Table]:
    table = Table(
        "zarr",
        "Export to VCF Zarr",
        [
            Column("file"),
            Column("export-zarr, s", ".1f"),
            Column("vcf2zarr convert, s", ".1f"),
            Column("times as fast", RATIO, "≥ 3"),
            Column("peak MB", COUNT),
            Column("vcf2zarr, peak MB", COUNT),
        ],
        f"On {bench.tile_megabytes:g} MB of text, with {bench.threads} workers each. "
        "vcf2zarr reads indexed BGZF.",
    )
    for sample in bench.timed:
        _, _, bgzf = bench.tile(sample, bench.tile_megabytes)
        archive, store = bench.scratch("tiled.gzdvcf"), bench.scratch("tiled.vcz")
        measure([*GZDVCF, "compress", bgzf, "-o", archive, "-@", bench.threads])
        bench.once(["bcftools", "index", bgzf, "-o", bench.scratch(bgzf.name + ".csi")])
        ours = bench.ours("export-zarr", archive, "-o", store)
        convert = [bench.peer_python, "-m", "bio2zarr", "vcf2zarr", "convert", "-Q", "-p", bench.threads]
        peer = bench.peer([*convert, bgzf, store], makes=store)
        speed_up = ratio(seconds(peer), ours.seconds)
        peaks = (cost and cost.peak_bytes / MEGABYTE for cost in (ours, peer))
        table.add(sample.kind, ours.seconds, seconds(peer), speed_up, *peaks)
        bench.clear()
    table.add_means()
    yield table
