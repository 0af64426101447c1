"""Every kind of site: what the two genomes hold there, the record's alleles, and what a lift must do."""

from collections.abc import Callable, Mapping
from random import Random
from typing import NamedTuple

from tools.example.bases import (
    Stretch,
    base_other_than,
    distinct_bases,
    gap,
    mismatch,
    random_bases,
    shared,
)

SAME_SNP = "dual:OkRefSameSNP"
SAME_INDEL = "dual:OkRefSameIndel"
SWITCH_SNP = "dual:OkRefAltSwitchSNP"
SWITCH_INDEL = "dual:OkRefAltSwitchIndel"
MULTI_SWITCH = "dual:OkRefMultiAltSwitch"
NEW_ALLELE = "dual:OkRefNewAllele"
STRUCTURAL = "dual:OkRefSameStructVariant"


class Site(NamedTuple):
    """An outcome is `dual`, `rejected` or `either`; after a colon comes the start of its status."""

    stretches: list[Stretch]
    alleles: list[str]
    default: str
    rescue: str | None = None
    """The outcome with --rescue, where that differs."""
    reverse: str | None = None
    """The outcome on the reverse strand, where that differs."""
    offset: int = 0
    """Where REF starts among the site's Primary bases."""
    span: int | None = None
    """END minus POS, for a record that has an END."""
    info: Mapping[str, str] = {}
    """INFO values that replace the usual ones."""
    ploidy: int | None = None
    """The ploidy of all samples, where the outcome depends on it."""
    spelled_in_luft: bool = False
    """The alleles stand beside a difference that they do not describe, so Luft's bases surround them."""


class Tract(NamedTuple):
    """A tandem repeat between two bases that do not continue it."""

    anchor: str
    unit: str
    stop: str

    def allele(self, units: int) -> str:
        return self.anchor + self.unit * units

    def lay_out(self, primary_units: int, luft_units: int, gap_after: int = 0) -> list[Stretch]:
        """The chain puts any difference in length after `gap_after` units."""
        common = min(primary_units, luft_units)
        return [
            shared(self.allele(gap_after)),
            gap(self.unit * (primary_units - common), self.unit * (luft_units - common)),
            shared(self.unit * (common - gap_after) + self.stop),
        ]


def random_tract(rng: Random) -> Tract:
    unit = "".join(distinct_bases(rng, rng.choice([1, 1, 2, 3])))
    return Tract(base_other_than(rng, unit[-1]), unit, base_other_than(rng, unit[0]))


def unlike_words(rng: Random, *lengths: int) -> list[str]:
    """Alleles of two bases or more, no two of which share a first or a last base."""
    firsts, lasts = distinct_bases(rng, len(lengths)), distinct_bases(rng, len(lengths))
    return [a + random_bases(rng, n - 2) + z for a, n, z in zip(firsts, lengths, lasts, strict=True)]


KINDS: dict[str, Callable[[Random], Site]] = {}


def kind(make: Callable[[Random], Site]) -> Callable[[Random], Site]:
    KINDS[make.__name__] = make
    return make


@kind
def snp_same(rng: Random) -> Site:
    ref, alt = distinct_bases(rng, 2)
    return Site([shared(ref)], [ref, alt], SAME_SNP)


@kind
def snp_switch(rng: Random) -> Site:
    ref, alt = distinct_bases(rng, 2)
    return Site([mismatch(ref, alt)], [ref, alt], SWITCH_SNP)


@kind
def snp_new(rng: Random) -> Site:
    ref, alt, new = distinct_bases(rng, 3)
    return Site([mismatch(ref, new)], [ref, alt], "rejected:RefNewAlleleSNP", NEW_ALLELE)


@kind
def snp_multi_same(rng: Random) -> Site:
    alleles = distinct_bases(rng, rng.randint(3, 4))
    return Site([shared(alleles[0])], alleles, SAME_SNP)


@kind
def snp_multi_switch(rng: Random) -> Site:
    alleles = distinct_bases(rng, rng.randint(3, 4))
    luft = rng.choice(alleles[1:])
    return Site([mismatch(alleles[0], luft)], alleles, "rejected:RefMultiAltSwitchSNP", MULTI_SWITCH)


@kind
def snp_multi_new(rng: Random) -> Site:
    *alleles, new = distinct_bases(rng, 4)
    return Site([mismatch(alleles[0], new)], alleles, "rejected:RefNewAlleleSNP", NEW_ALLELE)


@kind
def snp_switch_in_gap(rng: Random) -> Site:
    ref, alt = distinct_bases(rng, 2)
    return Site([gap(ref, alt)], [ref, alt], "rejected:RefNotMappedInChain", "dual")


@kind
def snp_new_in_gap(rng: Random) -> Site:
    ref, alt, new = distinct_bases(rng, 3)
    return Site([gap(ref, new)], [ref, alt], "rejected:RefNotMappedInChain", NEW_ALLELE)


