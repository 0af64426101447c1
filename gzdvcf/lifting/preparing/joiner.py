"""Writes the record of a site: its rows as one, or a difference that reference blocks cover."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import combinations

from gzdvcf.dvcf.constants import FILLED_TAG, JOINED_TAG
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.lifting.preparing.haplotypes import Genotype, Haplotypes, Span, collide
from gzdvcf.lifting.preparing.joined_values import JoinedValues, Numbering, tag_natures

Block = tuple[int, int, bytes]
"""A reference block's start, end and line."""

_ANY_OTHER_ALLELE = (b"<NON_REF>", b"<*>")
_COUNTS = {b"AC": "A_AN", b"AN": "NONE", b"AF": "A_1"}
_IS_REFERENCE_CALL = re.compile(rb"[/|]?0(?:[/|]0)*").fullmatch
_FILLED, _JOINED = FILLED_TAG.encode(), JOINED_TAG.encode()


class _Row:
    """A line cut into its parts. Samples that it lacks are missing."""

    def __init__(self, line: bytes, samples: int) -> None:
        cells = line.rstrip(b"\t\r\n ").split(b"\t")
        cells += [b"."] * (9 + samples - len(cells))
        self.contig, _, self.identifier, ref, alt, self.quality, self.filter, info, keys = cells[:9]
        self.start = int(cells[1]) - 1
        self.end = self.start + len(ref)
        self.alleles = [ref.upper(), *(alt.upper().split(b",") if alt != b"." else ())]
        items = (item.partition(b"=") for item in info.split(b";") if item not in (b"", b"."))
        self.info = {name: value for name, _, value in items}
        self.keys = keys.split(b":") if samples and keys != b"." else []
        self._samples = [cell.split(b":") for cell in cells[9 : 9 + samples]]

    def column(self, key: bytes) -> list[bytes]:
        """Each sample's value of a FORMAT tag."""
        place = self.keys.index(key) if key in self.keys else len(self.keys)
        return [
            fields[place] or b"." if place < min(len(fields), len(self.keys)) else b"."
            for fields in self._samples
        ]


