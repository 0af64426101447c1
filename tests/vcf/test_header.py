import pickle

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gzdvcf.vcf.contig_names import match_contig
from gzdvcf.vcf.header import Header
from gzdvcf.vcf.meta_line import MetaLine

TEXT = (
    b"\xef\xbb\xbf##fileformat=VCFv4.2\r\n"
    b"##contig=<ID=chr1,length=100>  \r\n"
    b"\n"
    b"##contig=<ID=HLA-A*01:01, length=many>\n"
    b"##contig=<ID=chr1,length=5>\n"
    b'##INFO=<ID=AF,Number=A,Type=Float,Description="caf\xe9">\n'
    b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\ta b\tc\tc\t\r\n"
)


def test_a_header_is_parsed_and_keeps_its_bytes():
    header = pickle.loads(pickle.dumps(Header.parse(TEXT)))
    assert bytes(header) == TEXT
    assert header.samples == ["a b", "c", "c"]
    assert header.contigs == {"chr1": 100, "HLA-A*01:01": None}
    assert header.info["AF"].attributes["Number"] == "A"
    assert header.find("fileformat").value == "VCFv4.2"


@settings(derandomize=True)
@given(st.lists(st.sampled_from([b"\n", b"\r", b"##a=<", b"\xef\xbb\xbf", b"#CHROM", b"\xff"])).map(b"".join))
def test_any_bytes_come_back(text):
    assert bytes(Header.parse(text)) == text


ID_PIECES = ["\n##INFO=<ID=", "\n## INFO =<", "ID=", "AF", "a.b", ",", "Number=1", '"', " ", ">", "\r", "é"]


@settings(derandomize=True, max_examples=300)
@given(st.lists(st.sampled_from(ID_PIECES)).map("".join))
def test_the_quick_list_of_ids_is_that_of_the_parsed_lines(lines):
    header = Header.parse(TEXT.replace(b"\n#CHROM", lines.encode() + b"\n#CHROM"))
    for key in ("INFO", "contig"):
        assert header.declared_ids(key) == [name.encode() for name in header.declarations(key)]


def test_samples_are_replaced_and_format_goes_with_the_last():
    header = Header.parse(TEXT)
    assert header.with_samples(["c"]).column_line.endswith(b"\tINFO\tFORMAT\tc\r\n")
    assert header.with_samples([]).column_line.endswith(b"\tFILTER\tINFO\r\n")


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        (r'<ID=A,Description="say \"hi\", x=1 \\">', {"ID": "A", "Description": 'say "hi", x=1 \\'}),
        ('<ID=A, Description="a > b" , RendAlg=R > \t', {"ID": "A", "Description": "a > b", "RendAlg": "R"}),
        (
            '<ID=A,Description="bare "quotes", here",N=1>',
            {"ID": "A", "Description": 'bare "quotes", here', "N": "1"},
        ),
        ("<ID=A,Description=one, two,N=1,>", {"ID": "A", "Description": "one, two", "N": "1"}),
        ("<ID=A,Values=[a, b]>", {"ID": "A", "Values": "[a, b]"}),
        ('<ID=A,Description="open>', {"ID": "A", "Description": "open"}),
        ("<ID=A,N=", {"ID": "A", "N": ""}),
    ],
)
def test_odd_lines_are_read_and_edited_without_harm(body, expected):
    line = MetaLine(f"##INFO={body}\r\n".encode())
    assert line.attributes == expected
    edited = line.with_attribute("New", 'x",y')
    assert edited.attributes == {**expected, "New": 'x",y'}
    assert edited.without_attribute("New").raw == line.raw


def test_an_attribute_is_set_where_it_stands():
    line = MetaLine(b'##INFO=<ID=A,Number=1,Description="d"> \n')
    assert line.with_attribute("Number", ".").raw == b'##INFO=<ID=A,Number=".",Description="d"> \n'
    assert line.with_attribute("RendAlg", "R").raw == b'##INFO=<ID=A,Number=1,Description="d",RendAlg="R"> \n'
    assert line.without_attribute("ID").with_key("X").raw == b'##X=<Number=1,Description="d"> \n'


@settings(derandomize=True)
@given(st.text('a ,"\\<>=[\n\r\t'))
def test_no_value_breaks_a_line(value):
    encoded = value.replace("\n", "%0A").replace("\r", "%0D").replace("\t", "%09")
    line = MetaLine.structured("contig", {"ID": value, "length": "5"})
    assert line.attributes == {"ID": encoded, "length": "5"}
    plain = MetaLine.plain("chain", value)
    assert not plain.attributes
    assert len(plain.raw.splitlines()) == len(line.raw.splitlines()) == 1


@pytest.mark.parametrize(
    ("name", "known", "expected"),
    [
        ("1", {"chr1"}, "chr1"),
        ("chr1", {"1", "chr1"}, "chr1"),
        ("chrM", {"MT"}, "MT"),
        ("MT", {"chrM", "chrMT"}, "chrMT"),
        ("1", {"chr11"}, None),
    ],
)
def test_contig_names_match_across_spellings(name, known, expected):
    assert match_contig(name, known) == expected
