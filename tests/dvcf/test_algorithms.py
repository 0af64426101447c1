from itertools import combinations_with_replacement

import pytest

from tests.dvcf.bench import Dual, declaration, rendition

RESCUES = declaration("INFO/RESCUED")


def switched(info=".", samples=""):
    """A SNP whose ALT the Luft reference carries."""
    return f"p 10 . A C . . {'' if info == '.' else info + ';'}LUFT=q,20,C,- {samples}".rstrip()


def info_of(line):
    return (
        line.split(" ")[7].partition("PRIM")[0].partition("RESCUED")[0].rstrip(";") if " " in line else line
    )


def samples_of(line):
    return line.split(" ", 8)[8] if " " in line else line


@pytest.mark.parametrize(
    ("info", "expected"),
    [
        ("AF=0.250", "AF=0.750"),
        ("AF=1", "AF=0"),
        ("AF=0.0", "AF=1.0"),
        ("AF=.", "AF=."),
        ("AF=2.3e-04", "AF=0.99977"),
        ("AF=5.00E-01", "AF=0.500"),
        ("AF=1e-50", "AF=0." + "9" * 50),
        ("AF=.5", "AF=0.5"),
        ("AF=1.01", "INFO/AF"),
        ("AF=-0.1", "INFO/AF"),
        ("AF=nan", "INFO/AF"),
        ("AF=1e-999", "INFO/AF"),
        ("AF=0.1,0.2", "INFO/AF"),
        ("AF=0.1;AF=0.3", "AF=0.9;AF=0.7"),
        (
            "AF_nfe=0.1;EUR_AF=0.2;x_AF_y=0.3;MLEAF=0.4;LDAF=0.5",
            "AF_nfe=0.9;EUR_AF=0.8;x_AF_y=0.7;MLEAF=0.6;LDAF=0.5",
        ),
        ("AC=1;AN=10;MLEAC=10", "AC=9;AN=10;MLEAC=0"),
        ("AC=1", "INFO/AC"),
        ("AC=11;AN=10", "INFO/AC"),
        ("AC=.", "AC=."),
        ("AC=1e+06;AN=1000001", "AC=1;AN=1000001"),
        ("DP4=1,2,3,4", "DP4=3,4,1,2"),
        ("DP4=1,2,3", "INFO/DP4"),
        ("AA=A;BaseCounts=1,2,3,4;DB;DP=7;AFX=0.1", "AA=A;BaseCounts=1,2,3,4;DB;DP=7;AFX=0.1"),
        ("END=10", "END=20"),
    ],
)
def test_info_on_a_switch(cross, info, expected):
    assert info_of(cross(switched(info))) == expected


@pytest.mark.parametrize(
    ("samples", "expected"),
    [
        ("GT 0/1 1|1 . ./0 0 |0|1 0/0/1", "GT 1/0 0|0 . ./1 1 |1|0 1/1/0"),
        ("GT" + " 0|1" * 40, "GT" + " 1|0" * 40),
        ("GT" + " 0|1" * 20 + " 0|10", "FORMAT/GT"),
        ("GT 0/2", "FORMAT/GT"),
        ("GT 01/1", "FORMAT/GT"),
        ("GT A/C", "FORMAT/GT"),
        ("GT:PGT:PS 0/1:0|1:x01", "GT:PGT:PS 1/0:1|0:x01"),
        ("GT:AD:DP 0/1:3,.:3 ./. 0/0:.", "GT:AD:DP 1/0:.,3:3 ./. 1/1:."),
        ("GT:AD 0/1:3,4,5", "FORMAT/AD"),
        ("GT:AD:AD 0/1:1,2:3,4", "GT:AD:AD 1/0:2,1:4,3"),
        ("GT:PL 0/0:0,3,9 1:7,0 ./.:.,.", "GT:PL 1/1:9,3,0 0:0,7 ./.:.,."),
        ("GT:PL 0/0/1:1,0,3,9", "FORMAT/PL"),
        ("GT:PL 0/1:1,0", "FORMAT/PL"),
        ("GT:SB 0/1:1,2,3,4", "GT:SB 1/0:3,4,1,2"),
        ("GT:DS 0/1:0.908 1:0.9 0/0/0:0", "GT:DS 1/0:1.092 0:0.1 1/1/1:3"),
        ("GT:DS |0|1:0.5", "GT:DS |1|0:1.5"),
        ("DS:GT 0.5:0/1", "DS:GT 1.5:1/0"),
        ("GT:DS 1:1.5", "FORMAT/DS"),
        ("DS 0.5", "FORMAT/DS"),
        ("ES:EZ -0.25:1.5e-999 0.000:-0 NaN:inf", "ES:EZ 0.25:-1.5e-999 0.000:-0 NaN:-inf"),
        ("ES high", "FORMAT/ES"),
        ("GT:LAA:LAD 0/1:1:3,4", "FORMAT/LAA"),
    ],
)
def test_samples_on_a_switch(cross, samples, expected):
    assert samples_of(cross(switched(samples=samples))) == expected


def test_nothing_is_checked_where_nothing_switches(cross):
    line = cross("p 10 . A C . . AF=7;AC=1;LUFT=q,20,A,- GT:AD 0/5:1")
    assert line == "q 20 . A C . . AF=7;AC=1;PRIM=p,10,A,- GT:AD 0/5:1"


def test_a_count_is_taken_from_its_own_declared_total(cross):
    meta = [declaration("INFO/x_AC_afr", "A"), declaration("INFO/x_AN_afr")]
    assert (
        info_of(cross(switched("x_AC_afr=1;x_AN_afr=5;AC_Hom=2;AN=9"), *meta))
        == "x_AC_afr=4;x_AN_afr=5;AC_Hom=2;AN=9"
    )


