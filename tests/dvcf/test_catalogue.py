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
        (["INFO/AA 1 Integer Alternate allele observations"], "switch"),
        (["INFO/GC 1 Float Share of the window"], ""),
        (["INFO/GC 3 Integer Genotype counts"], "switch"),
        (["INFO/DS A String Data sources"], "switch"),
        (["INFO/SB 1 Float Strand bias (F/(F+R))"], "switch strand"),
        (["FORMAT/VAF 1 Float Variant allele frequency (%)"], "switch"),
        (["FORMAT/PP G Integer"], "G"),
        (["FORMAT/PP 1 Integer Calls on the positive strand"], "strand"),
        (["FORMAT/DR 1 Integer", "FORMAT/DV 1 Integer"], "switch>DV"),
        (["FORMAT/DR 2 Integer # supporting reference,variant reads in that order"], "R"),
    ],
)
def test_one_name_can_mean_several_things(tags, expected):
    assert treatment(*tags) == expected


def test_an_entry_may_depend_on_the_tool_that_the_header_shows():
    assert treatment("INFO/FR . Float", meta=["##source=Platypus_Version_0.8.1"]) == "A_1"
    assert resolver("INFO/FR . Float").authority("INFO/FR") == "unchecked"
    assert resolver("INFO/FR . Float Not from Platypus").authority("INFO/FR") == "unchecked"


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        (["INFO/X . Integer Reads (ref fwd, ref rev, alt1 fwd, alt1 rev, etc.)"], "RS"),
        (["INFO/X 4 Integer Reads (ref fwd, alt fwd, ref rev, alt rev)"], "switch strand"),
        (["INFO/NHet A Integer Number of heterozygous calls"], ""),
        (["INFO/NHomRef A Integer", "INFO/NHomAlt A Integer"], "switch>NHomAlt"),
        (["FORMAT/AN 1 Integer Total allele count, including REF"], ""),
        (["INFO/TSA 1 String Type of sequence alteration"], "TYPE"),
        # An A on the forward strand is a T on the other genome's reverse strand.
        (["FORMAT/FAZ 1 Integer"], "strand>RTZ"),
        (["FORMAT/PU 1 Integer"], "switch strand>NU"),
        (["FORMAT/SR . Integer", "INFO/FETS 1 Float"], "XREV switch>SA"),
        (["INFO/SO_TERM 1 String SO term for this mutation"], "TYPE"),
        (["FORMAT/HD 2 Float", "INFO/ERC . Float"], "EACH_1"),
        (["FORMAT/AL . Integer Length of each allele", "INFO/TRID 1 String"], ""),
        (["FORMAT/AD 2 Integer Reads in each observed allele", "FORMAT/CGA_RDP 1 Integer"], ""),
    ],
)
def test_tags_that_need_not_be_set_aside(tags, expected):
    assert treatment(*tags) == expected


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
        ("X 1 Integer End of the coverage window", "move"),
        ("X 1 Integer Number of samples that carry it", "switch"),
        ("X 1 Integer Number of donors having this mutation", "switch"),
        ("X 1 Integer Number of samples with the variant", "switch"),
        ("X 1 Integer Spanning reads for these variants", "switch"),
        ("X 1 Float Log-odds that it is real", "switch"),
        ("X 1 Float Z-score of a rank sum test", "switch"),
        ("X 1 Float Splice score", "switch"),
        ("X 1 String Protein annotation", "switch"),
        ("X 1 String SNP, INS or DEL", "switch"),
        ("TVAF 1 Float", "switch"),
        ("OR 1 Float", "switch"),
        ("X 3 Float Genotype likelihoods", "switch"),
        ("X 1 String Trinucleotide context", "switch strand"),
        ("X 1 String Microhomology", "strand"),
        ("X 4 Float Weighted base depths", "strand"),
        ("X 1 Integer Number of samples with a call at this variant", ""),
        ("X 1 Integer Reads covering the variant", ""),
        ("X 1 Integer Reads of multiple alleles", ""),
        ("X 1 Float Derived allele frequency", ""),
        ("X 0 Flag De novo mutation", ""),
        ("X 0 Flag CpG site", ""),
        ("StrandFisherTest 1 Integer Strand bias test", ""),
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
