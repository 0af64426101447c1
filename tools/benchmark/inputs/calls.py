"""References that fit a given chain, and one genome's calls on them, at any scale.

python -m tools.benchmark.inputs.calls CHAIN FOLDER [--records N]
"""

import argparse
import random
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy

from tools.benchmark.inputs.chains import Chain, Numbers, read_chains
from tools.benchmark.inputs.genomes import (
    ALPHABET,
    SWITCH_SHARE,
    Bases,
    Edits,
    LiftFiles,
    lift_files,
    random_genome,
    write_references,
)

HUMAN_RECORDS = 5_000_000

_INDEL_SHARE = 0.15
_LONGEST_INDEL = 12
_ANYWHERE_SHARE = 0.01
"""Of records, those placed with no regard to the chain. Real calls seldom lie where nothing aligns."""
_NEW_ALLELE_SHARE = 0.002
_OTHER_BASES = {base: ALPHABET.replace(bytes([base]), b"") for base in ALPHABET}
_DECLARATIONS = [
    ("INFO", "AC", "A", "Integer"),
    ("INFO", "AF", "A", "Float"),
    ("INFO", "AN", "1", "Integer"),
    ("INFO", "DP", "1", "Integer"),
    ("INFO", "FS", "1", "Float"),
    ("INFO", "MQ", "1", "Float"),
    ("INFO", "QD", "1", "Float"),
    ("FORMAT", "GT", "1", "String"),
    ("FORMAT", "AD", "R", "Integer"),
    ("FORMAT", "DP", "1", "Integer"),
    ("FORMAT", "GQ", "1", "Integer"),
    ("FORMAT", "PL", "G", "Integer"),
]


def header(lengths: Mapping[str, int], samples: int = 1) -> str:
    lines = ["##fileformat=VCFv4.2"]
    lines += [f"##contig=<ID={name},length={length}>" for name, length in lengths.items()]
    for key, tag, number, kind in _DECLARATIONS:
        lines.append(f'##{key}=<ID={tag},Number={number},Type={kind},Description="Made for timing">')
    columns = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT"]
    return "\n".join([*lines, "\t".join([*columns, *(f"S{number}" for number in range(samples))]), ""])


def fit_chains(chains: list[Chain], files: LiftFiles, vcf: Path, records: int) -> None:
    """Write both references and a sorted VCF. The same arguments give the same files."""
    chance, choice = numpy.random.default_rng(1), random.Random(1)
    lengths = {chain.primary: chain.primary_length for chain in chains}
    primary = random_genome(chance, lengths)
    edits = {}
    with vcf.open("w") as file:
        file.write(header(lengths))
        for contig, places in _places(chance, chains, lengths, records):
            differences: dict[int, int] = {}
            file.writelines(_records(choice, contig, primary[contig], places, differences))
            edits[contig] = Edits(
                numpy.array(list(differences), numpy.int64),
                numpy.array(list(differences.values()), numpy.uint8),
            )
    write_references(files, chains, primary, edits)


def _places(
    chance: numpy.random.Generator, chains: list[Chain], lengths: Mapping[str, int], records: int
) -> Iterator[tuple[str, Numbers]]:
    starts = dict(zip(lengths, numpy.cumsum([0, *lengths.values()]).tolist(), strict=False))
    block_starts = numpy.concatenate([chain.blocks[:, 0] + starts[chain.primary] for chain in chains])
    block_sizes = numpy.concatenate([chain.blocks[:, 2] for chain in chains])
    blocks = chance.choice(len(block_sizes), records, p=block_sizes / block_sizes.sum())
    places = block_starts[blocks] + chance.integers(block_sizes[blocks])
    anywhere = int(records * _ANYWHERE_SHARE)
    places[:anywhere] = chance.integers(sum(lengths.values()), size=anywhere)
    places.sort()
    by_contig = numpy.split(places, places.searchsorted(list(starts.values())[1:]))
    return ((contig, its - starts[contig]) for contig, its in zip(lengths, by_contig, strict=True))


def _records(
    choice: random.Random, contig: str, sequence: Bases, places: Numbers, differences: dict[int, int]
) -> Iterator[str]:
    """The places where Luft is to differ from Primary are put in `differences`."""
    bases = sequence.data
    for place in places.tolist():
        ref = alt = bytes(bases[place : place + 1])
        kind = choice.random()
        if kind > _INDEL_SHARE or place + 1 == len(bases):
            others = _OTHER_BASES[ref[0]]
            at = choice.randrange(3)
            alt = others[at : at + 1]
            if (fate := choice.random()) < SWITCH_SHARE + _NEW_ALLELE_SHARE:
                differences[place] = others[at if fate < SWITCH_SHARE else at - 1]
        else:
            length = min(int(choice.paretovariate(1)), _LONGEST_INDEL)
            if kind < _INDEL_SHARE / 2:
                ref = bytes(bases[place : place + 1 + length])
            else:
                alt += bytes(choice.choices(ALPHABET, k=length))
        yield f"{contig}\t{place + 1}\t.\t{ref.decode()}\t{alt.decode()}\t{_evidence(choice)}\n"


def _evidence(choice: random.Random) -> str:
    """From QUAL to the sample, in the manner of GATK."""
    depth = max(int(choice.gauss(30, 7)), 4)
    if choice.random() < 0.4:
        quality = int(depth * choice.uniform(28, 42))
        counts, call = "AC=2;AF=1.00", f"1/1:0,{depth}:{depth}:{min(3 * depth, 99)}:{quality},{3 * depth},0"
    else:
        alt = min(max(int(choice.gauss(depth / 2, 3)), 1), depth - 1)
        quality, other = int(alt * choice.uniform(25, 38)), int((depth - alt) * choice.uniform(25, 38))
        counts = "AC=1;AF=0.500"
        call = f"0/1:{depth - alt},{alt}:{depth}:{min(quality, other, 99)}:{quality},0,{other}"
    mapping = 60 if choice.random() < 0.85 else choice.uniform(30, 60)
    info = (
        f"{counts};AN=2;DP={depth};FS={choice.expovariate(0.5):.3f};MQ={mapping:.2f};QD={quality / depth:.2f}"
    )
    return f"{quality}.77\tPASS\t{info}\tGT:AD:DP:GQ:PL\t{call}"


def main() -> None:
    parser = argparse.ArgumentParser(description="Make primary.fa, luft.fa and input.vcf to fit a chain.")
    parser.add_argument("chain", type=Path)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--records", type=int, default=HUMAN_RECORDS)
    options = parser.parse_args()
    fit_chains(
        read_chains(options.chain), lift_files(options.folder), options.folder / "input.vcf", options.records
    )


if __name__ == "__main__":
    main()
