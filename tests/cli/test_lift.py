"""The command that lifts a VCF to an ordinary VCF."""

import os
from pathlib import Path
from random import Random

import pytest

import gzdvcf
from tests.dvcf.bench import vcf
from tests.oracle.genomes import write_pair
from tests.oracle.records import Vcf, read_bytes

PRIMARY = "".join(Random(3).choices("ACGT", k=300))


def other(base, step=1):
    return "ACGT"[("ACGT".index(base) + step) % 4]


def snp(pos, step, call="0/1", name="."):
    return f"p {pos} {name} {PRIMARY[pos - 1]} {other(PRIMARY[pos - 1], step)} . . . GT {call}"


def deletion(pos, name):
    return f"p {pos} {name} {PRIMARY[pos - 1 : pos + 1]} {PRIMARY[pos - 1]} . . . GT 0/1"


# Luft has another base at 50, 60 and 70, and lacks 201 to 203.
LUFT = "".join(other(base) if pos in (50, 60, 70) else base for pos, base in enumerate(PRIMARY, 1))
LUFT = LUFT[:200] + LUFT[203:]
RECORDS = [
    snp(10, 1, name="same"),
    snp(50, 1, name="a"),
    snp(50, 2, name="b"),
    snp(60, 2, name="new"),
    deletion(100, "far"),
    deletion(196, "near"),
    "p 250 block " + PRIMARY[249] + " <*> . . END=260 GT 0/0",
    "x 5 lost A C . . . GT 0/1",
]


@pytest.fixture
def options(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    files = write_pair(tmp_path, PRIMARY, LUFT, "200 3 0,97", reverse=True)
    (tmp_path / "in.vcf").write_text(vcf(*RECORDS))
    return ["--chain", files.chain, "--luft-reference", files.luft, "--reference", files.primary]


def test_it_writes_what_an_archive_would_print(cli, options, tabix):
    said = cli("lift", "in.vcf", "-o", "out.vcf.gz", "-W", "--fill", "all", *options).err
    cli("compress", "in.vcf", "--fill", "all", *options)
    assert read_bytes(Path("out.vcf.gz")) == cli("cat", "in.gzdvcf", "--luft", "--single-coord").out
    assert tabix("out.vcf.gz", "q").count(b"\n") == 8
    assert "lifted 6 of 7 records (85.71%)" in said
    assert "--rejects" in said


def test_rejects_are_a_vcf_with_reasons(cli, options, bcftools):
    with open("in.vcf", "a") as file:
        file.write("no record\n")
    lifted = cli("lift", "in.vcf", "--no-join", "--rejects", "rest.vcf.gz", "-q", *options)
    assert sorted(Vcf(lifted.out).by_id) == ["far", "near", "new", "same"]
    assert "stored" not in lifted.err
    assert bcftools("query", "-f", "%ID %oSTATUS,", "rest.vcf.gz") == (
        b"a SplitSite,b SplitSite,block INFO/END,lost ChromNotInPrimReference,"
    )
    assert b"\n##malformed=no record\n" in read_bytes(Path("rest.vcf.gz"))


@pytest.mark.parametrize(("percent", "status"), [(71, 0), (72, 1)])
def test_too_few_lifted_fail_and_leave_only_the_rejects(cli, options, percent, status):
    arguments = ["-o", "out.bcf", "--rejects", "rest.vcf", "--min-lifted", percent]
    said = cli("lift", "in.vcf", *arguments, *options, status=status).err
    assert (os.path.exists("out.bcf"), os.path.exists("rest.vcf")) == (not status, True)
    assert "5 of 7 records" in said


@pytest.mark.parametrize("reverse", [False, True])
def test_with_one_reference_it_lifts_what_is_certain(cli, options, tmp_path, reverse):
    write_pair(tmp_path, PRIMARY, LUFT, "200 3 0,97", reverse)
    both = Vcf(cli("lift", "in.vcf", *options).out)
    result = cli("lift", "in.vcf", "--rejects", "rest.vcf", *options[:4])
    assert set(Vcf(result.out).lines) < set(both.lines)
    assert {
        record.id: record.info["oSTATUS"] for record in Vcf((tmp_path / "rest.vcf").read_text()).records
    } == {
        "new": "NeedsPrimReference",
        "near": "NeedsPrimReference",
        "block": "INFO/END" if reverse else "NeedsPrimReference",
        "lost": "ChromNotInChainFile",
    }
    assert "With --reference" in result.err


def test_with_one_reference_another_assembly_is_still_refused(cli, options, tmp_path):
    shifted = [snp(pos, 1).replace(f"p {pos} ", f"p {pos + 1} ") for pos in range(1, 190, 2)]
    (tmp_path / "in.vcf").write_text(vcf(*shifted))
    assert "another assembly" in cli("lift", "in.vcf", *options[:4], status=1).err


@pytest.mark.parametrize(
    ("arguments", "kept", "message"),
    [
        (["--fill", "all"], 4, "needs --reference"),
        (["--fill", "all", "--no-join"], 6, "does not go with"),
        (["--min-lifted", "101"], 6, "from 0 to 100"),
        (["-o", "x.vcf", "--rejects", "./x.vcf"], 6, "a file each"),
        ([], 2, "--luft-reference"),
    ],
)
def test_mistakes(cli, options, arguments, kept, message):
    assert message in cli("lift", "in.vcf", *arguments, *options[:kept], status=2).err


def test_a_rendition_is_refused_with_a_way_that_works(cli, options):
    cli("compress", "in.vcf", "--join", *options)
    cli("cat", "in.gzdvcf", "-o", "dual.vcf")
    assert "cat --single-coord" in cli("lift", "dual.vcf", *options, status=2).err
    cli("cat", "in.gzdvcf", "--single-coord", "-o", "single.vcf")
    assert (
        Vcf(cli("lift", "single.vcf", *options).out).lines == Vcf(cli("lift", "in.vcf", *options).out).lines
    )


def test_the_api(options, tmp_path):
    os.chmod("in.vcf", 0o600)
    summary = gzdvcf.lift(
        "in.vcf", "out.vcf", chain="chain", reference="primary", luft_reference="luft", fill="all"
    )
    assert (summary.lifted, summary.rejected, summary.joined, summary.filled) == (6, 1, 2, 2)
    assert os.stat("out.vcf").st_mode & 0o777 == 0o600
