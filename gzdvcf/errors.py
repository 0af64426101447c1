"""The one family of exceptions. Each takes a message alone, so it survives the trip from a worker."""


class GzdvcfError(Exception):
    """Any failure that gzdvcf reports. The message names the file, the cause and what to do."""


class UsageError(GzdvcfError, ValueError):
    """The arguments make no sense, alone or together."""


class InputError(GzdvcfError):
    """A VCF, chain, reference or list cannot be read, or is not what it should be."""


class OutputError(GzdvcfError):
    """An output or a temporary file cannot be written."""


class ArchiveError(GzdvcfError):
    """A file cannot be read as an archive."""


class DamagedArchiveError(ArchiveError):
    """An archive is cut short, fails a checksum or contradicts itself."""


class NewerArchiveError(ArchiveError):
    """An archive needs a later release of gzdvcf."""


class LimitError(GzdvcfError):
    """The input is past one of the stated limits."""


class WorkerError(GzdvcfError):
    """A worker died, or a cluster cannot be used."""


class GzdvcfWarning(UserWarning):
    """Something that the user should know, though the work goes on."""


def warn(message: str) -> None:
    """Issue a `GzdvcfWarning`."""
    import warnings

    warnings.warn(message, GzdvcfWarning, stacklevel=2)


def install_advice(extra: str) -> str:
    """The sentence that says how to install an optional extra.

    It names a clone, since the package is in no registry, where its name could be anyone's.
    """
    return f'Install it with pip install ".[{extra}]" in a clone of gzdvcf.'
