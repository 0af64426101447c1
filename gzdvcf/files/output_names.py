"""The default names of outputs, what a name promises, and which command keeps that promise."""

import os
import re
from enum import Enum

from gzdvcf.errors import warn

ARCHIVE_SUFFIX = ".gzdvcf"
ENCRYPTED_SUFFIX = ".c4gh"
_VCF_SUFFIX = re.compile(
    r"(?<=[^/])(\.vcf|\.bcf)?(\.(gz|bgz|bgzf|bz2|xz|zst|zstd))?\Z", re.IGNORECASE | re.ASCII
)


class Content(Enum):
    """What a command writes: its description, the command, and the suffixes of such files."""

    ARCHIVE = "an archive", "compress", (ARCHIVE_SUFFIX,)
    VCF = "VCF or BCF", "cat", (".vcf", ".gvcf", ".bcf", ".gz", ".bgz")
    STORE = "a VCF Zarr store", "export-zarr", (".vcz", ".zarr")
    PARQUET = "a Parquet file", "export-parquet", (".parquet",)
    REPORT = "an HTML report", "report", (".html", ".htm")

    def __init__(self, description: str, command: str, suffixes: tuple[str, ...]) -> None:
        self.description, self.command, self.suffixes = description, command, suffixes


def check_name(path: str | os.PathLike[str], content: Content) -> None:
    """Warn if an output has the name of what another command writes."""
    name = os.fspath(path)
    for promised in Content:
        if promised is not content and name.rstrip(os.sep).lower().endswith(promised.suffixes):
            source = "a VCF" if promised is Content.ARCHIVE else "an archive"
            warn(
                f"{name}: it will hold {content.description}, though it is named as {promised.description}. "
                f"To make that from {source}, use `gzdvcf {promised.command}`"
            )


def vcf_suffix(path: str) -> str:
    """What marks a name as that of a VCF or of a compressed file, such as `.vcf.gz`, before any `.c4gh`."""
    found = _VCF_SUFFIX.search(path.removesuffix(ENCRYPTED_SUFFIX))
    return found[0] if found else ""


def archive_name(path: str, is_encrypted: bool, *, keeps_suffix: bool = False) -> str:
    """The default name of a VCF's archive: `x.gzdvcf` for `x.vcf.gz`, and `-` for `-`."""
    if path == "-":
        return path
    stem = path if keeps_suffix else path.removesuffix(ENCRYPTED_SUFFIX).removesuffix(vcf_suffix(path))
    return stem + ARCHIVE_SUFFIX + ENCRYPTED_SUFFIX * is_encrypted


def vcf_name(archive: str, suffix: str) -> str:
    """The default name of what an archive gives back."""
    if archive == "-":
        return archive
    return archive.removesuffix(ENCRYPTED_SUFFIX).removesuffix(ARCHIVE_SUFFIX).removesuffix(suffix) + suffix
