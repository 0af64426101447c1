"""`query` beyond what the random format strings try, and `cat`'s options that rewrite or sort records."""

import gzip
from random import Random

import pytest

import gzdvcf
from tests.expressions.awkward import awkward_vcf
from tests.expressions.peers import answers
from tests.made_vcf import CONTIGS, HEADER, data_lines, made_lines
from tools.example.maker import make_example

RECORD = "1 5 . A C,T 50.00 . DP=007;MQ=0.12345678;VAF=1.0e-05,.;DB GT:DP:AD 0|2:3:1,0,2 ./1"


@pytest.fixture
def made(tmp_path):
    def make(text):
        (tmp_path / "x.vcf").write_bytes(text)
        return gzdvcf.compress(tmp_path / "x.vcf", threads=1, force=True).output

    return make


@pytest.fixture
def one_record(made):
    return made(awkward_vcf(0, 2) + RECORD.replace(" ", "\t").encode() + b"\r\n")


@pytest.mark.parametrize(
    ("form", "text"),
    [
        ("%QUAL %INFO/DP %MQ %VAF %DB %GENE", "50 7 0.12345678 1e-05,. 1 .\n"),
        ("%LINE", RECORD.replace(" ", "\t") + "\n"),
        ("%INFO|%FORMAT", "DP=007;MQ=0.12345678;VAF=1.0e-05,.;DB|GT:DP:AD\t0|2:3:1,0,2\t./1\n"),
        ("[%SAMPLE %TGT %DP %INFO/DP %AD{2}\\n]", "s0 A|T 3 7 2\ns1 ./C . 7 .\n"),
        ('%SUM(FMT/AD) %F_PASS(GT="het")[ %sMAX(FMT/AD)]', "3 0.5 2 .\n"),
        ("\\%\\[%POS(%REF)\\]\\\\", "%[5(A)]\\\n"),
    ],
)
def test_fields(cli, one_record, form, text):
    assert cli("query", one_record, "-f", form).out.decode() == text


@pytest.mark.parametrize(
    ("form", "complaint"),
    [
        ("%POS %GQ", "character 6: %GQ is of samples"),
        ("[%GTT]", "character 2: the archive has no field GTT. Did you mean GT?"),
        ("%POS[%GT", "character 5: this bracket is never closed"),
        ("[[%GT]]", "character 2: brackets do not nest"),
        ("100%", "character 4: a % must start the name of a field"),
        ("[%IUPACGT]", "gzdvcf has no field %IUPACGT"),
        ("[%PBINOM(AD)]", "gzdvcf has no function PBINOM"),
        ("%sSUM(FMT/AD)", "it belongs in [brackets]"),
    ],
)
def test_mistakes(cli, one_record, form, complaint):
    assert complaint in cli("query", one_record, "-f", form, status=2).err


@pytest.mark.usefixtures("bcftools")
def test_headings_and_samples_are_those_of_bcftools(cli, made, tmp_path):
    archive = made(awkward_vcf(5, 3))
    options = [
        ["-H", "-f", r"%CHROM\t%ALT{0} %INFO/DP[\t%GT:%AD]\n", "-s", "s2,s0"],
        ["-HH", "-f", "%POS[ %DP]"],
        ["-H", "-f", r"[%POS %SAMPLE %GT\n]"],
        ["-H", "-f", r"%POS[ %GT]\n", "-i", "FMT/DP>9"],
        ["-l"],
    ]
    for own, theirs in zip(
        options, answers([["query", *own, str(tmp_path / "x.vcf")] for own in options], tmp_path), strict=True
    ):
        assert cli("query", archive, *own).out in theirs
    assert cli("query", archive, "-l", "-s", "^s1").out == b"s0\ns2\n"


@pytest.mark.parametrize("luft", [False, True])
def test_long_results_are_made_in_shares(cli, tmp_path, monkeypatch, luft):
    example = make_example(tmp_path, everyday=20)
    path = gzdvcf.compress(
        example.vcf, lift=gzdvcf.Lift(example.chain, example.primary, example.luft), threads=1
    ).output
    view = ["--luft"] * luft
    records = [line.split(b"\t") for line in data_lines(cli("cat", path, *view).out)]
    monkeypatch.setattr("gzdvcf.engine.queries.task_plan._MOST_RESULT_BYTES", 2000)
    cli("query", path, *view, "-f", r"[%CHROM %POS\n]", "-o", tmp_path / "table.gz")
    expected = b"".join(b"%b %b\n" % (chrom, pos) * (len(rest) - 7) for chrom, pos, *rest in records)
    assert gzip.decompress((tmp_path / "table.gz").read_bytes()) == expected


@pytest.mark.parametrize("options", [["-s", "s3,s1"], ["-s", "s0", "-G"]], ids=str)
def test_counts_are_updated_as_by_bcftools(cli, made, bcftools, tmp_path, options):
    text = b"".join(
        line for line in awkward_vcf(80, 4).splitlines(True) if not line.startswith(b"##INFO=<ID=AN")
    )
    ours = cli("cat", made(text.replace(b"AN=", b"MQ=")), *options, "--update-counts").out
    assert ours.count(b"##INFO=<ID=AN,") == ours.count(b"##INFO=<ID=AC,") == 1
    theirs = bcftools("view", *options, tmp_path / "x.vcf")
    assert data_lines(bcftools("view", input=ours)) == data_lines(theirs)


def test_counts_are_updated_in_a_rendition_and_its_header(cli, tmp_path):
    example = make_example(tmp_path, everyday=20)
    path = gzdvcf.compress(
        example.vcf, lift=gzdvcf.Lift(example.chain, example.primary, example.luft), threads=1
    ).output
    sample = cli("query", path, "-l").out.split()[1].decode()
    text = cli("cat", path, "--luft", "-s", sample, "--update-counts").out
    records = [
        line.decode().split("\t")
        for line in text.splitlines()
        if line.startswith(b"##primary_only") or line[:1] != b"#"
    ]
    assert any(cells[0].startswith("#") for cells in records)
    for cells in records:
        calls = cells[9].split(":")[0].replace("|", "/").split("/")
        info = dict(item.partition("=")[::2] for item in cells[7].split(";"))
        assert info["AN"] == str(len(calls) - calls.count("."))
        assert info.get("AC", "0").split(",")[0] == str(calls.count("1"))


def test_sorting_lets_a_plain_archive_be_indexed(cli, made, block_bytes, tabix, tmp_path):
    block_bytes(4000)
    lines = made_lines(400)
    Random(1).shuffle(lines)
    archive, output = made(HEADER + b"".join(lines)), tmp_path / "sorted.vcf.gz"
    assert "cat --sort" in cli("cat", archive, "-o", output, "-W", status=1).err
    cli("cat", archive, "--sort", "-o", output, "-W", "--memory", "20K")
    lines.sort(key=lambda line: (CONTIGS.index(line.split()[0].decode()), int(line.split()[1])))
    assert gzip.decompress(output.read_bytes()) == HEADER + b"".join(lines)
    assert tabix(output, "chr10") == b"".join(line for line in lines if line.startswith(b"chr10"))
    assert cli("cat", archive, "--sort", "-H", "--head", 3).out == b"".join(lines[:3])
