"""The guide's commands run, and the guide and the README show what gzdvcf really prints."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import gzdvcf

ROOT = Path(gzdvcf.__file__).parents[1]

# From Genome in a Bottle's calls for HG001 on GRCh37 (NIST, version 3.3.2), with only its first INFO tag.
GIAB_LINES = [
    "##fileformat=VCFv4.2",
    '##INFO=<ID=platforms,Number=1,Type=Integer,Description="Platforms">',
    '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">',
    '##FORMAT=<ID=AD,Number=R,Type=Integer,Description="Depths">',
    "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tHG001",
    "20\t61795\trs4814683\tG\tT\t50\tPASS\tplatforms=4\tGT:DP:ADALL:AD:GQ:IGT:IPS:PS\t"
    "0|1:769:172,169:218,205:1337:0/1:.:PATMAT",
]
# The first alignment of Ensembl's chain from GRCh37 to GRCh38 for that contig, cut short after the record.
GIAB_CHAIN = "chain 1 20 62000 + 60000 62000 20 81359 + 79359 81359 1\n2000\n"


def fenced(language, page):
    """The contents of a page's code blocks in one language."""
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def run_after_the_demo(folder, commands):
    setup = ['"$PYTHON" -m tools.example >/dev/null 2>&1', "cd example"]
    script = "\n".join([*setup, 'gzdvcf() { "$PYTHON" -m gzdvcf "$@"; }', *commands])
    environment = {**os.environ, "PYTHON": sys.executable, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(["sh", "-ec", script], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    assert "warning" not in done.stderr
    return done


def test_the_everyday_questions_get_answers(tmp_path):
    for package in ("duckdb", "polars", "pandas", "pyarrow"):
        pytest.importorskip(package)
    (program,) = fenced("python", "docs/questions.md")
    commands = [*fenced("sh", "docs/questions.md"), f'"$PYTHON" <<"END"\n{program}END']
    printed = run_after_the_demo(tmp_path, commands).stdout.splitlines()
    assert {"S1", "S2", "S3"} <= set(printed)
    assert [line.split()[0] for line in printed if re.match(r"v\d+ ", line)] == ["v40", "v41"]
    assert (tmp_path / "example/sorted.vcf.gz.tbi").exists()


def test_the_originals_are_replaced_and_come_back(tmp_path):
    pytest.importorskip("crypt4gh")
    commands = [f'PATH="{Path(sys.executable).parent}:$PATH"', *fenced("sh", "docs/originals.md")]
    assert run_after_the_demo(tmp_path, commands).stderr.count("Deleted") == 2
    example = tmp_path / "example"
    assert (example / "project/calls.vcf.gz").read_bytes() == (example / "exact.vcf.gz").read_bytes()
    with gzdvcf.open(example / "ordinary.gzdvcf") as archive:
        archive.verify(against=example / "input.vcf")


def test_the_commands_of_the_guide_run_after_the_demo_and_print_what_it_shows(tmp_path):
    done = run_after_the_demo(tmp_path, fenced("sh", "docs/guide.md"))
    assert "and lost none" in done.stderr

    printed = [line.split() for line in (done.stdout + done.stderr).splitlines()]
    shown = [line.split() for line in "".join(fenced("text", "docs/guide.md")).splitlines()]
    assert shown
    assert [line for line in shown if line not in printed and line != ["..."]] == []


def write_reference(path, length, pos, base):
    """A contig 20 that has the real genome's base at the record, and A everywhere else."""
    path.write_text(f">20\n{'A' * (pos - 1)}{base}{'A' * (length - pos)}\n")
    return path


def cut_to_what_the_pages_show(record):
    (call,) = record.calls
    tags = [f"{tag}={value}" for tag, value in record.info.items() if tag != "platforms"]
    site = [record.chrom, str(record.pos), record.id, record.ref, *record.alts]
    return [*site, ";".join(tags), f"{call['GT']}:{call['AD']}"]


@pytest.mark.parametrize("page", ["README.md", "docs/guide.md"])
def test_the_page_shows_a_real_record_as_both_renditions_print_it(page, tmp_path):
    source, chain = tmp_path / "HG001.vcf", tmp_path / "37to38.chain"
    source.write_text("\n".join(GIAB_LINES) + "\n")
    chain.write_text(GIAB_CHAIN)
    primary = write_reference(tmp_path / "GRCh37.fa", 62000, 61795, "G")
    luft = write_reference(tmp_path / "GRCh38.fa", 81359, 81154, "T")
    summary = gzdvcf.compress(source, lift=gzdvcf.Lift(chain, primary, luft))

    with gzdvcf.open(summary.output) as archive:
        printed = [
            [system, *cut_to_what_the_pages_show(record)]
            for system in ("Primary", "Luft")
            for record in archive.select(luft=system == "Luft").records()
        ]
    shown = [line.split() for line in (ROOT / page).read_text().splitlines() if "rs4814683" in line]
    assert len(shown) == 2
    assert shown == printed