class Joiner:
    """Makes the records of one VCF."""

    def __init__(self, settings: LiftSettings) -> None:
        header = settings.header
        self._samples, self._nature = len(header.samples), tag_natures(settings)
        self._declared_counts = [
            name
            for name, algorithm in _COUNTS.items()
            if name.decode() in header.info
            and settings.resolve(f"INFO/{name.decode()}").algorithm == algorithm
        ]
        self.is_gvcf = any(
            line.key.startswith("GVCFBlock") or (line.key == "ALT" and line.id == "NON_REF")
            for line in header.lines
        )
        self.filled_columns = lru_cache(self._filled_columns)

    def _filled_columns(self, called: int) -> bytes:
        """QUAL to FORMAT of an added record with so many alleles called, each behind a tab."""
        return b"\t.\t.\t%b\tGT" % _info_text({**self._counts([called, 0]), _FILLED: b""})

    def fill(self, blocks: Sequence[Block], start: int, ref: bytes, alt: bytes) -> bytes:
        """The record of a difference, with the calls, the depth and the quality of the blocks over it."""
        rows = [_Row(line, self._samples) for _, _, line in blocks]
        alleles = [ref, alt, *_shared_symbols(rows)]
        numberings = [[0, *(_number(row.alleles, allele) for allele in alleles[1:])] for row in rows]
        # A block's likelihoods for any other allele are those for Luft's.
        stand_ins = [[0, *[1 if len(row.alleles) == 2 else None] * (len(alleles) - 1)] for row in rows]
        genotypes = []
        for calls in zip(*(row.column(b"GT") for row in rows), strict=True):
            is_called = all(map(_IS_REFERENCE_CALL, calls))
            ploidy = len(re.findall(rb"[^/|]+", calls[0])) or 1
            genotypes.append(
                Genotype((ref if is_called else None,) * ploidy, 0 if b"|" in calls[0] else None, True)
            )
        values = JoinedValues(self._nature, numberings, stand_ins)
        info = self._info(rows, values, False) | self._counts(_tally(genotypes, alleles)) | {_FILLED: b""}
        return self._line(rows, start, alleles, info, values, genotypes)

    def join(
        self, lines: Sequence[bytes], blocks: Sequence[Block], site_start: int, bases: bytes
    ) -> bytes | None:
        """The rows of a site as one record, or None if their alleles cannot be told apart with no GT.

        `bases` are the site's, if the reference is at hand. If it has `blocks`, the record takes in all.
        """
        rows = [_Row(line, self._samples) for line in lines]
        start = site_start if blocks else rows[0].start
        ref = bytearray(
            bases[start - site_start :]
            if blocks
            else bases[start - site_start : max(row.end for row in rows) - site_start]
        )
        for row in rows:
            ref[row.start - start : row.end - start] = row.alleles[0]
        spans = [Span(row.start - start, row.end - start, row.alleles) for row in rows]
        padded = [
            [
                bytes(ref[: span.start] + allele + ref[span.end :]) if allele.isalpha() else allele
                for allele in span.alleles
            ]
            for span in spans
        ]
        genotypes = []
        if self._samples and all(row.keys[:1] == [b"GT"] for row in rows):
            genotypes = self._genotypes(
                bytes(ref), rows, spans, _beyond(rows, blocks, start, start + len(ref))
            )
        elif not _exclude_each_other(spans):
            return None
        spelled = [bytes(ref), *(allele for own in padded for allele in own[1:] if allele.isalpha())]
        called = (bases for genotype in genotypes for bases in genotype.haplotypes if bases)
        alleles = [*dict.fromkeys([*spelled, *called]), *_shared_symbols(rows)]
        numberings: list[Numbering] = [[_number(own, allele) for allele in alleles] for own in padded]
        is_one_site = len({row.start for row in rows}) == 1
        values = JoinedValues(self._nature, numberings, numberings if is_one_site else None)
        # Two rows may spell one allele, and then neither has its whole count.
        is_exact = len(set(spelled)) == len(spelled) and all(genotype.is_exact for genotype in genotypes)
        info = self._info(rows, values, is_exact)
        if genotypes and not (is_exact and len({row.info.get(b"AN") for row in rows}) == 1):
            counted = info | self._counts(_tally(genotypes, alleles))
            info = {name: counted[name] for name in [*rows[0].info, *info] if name in counted}
        if len(rows) > 1:
            info[_JOINED] = b"%d" % len(rows)
            info.pop(_FILLED, None)
        return self._line(rows, start, alleles, info, values, genotypes)

    def _genotypes(
        self, ref: bytes, rows: Sequence[_Row], spans: Sequence[Span], blocks: Iterable[bytes]
    ) -> list[Genotype]:
        """Each sample's genotype. It has none if a block that the record takes bases from has no call."""
        calls, phase_sets = (zip(*(row.column(key) for row in rows), strict=True) for key in (b"GT", b"PS"))
        genotypes = list(map(Haplotypes(ref, spans).genotype, calls, phase_sets))
        for line in blocks:
            for sample, call in enumerate(_Row(line, self._samples).column(b"GT")):
                if not _IS_REFERENCE_CALL(call):
                    genotypes[sample] = Genotype((None,) * len(genotypes[sample].haplotypes), None, False)
        return genotypes

    def _counts(self, tally: Sequence[int]) -> dict[bytes, bytes]:
        """Those of AC, AN and AF that the header declares, from how often each allele is called."""
        total = sum(tally)
        counts = {b"AC": b",".join(b"%d" % count for count in tally[1:]), b"AN": b"%d" % total}
        if total:
            counts[b"AF"] = b",".join(_share(count, total) for count in tally[1:])
        return {name: counts[name] for name in self._declared_counts if counts.get(name)}

    def _info(self, rows: Sequence[_Row], values: JoinedValues, is_exact: bool) -> dict[bytes, bytes]:
        counts = tuple(len(row.alleles) for row in rows)
        joined = {
            name: values.join(
                b"INFO/" + name, tuple(row.info.get(name) for row in rows), counts, 2 * is_exact
            )
            for name in dict.fromkeys(name for row in rows for name in row.info)
        }
        return {name: value for name, value in joined.items() if value is not None}

    def _line(
        self,
        rows: Sequence[_Row],
        start: int,
        alleles: Sequence[bytes],
        info: dict[bytes, bytes],
        values: JoinedValues,
        genotypes: Sequence[Genotype],
    ) -> bytes:
        identifiers = (name for row in rows for name in row.identifier.split(b";") if name != b".")
        cells = [
            rows[0].contig,
            b"%d" % (start + 1),
            b";".join(dict.fromkeys(identifiers)) or b".",
            alleles[0],
            b",".join(alleles[1:]) or b".",
            max((row.quality for row in rows), key=_quality),
            _joined_filter(rows),
            _info_text(info),
        ]
        if self._samples:
            columns = self._columns(rows, alleles, values, genotypes) or {b".": [b"."] * self._samples}
            cells += [b":".join(columns), *map(b":".join, zip(*columns.values(), strict=True))]
        return b"\t".join(cells) + b"\n"

    def _columns(
        self,
        rows: Sequence[_Row],
        alleles: Sequence[bytes],
        values: JoinedValues,
        genotypes: Sequence[Genotype],
    ) -> dict[bytes, list[bytes]]:
        """Each FORMAT tag that some sample keeps, with all the samples' values."""
        columns = {}
        ploidies = [2] * self._samples
        if genotypes:
            calls = {genotype: _call(genotype, alleles) for genotype in set(genotypes)}
            columns[b"GT"] = [calls[genotype] for genotype in genotypes]
            ploidies = [len(genotype.haplotypes) * genotype.is_exact for genotype in genotypes]
        counts = tuple(len(row.alleles) for row in rows)
        for key in dict.fromkeys(key for row in rows for key in row.keys if key != b"GT"):
            samples = zip(*(row.column(key) for row in rows), strict=True)
            if key == b"PS" and genotypes:
                sources = (genotype.phased_by for genotype in genotypes)
                column = [
                    b"." if row is None else own[row] for own, row in zip(samples, sources, strict=True)
                ]
            else:
                column = [
                    values.join(b"FORMAT/" + key, own, counts, ploidy) or b"."
                    for own, ploidy in zip(samples, ploidies, strict=True)
                ]
            if column.count(b".") < len(column):
                columns[key] = column
        return columns


