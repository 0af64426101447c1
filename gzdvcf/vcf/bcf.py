"""Between BCF and the text that bcftools prints for it."""

from collections.abc import Generator, Iterable, Iterator
from typing import TYPE_CHECKING

from gzdvcf.errors import InputError, OutputError, warn
from gzdvcf.files.input_stream import InputStream
from gzdvcf.phrasing import MOST_TAGS_NAMED, first_few
from gzdvcf.vcf.bcf_floats import RoundedFloats
from gzdvcf.vcf.bcftools_process import BcftoolsError, run_bcftools
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


_OLD_MAGIC = b"BCF\2\1"
_DICTIONARY_KEYS = ("FILTER", "INFO", "FORMAT")


def bcf_to_text(stream: InputStream) -> Generator[bytes, None, None]:
    """The VCF text of a BCF, in chunks.

    bcftools is fed from our own stream, so pipes, progress and truncation work as they do for VCF.
    """
    if stream.peek(len(_OLD_MAGIC)).startswith(_OLD_MAGIC):
        raise InputError(
            f"{stream.name}: this is BCF 2.1, as Picard and GATK write it, and htslib reads only 2.2. "
            "Make a VCF of it with Picard's VcfFormatConverter or GATK's SelectVariants."
        )
    floats = RoundedFloats()

    def chunks() -> Iterator[bytes]:
        for chunk in iter(stream.read_chunk, b""):
            floats.feed(chunk)
            yield chunk

    try:
        yield from run_bcftools(["view", "--no-version", "-Ov"], chunks(), stream.name)
    except BcftoolsError as error:
        raise InputError(
            f"{stream.name}: htslib cannot read this BCF, which may be damaged or truncated ({error})."
        ) from None
    if floats.found:
        names = _dictionary(Header.parse(floats.header.rstrip(b"\0")))
        fields = [column if key < 0 else f"{column}/{names.get(key, key)}" for column, key in floats.found]
        value = next(iter(floats.found.values()))
        warn(
            f"{stream.name}: a BCF is read as text with six digits, which rounds values of "
            f"{first_few(fields, MOST_TAGS_NAMED)}: {value:.8g} becomes {value:g}. "
            "Keep the BCF if those digits matter"
        )


def _dictionary(header: Header) -> dict[int, str]:
    """The names of filters and tags, by the numbers that a BCF's records have for them."""
    numbers = {"PASS": 0}
    for line in header.lines:
        if line.key in _DICTIONARY_KEYS and line.id:
            stated = line.attributes.get("IDX", "")
            numbers.setdefault(line.id, int(stated) if stated.isdecimal() else max(numbers.values()) + 1)
    return {number: name for name, number in numbers.items()}


def text_to_bcf(
    name: str, chunks: Iterable["ReadableBuffer"], kind: str, threads: int
) -> Generator[bytes, None, None]:
    """The BCF of a VCF text, in chunks.

    `kind` is bcftools' `b` or `u`. The text's header should have been through `bcf_header.py`.
    """
    helpers = ["--threads", str(threads)] if kind == "b" and threads > 1 else []
    try:
        yield from run_bcftools(["view", "--no-version", f"-O{kind}", *helpers], chunks, name)
    except BcftoolsError as error:
        raise OutputError(f"{name}: BCF cannot hold this file ({error}). Write .vcf.gz instead.") from None


def header_for_htslib(header: Header) -> Header:
    """The header with `##fileformat` first, by which htslib knows a VCF.

    It has no byte-order mark or blank line, which htslib does not take.
    """
    lines = [line for line in header.lines if line.raw.strip()]
    if not lines or lines[0].key != "fileformat":
        version = header.find("fileformat") or MetaLine.plain("fileformat", "VCFv4.2")
        lines = [version, *(line for line in lines if line.key != "fileformat")]
    return Header(lines, header.column_line)
