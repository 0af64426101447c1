"""The three laws on generated VCFs, in blocks of a few records."""

import re
from random import Random

import pytest

from tests.oracle.laws import check_laws
from tests.oracle.records import Vcf
from tests.oracle.truth import find_faults
from tools.example.maker import make_example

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


@pytest.fixture(params=range(8))
def seed(request):
    return request.param


@pytest.fixture
def generated(driver, seed):
    return make_example(driver.folder / "generated", seed, everyday=20, samples=[4, 1, 0, 7][seed // 2 % 4])


def mode(seed):
    return ["--rescue"] if seed % 2 else []


@pytest.fixture(autouse=True)
def tiny_blocks(block_bytes):
    block_bytes(1500)


def test_a_rough_source(driver, generated, seed):
    text = rough_text(Random(seed), generated.vcf.read_text())
    check_laws(driver.lift(generated, *mode(seed), "-@", 1, vcf=text), text, "-@", 1)


def test_a_roughly_edited_rendition(driver, generated, seed, side):
    text = rough_text(Random(seed), driver.lift(generated, *mode(seed), "-@", 1).cat(side, "-@", 1))
    check_laws(driver.compress(text, "-@", 1), text, "-@", 1)


def test_two_workers_give_what_one_does(driver, example):
    text = rough_text(Random(1), example.vcf.read_text())
    one, two = (driver.lift(example, "--rescue", "-@", workers, vcf=text) for workers in (1, 2))
    assert one.path.read_bytes() == two.path.read_bytes()
    assert two.cat("luft", "-@", 2) == one.cat("luft", "-@", 1)
    check_laws(two, text, "-@", 2)


def test_two_workers_meet_the_truth(driver, example):
    archive = driver.lift(example, "--rescue", "-@", 2)
    primary, luft = (archive.cat(side, "--show-ostatus", "-@", 2) for side in ("primary", "luft"))
    assert find_faults(example, primary, luft, rescue=True) == []
