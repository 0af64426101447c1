"""What the summary, `info`, the API and the report say of the tags, and what release 1.0 can read."""

import html
import json
import re
from pathlib import Path
from types import SimpleNamespace

import pytest

import gzdvcf
from format.reader.archive import LUFT, Archive
from gzdvcf.container import archive_writer
from tests.dvcf.bench import declaration, vcf
from tests.end_to_end.driver import lift_options
from tools.golden import real_tags

GOLDEN = Path(__file__).parents[2] / "format" / "golden"


@pytest.fixture
def files(tmp_path):
    """Two SNPs and a deletion on each strand. The second SNP of each switches."""
    chain, primary, luft = real_tags.write_lift_files(tmp_path)
    return SimpleNamespace(chain=chain, primary=primary, luft=luft)


def source(info, *meta):
    return vcf(*(f"one {pos} . {ref} {alt} . . {info}" for pos, ref, alt in real_tags.SITES), meta=meta)


def test_each_tag_is_reported_with_its_authority_and_its_records(driver, cli, files):
    meta = [declaration("INFO/SCORE", "A"), declaration("INFO/MINE")]
    archive = driver.lift(
        files, "--dvcf-rendalg", "INFO/MINE:NEG", vcf=source("ADF=1,2;AC=1;SCORE=1;MINE=1;X=1", *meta)
    )
    rows = [line.split("\t") for line in cli("info", archive.path, "--tags").out.decode().splitlines()[1:]]
    assert [" ".join(row) for row in rows] == [
        "INFO/AC catalogue kept 6 converted by A_AN 2 converted by A_AN 0 kept 3 2",
        "INFO/ADF catalogue kept 6 converted by R 2 converted by R 0 renamed ADR 3 0",
        "INFO/MINE user kept 6 converted by NEG 2 set aside 0 kept 3 0",
        "INFO/SCORE declaration kept 6 set aside 2 set aside 0 kept 3 0",
        "INFO/X unchecked kept 6 kept 2 kept 0 kept 3 0",
    ]
    as_json = json.loads(cli("info", archive.path, "--json").out)["tags"]
    assert as_json["INFO/SCORE"]["switch"] == {"action": "set aside", "detail": "DROP_SCORE", "records": 2}
    with gzdvcf.open(driver.compress(archive.cat("luft")).path) as again:
        assert [(key, tag.authority, tag.unconverted) for key, tag in again.tags.items()] == [
            (key, "rendition", tag["unconverted"]) for key, tag in as_json.items()
        ]
        assert again.tags["INFO/SCORE"].switch.records == 2


@pytest.mark.parametrize("place", [0, 1])
def test_unchecked_tags_are_a_warning_whose_advice_works(driver, files, place):
    text = source("DP=1;X=1")
    warning = driver.lift(files, "-q", vcf=text).messages
    assert re.match(r"gzdvcf: warning: .*unchecked.*: INFO/X\. ", warning)
    cure = re.findall(r"--unknown-tags \w+|--dvcf-rendalg [\w/:]+", warning)[place].split()
    cured = driver.lift(files, "-q", *cure, vcf=text)
    assert cured.messages == ""
    assert cured.cat("luft").count(";DROP_X=1") == [4, 0][place]


def test_records_that_only_move_need_no_warning(driver, files):
    assert driver.lift(files, "-q", vcf=vcf("one 4 . A C . . X=1")).messages == ""


def test_the_report_has_all_that_the_summary_has(driver, example):
    text = example.vcf.read_text().replace(";AN=", ";NOVELTY=<b>;AN=")
    archive = driver.lift(example, vcf=text)
    page = html.unescape(driver.output("report", archive.path)[0])
    sentences = [
        line for line in archive.messages.splitlines() if line[0].isalnum() and " of text in " not in line
    ]
    assert len(sentences) >= 4
    for sentence in sentences:
        assert sentence.rpartition(".vcf: t")[2] in page
    assert "What became of each tag" in page
    assert "converted by A_AN_panel" in page


def test_phase_sets_that_may_meet_are_named(driver):
    chains = "".join(f"chain 1 {n} 4 + 0 4 chr 8 + {4 * n - 4} {4 * n} {n}\n4\n\n" for n in (1, 2))
    texts = {"chain": chains, "primary": ">1\nGATC\n>2\nGATC\n", "luft": ">chr\nGATCGATC\n"}
    files = SimpleNamespace(**{name: driver.file(text, ".txt") for name, text in texts.items()})
    records = [f"{contig} 2 . A C . . . GT:PS 0|1:2" for contig in (1, 2)]
    assert "meet on 1 Luft contig (chr)" in driver.lift(files, vcf=vcf(*records)).messages
    assert "Phase sets" not in driver.lift(files, vcf=vcf(records[0])).messages


def test_an_archive_of_1_0_warns_in_luft_and_its_cure_works(driver, files):
    old = GOLDEN / "real-tags.gzdvcf"
    assert driver.output("cat", old)[1] == ""
    warning = driver.output("cat", old, "--luft", "-q")[1]
    assert {"INFO/CLNSIG", "FORMAT/HDS", "INFO/RO"} <= set(re.findall(r"\w+/\w+", warning))
    assert not {"INFO/AF", "INFO/MAX_AF", "FORMAT/GT"} & set(re.findall(r"\w+/\w+", warning))
    original = driver.output(*re.search("`gzdvcf (.*?)`", warning)[1].split(), old)[0]
    luft, messages = driver.output("cat", driver.lift(files, vcf=original).path, "--luft")
    assert (luft.count(";DROP_CLNSIG="), messages) == (2, "")
    with gzdvcf.open(old) as archive:
        assert (archive.tags["INFO/AF"].authority, archive.tags["INFO/AF"].switch.records) == (
            "baseline",
            None,
        )


@pytest.mark.parametrize(
    ("info", "features"), [("AF=0.1;CLNSIG=a", 0), ("DP4=1,2,3,4", 2), ("AC=1", 4), ("END2=5", 6)]
)
def test_only_the_features_that_are_needed_are_set(driver, cli, files, monkeypatch, info, features):
    data = driver.lift(files, vcf=source(info)).path.read_bytes()
    assert data[11:15] == bytes([1, 1, features, 0])
    piped = ["compress", driver.file(source(info)), *lift_options(files), "--fast", "--verify", "-o", "-"]
    assert cli(*piped).out == data
    monkeypatch.setattr(archive_writer, "_HELD_BYTES", 10)
    assert driver.lift(files, vcf=source(info)).path.read_bytes() == data
    longer = cli(*piped).out
    assert (longer[13], Archive(longer).rendition(LUFT)) == (
        2 | 4 | 8 | 16 | 32 | 64,
        Archive(data).rendition(LUFT),
    )


def test_arrays_have_the_values_that_are_set_aside_or_carried(driver, files):
    path = driver.lift(
        files, vcf=source("AC=300;END2=5", declaration("INFO/AC", "A").replace("String", "Integer"))
    ).path
    with gzdvcf.open(path, threads=1) as archive:
        records = list(archive.select(luft=True).records())
        (batch,) = archive.select(luft=True).arrays(["INFO/DROP_AC", "INFO/PRIM_VALUES"], batch_size=9)
    assert batch["INFO/DROP_AC"].tolist() == [[300 if "DROP_AC" in r.info else None] for r in records]
    assert batch["INFO/PRIM_VALUES"].tolist() == [record.info.get("PRIM_VALUES") for record in records]
    assert batch["INFO/DROP_AC"].count() == 2 < batch["INFO/PRIM_VALUES"].count()
