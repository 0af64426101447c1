"""One header for the records of several files that have the same samples."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest

from gzdvcf.errors import InputError
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine

_BY_ALLELES = ("A", "R", "G")


def check_headers(names: Sequence[str], headers: Sequence[Header]) -> None:
    """Refuse files whose samples differ, or that declare one tag or contig in two ways."""
    for name, header in zip(names, headers, strict=True):
        for column, pair in enumerate(zip_longest(header.samples, headers[0].samples), 1):
            if pair[0] != pair[1]:
                here, first = ("none" if sample is None else repr(sample) for sample in pair)
                raise InputError(
                    f"{name}: its samples differ from those of {names[0]}. "
                    f"As sample {column:,} it has {here}, and that has {first}."
                )
    known: dict[tuple[str, str], tuple[str, MetaLine]] = {}
    for name, line in _declarations(names, headers):
        earlier_name, earlier = known.setdefault((line.key, line.id or ""), (name, line))
        for attribute in ("length", "Type", "Number") if earlier_name != name else ():
            own, other = line.attributes.get(attribute), earlier.attributes.get(attribute)
            if own and other and own != other and not (_widens(line, earlier) or _widens(earlier, line)):
                raise InputError(
                    f"{name}: it gives {line.key} {line.id} {attribute}={own}, "
                    f"and {earlier_name} gives {other}."
                )


def joined_header(headers: Sequence[Header]) -> Header:
    """The first, with the declarations that only later ones have."""
    lines = headers[0].lines
    places: dict[tuple[str, str], int] = {}
    known = {line.raw for line in lines}
    later = [line for _, line in _declarations([""] * len(headers), headers) if line.raw not in known]
    for place, line in enumerate(lines if later else ()):
        places.setdefault((line.key, line.id or ""), place)
    for line in later:
        place = places.setdefault((line.key, line.id or ""), len(lines))
        if place == len(lines):
            lines.append(line)
        elif _widens(line, lines[place]):
            lines[place] = line
    column_line = headers[0].column_line.removesuffix(b"\n") + b"\n"
    return Header(lines, column_line, headers[0].bom)


def _declarations(names: Sequence[str], headers: Sequence[Header]) -> Iterator[tuple[str, MetaLine]]:
    """The distinct lines that have an ID and that some file lacks, each with the name of the first."""
    lines = [header.lines for header in headers]
    texts = [{line.raw for line in own} for own in lines]
    seen = set.intersection(*texts)
    for name, own in zip(names, lines, strict=True):
        for line in own:
            if line.raw not in seen and line.id:
                yield name, line
            seen.add(line.raw)


def _widens(line: MetaLine, other: MetaLine) -> bool:
    """Whether it counts by alleles a tag for which the other has a fixed Number, as after a rescue."""
    one, two = line.attributes, other.attributes
    return (
        one.get("Number") in _BY_ALLELES
        and two.get("Number", "").isdigit()
        and one.get("Type") == two.get("Type")
    )
