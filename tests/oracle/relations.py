"""Relations between a record's alleles and its tags. One that holds in a source must hold in Luft.

Each takes a record and its calls' tags. It raises KeyError if a tag is absent, as when it is set aside.
"""

import re
from math import isclose

from tests.dvcf.bench import reverse_complement


def numbers(value):
    return [float(item) for item in re.split("[,|]", value)]


def number(value):
    (only,) = numbers(value)
    return only


def copies(call, allele="1"):
    return [int(each) for each in re.split("[/|]", call["GT"])].count(int(allele))


def growth(record):
    ref, alt = record.alleles
    return len(alt) - len(ref)


def sign(value):
    return (value > 0) - (value < 0)


def near(one, other, margin=0.011):
    return isclose(one, other, abs_tol=margin)


def favours(ref, alt, call):
    """Whether a homozygous call has more reads of its own allele."""
    return [number(call[ref]) > number(call[alt]), True, number(call[ref]) < number(call[alt])][copies(call)]


def cigar_fits(record):
    steps = re.findall(r"(\d+)([MXID])", record.info["CIGAR"])
    spans = [sum(int(size) for size, step in steps if step != skipped) for skipped in "ID"]
    return spans == [len(allele) for allele in record.alleles]


def kind_fits(record, tag):
    return sign(growth(record)) == {"ins": 1, "del": -1, "snp": 0, "snv": 0}[record.info[tag].lower()[:3]]


def names_alt(record, tag):
    return record.info[tag].split("|")[0] == record.alleles[1]


def repeats_fit(record, ref, alt):
    return (number(alt) - number(ref)) * len(record.info["RU"]) == growth(record)


