"""What tools take from a rendition is noticed, and --restore-from brings it back."""

import re

import pytest

from tests.dvcf.bench import vcf
from tests.end_to_end.driver import OTHER
from tests.oracle.compare import meanings
from tests.oracle.genomes import write_lift, write_pair
from tests.oracle.laws import check_laws, check_same_text
from tests.oracle.records import Vcf

JOINED = "give --restore-from once for the archive of each part"


def halves(driver, example, by):
    lines = example.vcf.read_text().splitlines(keepends=True)
    header, records = (
        [line for line in lines if line.startswith("#") == is_meta] for is_meta in (True, False)
    )
    chosen = {"contig": lambda line: line.startswith("1\t"), "turn": lambda line: records.index(line) % 2}[by]
    parts = ([line for line in records if bool(chosen(line)) == first] for first in (True, False))
    return [driver.lift(example, "--rescue", vcf="".join(header + part)) for part in parts]


def joined(parts, side, noted=False, every=1):
    """As `bcftools concat` joins them, with only the first header."""
    first, second = (part.cat(side) for part in parts)
    header, column_line, data = re.split("(?m)(^#CHROM.*\n)", first)
    lines = [*data.splitlines(), *Vcf(second).lines][::every]
    return header + "##bcftools_concatCommand=concat a b\n" * noted + column_line + "\n".join([*lines, ""])


@pytest.mark.parametrize(
    ("by", "noted", "every"),
    [("contig", True, 9), ("turn", True, 9), ("turn", False, 1), ("contig", False, 1)],
)
def test_joined_renditions_are_noticed_and_restored(driver, example, rescued, block_bytes, by, noted, every):
    parts = halves(driver, example, by)
    text = joined(parts, "luft", noted, every)
    block_bytes(3000)
    noticed = driver.compress(text)
    assert JOINED in noticed.messages
    assert JOINED not in driver.compress(noticed.cat("luft")).messages
    expected = meanings(rescued.vcf("luft").held)
    for given in (parts, parts[::-1], parts[1:], parts * 2):
        restored = driver.compress(text, *(word for part in given for word in ("--restore-from", part.path)))
        assert "--restore-from" not in restored.messages
        held = restored.vcf("luft").held
        assert (meanings(held), len(held)) == (expected, len(expected))
    check_same_text(restored.original, text)


def test_a_part_on_another_contig_is_noticed_however_few_records_are_left(driver, side):
    chains = "".join(f"chain 1 {name} 4 + 0 4 L{name} 4 + 0 4\n4\n\n" for name in "pr")
    files = write_lift(driver.folder, {"p": "ACGT", "r": "ACGT"}, {"Lp": "ACGT", "Lr": "ACGT"}, chains)
    sources = (vcf(f"{name} 1 . A C . . .", f"{name} 2 . C A . . .") for name in "pr")
    parts = [driver.lift(files, vcf=source) for source in sources]
    assert JOINED in driver.compress(joined(parts, side, every=2)).messages


def test_a_part_that_is_still_missing_is_noticed(driver, example):
    parts = halves(driver, example, "turn")
    assert JOINED in driver.compress(joined(parts, "luft", True), "--restore-from", parts[0].path).messages


def test_the_archive_of_a_part_that_the_file_lacks_is_refused(driver, example):
    first, second = halves(driver, example, "turn")
    assert "not from the same lift" in driver.refusal(first.cat("luft"), "--restore-from", second.path)


def test_real_concat(driver, example):
    parts = halves(driver, example, "contig")
    text = driver.bcftools("concat", "-a", *(driver.indexed(part.cat("luft")) for part in parts))
    assert JOINED in driver.compress(text).messages


def test_splitting_and_filtering_are_no_joining(driver, example, rescued, side):
    reference = example.luft if side == "luft" else example.primary
    text = driver.bcftools("view", "-e", 'INFO/Lrej!="."', vcf=rescued.cat(side))
    split = driver.bcftools("norm", "-m-any", "--force", "-f", reference, "-c", "w", vcf=text)
    assert JOINED not in driver.compress(split).messages