def _beyond(rows: Sequence[_Row], blocks: Sequence[Block], start: int, end: int) -> list[bytes]:
    """The blocks that give a site bases which no one row covers."""
    return [
        line
        for low, high, line in blocks
        if not any(row.start <= max(low, start) and min(high, end) <= row.end for row in rows)
    ]


def _exclude_each_other(spans: Sequence[Span]) -> bool:
    """Whether no haplotype can have ALTs of two rows."""
    edits = [
        (span.start, span.edit(number))
        for span in spans
        for number, allele in enumerate(span.alleles)
        if number and allele.isalpha()
    ]
    return all(one[0] == other[0] or collide(one[1], other[1]) for one, other in combinations(edits, 2))


def _shared_symbols(rows: Sequence[_Row]) -> list[bytes]:
    return [symbol for symbol in _ANY_OTHER_ALLELE if all(symbol in row.alleles for row in rows)]


def _number(alleles: list[bytes], allele: bytes) -> int | None:
    return alleles.index(allele) if allele in alleles else None


def _tally(genotypes: Iterable[Genotype], alleles: Sequence[bytes]) -> list[int]:
    counts = Counter(bases for genotype in genotypes for bases in genotype.haplotypes)
    return [counts[allele] for allele in alleles]


def _share(count: int, total: int) -> bytes:
    """A frequency, rounded down so that those of a record never add up to more than 1."""
    whole, millionths = divmod(count * 1_000_000 // total, 1_000_000)
    return (b"%d.%06d" % (whole, millionths)).rstrip(b"0").rstrip(b".")


def _call(genotype: Genotype, alleles: Sequence[bytes]) -> bytes:
    numbers = [-1 if bases is None else alleles.index(bases) for bases in genotype.haplotypes]
    separator, order = (b"/", sorted(numbers)) if genotype.phased_by is None else (b"|", numbers)
    return separator.join(b"." if number < 0 else b"%d" % number for number in order)


def _quality(text: bytes) -> float:
    try:
        return float(text)
    except ValueError:
        return -1


def _joined_filter(rows: Sequence[_Row]) -> bytes:
    """Every filter that a row failed. The record has passed only if all its rows have."""
    names = dict.fromkeys(name for row in rows for name in row.filter.split(b";"))
    failed = [name for name in names if name not in (b"PASS", b".", b"")]
    return b";".join(failed) or (b"PASS" if list(names) == [b"PASS"] else b".")


def _info_text(info: dict[bytes, bytes]) -> bytes:
    return b";".join(name + b"=" + value if value else name for name, value in info.items()) or b"."
