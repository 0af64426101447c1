"""Naming the cause when text is not what a VCF holds at that place."""

import re

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import BOM
from gzdvcf.files.decompressors import compression_of
from gzdvcf.files.side_files import utf16_encoding
from gzdvcf.vcf.header import FIRST_SAMPLE_COLUMN, SITE_COLUMNS
from gzdvcf.vcf.loci import scan_loci

START_BYTES = 4096
BCF_MAGIC = b"BCF\2"

_QUOTED = "it is in quotes, as a spreadsheet saves cells. Export it without quotes, or use the original VCF"
_SPACES = "its columns are parted by spaces, and VCF needs tabs. An editor may have replaced them"
_OTHER_FORMATS = {
    b"\x89GZD": "an archive already, which gzdvcf cat prints",
    b"BAM\1": "BAM",
    b"CRAM": "CRAM",
    b"PK\3\4": "a zip file or a spreadsheet",
    b">": "FASTA",
    b"<": "a web page",
    b"chain": "a chain",
    b"##gff": "GFF",
}


def fault_of_start(start: bytes) -> str | None:
    """Why a text with these first bytes cannot be a VCF, if they show it."""
    text = start.removeprefix(BOM).lstrip()
    if not start:
        return "it is empty. If it comes from another program, see whether that failed"
    if utf16_encoding(start):
        return "it is UTF-16, and VCF is UTF-8. Convert it with: iconv -f UTF-16 -t UTF-8"
    if b"\n" not in text and b"\r#" in text:
        return r"its lines end in carriage returns alone. Convert it with: tr '\r' '\n'"
    if text.startswith(b'"#'):
        return f"line 1: {_QUOTED}"
    if (compression := compression_of(start)) != "none":
        return f"it is compressed twice, the first time with {compression}. Unpack it once"
    for magic, kind in _OTHER_FORMATS.items():
        if text.startswith(magic):
            return f"this is not VCF: it looks like {kind}"
    if text and not text.startswith(b"#"):
        return "this is not VCF, or its header is missing: it should start with ##fileformat=VCF"
    return None


def fault_of_columns(line: bytes) -> str | None:
    """Why a `#CHROM` line or a data line lacks the site columns, if an editor or a spreadsheet did it."""
    if line.startswith(b'"'):
        return _QUOTED
    if line.count(b"\t") < SITE_COLUMNS - 1 and len(line.split(None, SITE_COLUMNS)) >= SITE_COLUMNS:
        return _SPACES
    return None


def fault_of_line(start: bytes, samples: int) -> str:
    """Why the data line that starts so is no record, or is a ragged one."""
    if start.startswith(b"#"):
        return "it starts with #, as when whole files are joined with their headers"
    if fault := fault_of_columns(start):
        return fault
    if start.count(b"\t") < SITE_COLUMNS - 1 or scan_loci(Lines(start))[0]:
        return f"it should have {FIRST_SAMPLE_COLUMN + samples if samples else SITE_COLUMNS} columns"
    if re.match(rb"[^\t]+\t[0-9]+\t", start):
        return "its POS has over 18 digits"
    return "it has no CHROM, or its POS is not a whole number"


def is_ragged(line: bytes, samples: int) -> bool:
    """Whether a record has the wrong number of columns. Trailing tabs, and a FORMAT alone, do no harm."""
    columns = line.rstrip(b"\t\r\n").count(b"\t") + 1
    return columns != FIRST_SAMPLE_COLUMN + samples and (samples > 0 or columns > FIRST_SAMPLE_COLUMN)


def has_quoted_cell(line: bytes) -> bool:
    """Whether a spreadsheet has put one of the line's cells in quotes.

    It quotes only cells with a comma or a semicolon, so the line passes as a record.
    """
    return re.search(rb'\t"[^\t]*[,;][^\t]*"(\t|\r?\n)', line) is not None
