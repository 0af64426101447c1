"""Edits that leave no trace in a record's tags, as far as a rendition's header tells of them.

bcftools notes each command at the end of the header, so those behind the manifest ran on this rendition.
"""

import re
from itertools import dropwhile
from typing import NamedTuple

from gzdvcf.container.row_kinds import System
from gzdvcf.dvcf.constants import RESCUED_TAG, TAGS
from gzdvcf.dvcf.header import manifest
from gzdvcf.vcf.header import Header

_JOINS = re.compile(r" (?:-[A-Za-z]*m ?|--multiallelics[ =])\+")
_TRIMS_ALT = re.compile(r" (?:-[AGHIhnpPuUxXkv]*a|--trim-alt)")


class Edits(NamedTuple):
    """The kinds of edit that may have left a wrong record with sound tags."""

    warnings: list[str]
    joined: bool = False
    """A switched indel may hide behind the tag of the record that it was joined to."""
    trimmed: bool = False
    """A switched indel that lost its ALT may have had its REF cut down to the other REF."""
    respelled_unguarded: bool = False
    """Indels may have been respelled after their carried alleles were removed."""
    combined_by: str = ""
    """A command that made the file out of several, and kept the header-held records of the first alone."""


def read_edits(header: Header, system: System) -> Edits:
    """Find such edits among the commands that the header notes."""
    later = list(dropwhile(lambda line: line.key != manifest.KEY, header.lines))
    norms = [line.value for line in later if line.key == "bcftools_normCommand"]
    views = [line.value for line in later if line.key == "bcftools_viewCommand"]
    keys = {line.key for line in later}
    is_merged = "bcftools_mergeCommand" in keys
    carried = TAGS[system].carried
    is_unguarded = bool(later) and carried not in header.info
    warning = (
        f"a tool removed INFO/{carried}. Without it and INFO/{RESCUED_TAG}, records that are split or "
        "left-aligned can come back wrong; keep both tags."
    )
    return Edits(
        [warning] if is_unguarded else [],
        joined=is_merged or any(map(_JOINS.search, norms)),
        trimmed=(is_merged or bool(norms)) and any(map(_TRIMS_ALT.search, views)),
        respelled_unguarded=bool(norms) and is_unguarded,
        combined_by="merge" if is_merged else "concat" if "bcftools_concatCommand" in keys else "",
    )
