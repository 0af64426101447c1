"""Sample lists from the command line or a file, as column numbers."""

import os
from collections.abc import Sequence

from gzdvcf.errors import UsageError, warn
from gzdvcf.phrasing import first_few


def select_samples(
    samples: Sequence[str], names: str | Sequence[str] | None, path: str | os.PathLike[str] | None = None
) -> list[int] | None:
    """The indexes in `samples` of the chosen ones, in the order asked for; None if there is no choice.

    `names` is a comma list or a sequence, and the file has a name on each line. A leading `^` on either
    excludes. A name that several columns share means them all.
    """
    if names is not None and path is not None:
        raise UsageError("give either samples or a samples file, not both.")
    columns: dict[str, list[int]] = {}
    for index, name in enumerate(samples):
        columns.setdefault(name, []).append(index)
    if samples:
        # Spaces at the end of the `#CHROM` line are invisible, and lists in files lose theirs.
        columns.setdefault(samples[-1].rstrip(" "), [len(samples) - 1])
    if path is not None:
        from gzdvcf.files.side_files import read_rows

        exclude = os.fspath(path).startswith("^")
        rows = read_rows(os.fspath(path).removeprefix("^"), split_at_spaces=False)
        wanted = [name for _, (name, *_) in rows if name in columns or not name.startswith("#")]
        if not wanted:
            warn(f"{os.fspath(path).removeprefix('^')}: it lists no sample")
    elif names is None:
        return None
    else:
        wanted = [names] if isinstance(names, str) else list(names)
        exclude = bool(wanted) and wanted[0].startswith("^") and wanted[0] not in columns
        if exclude:
            wanted[0] = wanted[0][1:]
        if isinstance(names, str) and wanted[0] not in columns:
            wanted = wanted[0].split(",")
    wanted = list(dict.fromkeys(wanted))
    if unknown := [repr(name) for name in wanted if name not in columns]:
        shown = first_few(unknown)
        raise UsageError(f"the archive has no sample named {shown}. `gzdvcf info --json` lists them.")
    chosen = [index for name in wanted for index in columns[name]]
    return sorted(set(range(len(samples))).difference(chosen)) if exclude else chosen
