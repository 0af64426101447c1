"""How much a lift covered, by which a rendition that has been joined with another can be told."""

from collections.abc import Iterable
from typing import NamedTuple

from gzdvcf.container.row_kinds import System, other_system

_MOST_ROUTES = 100


class Extent(NamedTuple):
    """Filtering or splitting a rendition never takes it past the extent of its lift."""

    dual: int = 0
    """How many dual records it had. It is 0 where that is not known, as in release 1.0."""
    routes: tuple[tuple[str, str], ...] = ()
    """Each Primary contig of those with each of its Luft contigs, unless there are very many."""

    @classmethod
    def of(cls, dual: int, routes: Iterable[tuple[str, str]]) -> "Extent":
        listed = tuple(sorted(set(routes)))
        return cls(dual, listed if len(listed) <= _MOST_ROUTES else ())

    @classmethod
    def total(cls, parts: "list[Extent]") -> "Extent":
        """That of several lifts together. What one does not know, the whole does not."""
        dual = sum(part.dual for part in parts) * all(part.dual for part in parts)
        is_listed = all(part.routes for part in parts)
        return cls.of(dual, (route for part in parts for route in part.routes if is_listed))

    def covering(self, dual: int, routes: Iterable[tuple[str, str]]) -> "Extent":
        """The extent widened to take in these records, so that no rendition of them passes it."""
        return self.of(max(self.dual, dual), [*self.routes, *routes] if self.routes else [])

    def is_passed(self, places: int, routes: Iterable[tuple[str, str]], given: System) -> bool:
        """Whether a rendition has records from elsewhere, by the places and contigs that their tags name."""
        linked = other_system(given)
        known = {route[linked] for route in self.routes}
        return 0 < self.dual < places or bool(known and {route[linked] for route in routes} - known)
