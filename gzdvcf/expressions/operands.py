"""What the names in an expression stand for: fixed columns, tags, and numbers that are worked out."""

import os
from typing import NamedTuple

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.columns.typed.field_type import ALT, GENOTYPE, REF
from gzdvcf.expressions.alleles import COUNTS, AlleleCounts, AltCount, LengthChanges, VariantTypes
from gzdvcf.expressions.numbers import CellNumbers, Constant, FieldNumbers, Presence, Reading
from gzdvcf.expressions.plan import Field, Plan
from gzdvcf.expressions.subscripts import EVERY, FIRST, Subscript
from gzdvcf.expressions.syntax import Node
from gzdvcf.expressions.vocabulary import COLUMNS, Tag, Vocabulary
from gzdvcf.expressions.wording import Wording, nearest

Mask = bytes | None
"""A byte for each sample, which is 1 if an operand is of it. None for one of the record as a whole."""

FIXED_TAGS = {
    name: Tag(name.encode(), kind, "A" if name == "ALT" else "1")
    for kind, names in (("String", "CHROM ID REF ALT FILTER"), ("Integer", "POS"), ("Float", "QUAL"))
    for name in names.split()
}
VARIANT_TYPE = Plan(VariantTypes, Field(REF), Field(ALT))
ALT_COUNT = Plan(AltCount, Field(ALT))
_GENOTYPES = Plan(CellNumbers, Field(GENOTYPE), Reading.ALLELES)
_BEFORE_TAGS = (*FIXED_TAGS, "TYPE", "N_ALT", "N_SAMPLES", "N_MISSING", "F_MISSING")
"""A tag of one of these names needs its INFO/ or FORMAT/. Any other hides what would be worked out."""
_AFTER_TAGS = ("AN", "AC", "AF", "MAC", "MAF", "ILEN")


class NumberOperand(NamedTuple):
    plan: Plan
    mask: Mask = None
    cell: Field | None = None
    """The field whose one cell gives each record or sample its values, if it has no others."""
    is_padded: bool = False
    """Whether a sample's list gains missing values, to the length of the record's longest."""


class TextOperand(NamedTuple):
    tag: Tag
    mask: Mask
    subscript: Subscript


