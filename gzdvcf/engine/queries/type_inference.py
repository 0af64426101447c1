"""Settles each field's type and width from the header and the index, before any block is read."""

from functools import cached_property
from typing import TYPE_CHECKING

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.columns.typed import value_traits
from gzdvcf.columns.typed.field_type import (
    ALT,
    CHARACTER,
    END,
    FLAG,
    GENOTYPE,
    PHASED,
    POS,
    QUAL,
    SITE_FIELDS,
    TEXT,
    FieldType,
)
from gzdvcf.columns.typed.field_widths import NAMELESS, FieldWidths, Usage
from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf import constants
from gzdvcf.dvcf.fields import rules
from gzdvcf.engine.reading.session import Session
from gzdvcf.errors import LimitError
from gzdvcf.limits import MAX_TYPED_FIELDS

if TYPE_CHECKING:
    from gzdvcf.engine.queries.query_runner import QueryRunner

_INTEGERS = (
    (value_traits.OVER_32_BITS, "i8"),
    (value_traits.OVER_16_BITS, "i4"),
    (value_traits.OVER_8_BITS, "i2"),
)
_INT32 = value_traits.OVER_16_BITS | value_traits.NO_CHARACTER
_MOST_DECLARED_VALUES = 1000


class FieldTypes:
    """The fields that a query has, and the type of each."""

    def __init__(self, runner: "QueryRunner") -> None:
        session, query = runner.session, runner.query
        self._runner = runner
        self.field_widths = FieldWidths(session.field_widths)
        if self.field_widths.is_full:
            raise LimitError(
                f"{session.name}: arrays are for archives with under {MAX_TYPED_FIELDS:,} tags and filters"
            )
        spans = (
            span
            for block in session.index.blocks
            for part in block.parts
            for span in part.spans[query.view.system]
        )
        last = max((span.end for span in spans), default=0)
        self._positions = _INT32 | (value_traits.OVER_32_BITS if last >= 2**31 - 2 else 0)
        self._alts = max(self.field_widths.get(ALT, Usage()).width, 1)
        header = runner.header
        self._declared = {
            to_bytes(f"{column}/{tag}"): line.attributes
            for column, lines in (("INFO", header.info), ("FORMAT", header.formats))
            for tag, line in lines.items()
        }
        if session.decoding.is_dual:
            if query.view.system == System.LUFT:
                self._follow_rules(session.statistics.rules | session.settings.rules)
                self._follow_unconverted(session)
            self._add_own_tags(query.view)

    @cached_property
    def fields(self) -> dict[bytes, None]:
        """All that the selection has, in order: the fixed ones, the declared tags, then the undeclared."""
        tags = [
            *(field for field in self._declared if field not in NAMELESS),
            *(field for field in self.field_widths if field.startswith((b"INFO/", b"FORMAT/"))),
        ]
        fields = [*SITE_FIELDS, *(field for field in tags if field.startswith(b"INFO/"))]
        if self._runner.samples:
            fields += [GENOTYPE, PHASED] if GENOTYPE in tags else []
            if not self._runner.query.genotypes_only:
                fields += (field for field in tags if field.startswith(b"FORMAT/"))
        return dict.fromkeys(fields)

    def of(self, field: bytes) -> FieldType:
        """The narrowest type that holds every value of a field."""
        usage = self.field_widths.get(field, Usage())
        if field in (POS, END):
            return FieldType(field, _integer_type(self._positions))
        if field == ALT:
            return FieldType(field, TEXT, self._alts, True)
        if field == QUAL:
            return FieldType(field, _float_type(usage.traits))
        if field == PHASED:
            return FieldType(field, FLAG)
        if field == GENOTYPE:
            # A rendition may give any of a record's allele numbers to any allele.
            traits = (
                usage.traits | (self._alts > 125) * value_traits.OVER_8_BITS | (self._alts > 32765) * _INT32
            )
            return FieldType(field, _integer_type(traits), max(usage.width, 1), True, description="Genotype")
        return FieldType(field, TEXT) if field in SITE_FIELDS else self._tag_type(field, usage)

    def _tag_type(self, field: bytes, usage: Usage) -> FieldType:
        """The type of a tag, which follows its declaration as far as its values do."""
        declared = self._declared.get(field, {})
        kind, number = declared.get("Type", "String"), declared.get("Number", ".")
        description = declared.get("Description", "" if declared else "Not declared")
        if (
            field.startswith(b"INFO/")
            and not usage.width
            and (kind == "Flag" or number == "0" or not declared)
        ):
            return FieldType(field, FLAG, number="0", description=description)
        dtype, departure = _type_for(kind, usage.traits)
        if number in ("0", "1"):
            if kind in ("Integer", "Float", "Character") and usage.width > 1:
                departure = (
                    departure or f"it has Number={number} but several values, so it gets a last dimension"
                )
                return FieldType(field, dtype, usage.width, True, ".", description, departure)
            return FieldType(field, dtype, 1, False, "1", description, departure)
        least = {"A": self._alts, "R": self._alts + 1}.get(number, 1)
        if number.isascii() and number.isdigit():
            least = int(number) if len(number) < 9 and 0 < int(number) <= _MOST_DECLARED_VALUES else 1
            number = str(least)
        return FieldType(field, dtype, max(usage.width, least), True, number, description, departure)

    def _follow_rules(self, known: rules.Rules) -> None:
        """Widen the fields for Luft, where values pass to other names, and RendAlgs compute new ones."""
        bounds = {"position": self._positions, "ploidy": _INT32, "value": 0, "name": value_traits.ALL_TRAITS}
        for field, usage in list(self.field_widths.items()):
            reached = rules.gather(lambda key: known.get(key, rules.INERT), [to_text(field)])
            algorithm = known.get(to_text(field), rules.INERT).algorithm
            if bound := rules.rendalg_of(algorithm).bound:
                total = self.field_widths.get(to_bytes("INFO/" + rules.total_tag(algorithm)), Usage())
                traits = bounds[bound]
                # Cells that are no numbers are never added up.
                traits |= value_traits.NO_CHARACTER | (total.traits & ~value_traits.NO_NUMBER)
                usage = usage.joined(Usage(0, traits))
            for key, rule in reached.items():
                for name in (rules.name_of(key), *rule.partners):
                    self.field_widths.note(to_bytes(rules.beside(key, name)), usage)

    def _follow_unconverted(self, session: Session) -> None:
        """Widen the fields that values are set aside under, or come back under."""
        for key, counts in session.statistics.tags.items():
            if counts.unconverted:
                spare = rules.beside(key, session.settings.spare_names.of(key))
                self.field_widths.note(to_bytes(spare), self.field_widths.get(to_bytes(key), Usage()))

    def _add_own_tags(self, view: constants.View) -> None:
        tags = constants.TAGS[view.system]
        widths = {tags.link: 4, tags.carried: self._alts + 1}
        for tag in view.added_tags:
            if (field := to_bytes(f"INFO/{tag}")) in self._declared:
                self.field_widths.note(field, Usage(widths.get(tag, 1), _INT32))


def _type_for(declared: str, traits: int) -> tuple[str, str]:
    """The narrowest type that holds the values, and a sentence if that is not of the declared kind."""
    if declared in ("Integer", "Float") and traits & value_traits.NO_NUMBER:
        return TEXT, f"it has Type={declared} but values that are no numbers, so it is stored as strings"
    if declared == "Integer" and traits & value_traits.NO_INTEGER:
        return "f8", "it has Type=Integer but values that are no integers, so it is stored as floats"
    if declared == "Character" and traits & value_traits.NO_CHARACTER:
        return TEXT, "it has Type=Character but longer values, so it is stored as strings"
    if declared == "Flag":
        return TEXT, "it has Type=Flag but values, so it is stored as strings"
    types = {"Integer": _integer_type(traits), "Float": _float_type(traits), "Character": CHARACTER}
    return types.get(declared, TEXT), ""


def _integer_type(traits: int) -> str:
    return next((dtype for trait, dtype in _INTEGERS if traits & trait), "i1")


def _float_type(traits: int) -> str:
    return "f8" if traits & value_traits.EXTREME else "f4"
