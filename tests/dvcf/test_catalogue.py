"""What the catalogue and the clues in a declaration make of a tag."""

import re
import tomllib

import pytest

from gzdvcf.dvcf.fields import catalogue
from gzdvcf.dvcf.fields.choices import Choices, is_known_algorithm
from gzdvcf.dvcf.fields.rule_resolver import RuleResolver
from gzdvcf.vcf.header import Header
from tests.dvcf.bench import vcf

RESERVED = {
    "INFO": """AA AC AD ADF ADR AF AN BQ CIGAR DB DP END H2 H3 MQ MQ0 NS SB SOMATIC VALIDATED 1000G IMPRECISE
        NOVEL SVTYPE SVLEN CIPOS CIEND HOMLEN HOMSEQ BKPTID MEINFO METRANS DGVID DBVARID DBRIPID MATEID PARID
        EVENT EVENTTYPE CILEN DPADJ CN CNADJ CICN CICNADJ SVCLAIM RN RUS RUL RUC RB CIRUC CIRB RUB""",
    "FORMAT": """AD ADF ADR DP EC FT GL GLE GP GQ GT HQ LA LAA LAD LADF LADR LEC LEN LGL LGP LPL LPP MQ PL PP
        PQ PS PSL PSO PSQ CN CICN CNQ CNL CNP NQ HAP AHAP M5mC M27551C DPM5hmC ADM6mA MXaoN M8oxoG""",
}


def resolver(*tags, meta=()):
    """Each tag is its key, Number, Type and description, between spaces."""
    lines = [
        '##{}=<ID={},Number={},Type={},Description="{}">'.format(
            *f"{tag} ".replace("/", " ", 1).split(" ", 4)
        )
        for tag in tags
    ]
    return RuleResolver(Header.parse(vcf(meta=[*meta, *lines]).encode()), None, Choices(), False)


def treatment(tag, *beside, meta=()):
    """Its algorithm, and the events at which it is set aside or the names that it takes."""
    rule = resolver(tag, *beside, meta=meta).rule(tag.split()[0])
    names = {"switch": rule.refalt, "strand": rule.strand, "move": rule.always}
    words = [
        event if name.startswith("DROP_") else f"{event}>{name}" for event, name in names.items() if name
    ]
    return " ".join([rule.algorithm] * (rule.algorithm != "NONE") + words)


def test_the_file_has_only_what_its_reader_knows():
    with open(catalogue.PATH, "rb") as file:
        tables = tomllib.load(file)
    conditions = {"name", "signs", "number", "type", "says", "unless", "ignoring"}
    for table in [*tables["group"], *tables["clue"]]:
        assert table.keys() <= conditions | {"keep", "convert", "exchange", "aside"}
        for pattern in (table[key] for key in ("says", "unless", "ignoring") if key in table):
            re.compile(pattern)
    for group in tables["group"]:
        assert all(map(is_known_algorithm, group.get("convert", ())))
        assert {*group.get("exchange", ()), *group.get("aside", ())} <= catalogue.EVENTS.keys()
        lists = [
            text for action in ("convert", "exchange", "aside") for text in group.get(action, {}).values()
        ]
        assert all(text.startswith(("INFO/", "FORMAT/")) for text in [*lists, group.get("keep", "INFO/")])
        assert all(":" in word for text in group.get("exchange", {}).values() for word in text.split())


