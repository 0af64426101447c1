"""Tells the usual mix-ups of chains, references and VCFs apart, before any work is done."""

from collections import Counter
from collections.abc import Iterable, Mapping
from operator import attrgetter
from typing import NamedTuple

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.statuses import Reason
from gzdvcf.errors import InputError, warn
from gzdvcf.lifting.inputs.chain import Chain
from gzdvcf.lifting.inputs.contig_matcher import ContigMatcher
from gzdvcf.lifting.inputs.fasta import AbsentFasta, Fasta
from gzdvcf.lifting.inputs.vcf_contigs import VcfContigs
from gzdvcf.phrasing import first_few, spell_count
from gzdvcf.vcf.loci import Loci

# Fewer mismatching records than this never stop a run, whatever their share.
_FEW_MISMATCHES = 10
_REF_UNTESTED = (
    Reason.ChromNotInPrimReference,
    Reason.ChromNotInChainFile,
    Reason.ComplexRearrangements,
    Reason.UnsupportedRefAlt,
)


class _Fit(NamedTuple):
    """How some contigs compare with those of a FASTA."""

    agreeing_bases: int
    differing_bases: int
    differences: dict[tuple[str, int], str]
    """A phrase for each contig that has another length there."""

    @property
    def holds(self) -> bool:
        return self.agreeing_bases > self.differing_bases

    @property
    def example(self) -> str:
        return next(iter(self.differences.values()), "")


def _fit(
    contigs: Iterable[tuple[str, int | None]], fasta: Fasta | AbsentFasta, matcher: ContigMatcher
) -> _Fit:
    """Compare the lengths of some contigs with those of a FASTA."""
    agreeing, differing, differences = 0, 0, {}
    for name, length in contigs:
        if length is None:
            continue
        if matcher.match(name, length, fasta.lengths):
            agreeing += length
        elif candidates := matcher.candidates(name, fasta.lengths):
            there = fasta.lengths[candidates[0]]
            # Ensembl gives an alt contig the length of its whole chromosome, which must not weigh as one.
            differing += min(length, there)
            differences[name, length] = f"{name} has {length:,} bases, against {there:,} in {fasta.name}"
    return _Fit(agreeing, differing, differences)


def check_chain(
    name: str, chains: list[Chain], primary: Fasta | AbsentFasta, luft: Fasta, matcher: ContigMatcher
) -> dict[str, str]:
    """Refuse a chain that leads nowhere from the one reference to the other, and warn of lesser faults.

    One that fits for the lesser part may still serve a VCF. The result, which is for `check_vcf`, then has a
    refusal for each Primary contig that it does not serve.
    """
    sources = dict.fromkeys(chain.primary[:2] for chain in chains)
    targets = dict.fromkeys(chain.luft[:2] for chain in chains)
    sides = [
        (sources, primary, "starts from", "--reference"),
        (targets, luft, "leads to", "--luft-reference"),
    ]
    fits = [_fit(contigs, fasta, matcher) for contigs, fasta, _, _ in sides]
    is_sound = all(found.holds for found in fits)
    if not is_sound and _fit(sources, luft, matcher).holds and _fit(targets, primary, matcher).holds:
        raise InputError(
            f"{name}: the chain leads from {luft.name} to {primary.name}, the opposite direction. "
            "Exchange --reference and --luft-reference, or use the chain for the other direction."
        )

    def refusal(side: int, difference: str) -> str:
        _, _, verb, option = sides[side]
        return (
            f"{name}: the chain {verb} another assembly than {option}: its contig {difference}. "
            "Use the chain that was made for these two references."
        )

    for side, (found, (contigs, fasta, _, _)) in enumerate(zip(fits, sides, strict=True)):
        if not found.agreeing_bases:
            if found.example:
                raise InputError(refusal(side, found.example))
            raise _no_common_name(name, next(iter(contigs))[0], fasta)
    _warn_of_chain(name, chains, fits)
    refusals = {}
    # A contig's best chain speaks for it.
    best = (
        {} if is_sound else {chain.primary.contig: chain for chain in sorted(chains, key=attrgetter("score"))}
    )
    for contig, chain in best.items():
        for side, stretch in enumerate((chain.primary, chain.luft)):
            if not fits[side].holds and (difference := fits[side].differences.get(stretch[:2])):
                for candidate in matcher.candidates(contig, primary.lengths)[:1]:
                    refusals[candidate] = refusal(side, difference)
                break
    return refusals


