"""Checks both renditions of a lift against a truth.tsv: outcomes, alleles, tags and every field."""

import csv
import re

from tests.oracle.compare import as_numbers
from tests.oracle.fields import expected_calls, expected_info
from tests.oracle.records import Vcf, read_fasta

MARGIN = 250
"""Luft bases added around a truth window, since a rescue may widen a record past it."""
LENGTHS_ONLY = "del_tract_snp"


class WrongRecord(Exception):
    pass


def expect(what, actual, expected):
    if actual != expected:
        raise WrongRecord(f"{what} is {actual}, not {expected}")


def read_truth(example):
    with example.truth.open() as file:
        return {row["id"]: row for row in csv.DictReader(file, delimiter="\t")}


def allele_order(row, lifted, contig):
    """For each Luft allele, the Primary allele that spells the same bases, or None."""
    start, end = int(row["window_start"]) - 1, int(row["window_end"])
    left, right = max(0, start - MARGIN), end + MARGIN
    before, after = contig[left : lifted.pos - 1], contig[lifted.pos - 1 + len(lifted.alleles[0]) : right]
    spelled = [before + allele.upper() + after if allele.isalpha() else allele for allele in lifted.alleles]
    wanted = [
        contig[left:start] + haplotype + contig[end:right] if haplotype.isalpha() else haplotype
        for haplotype in row["haplotypes"].split(",")
    ]
    if row["kind"] == LENGTHS_ONLY:
        spelled, wanted = [len(bases) for bases in spelled], [len(bases) for bases in wanted]
        if spelled[1:] == wanted:
            spelled[0] = None
    order = [wanted.index(bases) if bases in wanted else None for bases in spelled]

    expected = list(range(len(wanted)))
    if order[0] is None:
        expected.insert(0, None)
    else:
        expected[0], expected[order[0]] = order[0], 0
    expect("the order of alleles", order, expected)
    return order


def needs_carried_alleles(record):
    ref, *alts = (allele.upper() for allele in record.alleles if allele.isalpha())
    return any(
        len(ref + alt) > 2 and (ref[-1] == alt[-1] or (ref[0] == alt[0] and min(len(ref), len(alt)) > 1))
        for alt in alts
    )


def xstrand(row, source):
    alleles = [allele.upper() for allele in source.alleles if allele.isalpha()]
    anchored = len({len(allele) for allele in alleles}) > 1 and len({allele[0] for allele in alleles}) == 1
    return "-" if row["strand"] == "+" else str(int(anchored))


def check_tags(row, primary, lifted, order, rescued):
    for tag, record, other in [("LUFT", primary, lifted), ("PRIM", lifted, primary)]:
        *place, strand = record.info[tag].split(",")
        expect(tag, place, [other.chrom, str(other.pos), other.alleles[0]])
        expect("XSTRAND", strand, xstrand(row, primary))
        expect("RESCUED", record.info.get("RESCUED"), str(len(record.alleles)) if rescued else None)
    carried = "PRIM_ALLELES" in lifted.info
    needed = None in order or needs_carried_alleles(primary) or needs_carried_alleles(lifted)
    if needed or not rescued:
        expect("carrying alleles", carried, needed)
    if carried:
        in_primary = ["." if old is None else primary.alleles[old] for old in order]
        in_luft = [lifted.alleles[order.index(old)] for old in range(len(primary.alleles))]
        expect("PRIM_ALLELES", lifted.info["PRIM_ALLELES"], ",".join(in_primary))
        expect("LUFT_ALLELES", primary.info.get("LUFT_ALLELES"), ",".join(in_luft))


def check_unchanged(source, primary, may_respell):
    def content(record):
        compared = as_numbers if may_respell else lambda tags: list(tags.items())
        fixed = [record.chrom, record.pos, record.alleles, record.qual, record.filter]
        return [*fixed, compared(record.own_info), *map(compared, record.calls)]

    expect("the Primary record", content(primary), content(source))


def check_outcome(outcome, primary):
    wanted, _, status = outcome.partition(":")
    actual = primary.reason or primary.info["oSTATUS"]
    if wanted != "either" and (
        wanted != ("rejected" if primary.reason else "dual") or not actual.startswith(status)
    ):
        raise WrongRecord(f"the status is {actual}, not {outcome}")


def check_lifted(row, source, primary, lifted, luft_contigs):
    expect("CHROM", lifted.chrom, row["luft_contig"])
    contig, ref = luft_contigs[lifted.chrom], lifted.alleles[0]
    expect("REF", ref.upper(), contig[lifted.pos - 1 : lifted.pos - 1 + len(ref)])
    expect("the letter case", ref.islower(), source.alleles[0].islower())
    expect("QUAL and FILTER", (lifted.qual, lifted.filter), (source.qual, source.filter))
    reverse = row["strand"] == "-"
    if "RESCUED" in lifted.info and re.search(r"<DEL|[][]", source.alleles[1]):
        # The truth has no place for its other end. tests/lifting/test_structural.py spells those out.
        expect("the calls", lifted.calls, expected_calls(source, [0, 1], reverse))
        check_unchanged(source, primary, may_respell=False)
        return
    order = allele_order(row, lifted, contig)
    expect("INFO", list(lifted.own_info.items()), list(expected_info(source, lifted, order, reverse).items()))
    expect("the calls", lifted.calls, expected_calls(source, order, reverse))
    expect("the status in Luft", lifted.info["oSTATUS"], primary.info["oSTATUS"])
    rescued = (
        "RESCUED" in lifted.info if row["default"] == "either" else row["default"].startswith("rejected")
    )
    check_tags(row, primary, lifted, order, rescued)
    check_unchanged(source, primary, may_respell=order[0] != 0)


def find_faults(example, primary_text, luft_text, rescue):
    """A line for each wrong record. The renditions are printed with --show-ostatus."""
    truth, luft_contigs = read_truth(example), read_fasta(example.luft)
    primary, luft = Vcf(primary_text), Vcf(luft_text)
    in_primary, in_luft = primary.by_id, luft.by_id
    held = {record.id: record for record in luft.held}
    assert len(primary.lines) == len(luft.lines) + len(luft.held_lines) == len(truth)
    assert primary.is_sorted()
    assert luft.is_sorted()
    faults = []
    for source in Vcf(example.vcf.read_text()).records:
        row, record = truth[source.id], in_primary[source.id]
        try:
            check_outcome(row["rescue" if rescue else "default"], record)
            if record.reason:
                expect("the header-held reason", held[source.id].reason, record.reason)
                check_unchanged(source, held[source.id], may_respell=False)
                check_unchanged(source, record, may_respell=False)
            else:
                check_lifted(row, source, record, in_luft[source.id], luft_contigs)
        except WrongRecord as fault:
            faults.append(f"{source.id} ({row['kind']}, {row['strand']}): {fault}")
    return faults