def test_it_has_every_reserved_tag():
    keys = [f"{column}/{name}" for column, names in RESERVED.items() for name in names.split()]
    assert [key for key in keys if resolver().authority(key) != "catalogue"] == []


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        (["FORMAT/AD R Integer"], "R"),
        (["FORMAT/AD . Integer"], "R"),
        (["FORMAT/AD 1 Integer"], "switch"),
        (["FORMAT/AD 1 Integer", "FORMAT/RD 1 Integer"], "switch>RD"),
        (["FORMAT/RD 1 Integer", "FORMAT/AD R Integer"], "switch"),
        (["FORMAT/RD 1 Integer Read depth", "FORMAT/AD R Integer"], ""),
        (["FORMAT/SB 4 Integer"], "RS"),
        (["FORMAT/SB 1 Float Sample site strand bias"], ""),
        (["INFO/AF A Float"], "A_1"),
        (["INFO/AF R Float"], "R"),
        (["INFO/AF 1 Float Minor allele frequency"], "switch"),
        (["INFO/AF_max A Float"], "switch"),
        (["INFO/RC 1 Integer", "FORMAT/TIR 2 Integer"], "switch>IC"),
        (["FORMAT/RC 1 Integer", "FORMAT/RR 1 Integer"], ""),
        (["INFO/GT 1 String Genotype"], "GT"),
        (["INFO/GT 1 String Gene type"], "switch"),
        (["INFO/AA 1 String Peptide annotation"], "switch"),
        (["INFO/AC_x A Integer", "INFO/AN_x 1 Integer"], "A_AN_x"),
        (["INFO/x_AC_y A Integer", "INFO/x_AN_y 1 Integer"], "A_x_AN_y"),
        (["INFO/AC_x A Integer"], "switch"),
        (["INFO/EUR_N_HOMREF 1 Integer", "INFO/END2 1 Integer"], "switch>EUR_N_HOMALT"),
        (["INFO/CSQ . String Format: Allele|Gene"], "switch strand"),
        (["INFO/CSQ . String Format: Consequence|Gene"], "switch"),
        (["INFO/CSQ . String Format: Allele|HGVSg"], "move"),
        (["INFO/RU R String"], "R strand"),
    ],
)
def test_one_name_can_mean_several_things(tags, expected):
    assert treatment(*tags) == expected


def test_an_entry_may_depend_on_the_tool_that_the_header_shows():
    assert treatment("INFO/FR . Float", meta=["##source=Platypus_Version_0.8.1"]) == "A_1"
    assert resolver("INFO/FR . Float").authority("INFO/FR") == "unchecked"
    assert resolver("INFO/FR . Float Not from Platypus").authority("INFO/FR") == "unchecked"


@pytest.mark.parametrize(
    ("declaration", "expected"),
    [
        ("X A Float Something", "switch"),
        ("X LR Integer Something", "switch"),
        ("X M Float Something", "switch strand"),
        ("X R Integer Reads of each allele", "R"),
        ("X R Integer Forward reads of each allele", "R strand"),
        ("X G Float Something", "G"),
        ("X 1 Integer Reads that support the reference", "switch"),
        ("X 1 Integer Number of reads containing variant in this sample", "switch"),
        ("altCount 1 Integer", "switch"),
        ("t_ref_count 1 Integer", "switch"),
        ("X 1 Float Dosage", "switch"),
        ("X 1 String Most likely genotype", "switch"),
        ("X 1 Integer Coverage on the minus strand", "strand"),
        ("X 1 String Five bases on each side", "strand"),
        ("X 4 Integer Counts of A,C,G,T", "strand"),
        ("X 1 Integer Number of G bases", "strand"),
        ("X 1 Integer Start of the calling window", "move"),
        ("X 1 String Coordinates of the mate, as chr:pos", "move"),
        ("MATE_POS 1 Integer", "move"),
        ("X 1 Integer Total read depth at this position", ""),
        ("X 1 Float Mean position in the read", ""),
        ("X 1 Integer Number of high-quality bases", ""),
        ("X 1 Float Phred-scaled p-value of strand bias", ""),
        ("X 1 Float Minor allele frequency", ""),
        ("X 1 Integer Total number of alleles", ""),
        ("X 1 String Name in RefSeq", ""),
        ("X 1 Float A penalty for poor health", ""),
        ("X 1 Integer Genotype quality", ""),
    ],
)
def test_clues_in_a_declaration(declaration, expected):
    assert treatment(f"INFO/{declaration}") == expected


@pytest.mark.parametrize(
    "key", ["INFO/DP", "INFO/MQ", "FORMAT/DP", "FORMAT/MQ", "FORMAT/GQ", "FORMAT/SE", "FORMAT/LP"]
)
def test_no_clue_takes_away_a_tag_that_is_known_to_stay_true(key):
    assert treatment(f"{key} A Float Of the bases of the ALT allele, on either strand at this position") == ""
