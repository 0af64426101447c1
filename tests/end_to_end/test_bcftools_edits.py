"""Real bcftools edits one rendition, and the other must come out right.

Most edits mean the same in both coordinate systems. For those, the right answer is what bcftools
makes of the other rendition.
"""

import pytest

from tests.end_to_end.driver import HAS_BCFTOOLS, OTHER
from tests.oracle.compare import carriers, meanings
from tests.oracle.records import Vcf, read_fasta
from tools.example.maker import Example


@pytest.fixture
def calls_only(driver, example):
    """The example with no tag but GT, since bcftools cannot join the likelihoods of triploids."""
    return driver.bcftools("annotate", "-x", "INFO,FORMAT", vcf=example.vcf)


def everything(vcf):
    return meanings(vcf.records + vcf.held)


def dual_lines(vcf):
    return [line for line in vcf.lines if "Lrej=" not in line and "Prej=" not in line]


def dual_meanings(vcf):
    return meanings(record for record in vcf.records if not record.reason)


def fasta(example, side):
    return getattr(example, side)


def through(driver, archive, side, *commands):
    """The archive of a rendition that went through each bcftools command."""
    text = archive.cat(side)
    for command in commands:
        text = driver.bcftools(*command, vcf=text)
    return driver.compress(text)


def check_edit_commutes(driver, archive, side, *command):
    other = OTHER[side]
    back = through(driver, archive, side, command).vcf(other)
    expected = Vcf(driver.bcftools(*command, vcf=archive.cat(other)))
    assert dual_meanings(back) == dual_meanings(expected)
    return back


@pytest.mark.parametrize("samples", ["S3,S1", "^S2", "S4,S3,S2,S1"])
def test_chosen_samples_keep_their_own_calls(driver, archive, side, samples):
    edited = through(driver, archive, side, ["view", "-I", "-s", samples])
    expected = Vcf(driver.bcftools("view", "-I", "-s", samples, vcf=archive.cat("primary")))
    assert edited.vcf("primary").samples == expected.samples
    assert meanings(edited.vcf("primary").records) == meanings(expected.records)
    assert meanings(edited.vcf("luft").held) == meanings(r for r in expected.records if r.reason)


def test_recounted_alleles_follow_the_switch(driver, archive, side):
    check_edit_commutes(driver, archive, side, "view", "-s", "S1,S4")


def test_a_withdrawn_sample_is_purged_by_compressing_cat(driver, lifted):
    edited = through(driver, lifted, "luft", ["view", "-s", "^S2"])
    assert "cat" in edited.messages
    assert {len(record.calls) for record in Vcf(edited.original).held} == {4}
    purged = driver.compress(edited.cat("luft")).original
    assert {len(record.calls) for record in Vcf(purged).held} == {3}
    assert "S2" not in purged


def test_dropping_all_samples_empties_held_records_too(driver, lifted):
    back = through(driver, lifted, "luft", ["view", "-G"]).vcf("primary")
    assert {len(line.split("\t")) for line in back.lines} == {8}
    assert len(back.lines) == len(lifted.vcf("primary").lines)


def test_five_trips_change_no_value(driver, archive):
    travelled = archive
    for side in ["luft", "primary"] * 5:
        travelled = through(driver, travelled, side, ["view"])
    for side in OTHER:
        assert everything(travelled.vcf(side)) == everything(archive.vcf(side))


@pytest.mark.parametrize(
    ("frequency", "after"), [("0.00001", 1e-5), ("0.250", 0.25), ("2.3e-04", 2.3e-4), ("0.0000004", 0)]
)
def test_respelled_floats_stay_dual(driver, example, lifted, side, frequency, after):
    records = lifted.vcf("primary", "--show-ostatus").records
    switch = next(record for record in records if record.info["oSTATUS"] == "OkRefAltSwitchSNP")
    source = Vcf(example.vcf.read_text())
    columns = next(line for line in source.lines if f"\t{switch.id}\t" in line).split("\t")
    columns[7] = f"AF={frequency}"
    archive = driver.lift(example, vcf="\n".join([*source.header, "\t".join(columns), ""]))
    (record,) = through(driver, archive, side, ["view"]).vcf("primary").records
    assert "LUFT" in record.info
    assert float(record.info["AF"]) == pytest.approx(after, abs=1e-6)


def test_removed_tags_go_from_both_renditions(driver, archive, side):
    check_edit_commutes(
        driver, archive, side, "annotate", "-x", "INFO/AF,INFO/DROP_AF,INFO/AA,FORMAT/PL,FORMAT/DP"
    )


def test_a_tag_added_behind_ours_gets_its_default_algorithm(driver, lifted, side):
    edited, other = lifted.vcf(side), lifted.vcf(OTHER[side], "--show-ostatus")
    rows = "".join(f"{record.chrom}\t{record.pos}\t0.125\n" for record in edited.records)
    table = driver.indexed(rows)
    header = driver.file('##INFO=<ID=gnomAD_AF,Number=1,Type=Float,Description="Frequency">\n')
    annotate = ["annotate", "-a", table, "-h", header, "-c", "CHROM,POS,gnomAD_AF"]
    back = through(driver, lifted, side, annotate).vcf(OTHER[side])
    assert 'RendAlg="A_1"' in back.declaration("INFO", "gnomAD_AF")
    for record, before in zip(back.records, other.records, strict=True):
        if not before.reason:
            assert record.info["gnomAD_AF"] == ("0.875" if "Switch" in before.info["oSTATUS"] else "0.125")
            assert list(record.info)[-1] in ("LUFT", "PRIM")