class Operands:
    """Looks up the names of one expression."""

    def __init__(self, wording: Wording, vocabulary: Vocabulary) -> None:
        self._wording, self._vocabulary = wording, vocabulary
        self.files: list[str] = []
        """Those that have been read, which no output may replace."""

    def of(self, node: Node) -> NumberOperand | TextOperand:
        word, bracket, subscript = node.text.removeprefix("%").removesuffix("]").partition("[")
        prefix, _, name = word.rpartition("/")
        columns = ["INFO" if prefix.upper() == "INFO" else "FORMAT"] if prefix else COLUMNS
        is_own = not prefix and (name.upper() in _BEFORE_TAGS or node.text.upper() == "%ILEN")
        tag = FIXED_TAGS.get(name.upper()) if is_own else self._tag(node, columns, name)
        if tag:
            return self._of_tag(node, tag, subscript if bracket else None)
        if is_own or (name.upper() in _AFTER_TAGS and "INFO" in columns):
            return NumberOperand(self._worked_out(node, name.upper(), subscript))
        known = [
            f"{column}/{other}" for column in (*columns, *COLUMNS) for other in self._vocabulary.names(column)
        ]
        hint = nearest(name, [*known, *_BEFORE_TAGS, *_AFTER_TAGS])
        raise self._wording.mistake(node.place, f"the archive has no tag {word}.{hint}")

    def words_in(self, node: Node, path: str) -> frozenset[bytes]:
        """The first word of each line of a file."""
        from gzdvcf.files.side_files import read_rows

        return frozenset(to_bytes(cells[0]) for _, cells in read_rows(self._path(node, path)))

    def _path(self, node: Node, written: str) -> str:
        path = os.path.expanduser(written) if "\0" not in written else ""
        if path == "-" or not os.path.exists(path):
            raise self._wording.mistake(node.place, f"there is no file {written}.")
        self.files.append(path)
        return path

    def _tag(self, node: Node, columns: list[str] | tuple[str, ...], name: str) -> Tag | None:
        vocabulary = self._vocabulary
        tags = [tag for column in columns if (tag := vocabulary.declared(column, name))]
        if not tags and (len(columns) == 1 or name.upper() not in _AFTER_TAGS):
            tags = [tag for column in columns if (tag := vocabulary.undeclared(column, name))]
        if len(tags) > 1:
            raise self._wording.mistake(
                node.place, f"both INFO and FORMAT have {name}. Write INFO/{name} or FMT/{name}."
            )
        return tags[0] if tags else None

    def _of_tag(self, node: Node, tag: Tag, written: str | None) -> NumberOperand | TextOperand:
        mask, values = self._choice(node, tag, written)
        is_text = tag.kind not in ("Integer", "Float", "Flag") or tag.field == GENOTYPE
        if values == "GT" and (is_text or mask is None or tag.number != "R"):
            raise self._wording.mistake(
                node.place, "only FORMAT tags of numbers with Number=R take GT as a subscript."
            )
        subscript = EVERY if values == "GT" else self._subscript(node, values)
        if is_text:
            return TextOperand(tag, mask, subscript)
        if tag.kind == "Flag" and mask is None:
            return NumberOperand(Plan(Presence, Field(tag.field)))
        subscript = FIRST if tag.number == "1" and subscript == EVERY else subscript
        if values == "GT":
            return NumberOperand(numbers_of(tag, mask, subscript, _GENOTYPES), mask)
        is_padded = mask is not None and subscript.rest >= 0
        return NumberOperand(numbers_of(tag, mask, subscript), mask, Field(tag.field), is_padded)

    def _choice(self, node: Node, tag: Tag, written: str | None) -> tuple[Mask, str]:
        """The samples that a subscript chooses, and what it says of the values."""
        samples = self._vocabulary.samples
        if not tag.field.startswith(b"FORMAT/"):
            return None, written or ""
        if not samples:
            raise self._wording.mistake(
                node.place, f"{to_text(tag.field)} is of samples, and there are none."
            )
        chosen, colon, values = (written or "").rpartition(":")
        if not colon or (written and written.startswith("@") and os.path.exists(written[1:])):
            chosen, values = written or "", ""
            if chosen == "GT":
                chosen, values = values, chosen
            elif written in ("", "*") or chosen.startswith("@"):
                values = "*"
            elif tag.number == "1":
                values = "0"
            elif written:
                name = to_text(tag.field)
                raise self._wording.mistake(
                    node.place, f"{name} has several values, so write {name}[SAMPLE:VALUE]."
                )
        if chosen.startswith("@"):
            from gzdvcf.vcf.sample_lists import select_samples

            lanes = set(select_samples(samples, None, self._path(node, chosen[1:])) or ())
            return bytes(lane in lanes for lane in range(len(samples))), values
        subscript = self._subscript(node, chosen)
        if subscript.last >= len(samples):
            raise self._wording.mistake(node.place, f"the samples are numbered from 0 to {len(samples) - 1}.")
        if subscript == EVERY:
            return b"\1" * len(samples), values
        return bytes(map(subscript.has, self._vocabulary.sample_numbers)), values

    def _subscript(self, node: Node, text: str) -> Subscript:
        if (subscript := Subscript.parse(text)) is None:
            place = node.place + node.text.index("[")
            raise self._wording.mistake(
                place, "a subscript is like [0], [0,2-4], [1-] or [*], and in FORMAT [SAMPLE:VALUE]."
            )
        return subscript

    def _worked_out(self, node: Node, name: str, written: str) -> Plan:
        vocabulary, subscript = self._vocabulary, self._subscript(node, written)
        index = subscript.single
        if subscript != EVERY and not (name in ("AC", "AF") and index >= 0):
            raise self._wording.mistake(node.place, f"{name} does not take this subscript.")
        if name not in COUNTS:
            return {
                "TYPE": VARIANT_TYPE,
                "N_ALT": ALT_COUNT,
                "N_SAMPLES": Plan(Constant, len(vocabulary.samples)),
                "ILEN": Plan(LengthChanges, Field(REF), Field(ALT)),
            }[name]
        counts, total = (vocabulary.declared("INFO", tag) for tag in ("AC", "AN"))
        stated: list[Plan | None] = [None, None]
        if counts and total and not name.endswith("MISSING"):
            stated = [numbers_of(counts, None, EVERY), numbers_of(total, None, FIRST)]
        return Plan(
            AlleleCounts, name, index, Field(ALT), _GENOTYPES if vocabulary.samples else None, *stated
        )


def numbers_of(tag: Tag, mask: Mask, subscript: Subscript, genotypes: Plan | None = None) -> Plan:
    cells = Plan(CellNumbers, Field(tag.field), Reading.FLOATS if tag.kind == "Float" else Reading.INTEGERS)
    return Plan(FieldNumbers, cells, mask, subscript, genotypes)


def lengths_of(text: TextOperand, *, of_items: bool) -> NumberOperand:
    """The length of each item of a field of text, or that of its whole cell."""
    tag, mask, subscript = text
    # In bcftools a dot has no length by itself, a length of 1 in a list, and is no item of ALT.
    dot = 0 if not of_items or subscript.single >= 0 else None if tag.field == ALT else 1
    cells = Plan(CellNumbers, Field(tag.field), Reading.LENGTHS if of_items else Reading.LENGTH, dot)
    return NumberOperand(Plan(FieldNumbers, cells, mask, subscript, None), mask)
