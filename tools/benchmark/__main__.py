"""The benchmark's command line."""

import argparse
import compileall
import json
import os
import platform
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import gzdvcf
from gzdvcf.engine.machine import usable_cpus
from gzdvcf.errors import GzdvcfError
from tools.benchmark import chart
from tools.benchmark.bench import Bench, say
from tools.benchmark.inputs.calls import HUMAN_RECORDS
from tools.benchmark.inputs.corpus import find_vcfs
from tools.benchmark.measure import CommandError
from tools.benchmark.table import Table
from tools.benchmark.tables import (
    cluster,
    deposits,
    export,
    levels,
    lift,
    look_ups,
    pool,
    queries,
    questions,
    scale,
    size,
    speed,
)

SUBJECTS: dict[str, Callable[[Bench], Iterator[Table]]] = {
    "size": size.sizes,
    "speed": speed.speeds,
    "untiled": speed.untiled_speeds,
    "levels": levels.levels,
    "start-up": speed.start_up,
    "lift-sets": lift.lift_sets,
    "lift": lift.tiled_lifts,
    "genome": lift.whole_genome_lifts,
    "scale": scale.growth,
    "extremes": scale.extremes,
    "region": queries.regions,
    "look-ups": look_ups.look_ups,
    "questions": questions.questions,
    "columns": queries.columns,
    "deposits": deposits.deposits,
    "folders": deposits.folders,
    "zarr": export.zarr_exports,
    "cluster": cluster.block_costs,
    "pool": pool.pool_costs,
}


def main(arguments: list[str] | None = None) -> int:
    options = _parse(arguments)
    machine = _describe_machine()
    tables = json.loads(options.json.read_text())["tables"] if options.json and options.json.exists() else {}
    print(machine, end="\n\n", flush=True)
    # As an installed copy is, even under PYTHONDONTWRITEBYTECODE.
    compileall.compile_dir(Path(gzdvcf.__file__).parent, quiet=1)
    failed = []
    with tempfile.TemporaryDirectory(prefix="gzdvcf-benchmark-", dir=options.work) as work:
        bench = _bench(options, Path(work).resolve())
        for subject in options.tables:
            try:
                for table in SUBJECTS[subject](bench):
                    print(table.as_markdown(), flush=True)
                    tables[table.key] = table.as_json()
            except (CommandError, GzdvcfError) as error:
                say(str(error))
                failed.append(subject)
            bench.clear()
            if options.json:
                options.json.write_text(json.dumps({"machine": machine, "tables": tables}, indent=1) + "\n")
    if options.chart and all(key in tables for key in chart.NEEDED_TABLES):
        options.chart.write_text(chart.draw(tables))
    elif options.chart:
        failed.append("the chart, which needs size and levels")
    if failed:
        say(f"Failed: {'; '.join(failed)}")
    return 1 if failed else 0


def _parse(arguments: list[str] | None) -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="python -m tools.benchmark",
        description="Print tables of size, speed and memory beside bgzip, bcftools, zstd and xz, on Linux. "
        "A full run is long and writes gigabytes, so try --scale 0.02 first.",
    )
    add = parser.add_argument
    add("folder", type=Path, help="a folder of VCFs")
    add(
        "--tables",
        nargs="+",
        choices=SUBJECTS,
        default=list(SUBJECTS),
        metavar="NAME",
        help=", ".join(SUBJECTS),
    )
    add(
        "--lift",
        type=Path,
        metavar="FOLDER",
        help="its folders with input.vcf, primary.fa, luft.fa and primary_to_luft.chain are for lift-sets, "
        "and the files in its folder chains are for genome",
    )
    add("--chains", type=Path, nargs="+", metavar="CHAIN", help="the chains for genome, in place of those")
    add("--timed", type=Path, nargs="+", metavar="VCF", help="the files to tile (default: one of each kind)")
    add(
        "--scale",
        type=float,
        default=1,
        help="a factor on the sizes: 500 MB tiles, 2 GB for queries, and 5 million made records",
    )
    add("--threads", type=int, default=2, help="for every tool (default: 2)")
    add("--repeats", type=int, default=1, help="time each command this often, and keep the quickest")
    add("--print-to-file", action="store_true", help="send printed text to a file, not to /dev/null")
    add("--peer-python", default=sys.executable, metavar="PYTHON", help="one with cyvcf2, pysam and bio2zarr")
    add("--work", type=Path, metavar="FOLDER", help="where the temporary folder goes")
    add(
        "--json", type=Path, metavar="FILE", help="keep the results here, beside the other tables in the file"
    )
    add("--chart", type=Path, metavar="SVG", help="draw size against speed")
    options = parser.parse_args(arguments)
    if not options.folder.is_dir() or not find_vcfs(options.folder):
        parser.error(f"{options.folder} is not a folder with files named *.vcf or *.vcf.gz")
    if min(options.scale, options.threads, options.repeats) <= 0:
        parser.error("--scale, --threads and --repeats must be above 0")
    if not shutil.which("bgzip"):
        parser.error("bgzip is needed. On Debian: apt-get install bcftools tabix zstd xz-utils")
    return options


def _bench(options: argparse.Namespace, work: Path) -> Bench:
    # Indexes of references that are about to be removed must not stay in the user's cache.
    os.environ["GZDVCF_CACHE"] = str(work / "cache")
    inputs = sorted(options.lift.glob("*/input.vcf*")) if options.lift else []
    return Bench(
        folder=options.folder,
        lift_sets=list(dict.fromkeys(path.parent for path in inputs)),
        chains=options.chains or (sorted(options.lift.glob("chains/*")) if options.lift else []),
        timed_files=options.timed or [],
        work=work,
        tile_megabytes=500 * options.scale,
        query_megabytes=2000 * options.scale,
        records=max(int(HUMAN_RECORDS * options.scale), 100),
        threads=options.threads,
        repeats=options.repeats,
        print_to_file=options.print_to_file,
        peer_python=options.peer_python,
    )


def _describe_machine() -> str:
    model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    versions = [f"gzdvcf {gzdvcf.__version__}", f"Python {platform.python_version()}"]
    for peer in filter(shutil.which, ["bcftools", "bgzip", "zstd", "xz"]):
        number = re.search(
            r"\d+(\.\d+)+", subprocess.run([peer, "--version"], capture_output=True, text=True).stdout
        )
        versions.append(f"{peer} {number[0] if number else ''}")
    processor = model[1] if model else platform.machine()
    return f"{processor}, {usable_cpus()} cores, {memory:.0f} GiB. {', '.join(versions)}."


if __name__ == "__main__":
    sys.exit(main())