def test_number_and_attribute_choose_the_algorithm(cross):
    meta = [
        declaration("INFO/X", "R"),
        declaration("INFO/Y", "G"),
        declaration("INFO/AF", "A", ",RendAlg=NONE"),
        declaration("INFO/BETA", "A", ',RendAlg="NEG"'),
        declaration("INFO/AC", "1"),
    ]
    line = cross(switched("X=a,b;Y=1,2,3;AF=0.1;BETA=2;AC=1;AN=4"), *meta)
    assert info_of(line) == "X=b,a;Y=3,2,1;AF=0.1;BETA=-2;AC=3;AN=4"


@pytest.mark.parametrize(
    ("alleles", "link", "value", "expected"),
    [
        ("A C", "T,0", "C", "G"),
        ("A C", "G,0", "a", "t"),
        ("A C", "T,0", "T|||", "A|||"),
        ("A C", "T,0", "?", "?"),
        ("ACG A", "GCG,1", "A", "G"),
        ("ACG A", "GCG,1", "ACGCA", "GTGCG"),
        ("ACG A", "GCG,1", "N", "N"),
        ("ACG A", "GCG,1", "TC", "TG"),
    ],
)
def test_the_ancestral_allele_stays_the_same_allele(cross, alleles, link, value, expected):
    assert info_of(cross(f"p 10 . {alleles} . . AA={value};LUFT=q,7,{link}")) == f"AA={expected}"


def test_values_reverse_with_the_strand(cross):
    assert info_of(cross("p 10 . A C . . BaseCounts=1,2,3,4;LUFT=q,7,T,0")) == "BaseCounts=4,3,2,1"


def test_end_follows_the_length_of_ref(cross):
    assert cross("p 10 . A ATT . . END=10;LUFT=q,20,ATT,-") == "q 20 . ATT A . . END=22;PRIM=p,10,A,-"
    assert cross("p 10 . A C . . END=15;LUFT=q,20,T,0") == "INFO/END"


def test_a_multi_allelic_switch_permutes_every_field(cross):
    record = "p 10 . T A,C . . AC=1,2;AN=8;AF=0.125,0.25;RESCUED=3;LUFT=q,20,C,- "
    record += "GT:AD:PL:DS 0/2:1,2,3:0,1,2,3,4,5:0.1,1"
    assert cross(record, RESCUES) == (
        "q 20 . C A,T . . AC=1,5;AN=8;AF=0.125,0.625;RESCUED=3;PRIM=p,10,T,- "
        "GT:AD:PL:DS 2/0:3,2,1:5,4,2,3,1,0:0.1,0.9"
    )


def test_a_new_allele_has_no_observations(cross):
    record = (
        "p 10 . G A . . AF=0.25;RESCUED=2;LUFT_ALLELES=G,A;LUFT=q,20,T,- GT:AD:PL 0/1:4,5:7,0,9 1:0,3:8,0"
    )
    assert cross(record, RESCUES) == (
        "q 20 . T G,A . . AF=0.75,0.25;RESCUED=3;PRIM_ALLELES=.,G,A;PRIM=p,10,G,- "
        "GT:AD:PL 1/2:.,4,5:.,.,7,.,0,9 2:.,0,3:.,8,0"
    )


@pytest.mark.parametrize("ploidy", [1, 2, 3, 4, 7])
def test_likelihoods_follow_their_genotypes_at_any_ploidy(cross, ploidy):
    def listed(alleles):
        genotypes = sorted(
            combinations_with_replacement(range(4), ploidy), key=lambda genotype: genotype[::-1]
        )
        return ",".join("".join(sorted(alleles[number] for number in genotype)) for genotype in genotypes)

    line = cross(f"p 10 . A C,G,T . . RESCUED=4;LUFT=q,20,G,- PL {listed('ACGT')}", RESCUES)
    assert samples_of(line) == f"PL {listed('GCAT')}"


@pytest.mark.parametrize(
    ("values", "expected"),
    [("0.1,.", "0.1,."), (".,0.1", "INFO/AF"), ("0.6,0.5", "INFO/AF"), ("0.5", "INFO/AF")],
)
def test_an_implied_value_must_be_known_and_not_negative(cross, values, expected):
    line = cross(f"p 10 . T A,C . . AF={values};RESCUED=3;LUFT=q,20,C,-", RESCUES)
    assert info_of(line).removeprefix("AF=") == expected


@pytest.mark.parametrize(
    ("info", "samples", "status"),
    [
        ("AF=0.666667,0.333334", "GT 1/2", "OkRefNewAllele"),
        ("AF=0.666666,0.333333", "GT 1/2", "OkRefNewAllele"),
        ("AF=0.6,0.3", "GT 1/2", "INFO/AF"),
        ("AC=500000,499999;AN=1000000", "GT 1/2", "INFO/AC"),
        ("DP=1", "GT 0/2", "FORMAT/GT"),
        ("DP=1", "GT:AD 1/2:1,4,5", "FORMAT/AD"),
        ("DP=1", "GT:PL 1/2:.,9,7,.,0,9", "FORMAT/PL"),
    ],
)
def test_a_new_allele_is_dropped_only_while_it_is_unobserved(info, samples, status):
    record = f"q 20 . T G,A . . {info};RESCUED=3;PRIM_ALLELES=.,G,A;PRIM=p,10,G,- {samples}"
    assert Dual(rendition("luft", record, meta=[RESCUES])).check_laws().statuses == [status]


@pytest.mark.parametrize("tag", ["LGT", "LAD", "LPL"])
def test_local_alleles_under_hails_names_refuse_a_switch(cross, tag):
    assert cross(f"p 1 . A C . . LUFT=q,1,C,- LA:{tag} 0,1:1") == f"FORMAT/{tag}"
