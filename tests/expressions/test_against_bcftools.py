"""Random expressions and format strings give the records and the text that bcftools gives."""

import gzip
import re
import warnings
from random import Random

import numpy as np
import pytest

import gzdvcf
from tests.expressions.awkward import awkward_vcf
from tests.expressions.generator import Generator
from tests.expressions.peers import answers
from tools.example.maker import make_example

pytest.importorskip("pysam", minversion="0.24.1", reason="earlier releases lack bcftools 1.24")
pytestmark = pytest.mark.usefixtures("bcftools")
_NUMBER = re.compile(rb"(-?[0-9.]+(?:[eE][-+]?[0-9]+)?)")


def is_same_text(ours, theirs):
    """Equal, but for the numbers that htslib rounds to six digits and gzdvcf prints whole."""
    if ours == theirs:
        return True
    pairs = _NUMBER.split(ours), _NUMBER.split(theirs)
    return len(pairs[0]) == len(pairs[1]) and all(
        a == b or is_rounded(a, b) for a, b in zip(*pairs, strict=True)
    )


def is_rounded(whole, rounded):
    if not (_NUMBER.fullmatch(whole) and _NUMBER.fullmatch(rounded)):
        return False
    digits = re.split(rb"[eE]", whole)[0].replace(b".", b"").strip(b"-0")
    if not 1e-37 < abs(float(whole)) < 1e37:
        return float(whole) != 0
    return len(digits) > 6 and float(rounded) == pytest.approx(float(np.float32(whole)), rel=1e-5)


def places(text):
    return [line.split(b"\t", 5)[:5] for line in text.splitlines() if not line.startswith(b"#")]


def disagreements(archive, vcf, folder, seed, count, **view):
    """The commands, of so many, for which gzdvcf agrees with neither peer. `vcf` is what the view prints."""
    rng = Random(seed)
    generator = Generator(vcf.read_text(errors="replace"), rng)
    cases = []
    for _ in range(count):
        is_table, flag = rng.random() < 0.5, rng.choice(["-i", "-i", "-e"])
        chosen = (
            rng.sample(generator.samples, len(generator.samples)) if is_table and rng.random() < 0.2 else []
        )
        expression = generator.expression() if is_table or rng.random() < 0.5 else generator.comparison()
        cases.append((generator.format() if is_table else None, flag, expression, chosen))
    commands = [
        [
            *(["query", "-f", form] if form else ["view", "-HG"]),
            *["-s", ",".join(chosen)] * bool(chosen),
            flag,
            expression,
            str(vcf),
        ]
        for form, flag, expression, chosen in cases
    ]
    wrong, answered = [], 0
    with gzdvcf.open(archive, threads=1) as opened, warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for (form, flag, expression, chosen), command, theirs in zip(
            cases, commands, answers(commands, folder), strict=True
        ):
            if not theirs:
                continue
            answered += 1
            choice = {"include" if flag == "-i" else "exclude": expression, "samples": chosen or None, **view}
            with open(folder / "ours", "wb") as file:
                output = f"/dev/fd/{file.fileno()}"
                if form:
                    opened.select(**choice).write_table(output, form)
                else:
                    opened.select(drop_genotypes=True, **choice).write(output, header=False)
            ours = (folder / "ours").read_bytes()
            if not any(is_same_text(ours, text) if form else places(ours) == places(text) for text in theirs):
                wrong.append(command)
    assert answered > 0.8 * count
    return wrong


@pytest.mark.parametrize(("samples", "count"), [(4, 250), (40, 80)])
def test_made_files(tmp_path, block_bytes, samples, count):
    block_bytes(1500 * samples)
    vcf = tmp_path / "x.vcf"
    vcf.write_bytes(awkward_vcf(120, samples))
    archive = gzdvcf.compress(vcf, threads=1).output
    assert disagreements(archive, vcf, tmp_path, samples, count) == []


@pytest.mark.parametrize("luft", [False, True])
def test_both_renditions(tmp_path, block_bytes, luft):
    block_bytes(30_000)
    example = make_example(tmp_path, everyday=40)
    lift = gzdvcf.Lift(example.chain, example.primary, example.luft, rescue=True)
    archive, vcf = gzdvcf.compress(example.vcf, lift=lift, threads=1).output, tmp_path / "printed.vcf"
    with gzdvcf.open(archive, threads=1) as opened:
        opened.select(luft=luft, show_ostatus=True).write(vcf)
    assert disagreements(archive, vcf, tmp_path, luft, 70, luft=luft, show_ostatus=True) == []


CORPUS = (
    "cohort-giab-trio cohort-nygc3202 cohort-pinfsc50 gvcf-na12878-chr20 gwas-als phased-shapeit4-chr20 "
    "single-na12878-gatk sites-clinvar sites-gnomad2-exome somatic-hcc1395-vep somatic-strelka-admix "
    "sv-nygc3202"
)


@pytest.mark.parametrize("name", CORPUS.split())
def test_the_corpus(tmp_path, test_data, name):
    vcf = start_of(test_data / f"corpus/{name}.vcf.gz", tmp_path)
    archive = gzdvcf.compress(vcf, threads=1).output
    assert disagreements(archive, vcf, tmp_path, name, 12) == []


def start_of(path, folder):
    """A file with the header and the first records of another."""
    with gzip.open(path) as file:
        lines = file.readlines(600_000)
    # `bcftools view` fails on a contig that is not declared.
    if not any(line.startswith(b"##contig") for line in lines):
        contigs = dict.fromkeys(line.split(b"\t")[0] for line in lines if not line.startswith(b"#"))
        lines[1:1] = [b"##contig=<ID=%b>\n" % name for name in contigs]
    (folder / "x.vcf").write_bytes(b"".join(lines))
    return folder / "x.vcf"
