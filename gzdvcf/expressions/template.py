"""Reads a format string, as `bcftools query -f` takes it, into a plan of pieces and a line of headings."""

import re
from typing import NamedTuple

from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.columns.typed.field_type import ALT, END, GENOTYPE, LINE, REF, is_per_sample
from gzdvcf.expressions.alleles import VARIANT_TYPES
from gzdvcf.expressions.meaning import Meaning, is_function
from gzdvcf.expressions.numbers import Arithmetic, Constant
from gzdvcf.expressions.operands import FIXED_TAGS, VARIANT_TYPE, numbers_of
from gzdvcf.expressions.pieces import (
    Cell,
    EachSample,
    Label,
    LineColumns,
    Literal,
    SampleName,
    SpelledGenotype,
    Values,
)
from gzdvcf.expressions.plan import Field, Plan
from gzdvcf.expressions.subscripts import FIRST
from gzdvcf.expressions.syntax import Parser
from gzdvcf.expressions.vocabulary import Tag, Vocabulary
from gzdvcf.expressions.wording import Wording, nearest
from gzdvcf.vcf.header import SITE_COLUMNS

_LITERAL = re.compile(r"(?:\\.|[^\[\]%])+", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)
_FIELD = re.compile(r"%(/|INFO/|FORMAT/|FMT/)?([A-Za-z0-9_.]+)(?:\{([0-9]{1,9})\})?")
_USUAL_CELL_BYTES = 8
_END_TAG = Tag(END, "Integer", "1")
_OF_SAMPLES = ("SAMPLE", "TGT")
_OTHERS_OF_BCFTOOLS = ("IS_TS", "IUPACGT", "MASK", "RSX", "TBCSQ", "VKX")
_TYPE_LABELS = "".join(
    ",".join(name for name, bit in VARIANT_TYPES.items() if bits & bit) + "\n"
    for bits in range(1 << len(VARIANT_TYPES))
)
_OF_RECORDS = {
    "POS0": Plan(
        Values, Plan(Arithmetic, "-", numbers_of(FIXED_TAGS["POS"], None, FIRST), Plan(Constant, 1))
    ),
    "END": Plan(Cell, Field(END), -1, "String", False),
    "END0": Plan(Values, Plan(Arithmetic, "-", numbers_of(_END_TAG, None, FIRST), Plan(Constant, 1))),
    "FIRST_ALT": Plan(Cell, Field(ALT), 0, "String", False),
    "TYPE": Plan(Label, VARIANT_TYPE, _TYPE_LABELS.encode()),
    "LINE": Plan(LineColumns, Field(LINE), 0, True),
    "INFO": Plan(LineColumns, Field(LINE), SITE_COLUMNS - 1, False),
    "FORMAT": Plan(LineColumns, Field(LINE), SITE_COLUMNS, True),
}


class _Item(NamedTuple):
    """A field with its heading, or a stretch of text."""

    plan: Plan
    text: str
    is_field: bool = True


