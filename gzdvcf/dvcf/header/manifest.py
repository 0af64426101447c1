"""The `##dvcf_manifest` line: what other tools would lose from a rendition's header.

It is one unstructured line, since that is the only kind which both htslib and htsjdk pass on whole.
"""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.dvcf.fields.renames import ATTRIBUTES, Rename, is_tag_name
from gzdvcf.dvcf.fields.rules import is_aside, name_of
from gzdvcf.dvcf.header.extent import Extent
from gzdvcf.errors import InputError

KEY = "dvcf_manifest"

_NEEDS_ESCAPE = re.compile(rb"[^A-Za-z0-9_./+-]")
_ESCAPE = re.compile(rb"%([0-9A-F]{2})")


class Manifest(NamedTuple):
    """What the line says. Its algorithms and renames are those that depart from the baseline."""

    lift: str
    held: int
    """How many lines the header holds."""
    samples: Sequence[str]
    """Whose columns those lines have."""
    algorithms: Mapping[str, str]
    renames: Sequence[Rename]
    tags: Sequence[str] | None = None
    """All that the rendition was written with, so that later ones can be told. None in release 1.0."""
    leftovers: Sequence[str] = ()
    """The DROP_ tags that the source had from another lift."""
    extent: Extent = Extent()

    def __str__(self) -> str:
        lists: dict[str, Sequence[Sequence[str]]] = {
            "samples": [[name] for name in self.samples],
            "rendalgs": list(self.algorithms.items()),
            "renames": [[rename.key, rename.event.upper(), rename.partner] for rename in self.renames],
            "leftovers": [[key] for key in self.leftovers],
        }
        cells = [f"lift={percent_encoded(self.lift)}", f"held={self.held}"]
        for label, entries in lists.items():
            if entries:
                cells.append(
                    f"{label}=" + ",".join(":".join(map(percent_encoded, entry)) for entry in entries)
                )
        if self.tags is not None:
            cells.append("tags=" + ",".join(map(percent_encoded, self.tags)))
        if self.extent.dual:
            routes = ",".join(":".join(map(percent_encoded, route)) for route in self.extent.routes)
            cells += [f"dual={self.extent.dual}", *[f"routes={routes}"] * bool(routes)]
        return ";".join(cells)

    @classmethod
    def parse(cls, text: str) -> "Manifest":
        """Read the line's value. Labels that this release does not know are passed over."""
        cells = dict(cell.partition("=")[::2] for cell in text.split(";"))

        def entries(label: str) -> list[list[str]]:
            listed = cells[label].split(",") if label in cells else []
            return [[_decoded(part) for part in entry.split(":")] for entry in listed]

        try:
            manifest = cls(
                _decoded(cells["lift"]),
                int(cells["held"]),
                [name for (name,) in entries("samples")],
                dict(entries("rendalgs")),
                [Rename(key, event.lower(), partner) for key, event, partner in entries("renames")],
                [key for (key,) in entries("tags")] if "tags" in cells else None,
                [key for (key,) in entries("leftovers")],
                Extent(int(cells.get("dual", 0)), tuple((own, other) for own, other in entries("routes"))),
            )
        except (KeyError, ValueError):
            raise _damaged() from None
        keys = [*manifest.algorithms, *manifest.leftovers, *(rename.key for rename in manifest.renames)]
        if any(rename.event not in ATTRIBUTES for rename in manifest.renames):
            raise _damaged()
        if not 0 <= manifest.extent.dual < 1 << 60:
            raise _damaged()
        if not all(key.startswith(("INFO/", "FORMAT/")) for key in keys) or not all(
            is_aside(key) and is_tag_name(name_of(key)) for key in manifest.leftovers
        ):
            raise _damaged()
        return manifest


def percent_encoded(text: str) -> str:
    return to_text(_NEEDS_ESCAPE.sub(lambda found: b"%%%02X" % found[0][0], to_bytes(text)))


def _decoded(text: str) -> str:
    return to_text(_ESCAPE.sub(lambda found: bytes([int(found[1], 16)]), to_bytes(text)))


def _damaged() -> InputError:
    return InputError(f"the ##{KEY} line is damaged. Copy it again from the rendition that gzdvcf wrote.")
