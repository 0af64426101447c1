"""The INFO and sample columns of a made record."""

from math import comb
from random import Random

from tools.example.sites import SWITCH_INDEL, SWITCH_SNP, Site

DECLARATIONS = [
    ("INFO", "AC", "A", "Integer", "Allele count"),
    ("INFO", "AN", "1", "Integer", "Called alleles"),
    ("INFO", "AF", "A", "Float", "Allele frequency"),
    ("INFO", "AC_panel", "A", "Integer", "Allele count in a panel"),
    ("INFO", "AN_panel", "1", "Integer", "Called alleles in a panel"),
    ("INFO", "MAX_AF", "A", "Float", "Highest frequency in any population"),
    ("INFO", "AA", "1", "String", "Ancestral allele"),
    ("INFO", "BaseCounts", "4", "Integer", "Reads showing A, C, G and T"),
    ("INFO", "DP4", "4", "Integer", "Forward and reverse reads of REF, then of ALT"),
    ("INFO", "SCORE", "A", "Float", "Predicted harm of each ALT"),
    ("INFO", "CLNHGVS", ".", "String", "The variant in HGVS notation"),
    ("INFO", "DB", "0", "Flag", "In a database of known variants"),
    ("INFO", "END", "1", "Integer", "Last position"),
    ("INFO", "SVLEN", ".", "Integer", "Change in length"),
    ("FORMAT", "GT", "1", "String", "Genotype"),
    ("FORMAT", "AD", "R", "Integer", "Reads of each allele"),
    ("FORMAT", "DP", "1", "Integer", "Depth"),
    ("FORMAT", "PL", "G", "Integer", "Genotype likelihoods"),
    ("FORMAT", "ADF", "R", "Integer", "Forward reads of each allele"),
    ("FORMAT", "ADR", "R", "Integer", "Reverse reads of each allele"),
    ("FORMAT", "SB", "4", "Integer", "Forward and reverse reads of REF, then of ALT"),
    ("FORMAT", "DS", "A", "Float", "Dosage"),
    ("FORMAT", "ES", "A", "Float", "Effect size"),
]
HEADER_LINES = [
    *(
        f'##{column}=<ID={tag},Number={number},Type={type_},Description="{description}">'
        for column, tag, number, type_, description in DECLARATIONS
    ),
    '##INFO=<ID=VAF,Number=A,Type=Float,Description="Share of reads, with its own rule",RendAlg="A_1">',
    '##ALT=<ID=DEL,Description="Deletion">',
    '##ALT=<ID=NON_REF,Description="Any other allele">',
]
FORMATS = ["GT:AD:DP:PL", "GT:AD:DP:PL:ADF:ADR:SB", "GT:AD:DP:PL:DS:ES"]

Genotype = list[int | None]


def joined(values: list[int] | list[str]) -> str:
    return ",".join(map(str, values)) or "."


def counts(rng: Random, number: int, top: int = 40) -> list[int]:
    return [rng.randint(0, top) for _ in range(number)]


def random_genotype(rng: Random, site: Site) -> Genotype:
    if site.ploidy:
        return [rng.randrange(len(site.alleles)) for _ in range(site.ploidy)]
    # A switch with likelihoods of more than two copies has a kind of its own.
    most = 2 if site.default in (SWITCH_SNP, SWITCH_INDEL) else 3
    ploidy = rng.choice([1, 2, 2, 2, 2, 2, 2, most])
    return [None if rng.random() < 0.05 else rng.randrange(len(site.alleles)) for _ in range(ploidy)]


def sample_column(rng: Random, keys: list[str], genotype: Genotype, alleles: int) -> str:
    call = rng.choice("/|").join("." if allele is None else str(allele) for allele in genotype)
    if all(allele is None for allele in genotype):
        return call
    forward = [genotype.count(allele) * rng.randint(2, 9) for allele in range(alleles)]
    reverse = [genotype.count(allele) * rng.randint(2, 9) for allele in range(alleles)]
    values = {
        "GT": call,
        "AD": joined([f + r for f, r in zip(forward, reverse, strict=True)]),
        "DP": str(sum(forward) + sum(reverse)),
        "PL": joined(counts(rng, comb(alleles + len(genotype) - 1, len(genotype)), 255)),
        "ADF": joined(forward),
        "ADR": joined(reverse),
        "SB": joined([forward[0], reverse[0], sum(forward[1:]), sum(reverse[1:])]),
        "DS": joined([f"{genotype.count(a) * 0.9 + rng.random() / 40:.3f}" for a in range(1, alleles)]),
        "ES": joined([f"{rng.randint(-9999, 9999) / 10000:.4f}" for _ in range(1, alleles)]),
    }
    if rng.random() < 0.1:
        values[rng.choice([key for key in keys if key not in ("GT", "PL")])] = "."
    kept = keys[:4] if rng.random() < 0.1 else keys
    return ":".join(values[key] for key in kept)


def frequencies(rng: Random, alt_counts: list[int], total: int) -> str:
    """Rounded down, so that REF's share is never negative, and spelled in one of three ways."""
    spelling = rng.choice(["{:.3f}", "{:g}", "{:.2e}"])
    return joined([spelling.format(1000 * count // max(total, 1) / 1000) for count in alt_counts])


def info_values(rng: Random, site: Site, genotypes: list[Genotype], pos: int) -> dict[str, str | None]:
    called = [allele for genotype in genotypes for allele in genotype if allele is not None]
    alts = len(site.alleles) - 1
    alt_counts = [called.count(allele + 1) for allele in range(alts)]
    info: dict[str, str | None] = {
        "AC": joined(alt_counts),
        "AN": str(len(called)),
        "AF": frequencies(rng, alt_counts, len(called)),
    }
    optional: list[dict[str, str | None]] = [
        {"AC_panel": joined(counts(rng, alts)), "AN_panel": "200"},
        {"MAX_AF": frequencies(rng, counts(rng, alts), 200)},
        {"VAF": frequencies(rng, counts(rng, alts), 200)},
        {"AA": rng.choice([allele for allele in site.alleles if allele.isalpha()])},
        {"BaseCounts": joined(counts(rng, 4))},
        {"DP4": joined(counts(rng, 4))},
        {"SCORE": joined([f"{count / 4:.2f}" for count in counts(rng, alts)])},
        {"CLNHGVS": f"g.{pos}"},
        {"DB": None},
    ]
    for tags in optional:
        if rng.random() < 0.3:
            info |= tags
    if site.span is not None:
        info["END"] = str(pos + site.span)
    return info | dict(site.info)


def call_columns(rng: Random, site: Site, pos: int, samples: int) -> list[str]:
    """INFO, and with any samples FORMAT and a column for each."""
    genotypes = [random_genotype(rng, site) for _ in range(samples or 4)]
    info = info_values(rng, site, genotypes, pos)
    columns = [";".join(tag if value is None else f"{tag}={value}" for tag, value in info.items())]
    if samples:
        keys = rng.choice(FORMATS)
        columns.append(keys)
        columns += [sample_column(rng, keys.split(":"), called, len(site.alleles)) for called in genotypes]
    return columns
