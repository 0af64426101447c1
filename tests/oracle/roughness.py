"""Makes a tidy VCF rough, for property tests."""

import re

from tests.oracle.records import Vcf

ODD_VALUES = [
    *[
        "",
        ".",
        ".,.",
        "0",
        "1",
        "-0",
        "-0.0",
        "+1",
        "007",
        ".5",
        "1.",
        "1.000",
        "0.10",
        "1e-7",
        "5E-1",
        "1e400",
    ],
    *["-1", "nan", "inf", "word", "1,2,3", "0.5,.", "9" * 25, "0." + "3" * 40, "0/1/1", "2|0", "T|||", "%3B"],
]
ODD_TAGS = [
    "MLEAF=0.5",
    "MLEAC=1",
    "END=5",
    "AA=T|||",
    "AA=n",
    "CHR2=2",
    "DROP_MAX_AF=0.1",
    "SVLEN=3",
    "X",
    "",
]
ODD_ALTS = [".", "*", "N", "R", "<*>", "A,A", "A,.", "<INS>", "ACGTN", "a,C"]
MALFORMED = ["", "1\t5", "1\tfive\t.\tA\tC\t.\t.\t.", "words", "1\t9\t.\tA\tC\t.\t.\t.\tGT\t0"]


def with_odd_value(rng, text):
    value = rng.choice([*re.finditer(r"(?<=[=:])[^;:]+|^[\d./|]+", text)] or [None])
    return text[: value.start()] + rng.choice(ODD_VALUES) + text[value.end() :] if value else text


def roughened(rng, line):
    columns = line.split("\t")
    match rng.randrange(12):
        case 0 | 1:
            columns[7] = with_odd_value(rng, columns[7])
        case 2 | 3 if len(columns) > 9:
            sample = rng.randrange(9, len(columns))
            columns[sample] = with_odd_value(rng, columns[sample])
        case 4:
            tags = [*columns[7].split(";"), rng.choice(ODD_TAGS)]
            columns[7] = ";".join(rng.sample(tags, rng.randint(1, len(tags))))
        case 5:
            columns[7] = "."
        case 6:
            columns[4] = rng.choice(ODD_ALTS)
        case 7:
            columns[1] = f"0{columns[1]}"
    return "\t".join(columns)


def rough_text(rng, text):
    """The VCF with odd values, records that share a position, and some or all records out of order."""
    vcf = Vcf(text)
    lines = [roughened(rng, line) for line in vcf.lines + rng.sample(vcf.lines, 30)]
    if rng.random() < 0.5:
        rng.shuffle(lines)
    for line in rng.sample(MALFORMED, rng.randint(0, 2)):
        lines.insert(rng.randrange(len(lines)), line)
    return "\n".join([text[: text.index("#CHROM")] + vcf.header[-1], *lines, ""])
