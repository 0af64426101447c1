"""Genotypes as runs of codes, in the order of the positional Burrows-Wheeler transform."""

from collections.abc import Iterator
from itertools import islice

from format.reader.cursor import require
from format.reader.grid import Cell, Grid, one_lane
from format.reader.section import Section
from format.reader.stream import read_stream

MISSING, ABSENT, ESCAPED = 61, 62, 63
LOW_BITS, OTHER_PHASE = 63, 64


def read_runs(section: Section, run_counts: list[int]) -> Iterator[tuple[int, int]]:
    grid, runs = Grid(), one_lane(sum(run_counts))
    grid.add(runs, [count for count in run_counts for _ in range(count)])
    grid.add(runs, [following for count in run_counts for following in reversed(range(count))])
    codes = [code & 255 for code in read_stream(section, grid, runs)]
    return zip(codes, read_stream(section, grid, runs), strict=True)


def rows_of_codes(runs: Iterator[tuple[int, int]], run_counts: list[int], width: int) -> Iterator[list[int]]:
    order = list(range(width))
    for count in run_counts:
        *first_runs, (last_code, _) = islice(runs, count)
        require(sum(length for _, length in first_runs) <= width, "runs are longer than their row")
        in_order = [code for code, length in first_runs for _ in range(length)]
        in_order += [last_code] * (width - len(in_order))
        codes = dict(zip(order, in_order, strict=True))
        yield [codes[position] for position in range(width)]
        order.sort(key=lambda position: codes[position] != 0)


def genotype_class(first: int, second: int) -> int:
    low, high = sorted(4 if code >= MISSING else min(code, 3) for code in (first, second & LOW_BITS))
    return high * (high + 1) // 2 + low


def print_allele(code: int) -> bytes:
    return b"." if code == MISSING else b"%d" % code


def print_genotype(first: int, second: int, phased: int) -> bytes:
    if second == ABSENT:
        return print_allele(first)
    separator = b"|" if bool(phased) != bool(second & OTHER_PHASE) else b"/"
    return print_allele(first) + separator + print_allele(second & LOW_BITS)


def read_haplotypes(
    section: Section, grid: Grid, support: list[Cell]
) -> tuple[dict[Cell, bytes], list[Cell]]:
    """Returns the genotypes, and the cells whose genotypes are in the column that may follow."""
    row_grid, rows = Grid(grid.site), [cell for cell in support if cell.lane == 0]
    phases = dict(zip(rows, read_stream(section, row_grid, rows), strict=True))
    run_counts = read_stream(section, row_grid, rows)
    width = 2 * len(support) // max(len(rows), 1)
    codes = [code for row in rows_of_codes(read_runs(section, run_counts), run_counts, width) for code in row]
    pairs = dict(zip(support, zip(codes[::2], codes[1::2], strict=True), strict=True))
    if section.varint():
        grid.add(support, [genotype_class(*pair) for pair in pairs.values()])
    genotypes = {cell: print_genotype(*pair, phases[Cell(cell.row, 0)]) for cell, pair in pairs.items()}
    return genotypes, [cell for cell, (first, _) in pairs.items() if first == ESCAPED]
