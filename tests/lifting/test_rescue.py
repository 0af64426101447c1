import pytest

from tests.dvcf.bench import Dual, lifter_for, vcf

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


def test_a_polyploid_switch_needs_no_rescue(lift):
    record = "p 3 . T C . . . GT:PL 0/0/1:1,0,3,9"
    for rescue in (False, True):
        assert lift(record, PLAIN, "GACCAAAGTCGT", rescue=rescue).endswith(
            " PRIM=p,3,T,- GT:PL 1/1/0:9,3,0,1"
        )


def test_a_gvcfs_variant_is_rescued_though_it_has_no_an(tmp_path):
    lifter = lifter_for(tmp_path, PLAIN, "GACCAAAGTCGT", rescue=True)
    record = "p 3 . T C,<NON_REF> . . MLEAC=2,0"
    dual = Dual(
        vcf(record, meta=["##GVCFBlock0-1=minGQ=0(inclusive),maxGQ=1(exclusive)"]), lifter
    ).check_laws()
    assert dual.records("luft") == ["q 3 . C T,<NON_REF> . . DROP_MLEAC=2,0;RESCUED=3;PRIM=p,3,T,-"]
    assert Dual(vcf(record), lifter).records("luft") == dual.records("luft")