@kind
def snp_in_deleted_bases(rng: Random) -> Site:
    left, ref, right, alt = distinct_bases(rng, 4)
    stretches = [shared(left), gap(ref, ""), shared(right)]
    return Site(stretches, [ref, alt], "rejected:RefNotMappedInChain", NEW_ALLELE, offset=1)


@kind
def snp_on_unknown_base(rng: Random) -> Site:
    ref, alt = distinct_bases(rng, 2)
    return Site([mismatch(ref, "N")], [ref, alt], "rejected:RefNewAlleleSNP")


@kind
def snp_masked(rng: Random) -> Site:
    ref, alt = distinct_bases(rng, 2)
    return Site([mismatch(ref.lower(), alt.lower())], [ref, alt], SWITCH_SNP)


@kind
def snp_lower_case(rng: Random) -> Site:
    ref, alt = distinct_bases(rng, 2)
    return Site([mismatch(ref, alt)], [ref.lower(), alt.lower()], SWITCH_SNP)


@kind
def switch_of_triploids(rng: Random) -> Site:
    return snp_switch(rng)._replace(ploidy=3)


@kind
def switch_of_impossible_frequency(rng: Random) -> Site:
    return snp_switch(rng)._replace(info={"AF": "1.25"})


@kind
def mnp_same(rng: Random) -> Site:
    ref, alt = unlike_words(rng, 3, 3)
    return Site([shared(ref)], [ref, alt], "dual:OkRefSame")


@kind
def mnp_switch(rng: Random) -> Site:
    ref, alt = unlike_words(rng, 3, 3)
    return Site([mismatch(ref, alt)], [ref, alt], "rejected:RefNewAllele", SWITCH_INDEL)


@kind
def mnp_new(rng: Random) -> Site:
    ref, alt, new = unlike_words(rng, 2, 2, 2)
    return Site([mismatch(ref, new)], [ref, alt], "rejected:RefNewAllele", NEW_ALLELE)


@kind
def mnp_across_gap(rng: Random) -> Site:
    ref, alt = unlike_words(rng, 3, 3)
    stretches = [shared(ref[0]), gap(ref[1], base_other_than(rng, ref[1])), shared(ref[2])]
    return Site(stretches, [ref, alt], "rejected:RefSplitInChain", NEW_ALLELE)


@kind
def complex_same(rng: Random) -> Site:
    ref, alt = unlike_words(rng, *rng.sample(range(2, 6), 2))
    return Site([shared(ref)], [ref, alt], SAME_INDEL)


@kind
def complex_switch(rng: Random) -> Site:
    ref, alt = unlike_words(rng, 4, 2)
    stretches = [mismatch(ref[0], alt[0]), gap(ref[1:3], ""), mismatch(ref[3], alt[1])]
    return Site(stretches, [ref, alt], "rejected:RefSplitInChain", SWITCH_INDEL)


@kind
def ins_same(rng: Random) -> Site:
    tract, units = random_tract(rng), rng.randint(0, 6)
    return Site(tract.lay_out(units, units), [tract.anchor, tract.allele(rng.randint(1, 3))], SAME_INDEL)


@kind
def del_same(rng: Random) -> Site:
    tract, units = random_tract(rng), rng.randint(1, 6)
    return Site(tract.lay_out(units, units), [tract.allele(rng.randint(1, units)), tract.anchor], SAME_INDEL)


@kind
def del_not_left_aligned(rng: Random) -> Site:
    tract = random_tract(rng)
    anchor = tract.unit[-1]
    return Site(tract.lay_out(5, 5), [anchor + tract.unit, anchor], SAME_INDEL, offset=2 * len(tract.unit))


@kind
def del_beside_snp(rng: Random) -> Site:
    tract = random_tract(rng)
    other_stop = base_other_than(rng, tract.stop + tract.unit[0])
    stretches = [shared(tract.allele(4)), mismatch(tract.stop, other_stop)]
    return Site(stretches, [tract.allele(1), tract.anchor], SAME_INDEL, spelled_in_luft=True)


@kind
def ins_switch(rng: Random) -> Site:
    tract, units, added = random_tract(rng), rng.randint(0, 6), rng.randint(1, 3)
    stretches = tract.lay_out(units, units + added, gap_after=rng.randint(0, units))
    return Site(stretches, [tract.anchor, tract.allele(added)], SWITCH_INDEL)


@kind
def del_switch(rng: Random) -> Site:
    tract, left, removed = random_tract(rng), rng.randint(0, 6), rng.randint(1, 3)
    stretches = tract.lay_out(left + removed, left, gap_after=rng.choice([0, *range(removed, left + 1)]))
    return Site(stretches, [tract.allele(removed), tract.anchor], SWITCH_INDEL)


@kind
def del_switch_across_gap(rng: Random) -> Site:
    tract = random_tract(rng)
    stretches = tract.lay_out(6, 4, gap_after=1)
    return Site(stretches, [tract.allele(2), tract.anchor], "rejected:RefSplitInChain", SWITCH_INDEL)


