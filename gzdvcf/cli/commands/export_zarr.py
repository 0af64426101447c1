"""gzdvcf export-zarr"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from functools import partial

import gzdvcf
from gzdvcf.cli.options import Job, add_archive, add_running, add_selection, running, selection


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    add_selection(parser)
    add = parser.add_argument_group("the store").add_argument
    add("-o", "--output", required=True, metavar="OUT", help="its folder, such as OUT.vcz")
    add("--variants-chunk-size", type=int, metavar="N", help="records in a chunk (default: up to 10,000)")
    add("--samples-chunk-size", type=int, metavar="N", help="samples in a chunk (default: 10,000)")
    add("--strict-shapes", action="store_true", help="give Number=1 fields a last dimension too")
    add_running(parser)


def jobs(options: Namespace) -> Iterator[Job]:
    yield partial(_export, options)


def _export(options: Namespace) -> None:
    with gzdvcf.open(options.archive, **running(options)) as archive:
        archive.select(**selection(options)).write_zarr(
            options.output,
            variants_chunk_size=options.variants_chunk_size,
            samples_chunk_size=options.samples_chunk_size,
            strict_shapes=options.strict_shapes,
            force=options.force,
        )
