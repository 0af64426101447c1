"""After a lift, each tag is true under its own name or is set aside, and the laws hold."""

import re

import pytest

from gzdvcf.errors import UsageError
from tests.dvcf.bench import Dual, declaration, lifter_for, vcf

PRIMARY = "GATCCTAGCATGCAGTCGACATGACTGCTACAAAGTCGTAGCTAGACTGC"
SITES = {
    "moved": ("p 14 . A C", PRIMARY, None),
    "switched": ("p 14 . A C", PRIMARY[:13] + "C" + PRIMARY[14:], None),
    "new allele": ("p 14 . A C", PRIMARY[:13] + "T" + PRIMARY[14:], None),
    "deletion": ("p 14 . AGT A", PRIMARY, None),
    "switched deletion": ("p 14 . AGT A", PRIMARY[:14] + PRIMARY[16:], "14 2 0,34"),
    "before a gap": ("p 14 . A <DEL>", PRIMARY[:25] + PRIMARY[30:], "25 5 0,20"),
}


@pytest.fixture
def lift(tmp_path):
    """Lifts one record, and checks the laws. `how` is a site, perhaps followed by `, reversed`."""

    def run(how, fields, *meta, **options):
        name, _, reverse = how.partition(", ")
        site, luft, blocks = SITES[name]
        lifter = lifter_for(tmp_path, PRIMARY, luft, blocks, bool(reverse), rescue=name == "new allele")
        return Dual(vcf(f"{site} . . {fields}", meta=meta), lifter, **options).check_laws()

    return run


def fields_of(dual, system="luft"):
    """INFO and the samples, without our tags; or the reason."""
    records = dual.records(system, single_coord=True)
    return records[0].split(" ", 7)[7] if dual.statuses[0].startswith("Ok") else dual.statuses[0]


def edited(dual, system, old, new):
    text = dual.text(system)
    assert old in text
    return Dual(text.replace(old, new)).check_laws()


@pytest.mark.parametrize(
    ("algorithm", "how", "value", "expected"),
    [
        ("RS", "switched", "1,2,3,4", "3,4,1,2"),
        ("RS", "moved, reversed", "1,2|3,4", "2,1|4,3"),
        ("RS", "moved, reversed", "1,2,3,4,5,6", "2,1,4,3,6,5"),
        ("RS", "switched, reversed", "1,2,3,4", "4,3,2,1"),
        ("RS", "switched", "1,2,3", None),
        ("RS", "switched", "1|2,3,4", None),
        ("RS", "switched", ".,.,.", ".,.,."),
        ("SWAP", "switched", "7,3", "3,7"),
        ("SWAP", "switched", "1.5|2.5", "2.5|1.5"),
        ("SWAP", "switched", "a:0.7,0.3|b:1,.", "a:0.3,0.7|b:.,1"),
        ("SWAP", "switched", "1,2,3,4,5", None),
        ("SWAP", "switched", "7", None),
        ("EACH_1", "switched", "0.98,.,0|1.0", "0.02,.,1|0.0"),
        ("EACH_1", "switched", "0.5,1.5", None),
        ("EACH_1", "new allele", "0.5", None),
        ("XNEG", "moved, reversed", "1.5", "-1.5"),
        ("XNEG", "switched", "1.5", "1.5"),
        ("BASES", "moved, reversed", "CAG,aat", "CTG,att"),
        ("BASES", "moved, reversed", "AA->AC", "TT->GT"),
        ("BASES", "moved, reversed", "ref->het", "ref->het"),
        ("BASES", "moved, reversed", "AARRG", None),
        ("BASES", "moved, reversed", "NA", None),
        ("TYPE", "switched deletion", "DEL", "INS"),
        ("TYPE", "switched deletion", "Deletion", "Insertion"),
        ("TYPE", "switched", "snp", "snp"),
        ("TYPE", "switched deletion", "DUP", None),
        ("SVLEN", "switched deletion", "-2", "2"),
        ("SVLEN", "switched deletion", "2", "2"),
        ("SVLEN", "switched deletion", "-3", None),
        ("CIGAR", "switched deletion", "1M2D", "1M2I"),
        ("CIGAR", "deletion, reversed", "1M2D", "1M2D"),
        ("CIGAR", "switched, reversed", "1X", "1X"),
        ("CIGAR", "deletion, reversed", "1M1X2D", None),
        ("POS", "switched deletion", "17", None),
        ("POS", "switched deletion", "18", "16"),
        ("CHROM", "moved", "p", "q"),
        ("POS", "moved, reversed", "14", "37"),
        ("POS", "moved, reversed", "15", None),
        ("POS", "deletion, reversed", "14", None),
        ("POS", "before a gap", "20", "20"),
        ("POS", "before a gap", "40", "35"),
        ("POS", "before a gap", "28", None),
        ("POS", "before a gap", "999", None),
        ("TWO", "switched", "1", "1"),
        ("TWO", "new allele", "1", None),
        ("UNLESS_far", "moved", "near", "near"),
        ("UNLESS_far", "moved", "too_far", None),
        ("ALLELE", "deletion, reversed", "GT|GT|-|deletion", None),
        ("ALLELE", "moved, reversed", "A|||", "T|||"),
        ("A_1", "switched", "1.25", None),
        ("A_AN", "switched", "1", None),
    ],
)
def test_a_value_is_converted_or_set_aside(lift, algorithm, how, value, expected):
    dual = lift(how, f"DP=1;X={value};DB", rendalg=f"INFO/X:{algorithm}")
    assert fields_of(dual) == f"DP=1;{f'DROP_X={value}' if expected is None else f'X={expected}'};DB"
    assert fields_of(dual, "primary") == f"DP=1;X={value};DB"
    assert expected or "##INFO=<ID=DROP_X," in dual.text("luft")