@pytest.mark.skipif(not HAS_BCFTOOLS, reason="plugins come only with the bcftools program")
def test_filled_tags_follow_the_switch(driver, example, calls_only, side):
    archive = driver.lift(example, "--rescue", vcf=calls_only)
    check_edit_commutes(driver, archive, side, "+fill-tags", "--", "-t", "AC,AN,NS")


def normalised(driver, archive, example, side, *options):
    # The example has records that are wrong on purpose, which norm would refuse.
    norm = ["norm", "-f", fasta(example, side), *options]
    return through(driver, archive, side, ["view", "-e", 'Lrej!="."'], norm).vcf(OTHER[side])


def check_nothing_lost(driver, archive, example, side, *options):
    back, contigs = (
        normalised(driver, archive, example, side, *options),
        read_fasta(fasta(example, OTHER[side])),
    )
    assert back.held_lines == [] or side == "luft"
    assert carriers(dual_lines(back), contigs) == carriers(dual_lines(archive.vcf(OTHER[side])), contigs)
    assert not any("Prej=" in line for line in back.held_lines)


def test_left_aligning_loses_nothing(driver, archive, example, side):
    check_nothing_lost(driver, archive, example, side)


def test_splitting_loses_nothing(driver, lifted, example, side):
    check_nothing_lost(driver, lifted, example, side, "-m-any", "--force")


def test_splitting_the_made_set_loses_nothing(driver, test_data, side):
    files = Example.at(test_data / "lift" / "made")
    # norm writes an index beside the FASTA.
    made = Example(*(driver.file(path.read_bytes(), path.suffix) for path in files))
    check_nothing_lost(driver, driver.lift(made), made, side, "-m-any", "--force")


def test_a_split_rescued_record_becomes_single_coordinate(driver, rescued, example, side):
    back = normalised(driver, rescued, example, side, "-m-any", "--force")
    contigs = read_fasta(fasta(example, OTHER[side]))
    assert carriers(dual_lines(back), contigs) <= carriers(dual_lines(rescued.vcf(OTHER[side])), contigs)
    records = rescued.vcf(side).records
    split = {record.id for record in records if "RESCUED" in record.info and len(record.alleles) > 2}
    assert {(record.id, record.reason) for record in back.held} == {(id, "AllelesChanged") for id in split}


@pytest.mark.parametrize("options", [[], ["--rescue"]], ids=["default", "rescue"])
def test_joined_records_are_right_or_single_coordinate(driver, example, calls_only, side, options):
    archive = driver.lift(example, *options, vcf=driver.bcftools("norm", "-m-any", vcf=calls_only))
    joined = driver.bcftools("norm", "-m+any", vcf=archive.cat(side))
    assert len(Vcf(joined).lines) < len(archive.vcf(side).lines)
    back, before = driver.compress(joined).vcf(OTHER[side]), archive.vcf(OTHER[side])
    assert len(back.lines + back.held_lines) == len(Vcf(joined).lines + Vcf(joined).held_lines)

    def sites(vcf):
        return {found[:4] for found in carriers(dual_lines(vcf), read_fasta(fasta(example, OTHER[side])))}

    assert sites(back) <= sites(before)
    assert len(sites(back)) > 0.8 * len(sites(before))


@pytest.mark.parametrize("splitter", ["bcftools", "gzdvcf"])
def test_merged_samples_keep_their_own_calls(driver, example, calls_only, side, splitter):
    archive = driver.lift(example, "--rescue", vcf=calls_only)

    def part(samples):
        if splitter == "gzdvcf":
            return driver.indexed(archive.cat(side, "-s", samples))
        return driver.indexed(driver.bcftools("view", "-I", "-s", samples, vcf=archive.cat(side)))

    merged = driver.compress(driver.bcftools("merge", "-i", "-", "-m", "id", part("S3,S4"), part("S1,S2")))
    # bcftools keeps only the first file's header-held records, and here those lack S1 and S2.
    lost = {record.id for record in archive.vcf(side).held if splitter == "gzdvcf"}
    assert not lost or "S1" in merged.messages

    def calls(vcf):
        return {
            (record.id, sample): call["GT"].replace("|", "/")
            for record in vcf.records + vcf.held
            for sample, call in zip(vcf.samples, record.calls, strict=True)
            if call["GT"].strip("./|")
        }

    for rendition in OTHER:
        assert merged.vcf(rendition).samples == ["S3", "S4", "S1", "S2"]
        assert calls(merged.vcf(rendition)) == {
            (name, sample): call
            for (name, sample), call in calls(archive.vcf(rendition)).items()
            if name not in lost or sample in ("S3", "S4")
        }
