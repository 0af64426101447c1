"""Lines that are kept as text: their places among the records, and the choice of their samples."""

from array import array
from bisect import bisect_left
from collections.abc import Iterable, Sequence

from gzdvcf.buffers.lines import Lines
from gzdvcf.vcf.header import FIRST_SAMPLE_COLUMN, SITE_COLUMNS


def interleaving(escaped_rows: "array[int]", rows: Iterable[int]) -> tuple["array[int]", "array[int]"]:
    """The records among some rising rows, and each row's place in those followed by all the escaped lines."""
    records, order = array("i"), array("i")
    for row in rows:
        before = bisect_left(escaped_rows, row)
        if before < len(escaped_rows) and escaped_rows[before] == row:
            order.append(~before)
        else:
            order.append(len(records))
            records.append(row - before)
    return records, array("i", [len(records) + ~place if place < 0 else place for place in order])


def with_samples(lines: Lines, samples: Sequence[int] | None, genotypes_only: bool) -> Lines:
    """The lines with only the chosen samples, or their genotypes, so that an odd line gives away no other."""
    return Lines(b"".join(_with_samples(line, samples, genotypes_only) for line in lines))


def _with_samples(line: bytes, samples: Sequence[int] | None, genotypes_only: bool) -> bytes:
    """The same for one line. A sample that it lacks becomes a dot, unless it lacks all later ones too."""
    text = line.removesuffix(b"\n").removesuffix(b"\r")
    ending = line[len(text) :]
    columns = text.split(b"\t")
    if len(columns) <= SITE_COLUMNS or (samples is not None and not len(samples)):
        return b"\t".join(columns[:SITE_COLUMNS]) + ending
    keys, cells = columns[SITE_COLUMNS], columns[FIRST_SAMPLE_COLUMN:]
    if samples is not None:
        present = [place for place, sample in enumerate(samples) if sample < len(cells)]
        cells = [
            cells[sample] if sample < len(cells) else b"."
            for sample in samples[: max(present, default=-1) + 1]
        ]
    if genotypes_only:
        cells = [
            dict(zip(keys.split(b":"), cell.split(b":"), strict=False)).get(b"GT", b".") for cell in cells
        ]
        keys = b"GT"
    return b"\t".join([*columns[:SITE_COLUMNS], keys, *cells]) + ending
