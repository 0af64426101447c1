"""A real VCF repeated to any size, as valid sorted VCF that is no easier to compress than the original."""

import random
import re
from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path
from typing import NamedTuple

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.columns.block_sizes import block_bytes
from gzdvcf.limits import MIB
from gzdvcf.vcf.header import FIRST_SAMPLE_COLUMN, SITE_COLUMNS
from gzdvcf.vcf.input.vcf_input import VcfInput
from gzdvcf.vcf.meta_line import MetaLine

_LONGEST_GAP = 10_000
_MARGIN = 1000
_END = re.compile(rb"(?<![^;])END=(\d+)")
_LAST_DECIMAL = re.compile(rb"(?<=\.)\d*[1-9](?!\d)")
_NONZERO_DIGITS = b"123456789"
_SAMPLES_ENOUGH_TO_SHUFFLE = 8


class Record(NamedTuple):
    pos: int
    cells: list[bytes]
    """From ID to FORMAT, then all the samples as one."""


class Tiling:
    """Each tile is the whole file on contigs of its own, and the last tile is cut short.

    Empty stretches of over 10 kb are shortened, so that references for all tiles fit on a disk. If two
    tiles could meet in one block, each has its samples in another order, and other digits in its IDs and
    decimals, so that no dictionary or match gains from the repeat.
    """

    def __init__(self, path: Path, target_bytes: int) -> None:
        self.records: dict[str, list[Record]] = {}
        """Of one tile, by the contig's name in the original."""
        with VcfInput(path) as source:
            self.header = source.header
            lines = [line for piece in source.pieces(MIB) for line in bytes(piece.load()).splitlines()]
        for line in lines:
            contig, *cells = line.split(b"\t", FIRST_SAMPLE_COLUMN)
            if len(cells) >= SITE_COLUMNS - 1 and cells[0].isdigit():
                self.records.setdefault(to_text(contig), []).append(Record(max(int(cells[0]), 1), cells[1:]))
        if not self.records:
            raise ValueError(f"{path} has no records to tile")
        self.lengths = {contig: _close_gaps(records) for contig, records in self.records.items()}
        tile_bytes = sum(map(len, self._lines(0, vary=False)))
        self._target_bytes = target_bytes
        self._varied = tile_bytes < block_bytes(self.header, "best")
        self.tiles = -(-target_bytes // tile_bytes)

    def contigs(self) -> Iterator[tuple[str, str]]:
        """Each contig of the tiled file, with the one that it repeats."""
        return ((_tile_name(contig, tile), contig) for tile in range(self.tiles) for contig in self.records)

    def write(self, path: Path) -> None:
        lines = [line for line in self.header.lines if line.key != "contig"]
        for name, contig in self.contigs():
            lines.append(MetaLine.structured("contig", {"ID": name, "length": str(self.lengths[contig])}))
        with path.open("wb") as file:
            file.write(bytes(self.header.with_lines(lines)))
            written = 0
            for tile in range(self.tiles):
                for line in self._lines(tile, vary=self._varied and tile > 0):
                    if written >= self._target_bytes:
                        return
                    written += file.write(line)

    def _lines(self, tile: int, vary: bool) -> Iterator[bytes]:
        variation = _Variation(tile, len(self.header.samples)) if vary else None
        for contig, records in self.records.items():
            name = to_bytes(_tile_name(contig, tile))
            for pos, cells in records:
                yield b"%b\t%d\t%b\n" % (name, pos, b"\t".join(variation.of(cells) if variation else cells))


class _Variation:
    """Counts are left alone, since a model may predict one from another."""

    def __init__(self, seed: int, samples: int) -> None:
        chance = random.Random(seed)
        self._samples = samples
        self._shuffled = itemgetter(*chance.sample(range(samples), samples)) if samples > 1 else None
        self._digits = bytes.maketrans(_NONZERO_DIGITS, bytes(chance.sample(_NONZERO_DIGITS, 9)))

    def of(self, cells: list[bytes]) -> list[bytes]:
        identifier, ref, alt, quality, filters, info, *calls = cells
        if len(calls) == 2:
            samples = calls[1].split(b"\t")
            if self._shuffled and len(samples) == self._samples:
                calls[1] = b"\t".join(self._shuffled(samples))
            if self._samples < _SAMPLES_ENOUGH_TO_SHUFFLE:
                calls[1] = self._decimals(calls[1])
        sites = [identifier.translate(self._digits), ref, alt, self._decimals(quality), filters]
        return [*sites, self._decimals(info), *calls]

    def _decimals(self, text: bytes) -> bytes:
        return _LAST_DECIMAL.sub(lambda found: found[0][:-1] + found[0][-1:].translate(self._digits), text)


def _tile_name(contig: str, tile: int) -> str:
    return f"{contig}_{tile}"


def _close_gaps(records: list[Record]) -> int:
    """Sort the records of a contig and move them closer. Returns a length for the contig."""
    records.sort(key=itemgetter(0))
    shift = reach = 0
    for at, (pos, cells) in enumerate(records):
        if (gap := pos - reach) > _LONGEST_GAP:
            shift += gap - (_LONGEST_GAP + gap % _LONGEST_GAP) // 2
        reach = max(reach, pos + len(cells[1]))
        if (end := _END.search(cells[5])) and int(end[1]) >= pos:
            reach = max(reach, int(end[1]))
            cells[5] = b"%b%d%b" % (cells[5][: end.start(1)], int(end[1]) - shift, cells[5][end.end() :])
        records[at] = Record(pos - shift, cells)
    return reach - shift + _MARGIN
