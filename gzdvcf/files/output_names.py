"""What the name of an output promises, and which command keeps that promise."""

import os
from enum import Enum

from gzdvcf.errors import warn

ARCHIVE_SUFFIX = ".gzdvcf"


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
