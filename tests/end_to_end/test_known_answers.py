"""Lifts of made genomes, where every allele and field has a known answer."""

import re

import pytest

from tests.oracle.laws import check_laws
from tests.oracle.truth import find_faults
from tools.example.maker import Example, make_example

MODES = pytest.mark.parametrize("options", [[], ["--rescue"]], ids=["default", "rescue"])


def renditions(archive):
    return archive.cat("primary", "--show-ostatus"), archive.cat("luft", "--show-ostatus")


@MODES
@pytest.mark.parametrize(("seed", "samples"), [(1, 4), (2, 1), (3, 9), (4, 0)])
def test_example_meets_its_truth(driver, seed, samples, options):
    example = make_example(driver.folder / "example", seed, rounds=6, samples=samples)
    faults = find_faults(example, *renditions(driver.lift(example, *options)), rescue=bool(options))
    assert faults == []


@MODES
def test_made_set_meets_its_truth(driver, test_data, options):
    made = Example.at(test_data / "lift" / "made")
    archive = driver.lift(made, *options)
    assert find_faults(made, *renditions(archive), rescue=bool(options)) == []
    check_laws(archive, made.vcf.read_text())


@pytest.mark.parametrize(
    ("pattern", "replacement"),
    [
        (r"\t0/1:", r"\t1/0:"),
        (r"\tAC=(\d+);", r"\tAC=1\1;"),
        (r";AF=(0\.\d+);", r";AF=\g<1>0;"),
        (r"\tA\tC\t", r"\tA\tG\t"),
        (r"\tchr1\t|^chr1\t", r"chr1\t1"),
        (r":ADR:ADF:", r":ADF:ADR:"),
        (r"DROP_MAX_AF", r"MAX_AF"),
        (r"PRIM_ALLELES=[^;]+;", r""),
    ],
)
def test_the_checker_notices_a_wrong_record(example, rescued, pattern, replacement):
    primary, luft = renditions(rescued)
    header, column_line, data = luft.partition("#CHROM")
    spoiled = header + column_line + re.sub(pattern, replacement, data, flags=re.MULTILINE)
    assert find_faults(example, primary, spoiled, rescue=True)


def test_rescue_changes_no_record_that_lifts_without_it(lifted, rescued):
    assert set(lifted.vcf("luft").lines) < set(rescued.vcf("luft").lines)


def test_summary_counts_each_status(lifted):
    statuses = [record.info["oSTATUS"] for record in lifted.vcf("primary", "--show-ostatus").records]
    for status in set(statuses):
        (line,) = (line for line in lifted.messages.splitlines() if status in line.split())
        assert str(statuses.count(status)) in line.split()
    assert "--rescue" in lifted.messages
    assert "SCORE" in lifted.messages


def test_headers_mirror_each_other(lifted):
    primary, luft = lifted.vcf("primary"), lifted.vcf("luft")

    def values(vcf, key):
        return [line.partition("=")[2] for line in vcf.header if line.startswith(f"##{key}=")]

    assert values(primary, "dual_coordinates") == ["PRIMARY"]
    assert values(luft, "dual_coordinates") == ["LUFT"]
    assert luft.contigs == ["chr1", "chr2"]
    for key in ("contig", "reference"):
        assert values(primary, key) == values(luft, f"primary_{key}") != []
        assert values(luft, key) == values(primary, f"luft_{key}") != []
    for vcf in (primary, luft):
        assert len(values(vcf, "chain")) == len(values(vcf, "dvcf_manifest")) == 1
        assert all('RendAlg="' in line for line in values(vcf, "INFO") + values(vcf, "FORMAT"))


def test_every_tag_of_a_rendition_is_declared(archive, side):
    vcf = archive.vcf(side)
    used = {("INFO", tag) for record in vcf.records for tag in record.info}
    used |= {("FORMAT", tag) for record in vcf.records for call in record.calls for tag in call}
    assert used <= set(re.findall(r"^##(INFO|FORMAT)=<ID=([^,]+)", "\n".join(vcf.header), re.MULTILINE))


def test_single_coord_is_an_ordinary_vcf(archive, side):
    text, messages = archive.driver.output(
        "cat", archive.path, "--single-coord", *(["--luft"] if side == "luft" else [])
    )
    assert not re.search(r"dual_coord|RendAlg|Rename|_only=|manifest|_contig|PRIM|LUFT|[LP]rej|RESCUED", text)
    dual, single = archive.vcf(side), archive.vcf(side, "--single-coord")
    assert [record.info for record in single.records] == [record.own_info for record in dual.records]
    assert not dual.held_lines or str(len(dual.held_lines)) in messages
