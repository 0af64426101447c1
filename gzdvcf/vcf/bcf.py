"""Between BCF and the text that bcftools prints for it."""

from collections.abc import Generator, Iterable
from typing import TYPE_CHECKING

from gzdvcf.errors import InputError, OutputError
from gzdvcf.files.input_stream import InputStream
from gzdvcf.vcf.bcftools_process import BcftoolsError, run_bcftools
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine

if TYPE_CHECKING:
    from _typeshed import ReadableBuffer


def bcf_to_text(stream: InputStream) -> Generator[bytes, None, None]:
    """The VCF text of a BCF, in chunks.

    bcftools is fed from our own stream, so pipes, progress and truncation work as they do for VCF.
    """
    try:
        yield from run_bcftools(["view", "--no-version", "-Ov"], iter(stream.read_chunk, b""))
    except BcftoolsError as error:
        raise InputError(f"{stream.name}: this BCF is damaged or truncated ({error}).") from None


def text_to_bcf(
    name: str, chunks: Iterable["ReadableBuffer"], kind: str, threads: int
) -> Generator[bytes, None, None]:
    """The BCF of a VCF text, in chunks.

    `kind` is bcftools' `b` or `u`. The text's header should have been through `header_for_bcf`.
    """
    helpers = ["--threads", str(threads)] if kind == "b" and threads > 1 else []
    try:
        yield from run_bcftools(["view", "--no-version", f"-O{kind}", *helpers], chunks)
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


def header_for_bcf(header: Header, contigs: Iterable[str], fields: Iterable[str]) -> Header:
    """The header with every contig and field declared, since BCF names each by its place there.

    `fields` are names such as `INFO/AC`, `FORMAT/GT` and `FILTER/q10`; any others are ignored.
    """
    lines = [line for line in header_for_htslib(header).lines if line.key]
    lines += [MetaLine.structured("contig", {"ID": name}) for name in contigs if name not in header.contigs]
    declared = {"INFO": header.info, "FORMAT": header.formats, "FILTER": header.filters}
    for key, _, tag in (field.partition("/") for field in fields):
        if key in declared and tag not in ("", ".", "PASS") and tag not in declared[key]:
            shape = {} if key == "FILTER" else {"Number": "1" if tag == "GT" else ".", "Type": "String"}
            lines.append(MetaLine.structured(key, {"ID": tag, **shape, "Description": "Not declared"}))
    return Header(lines, header.column_line.rstrip(b"\t\r\n") + b"\n")
