import pytest

from gzdvcf.dvcf.fields.renames import parse_renames
from gzdvcf.errors import InputError, UsageError
from tests.dvcf.bench import Dual, declaration, rendition

LINKS = {"none": "A,-", "strand": "T,0", "refalt": "C,-", "both": "G,0"}


def keys_of(line):
    cells = line.split(" ")
    return [item.partition("=")[0] for item in cells[7].split(";")[:-1]], cells[8:]


@pytest.mark.parametrize(
    ("event", "info", "samples"),
    [
        ("none", "MAX_AF AF_popmax DROP_CLNHGVS", "ADF:F2R1:REF_F1R2:ALT_F1R2 1,2:3,4:5:6"),
        ("strand", "MAX_AF AF_popmax DROP_CLNHGVS", "ADR:F1R2:REF_F2R1:ALT_F2R1 1,2:3,4:5:6"),
        ("refalt", "DROP_MAX_AF DROP_AF_popmax DROP_CLNHGVS", "ADF:F2R1:ALT_F1R2:REF_F1R2 2,1:4,3:5:6"),
        ("both", "DROP_MAX_AF DROP_AF_popmax DROP_CLNHGVS", "ADR:F1R2:ALT_F2R1:REF_F2R1 2,1:4,3:5:6"),
    ],
)
def test_default_renames(cross, event, info, samples):
    line = cross(
        f"p 10 . A C . . MAX_AF=0.1;AF_popmax=0.2;CLNHGVS=x;LUFT=q,20,{LINKS[event]} "
        "ADF:F2R1:REF_F1R2:ALT_F1R2 1,2:3,4:5:6"
    )
    assert keys_of(line) == (info.split(), samples.split())
    assert "=0.1;" in line
    assert "=0.2;" in line


@pytest.mark.parametrize(
    ("event", "expected"), [("none", "ADF 1,2"), ("strand", "ADR 1,2"), ("refalt", "DROP_ADF 1,2")]
)
def test_a_users_rule(cross, event, expected):
    line = cross(
        f"p 10 . A C . . LUFT=q,20,{LINKS[event]} ADF 1,2", rename="FORMAT/ADF:STRAND>ADR|REFALT>DROP_ADF"
    )
    assert line.endswith(expected)


def test_dropping_saves_a_record_that_the_tag_would_reject(cross):
    record = "p 10 . A C . . AC=1;LUFT=q,20,C,-"
    assert cross(record) == "INFO/AC"
    assert cross(record, drop="INFO/AC:REFALT") == "q 20 . C A . . DROP_AC=1;PRIM=p,10,A,-"


def test_a_count_cannot_outlive_its_total(cross):
    assert cross("p 10 . A C . . AC=1;AN=2;LUFT=q,20,C,-", drop="INFO/AN:REFALT") == "INFO/AC"


def test_a_tag_that_loses_its_partner_keeps_its_name(cross):
    line = cross("p 10 . A C . . LUFT=q,20,T,0 ADF:ADR 1,2:3,4", rename="FORMAT/ADF:STRAND>FWD")
    assert line.endswith("FWD:ADR 1,2:3,4")


def test_a_tag_added_in_luft_is_dropped_in_primary():
    dual = Dual(rendition("luft", "q 20 . C A . . PRIM=p,10,A,-;MAX_AF=0.1")).check_laws()
    assert dual.records("primary") == ["p 10 . A C . . DROP_MAX_AF=0.1;LUFT=q,20,C,-"]


def test_tags_for_two_alleles_are_dropped_on_a_rescued_record(cross):
    meta = [declaration("INFO/RESCUED"), declaration("INFO/QD", "A")]
    line = cross("p 10 . T A,C . . QD=1,2;RESCUED=3;LUFT=q,20,C,- ES:SB:REF_F1R2 1,2:1,2,3,4:5", *meta)
    assert (
        line
        == "q 20 . C A,T . . DROP_QD=1,2;RESCUED=3;PRIM=p,10,T,- DROP_ES:DROP_SB:DROP_REF_F1R2 1,2:1,2,3,4:5"
    )


@pytest.mark.parametrize(
    "options",
    [
        {"rename": "ADF:STRAND>ADR"},
        {"rename": "FORMAT/ADF:SOMETIMES>ADR"},
        {"rename": "FORMAT/ADF:STRAND"},
        {"rename": "FORMAT/ADF:STRAND>A;B"},
        {"rename": "INFO/X:ALWAYS>PRIM"},
        {"rename": "INFO/X:STRAND>Z,INFO/Y:STRAND>Z"},
        {"drop": "INFO/X"},
        {"drop": "INFO/X:REFALT>Y"},
        {"drop": "FORMAT/GT:REFALT"},
    ],
)
def test_a_bad_rule_is_a_usage_error(options):
    with pytest.raises(UsageError):
        parse_renames(**options)


def test_a_header_that_contradicts_itself_is_refused():
    meta = [declaration(f"INFO/{name}", "1", ',RenameAlways="Z"') for name in "XY"]
    with pytest.raises(InputError, match="contradict"):
        Dual(rendition("primary", meta=meta))
