"""The header keys and INFO tags of dual-coordinate VCF, which its readers and writers share."""

import re
from typing import NamedTuple

from gzdvcf.container.row_kinds import LUFT_ONLY, MALFORMED, PRIMARY_ONLY, System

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
    values: str
    """The carried values. It is an ordinary name in the renditions of release 1.0."""
    draft_link: str
    """What the published draft of the format called the link. It is read, and never written."""


TAGS = {
    System.PRIMARY: Tags("LUFT", "Lrej", "LUFT_ALLELES", "LUFT_VALUES", "LIFTOVER"),
    System.LUFT: Tags("PRIM", "Prej", "PRIM_ALLELES", "PRIM_VALUES", "LIFTBACK"),
}
RESCUED_TAG = "RESCUED"
STATUS_TAG = "oSTATUS"
FILLED_TAG, JOINED_TAG = "FILLED", "JOINED"
"""They flag the records that --fill and --join made, and are ordinary tags from then on."""
RESERVED_TAGS = (*TAGS[System.PRIMARY][:3], *TAGS[System.LUFT][:3], RESCUED_TAG)
VALUES_KEYS = tuple(f"INFO/{tags.values}" for tags in TAGS.values())
NEEDED_KEYS = ("FORMAT/GT", "FORMAT/LGT", "INFO/END")
"""A record would say something else without these, so they are never set aside: it is kept back."""
LOCAL_TAGS = ("LAA", "LGT", "LAD", "LPL")
"""FORMAT tags that number alleles for each sample. Hail writes the last three without the first."""
DRAFT_REJECTION = "LIFTREJT"

_BREAKS_A_VALUE = re.compile(rb"[%,;= ]")
_ESCAPE = re.compile(rb"%(25|2C|3B|3D|20)")


class View(NamedTuple):
    """Which rendition to print, and in what form."""

    system: System = System.PRIMARY
    single_coord: bool = False
    show_ostatus: bool = False
    show_dvcf: bool = False

    @property
    def added_tags(self) -> list[str]:
        """The INFO tags that its records may gain."""
        own = [] if self.single_coord else [*TAGS[self.system][:4], RESCUED_TAG]
        return own + [STATUS_TAG] * self.show_ostatus


def escape(name: bytes) -> bytes:
    """A name as it may stand in an INFO value."""
    return _BREAKS_A_VALUE.sub(lambda found: b"%%%02X" % found[0][0], name)


def unescape(value: bytes) -> bytes:
    """Undo `escape`."""
    return _ESCAPE.sub(lambda found: bytes([int(found[1], 16)]), value)
