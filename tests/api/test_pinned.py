"""Scripts rely on these names and defaults. They may be added to, and never changed or removed."""

import inspect
import re
from pathlib import Path

import pytest

import gzdvcf
from gzdvcf.cli.main import COMMANDS, command_parser

ROOT = Path(gzdvcf.__file__).parents[1]
RUNNING = "threads=None, memory=None, executor=None, progress=False"

CALLS = {
    "compress": "path, output=None, *, level='default', lift=None, rename='', drop='', restore_from=None, "
    f"add_line_numbers=False, verify=False, md5=False, accept_truncated=False, force=False, {RUNNING}",
    "open": f"path, *, {RUNNING}",
    "salvage": "path, output, *, force=False, threads=None, memory=None, progress=False",
    "Lift": "chain, reference, luft_reference, *, rescue=False, contig_aliases=None",
    "Archive.select": "self, *, luft=False, single_coord=False, show_ostatus=False, regions=None, "
    "regions_file=None, regions_overlap='record', samples=None, samples_file=None, drop_genotypes=False, "
    "gt_only=False, variants=None, head=None",
    "Archive.decompress": "self, output, *, force=False",
    "Archive.report": "self, output, *, force=False",
    "Selection.arrays": "self, fields, *, batch_size=None",
    "Selection.write_zarr": "self, output, *, variants_chunk_size=None, samples_chunk_size=None, "
    "strict_shapes=False, force=False",
    "Selection.write": "self, output, *, header=True, records=True, show_dvcf=False, output_type=None, "
    "index=False, force=False",
}
MEMBERS = {
    "Archive": "close contigs decompress header is_dual overlaps rejects report samples select "
    "statistics verify",
    "Lift": "",
    "LostLines": "after before first_line last_line",
    "Overlap": "chrom pos sites",
    "Record": "alts calls chrom end filters id info pos qual ref",
    "Reject": "reason site system",
    "Salvage": "lost records",
    "Selection": "arrays contigs count header lines records samples unplaced write write_zarr",
    "Site": "alt chrom id pos ref",
    "Statistics": "archive_bytes blocks contigs fields format_version level luft_contigs luft_only "
    "malformed_lines md5 primary_only records references statuses text_bytes",
    "Summary": "advice archive_bytes malformed_lines output ratio records restored statuses text_bytes",
}
BASES = {
    "GzdvcfError": "Exception",
    "GzdvcfWarning": "UserWarning",
    "UsageError": "GzdvcfError ValueError",
    **dict.fromkeys(
        ["ArchiveError", "InputError", "LimitError", "OutputError", "WorkerError"], "GzdvcfError"
    ),
    **dict.fromkeys(["DamagedArchiveError", "NewerArchiveError"], "ArchiveError"),
}
EVERYWHERE = "-h --help --version -@ --threads --memory -q --quiet"
WRITING = "-o --output -f --force"
OPTIONS = {
    "compress": f"{WRITING} --scheduler --fast --best --verify --md5 --add-line-numbers --accept-truncated "
    "--chain --reference --luft-reference --rescue --contig-aliases --dvcf-rename --dvcf-drop --restore-from",
    "cat": f"{WRITING} --scheduler --luft --single-coord --show-ostatus --show-dvcf -r --regions -R "
    "--regions-file --regions-overlap -s --samples -S --samples-file -G --drop-genotypes --GT-only "
    "--snps-only --indels-only -H --no-header --header-only --head --count -O --output-type -W --write-index",
    "decompress": f"{WRITING} --scheduler",
    "info": "--json --rejects --overlaps",
    "verify": "--scheduler",
    "salvage": WRITING,
    "export-zarr": f"{WRITING} --scheduler --luft --single-coord -r --regions -R --regions-file "
    "--regions-overlap -s --samples -S --samples-file --variants-chunk-size --samples-chunk-size "
    "--strict-shapes",
    "report": f"{WRITING} --scheduler",
}


def test_the_exported_names():
    assert set(gzdvcf.__all__) == {"__version__", *MEMBERS, *BASES, *(name.split(".")[0] for name in CALLS)}
    for name, bases in BASES.items():
        assert [base.__name__ for base in getattr(gzdvcf, name).__bases__] == bases.split()


@pytest.mark.parametrize("name", CALLS)
def test_the_signatures(name):
    owner, _, method = name.partition(".")
    call = getattr(getattr(gzdvcf, owner), method) if method else getattr(gzdvcf, owner)
    bare = [part.replace(annotation=part.empty) for part in inspect.signature(call).parameters.values()]
    assert str(inspect.Signature(bare)) == f"({CALLS[name]})"


@pytest.mark.parametrize("name", MEMBERS)
def test_the_members_and_that_the_page_has_them(name):
    kind = getattr(gzdvcf, name)
    found = {*dir(kind), *kind.__annotations__}
    assert sorted(member for member in found if not member.startswith("_")) == MEMBERS[name].split()
    page = (ROOT / ("docs/commands.md" if name == "Statistics" else "docs/api.md")).read_text()
    assert all(f"`{member}" in page for member in MEMBERS[name].split())


@pytest.mark.parametrize("command", COMMANDS)
def test_the_options_and_that_the_page_has_them(command):
    found = set(command_parser(command)._option_string_actions)
    assert found == set(f"{EVERYWHERE} {OPTIONS[command]}".split())
    page = (ROOT / "docs/commands.md").read_text()
    assert all(re.search(f"`{option}[` ]", page) for option in found)
