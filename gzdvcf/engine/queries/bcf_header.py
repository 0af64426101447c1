"""What BCF needs of a header, in which it looks up every contig and field, and what it would lose."""

import re
from collections.abc import Iterable, Iterator

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.columns.typed import value_traits
from gzdvcf.columns.typed.field_type import GENOTYPE
from gzdvcf.columns.typed.field_widths import FieldWidths, Usage
from gzdvcf.errors import warn
from gzdvcf.phrasing import MOST_TAGS_NAMED, first_few
from gzdvcf.vcf.bcf import header_for_htslib
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine
from gzdvcf.vcf.reserved_tags import RESERVED_SHAPES

_NAME = r"[A-Za-z_][\w.]*+"
_ATTRIBUTE = rf' *+{_NAME} *+= *+(?:"(?:[^"\\]|\\.)*+" *+|[^",>][^,>]*+|)'
_HTSLIB_READS = re.compile(rf"##\w+=<{_ATTRIBUTE}(?:,{_ATTRIBUTE})*+>\s*", re.ASCII).fullmatch
_MISFITS = {
    "Integer": value_traits.NO_NUMBER | value_traits.NO_INTEGER | value_traits.OVER_32_BITS,
    "Float": value_traits.NO_NUMBER | value_traits.EXTREME,
}
"""The traits of values that each of BCF's types cannot hold."""


def header_for_bcf(
    header: Header, contigs: Iterable[str], fields: Iterable[bytes], widths: FieldWidths
) -> Header:
    """The header with every contig and field declared, in lines that htslib can read.

    `fields` are names such as `INFO/AC`, `FORMAT/GT` and `FILTER/q10`; any others are ignored.
    """
    lines = [_readable(line) for line in header_for_htslib(header).lines if line.key]
    lines += [MetaLine.structured("contig", {"ID": name}) for name in contigs if name not in header.contigs]
    declared = {"INFO": header.info, "FORMAT": header.formats, "FILTER": header.filters}
    for field in dict.fromkeys(fields):
        key, _, tag = to_text(field).partition("/")
        if key in declared and tag not in ("", ".", "PASS") and tag not in declared[key]:
            shape = (
                {} if key == "FILTER" else dict(zip(("Number", "Type"), _shape(field, widths), strict=True))
            )
            lines.append(MetaLine.structured(key, {"ID": tag, **shape, "Description": "Not declared"}))
    return Header(lines, header.column_line.rstrip(b"\t\r\n") + b"\n")


def warn_of_bcf_losses(name: str, header: Header, widths: FieldWidths, has_samples: bool) -> None:
    """Name the fields that have values which their declared types do not hold in BCF."""
    if fields := list(_misfits(header, widths, has_samples)):
        warn(
            f"{name}: BCF holds numbers in 32 bits, and only as their declared Type. The archive has other "
            f"values in {first_few(fields, MOST_TAGS_NAMED)}, and any of those that are written become "
            "missing, zero, infinite or cut short. Write .vcf.gz to keep them"
        )


def _misfits(header: Header, widths: FieldWidths, has_samples: bool) -> Iterator[str]:
    kinds = {"QUAL": "Float"}
    for column, lines in (("INFO", header.info), ("FORMAT", header.formats if has_samples else {})):
        kinds |= {f"{column}/{tag}": line.attributes.get("Type", "") for tag, line in lines.items()}
    for field, kind in kinds.items():
        if widths.get(to_bytes(field), Usage()).traits & _MISFITS.get(kind, 0):
            yield field


def _shape(field: bytes, widths: FieldWidths) -> tuple[str, str]:
    """The Number and Type for an undeclared tag: the reserved ones, if its values fit those."""
    usage = widths.get(field)
    if usage and not usage.width and field.startswith(b"INFO/"):
        return "0", "Flag"
    number, kind = RESERVED_SHAPES.get(to_text(field), (".", "String"))
    fits = field == GENOTYPE or (usage and kind != "Flag" and not usage.traits & _MISFITS.get(kind, 0))
    return (number, kind) if fits else (".", "String")


def _readable(line: MetaLine) -> MetaLine:
    """A declaration that htslib would pass over, written again with what can be read of it."""
    if line.key not in ("contig", "INFO", "FORMAT", "FILTER") or not line.id:
        return line
    attributes = {
        name: value for name, value in line.attributes.items() if re.fullmatch(_NAME, name, re.ASCII)
    }
    if line.key == "contig" and not (length := attributes.get("length", "0")).isdecimal():
        del attributes["length"]
        attributes |= {"length": digits[0]} if (digits := re.match(r"[0-9]+(?=,)", length)) else {}
    elif _HTSLIB_READS(to_text(line.raw)):
        return line
    return MetaLine.structured(line.key, attributes)
