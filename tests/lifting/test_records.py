import pytest

from tests.dvcf.bench import Dual, declaration, lifter_for, vcf

#         1   5    10
PLAIN = "GATCAAAGTCGT"
SNP_AT_3 = "GACCAAAGTCGT"
FEWER_AS = "GATCAAGTCGT"
MORE_AS = "GATCAAAAGTCGT"


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        ("p 2 . A C . . .", "q 2 . A C . . PRIM=p,2,A,-"),
        ("p 3 . t c . . .", "q 3 . c t . . PRIM=p,3,t,-"),
        ("p 2 . AT CC . . .", "RefNewAlleleIndel"),
        ("p 2 . AT AC . . .", "RefNewAlleleIndel"),
        ("p 3 . T G . . .", "RefNewAlleleSNP"),
        ("p 3 . T . . . .", "RefNewAlleleSNP"),
        ("p 3 . T C,G . . .", "RefMultiAltSwitchSNP"),
        ("p 3 . T C,<NON_REF> . . .", "RefMultiAltSwitchSNP"),
        ("p 3 . T <DEL> . . END=6", "RefNewAlleleSV"),
        ("p 3 . T C . . AF=2", "q 3 . C T . . DROP_AF=2;PRIM=p,3,T,-"),
        ("x 3 . T C . . .", "ChromNotInPrimReference"),
        ("p 2 . C A . . .", "RefMismatchesReference"),
        ("p 2 . N A . . .", "RefMismatchesReference"),
        ("p 0 . N . . . .", "RefMismatchesReference"),
        ("p 12 . TA T . . .", "RefMismatchesReference"),
        ("p 4000000000 . T A . . .", "RefMismatchesReference"),
        ("p 2 . A R . . .", "UnsupportedRefAlt"),
        ("p 2 . A C, . . .", "UnsupportedRefAlt"),
        ("p 2 . C C]p:9] . . .", "ComplexRearrangements"),
        ("p 2 . A .A . . .", "ComplexRearrangements"),
        ("p 2 . A <TRA> . . CHR2=x;END=5", "ComplexRearrangements"),
        ("p 2 . A <DEL> . . CHR2=p;END=5", "q 2 . A <DEL> . . CHR2=q;END=5;PRIM=p,2,A,-"),
        ("p 1 . G <*> . . END=2", "q 1 . G <*> . . END=2;PRIM=p,1,G,-"),
        ("p 1 . G <NON_REF> . . END=3", "RefBlockDiffers"),
        ("p 1 . G <*> . . . GT:LEN 0/0:2 0/0:5", "RefBlockDiffers"),
        ("p 2 . A C . . LUFT=old", "INFO/LUFT"),
    ],
)
def test_beside_a_snp(lift, record, expected):
    assert lift(record, PLAIN, SNP_AT_3) == expected


@pytest.mark.parametrize("gap", [4, 5, 6, 7])
def test_an_insertion_switches_wherever_the_chain_puts_its_gap(lift, gap):
    blocks = f"{gap} 0 1,{12 - gap}"
    assert lift("p 4 . C CA . . .", PLAIN, MORE_AS, blocks) == "q 4 . CA C . . PRIM=p,4,C,-"
    assert lift("p 4 . C CAA . . .", PLAIN, MORE_AS, blocks) == "RefNewAlleleIndel"
    assert lift("p 4 . C CA,CAA . . .", PLAIN, MORE_AS, blocks) == "RefMultiAltSwitchIndel"


@pytest.mark.parametrize("gap", [4, 5, 6])
def test_a_deletion_switches_wherever_the_chain_puts_its_gap(lift, gap):
    assert (
        lift("p 4 . CA C . . .", PLAIN, FEWER_AS, f"{gap} 1 0,{11 - gap}") == "q 4 . C CA . . PRIM=p,4,CA,-"
    )


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        ("p 5 . A C . . .", "RefNotMappedInChain"),
        ("p 3 . TCA T . . .", "RefSplitInChain"),
        ("p 4 . CAA C . . .", "RefSplitInChain"),
        ("p 2 . A <DEL> . . END=8", "INFO/END"),
        ("p 2 . A <DEL> . . SVLEN=-6", "INFO/END"),
        ("p 2 . A <INS> . . SVLEN=60", "q 2 . A <INS> . . SVLEN=60;PRIM=p,2,A,-"),
        ("p 8 . G <DEL> . . END=11", "q 7 . G <DEL> . . END=10;PRIM=p,8,G,-"),
        ("p 8 . G <DEL> . . END=x", "INFO/END"),
        ("p 7 . A AA . . .", "RefNewAlleleIndel"),
        ("p 6 . AA A . . .", "q 5 . A AA . . PRIM_ALLELES=A,AA;PRIM=p,6,AA,-"),
    ],
)
def test_beside_a_gap(lift, record, expected):
    assert lift(record, PLAIN, FEWER_AS, "4 1 0,7") == expected


def test_a_snp_in_the_repeats_leaves_ref_as_it_is(lift):
    assert lift("p 4 . CA C . . .", PLAIN, "GATCAATGTCGT") == "q 4 . CA C . . PRIM=p,4,CA,-"


