"""One small archive that prints a correct VCF in either of two coordinate systems.

The names in `__all__` are the public API. Every module of the package is internal.
"""

from gzdvcf.errors import (
    ArchiveError,
    DamagedArchiveError,
    GzdvcfError,
    GzdvcfWarning,
    InputError,
    LimitError,
    NewerArchiveError,
    OutputError,
    UsageError,
    WorkerError,
)
from gzdvcf.version import __version__

# Every worker and command imports this file, so it loads nothing that it can put off, `typing` included.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from gzdvcf.api.archive import Archive, open
    from gzdvcf.api.compressing import Lift, compress
    from gzdvcf.api.concatenating import concat
    from gzdvcf.api.lifting import lift
    from gzdvcf.api.record import Record
    from gzdvcf.api.results import LiftSummary, LostLines, Overlap, Reject, Salvage, Site, Statistics
    from gzdvcf.api.salvaging import salvage
    from gzdvcf.api.selection import Selection
    from gzdvcf.api.summary import Summary
    from gzdvcf.dvcf.fields.tag_report import TagEvent, TagReport

__all__ = [
    "Archive",
    "ArchiveError",
    "DamagedArchiveError",
    "GzdvcfError",
    "GzdvcfWarning",
    "InputError",
    "Lift",
    "LiftSummary",
    "LimitError",
    "LostLines",
    "NewerArchiveError",
    "OutputError",
    "Overlap",
    "Record",
    "Reject",
    "Salvage",
    "Selection",
    "Site",
    "Statistics",
    "Summary",
    "TagEvent",
    "TagReport",
    "UsageError",
    "WorkerError",
    "__version__",
    "compress",
    "concat",
    "lift",
    "open",
    "salvage",
]

_HOMES = {
    "api.archive": ("Archive", "open"),
    "api.compressing": ("Lift", "compress"),
    "api.concatenating": ("concat",),
    "api.lifting": ("lift",),
    "api.record": ("Record",),
    "api.results": (
        "LiftSummary",
        "LostLines",
        "Overlap",
        "Reject",
        "Salvage",
        "Site",
        "Statistics",
    ),
    "api.summary": ("Summary",),
    "api.salvaging": ("salvage",),
    "api.selection": ("Selection",),
    "dvcf.fields.tag_report": ("TagEvent", "TagReport"),
}

if not TYPE_CHECKING:

    def __getattr__(name):
        from importlib import import_module

        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"gzdvcf.{home}"), name)
        raise AttributeError(f"module 'gzdvcf' has no attribute {name!r}")

    def __dir__():
        return __all__
