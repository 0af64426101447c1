"""Finds the line for which a VCF cannot be indexed, since tabix's own message names a wrong cause."""

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.utf8 import to_text
from gzdvcf.errors import InputError
from gzdvcf.limits import MIB
from gzdvcf.vcf.input.diagnosis import fault_of_line
from gzdvcf.vcf.input.vcf_input import VcfInput
from gzdvcf.vcf.loci import scan_loci

_SHOWN_BYTES = 60


def first_fault(path: str) -> str:
    """A phrase on the first line that is no record or is out of order, or nothing."""
    try:
        source = VcfInput(path)
    except InputError:
        return ""
    with source:
        number, last, contigs = source.header_lines, (b"", 0), set()
        for piece in source.pieces(16 * MIB):
            lines = Lines(piece.load())
            for line, locus in zip(lines, scan_loci(lines, with_ends=False), strict=True):
                number += 1
                if locus is None and line.strip() and not line.startswith(b"#"):
                    fault = fault_of_line(line, len(source.header.samples))
                    return (
                        f"line {number:,}, {to_text(line[:_SHOWN_BYTES].rstrip())!r}, is malformed: {fault}"
                    )
                if locus and (locus[1] < last[1] if locus[0] == last[0] else locus[0] in contigs):
                    return f"line {number:,}, at {to_text(locus[0])}:{locus[1]}, is out of order"
                if locus:
                    last = locus[:2]
                    contigs.add(locus[0])
    return ""
