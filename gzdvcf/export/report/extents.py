"""The first pass over the site columns: how far the records reach on each contig, and examples of them."""

from array import array
from collections.abc import Collection
from functools import partial
from typing import NamedTuple

import numpy as np

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.container import schema
from gzdvcf.container.row_kinds import LUFT_ONLY, PRIMARY_ONLY, System
from gzdvcf.container.schema import DUAL_KINDS
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.rendering.renderer import render
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.queries.selected_part import SelectedPart
from gzdvcf.export.report.axis import Extents, extents_of, widen
from gzdvcf.export.report.markup import clipped
from gzdvcf.vcf.loci import scan_loci

_EXAMPLES = 2
_CONTIG_LETTERS, _ALLELE_LETTERS = 24, 12


Example = list[str]
"""A record's place and alleles, in each system that it is in."""


class Survey(NamedTuple):
    """The extents of the records in each system, and examples of each status."""

    primary: Extents
    luft: Extents
    """Of the dual records."""
    examples: dict[str, list[Example]]
    """The first records of each status."""


def survey(runner: QueryRunner, statuses: Collection[str]) -> Survey:
    """Read the sites of all the records for their extents and examples.

    Examples are taken only for `statuses`, since a file may give every record a reason of its own.
    """
    whole = Survey({}, {}, {})
    for found in runner.map_parts(partial(_survey_part, frozenset(statuses)), schema.RECORD_KINDS):
        widen(whole.primary, found.primary)
        widen(whole.luft, found.luft)
        for status, examples in found.examples.items():
            whole.examples[status] = [*whole.examples.get(status, []), *examples][:_EXAMPLES]
    return whole


def _survey_part(statuses: Collection[str], part: SelectedPart) -> Survey:
    """The survey of one part."""
    sites, kind = part.stored_sites(), part.kind
    loci = scan_loci(sites)
    primary = {} if kind == LUFT_ONLY else extents_of(loci)
    if not part.decoding.is_dual:
        return Survey(primary, {}, {})
    luft = extents_of(part.marks.other_loci(sites, loci)) if kind in DUAL_KINDS else {}
    names, numbers, _ = part.marks.outcomes()
    examples = {
        name: _examples(
            part, sites, array("i", np.flatnonzero(np.asarray(numbers) == number)[:_EXAMPLES].tolist())
        )
        for number in np.unique(numbers).tolist()
        if (name := names[number]) in statuses
    }
    return Survey(primary, luft, examples)


def _examples(part: SelectedPart, sites: Lines, rows: "array[int]") -> list[Example]:
    """These rows of a part, spelled for the report in each system that they are in."""
    stored, kind = sites.take(rows), part.kind
    if kind == LUFT_ONLY:
        return [[f"{_spell_site(line)} (in Luft)"] for line in stored]
    if kind == PRIMARY_ONLY:
        return [[_spell_site(line)] for line in stored]
    luft = render(part.decoding.settings, stored, part.marks.take(rows), View(System.LUFT))
    return [[*map(_spell_site, pair)] for pair in zip(stored, luft, strict=True)]


def _spell_site(line: bytes) -> str:
    contig, pos, _, ref, alt, *_ = [*map(to_text, line.split(b"\t", 5)[:5]), "", "", "", ""]
    ref, alt = clipped(ref, _ALLELE_LETTERS), clipped(alt, _ALLELE_LETTERS)
    return f"{clipped(contig, _CONTIG_LETTERS)}:{clipped(pos, _CONTIG_LETTERS)} {ref} → {alt}"
