"""Which contig of the Primary reference each contig of a VCF is, given the lengths in its header."""

from collections.abc import Mapping
from functools import cached_property

from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.lifting.inputs.contig_matcher import ContigMatcher
from gzdvcf.vcf.contig_names import spellings

# Those of GRCh37 and hg19, whose other contigs are the same. So a header that has one means it.
_MITOCHONDRIAL_LENGTHS = (16569, 16571)


class VcfContigs:
    """Matches a VCF's contigs by name, and by length as far as its header can be believed."""

    def __init__(self, settings: LiftSettings, lengths: Mapping[str, int], matcher: ContigMatcher) -> None:
        self._header, self._declared = settings.header, settings.input_contigs
        self._lengths, self._matcher = lengths, matcher

    def match(self, name: str) -> str | None:
        """The reference's name for the contig, if it has it."""
        length = self._declared.get(name)
        if contig := self._matcher.match(name, length, self._lengths):
            return contig
        if name in self._lengths and not self._has_a_right_length:
            # Such a header says nothing against an exact name, and leaves it to the REFs.
            return name
        if not _is_human_mitochondrion(name, length) and self._gives_last_positions:
            return self._matcher.match(name, None, self._lengths)
        return None

    @cached_property
    def _has_a_right_length(self) -> bool:
        return any(length == self._lengths.get(name, -1) for name, length in self._declared.items())

    @cached_property
    def _gives_last_positions(self) -> bool:
        """Whether the lengths are as PLINK's, which knows no reference, and declares the last position + 1.

        None of those passes the contig's end by more than one, and one is right only by chance.
        """
        source = self._header.find("source")
        is_plink = source is not None and source.value.upper().startswith("PLINK")
        for name, length in self._declared.items():
            found = [self._lengths[contig] for contig in self._matcher.candidates(name, self._lengths)]
            if length is None or not found or _is_human_mitochondrion(name, length):
                continue
            if length > found[0] + 1 or (length in found and not is_plink):
                return False
        return True


def _is_human_mitochondrion(name: str, length: int | None) -> bool:
    return length in _MITOCHONDRIAL_LENGTHS and "MT" in spellings(name)
