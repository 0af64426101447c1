"""The VCFs of a folder, and the kind of data in each."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from gzdvcf.files.input_stream import InputStream
from gzdvcf.limits import MIB
from gzdvcf.vcf.input.vcf_input import VcfInput

KINDS = (
    "phased panel",
    "cohort",
    "single sample",
    "gVCF",
    "sites only",
    "dosage",
    "many tags",
    "annotated",
    "large cohort",
    "structural",
)

_MANY_TAGS = 200
_MANY_SAMPLES = 1000
_SUFFIX = re.compile(r"\.vcf(\.(gz|bgz|bz2|xz|zst))?$")


class Sample(NamedTuple):
    path: Path
    kind: str
    text_bytes: int

    @property
    def name(self) -> str:
        return short_name(self.path)

    @classmethod
    def of(cls, path: Path) -> "Sample":
        with InputStream(path) as stream:
            text_bytes = sum(map(len, iter(stream.read_chunk, b"")))
        with VcfInput(path) as source:
            start = next((bytes(piece.load()) for piece in source.pieces(MIB)), b"")
            return cls(path, _kind(len(source.header.samples), start), text_bytes)


def find_vcfs(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if _SUFFIX.search(path.name))


def short_name(path: Path) -> str:
    return _SUFFIX.sub("", path.name)


def unpack(path: Path, text: Path) -> Path:
    with InputStream(path) as stream, text.open("wb") as file:
        file.writelines(iter(stream.read_chunk, b""))
    return text


def one_of_each_kind(paths: Iterable[Path]) -> list[Sample]:
    """The largest of each kind, which needs the fewest tiles. Failing all kinds, the largest file."""
    samples = sorted(map(Sample.of, paths), key=lambda sample: sample.text_bytes)
    largest = {sample.kind: sample for sample in samples}
    return [largest[kind] for kind in KINDS if kind in largest] or samples[-1:]


def _kind(samples: int, start: bytes) -> str:
    rows = [cells for line in start.splitlines() if len(cells := line.split(b"\t", 10)) > 7]
    keys = {item.partition(b"=")[0] for cells in rows for item in cells[7].split(b";")}
    records = [cells for cells in rows if len(cells) > 9]
    tags = {tag for cells in records for tag in cells[8].split(b":")}
    if not samples:
        return "many tags" if len(keys) >= _MANY_TAGS else "sites only"
    if any(cells[4] in (b"<NON_REF>", b"<*>") for cells in records):
        return "gVCF"
    if samples == 1:
        return "single sample"
    if b"DS" in tags:
        return "dosage"
    if keys & {b"CSQ", b"ANN"}:
        return "annotated"
    if records and all(b"SVTYPE=" in cells[7] for cells in records):
        return "structural"
    if tags >= {b"AD", b"PL"}:
        return "large cohort" if samples >= _MANY_SAMPLES else "cohort"
    return "phased panel" if tags == {b"GT"} and b"|" in records[0][9] else "other"