def without_info(text):
    return re.sub(r"(?m)^((?:[^#\t][^\t]*\t){7})[^\t\n]*", r"\1.", text)


@pytest.mark.parametrize("threads", [1, 2])
def test_records_whose_info_was_stripped_pair_with_their_old_selves(
    driver, rescued, side, block_bytes, threads
):
    text = without_info(rescued.cat(side))
    assert "vcftools --recode" in driver.compress(text).messages
    block_bytes(20_000)
    paired = driver.compress(text, "--restore-from", rescued.path, "-@", threads)
    assert f"Paired {len(Vcf(text).lines)} records" in paired.messages
    assert "vcftools" not in paired.messages

    def sites_and_calls(archive):
        records = archive.vcf(OTHER[side]).records
        return {
            each.id: (each.chrom, each.pos, each.alleles, [call["GT"] for call in each.calls])
            for each in records
        }

    assert sites_and_calls(paired) == sites_and_calls(rescued)
    check_laws(paired, text)


def test_only_an_exact_and_single_match_is_paired(driver):
    chains = "chain 1 p 4 + 0 4 q 4 + 0 4\n4\n\nchain 1 r 4 + 0 4 q 4 + 0 4\n4\n"
    files = write_lift(driver.folder, {"p": "ACGT", "r": "ACGT"}, {"q": "ACGT"}, chains)
    sites = ["p 1 . A C", "p 2 a C G", "p 3 c G T", "r 1 . A C", "r 2 b C G"]
    archive = driver.lift(files, vcf=vcf(*(f"{site} . . ." for site in sites)))
    text = without_info(archive.cat("luft")).replace("G\tT", "G\tA")
    primary = driver.compress(text, "--restore-from", archive.path).vcf("primary")
    assert [(record.id, record.chrom) for record in primary.records] == [("a", "p"), ("b", "r")]
    assert [record.reason for record in primary.held] == ["AddedVariant"] * 3


@pytest.mark.parametrize("options", [["--rescue"], ["--fill", "all"]], ids=str)
@pytest.mark.parametrize("ending", ["  \n", " \t\r\n"])
def test_spaces_at_the_end_of_a_record_change_nothing(driver, example, side, options, ending):
    def spaced(text):
        return re.sub(r"(?m)^([^#].*)\n", lambda line: line[1] + ending, text)

    source = example.vcf.read_text()
    clean, archive = (driver.lift(example, *options, vcf=text) for text in (source, spaced(source)))
    check_same_text(archive.original, spaced(source))
    check_same_text(archive.cat(side), clean.cat(side))
    again = driver.compress(spaced(clean.cat(side)))
    check_same_text(again.original, spaced(clean.cat(side)))
    check_same_text(again.cat(side), clean.cat(side))


@pytest.mark.parametrize(
    ("primary", "luft", "record", "said"),
    [
        ("ACGT", "ANNT", "p 2 . C A . . .", "the Luft reference is masked"),
        ("ACGT", "ACNT", "p 1 . A <*> . . END=4", "the Luft reference is masked"),
        ("ANNT", "ACGT", "p 2 . C A . . .", "the Primary reference is masked"),
    ],
)
def test_a_masked_reference_is_named(driver, primary, luft, record, said):
    archive = driver.lift(write_pair(driver.folder, primary, luft), vcf=vcf(*[record] * 20))
    assert f"20 of the rejections lie where {said}" in archive.messages
    assert said in driver.output("report", archive.path)[0]


def test_a_contig_that_the_luft_reference_lacks_is_named(driver):
    chains = "chain 1 p 8 + 0 4 q 4 + 0 4\n4\n\nchain 1 p 8 + 4 8 q_alt 4 + 0 4\n4\n"
    files = write_lift(driver.folder, {"p": "ACGTACGT"}, {"q": "ACGT"}, chains)
    archive = driver.lift(files, vcf=vcf("p 1 . A C . . .", "p 5 . A C . . ."))
    assert "to q_alt, which the Luft reference lacks" in archive.messages
