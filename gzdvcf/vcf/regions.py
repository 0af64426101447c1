"""Regions from the command line or a file, as sorted intervals on the contigs that a file has."""

import os
import re
from array import array
from bisect import bisect_left
from collections.abc import Callable, Container, Iterable, Iterator, Sequence
from typing import NamedTuple

from gzdvcf.errors import InputError, UsageError, warn
from gzdvcf.vcf.contig_names import match_contig

_LAST_POSITION = (1 << 63) - 1
_NUMBER = r"([0-9]{1,18}(?:\.[0-9]{1,9})?(?:[kKmMgG]|[eE][0-9])?)"
_RANGE = rf"{_NUMBER}(?:([-+]){_NUMBER}?)?"
_EXPONENTS = {"k": "e3", "m": "e6", "g": "e9"}
_FORMS = "chr, chr:pos, chr:first-last, chr:first- or chr:first+length"

Interval = tuple[str, int, int]
"""A contig, and the first and last bases, counted from 1."""


class Regions(NamedTuple):
    """The intervals that a query selects, or with `exclude` leaves out."""

    by_contig: dict[str, tuple["array[int]", "array[int]"]]
    """The first and the last bases of disjoint intervals in order, under the file's name for the contig."""
    exclude: bool
    unknown: list[str]
    """The contigs asked for that the file lacks."""

    def on(self, contig: str) -> tuple["array[int]", "array[int]"]:
        """The first and the last bases of the intervals on one contig."""
        return self.by_contig.get(contig) or (array("q"), array("q"))

    def may_select(self, contig: str, first: int, last: int) -> bool:
        """Whether a record that lies between these bases could be selected."""
        firsts, lasts = self.on(contig)
        at = bisect_left(lasts, first)
        if self.exclude:
            return not (at < len(firsts) and firsts[at] <= first and last <= lasts[at])
        return at < len(firsts) and firsts[at] <= last


def select_regions(
    known: Container[str], regions: str | Sequence[str] | None, path: str | os.PathLike[str] | None = None
) -> Regions | None:
    """The union of a list and a file, or None if there is neither. A leading `^` on both excludes.

    As for bcftools, the file's name tells whether it is BED.
    """
    intervals: list[Interval] = []
    excluding = set()
    if regions is not None:
        texts = [regions] if isinstance(regions, str) else regions
        excluding.add(bool(texts) and texts[0].startswith("^"))
        for text in texts:
            if text.startswith("^") and True not in excluding:
                raise UsageError(f"region {text!r}: ^ applies to the whole list, so it must come first.")
            for item in _split(text.removeprefix("^"), known):
                if item.startswith("^"):
                    raise UsageError(f"region {item!r}: one ^ at the start applies to the whole list.")
                intervals.append(_parse(item, known))
    if path is not None:
        path = os.fspath(path)
        excluding.add(path.startswith("^"))
        is_bed = re.search(r"\.bed(\.\w{2,4})?$", path, re.IGNORECASE) is not None
        listed = list(_read(path.removeprefix("^"), known, is_bed))
        if not listed:
            warn(f"{path.removeprefix('^')}: it lists no region")
        intervals += listed
    if len(excluding) > 1:
        raise UsageError("the regions and the regions file must both select, or both exclude with ^.")
    return _merged(intervals, lambda name: match_contig(name, known), excluding.pop()) if excluding else None


def read_bed(path: str, find_contig: Callable[[str], str | None]) -> Regions:
    """The intervals of a BED file of any name, under the names that `find_contig` gives their contigs."""
    return _merged(_read(path, (), is_bed=True), find_contig, False)


def _split(text: str, known: Container[str]) -> list[str]:
    """Cut a list of regions at its commas, but not those in a contig's name or in a number like 1,000."""
    contig, _, place = text.rpartition(":")
    if text in known or (contig in known and "," not in place):
        return [text]
    items: list[str] = []
    for item in map(str.strip, text.split(",")):
        is_digit_group = re.fullmatch(r"[0-9]{3}([-+][0-9]*)?", item) and not match_contig(item, known)
        if is_digit_group and items and re.search(r":[0-9+-]*[0-9]$", items[-1]):
            items[-1] += item
        else:
            items.append(item)
    return items


