"""Choosing samples from a line that is kept as text, so that an odd line gives away no other sample."""

from collections.abc import Sequence

from gzdvcf.buffers.lines import Lines
from gzdvcf.vcf.header import FIRST_SAMPLE_COLUMN, SITE_COLUMNS


def with_samples(lines: Lines, samples: Sequence[int] | None, genotypes_only: bool) -> Lines:
    """The lines with only the chosen samples, or with only their genotypes. None chooses all."""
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
