"""Renditions that were changed in a text editor or by a script."""

import re

import pytest

from tests.end_to_end.driver import OTHER
from tests.oracle.compare import meaning, meanings
from tests.oracle.laws import check_laws
from tests.oracle.records import Vcf

REJECTED = {"primary": "Lrej", "luft": "Prej"}


def first_with_status(archive, side, status):
    return next(r for r in archive.vcf(side, "--show-ostatus").records if r.info["oSTATUS"] == status)


def with_edit(text, name, column, edit):
    """The text with one column of the record of this ID changed."""
    line = next(line for line in Vcf(text).lines if line.split("\t")[2] == name)
    columns = line.split("\t")
    columns[column] = edit(columns[column])
    return text.replace(line, "\t".join(columns))


def check_only_one_is_lost(driver, archive, side, text, name, reason):
    edited = driver.compress(text)
    kept = edited.vcf(side).by_id[name]
    assert kept.info[REJECTED[side]] == reason
    assert kept.own_info == Vcf(text).by_id[name].own_info
    back, before = edited.vcf(OTHER[side]), archive.vcf(OTHER[side])
    assert [meaning(record) for record in back.held if record.id == name] == [meaning(kept)]
    assert back.lines == [line for line in before.lines if f"\t{name}\t" not in line]
    check_laws(edited, text)


def test_an_added_record_is_single_coordinate(driver, lifted, side):
    text = lifted.cat(side)
    text += f"{Vcf(text).contigs[0]}\t7\tnew\tA\tC\t.\t.\t.\tGT\t0\t1\t0\t1\n"
    check_only_one_is_lost(driver, lifted, side, text, "new", "AddedVariant")


@pytest.mark.parametrize(
    ("column", "edit", "reason"),
    [
        (7, lambda info: re.sub(r";(LUFT|PRIM)=.*", "", info), "AddedVariant"),
        (9, lambda _: "0/2", "FORMAT/GT"),
        (4, lambda alt: f"{alt},TTT", "UnsupportedRefAlt"),
        (4, lambda _: "TTT", "UnsupportedRefAlt"),
    ],
)
def test_a_switch_that_no_longer_renders_says_why(driver, lifted, side, column, edit, reason):
    name = first_with_status(lifted, side, "OkRefAltSwitchSNP").id
    check_only_one_is_lost(
        driver, lifted, side, with_edit(lifted.cat(side), name, column, edit), name, reason
    )


@pytest.mark.parametrize(
    ("column", "edit", "tag"),
    [
        (7, lambda info: re.sub(r";AF=[^;]+", ";AF=1.5", info), "AF"),
        (7, lambda info: re.sub(r";AN=\d+", "", info), "AC"),
        (9, lambda _: "0/1:1,2,3", "AD"),
    ],
)
def test_a_value_that_no_longer_converts_is_set_aside(driver, lifted, side, column, edit, tag):
    name = first_with_status(lifted, side, "OkRefAltSwitchSNP").id
    text = with_edit(lifted.cat(side), name, column, edit)
    edited = driver.compress(text)
    given, other = Vcf(text).by_id[name], edited.vcf(OTHER[side]).by_id[name]
    given, other = (record.calls[0] if column == 9 else record.info for record in (given, other))
    assert (other[f"DROP_{tag}"], tag in other) == (given[tag], False)
    assert f"/{tag} (" in edited.messages
    assert f"=<ID=DROP_{tag}," in edited.cat(OTHER[side])
    check_laws(edited, text)


@pytest.mark.parametrize("value", ["", "1", "1,2,A", "1,x,A,-", "1,2,A,?", ",2,A,-", "1,-5,A,-", "1,2,,-"])
def test_a_broken_tag_makes_its_record_single_coordinate(driver, lifted, side, value):
    name = first_with_status(lifted, side, "OkRefSameSNP").id
    text = with_edit(
        lifted.cat(side), name, 7, lambda info: re.sub(r"(;LUFT=|;PRIM=).*", rf"\g<1>{value}", info)
    )
    edited = driver.compress(text)
    assert name in {record.id for record in edited.vcf(OTHER[side]).held}
    check_laws(edited, text)


def test_a_call_of_a_new_allele_stays_in_luft(driver, rescued):
    name = first_with_status(rescued, "luft", "OkRefNewAllele").id
    edited = driver.compress(with_edit(rescued.cat("luft"), name, 9, lambda _: "0/1"))
    assert [record.id for record in edited.vcf("primary").held] == [name]


def test_the_tag_may_stand_anywhere(driver, archive, side):
    text = re.sub(r"\t(AC=[^\t]*);((?:LUFT|PRIM)=[^\t]*)", r"\t\2;\1", archive.cat(side))
    edited = driver.compress(text)
    assert edited.original == text != archive.cat(side)
    assert edited.vcf(OTHER[side]).lines == archive.vcf(OTHER[side]).lines


def test_renamed_samples_keep_their_held_calls(driver, lifted):
    edited = driver.compress(lifted.cat("luft").replace("\tS2\t", "\tAnother\t"))
    assert "renamed" in edited.messages
    assert edited.vcf("primary").samples == ["S1", "Another", "S3", "S4"]
    assert edited.vcf("primary").lines == lifted.vcf("primary").lines


def test_an_added_sample_is_missing_from_held_records(driver, lifted):
    text = re.sub(r"(?m)^(chr.*)$", r"\1\t./.", lifted.cat("luft")).replace("\tS4\n", "\tS4\tS5\n")
    back = driver.compress(text).vcf("primary").records
    assert all(not record.calls[4]["GT"].strip("./") for record in back)
    for record in back:
        del record.calls[4]
    assert meanings(back) == meanings(lifted.vcf("primary").records)


def test_a_chain_for_a_rendition_is_a_usage_error(driver, lifted, example):
    options = ["--chain", example.chain, "--reference", example.primary, "--luft-reference", example.luft]
    assert "--chain" in driver.refusal(lifted.cat("primary"), *options, status=2)


def test_many_held_records_suggest_single_coord(driver, example, lifted):
    source = Vcf(example.vcf.read_text())
    extra = [f"decoy\t{pos}\t.\tA\tC\t.\t.\t.\tGT\t0\t0\t0\t1" for pos in range(1, 10_002)]
    archive = driver.lift(example, vcf="\n".join([*source.header, *source.lines, *extra, ""]))
    assert "--single-coord" in driver.output("cat", archive.path, "--luft")[1]
    assert "--single-coord" not in driver.output("cat", lifted.path, "--luft")[1]
