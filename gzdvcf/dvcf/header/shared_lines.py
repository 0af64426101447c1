"""The header lines that both renditions have, and the keys that differ between them."""

from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import COORDINATES_KEY, DRAFT_REJECTION, HELD_PREFIXES, TAGS
from gzdvcf.dvcf.header import manifest
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine

LUFT_KEYS = {
    "contig": "primary_contig",
    "luft_contig": "contig",
    "reference": "primary_reference",
    "luft_reference": "reference",
}
"""The key that a line of the Primary rendition has in Luft."""

# The draft's keys, and those of one rendition that stray into the other, mean the same wherever they stand.
_TO_PRIMARY = {
    "primary_contig": "contig",
    "primary_reference": "reference",
    "liftback_contig": "contig",
    "liftback_reference": "reference",
    "liftover_contig": "luft_contig",
    "liftover_reference": "luft_reference",
}
_FROM_SOURCE = {"reference": "original_reference"}
_FROM_LUFT = _TO_PRIMARY | {luft: primary for primary, luft in LUFT_KEYS.items()}
DUAL_KEYS = frozenset([*_TO_PRIMARY, "luft_contig", "luft_reference", "chain", "original_reference"])
_DRAFT_TAGS = (*(tags.draft_link for tags in TAGS.values()), DRAFT_REJECTION)


def contig_key(system: System) -> str:
    """The key of a system's contig lines, among the shared lines."""
    return "contig" if system == System.PRIMARY else "luft_contig"


def shared_lines(header: Header, system: System | None, is_foreign: bool) -> list[MetaLine]:
    """The header's lines as Primary has them, with plain line ends. A source has no system."""
    keys = {None: _FROM_SOURCE, System.PRIMARY: _TO_PRIMARY, System.LUFT: _FROM_LUFT}[system]
    lines = []
    for line in header.lines:
        if line.key in (COORDINATES_KEY, manifest.KEY) or not line.raw.strip():
            continue
        if system is None and line.key in DUAL_KEYS and line.key != "original_reference":
            continue  # Left over from another lift.
        if is_foreign and line.key == "INFO" and line.id in _DRAFT_TAGS:
            continue
        if system is None and line.raw.startswith(HELD_PREFIXES):
            line = line.with_key(f"original_{line.key}")
        if line.key in keys or line.key in LUFT_KEYS:
            # A key that stays loses the spaces around it too, as it would on its way through Luft.
            line = line.with_key(keys.get(line.key, line.key))
        text = line.raw.rstrip() + b"\n"
        lines.append(line if text == line.raw else MetaLine(text))
    return lines
