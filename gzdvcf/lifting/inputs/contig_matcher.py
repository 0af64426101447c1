"""Which contig of one file is which of another."""

import os
from collections import Counter
from collections.abc import Mapping

from gzdvcf.errors import InputError
from gzdvcf.files.side_files import read_rows
from gzdvcf.vcf.contig_names import spellings

_NO_NAME = ("", ".", "na", "NA")


class ContigMatcher:
    """Matches names across a `chr` prefix, `M` and `MT`, and the user's table of aliases."""

    def __init__(self, aliases_path: str | os.PathLike[str] | None = None) -> None:
        self._aliases = _read_aliases(aliases_path) if aliases_path is not None else {}

    def candidates(self, name: str, lengths: Mapping[str, int]) -> list[str]:
        """The contigs that the name may mean, the likeliest first."""
        if not self._aliases:
            return [spelling for spelling in spellings(name) if spelling in lengths]
        names = [name, *self._aliases.get(name, ())]
        for spelling in spellings(name):
            names += [
                spelling,
                *(other for alias in self._aliases.get(spelling, ()) for other in spellings(alias)),
            ]
        return [candidate for candidate in dict.fromkeys(names) if candidate in lengths]

    def match(self, name: str, length: int | None, lengths: Mapping[str, int]) -> str | None:
        """The contig that the name means. Its length must agree too: hg19's chrM is not GRCh37's MT."""
        if name in lengths and length in (None, lengths[name]):
            return name
        return next(
            (other for other in self.candidates(name, lengths) if length in (None, lengths[other])), None
        )


def _read_aliases(path: str | os.PathLike[str]) -> dict[str, list[str]]:
    """All the names of each contig, by each of them. Rows that share a name are joined."""
    rows = []
    for number, cells in read_rows(path):
        if cells[0].startswith("#"):
            continue
        if len(cells) < 2:
            raise InputError(
                f"{os.fspath(path)}, line {number}: expected two or more names for one contig, "
                "parted by tabs or spaces."
            )
        rows.append(cells)
    # UCSC's older tables give each alias's source in a third column.
    sources = Counter(cell for cells in rows for cell in set(cells[2:]))
    groups: dict[str, list[str]] = {}
    for cells in rows:
        names = [cell for place, cell in enumerate(cells) if place < 2 or sources[cell] == 1]
        group = list(
            dict.fromkeys(
                other for name in names if name not in _NO_NAME for other in groups.get(name, [name])
            )
        )
        groups.update(dict.fromkeys(group, group))
    return groups
