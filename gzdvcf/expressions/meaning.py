"""Gives the tree of an expression its meaning, as a plan of kernels, and refuses what has none."""

from collections.abc import Callable
from operator import and_, or_
from typing import NamedTuple

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.columns.typed.field_type import ALT, FILTER
from gzdvcf.errors import UsageError
from gzdvcf.expressions import text_tests
from gzdvcf.expressions.alleles import VARIANT_TYPES
from gzdvcf.expressions.conditions import (
    COMPARISONS,
    Comparison,
    Logic,
    PassCount,
    Remembered,
    TextPair,
    TextTest,
)
from gzdvcf.expressions.numbers import SUMMARIES, Absolute, Arithmetic, Constant, Summary
from gzdvcf.expressions.operands import (
    ALT_COUNT,
    VARIANT_TYPE,
    Mask,
    NumberOperand,
    Operands,
    TextOperand,
    lengths_of,
)
from gzdvcf.expressions.plan import Field, Plan
from gzdvcf.expressions.subscripts import EVERY
from gzdvcf.expressions.syntax import Node
from gzdvcf.expressions.vocabulary import Vocabulary
from gzdvcf.expressions.wording import Wording, nearest

_LOGIC = ("&", "&&", "|", "||")
_ARITHMETIC = ("+", "-", "*", "/", "%")
_BY_SAMPLE = {prefix + name: name for name in SUMMARIES for prefix in ("S", "SMPL_")}
_FUNCTIONS = (*SUMMARIES, "ABS", "STRLEN", "N_PASS", "F_PASS")
_OTHERS_OF_BCFTOOLS = ("MEDIAN", "STDEV", "BINOM", "FISHER", "PHRED")


class ConditionOperand(NamedTuple):
    plan: Plan
    mask: Mask = None


def is_function(name: str) -> bool:
    """Whether bcftools has a function of this name."""
    name = name.upper()
    return (
        name in (*_FUNCTIONS, *_BY_SAMPLE) or name.startswith("PERL.") or name.endswith(_OTHERS_OF_BCFTOOLS)
    )


def has_variant(name: str) -> Plan:
    """The condition that some ALT is of one of the `VARIANT_TYPES`."""
    return _variant_test("~", VARIANT_TYPES[name])


