"""A pair of references that fit a chain."""

from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

import numpy
from numpy.typing import NDArray

from gzdvcf.buffers.utf8 import to_bytes
from tools.benchmark.inputs.chains import Chain, Numbers, made_chain, write_chains
from tools.benchmark.inputs.tiling import Tiling

Bases = NDArray[numpy.uint8]

ALPHABET = b"ACGT"
SWITCH_SHARE = 0.01
"""Of SNPs, those whose ALT the Luft reference carries."""

_COMPLEMENT = numpy.frombuffer(bytes.maketrans(b"ACGT", b"TGCA"), numpy.uint8)
_BYTE_TO_BASE = ALPHABET * 64
_LINE_BASES = 60
_OFFSETS = 1 << 20


class Edits(NamedTuple):
    """Where Luft differs from Primary: ascending places in Primary, from 0, and the base at each."""

    places: Numbers
    bases: Bases


class LiftFiles(NamedTuple):
    chain: Path
    primary: Path
    luft: Path

    @property
    def options(self) -> list[object]:
        return ["--chain", self.chain, "--reference", self.primary, "--luft-reference", self.luft]


def random_bases(chance: numpy.random.Generator, length: int) -> Bases:
    return numpy.frombuffer(bytearray(chance.bytes(length).translate(_BYTE_TO_BASE)), numpy.uint8)


def random_genome(chance: numpy.random.Generator, lengths: Mapping[str, int]) -> dict[str, Bases]:
    """The contigs are views of one sequence, so a human genome takes the memory of one chromosome."""
    pool = random_bases(chance, max(lengths.values()) + _OFFSETS)
    return {name: pool[chance.integers(_OFFSETS) :][:length] for name, length in lengths.items()}


def write_references(
    files: LiftFiles, chains: list[Chain], primary: Mapping[str, Bases], edits: Mapping[str, Edits]
) -> None:
    _write_fasta(files.primary, primary.items())
    _write_fasta(files.luft, _luft_genome(chains, primary, edits))


def fit_tiling(tiling: Tiling, folder: Path) -> LiftFiles:
    """References that carry the REF of each record, and a chain between them on the forward strand."""
    chance = numpy.random.default_rng(1)
    sequences, edits = {}, {}
    for contig, records in tiling.records.items():
        sequence = sequences[contig] = random_bases(chance, tiling.lengths[contig])
        snps = {}
        for pos, (_, ref, alt, *_) in records:
            sequence.data[pos - 1 : pos - 1 + len(ref)] = ref.upper()
            if len(ref) == len(alt) == 1 and alt in ALPHABET:
                snps[pos - 1] = alt[0]
        switched = chance.random(len(snps)) < SWITCH_SHARE
        edits[contig] = Edits(
            numpy.array(list(snps), numpy.int64)[switched],
            numpy.array(list(snps.values()), numpy.uint8)[switched],
        )
    contigs = dict(tiling.contigs())
    chains = [made_chain(chance, name, tiling.lengths[contig]) for name, contig in contigs.items()]
    files = lift_files(folder)
    write_chains(chains, files.chain)
    primary = {name: sequences[contig] for name, contig in contigs.items()}
    write_references(files, chains, primary, {name: edits[contig] for name, contig in contigs.items()})
    return files


def lift_files(folder: Path) -> LiftFiles:
    folder.mkdir(parents=True, exist_ok=True)
    return LiftFiles(folder / "primary_to_luft.chain", folder / "primary.fa", folder / "luft.fa")


def _luft_genome(
    chains: list[Chain], primary: Mapping[str, Bases], edits: Mapping[str, Edits]
) -> Iterator[tuple[str, Bases]]:
    """Where chains meet in Luft, the best one is laid last, and the others' records will not match."""
    by_contig: dict[str, list[Chain]] = {}
    for chain in chains:
        by_contig.setdefault(chain.luft, []).append(chain)
    unaligned = random_genome(
        numpy.random.default_rng(2), {chain.luft: chain.luft_length for chain in chains}
    )
    for name, its_chains in by_contig.items():
        sequence = unaligned[name].copy()
        for chain in sorted(its_chains, key=lambda chain: chain.score):
            _lay(chain, primary[chain.primary], edits.get(chain.primary), sequence)
        yield name, sequence


def _lay(chain: Chain, primary: Bases, edits: Edits | None, luft: Bases) -> None:
    first, end = chain.blocks[0, 0], chain.blocks[-1, 0] + chain.blocks[-1, 2]
    source = primary[first:end].copy()
    if edits:
        inside = slice(*edits.places.searchsorted([first, end]))
        source[edits.places[inside] - first] = edits.bases[inside]
    if chain.reverse:
        source, luft = _COMPLEMENT[source], luft[::-1]
    for start, luft_start, size in (chain.blocks - [first, 0, 0]).tolist():
        luft[luft_start : luft_start + size] = source[start : start + size]


def _write_fasta(path: Path, contigs: Iterable[tuple[str, Bases]]) -> None:
    """With the index that a published reference has."""
    with path.open("wb") as file, Path(f"{path}.fai").open("wb") as index:
        for name, bases in contigs:
            file.write(to_bytes(f">{name}\n"))
            width = min(len(bases), _LINE_BASES)
            index.write(to_bytes(f"{name}\t{len(bases)}\t{file.tell()}\t{width}\t{width + 1}\n"))
            whole = len(bases) - len(bases) % _LINE_BASES
            lines = numpy.full((whole // _LINE_BASES, _LINE_BASES + 1), ord("\n"), numpy.uint8)
            lines[:, :-1] = bases[:whole].reshape(-1, _LINE_BASES)
            rest = bases[whole:].tobytes()
            file.writelines([lines.data, rest and rest + b"\n"])
