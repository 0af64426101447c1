"""Parses an expression into a tree, with no knowledge of what its names stand for."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from gzdvcf.errors import warn
from gzdvcf.expressions.wording import Wording
from gzdvcf.limits import MAX_EXPRESSION_DEPTH

Kind = Literal["number", "string", "file", "name", "call", "operator"]

_EITHER, _BOTH, _COMPARING, _ADDING, _MULTIPLYING = range(5)
_LEVELS = {
    **dict.fromkeys(["|", "||"], _EITHER),
    **dict.fromkeys(["&", "&&"], _BOTH),
    **dict.fromkeys(["<", "<=", ">", ">=", "=", "==", "!=", "~", "!~"], _COMPARING),
    **dict.fromkeys(["+", "-"], _ADDING),
    **dict.fromkeys(["*", "/", "%"], _MULTIPLYING),
}
_NAME = r"""(?:(?i:INFO|FORMAT|FMT)/)?[^\s"'<>=!&|()+*/~%\[\],@-]++"""
_OPERAND = re.compile(
    rf"""(?P<number>(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?(?![\w.]))
    | (?P<string>"[^"]*+"|'[^']*+')
    | (?P<file>@[^\s=!)]++)
    | %?(?P<call>{_NAME})\(
    | (?P<name>%?{_NAME}(?:\[[^\]]*+\])?)""",
    re.VERBOSE,
)
_OPERATOR = re.compile(r"\|\|?|&&?|[<>=]=?|![=~]|[-+*/%~]")
_SPACE = re.compile(r"\s*")


class Node(NamedTuple):
    """A word or an operator, where it stands, and what it applies to."""

    kind: Kind
    text: str
    place: int
    operands: tuple["Node", ...] = ()
    depth: int = 0


def parse(wording: Wording) -> Node:
    """The tree of a whole text."""
    parser = Parser(wording, 0)
    tree = parser.expression()
    if parser.place < len(wording.text):
        is_bracket = wording.text[parser.place] == ")"
        raise wording.mistake(
            parser.place, "this bracket closes nothing." if is_bracket else "an operator is missing."
        )
    return tree


class Parser:
    """Reads on from a `place` in a text."""

    def __init__(self, wording: Wording, place: int) -> None:
        wording.check_length()
        self._wording, self._text, self.place = wording, wording.text, place
        self._nesting = 0

    def expression(self, least_level: int = _EITHER) -> Node:
        """The longest expression whose operators bind at least so tightly."""
        self._nesting += 1
        self._check_depth(self._nesting)
        tree = self.operand()
        while (level := _LEVELS.get(self._next_operator(), -1)) >= least_level:
            operands, operators = [tree], []
            while _LEVELS.get(operator := self._next_operator()) == level:
                operators.append(Node("operator", "=" if operator == "==" else operator, self.place))
                self.place += len(operator)
                operands.append(self.expression(level + 1))
            tree = self._chain(operands, operators, level)
        self._nesting -= 1
        return tree

    def operand(self) -> Node:
        """A word, a call, or what stands in brackets or after a minus."""
        place = self._skip_space()
        if self._take("("):
            return self._bracketed(place)
        if self._take("-"):
            return self._applied(
                Node("operator", "*", place), Node("number", "-1", place), self.expression(_MULTIPLYING)
            )
        if not (found := _OPERAND.match(self._text, place)):
            raise self._wording.mistake(place, _lack_of_operand(self._text[place : place + 1]))
        self.place = found.end()
        kind: Kind = next(kind for kind in _WORDS if found[kind])
        word = Node(kind, found[kind][1:-1] if kind == "string" else found[kind], place)
        if kind != "call":
            return word
        operands = [self.expression()]
        while self._take(","):
            operands.append(self.expression())
        self._close(found.end() - 1)
        return self._applied(word, *operands)

    def _bracketed(self, opening: int) -> Node:
        tree = self.expression()
        self._close(opening)
        return tree

    def _close(self, opening: int) -> None:
        if self._skip_space() == len(self._text):
            raise self._wording.mistake(opening, "this bracket is never closed.")
        if not self._take(")"):
            raise self._wording.mistake(self.place, "an operator or a closing bracket is missing.")

    def _chain(self, operands: Sequence[Node], operators: Sequence[Node], level: int) -> Node:
        """Join the operands of one level. bcftools groups them from the right."""
        if level <= _BOTH and len({operator.text for operator in operators}) == 1:
            return self._balanced(operands, operators)
        # Only these come out otherwise than in arithmetic, which groups from the left.
        for operator, following in pairwise(operators):
            if operator.text in ("-", "/", "%") or following.text == "%":
                grouping = f"a{operator.text}b{following.text}c means a{operator.text}(b{following.text}c)"
                warn(
                    self._wording.remark(
                        operator.place, f"as in bcftools, {grouping}. Add brackets to say which you mean."
                    )
                )
                break
        tree = operands[-1]
        for operand, operator in zip(operands[-2::-1], reversed(operators), strict=True):
            tree = self._applied(operator, operand, tree)
        return tree

    def _balanced(self, operands: Sequence[Node], operators: Sequence[Node]) -> Node:
        """The grouping of one logical operator does not matter, so a long list need not nest."""
        if not operators:
            return operands[0]
        middle = len(operands) // 2
        left = self._balanced(operands[:middle], operators[: middle - 1])
        return self._applied(
            operators[middle - 1], left, self._balanced(operands[middle:], operators[middle:])
        )

    def _applied(self, head: Node, *operands: Node) -> Node:
        depth = 1 + max(operand.depth for operand in operands)
        self._check_depth(depth)
        return head._replace(operands=operands, depth=depth)

    def _check_depth(self, depth: int) -> None:
        if depth > MAX_EXPRESSION_DEPTH:
            raise self._wording.mistake(
                self.place, f"it nests deeper than the limit of {MAX_EXPRESSION_DEPTH}."
            )

    def _next_operator(self) -> str:
        found = _OPERATOR.match(self._text, self._skip_space())
        return found[0] if found else ""

    def _take(self, sign: str) -> bool:
        is_there = self._text.startswith(sign, self.place)
        self.place += is_there
        return is_there

    def _skip_space(self) -> int:
        if found := _SPACE.match(self._text, self.place):
            self.place = found.end()
        return self.place


_WORDS: tuple[Kind, ...] = ("number", "string", "file", "call", "name")


def _lack_of_operand(found: str) -> str:
    if found in ('"', "'"):
        return "this quote is never closed."
    if found == "!":
        return "there is no operator for `not`. Use != or !~, or exclude with -e."
    return "a field or a value is missing."
