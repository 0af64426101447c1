"""Each sample spells the same sequence after a lift that joins and fills."""

import re
import subprocess
import sys
from itertools import product
from random import Random

import pytest

from format.reader import archive as plain_reader
from tests.dvcf.bench import reverse_complement, vcf
from tests.end_to_end.driver import lift_options
from tests.oracle.genomes import (
    COUNTS,
    as_gvcf,
    check_tiles,
    cohort,
    diverged,
    haplotypes,
    random_bases,
    write_pair,
)
from tests.oracle.laws import check_laws, check_same_text
from tests.oracle.records import Vcf, read_bytes, read_fasta
from tools.example.maker import Example

CASES = pytest.mark.parametrize(("seed", "reverse"), list(product(range(4), [False, True])))


class Made:
    def __init__(self, folder, seed, reverse, size=1500, spacing=25):
        self.rng, self.turn = Random(seed), reverse_complement if reverse else str
        self.primary = random_bases(self.rng, size)
        aligned, blocks = diverged(self.rng, self.primary, spacing)
        self.luft, self.files = self.turn(aligned), write_pair(folder, self.primary, aligned, blocks, reverse)
        self.bed = folder / "callable"
        self.bed.write_text(f"p\t0\t{size}\n")

    def check(self, archive, source):
        lifted = archive.cat("luft", "--single-coord")
        expected = haplotypes(source, self.primary)
        assert list(map(self.turn, haplotypes(lifted, self.luft))) == expected
        assert haplotypes(archive.cat("primary", "--single-coord"), self.primary) == expected
        return lifted


@CASES
def test_diploids_keep_their_haplotypes(driver, seed, reverse):
    made = Made(driver.folder, seed, reverse)
    # The first row gives every sample a ploidy.
    first = f"p 1 . {made.primary[0]} . . . . GT 0|0 0|0 0|0"
    source = vcf(first, *cohort(made.rng, made.primary, 3, 8), meta=COUNTS)
    archive = driver.lift(made.files, "--fill", made.bed, vcf=source)
    for record in Vcf(made.check(archive, source)).records:
        calls = [allele for call in record.calls for allele in call["GT"].split("|")]
        if len(record.alleles) > 1:
            counts = [str(calls.count(str(number))) for number in range(1, len(record.alleles))]
            assert (record.info["AC"].split(","), record.info["AN"]) == (counts, "6")
    check_laws(archive, source)


@CASES
def test_a_gvcf_keeps_its_haplotypes_and_tiles_luft(driver, seed, reverse):
    made = Made(driver.folder, seed, reverse)
    source = as_gvcf(made.rng, cohort(made.rng, made.primary, 2, 20, overlaps=False), made.primary)
    archive = driver.lift(made.files, "--fill", "blocks", vcf=source)
    lifted = made.check(archive, source)
    check_tiles(lifted, len(made.luft))
    check_tiles(archive.cat("primary"), len(made.primary))
    assert all(record.calls[0]["DP"] == "9" for record in Vcf(lifted).records if "FILLED" in record.info)
    check_laws(archive, source)


@pytest.mark.parametrize("options", [[], ["--rescue"], ["--join"], ["--fill", "all"]], ids=str)
@pytest.mark.parametrize("reverse", [False, True])
def test_tiny_blocks_change_nothing(driver, block_bytes, options, reverse):
    made = Made(driver.folder, 5, reverse, size=12_000, spacing=700)
    source = vcf(*cohort(made.rng, made.primary, 2, 60), meta=COUNTS).removesuffix("\n")
    whole = driver.lift(made.files, *options, "--add-line-numbers", vcf=source)
    block_bytes(100)
    tiny = driver.lift(made.files, *options, "--add-line-numbers", "-@", 2, vcf=source)
    assert re.search("SplitSite|Joined", whole.messages)
    check_same_text(tiny.original, source)
    plainly_read = plain_reader.Archive(tiny.path.read_bytes())
    assert len(plainly_read.index.blocks) > 5
    check_same_text(plainly_read.original().decode(), source)
    check_same_text(plainly_read.rendition(plain_reader.LUFT).decode(), whole.cat("luft"))
    for side in ("primary", "luft"):
        check_same_text(tiny.cat(side), whole.cat(side))