def _warn_of_chain(name: str, chains: list[Chain], fits: Iterable[_Fit]) -> None:
    for found in fits:
        if found.differences:
            others = len(found.differences) - 1
            more = (
                f", nor by way of {spell_count(others, 'other contig')} of another length" if others else ""
            )
            warn(f"{name}: its contig {found.example}, so no record is lifted by way of it{more}")
    if overrun := dict.fromkeys(
        stretch.contig
        for chain in chains
        for stretch in (chain.primary, chain.luft)
        if stretch.start < 0 or stretch.end > stretch.length
    ):
        warn(f"{name}: it runs past the end of {first_few(list(overrun))}. Bases past an end do not map")


def check_vcf(
    name: str,
    settings: LiftSettings,
    tried: Loci,
    statuses: Mapping[str, int],
    references: tuple[Fasta | AbsentFasta, Fasta],
    matcher: ContigMatcher,
    refusals: Mapping[str, str],
) -> None:
    """Refuse a VCF that does not go with the chain or the Primary reference, by the contigs that it uses.

    `tried` are some of its first records, `statuses` say how they fared, and `refusals` are `check_chain`'s.
    """
    primary, luft = references
    lengths = settings.input_contigs
    used = Counter(to_text(locus[0]) for row in range(len(tried)) if (locus := tried[row]))
    if used and not any(matcher.candidates(contig, primary.lengths) for contig in (*used, *lengths)):
        raise _no_common_name(name, next(iter(used)), primary)
    declared = _fit(lengths.items(), primary, matcher)
    contigs = VcfContigs(settings, primary.lengths, matcher)
    matches = {contig: contigs.match(contig) for contig in used}
    unmatched = ((contig, lengths.get(contig)) for contig in used if matches[contig] is None)
    difference = _fit(unmatched, primary, matcher).example
    mismatches = statuses.get(Reason.RefMismatchesReference, 0)
    # With no Primary reference, a wrong assembly shows in Luft: its base is neither allele of half the SNPs.
    strangers = statuses.get(Reason.NeedsPrimReference, 0)
    unplaced = sum(count for contig, count in used.items() if matches[contig] is None)
    tested = sum(count for status, count in statuses.items() if status not in _REF_UNTESTED)
    if mismatches >= _FEW_MISMATCHES and 2 * mismatches > tested:
        evidence = f"REF differs from it in {mismatches:,} of {tested:,} records tried"
    elif strangers >= _FEW_MISMATCHES and 3 * strangers > tested:
        evidence = f"{luft.name} has neither allele of {strangers:,} of {tested:,} SNPs tried"
    elif unplaced > tested and difference and not declared.holds:
        evidence = f"its contig {difference}"
    else:
        unserved = [
            refusals[match] for contig in used.elements() if (match := matches[contig] or "") in refusals
        ]
        if 2 * len(unserved) > used.total():
            raise InputError(unserved[0])
        return
    cure = (
        "Its contigs fit --luft-reference: exchange the references, and use the opposite chain."
        if not declared.holds and _fit(lengths.items(), luft, matcher).holds
        else "Give the reference that it was called against as --reference, with a chain from that assembly."
    )
    raise InputError(f"{name}: the VCF is from another assembly than {primary.name}: {evidence}. {cure}")


def _no_common_name(name: str, contig: str, fasta: Fasta | AbsentFasta) -> InputError:
    theirs = next(iter(fasta.lengths))
    return InputError(
        f"{name}: no contig name in common with {fasta.name} ({contig!r}, against {theirs!r}). "
        "If they name the same contigs differently, give a table of the names with --contig-aliases."
    )
