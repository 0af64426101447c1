"""The type and width of each field's array, settled by the header and the census before a block is read."""

from functools import cached_property
from typing import NamedTuple

from gzdvcf.columns import values
from gzdvcf.columns.census import GENOTYPE, Census, Usage
from gzdvcf.container.reader import reading
from gzdvcf.dvcf import rules, terms
from gzdvcf.engine.reading.query import LUFT
from gzdvcf.engine.reading.rendition import Rendition
from gzdvcf.errors import LimitError
from gzdvcf.limits import MAX_CENSUS_FIELDS
from gzdvcf.vcf.names import to_bytes, to_text

CHROM, POS, END, ID, REF, ALT, QUAL, FILTER, PHASED = b"CHROM POS END ID REF ALT QUAL FILTER PHASED".split()
SITE_FIELDS = (CHROM, POS, END, ID, REF, ALT, QUAL, FILTER)
TEXT, CHARACTER, FLAG = "O", "S1", "?"

_INTEGERS = ((values.OVER_32_BITS, "i8"), (values.OVER_16_BITS, "i4"), (values.OVER_8_BITS, "i2"))
_INT32 = values.OVER_16_BITS | values.NO_CHARACTER
_MOST_DECLARED_VALUES = 1000


class Form(NamedTuple):
    field: bytes
    dtype: str
    """As NumPy names it."""
    width: int = 1
    has_dimension: bool = False
    """Whether its arrays have a last dimension, of `width` values."""
    number: str = "1"
    description: str = ""
    departure: str = ""
    """How its values depart from its declaration, if they do."""

    @property
    def is_per_sample(self) -> bool:
        return self.field == PHASED or self.field.startswith(b"FORMAT/")

    @property
    def is_text(self) -> bool:
        return self.dtype in (TEXT, CHARACTER)


