"""Inputs that are hard on time or memory in one way each."""

import random
from pathlib import Path

import numpy

from tools.benchmark.inputs.calls import fit_chains, header
from tools.benchmark.inputs.chains import Numbers, made_chain, write_chains
from tools.benchmark.inputs.genomes import LiftFiles, lift_files, random_bases

LIFT_CASES = ("sorted", "shuffled", "inverted chromosome", "50,000 contigs", "half rejected")

_BASES_PER_RECORD = 50
_MANY_CONTIGS = 50_000
_SHORTEST_CONTIG = 200


def make_lift_case(case: str, folder: Path, records: int) -> tuple[Path, LiftFiles]:
    chance = numpy.random.default_rng(1)
    contigs = {"inverted chromosome": 1, "50,000 contigs": _MANY_CONTIGS}.get(case, 4)
    length = max(records * _BASES_PER_RECORD // contigs, _SHORTEST_CONTIG)
    chains = [
        made_chain(chance, f"c{number}", length, case == "inverted chromosome") for number in range(contigs)
    ]
    files, vcf = lift_files(folder), folder / "input.vcf"
    fit_chains(chains, files, vcf, records)
    if case == "half rejected":
        chains = [chain._replace(blocks=_every_other_kilobase(chain.blocks)) for chain in chains]
    write_chains(chains, files.chain)
    if case == "shuffled":
        lines = vcf.read_bytes().splitlines(keepends=True)
        head = [line for line in lines if line.startswith(b"#")]
        vcf.write_bytes(b"".join(head + random.Random(1).sample(lines[len(head) :], records)))
    return vcf, files


def write_wide(path: Path, samples: int, records: int) -> None:
    """A cohort with GT, AD and DP."""
    chance = numpy.random.default_rng(1)
    depths = range(10, 50)
    calls = numpy.array(
        [
            [f"{genotype}:{depth - depth * alts // 2},{depth * alts // 2}:{depth}" for depth in depths]
            for alts, genotype in enumerate(["0/0", "0/1", "1/1"])
        ],
        object,
    )
    with path.open("w") as file:
        file.write(header({"c0": 100 * records + 1}, samples))
        for record in range(records):
            alts = chance.binomial(2, chance.beta(0.3, 3), samples)
            cells = "\t".join(calls[alts, chance.integers(len(depths), size=samples)])
            info = f"AC={alts.sum()};AN={2 * samples}"
            file.write(f"c0\t{100 * record + 1}\t.\tA\tC\t.\tPASS\t{info}\tGT:AD:DP\t{cells}\n")


def write_long_allele(path: Path, bases: int) -> None:
    alts = ["C", "A" + random_bases(numpy.random.default_rng(1), bases).tobytes().decode(), "G"]
    with path.open("w") as file:
        file.write(header({"c0": 10}))
        file.writelines(f"c0\t{pos}\t.\tA\t{alt}\t.\tPASS\t.\tGT\t0/1\n" for pos, alt in enumerate(alts, 1))


def _every_other_kilobase(blocks: Numbers) -> Numbers:
    return numpy.array(
        [
            [start + at, luft_start + at, min(1000, size - at)]
            for start, luft_start, size in blocks.tolist()
            for at in range(0, size, 2000)
        ]
    )