@kind
def ins_new(rng: Random) -> Site:
    tract, units = random_tract(rng), rng.randint(2, 6)
    stretches = tract.lay_out(units, units + rng.choice([-1, 2]), gap_after=rng.randint(0, units - 1))
    return Site(stretches, [tract.anchor, tract.allele(1)], "rejected:RefNewAlleleIndel", NEW_ALLELE)


@kind
def del_new(rng: Random) -> Site:
    tract, units = random_tract(rng), rng.randint(3, 6)
    stretches = tract.lay_out(units, units + rng.choice([-2, 1]), gap_after=rng.randint(1, units - 2))
    return Site(stretches, [tract.allele(1), tract.anchor], "rejected:RefNewAlleleIndel", NEW_ALLELE)


@kind
def indel_multi_same(rng: Random) -> Site:
    tract = random_tract(rng)
    return Site(tract.lay_out(4, 4), [tract.allele(1), tract.anchor, tract.allele(2)], SAME_INDEL)


@kind
def indel_multi_switch(rng: Random) -> Site:
    tract = random_tract(rng)
    stretches = tract.lay_out(4, rng.choice([3, 5]), gap_after=rng.randint(1, 3))
    alleles = [tract.allele(1), tract.anchor, tract.allele(2)]
    return Site(stretches, alleles, "rejected:RefMultiAltSwitchIndel", MULTI_SWITCH)


def with_placeholder(site: Site, placeholder: str) -> Site:
    """The site with one more ALT, which has no bases but makes a switch multi-allelic."""
    site = site._replace(alleles=[*site.alleles, placeholder])
    if site.default in (SWITCH_SNP, SWITCH_INDEL):
        return site._replace(default="rejected:RefMultiAltSwitch", rescue=MULTI_SWITCH)
    return site


@kind
def star_same(rng: Random) -> Site:
    return with_placeholder(snp_same(rng), "*")


@kind
def star_switch(rng: Random) -> Site:
    return with_placeholder(snp_switch(rng), "*")


@kind
def gvcf_call_same(rng: Random) -> Site:
    return with_placeholder(rng.choice([snp_same, ins_same, del_same])(rng), "<NON_REF>")


@kind
def gvcf_call_switch(rng: Random) -> Site:
    return with_placeholder(rng.choice([snp_switch, ins_switch])(rng), "<NON_REF>")


@kind
def gvcf_call_new(rng: Random) -> Site:
    return with_placeholder(rng.choice([snp_new, ins_new])(rng), "<*>")


@kind
def gvcf_block(rng: Random) -> Site:
    bases = random_bases(rng, rng.randint(2, 30))
    alleles = [bases[0], "<NON_REF>"]
    return Site([shared(bases)], alleles, "dual:OkRefSame", reverse="rejected:INFO/END", span=len(bases) - 1)


@kind
def gvcf_block_over_difference(rng: Random) -> Site:
    site = gvcf_block(rng)
    stretches = [*site.stretches, mismatch(*distinct_bases(rng, 2))]
    return site._replace(
        stretches=stretches, span=len(site.stretches[0].primary), default="rejected:RefBlockDiffers"
    )


@kind
def no_alt_same(rng: Random) -> Site:
    ref = random_bases(rng, 1)
    return Site([shared(ref)], [ref], "dual:OkRefSame")


@kind
def no_alt_new(rng: Random) -> Site:
    ref, new = distinct_bases(rng, 2)
    return Site([mismatch(ref, new)], [ref], "rejected:RefNewAllele")


@kind
def sv_same(rng: Random) -> Site:
    bases = random_bases(rng, 41)
    alleles = [bases[0], "<DEL>"]
    return Site([shared(bases)], alleles, STRUCTURAL, STRUCTURAL, "rejected:XstrandSV", span=40)


@kind
def sv_new(rng: Random) -> Site:
    site = sv_same(rng)
    bases = site.stretches[0].primary
    stretches = [mismatch(bases[0], base_other_than(rng, bases[0])), shared(bases[1:])]
    return site._replace(stretches=stretches, default="rejected:RefNewAlleleSV")


@kind
def sv_end_split(rng: Random) -> Site:
    site = sv_same(rng)
    bases = site.stretches[0].primary
    stretches = [shared(bases[:20]), gap(bases[20:25], ""), shared(bases[25:])]
    return site._replace(stretches=stretches, default="rejected:INFO/END")


@kind
def sv_length_split(rng: Random) -> Site:
    return sv_end_split(rng)._replace(span=None, info={"SVLEN": "-40"})


@kind
def breakend(rng: Random) -> Site:
    ref = random_bases(rng, 1)
    return Site([shared(ref)], [ref, f"{ref}]2:500]"], "rejected:ComplexRearrangements", "either")


@kind
def unaligned(rng: Random) -> Site:
    bases = random_bases(rng, 301)
    alleles = [bases[150], base_other_than(rng, bases[150])]
    return Site([gap(bases, "")], alleles, "rejected:RefNotMappedInChain", offset=150)


@kind
def wrong_ref(rng: Random) -> Site:
    actual, ref, alt = distinct_bases(rng, 3)
    return Site([shared(actual)], [ref, alt], "rejected:RefMismatchesReference")