@pytest.mark.parametrize(
    ("how", "fields", "expected"),
    [
        ("switched", ". GT:RO:AO 1/1:2:18", ". GT:AO:RO 0/0:2:18"),
        ("switched, reversed", "SRF=1;SRR=2;SAF=3;SAR=4", "SAR=1;SAF=2;SRR=3;SRF=4"),
        ("moved, reversed", "ADF=10,1;ADR=2,8", "ADR=10,1;ADF=2,8"),
        ("switched, reversed", "CSQ=C|x;CLNSIG=Benign", "DROP_CSQ=C|x;DROP_CLNSIG=Benign"),
        ("moved", "CSQ=C|x;CLNSIG=Benign;MQRankSum=1", "CSQ=C|x;CLNSIG=Benign;MQRankSum=1"),
        ("switched", ". GT:AD:DP 0/1:1,2:3 1/1:4:4", ". GT:DROP_AD:DP 1/0:1,2:3 0/0:4:4"),
        ("switched, reversed", ". GT:ADF:ADR 0/1:1:2,3", ". GT:DROP_ADF:ADF 1/0:1:3,2"),
        ("switched", ". GT:AD:DP:VAF 1/1:2,18:20:0.9", ". GT:AD:DP:VAF 0/0:18,2:20:0.1"),
        ("switched", ". GT:AD:DP:VAF 1/1:2,18:30:0.9", ". GT:AD:DP:VAF 0/0:18,2:30:0.1"),
        ("switched", ". GT:AD:DP:VAF 1/1:2,18:30:0.6", ". GT:AD:DP:DROP_VAF 0/0:18,2:30:0.6"),
        ("new allele", ". GT:AD:DP:VAF 1/1:2,18:30:0.6", ". GT:AD:DP:DROP_VAF 2/2:.,2,18:30:0.6"),
        ("switched", "AF=0.1;AF=2", "DROP_AF=0.1;DROP_AF=2"),
        ("switched", ". GT:PL 0/1/1:1,2,3,4", ". GT:PL 1/0/0:4,3,2,1"),
        ("switched", ". GT:DS .:0.3", ". GT:DROP_DS .:0.3"),
        ("switched", ". GT:LAA:LAD 0/1:1:3,4", ". GT:DROP_LAA:DROP_LAD 1/0:1:3,4"),
        ("moved, reversed", ". GT:M5mC 0/1:0.1", ". GT:DROP_M5mC 0/1:0.1"),
        ("moved, reversed", "END=14", "END=37"),
        ("switched deletion", "END=16", "END=14"),
        ("switched", ". LGT:LAD 0/1:3,4", "FORMAT/LGT"),
        ("switched", ". GT 0/2", "FORMAT/GT"),
    ],
)
def test_tags_that_the_catalogue_knows(lift, how, fields, expected):
    meta = [declaration("FORMAT/RO"), declaration("INFO/SRF")]
    assert fields_of(lift(how, fields, *meta)) == expected


def test_a_value_beyond_a_gap_is_carried_and_an_edit_of_it_is_noticed(lift):
    dual = lift("before a gap", "END=14;END2=40")
    assert "END2=35;PRIM_VALUES=END2:35:40;PRIM=" in dual.records("luft")[0]
    assert "END2=40;LUFT_VALUES=END2:40:35;LUFT=" in dual.records("primary")[0]
    assert fields_of(edited(dual, "luft", "END2=35", "END2=36"), "primary") == "END=14;DROP_END2=36"
    assert fields_of(edited(dual, "luft", "PRIM_VALUES=END2:35:40;", ""), "primary") == "END=14;DROP_END2=35"
    assert "_VALUES=" not in edited(dual, "primary", "END2=40;", "").records("luft")[0]
    assert "_VALUES" not in dual.text("luft", single_coord=True)