@CASES
def test_with_no_margin_any_cut_still_keeps_the_haplotypes(driver, block_bytes, monkeypatch, seed, reverse):
    monkeypatch.setattr("gzdvcf.lifting.preparing.portioner._MARGIN", 0)
    block_bytes(50)
    made = Made(driver.folder, seed + 10, reverse, size=700)
    source = as_gvcf(made.rng, cohort(made.rng, made.primary, 2, 10, overlaps=False), made.primary)
    archive = driver.lift(made.files, "--fill", "blocks", "-@", 1, vcf=source)
    check_tiles(made.check(archive, source), len(made.luft))
    check_same_text(archive.original, source)


@CASES
@pytest.mark.parametrize("options", [[], ["--rescue"], ["--join"]], ids=str)
def test_rows_never_contradict_each_other(driver, seed, reverse, options):
    made = Made(driver.folder, seed + 20, reverse)
    archive = driver.lift(made.files, *options, vcf=vcf(*cohort(made.rng, made.primary, 3, 8)))
    assert len(haplotypes(archive.cat("luft", "--single-coord"), made.luft)) == 6


def test_salvage_names_the_lines_of_the_source(driver, block_bytes):
    made = Made(driver.folder, 6, False, size=12_000, spacing=700)
    source = vcf(*cohort(made.rng, made.primary, 2, 60))
    block_bytes(2000)
    archive = driver.lift(made.files, "--fill", "all", vcf=source)
    data = bytearray(archive.path.read_bytes())
    data[len(data) // 2] ^= 1
    saved = driver.new_path(".gzdvcf")
    message = driver.run("salvage", driver.file(bytes(data), ".gzdvcf"), "-o", saved)
    first, last = map(int, re.search(r"lines (\d+) to (\d+)", message).groups())
    lines = source.splitlines(keepends=True)
    assert driver.output("decompress", saved)[0] == "".join(lines[: first - 1] + lines[last:])


def judged(driver, test_data, name, source, *options):
    """The share of windows in which the samples spell what they did, by the data set's own judge."""
    folder, output = test_data / "lift" / name, driver.new_path(".vcf")
    files = Example(*(path.with_name(f"{path.name}.gz") for path in Example.at(folder)))
    driver.run("lift", driver.file(source), "-o", output, *lift_options(files), *options)
    verdict = subprocess.check_output(
        [sys.executable, test_data / "tools/same_genome.py", folder, output], text=True
    )
    assert "overlap" not in verdict
    return float(re.search(r"([\d.]+)%", verdict)[1]), output.read_text()


@pytest.mark.parametrize("name", ["mhc", "hpylori"])
def test_real_genomes_stay_the_same(driver, test_data, name):
    split = driver.bcftools("norm", "-m-any", vcf=test_data / "lift" / name / "input.vcf.gz")
    assert judged(driver, test_data, name, split, "--fill", "all")[0] >= 99.5


def test_a_real_samples_gvcf_stays_the_same_and_tiles(driver, test_data):
    folder = test_data / "lift" / "mhc"
    (primary,) = read_fasta(folder / "primary.fa.gz").values()
    source, lines, place = Vcf(read_bytes(folder / "input.vcf.gz")), [], None
    for record in source.records:
        call, place = record.calls[0]["GT"], place or record.pos - 1
        if call not in "0." and record.pos >= place:
            for start in range(place, record.pos - 1, 1000):
                end = min(start + 1000, record.pos - 1)
                lines.append(f"chr6 {start + 1} . {primary[start]} <NON_REF> . . END={end} GT:DP 0:30")
            ref, alt = record.alleles[0], record.alleles[int(call)]
            lines.append(f"chr6 {record.pos} . {ref} {alt},<NON_REF> . . . GT:DP 1:30")
            place = max(place, record.pos - 1 + len(ref))
    share, lifted = judged(
        driver, test_data, "mhc", vcf(*lines, samples=source.samples[:1]), "--fill", "blocks"
    )
    assert share >= 99.5
    covered, place = bytearray(len(primary)), 0
    for record in Vcf(lifted).records:
        assert record.pos > place
        place = int(record.info.get("END", record.pos - 1 + len(record.alleles[0])))
        covered[record.pos - 1 : place] = b"\1" * (place - record.pos + 1)
    first, aligned = covered.index(1), 0
    for words in map(str.split, read_bytes(folder / "primary_to_luft.chain.gz").decode().splitlines()):
        if words[:1] == ["chain"]:
            length, is_reversed, start = int(words[8]), words[9] == "-", int(words[10])
        elif words:
            size, _, skipped = map(int, [*words, 0, 0][:3])
            low = length - start - size if is_reversed else start
            inside = covered[max(low, first) : min(low + size, place)]
            assert 0 not in inside, low
            start, aligned = start + size + skipped, aligned + len(inside)
    assert aligned > 4_000_000
