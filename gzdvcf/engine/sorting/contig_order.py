"""The order of contigs in a rendition."""

import re
from array import array
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.container.row_kinds import System
from gzdvcf.container.schema import ContigTable
from gzdvcf.errors import LimitError
from gzdvcf.limits import MAX_CONTIGS
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import has_controls

if TYPE_CHECKING:
    from gzdvcf.dvcf.lift_settings import LiftSettings


class ContigOrder:
    """Ranks the contigs of one coordinate system.

    Declared contigs come first, as declared. The others follow by name, with numbers read as numbers. That
    needs no knowledge of other blocks, and does not change when a rendition is compressed again.
    """

    def __init__(self, declared: Iterable[bytes]) -> None:
        self._declared = b"".join(name + b"\n" for name in declared)
        """Joined, since it travels to every worker."""

    @cached_property
    def _declared_ranks(self) -> dict[bytes, int]:
        return {name: rank for rank, name in enumerate(self._declared.split(b"\n")[:-1])}

    def ranks(self, names: Sequence[bytes]) -> "array[int]":
        """The rank of each name. Those of undeclared contigs hold only among `names`."""
        declared = self._declared_ranks
        undeclared = sorted((name for name in names if name not in declared), key=_natural_key)
        others = {name: rank for rank, name in enumerate(undeclared, len(declared))}
        return array("q", [others[name] if name in others else declared[name] for name in names])

    def sort(self, names: Sequence[bytes]) -> list[bytes]:
        return [name for _, name in sorted(zip(self.ranks(names), names, strict=True))]

    def table(self, records: Mapping[bytes, int]) -> ContigTable:
        """Counts of records by contig, as the index has them."""
        names = self.sort(list(records))
        return ContigTable(b"\t".join(names), [records[name] for name in names])


def check_contig_count(count: int) -> None:
    if count > MAX_CONTIGS:
        raise LimitError(f"the records lie on more contigs than the limit of {MAX_CONTIGS:,}")


def contig_orders(header: Header, settings: "LiftSettings | None") -> list[ContigOrder]:
    """The order of contigs in each coordinate system of an archive."""
    if settings is None:
        return [ContigOrder(header.declared_ids("contig"))]
    return [ContigOrder(map(to_bytes, settings.contigs(system))) for system in System]


def _natural_key(name: bytes) -> tuple[bool, bytes, bytes]:
    # A rendition declares every contig that it can, so the rest must already stand behind those.
    return has_controls(to_text(name)), re.sub(rb"\d+", lambda digits: digits[0].zfill(20), name), name
