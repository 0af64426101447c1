"""The Luft values of the tags that describe a structural variant's two ends, such as CIPOS and STRANDS."""

import re
from collections.abc import Mapping

_ORIENTATION = re.compile(rb"([-+35N])(to|)([-+35N])(:\d+|)")
_OPPOSITE_SIDES = bytes.maketrans(b"+-35", b"-+53")
_BOUND = re.compile(rb"-?\d{1,18}|\.")


def turned_ends(
    values: Mapping[bytes, bytes], reversals: tuple[bool, bool], exchanges: bool
) -> dict[bytes, bytes | None]:
    """The other value of each tag that a reversal touches, or None where it cannot be known.

    `reversals` says which ends lie on the reverse strand, and `exchanges` whether they change places.
    """
    turned: dict[bytes, bytes | None] = {}
    for name, value in values.items():
        is_second = b"END" in name or name == b"CIRPOS"
        if not name.startswith((b"CI", b"PR")):
            turned[name] = _turned_orientations(value, reversals, exchanges)
        elif reversals[is_second]:
            partner = name.replace(b"END", b"POS") if is_second else name.replace(b"POS", b"END")
            # With no interval for its end, the one for POS shifts the whole variant.
            source = values.get(partner, b"" if is_second else value) if exchanges else value
            turn = _mirrored_intervals if name.startswith(b"CI") else _reversed_list
            turned[name] = turn(source) if source else None
    return turned if any(reversals) else {}


def _turned_orientations(value: bytes, reversals: tuple[bool, bool], exchanges: bool) -> bytes | None:
    """For lists such as `+-:7,++:2` or `3to5`, which say on which side of each end the sequence is kept."""
    turned = []
    for item in value.split(b","):
        if not (found := _ORIENTATION.fullmatch(item)):
            return None
        sides = [
            side.translate(_OPPOSITE_SIDES) if is_reversed else side
            for side, is_reversed in zip(found.group(1, 3), reversals, strict=True)
        ]
        turned.append(found[2].join(sides[::-1] if exchanges else sides) + found[4])
    return b",".join(turned)


def _mirrored_intervals(value: bytes) -> bytes | None:
    """`-10,240` becomes `-240,10`, for each pair of a list."""
    bounds = value.split(b",")
    if len(bounds) % 2 or not all(map(_BOUND.fullmatch, bounds)):
        return None
    mirrored = (bounds[place ^ 1] for place in range(len(bounds)))
    return b",".join(bound if bound == b"." else b"%d" % -int(bound) for bound in mirrored)


def _reversed_list(value: bytes) -> bytes:
    return b",".join(value.split(b",")[::-1])
