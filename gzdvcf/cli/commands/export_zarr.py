"""The command that writes an archive, or part of one, as a VCF Zarr store.

usage: gzdvcf export-zarr ARCHIVE -o OUT [options]

examples:
  Export everything:
    gzdvcf export-zarr calls.gzdvcf -o calls.vcz
  Export one contig in Luft coordinates:
    gzdvcf export-zarr calls.gzdvcf --luft -r chr20 -o chr20.vcz
"""

from argparse import ArgumentParser, Namespace

from gzdvcf.cli.options import add_archive, add_running, add_selection, open_archive, selection


def add_options(parser: ArgumentParser) -> None:
    add_archive(parser)
    add_selection(parser)
    add = parser.add_argument_group("the store").add_argument
    add("-o", "--output", required=True, metavar="OUT", help="its folder, such as OUT.vcz")
    add("--variants-chunk-size", type=int, metavar="N", help="records in a chunk (default: up to 10,000)")
    add("--samples-chunk-size", type=int, metavar="N", help="samples in a chunk (default: 10,000)")
    add("--strict-shapes", action="store_true", help="give Number=1 fields a last dimension too")
    add("--vcz-version", choices=("0.3", "0.4", "0.5"), default="0.3", help="of VCF Zarr (default: 0.3)")
    add_running(parser)


def run(options: Namespace) -> None:
    with open_archive(options) as archive:
        archive.select(**selection(options)).write_zarr(
            options.output,
            variants_chunk_size=options.variants_chunk_size,
            samples_chunk_size=options.samples_chunk_size,
            strict_shapes=options.strict_shapes,
            vcz_version=options.vcz_version,
            force=options.force,
        )