class Meaning:
    """Reads the trees of one text."""

    def __init__(self, wording: Wording, vocabulary: Vocabulary) -> None:
        self._mistake, self._vocabulary = wording.mistake, vocabulary
        self._operands = Operands(wording, vocabulary)
        self.files = self._operands.files

    def condition(self, node: Node) -> ConditionOperand:
        if not isinstance(found := self._of(node), ConditionOperand):
            hint = f'{node.text}=1 or {node.text}!="."' if node.kind == "name" else "QUAL>30"
            raise self._mistake(node.place, f"this is a value, where a condition is needed, such as {hint}.")
        return found

    def numbers(self, node: Node) -> NumberOperand:
        if not isinstance(found := self._of(node), NumberOperand):
            kind = "text" if isinstance(found, TextOperand) else "a condition"
            raise self._mistake(node.place, f"this is {kind}, where a number is needed.")
        return found

    def _of(self, node: Node) -> NumberOperand | TextOperand | ConditionOperand:
        if node.kind == "number":
            return NumberOperand(Plan(Constant, float(node.text)))
        if node.kind == "name":
            return self._operands.of(node)
        if node.kind == "call":
            return self._call(node)
        if node.kind != "operator":
            raise self._mistake(
                node.place, f"a {node.kind} must be compared with a field, by =, !=, ~ or !~."
            )
        if node.text in _LOGIC:
            left, right = map(self.condition, node.operands)
            mask = _joined(or_, left.mask, right.mask)
            return ConditionOperand(Plan(Logic, node.text, left.plan, right.plan, mask), mask)
        return self._arithmetic(node) if node.text in _ARITHMETIC else self._comparison(node)

    def _arithmetic(self, node: Node) -> NumberOperand:
        left, right = map(self.numbers, node.operands)
        return NumberOperand(
            Plan(Arithmetic, node.text, left.plan, right.plan), self._shared(node, left.mask, right.mask)
        )

    def _shared(self, node: Node, one: Mask, other: Mask) -> Mask:
        """The samples of an operator's result: those that both sides are of."""
        mask = _joined(and_, one, other)
        if one and other and one != other and not any(mask or ()):
            raise self._mistake(
                node.place,
                "each sample is worked out by itself, and the two sides are of different ones. "
                "To relate them, put each in SUM(), as in SUM(FMT/DP[0]) > SUM(FMT/DP[1]).",
            )
        return mask

    def _comparison(self, node: Node) -> ConditionOperand:
        operator, (first, second) = node.text, node.operands
        if first.kind in ("string", "file") and operator in ("=", "!="):
            first, second = second, first
        left = self._of(first)
        if isinstance(left, ConditionOperand):
            raise self._mistake(node.place, "a condition cannot be compared. Join two comparisons with &.")
        is_text = isinstance(left, TextOperand) or left.plan is VARIANT_TYPE
        if is_text and operator not in ("=", "!=", "~", "!~"):
            raise self._mistake(node.place, f"{first.text} is text, so it takes =, !=, ~ or !~.")
        if isinstance(left, TextOperand):
            return self._text_comparison(node, left, second)
        if is_text:
            return ConditionOperand(_variant_test(operator, self._variant_type(second)))
        if second.kind == "string" and second.text == "." and operator in ("=", "!="):
            right = NumberOperand(Plan(Constant, None))
        elif second.kind in ("string", "file") or operator not in COMPARISONS:
            raise self._mistake(
                node.place, 'this compares a number, so it takes another, or "." after = or !=.'
            )
        else:
            right = self.numbers(second)
        mask = self._shared(node, left.mask, right.mask)
        plan = Plan(Comparison, operator, left.plan, right.plan, mask)
        sees_padding = left.is_padded and (operator == "!=" or second.kind == "string")
        if left.cell and not sees_padding and second.kind in ("number", "string"):
            plan = Plan(Remembered, left.cell, plan)
        return ConditionOperand(plan, mask)

    def _variant_type(self, node: Node) -> int:
        name = node.text.upper()
        if node.kind != "string" or not (
            bit := VARIANT_TYPES.get(name) or VARIANT_TYPES.get(name.removesuffix("S"))
        ):
            names = ", ".join(f'"{name.lower()}"' for name in VARIANT_TYPES)
            raise self._mistake(
                node.place, f"TYPE is one of {names}. For a tag of that name, write INFO/TYPE."
            )
        return bit

    def _text_comparison(self, node: Node, left: TextOperand, other: Node) -> ConditionOperand:
        operator, field = node.text, left.tag.field
        if other.kind == "string":
            test = self._string_test(field, operator, other)
        elif "~" in operator or field == FILTER:
            raise self._mistake(other.place, "this must be a string in quotes.")
        elif other.kind == "file":
            test = text_tests.list_test(field, operator, self._operands.words_in(other, other.text[1:]))
        else:
            return self._text_pair(node, left, other)
        return ConditionOperand(Plan(TextTest, Field(field), left.mask, left.subscript, test), left.mask)

    def _string_test(self, field: bytes, operator: str, string: Node) -> text_tests.ItemTest:
        if field != FILTER:
            try:
                return text_tests.string_test(field, operator, to_bytes(string.text))
            except ValueError as error:
                raise self._mistake(string.place, f"this is no regular expression: {error}.") from None
        names = text_tests.filter_names(to_bytes(string.text))
        for name in map(to_text, sorted(names)):
            if not self._vocabulary.has_filter(name):
                hint = nearest(name, ["PASS", *self._vocabulary.names("FILTER")])
                raise self._mistake(string.place, f"the archive has no filter {name}.{hint}")
        return text_tests.filter_test(operator, names)

    def _text_pair(self, node: Node, left: TextOperand, other: Node) -> ConditionOperand:
        try:
            right = self._of(other)
        except UsageError:
            right = None
        if not isinstance(right, TextOperand):
            raise self._mistake(
                other.place,
                f"{to_text(left.tag.field)} is text, so this must be in quotes, or be a field of text.",
            )
        if any(side.subscript != EVERY and side.tag.number != "1" for side in (left, right)):
            raise self._mistake(
                node.place, "two fields of text are compared whole, with no subscript of values."
            )
        mask = self._shared(node, left.mask, right.mask)
        return ConditionOperand(
            Plan(TextPair, node.text == "=", Field(left.tag.field), Field(right.tag.field), mask), mask
        )

    def _call(self, node: Node) -> NumberOperand:
        name, argument = node.text.upper(), node.operands[0]
        if name not in (*_FUNCTIONS, *_BY_SAMPLE):
            hint = (
                " Pipe `gzdvcf cat` into bcftools for it." if is_function(name) else nearest(name, _FUNCTIONS)
            )
            raise self._mistake(node.place, f"gzdvcf has no function {node.text}.{hint}")
        if len(node.operands) > 1:
            raise self._mistake(node.operands[1].place, f"{node.text} takes one argument.")
        if name in ("N_PASS", "F_PASS"):
            return self._pass_count(node, self.condition(argument), name == "F_PASS")
        summary, found = _BY_SAMPLE.get(name, name), self._of(argument)
        if isinstance(found, ConditionOperand) and name == "COUNT":
            return self._pass_count(node, found, False)
        if isinstance(found, TextOperand) and name == "STRLEN":
            return lengths_of(found, of_items=found.tag.number != "1")
        if isinstance(found, TextOperand) and summary == "COUNT":
            if found.tag.field == ALT and found.subscript == EVERY:
                return NumberOperand(ALT_COUNT)
            found = lengths_of(found, of_items=True)
        elif name == "STRLEN" or not isinstance(found, NumberOperand):
            raise self._mistake(
                argument.place, f"{node.text} takes {'a field of text' if name == 'STRLEN' else 'numbers'}."
            )
        if name == "ABS":
            return NumberOperand(Plan(Absolute, found.plan), found.mask)
        by_sample = name in _BY_SAMPLE
        return NumberOperand(Plan(Summary, summary, found.plan, by_sample), found.mask if by_sample else None)

    def _pass_count(self, node: Node, condition: ConditionOperand, as_share: bool) -> NumberOperand:
        if condition.mask is None:
            raise self._mistake(
                node.place, f"{node.text} counts samples, so its condition needs a FORMAT tag."
            )
        return NumberOperand(Plan(PassCount, condition.plan, max(sum(condition.mask), 1) if as_share else 1))


def _variant_test(operator: str, bit: int) -> Plan:
    if "~" not in operator:
        return Plan(Comparison, operator, VARIANT_TYPE, Plan(Constant, bit), None)
    shared = Plan(Arithmetic, "&", VARIANT_TYPE, Plan(Constant, bit))
    return Plan(Comparison, "!=" if operator == "~" else "=", shared, Plan(Constant, 0), None)


def _joined(join: Callable[[int, int], int], one: Mask, other: Mask) -> Mask:
    if one is None or other is None or one == other:
        return other if one is None else one
    return bytes(map(join, one, other))
