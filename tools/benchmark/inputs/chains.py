"""Chains as arrays of aligned blocks: read from a file, or made."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from gzdvcf.files.side_files import read_side_file
from gzdvcf.vcf.contig_names import spellings

Numbers = NDArray[numpy.int64]

_MEAN_BLOCK = 100_000
_LONGEST_GAP = 20
_ENSEMBL_PATCH = re.compile(r"(chr)?(CHR_)?(HG\d|HSCHR)")


class Chain(NamedTuple):
    score: float
    primary: str
    primary_length: int
    luft: str
    luft_length: int
    reverse: bool
    blocks: Numbers
    """A row per block: its start in Primary, its start on the chain's strand of Luft, and its size."""


def read_chains(path: Path) -> list[Chain]:
    """A contig that the file lists under two spellings gets the first of them.

    Ensembl pads each patch and haplotype to the length of its chromosome, which would make references of
    28 GB. They are left out, as they are from a primary assembly.
    """
    chains = []
    primary_names: dict[tuple[str, int], str] = {}
    luft_names: dict[tuple[str, int], str] = {}
    lines = [line for line in read_side_file(path).decode().splitlines() if not line.startswith("#")]
    for entry in "\n".join(["", *lines]).split("\nchain")[1:]:
        head, _, body = entry.partition("\n")
        score, primary, primary_length, _, start, _, luft, luft_length, strand, luft_start, *_ = head.split()
        rows = numpy.array([*map(int, body.split()), 0, 0]).reshape(-1, 3)
        chains.append(
            Chain(
                float(score),
                _first_spelling(primary_names, primary, int(primary_length)),
                int(primary_length),
                _first_spelling(luft_names, luft, int(luft_length)),
                int(luft_length),
                strand == "-",
                _blocks(rows, int(start), int(luft_start)),
            )
        )
    return [chain for chain in chains if not any(map(_ENSEMBL_PATCH.match, [chain.primary, chain.luft]))]


def made_chain(chance: numpy.random.Generator, contig: str, length: int, reverse: bool = False) -> Chain:
    """The whole contig maps to one of its name, with a short insertion in Luft about every 100 kb."""
    cuts = numpy.unique([0, length, *chance.integers(length, size=length // _MEAN_BLOCK)])
    rows = numpy.zeros((len(cuts) - 1, 3), numpy.int64)
    rows[:, 0] = numpy.diff(cuts)
    rows[:-1, 2] = chance.integers(1, _LONGEST_GAP, len(rows) - 1)
    return Chain(length, contig, length, contig, int(rows.sum()), reverse, _blocks(rows, 0, 0))


def write_chains(chains: Iterable[Chain], path: Path) -> None:
    with path.open("w") as file:
        for number, chain in enumerate(chains, 1):
            starts, sizes = chain.blocks[:, :2], chain.blocks[:, 2:]
            ends = starts + sizes
            primary = chain.primary, chain.primary_length, "+", starts[0, 0], ends[-1, 0]
            luft = chain.luft, chain.luft_length, "-" if chain.reverse else "+", starts[0, 1], ends[-1, 1]
            print("chain", int(chain.score), *primary, *luft, number, file=file)
            for row in numpy.hstack([sizes[:-1], starts[1:] - ends[:-1]]).tolist():
                print(*row, file=file)
            print(sizes[-1, 0], end="\n\n", file=file)


def _blocks(rows: Numbers, primary_start: int, luft_start: int) -> Numbers:
    """`rows` are as in the file: a size, then the gaps after it in Primary and in Luft."""
    steps = rows[:, :1] + rows[:, 1:]
    return numpy.hstack([steps.cumsum(axis=0) - steps + [primary_start, luft_start], rows[:, :1]])


def _first_spelling(seen: dict[tuple[str, int], str], name: str, length: int) -> str:
    for spelling in spellings(name):
        seen.setdefault((spelling, length), seen.get((name, length), name))
    return seen[name, length]