class Template:
    """A format string. Its `groups` are runs of items, which in brackets are printed for each sample."""

    def __init__(self, text: str, vocabulary: Vocabulary) -> None:
        self._wording = wording = Wording("the format", text)
        wording.check_length()
        self._vocabulary, self._meaning = vocabulary, Meaning(wording, vocabulary)
        self.files = self._meaning.files
        self._groups: list[tuple[bool, list[_Item]]] = [(False, [])]
        place = opening = 0
        while place < len(text):
            in_brackets, items = self._groups[-1]
            if text[place] in "[]":
                if in_brackets == (text[place] == "["):
                    raise wording.mistake(
                        place, "brackets do not nest." if in_brackets else "this bracket closes nothing."
                    )
                self._groups.append((not in_brackets, []))
                place, opening = place + 1, place
            elif found := _LITERAL.match(text, place):
                items.append(
                    _literal(
                        _ESCAPE.sub(lambda escape: {"n": "\n", "t": "\t"}.get(escape[1], escape[1]), found[0])
                    )
                )
                place = found.end()
            else:
                item, place = self._field(place, in_brackets)
                items.append(item)
        if self._groups[-1][0]:
            raise wording.mistake(opening, "this bracket is never closed.")
        if not any("\n" in item.text for _, items in self._groups for item in items if not item.is_field):
            self._groups[-1][1].append(_literal("\n"))

    @property
    def record_bytes(self) -> int:
        """Roughly how much it prints for a record."""
        return sum(
            (_USUAL_CELL_BYTES if item.is_field else len(item.text))
            * (len(self._vocabulary.samples) if in_brackets else 1)
            for in_brackets, items in self._groups
            for item in items
        )

    @property
    def is_of_samples(self) -> bool:
        """Whether it prints anything of the samples."""
        fields = (field for plan in self.plans(None) for field in plan.fields())
        return len(self._groups) > 1 or any(map(is_per_sample, fields))

    def plans(self, passing: Plan | None) -> list[Plan]:
        """Its pieces. In brackets they print the samples that pass a condition, if there is one."""
        plans = []
        for in_brackets, items in self._groups:
            pieces = [item.plan for item in items]
            plans += (
                [Plan(EachSample, len(self._vocabulary.samples), passing, *pieces)] if in_brackets else pieces
            )
        return plans

    def headings(self, *, is_numbered: bool, names_samples: bool) -> str:
        """The line that names the columns. Where each sample has a line of its own, they are not named."""
        has_sample_lines = any(
            "\n" in item.text
            for in_brackets, items in self._groups
            if in_brackets
            for item in items
            if not item.is_field
        )
        parts, column = ["#"], 0
        for in_brackets, items in self._groups:
            samples = self._vocabulary.samples[: 1 if has_sample_lines else None] if in_brackets else [""]
            for sample in samples:
                for item in items:
                    if item.is_field:
                        column += 1
                        parts.append(f"[{column}]" * is_numbered)
                        parts.append(f"{sample}:" * (in_brackets and names_samples and not has_sample_lines))
                    parts.append(item.text.replace("\n", "") if in_brackets else item.text)
        headings = "".join(parts)
        return headings + "\n" * (has_sample_lines and not headings.endswith("\n"))

    def _field(self, place: int, in_brackets: bool) -> tuple[_Item, int]:
        """The field that starts with the % at a place, and where it ends."""
        text = self._wording.text
        if not (found := _FIELD.match(text, place)):
            raise self._wording.mistake(
                place, "a % must start the name of a field. For the sign itself, write \\%."
            )
        prefix, name, index = found[1], found[2], int(found[3] or -1)
        if text.startswith("(", found.end()) and not prefix and index < 0 and is_function(name):
            return self._call(place, in_brackets)
        return _Item(
            self._piece(place, prefix or "", name, index, in_brackets), "GT" if name == "TGT" else name
        ), found.end()

    def _call(self, place: int, in_brackets: bool) -> tuple[_Item, int]:
        parser = Parser(self._wording, place)
        numbers = self._meaning.numbers(parser.operand())
        if numbers.mask is not None and not in_brackets:
            raise self._wording.mistake(
                place, "this has a value for each sample, so it belongs in [brackets]."
            )
        return _Item(Plan(Values, numbers.plan), self._wording.text[place + 1 : parser.place]), parser.place

    def _piece(self, place: int, prefix: str, name: str, index: int, in_brackets: bool) -> Plan:
        vocabulary = self._vocabulary
        if in_brackets and not prefix and name in _OF_SAMPLES:
            if name == "TGT":
                return Plan(SpelledGenotype, Field(GENOTYPE), Field(REF), Field(ALT))
            return Plan(SampleName, to_bytes("".join(f"{sample}\n" for sample in vocabulary.samples)))
        tag = vocabulary.declared("FORMAT", name) if in_brackets and not prefix else None
        if not tag and prefix in ("", "/"):
            if name in _OF_RECORDS:
                return _OF_RECORDS[name]
            tag = FIXED_TAGS.get(name)
        columns = ["FORMAT", "INFO"] if prefix == "" else {"/": [], "INFO/": ["INFO"]}.get(prefix, ["FORMAT"])
        for find in (vocabulary.declared, vocabulary.undeclared):
            for column in columns:
                tag = tag or (find(column, name) if in_brackets or column == "INFO" else None)
        if tag is None:
            raise self._wording.mistake(place, self._unknown(prefix + name, name, in_brackets))
        kind = "String" if tag.field == GENOTYPE else tag.kind
        return Plan(Cell, Field(tag.field), index, kind, is_per_sample(tag.field))

    def _unknown(self, written: str, name: str, in_brackets: bool) -> str:
        vocabulary = self._vocabulary
        if name in _OTHERS_OF_BCFTOOLS:
            return f"gzdvcf has no field %{name}. Pipe `gzdvcf cat` into bcftools for it."
        if (
            not in_brackets
            and written != f"INFO/{name}"
            and (name in _OF_SAMPLES or vocabulary.find("FORMAT", name))
        ):
            return f"%{written} is of samples, so it belongs in brackets, as in [\\t%{name}]."
        tags = [
            *vocabulary.names("FORMAT") * in_brackets,
            *(f"INFO/{tag}" for tag in vocabulary.names("INFO")),
        ]
        hint = nearest(name, [*tags, *FIXED_TAGS, *_OF_RECORDS, *_OF_SAMPLES])
        return f"the archive has no field {written}.{hint}"


def _literal(text: str) -> _Item:
    return _Item(Plan(Literal, to_bytes(text)), text, is_field=False)
