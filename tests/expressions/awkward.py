"""A seeded VCF with what makes filters hard: missing and omitted values, many ALTs, and mixed ploidy."""

from random import Random

INFO = (
    "DP 1 Integer;MQ 1 Float;AC A Integer;AN 1 Integer;VAF A Float;DP4 4 Integer;DB 0 Flag;"
    "GENE 1 String;CSQ . String"
)
FORMAT = "GT 1 String;DP 1 Integer;GQ 1 Float;AD R Integer;HQ 2 Integer;FT 1 String;TAGS . String"
ALLELES = (
    "A C;G T;c t;C A,T;ACGT A;T TGG;AC GT;AT A,CT;CAT CGT;CAT CGGA;A .;A <DEL>;G C,*;T <NON_REF>;"
    "T A,<*>;G G]2:5]"
)
WORDS = ["BRCA1", "BRCA2", "TP53", "tp63", "missense|high", "synonymous|low", "a+b"]
DECIMALS = ["0", "0.1", "0.25", "0.30", "1", "2.5", "10", "30.00", "59.2", "1e-05", "1.5e3", "-3.25"]


def _declared(column, tags):
    lines = (tag.split() for tag in tags.split(";"))
    return [
        f'##{column}=<ID={name},Number={number},Type={kind},Description="">' for name, number, kind in lines
    ]


def awkward_vcf(records, samples, seed=1):
    rng = Random(seed)
    lines = [
        "##fileformat=VCFv4.2",
        *(f'##FILTER=<ID={name},Description="">' for name in ("PASS", "q10", "s50")),
        "##contig=<ID=1>",
        "##contig=<ID=2>",
        *_declared("INFO", INFO),
        *_declared("FORMAT", FORMAT),
        "\t".join(
            ["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *(f"s{n}" for n in range(samples))]
        ),
    ]
    for row in range(records):
        ref, alt = rng.choice(ALLELES.split(";")).split()
        alts = 0 if alt == "." else alt.count(",") + 1
        keys = [
            "GT",
            "DP",
            *(key for key in ("GQ", "AD", "HQ", "FT", "TAGS") if not row or rng.random() < 0.8),
        ]
        site = [
            str(1 + 2 * row // records),
            str(16_777_000 + 7 * row),
            rng.choice([".", f"rs{row}", f"rs{row}", f"rs{row};v{row % 5}"]),
            ref,
            alt,
            rng.choice([*["."] * bool(row), *DECIMALS[:-1]]),
            rng.choice(["PASS", "PASS", ".", "q10", "s50", "q10;s50", "s50;q10"]),
            _info(rng, alts),
            ":".join(keys),
        ]
        lines.append("\t".join([*site, *(_call(rng, keys, alts) for _ in range(samples))]))
    return "".join(line + "\n" for line in lines).encode()


def _values(rng, choices, count, missing=0.1):
    return ",".join("." if rng.random() < missing else str(rng.choice(choices)) for _ in range(count))


def _info(rng, alts):
    items = [
        f"DP={_values(rng, range(40), 1)}",
        f"MQ={_values(rng, DECIMALS, 1)}",
        f"AC={_values(rng, range(4), alts, 0)}" * bool(alts),
        f"AN={rng.randrange(8, 12)}",
        f"VAF={_values(rng, DECIMALS[:5], alts, 0.1 * (alts > 1))}" * bool(alts),
        f"DP4={_values(rng, range(20), 4, 0)}",
        "DB",
        f"GENE={_values(rng, WORDS, 1)}",
        f"CSQ={_values(rng, WORDS, rng.randint(1, 3))}",
    ]
    return ";".join(item for item in items if item and rng.random() < 0.75) or "."


def _call(rng, keys, alts):
    alleles = _values(rng, [0, 0, *range(alts + 1)], rng.choice([2, 2, 2, 2, 2, 1, 3]))
    cells = {
        "GT": alleles.replace(",", rng.choice("/|")),
        "DP": _values(rng, range(40), 1),
        "GQ": _values(rng, DECIMALS, 1),
        "AD": _values(rng, range(30), alts + 1, 0) if rng.random() < 0.9 else ".",
        "HQ": _values(rng, range(60), 2),
        "FT": _values(rng, WORDS, 1),
        "TAGS": _values(rng, WORDS, rng.randint(1, 2), 0),
    }
    return ":".join(cells[key] for key in keys[: None if rng.random() < 0.85 else rng.randint(1, len(keys))])
