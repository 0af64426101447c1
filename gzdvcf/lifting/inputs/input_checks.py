"""Tells the usual mix-ups of chains, references and VCFs apart, before any work is done."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gzdvcf.dvcf.statuses import Reason
from gzdvcf.errors import InputError, warn
from gzdvcf.lifting.inputs.chain import Chain
from gzdvcf.lifting.inputs.contig_matcher import ContigMatcher
from gzdvcf.lifting.inputs.fasta import Fasta

# Fewer mismatching records than this never stop a run, whatever their share.
_FEW_MISMATCHES = 10
_REF_UNTESTED = (
    Reason.ChromNotInPrimReference,
    Reason.ChromNotInChainFile,
    Reason.ComplexRearrangements,
    Reason.UnsupportedRefAlt,
)


class Fit(NamedTuple):
    """How some contigs compare with those of a FASTA, in bases."""

    agreeing: int
    differing: int
    example: str
    """Of a contig whose lengths differ."""

    @property
    def holds(self) -> bool:
        return self.agreeing > self.differing


def fit(contigs: Iterable[tuple[str, int | None]], fasta: Fasta, matcher: ContigMatcher) -> Fit:
    """Compare the lengths of some contigs with those of a FASTA."""
    agreeing, differing, example = 0, 0, ""
    for name, length in contigs:
        if length is None:
            continue
        if matcher.match(name, length, fasta.lengths):
            agreeing += length
        elif candidates := matcher.candidates(name, fasta.lengths):
            differing += length
            there = fasta.lengths[candidates[0]]
            example = example or f"{name} has {length:,} bases, against {there:,} in {fasta.name}"
    return Fit(agreeing, differing, example)


def check_chain(name: str, chains: list[Chain], primary: Fasta, luft: Fasta, matcher: ContigMatcher) -> None:
    """Refuse a chain that does not lead from the one reference to the other."""
    sources = dict.fromkeys(chain.primary[:2] for chain in chains)
    targets = dict.fromkeys(chain.luft[:2] for chain in chains)
    sides = [
        (sources, primary, "starts from", "--reference"),
        (targets, luft, "leads to", "--luft-reference"),
    ]
    for contigs, fasta, verb, option in sides:
        found = fit(contigs, fasta, matcher)
        if found.holds:
            if found.example:
                warn(f"{name}: its contig {found.example}, so no record is lifted by way of it")
            continue
        if fit(sources, luft, matcher).holds and fit(targets, primary, matcher).holds:
            raise InputError(
                f"{name}: the chain leads from {luft.name} to {primary.name}, the opposite direction. "
                "Exchange --reference and --luft-reference, or use the chain for the other direction."
            )
        if found.example:
            raise InputError(
                f"{name}: the chain {verb} another assembly than {option}: its contig {found.example}. "
                "Use the chain that was made for these two references."
            )
        raise _no_common_name(name, next(iter(contigs))[0], fasta)


def check_contigs(
    name: str, contigs: Mapping[str, int | None], primary: Fasta, matcher: ContigMatcher
) -> None:
    """Refuse a VCF if the reference has none of the `contigs` that it declares or starts with."""
    if contigs and not any(matcher.candidates(contig, primary.lengths) for contig in contigs):
        raise _no_common_name(name, next(iter(contigs)), primary)


def check_records(
    name: str, statuses: Mapping[str, int], declared: Fit, fits_luft: bool, primary: Fasta
) -> None:
    """Refuse a VCF from another assembly.

    `statuses` are those of some of its first records, and `declared` is how its contigs fit.
    """
    unknown = statuses.get(Reason.ChromNotInPrimReference, 0)
    mismatches = statuses.get(Reason.RefMismatchesReference, 0)
    tested = sum(count for status, count in statuses.items() if status not in _REF_UNTESTED)
    if mismatches >= _FEW_MISMATCHES and 2 * mismatches > tested:
        evidence = f"REF differs from it in {mismatches:,} of {tested:,} records tried"
    elif unknown > tested and declared.example and not declared.holds:
        evidence = f"its contig {declared.example}"
    else:
        return
    cure = (
        "Its contigs fit --luft-reference: exchange the references, and use the opposite chain."
        if fits_luft and not declared.holds
        else "Give the reference that it was called against as --reference, with a chain from that assembly."
    )
    raise InputError(f"{name}: the VCF is from another assembly than {primary.name}: {evidence}. {cure}")


def _no_common_name(name: str, contig: str, fasta: Fasta) -> InputError:
    theirs = next(iter(fasta.lengths))
    return InputError(
        f"{name}: no contig name in common with {fasta.name} ({contig!r}, against {theirs!r}). "
        "If they name the same contigs differently, give a table of the names with --contig-aliases."
    )
