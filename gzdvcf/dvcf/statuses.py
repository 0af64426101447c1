"""What became of a record: the status of a dual one, or the reason for which it has one system only."""

from collections.abc import Mapping

from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.phrasing import largest_first

DUAL_STATUSES = {
    "OkRefSameSNP": "A SNP or reference block whose REF both references carry.",
    "OkRefSameIndel": "An indel or longer substitution whose REF both references carry.",
    "OkRefSameStructVariant": "A structural variant that lies within one alignment, or was rescued.",
    "OkRefAltSwitchSNP": "A SNP whose ALT the Luft reference carries, so REF and ALT change places.",
    "OkRefAltSwitchIndel": "An indel whose ALT the Luft reference carries, so REF and ALT change places.",
    "OkNewRefSNP": "A SNP that every sample carries, whose REF another lifter replaced.",
    "OkRefMultiAltSwitch": "Rescued: the Luft reference carries one of several ALTs, which becomes REF.",
    "OkRefNewAllele": "Rescued: the Luft reference carries none of the alleles, and its bases become REF.",
}
"""In the order of their numbers in an archive."""


class Reason:
    """Why a record has one system only. Each is written here with its meaning, and reads as its own name."""

    ChromNotInPrimReference = "The Primary reference has no such contig."
    ChromNotInChainFile = "The chain has nothing for this contig."
    ChromNotInLuftReference = "The chain leads to a contig that the Luft reference lacks."
    ComplexRearrangements = "A breakend or translocation, which needs rescue and a place for both its ends."
    UnsupportedRefAlt = "An allele has other letters than A, C, G, T and N, or does not fit the other REF."
    RefMismatchesReference = "REF is not what the Primary reference has at this position."
    RefNotMappedInChain = "The position lies in no alignment of the chain."
    XstrandSV = "A symbolic allele in a stretch that the other reference has reversed."
    RefSplitInChain = "REF runs past the end of its alignment."
    RefNewAlleleSNP = "The Luft reference has a base that is none of the record's alleles."
    RefNewAlleleIndel = "The Luft reference carries none of the alleles, or the ALT of a complex record."
    RefNewAlleleSV = "The references differ at the REF of a structural variant."
    RefMultiAltSwitchSNP = "The Luft reference carries one of a SNP's several ALTs."
    RefMultiAltSwitchIndel = "The Luft reference carries one of an indel's several ALTs."
    RefBlockDiffers = "A gVCF reference block spans a base at which the references differ."
    NewAnchorNotInChrom = "A reversed indel would need an anchor before the start of its contig."
    SplitSite = "By itself the row would misstate a sample or a frequency, because of a row beside it."
    LuftPlaceTaken = "With --fill: another stretch of Primary, with a better chain, lifts to the same place."
    NeedsPrimReference = "Only the Primary reference, which was not given, can show how to lift it."
    AddedVariant = "The record was added to a rendition, so it has no place in the other system."
    AllelesChanged = "A tool split, joined or changed the alleles after the lift."
    INFO_END = "The record's end does not lie in the same forward alignment as its start, nor was it rescued."


REASONS = {name.replace("_", "/"): meaning for name, meaning in vars(Reason).items() if name[0].isupper()}
for _name in REASONS:
    setattr(Reason, _name.replace("/", "_"), _name)


def stored_counts(statuses: Mapping[str, int]) -> tuple[list[int], dict[bytes, int]]:
    """Counts of records as the index stores them: dual ones by number, and the others by their reason."""
    dual = [statuses.get(status, 0) for status in DUAL_STATUSES]
    while dual and not dual[-1]:
        dual.pop()
    return dual, {to_bytes(name): statuses[name] for name in sorted(statuses.keys() - DUAL_STATUSES)}


def named_counts(dual: list[int], reasons: dict[bytes, int]) -> dict[str, int]:
    """Counts of records by status or reason, from those of the index. The commonest comes first."""
    named = {to_bytes(status): count for status, count in zip(DUAL_STATUSES, dual, strict=False) if count}
    return largest_first(named | reasons)


def explain(status: str) -> str:
    """One line for any status or reason, those of other lifters included."""
    if status.startswith(("INFO/", "FORMAT/")) and status not in REASONS:
        return f"The value of {status} cannot be rendered in the other system."
    return DUAL_STATUSES.get(status) or REASONS.get(status, "A reason given by the program that lifted it.")