class Forms:
    def __init__(self, rendition: Rendition) -> None:
        session, query = rendition.session, rendition.query
        self._rendition = rendition
        with reading(session.name, "the index"):
            self.census = Census.unpack(session.index.census, session.index.field_bytes)
        if len(self.census) >= MAX_CENSUS_FIELDS:
            raise LimitError(
                f"{session.name}: arrays are for archives with under {MAX_CENSUS_FIELDS:,} tags and filters"
            )
        spans = (
            span
            for block in session.index.blocks
            for part in block.parts
            for span in part.spans[query.system]
        )
        last = max((span.end for span in spans), default=0)
        self._positions = _INT32 | (values.OVER_32_BITS if last >= 2**31 - 2 else 0)
        self._alts = max(self.census.get(ALT, Usage()).width, 1)
        header = rendition.header
        self._declared = {
            to_bytes(f"{column}/{tag}"): line.attributes
            for column, lines in (("INFO", header.info), ("FORMAT", header.formats))
            for tag, line in lines.items()
        }
        self.added: list[bytes] = []
        """The INFO fields that the rendition adds to the stored records."""
        if session.decoding.is_dual:
            if query.system == LUFT:
                self._follow_rules(session.findings.rules | session.setup.rules)
            self._add_own_tags(query.view)

    @cached_property
    def fields(self) -> dict[bytes, None]:
        """All that the selection has, in order: the fixed ones, the declared tags, then the undeclared."""
        tags = [
            *self._declared,
            *(field for field in self.census if field.startswith((b"INFO/", b"FORMAT/"))),
        ]
        fields = [*SITE_FIELDS, *(field for field in tags if field.startswith(b"INFO/"))]
        if self._rendition.samples:
            fields += [GENOTYPE, PHASED] if GENOTYPE in tags else []
            if not self._rendition.query.genotypes_only:
                fields += (field for field in tags if field.startswith(b"FORMAT/"))
        return dict.fromkeys(fields)

    def of(self, field: bytes) -> Form:
        usage = self.census.get(field, Usage())
        if field in (POS, END):
            return Form(field, _integer_type(self._positions))
        if field == ALT:
            return Form(field, TEXT, self._alts, True)
        if field == QUAL:
            return Form(field, _float_type(usage.traits))
        if field == PHASED:
            return Form(field, FLAG)
        if field == GENOTYPE:
            # A rendition may give any of a record's allele numbers to any allele.
            traits = usage.traits | (self._alts > 125) * values.OVER_8_BITS | (self._alts > 32765) * _INT32
            return Form(field, _integer_type(traits), max(usage.width, 1), True, description="Genotype")
        return Form(field, TEXT) if field in SITE_FIELDS else self._tag_form(field, usage)

    def _tag_form(self, field: bytes, usage: Usage) -> Form:
        declared = self._declared.get(field, {})
        kind, number = declared.get("Type", "String"), declared.get("Number", ".")
        description = declared.get("Description", "" if declared else "Not declared")
        if (
            field.startswith(b"INFO/")
            and not usage.width
            and (kind == "Flag" or number == "0" or not declared)
        ):
            return Form(field, FLAG, number="0", description=description)
        dtype, departure = _type_for(kind, usage.traits)
        if number in ("0", "1"):
            if kind in ("Integer", "Float", "Character") and usage.width > 1:
                departure = (
                    departure or f"it has Number={number} but several values, so it gets a last dimension"
                )
                return Form(field, dtype, usage.width, True, ".", description, departure)
            return Form(field, dtype, 1, False, "1", description, departure)
        least = {"A": self._alts, "R": self._alts + 1}.get(number, 1)
        if number.isascii() and number.isdigit():
            least = int(number) if len(number) < 9 and 0 < int(number) <= _MOST_DECLARED_VALUES else 1
            number = str(least)
        return Form(field, dtype, max(usage.width, least), True, number, description, departure)

    def _follow_rules(self, known: rules.Rules) -> None:
        """Values pass to the names that their tags can take, and some algorithms compute greater ones."""
        for field, usage in list(self.census.items()):
            reached = rules.gather(lambda key: known.get(key, rules.INERT), [to_text(field)])
            algorithm = known.get(to_text(field), rules.INERT).algorithm
            if algorithm in ("END", "NEG", "PLOIDY") or algorithm.startswith("A_"):
                total = self.census.get(to_bytes("INFO/" + rules.total_tag(algorithm)), Usage())
                traits = self._positions if algorithm == "END" else _INT32 if algorithm == "PLOIDY" else 0
                # Cells that are no numbers are never added up.
                traits |= values.NO_CHARACTER | (total.traits & ~values.NO_NUMBER)
                usage = usage.joined(Usage(0, traits))
            for key, rule in reached.items():
                for name in (rules.name_of(key), *rule.partners):
                    self.census.note(to_bytes(rules.beside(key, name)), usage)

    def _add_own_tags(self, view: terms.View) -> None:
        tags = terms.TAGS[view.system]
        widths = {tags.link: 4, tags.rejection: 1, tags.carried: self._alts + 1, terms.RESCUED_TAG: 1}
        if view.single_coord:
            widths.clear()
        if view.show_ostatus:
            widths[terms.STATUS_TAG] = 1
        for tag, width in widths.items():
            if (field := to_bytes(f"INFO/{tag}")) in self._declared:
                self.added.append(field)
                self.census.note(field, Usage(width, _INT32))


def _type_for(declared: str, traits: int) -> tuple[str, str]:
    """The narrowest type that holds the values, and a sentence if that is not of the declared kind."""
    if declared in ("Integer", "Float") and traits & values.NO_NUMBER:
        return TEXT, f"it has Type={declared} but values that are no numbers, so it is stored as strings"
    if declared == "Integer" and traits & values.NO_INTEGER:
        return "f8", "it has Type=Integer but values that are no integers, so it is stored as floats"
    if declared == "Character" and traits & values.NO_CHARACTER:
        return TEXT, "it has Type=Character but longer values, so it is stored as strings"
    if declared == "Flag":
        return TEXT, "it has Type=Flag but values, so it is stored as strings"
    types = {"Integer": _integer_type(traits), "Float": _float_type(traits), "Character": CHARACTER}
    return types.get(declared, TEXT), ""


def _integer_type(traits: int) -> str:
    return next((dtype for trait, dtype in _INTEGERS if traits & trait), "i1")


def _float_type(traits: int) -> str:
    return "f8" if traits & values.EXTREME else "f4"
