"""The name that a tag is set aside under, and the name that it comes back under."""

from typing import NamedTuple

from gzdvcf.dvcf.constants import NEEDED_KEYS
from gzdvcf.dvcf.fields.renames import is_tag_name
from gzdvcf.dvcf.fields.rules import DROP, beside, dropped_or_kept, is_aside, name_of


class SpareNames(NamedTuple):
    """X and DROP_X are each other's spare names.

    The `leftovers` are DROP_ tags that a source had from another lift. They must never come back as true,
    so they have no spare name, and X takes DROP_DROP_X in their place.
    """

    leftovers: frozenset[str] = frozenset()

    def of(self, key: str) -> str:
        """The tag's spare name, or nothing if it must keep its own."""
        name = self.unchecked(key)
        if key in self.leftovers or key in NEEDED_KEYS or beside(key, name) in NEEDED_KEYS:
            return ""
        return name if is_tag_name(name) and is_aside(key) != name.startswith(DROP) else ""

    def unchecked(self, key: str) -> str:
        """The name with DROP_ added or removed, as often as it takes to pass the leftovers."""
        name = dropped_or_kept(name_of(key))
        while beside(key, name) in self.leftovers:
            name = name.removeprefix(DROP) if is_aside(key) else DROP + name
        return name