def _parse(text: str, known: Container[str]) -> Interval:
    """The interval of one region.

    A name that the file has is never cut at its colons. Braces mark a name, as they do for htslib.
    """
    if text and (":" not in text or match_contig(text, known) or text.endswith("}")):
        return _unbraced(text, known), 0, _LAST_POSITION
    contig, _, place = text.rpartition(":")
    found = re.fullmatch(_RANGE, place)
    if not contig or not found or (found[2] == "+" and not found[3]):
        raise UsageError(f"region {text!r} is malformed. Write {_FORMS}.")
    first = last = _number(found[1])
    if found[3]:
        last = _number(found[3]) + (first - 1 if found[2] == "+" else 0)
    elif found[2]:
        last = _LAST_POSITION
    if last < first:
        raise UsageError(f"region {text!r} ends before it starts.")
    return _unbraced(contig, known), first, last


def _unbraced(contig: str, known: Container[str]) -> str:
    return contig[1:-1] if contig not in known and contig[0] + contig[-1] == "{}" else contig


def _number(text: str) -> int:
    """A position, which may be written like `1.5M` or `2e6`."""
    digits, _, exponent = (text[:-1] + _EXPONENTS.get(text[-1].lower(), text[-1])).lower().partition("e")
    whole, _, fraction = digits.partition(".")
    number, remainder = divmod(int(whole + fraction) * 10 ** int(exponent or 0), 10 ** len(fraction))
    if remainder:
        raise UsageError(f"a region's position must be a whole number, not {text}.")
    return int(number)


def _read(path: str, known: Container[str], is_bed: bool) -> Iterator[Interval]:
    """The intervals of a file of BED (from 0, without the end) or of positions (from 1, with it)."""
    from gzdvcf.files.side_files import read_rows

    is_vcf = False
    for number, (contig, *cells) in read_rows(path):
        if contig.startswith("#") or contig.partition(" ")[0] in ("track", "browser"):
            is_vcf = is_vcf or contig.startswith("##fileformat=VCF")
            continue
        bounds = [int(cell) if cell.isdecimal() and len(cell) <= 18 else None for cell in cells[: 2 - is_vcf]]
        first, last = [*bounds, None, None][:2]
        # A third column may hold an allele or a name, but one like `2,000` is a misspelled end.
        is_misspelled = len(bounds) == 2 and last is None and re.fullmatch(r"[0-9][0-9,. eE+]*", cells[1])
        if not cells:
            yield _parse_line(contig, known, f"{path}: line {number:,}")
        elif first is None or is_misspelled or (is_bed and last is None):
            columns = "a start and an end" if is_bed else "a position, or a first and a last one"
            raise InputError(
                f"{path}: line {number:,}: the contig must be followed by {columns}, in digits. "
                "A title must start with #."
            )
        elif last is not None and last < first:
            raise InputError(f"{path}: line {number:,}: the region ends before it starts.")
        elif first + is_bed <= (last := first if last is None else last):
            yield contig, first + is_bed, last


def _parse_line(text: str, known: Container[str], place: str) -> Interval:
    """The interval of a line of one cell: a contig, or a region as GATK's lists have them."""
    if re.match(r'[^:]*[,;]"?[0-9]', text) and not match_contig(text, known):
        raise InputError(f"{place}: the columns are parted by commas or semicolons. Save it with tabs.")
    if not re.search(r":[0-9,]+-[0-9,]+$", text) and not match_contig(text.rpartition(":")[0], known):
        return text, 0, _LAST_POSITION
    try:
        return _parse(text if text in known else text.replace(",", ""), known)
    except UsageError as error:
        raise InputError(f"{place}: {error}") from None


def _merged(
    intervals: Iterable[Interval], find_contig: Callable[[str], str | None], exclude: bool
) -> Regions:
    """The intervals under the file's names for their contigs, sorted, and joined where they touch."""
    names: dict[str, str | None] = {}
    spans: dict[str, list[tuple[int, int]]] = {}
    for contig, first, last in intervals:
        if contig not in names:
            names[contig] = find_contig(contig)
        if (name := names[contig]) is not None:
            spans.setdefault(name, []).append((min(first, _LAST_POSITION), min(last, _LAST_POSITION)))
    by_contig = {}
    for name, pairs in spans.items():
        firsts, lasts = by_contig[name] = array("q"), array("q")
        for first, last in sorted(pairs):
            if lasts and first <= lasts[-1] + 1:
                lasts[-1] = max(lasts[-1], last)
            else:
                firsts.append(first)
                lasts.append(last)
    return Regions(by_contig, exclude, [contig for contig, name in names.items() if name is None])
