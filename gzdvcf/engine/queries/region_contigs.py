"""Matches the user's regions to an archive's contigs."""

import os
from collections.abc import Mapping, Sequence
from functools import cached_property

from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.reading.session import Session
from gzdvcf.errors import warn
from gzdvcf.phrasing import first_few
from gzdvcf.vcf.regions import Regions, select_regions


def resolve_regions(
    session: Session, query: Query, texts: str | Sequence[str] | None, path: str | os.PathLike[str] | None
) -> Regions | None:
    """The regions of a list and a file, with a warning for any contig that the rendition lacks."""
    regions = select_regions(_KnownContigs(session, query), texts, path)
    if regions and regions.unknown:
        names = first_few([*map(repr, regions.unknown)], joiner="or")
        where = f" in {query.view.system.name.title()} coordinates" if session.decoding.is_dual else ""
        warn(f"{session.name}: it has no contig named {names}{where}; `gzdvcf info` lists its contigs")
    return regions


class _KnownContigs:
    """The contigs of a rendition. The header is parsed only for a name that has no records."""

    def __init__(self, session: Session, query: Query) -> None:
        self._session = session
        self._query = query

    def __contains__(self, name: object) -> bool:
        session = self._session
        if not isinstance(name, str):
            return False
        if to_bytes(name) in session.contig_ranks[self._query.view.system]:
            return True
        may_be_declared = session.decoding.is_dual or to_bytes(name) in session.reader.prologue.header
        return may_be_declared and name in self._declared

    @cached_property
    def _declared(self) -> Mapping[str, int | None]:
        session = self._session
        return (
            session.settings.contigs(self._query.view.system)
            if session.decoding.is_dual
            else session.header.contigs
        )
