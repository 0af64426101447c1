"""Tells the VCFs of a folder from its other files, and names their archives."""

import os
import re
from collections import Counter
from collections.abc import Sequence

from gzdvcf.cli.folders.finding import Found
from gzdvcf.errors import InputError, UsageError
from gzdvcf.files.input_stream import InputStream
from gzdvcf.files.output_names import archive_name, vcf_suffix
from gzdvcf.files.secrecy import Path, Secrecy
from gzdvcf.vcf.input.diagnosis import BCF_MAGIC

_START_BYTES = 1 << 16
_VCF_START = (
    rb"(?:\xef\xbb\xbf)?(?:(?!##fileformat=)(?:##[^\n]*+|[ \t\r]*+)\n)*?"
    rb"(?:##fileformat=VCF|#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\s|##FORMAT=<)"
)


def may_be_vcf(path: str, key: Path | None) -> bool:
    """Whether its content says so, or else its name, so that a VCF which is damaged is not passed over."""
    if re.match(r"\.[vb]cf", vcf_suffix(path), re.IGNORECASE):
        return True
    try:
        with InputStream(path, True, Secrecy(key)) as stream:
            start = stream.peek(_START_BYTES)
    except InputError:
        return False
    return start.startswith(BCF_MAGIC) or re.match(_VCF_START, start) is not None


def archive_names(files: Sequence[Found], output: str | None, is_encrypted: bool) -> dict[Found, str]:
    """Name each file's archive, and refuse a name that would overwrite another file of this run.

    VCFs of a folder that differ only in their suffixes keep those.
    """

    def name_of(file: Found, keeps_suffix: bool) -> str:
        return file.beside_or_under(output, archive_name(file.path, is_encrypted, keeps_suffix=keeps_suffix))

    takers = Counter(name_of(file, False) for file in files)
    names = {file: name_of(file, bool(file.folder) and takers[name_of(file, False)] > 1) for file in files}
    taken = {os.path.realpath(file.path) for file in files} if len(files) > 1 else set()
    for file in files:
        if (name := names[file]) != "-" and os.path.realpath(name) in taken:
            raise UsageError(
                f"{file.path}: its archive would be {name}, as is an input or another input's archive"
            )
        taken.add(os.path.realpath(name))
    return names