@pytest.mark.parametrize(
    ("record", "expected"),
    [
        ("p 2 . A C . . .", "q 11 . T G . . PRIM=p,2,A,0"),
        ("p 1 . GAT CCC . . .", "q 10 . ATC GGG . . PRIM=p,1,GAT,0"),
        ("p 8 . GTC G . . .", "q 2 . CGA C . . PRIM=p,8,GTC,1"),
        ("p 8 . gtc g . . .", "q 2 . cga c . . PRIM=p,8,gtc,1"),
        ("p 4 . CA C . . .", "q 7 . TT T . . PRIM_ALLELES=CA,C;PRIM=p,4,CA,1"),
        ("p 11 . GT G . . .", "NewAnchorNotInChrom"),
        ("p 2 . A <DEL> . . END=5", "XstrandSV"),
        ("p 2 . A <*> . . END=5", "INFO/END"),
    ],
)
def test_the_reverse_strand(lift, record, expected):
    assert lift(record, PLAIN, PLAIN, reverse=True) == expected


def test_masking_and_iupac_codes_in_the_references(lift):
    assert lift("p 2 . A C . . .", "gRtc", "gatc") == "q 2 . A C . . PRIM=p,2,A,-"
    assert lift("p 2 . C A . . .", "gRtc", "gatc") == "RefMismatchesReference"
    assert lift("p 2 . A C . . .", "gNtc", "gatc") == "RefMismatchesReference"
    assert lift("p 2 . N C . . .", "gNtc", "gntc") == "q 2 . N C . . PRIM=p,2,N,-"


def test_hundreds_of_alleles(lift):
    alts = ",".join("C" + "A" * count for count in range(2, 350))
    assert lift(f"p 4 . C {alts} . . . GT 0/348", PLAIN, PLAIN).endswith("PRIM=p,4,C,- GT 0/348")
    rescued = lift(f"p 4 . C {alts} . . . GT 0/348 9/99", PLAIN, MORE_AS, "4 0 1,8", rescue=True)
    assert rescued.endswith("PRIM=p,4,C,- GT 1/349 10/100")


def test_a_source_keeps_its_spelling_while_the_renditions_show_it_plain(tmp_path):
    dual = Dual(
        vcf("p 3 . T C . . AF=2.3e-04", "p 4 . C A . . AF=2.3e-04"), lifter_for(tmp_path, PLAIN, SNP_AT_3)
    )
    assert dual.check_laws().records("primary") == [
        "p 3 . T C . . AF=0.00023;LUFT=q,3,C,-",
        "p 4 . C A . . AF=2.3e-04;LUFT=q,4,C,-",
    ]


def test_the_advice(tmp_path):
    records = [
        "p 3 . T C . . CSQ=x;XD=1;DP=2",
        "p 3 . T G . . .",
        "p 3 . T A . . AF=0.1",
        "p 4 . C A . . ANN=x",
    ]
    source = vcf(*records, "p 3 . T A . . AF=0.1", "p 3 . T C . . AF=0.5", meta=[declaration("INFO/XD", "A")])
    rescue, split, aside = Dual(source, lifter_for(tmp_path, PLAIN, SNP_AT_3)).advice()
    assert rescue.startswith("1 of the rejections are of a kind that --rescue")
    assert split.startswith("3 of the rejections share a site with other rows, which --join lifts")
    assert "DROP_ tags: INFO/CSQ, INFO/XD. " in aside


@pytest.mark.parametrize(
    ("fields", "luft"),
    [
        ("X\r;", "q 3 . C T . . X;PRIM=p,3,T,-"),
        ("DP4=1,2\r,3,4", "INFO/DP4"),
        (". GT:AD 0/1:1\r,2", "q 3 . C T . . PRIM=p,3,T,- GT:DROP_AD 1/0:1\r,2"),
        (". AD:X 1\r,2:x", "q 3 . C T . . PRIM=p,3,T,- AD:X 2,1\r:x"),
    ],
)
def test_no_line_comes_to_end_in_a_carriage_return(lift, fields, luft):
    assert lift(f"p 3 . T C . . {fields}", PLAIN, SNP_AT_3) == luft


def test_a_space_at_the_end_of_a_line_is_not_moved_into_a_list(tmp_path):
    source = vcf("p 3 . T C . . . GT:AD 0/1:1,2", "p 3 . T C . . . GT:DP 0/1:1").replace("2\n", "2 \n")
    dual = Dual(source.replace("1\n", "1 \n"), lifter_for(tmp_path, PLAIN, SNP_AT_3)).check_laws()
    assert [line.split(",- ")[1] for line in dual.records("luft")] == ["GT:AD 1/0:2,1", "GT:DP 1/0:1"]


def test_a_reference_block_fares_the_same_behind_a_lifted_record(tmp_path):
    """Only there does it take the short cut."""
    ends = {
        "2": "OkRefSameSNP",
        "02": "OkRefSameSNP",
        "3": "RefBlockDiffers",
        "999": "INFO/END",
        "x": "INFO/END",
    }
    records = [f"p 1 . {PLAIN[0]} <*> . . END={end}" for end in ["1", *ends]]
    dual = Dual(vcf(*records), lifter_for(tmp_path, PLAIN, SNP_AT_3)).check_laws()
    assert dual.statuses[1:] == list(ends.values())
