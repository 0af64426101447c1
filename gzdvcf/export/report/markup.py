"""Builds the page as a tree. Its writer escapes every string, so no name from a file can become markup."""

from collections.abc import Iterable
from xml.etree.ElementTree import Element

_NAME_LETTERS = 60


def tag(name: str, /, *children: Element | str, **attributes: str | float) -> Element:
    """An element with its children and attributes.

    `a.b` is an `a` of class `b`. An underscore in an attribute's name stands for a hyphen.
    """
    name, *classes = name.split(".")
    element = Element(name, {"class": " ".join(classes)} if classes else {})
    for key, value in attributes.items():
        element.set(key.replace("_", "-"), _printable(value) if isinstance(value, str) else short(value))
    for child in children:
        if not isinstance(child, str):
            element.append(child)
        elif len(element):
            element[-1].tail = (element[-1].tail or "") + _printable(child)
        else:
            element.text = (element.text or "") + _printable(child)
    return element


def drawing(width: float, height: float, description: str, shapes: Iterable[Element]) -> Element:
    return tag("svg", *shapes, viewBox=f"0 0 {width} {height}", role="img", aria_label=description)


def bar(share: float, style: str) -> Element:
    """A bar that fills this share of its cell. It is a drawing, since browsers do not print backgrounds."""
    width = f"{max(100 * share, 0.6) if share else 0:.1f}%"
    return tag("svg.bar", tag(f"rect.{style}", width=width, height="100%"), aria_hidden="true")


def amount_cells(amount: str, share: str, picture: Element | str) -> list[Element]:
    """The three cells in which a table shows an amount, its share and its bar."""
    return [tag("td.number", amount), tag("td.number", share), tag("td.picture", picture)]


def short(number: float) -> str:
    """A coordinate with at most two decimals."""
    return f"{round(number, 2):g}"


def clipped(text: str, letters: int = _NAME_LETTERS) -> str:
    """The text, cut short with an ellipsis if it has too many letters."""
    return text if len(text) <= letters else text[: letters - 1] + "…"


def spell_share(part: int, whole: int) -> str:
    """A percentage. Only none is 0%, and only all is 100%."""
    if part in (0, whole):
        return "100%" if part else "0%"
    text = f"{part / max(whole, 1):.1%}"
    return {"0.0%": "<0.1%", "100.0%": ">99.9%"}.get(text, text)


def spell_bases(bases: int, precision: int) -> str:
    """A number of bases, in the largest unit in which a multiple of `precision` has at most two decimals."""
    for unit, scale in (("Gb", 10**9), ("Mb", 10**6), ("kb", 10**3)):
        if precision * 100 >= scale and bases >= scale:
            return f"{bases / scale:,.2f}".rstrip("0").removesuffix(".") + f" {unit}"
    return f"{bases:,} bp" if bases else "0"


def _printable(text: str) -> str:
    """The text with control characters, and bytes that were not UTF-8, shown by their codes."""
    return "".join(letter if letter.isprintable() else ascii(letter)[1:-1] for letter in text)
