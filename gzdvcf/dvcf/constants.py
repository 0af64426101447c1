"""The words of the dual-coordinate format that its readers and writers share."""

import re
from typing import TYPE_CHECKING, Literal, NamedTuple

if TYPE_CHECKING:
    from gzdvcf.vcf.header import Header

System = Literal["primary", "luft"]
SYSTEMS: tuple[System, ...] = ("primary", "luft")

DUAL, PRIMARY_ONLY, LUFT_ONLY, MALFORMED, BLANK = range(5)
"""The kinds of line in a dual archive."""

COORDINATES_KEY = "dual_coordinates"
HELD_KINDS = {
    b"##primary_only=": PRIMARY_ONLY,
    b"##luft_only=": LUFT_ONLY,
    b"##malformed=": MALFORMED,
    b"##liftback_reject=": PRIMARY_ONLY,
}
"""How a header holds a line. Of two prefixes for one kind we write the first; the other is the draft's."""
HELD_PREFIXES = tuple(HELD_KINDS)


class Tags(NamedTuple):
    """The INFO tags that a rendition adds to its own records."""

    link: str
    rejection: str
    carried: str


TAGS: dict[System, Tags] = {
    "primary": Tags("LUFT", "Lrej", "LUFT_ALLELES"),
    "luft": Tags("PRIM", "Prej", "PRIM_ALLELES"),
}
RESCUED_TAG = "RESCUED"
STATUS_TAG = "oSTATUS"
RESERVED_TAGS = (*TAGS["primary"], *TAGS["luft"], RESCUED_TAG)
LOCAL_TAGS = ("LAA", "LGT", "LAD", "LPL")
"""FORMAT tags that number alleles for each sample. Hail writes the last three without the first."""
DRAFT_LINKS: dict[System, str] = {"primary": "LIFTOVER", "luft": "LIFTBACK"}
DRAFT_REJECTION = "LIFTREJT"

_BREAKS_A_VALUE = re.compile(rb"[%,;= ]")
_ESCAPE = re.compile(rb"%(25|2C|3B|3D|20)")


class View(NamedTuple):
    """Which rendition to print, and in what form."""

    system: System = "primary"
    single_coord: bool = False
    show_ostatus: bool = False
    show_dvcf: bool = False


def is_rendition(header: "Header") -> bool:
    return header.find(COORDINATES_KEY) is not None


def escape(name: bytes) -> bytes:
    """A name as it may stand in an INFO value."""
    return _BREAKS_A_VALUE.sub(lambda found: b"%%%02X" % found[0][0], name)


def unescape(value: bytes) -> bytes:
    return _ESCAPE.sub(lambda found: bytes([int(found[1], 16)]), value)
