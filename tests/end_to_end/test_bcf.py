"""What BCF cannot hold is said, on the way in and on the way out."""

import gzip
import subprocess

import pytest

from tests.dvcf.bench import vcf
from tests.end_to_end.driver import BCFTOOLS
from tests.oracle.records import Vcf

CONTIG = "##contig=<ID=1>"


def declared(key, kind, number="1"):
    column, name = key.split("/")
    return f'##{column}=<ID={name},Number={number},Type={kind},Description="x">'


def to_bcf(driver, text, kind="b"):
    path = driver.new_path(".bcf")
    subprocess.run([*BCFTOOLS, "view", f"-O{kind}", "-o", path, driver.file(text)], check=True)
    return path


def through_bcf(driver, text, command="cat"):
    """What bcftools reads from our BCF of the text, and what we said."""
    path = driver.new_path(".bcf")
    said = driver.run(command, driver.compress(text).path, "-o", path)
    return Vcf(driver.bcftools("view", vcf=path)), said


@pytest.mark.parametrize("kind", "bu")
@pytest.mark.parametrize(
    ("quality", "share", "dosage", "named"),
    [
        ("30.5", "0.999999,1e-30", "0.123456", ""),
        ("30.5", "0.5,0.9999996", "0.1", "INFO/AF: 0.99999958 becomes 1."),
        ("1234567", "0.5,.", "0.1234567", "QUAL, FORMAT/DS: 1234567 becomes 1.23457e+06."),
    ],
)
def test_floats_that_six_digits_round_are_named(driver, kind, quality, share, dosage, named):
    meta = [
        CONTIG,
        declared("INFO/X", "String"),
        declared("INFO/AF", "Float", "A"),
        declared("FORMAT/GT", "String"),
    ]
    plain = [f"1 {pos} rs{pos} A C,G . . X={'x' * 200};AF=0.25,0.5 GT:DS 0/1:1 0:." for pos in range(1, 9000)]
    last = f"1 9000 . A C,G {quality} . AF={share} GT:DS 0/1:0 1:{dosage}"
    text = vcf(*plain, last, meta=[*meta, declared("FORMAT/DS", "Float")])
    messages = driver.compress(to_bcf(driver, text, kind), "--verify").messages
    assert f"rounds values of {named}" in messages if named else "warning" not in messages


def test_an_older_bcf_is_named_with_a_cure(driver):
    data = gzip.decompress(to_bcf(driver, vcf("1 1 . A C . . .", meta=[CONTIG])).read_bytes())
    message = driver.refusal(b"BCF\2\1" + data[5:])
    assert all(word in message for word in ("BCF 2.1", "VcfFormatConverter"))
    assert "damaged" not in message


def test_undeclared_tags_get_the_reserved_types_that_their_values_fit(driver):
    record = "1 5 . A G . q . GT:AD:GQ:X 0/1:1,2:9.5:y".replace(
        " . GT", " DB;MINE;AF=0.5;END=5;H2=x;DP=3000000000 GT"
    )
    found, said = through_bcf(driver, vcf(record))
    assert found.lines == [record.replace(" ", "\t")]
    assert "other values" not in said
    shapes = {
        "INFO/DB": "0,Type=Flag",
        "INFO/MINE": "0,Type=Flag",
        "INFO/AF": "A,Type=Float",
        "INFO/END": "1,Type=Integer",
        "FORMAT/AD": "R,Type=Integer",
        **dict.fromkeys(["INFO/H2", "INFO/DP", "FORMAT/GQ", "FORMAT/X"], ".,Type=String"),
    }
    assert [key for key, shape in shapes.items() if shape not in found.declaration(*key.split("/"))] == []


@pytest.mark.parametrize(
    ("line", "kept"),
    [
        ("##contig=<ID=1,length=9,M5:8c>", "##contig=<ID=1,length=9>"),
        ("##contig=<ID=1,length=many>", "##contig=<ID=1>"),
        ("##contig=<ID=1,length=9,", "##contig=<ID=1,length=9>"),
        ('##INFO=<ID=X,Number=1,Type=Integer,Description="a "b" c">', "##INFO=<ID=X,Number=1,Type=Integer,"),
    ],
)
def test_a_line_that_htslib_would_skip_is_written_again(driver, line, kept):
    found, said = through_bcf(driver, vcf("1 1 . A C . . X=1", meta=[line]))
    assert any(each.startswith(kept) for each in found.header)
    assert (len(found.lines), said) == (1, "")


@pytest.mark.parametrize("command", ["cat", "decompress"])
@pytest.mark.parametrize(
    ("kind", "value"), [("Integer", "3000000000"), ("Integer", "1.5"), ("Integer", "x"), ("Float", "1e-300")]
)
def test_a_value_that_bcf_loses_is_named(driver, command, kind, value):
    meta = [CONTIG, declared("INFO/BIG", kind), declared("INFO/DP", "Integer")]
    _, said = through_bcf(driver, vcf(f"1 5 . A G . . DP=1;BIG={value}", meta=meta), command)
    assert "has other values in INFO/BIG, and" in said


def test_the_warnings_of_htslib_are_passed_on(driver):
    meta = [CONTIG, declared("FORMAT/PL", "Integer", "3")]
    assert (
        "htslib says: PL should be declared as Number=G"
        in through_bcf(driver, vcf("1 5 . A G . . .", meta=meta))[1]
    )


@pytest.mark.parametrize(
    ("records", "message"),
    [
        (
            ["1 2 . C T . . .", "1  . C T . . ."],
            r"line 5, '1\t\t.\tC\tT\t.\t.\t.', is malformed: it has no CHROM",
        ),
        (["1 5 . C T . . .", "1 2 . C T . . ."], "line 5, at 1:2, is out of order"),
        (["1 5 . C T . . .", "2 2 . C T . . .", "1 9 . C T . . ."], "line 6, at 1:9, is out of order"),
    ],
)
def test_the_line_that_stops_an_index_is_named(driver, records, message):
    archive = driver.compress(vcf(*records, meta=[CONTIG]))
    assert message in driver.run("cat", archive.path, "-W", "-o", driver.new_path(".vcf.gz"), status=1)