OF_RECORDS = {
    "AC is AF of AN": lambda r: near(number(r.info["AC"]) / number(r.info["AN"]), number(r.info["AF"])),
    "AC counts GT": lambda r: number(r.info["AC"]) == sum(map(copies, r.calls)) and bool(r.calls),
    "REFAC counts GT": lambda r: number(r.info["REFAC"]) == sum(copies(call, "0") for call in r.calls),
    "AC_AFR is AF_afr": lambda r: near(
        number(r.info["AC_afr"]) / number(r.info["AN_afr"]), number(r.info["AF_afr"])
    ),
    "HOM counts GT": lambda r: number(r.info["HOM"]) == sum(copies(call) == 2 for call in r.calls),
    "nhomalt fits AC": lambda r: (
        2 * number(r.info["nhomalt"]) <= number(r.info["AC"]) < 2 * number(r.info["nhomalt"]) + 999
    ),
    "RO is by strand": lambda r: number(r.info["SRF"]) + number(r.info["SRR"]) == number(r.info["RO"]),
    "AO sums the samples'": lambda r: number(r.info["AO"]) == sum(number(call["AO"]) for call in r.calls),
    "DP4 is ADF and ADR": lambda r: (
        numbers(r.info["DP4"])
        == [
            count
            for pair in zip(numbers(r.info["ADF"]), numbers(r.info["ADR"]), strict=True)
            for count in pair
        ]
    ),
    "ADF is the sample's": lambda r: r.info["ADF"] == r.calls[0]["ADF"],
    "AS_SB_TABLE sums SB": lambda r: (
        numbers(r.info["AS_SB_TABLE"])
        == [sum(counts) for counts in zip(*(numbers(call["SB"]) for call in r.calls), strict=True)]
    ),
    "the ALT base has reads": lambda r: any(numbers(call[r.alleles[1] + "U"])[0] for call in r.calls),
    "SGT has the alleles": lambda r: set(r.info["SGT"]) <= {*r.alleles, "-", ">"},
    "RC and IC count RU": lambda r: repeats_fit(r, r.info["RC"], r.info["IC"]),
    "REFREP and IDREP count RU": lambda r: repeats_fit(r, r.info["REFREP"], r.info["IDREP"]),
    "RPA counts RU": lambda r: repeats_fit(r, *r.info["RPA"].split(",")),
    "RU is what is inserted": lambda r: r.info["RU"] in max(r.alleles, key=len)[1:] * 2,
    "CIGAR spans the alleles": cigar_fits,
    "SVLEN is the growth": lambda r: number(r.info["SVLEN"]) == growth(r),
    "END is where REF ends": lambda r: int(r.info["END"]) == r.pos + len(r.alleles[0]) - 1,
    "RSPOS is POS": lambda r: int(r.info["RSPOS"]) == r.pos,
    "RSPOS follows POS": lambda r: int(r.info["RSPOS"]) == r.pos + 1,
    "SVTYPE fits": lambda r: kind_fits(r, "SVTYPE"),
    "TYPE fits": lambda r: kind_fits(r, "TYPE"),
    "CLNVC fits": lambda r: kind_fits(r, "CLNVC"),
    "CSQ names ALT": lambda r: names_alt(r, "CSQ"),
    "ANN names ALT": lambda r: names_alt(r, "ANN"),
    "SpliceAI names ALT": lambda r: names_alt(r, "SpliceAI"),
    "ALLELE_A is an allele": lambda r: r.info["ALLELE_A"] in (f"{r.alleles[0]}*", r.alleles[1]),
    "AA is an allele": lambda r: r.info["AA"] in r.alleles,
    "CONSENSUS has no ALT turned": lambda r: (
        (r.alleles[1][1:] in r.info["CONSENSUS"])
        > (reverse_complement(r.alleles[1][1:]) in r.info["CONSENSUS"])
    ),
}
OF_CALLS = {
    "RO is AD's": lambda call: [number(call["RO"]), number(call["AO"])] == numbers(call["AD"]),
    "RO and AO favour GT": lambda call: favours("RO", "AO", call),
    "RD and AD favour GT": lambda call: favours("RD", "AD", call),
    "DR and DV favour GT": lambda call: favours("DR", "DV", call),
    "RR and RV favour GT": lambda call: favours("RR", "RV", call),
    "RD is by strand": lambda call: number(call["RDF"]) + number(call["RDR"]) == number(call["RD"]),
    "FREQ is AD's share": lambda call: near(
        number(call["FREQ"][:-1]) / 100, number(call["AD"]) / number(call["DP"])
    ),
    "SB is AD by strand": lambda call: (
        [sum(numbers(call["SB"])[at : at + 2]) for at in (0, 2)] == numbers(call["AD"])
    ),
    "VAF is AD's share": lambda call: near(
        number(call["VAF"]), numbers(call["AD"])[1] / sum(numbers(call["AD"])), 1e-5
    ),
    "HDS sums to DS": lambda call: near(sum(numbers(call["HDS"])), number(call["DS"])),
    "AP1 and AP2 sum to DS": lambda call: near(number(call["AP1"]) + number(call["AP2"]), number(call["DS"])),
    "DS is GP's mean": lambda call: near(
        sum(n * p for n, p in enumerate(numbers(call["GP"]))), number(call["DS"])
    ),
    "PL is least at GT": lambda call: (
        numbers(call["PL"])[copies(call)] == 0 and len(numbers(call["PL"])) == 3
    ),
    "GTA is GT": lambda call: sorted(call["GTA"]) == sorted(call["GT"]),
}


def verdicts(record):
    """Whether each relation holds, for those whose tags the record has."""
    cases = [((name, None), relation, record) for name, relation in OF_RECORDS.items()]
    cases += [
        ((name, n), relation, call)
        for name, relation in OF_CALLS.items()
        for n, call in enumerate(record.calls[:8])
    ]
    found = {}
    for key, relation, subject in cases:
        try:
            found[key] = bool(relation(subject))
        except (KeyError, IndexError, ValueError, ZeroDivisionError):
            continue
    return found
