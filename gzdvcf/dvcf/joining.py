"""Whether several dual archives are parts of one kind of lift, and what is true of them together."""

import zlib
from collections.abc import Sequence
from typing import NamedTuple

from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.dvcf.fields.rule_resolver import declarations
from gzdvcf.dvcf.fields.rules import INERT, Rule, Rules
from gzdvcf.dvcf.header import manifest
from gzdvcf.dvcf.header.extent import Extent
from gzdvcf.dvcf.header.manifest import Manifest
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.errors import InputError
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine


class LiftPart(NamedTuple):
    """What one archive knows of its lift."""

    name: str
    settings: LiftSettings
    statistics: LiftStatistics

    @property
    def chain(self) -> str:
        line = self.settings.shared.find("chain")
        return line.value if line else "no named chain"

    def rules(self) -> Rules:
        """Those of all the tags that it declares or has."""
        inert = dict.fromkeys([*declarations(self.settings.shared), *self.statistics.tags], INERT)
        return inert | self.statistics.rules | self.settings.rules


def check_lifts(parts: Sequence[LiftPart]) -> None:
    """Refuse archives of other chains, or whose tags are treated otherwise."""
    known: dict[str, tuple[str, Rule]] = {}
    first = parts[0]
    for part in parts:
        _check_chain(part, next((other for other in parts if other.settings.chain_checksum), first))
        if part.settings.checks_tags != first.settings.checks_tags:
            older, newer = (first, part) if part.settings.checks_tags else (part, first)
            raise InputError(
                f"{older.name}: its tags have the rules of release 1.0 or of another program, and those of "
                f"{newer.name} do not. Lift its source again."
            )
        if odd := sorted(part.settings.spare_names.leftovers ^ first.settings.spare_names.leftovers):
            raise InputError(
                f"{part.name}: of it and {first.name}, only one has {odd[0]} from an earlier lift."
            )
        for key, rule in part.rules().items():
            earlier, other = known.setdefault(key, (part.name, rule))
            if rule != other:
                raise InputError(
                    f"{part.name}: its rule for {key} is {_spelled(rule)}, and that of {earlier} is "
                    f"{_spelled(other)}. Lift them with the same header and options."
                )


def _check_chain(part: LiftPart, other: LiftPart) -> None:
    """Chains are told by their text where both archives know that, and else by their names."""
    checksums = part.settings.chain_checksum, other.settings.chain_checksum
    if checksums[0] != checksums[1] if all(checksums) else part.chain != other.chain:
        which = "another chain of that name" if part.chain == other.chain else other.chain
        raise InputError(f"{part.name}: it was lifted with {part.chain}, and {other.name} with {which}.")


def _spelled(rule: Rule) -> str:
    renames = (
        f"{name} at {event.upper()}" for event, name in zip(Rule._fields[1:], rule[1:], strict=True) if name
    )
    return ", ".join([rule.algorithm, *renames])


def joined_statistics(parts: Sequence[LiftPart]) -> LiftStatistics:
    """Their sum. Each must have been given its counts of statuses."""
    whole = LiftStatistics()
    for _, _, statistics in parts:
        whole.add(statistics)
        whole.authorities = statistics.authorities | whole.authorities
        whole.mixed_phase_sets = sorted({*whole.mixed_phase_sets, *statistics.mixed_phase_sets})
    whole.counts_tags = all(part.statistics.counts_tags for part in parts)
    lifts = [part.settings.lift_id(part.statistics) for part in parts]
    whole.extent = _joined_extent(lifts, [part.statistics.extent for part in parts])
    dual = sum(part.statistics.dual for part in parts)
    whole.extent = whole.extent.covering(dual, ()) if whole.extent.dual else whole.extent
    return whole


def with_joined_manifest(header: Header, headers: Sequence[Header]) -> Header:
    """A header of joined renditions, with a manifest that speaks for them all."""
    parts = [Manifest.parse(line.value) for own in headers if (line := own.find(manifest.KEY))]
    if not parts:
        return header
    lifts = [part.lift for part in parts]
    whole = parts[0]._replace(
        lift=_joined_id(list(dict.fromkeys(lifts))),
        held=sum(part.held for part in parts),
        algorithms={key: algorithm for part in parts for key, algorithm in part.algorithms.items()},
        renames=list(dict.fromkeys(rename for part in parts for rename in part.renames)),
        tags=parts[0].tags and list(dict.fromkeys(tag for part in parts for tag in part.tags or ())),
        extent=_joined_extent(lifts, [part.extent for part in parts]),
    )
    line = MetaLine.plain(manifest.KEY, str(whole))
    return header.with_lines(line if own.key == manifest.KEY else own for own in header.lines)


def _joined_extent(lifts: Sequence[str], extents: Sequence[Extent]) -> Extent:
    """Pieces of one lift each have the extent of the whole of it."""
    return Extent.total(list(dict(zip(lifts, extents, strict=True)).values()))


def _joined_id(lifts: Sequence[str]) -> str:
    """Fingerprints add up, so this is also the name of one lift of all the parts' sources."""
    if len(lifts) == 1:
        return lifts[0]
    try:
        total = sum(int(lift, 16) for lift in lifts)
    except ValueError:
        total = zlib.crc32(to_bytes(",".join(lifts)))
    return f"{total % 2**32:08x}"
