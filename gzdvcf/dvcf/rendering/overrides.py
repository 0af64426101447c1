"""A record's overrides: what happens to some of its tags that their rules cannot tell.

They are entries between commas. `INFO/AC:DROP_AC` gives a tag another name and leaves its value, which is
how a value that cannot be converted is set aside. `INFO/END2:45:55` is a *carried value*: its own and the
other rendition's. A rendition shows those in an INFO item, as `END2:45:55` between bars. In
both values, what would break the entry or the item is percent-encoded.
"""

import re
from functools import lru_cache

_CARRIED = re.compile(rb"([^,:|=]+):([^,:|=]+):([^,:|=]+)")
_ENTRY = rb"(?:INFO|FORMAT)/[^,:;\t\n]+(?::[^,:;\t\n]+){1,2}"
_OVERRIDES = re.compile(rb"%b(?:,%b)*" % (_ENTRY, _ENTRY))
_BREAKS_AN_ENTRY = re.compile(rb"[%,:|= \r]")
_ENCODED = re.compile(rb"%(25|2C|3A|7C|3D|20|0D)")
_KEPT_IN_CACHE = 256


def carrying(tag: bytes, own: bytes, other: bytes) -> bytes:
    """The entry with which a record carries an INFO tag's other value."""
    cells = (_BREAKS_AN_ENTRY.sub(lambda found: b"%%%02X" % found[0][0], value) for value in (own, other))
    return b":".join([b"INFO/" + tag, *cells])


def both_values(cells: bytes) -> tuple[bytes, bytes]:
    """The own and the other value, from what follows the key in such an entry."""
    own, _, other = cells.partition(b":")
    return _decoded(own), _decoded(other)


def _decoded(cell: bytes) -> bytes:
    return _ENCODED.sub(lambda found: bytes([int(found[1], 16)]), cell)


def carried_magnitudes(overrides: bytes, tag: bytes) -> tuple[int, int] | None:
    """The own and the other size of a carried END or SVLEN, by their first values."""
    found = re.search(rb"(?:^|,)INFO/%b:-?(\d{1,18})[^,:]*:-?(\d{1,18})" % tag, overrides)
    return (int(found[1]), int(found[2])) if found else None


@lru_cache(_KEPT_IN_CACHE)
def is_overrides(text: bytes) -> bool:
    return _OVERRIDES.fullmatch(text) is not None


@lru_cache(_KEPT_IN_CACHE)
def mirrored(overrides: bytes) -> bytes:
    """The overrides of the same record in the other rendition."""
    entries = []
    for entry in overrides.split(b","):
        key, *cells = entry.split(b":")
        column, _, name = key.partition(b"/")
        parts = [b"%b/%b" % (column, cells[0]), name] if len(cells) == 1 else [key, *cells[::-1]]
        entries.append(b":".join(parts))
    return b",".join(entries)


@lru_cache(_KEPT_IN_CACHE)
def carried_entries(overrides: bytes) -> bytes:
    """The overrides, without those that only give a tag another name."""
    return b",".join(entry for entry in overrides.split(b",") if entry.count(b":") == 2)


@lru_cache(_KEPT_IN_CACHE)
def carried_values(overrides: bytes) -> bytes:
    """The value of the INFO item that shows them, which is empty if no value is carried."""
    return b"|".join(entry.removeprefix(b"INFO/") for entry in carried_entries(overrides).split(b","))


def from_carried_values(item_value: bytes) -> bytes:
    """The overrides that an INFO item shows. A tag whose entry cannot be read is left to its RendAlg."""
    return b",".join(b"INFO/" + entry for entry in item_value.split(b"|") if _CARRIED.fullmatch(entry))
