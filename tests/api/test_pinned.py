"""Scripts rely on these names and defaults. They may be added to, and never changed or removed."""

import inspect
import json
import re
from pathlib import Path

import pytest

import gzdvcf
from gzdvcf.cli.main import COMMANDS, command_parser

ROOT = Path(gzdvcf.__file__).parents[1]
RUNNING = "threads=None, memory=None, executor=None, progress=False"

CALLS = {
    "compress": "path, output=None, *, level='default', lift=None, rename=None, drop=None, "
    "rendalg=None, unknown_tags='keep', "
    "restore_from=None, add_line_numbers=False, verify=False, md5=False, accept_truncated=False, "
    f"exact=False, remove=False, key=None, encrypt_to=None, force=False, {RUNNING}",
    "open": f"path, *, key=None, {RUNNING}",
    "salvage": "path, output, *, key=None, encrypt_to=None, force=False, threads=None, memory=None, "
    "progress=False",
    "concat": "paths, output, *, key=None, encrypt_to=None, force=False, threads=None, memory=None, "
    "progress=False",
    "Lift": "chain, reference, luft_reference, *, rescue=False, contig_aliases=None, join=False, fill=None",
    "lift": "path, output, *, chain, luft_reference, reference=None, join=True, fill=None, "
    "contig_aliases=None, rejects=None, min_lifted=0, output_type=None, index=False, rename=None, drop=None, "
    "rendalg=None, unknown_tags='keep', accept_truncated=False, key=None, force=False, threads=None, "
    "memory=None, progress=False",
    "Archive.select": "self, *, luft=False, single_coord=False, show_ostatus=False, regions=None, "
    "regions_file=None, regions_overlap='record', samples=None, samples_file=None, drop_genotypes=False, "
    "gt_only=False, variants=None, head=None, include=None, exclude=None, sort=False",
    "Archive.decompress": "self, output, *, force=False, exact=False, index=False",
    "Archive.verify": "self, *, against=None",
    "Archive.report": "self, output, *, force=False",
    "Selection.arrays": "self, fields, *, batch_size=None",
    "Selection.write_zarr": "self, output, *, variants_chunk_size=None, samples_chunk_size=None, "
    "strict_shapes=False, vcz_version='0.3', force=False",
    "Selection.write": "self, output, *, header=True, records=True, show_dvcf=False, output_type=None, "
    "index=False, force=False, update_counts=False",
    "Selection.arrow": "self, fields=None",
    "Selection.write_parquet": "self, output, fields=None, *, force=False",
    "Selection.write_table": "self, output, format, *, headings=None, force=False",
    **dict.fromkeys(["Archive.close", "Archive.overlaps", "Archive.rejects"], "self"),
    **dict.fromkeys(["Selection.count", "Selection.lines", "Selection.records"], "self"),
}
MEMBERS = {
    "Archive": "close contigs decompress header is_dual overlaps rejects report samples select "
    "statistics tags verify",
    "Lift": "",
    "LostLines": "after before first_line last_line",
    "Overlap": "chrom pos sites",
    "Record": "alts calls chrom end filters id info pos qual ref",
    "Reject": "reason site system",
    "Salvage": "lost records",
    "Selection": "arrays arrow contigs count header lines records samples unplaced write write_parquet "
    "write_table write_zarr",
    "Site": "alt chrom id pos ref",
    "Statistics": "archive_bytes blocks contigs exact fields file_md5 format_version level luft_contigs "
    "luft_only malformed_lines md5 primary_only records references statuses text_bytes",
    "TagEvent": "action detail records",
    "TagReport": "authority events move reshape strand switch unconverted",
    "Summary": "advice archive_bytes filled joined malformed_lines output paired ratio records restored "
    "statuses text_bytes",
    "LiftSummary": "advice filled joined lifted malformed_lines output percent rejected statuses",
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
# A slash joins the names of one option. One that takes a value ends in `=`, and then its choices, if any.
EVERYWHERE = "-h/--help --version -@/--threads= --memory= --key= -q/--quiet"
WRITING = "-o/--output= -f/--force"
SELECTING = (
    "--luft --single-coord -r/--regions= -R/--regions-file= --regions-overlap=pos,record -s/--samples= "
    "-S/--samples-file= -i/--include= -e/--exclude="
)
PRINTING = "--show-ostatus --snps-only --indels-only --head= --sort"
LIFTING = (
    "--accept-truncated --chain= --reference= --luft-reference= --contig-aliases= --fill= --dvcf-rename= "
    "--dvcf-drop= --dvcf-rendalg= --unknown-tags=keep,drop"
)
OPTIONS = {
    "compress": f"{WRITING} {LIFTING} --scheduler= --fast --best --verify --md5 --add-line-numbers --rescue "
    "--join --restore-from= -r/--recursive --exact --rm --json --encrypt-to=",
    "lift": f"{WRITING} {LIFTING} --no-join --rejects= --min-lifted= -O/--output-type=v,z,b,u "
    "-W/--write-index",
    "cat": f"{WRITING} {SELECTING} {PRINTING} --scheduler= --show-dvcf -G/--drop-genotypes --GT-only "
    "-H/--no-header --header-only --count -O/--output-type=v,z,b,u -W/--write-index --update-counts",
    "query": f"{SELECTING} {PRINTING} --scheduler= -o/--output= --force -f/--format= -l/--list-samples "
    "-H/--print-header",
    "concat": f"{WRITING} --encrypt-to=",
    "export-parquet": f"{WRITING} {SELECTING} --scheduler= --fields=",
    "decompress": f"{WRITING} --scheduler= --exact -W/--write-index",
    "info": "--json --tags --rejects --overlaps",
    "verify": "--scheduler= --against=",
    "salvage": f"{WRITING} --encrypt-to=",
    "export-zarr": f"{WRITING} {SELECTING} --scheduler= --variants-chunk-size= --samples-chunk-size= "
    "--strict-shapes --vcz-version=0.3,0.4,0.5",
    "report": f"{WRITING} --scheduler=",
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
    for member in MEMBERS[name].split():
        assert inspect.isfunction(getattr(kind, member, None)) == (f"{name}.{member}" in CALLS)
    page = (ROOT / ("docs/commands.md" if name == "Statistics" else "docs/api.md")).read_text()
    assert all(f"`{member}" in page for member in MEMBERS[name].split())


@pytest.mark.parametrize("command", sorted({*OPTIONS, *COMMANDS}))
def test_the_options_and_that_the_page_has_them(command):
    actions = [action for action in command_parser(command)._actions if action.option_strings]
    found = {
        "/".join(action.option_strings) + ("" if action.nargs == 0 else f"={','.join(action.choices or ())}")
        for action in actions
    }
    assert found == set(f"{EVERYWHERE} {OPTIONS[command]}".split())
    page = (ROOT / "docs/commands.md").read_text()
    assert all(re.search(f"`{name}[` ]", page) for action in actions for name in action.option_strings)


def test_the_keys_and_columns_of_info(cli):
    archive = ROOT / "format/golden/lifted.gzdvcf"
    facts = json.loads(cli("info", archive, "--json", "--rejects", "--overlaps").out)
    assert set(facts) == {*MEMBERS["Statistics"].split(), "dual", "samples", "tags", "rejects", "overlaps"}
    assert sorted(facts["rejects"][0]) == MEMBERS["Reject"].split()
    assert sorted(facts["rejects"][0]["site"]) == MEMBERS["Site"].split()
    for option, titles in [
        ("--rejects", b"#CHROM POS ID REF ALT ONLY_IN REASON"),
        ("--overlaps", b"#LUFT_CHROM LUFT_POS CHROM POS ID REF ALT"),
    ]:
        assert cli("info", archive, option).out.splitlines()[0].split(b"\t") == titles.split()


def test_statistics_can_be_made_with_only_the_fields_of_release_1_0():
    first_fields = set(MEMBERS["Statistics"].split()) - {"file_md5", "exact"}
    made = gzdvcf.Statistics(**dict.fromkeys(first_fields))
    assert (made.file_md5, made.exact) == (None, False)
