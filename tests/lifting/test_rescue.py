import random
import re

import pytest

from gzdvcf.dvcf.advice import advice
from tests.dvcf.bench import Dual, lifter_for, reverse_complement, vcf

PLAIN = "GATCAAAGTCGT"


def alleles_of(line):
    """POS, REF, ALT and the genotype."""
    cells = line.split(" ")
    return " ".join([cells[1], *cells[3:5], *cells[9:]]) if len(cells) > 1 else line


@pytest.mark.parametrize(
    ("record", "luft", "blocks", "expected"),
    [
        ("3 . T A,C", "GACCAAAGTCGT", None, "3 C A,T 2/1"),
        ("3 . T C,<NON_REF>", "GACCAAAGTCGT", None, "3 C T,<NON_REF> 1/0"),
        ("2 . AT GC", "GGCCAAAGTCGT", None, "2 GC AT 1/0"),
        ("3 . T A,*", "GACCAAAGTCGT", None, "3 C T,A,* 1/2"),
        ("3 . t a", "GACCAAAGTCGT", None, "3 c t,a 1/2"),
        ("3 . T C", "GACCAAAGTCGT", "2 1 1,9", "3 C T 1/0"),
        ("4 . C CA", "GATCAAAAAGTCGT", "7 0 2,5", "4 CAA C,CA 1/2"),
        ("4 . CAA C", "GATCAGTCGT", "5 2 0,5", "4 C CAA 1/0"),
        ("9 . T A", "GATCAAAGGT", "8 2 0,2", "8 G GTC,GAC 1/2"),
        ("4 . C CA", "GATCAAAACTCGT", "4 0 1,8", "4 CA C 1/0"),
        ("3 . T A", "GANCAAAGTCGT", None, "RefNewAlleleSNP"),
        ("3 . T .", "GACCAAAGTCGT", None, "RefNewAlleleSNP"),
        ("3 . T <NON_REF>", "GACCAAAGTCGT", None, "RefNewAlleleSNP"),
        ("3 . T C,<DEL>", "GACCAAAGTCGT", None, "RefMultiAltSwitchSNP"),
    ],
)
def test_each_kind(lift, record, luft, blocks, expected):
    assert alleles_of(lift(f"p {record} . . . GT 0/1", PLAIN, luft, blocks, rescue=True)) == expected
    assert " " not in lift(f"p {record} . . . GT 0/1", PLAIN, luft, blocks)


def test_a_new_allele_on_the_reverse_strand_is_anchored_on_the_left(lift):
    line = lift("p 4 . C CA . . AA=CA", PLAIN, "GATCAAAAAGTCGT", "7 0 2,5", reverse=True, rescue=True)
    assert line == "q 8 . TTT T,TT . . AA=TT;RESCUED=3;PRIM_ALLELES=.,C,CA;PRIM=p,4,C,1"


def test_a_polyploid_switch(lift):
    record = "p 3 . T C . . . GT:PL 0/0/1:1,0,3,9"
    assert lift(record, PLAIN, "GACCAAAGTCGT") == "FORMAT/PL"
    assert lift(record, PLAIN, "GACCAAAGTCGT", rescue=True).endswith(
        "RESCUED=2;PRIM=p,3,T,- GT:PL 1/1/0:9,3,0,1"
    )


@pytest.mark.parametrize(("gap", "lifts"), [(100, True), (101, False)])
def test_flanks_lie_within_a_hundred_bases(lift, gap, lifts):
    line = lift("p 3 . T A . . .", "GA" + "T" * gap + "CG", "GACG", f"2 {gap} 0,2", rescue=True)
    assert (line != "RefNotMappedInChain") == lifts


@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("seed", range(4))
def test_every_allele_spells_the_same_haplotype_in_luft(tmp_path, seed, reverse):
    """The genomes differ once in each stretch, by an indel or by a gap of unlike bases."""
    chance = random.Random(seed)

    def bases(most, least=0):
        return "".join(chance.choices("AAC", k=chance.randint(least, most)))

    primary, luft, blocks, stretches, aligned = "", "", [], {}, 0
    for number in range(300):
        left, right, old, new = "GT" + bases(8, 3), bases(8, 3) + "TG", bases(4), bases(4)
        own = left + old + right
        start = chance.randrange(2, len(own) - 4)
        ref = own[start : start + chance.randint(1, 3)]
        alts = list(
            dict.fromkeys(chance.choice([ref[0], ""]) + bases(3) or "G" for _ in range(chance.randint(1, 2)))
        )
        if ref not in alts and old != new:
            record = f"p {len(primary) + start + 1} {number} {ref} {','.join(alts)} . . . GT "
            haplotypes = [own[:start] + allele + own[start + len(ref) :] for allele in [ref, *alts]]
            stretches[record + "/".join(map(str, range(len(haplotypes))))] = (
                len(luft),
                left + new + right,
                haplotypes,
            )
        blocks.append(f"{aligned + len(left)} {len(old)} {len(new)}")
        primary, luft, aligned = primary + own, luft + left + new + right, len(right)
    lifter = lifter_for(tmp_path, primary, luft, ",".join([*blocks, str(aligned)]), reverse, rescue=True)
    dual = Dual(vcf(*stretches), lifter).check_laws()
    by_id = {record.split(" ")[2]: stretch for record, stretch in stretches.items()}
    exact = 0
    for line in dual.records("luft"):
        _, pos, identifier, ref, alts, _, _, info, _, genotype = line.split(" ")
        offset, there, haplotypes = by_id[identifier]
        if reverse:
            offset, there = len(luft) - offset - len(there), reverse_complement(there)
            haplotypes = [reverse_complement(haplotype) for haplotype in haplotypes]
        start, alleles = int(pos) - 1 - offset, [ref, *alts.split(",")]
        assert there[start : start + len(ref)] == ref
        spelled = [
            there[:start] + alleles[int(number)] + there[start + len(ref) :] for number in genotype.split("/")
        ]
        assert [len(one) - len(spelled[0]) for one in spelled] == [
            len(one) - len(haplotypes[0]) for one in haplotypes
        ]
        # A record that was respelled takes in the difference, so nothing else sets the haplotypes apart.
        if re.search(r"PRIM_ALLELES=\.", info) and len(spelled[0]) == len(haplotypes[0]) != len(there):
            assert spelled == haplotypes
            exact += 1
    assert len(dual.records("luft")) == len(stretches)
    assert exact > 30


def test_a_gvcfs_variant_is_rescued_though_it_has_no_an(tmp_path):
    lifter = lifter_for(tmp_path, PLAIN, "GACCAAAGTCGT", rescue=True)
    record = "p 3 . T C,<NON_REF> . . MLEAC=2,0"
    dual = Dual(
        vcf(record, meta=["##GVCFBlock0-1=minGQ=0(inclusive),maxGQ=1(exclusive)"]), lifter
    ).check_laws()
    assert dual.records("luft") == ["q 3 . C T,<NON_REF> . . DROP_MLEAC=2,0;RESCUED=3;PRIM=p,3,T,-"]
    assert "--dvcf-drop INFO/MLEAC:REFALT" in advice(Dual(vcf(record), lifter).statistics)[0]
