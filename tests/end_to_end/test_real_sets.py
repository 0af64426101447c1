"""Lifts between real genomes, against a prototype's counts, bcftools and the genomes themselves."""

from functools import cached_property

import pytest

import gzdvcf
from tests.end_to_end.driver import Driver
from tests.oracle.compare import carriers, trimmed
from tests.oracle.laws import check_laws
from tests.oracle.records import read_bytes, read_fasta
from tools.example.maker import Example

# Dual records and switches under the rules, and the records that bcftools +liftover lifts.
COUNTS = {
    "chr20": (15_223, 55, 15_223),
    "mhc": (43_991, 17_980, 45_855),
    "hpylori": (152_977, 48_773, 159_968),
    "chrM": (39, 31, 40),
}


class RealSet:
    def __init__(self, folder, scratch):
        self.name, self.folder, self.driver = folder.name, folder, Driver(scratch, level=())
        self.files = Example(*(path.with_name(f"{path.name}.gz") for path in Example.at(folder)))

    @cached_property
    def lifted(self):
        return self.driver.lift(self.files)

    @cached_property
    def rescued(self):
        return self.driver.lift(self.files, "--rescue", "--add-line-numbers")

    @cached_property
    def rescued_luft(self):
        return self.rescued.vcf("luft")

    @cached_property
    def luft_fasta(self):
        return self.driver.file(read_bytes(self.files.luft), ".fa")


@pytest.fixture(scope="module", params=COUNTS)
def real(request, test_data, tmp_path_factory):
    return RealSet(test_data / "lift" / request.param, tmp_path_factory.mktemp(request.param))


def test_counts_match_the_prototype(real):
    """It lifted switches that misstate a sample of a row beside them."""
    dual, switches, _ = COUNTS[real.name]
    with gzdvcf.open(real.lifted.path) as archive:
        statuses = archive.statistics.statuses
    lifted = sum(count for status, count in statuses.items() if status.startswith("Ok"))
    switched = statuses["OkRefAltSwitchSNP"] + statuses.get("OkRefAltSwitchIndel", 0)
    assert lifted - switched == pytest.approx(dual - switches, rel=0.001)
    assert 0.98 * switches <= switched <= 1.001 * switches


def test_two_coordinate_systems_cost_little_room(real):
    plain = real.driver.compress(real.files.vcf).path.stat().st_size
    records = sum(line[:1] != b"#" for line in read_bytes(real.files.vcf).splitlines())
    # The rules and counts of its tags cost the same however few the records are.
    assert real.lifted.path.stat().st_size <= 1.05 * plain + records + 200


def test_joining_lifts_as_many_rows_as_the_peer(real):
    records = real.driver.lift(real.files, "--join").vcf("luft", "--single-coord", "-G").records
    assert sum(int(record.info.get("JOINED", 1)) for record in records) >= COUNTS[real.name][2]


def test_laws_hold(real):
    check_laws(real.rescued, read_bytes(real.files.vcf).decode("latin-1"))


def test_bcftools_accepts_every_luft_ref(real):
    # Rescued renditions hold all the records of plain ones. bcftools is slow on long headers.
    text = real.rescued.cat("luft", "--single-coord")
    real.driver.bcftools("norm", "--check-ref", "e", "-f", real.luft_fasta, vcf=text)


def test_the_luft_genome_has_luft_refs(real):
    if "LUFT" not in real.rescued_luft.samples:
        pytest.skip("the Luft genome is not among the samples")
    calls = [line.rpartition("\t")[2] for line in real.rescued_luft.lines]
    assert calls.count("0") >= 0.99 * (len(calls) - calls.count("."))


def test_alleles_agree_with_the_peer(real):
    """The two widen a record differently, so they may differ where either gives it a new REF."""
    (contig,) = read_fasta(real.files.luft).values()

    def normal_forms(pos, alleles):
        ref, *alts = alleles.split(",")
        return {trimmed(int(pos), ref, alt, contig) for alt in alts}

    source = read_bytes(real.files.vcf).decode().splitlines()
    ours = {}
    for line in real.rescued_luft.lines:
        _, pos, line_number, ref, alt, rest = line.split("\t", 5)
        _, source_pos, _, source_ref, source_alt, _ = source[int(line_number) - 1].split("\t", 5)
        ours[source_pos, f"{source_ref},{source_alt}"] = pos, f"{ref},{alt}", "PRIM_ALLELES=.," in rest
    both, differing = 0, []
    for line in read_bytes(real.folder / "bcftools-liftover.tsv.gz").decode().splitlines()[1:]:
        source_pos, source_alleles, _, pos, alleles, swap = line.split("\t")
        if (source_pos, source_alleles) in ours:
            *site, has_new_ref = ours[source_pos, source_alleles]
            both += 1
            if site != [pos, alleles] and normal_forms(*site) != normal_forms(pos, alleles):
                differing.append((line, site, has_new_ref or swap == "-1"))
    assert len(differing) <= 0.015 * both
    assert [found for *found, explained in differing if not explained] == []


def test_normalising_luft_loses_nothing(real):
    driver, contigs = real.driver, read_fasta(real.files.primary)
    luft = real.lifted.vcf("luft")
    # Without the header-held records, which bcftools would take a minute to read.
    text = "\n".join([*luft.header, *luft.lines, ""])
    edited = driver.bcftools("norm", "-f", real.luft_fasta, "-m-any", vcf=text)
    back = driver.compress(edited).vcf("primary")
    assert back.held_lines == []
    dual = [line for line in real.lifted.vcf("primary").lines if "Lrej=" not in line]
    assert carriers(back.lines, contigs) == carriers(dual, contigs)
