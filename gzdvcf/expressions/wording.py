"""The text of an expression or a format string, and the errors that point into it."""

from collections.abc import Iterable
from typing import NamedTuple

from gzdvcf.errors import UsageError
from gzdvcf.limits import MAX_EXPRESSION_LENGTH

_SHOWN_AROUND = 45
_BLANKS = dict.fromkeys([*range(0x20), *range(0x7F, 0xA0)], " ")


class Wording(NamedTuple):
    """What the user wrote, and what messages call it."""

    label: str
    text: str

    def check_length(self) -> None:
        if len(self.text) > MAX_EXPRESSION_LENGTH:
            raise UsageError(
                f"{self.label} is over the limit of {MAX_EXPRESSION_LENGTH:,} characters. "
                "Put a long list in a file, as in ID=@ids.txt"
            )

    def remark(self, place: int, sentence: str) -> str:
        """The sentence, and under it the text around a place, with a caret."""
        start, end = max(place - _SHOWN_AROUND, 0), place + _SHOWN_AROUND
        before = "..." * (start > 0) + self.text[start:place]
        shown = before + self.text[place:end] + "..." * (end < len(self.text))
        lines = [f"{self.label}, at character {place + 1}: {sentence}", shown.translate(_BLANKS)]
        return "\n  ".join([*lines, " " * len(before) + "^"])

    def mistake(self, place: int, problem: str) -> UsageError:
        return UsageError(self.remark(place, problem))


def nearest(word: str, known: Iterable[str]) -> str:
    """A question that names the known word which is most like this one, to follow a sentence; or nothing."""
    from difflib import get_close_matches

    by_stem = {name.rpartition("/")[2].upper(): name for name in reversed(list(known))}
    close = get_close_matches(word.rpartition("/")[2].upper()[:100], by_stem, n=1, cutoff=0.5)
    return f" Did you mean {by_stem[close[0]]}?" if close else ""