@pytest.mark.parametrize("strips", [False, True])
def test_a_tag_that_a_tool_adds_is_treated_as_in_a_lift(lift, strips):
    text = lift("switched", "CSQ=C|old;X=1", declaration("INFO/CSQ", ".")).text("luft")
    text = text.replace(";PRIM=", ";CSQ=A|new;VAF=0.25;MQRankSum=x;CLNSIG=Benign;PRIM=")
    dual = Dual(re.sub(r',Ren\w+="[^"]*"', "", text) if strips else text).check_laws()
    added = "DROP_CSQ=A|new;VAF=0.75;DROP_MQRankSum=x;DROP_CLNSIG=Benign"
    assert fields_of(dual, "primary") == f"CSQ=C|old;X=1;{added}"


def test_a_tag_that_a_tool_works_out_again_does_not_stand_twice(lift):
    again = edited(lift("switched", "AC=1"), "luft", "DROP_AC=1", "DROP_AC=1;AN=4;AC=3")
    assert fields_of(again, "primary") == "AC=1;AN=4;DROP_AC=3"
    assert fields_of(again) == "DROP_AC=1;AN=4;AC=3"


def test_a_value_that_an_edit_makes_convertible_is_converted(lift):
    again = edited(lift("switched", "AC=1"), "luft", "DROP_AC=1", "DROP_AC=1;AN=4")
    assert (fields_of(again, "primary"), fields_of(again)) == ("AC=1;AN=4", "AC=3;AN=4")


def test_what_another_lift_set_aside_never_comes_back(lift):
    meta = [declaration(f"INFO/{name}", ".") for name in ("CLNSIG", "DROP_CLNSIG", "AC", "DROP_AC")]
    dual = lift("switched", "DROP_CLNSIG=a;CLNSIG=b;DROP_AC=1;AC=2", *meta)
    assert fields_of(dual) == "DROP_CLNSIG=a;DROP_DROP_CLNSIG=b;DROP_AC=1;DROP_DROP_AC=2"
    assert fields_of(lift("switched", "DROP_CLNSIG=a")) == "INFO/DROP_CLNSIG"
    assert fields_of(lift("moved", "DROP_CLNSIG=a")) == "DROP_CLNSIG=a"


@pytest.mark.parametrize(
    ("how", "options", "expected"),
    [
        ("switched", {}, "X=0.1;DROP_CLNSIG=a;AF=0.8"),
        ("switched", {"drops_unknown": True}, "DROP_X=0.1;DROP_CLNSIG=a;AF=0.8"),
        ("switched, reversed", {"drops_unknown": True}, "DROP_X=0.1;DROP_CLNSIG=a;AF=0.8"),
        ("moved", {"drops_unknown": True}, "X=0.1;CLNSIG=a;AF=0.2"),
        ("switched", {"drops_unknown": True, "rendalg": "INFO/X:A_1"}, "X=0.9;DROP_CLNSIG=a;AF=0.8"),
        ("switched", {"rendalg": "INFO/CLNSIG:NONE,INFO/AF:NONE"}, "X=0.1;CLNSIG=a;AF=0.2"),
        ("switched, reversed", {"drop": "INFO/X:REFALT|STRAND"}, "DROP_X=0.1;DROP_CLNSIG=a;AF=0.8"),
        ("switched, reversed", {"drop": "INFO/CLNSIG:STRAND"}, "X=0.1;DROP_CLNSIG=a;AF=0.8"),
    ],
)
@pytest.mark.parametrize("declared", [True, False])
def test_the_user_has_the_last_word(lift, declared, how, options, expected):
    meta = [declaration(f"INFO/{name}") for name in ("X", "CLNSIG", "AF") if declared]
    assert fields_of(lift(how, "X=0.1;CLNSIG=a;AF=0.2", *meta, **options)) == expected


def test_an_option_overrules_an_attribute(lift):
    line = declaration("INFO/X", attributes=',RendAlg="NEG"')
    assert fields_of(lift("switched", "X=0.1", line)) == "X=-0.1"
    assert fields_of(lift("switched", "X=0.1", line, rendalg="INFO/X:A_1")) == "X=0.9"


@pytest.mark.parametrize(
    ("rule", "cause"),
    [
        ("X:A_1", "Write it like"),
        ("INFO/X", "Write it like"),
        ("INFO/X:FLIP", "unknown RendAlg"),
        ("INFO/X:A_1,INFO/X:NEG", "two RendAlgs"),
        ("INFO/X:A_TOTAL", "not declared"),
    ],
)
def test_a_wrong_rule_is_explained(lift, rule, cause):
    with pytest.raises(UsageError, match=cause):
        lift("moved", "X=1", rendalg=rule)


def test_a_tag_that_gains_a_value_is_declared_with_room_for_it(lift):
    dual = lift(
        "new allele", "AF=0.3;DP=9 GT:DS 0|1:1", *map(declaration, ["INFO/AF", "INFO/DP", "FORMAT/DS"])
    )
    assert fields_of(dual) == "AF=0.7,0.3;DP=9 GT:DS 1|2:1,1"
    numbers = dict(re.findall(r"<ID=(\w+),Number=(.),", dual.text("luft", single_coord=True)))
    assert (numbers["AF"], numbers["DS"], numbers["DP"]) == ("A", "A", "1")
