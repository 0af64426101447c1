"""What expressions mean where bcftools is no guide, how mistakes are shown, and what is decoded for them."""

import re

import pytest

import gzdvcf
from gzdvcf.columns.decode.table_decoder import Table
from gzdvcf.container.archive_reader import BlockReader
from gzdvcf.expressions.patterns import compile_pattern
from tests.expressions.awkward import awkward_vcf
from tests.made_vcf import data_lines, identifiers
from tools.example.maker import make_example

HEADER = awkward_vcf(0, 2).decode()
RECORDS = [
    "1 1 a A C 10 PASS DP=5;AC=.;MQ=1e-60;NEW=3;GENE=x GT:DP:AD 0/1:9:4,5 1/1:30:0,30",
    "1 2 b;c A C,G . q10 DP=3000000000;AC=1,.;MQ=1e-50;ODD GT:DP:AD 1/2:20:1,2,17 0|.:2",
    "1 3 d A A. 30 . MQ=16777217 GT 0 .",
    "1 4 e C G 5 own DP=x;GENE=C GT:DP 0/0:7",
]


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    vcf = tmp_path_factory.mktemp("filters") / "x.vcf"
    vcf.write_text(HEADER + "odd line\n\n" + "".join(record.replace(" ", "\t") + "\n" for record in RECORDS))
    with pytest.warns(gzdvcf.GzdvcfWarning):
        return gzdvcf.compress(vcf).output


@pytest.mark.parametrize(
    ("expression", "positions"),
    [
        ("AC<5", "2"),
        ('AC="."', "1234"),
        ("INFO/DP>2147483647", "2"),
        ('INFO/DP="."', "34"),
        ("MQ<1e-55", "1"),
        ("MQ>0 & MQ<1", "12"),
        ("NEW=3", "1"),
        ("ODD=1", "2"),
        ('FILTER="own"', "4"),
        ('TYPE="bnd"', "3"),
        ('ID="c"', "2"),
        ('ID!~"[bd]"', "14"),
        ("GENE=REF", "4"),
        ("F_MISSING=0.5", "234"),
        ("COUNT(FMT/DP)=0", "3"),
        ("sSUM(FMT/AD)=30", "1"),
        ("AD[*:GT]=1", ""),
        ("SMPL_MIN(AD[:GT])=2", "2"),
        ("SUM(FMT/DP[0])>SUM(FMT/DP[1])", "2"),
        ("AF[1]>0.3 & MAF>0.3", "2"),
        ("%QUAL%7=3 | N_SAMPLES!=2", "1"),
        ("||".join(f"POS={2 * number}" for number in range(3000)), "24"),
    ],
    ids=lambda value: value[:30],
)
def test_meanings(cli, archive, expression, positions):
    assert cli("query", archive, "-i", expression, "-f", "%POS").out.split() == [
        pos.encode() for pos in positions
    ]
    left = [
        line.split(b"\t")[1].decode() for line in cli("cat", "-H", archive, "-e", expression).out.splitlines()
    ]
    assert left == [pos for pos in "1234" if pos not in positions]


def test_lists_in_files(cli, archive, tmp_path):
    (tmp_path / "ids").write_bytes(b"\xef\xbb\xbfc\r\ne extra\r\n\r\n")
    (tmp_path / "names").write_text("s1\n")
    assert identifiers(cli("cat", archive, "-i", f"(ID=@{tmp_path}/ids)").out) == ["b;c", "e"]
    assert identifiers(cli("cat", archive, "-i", f"ID!=@{tmp_path}/ids").out) == ["a", "d"]
    assert identifiers(cli("cat", archive, "-i", f"FMT/AD[@{tmp_path}/names:1]>10").out) == ["a"]
    for more in ([], ["--count"]):
        refusal = cli("cat", archive, "-i", f"ID=@{tmp_path}/ids", "-fo", tmp_path / "ids", *more, status=1)
        assert "also an input" in refusal.err


def test_cat_sees_every_sample_and_query_the_chosen_ones(cli, archive):
    choice = ["-s", "s0", "-i", "FMT/DP>25"]
    assert identifiers(cli("cat", archive, "-G", *choice).out) == ["a"]
    assert cli("query", archive, "-f", "%ID", *choice).out == b""


def test_grouping_from_the_right_is_pointed_out(cli, archive):
    done = cli("cat", archive, "-i", "QUAL-4-1=7")
    assert identifiers(done.out) == ["a"]
    assert "a-b-c means a-(b-c)" in done.err
    assert not cli("cat", archive, "-i", "(QUAL-4)-1=5 & QUAL*2/4+1-2>0").err


@pytest.mark.parametrize(
    ("expression", "place", "complaint"),
    [
        ("QUAL>3 & INFO/GNE=1", 10, "no tag INFO/GNE. Did you mean INFO/GENE?"),
        ("DP>3", 1, "both INFO and FORMAT have DP"),
        ("INFO/GQ>3", 1, "Did you mean FORMAT/GQ?"),
        ("MEDIAN(FMT/DP)>3", 1, "no function MEDIAN. Pipe"),
        ("BINOM(AD[:0],AD[:1])>3", 1, "no function BINOM. Pipe"),
        ("SUMM(FMT/DP)>3", 1, "Did you mean SUM?"),
        ("__import__('os')", 1, "no function __import__"),
        ("(QUAL>3", 1, "never closed"),
        ("QUAL>3)", 7, "closes nothing"),
        ('ID="a', 4, "quote is never closed"),
        ("QUAL>", 6, "a field or a value is missing"),
        ("", 1, "a field or a value is missing"),
        ("QUAL>3 and MQ>3", 8, "an operator is missing"),
        ("!DB", 1, "no operator for `not`"),
        ("DB", 1, "such as DB=1"),
        ("1<QUAL<5", 7, "where a number is needed"),
        ("FILTER=PASS", 8, "a string in quotes"),
        ('FILTER="Q10"', 8, "Did you mean q10?"),
        ("CHROM=1", 7, "must be in quotes"),
        ('QUAL="high"', 5, "this compares a number"),
        ('REF>"A"', 4, "REF is text"),
        ('TYPE="sv"', 6, "TYPE is one of"),
        ('GENE~"\\(a"', 6, "no regular expression"),
        ("AD[0]>3", 1, "[SAMPLE:VALUE]"),
        ("FMT/DP[2]>3", 1, "numbered from 0 to 1"),
        ("DP4[x]>3", 4, "a subscript is like"),
        ("FMT/DP[0]>FMT/DP[1]", 10, "put each in SUM()"),
        ("N_PASS(QUAL>3)>1", 1, "needs a FORMAT tag"),
        ("ID=@nowhere", 4, "there is no file nowhere"),
        ("(" * 101 + "QUAL>3" + ")" * 101, 101, "deeper than the limit"),
        ("QUAL>" + "+".join("1" * 200), 405, "deeper than the limit"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_mistakes_are_shown_with_their_place(cli, archive, expression, place, complaint):
    first, shown, caret = cli("cat", archive, "--include", expression, status=2).err.splitlines()
    assert f"at character {place}: " in first
    assert complaint in first
    assert expression[place - 1 :].startswith(shown[caret.index("^") :].removesuffix("..."))


def test_other_refusals(cli, archive):
    assert "over the limit" in cli("cat", archive, "-i", "QUAL>3" + " " * 100_000, status=2).err
    assert "a list of 3 values with one of 2" in cli("cat", archive, "-Hi", "AD+AC>1", status=2).err
    with gzdvcf.open(archive) as opened, pytest.raises(gzdvcf.UsageError, match="not both"):
        opened.select(include="QUAL>3", exclude="QUAL>3")


@pytest.mark.parametrize(
    ("pattern", "matched", "other"),
    [
        (rb"a+b|(c)?", b"a+b|(c)?", b"aab"),
        (rb"^\(ab\)\{2\}$\|z\+", b"abab", b"ababa"),
        (rb"*a^b$c", b"*a^b$c", b"a"),
        (rb"[]a[:digit:]\-]x", b"\\x", b"bx"),
        (rb"[^a-c]", b"d", b"abc"),
        (rb"\<TP\(.\)\1\>/i", b"x|tp55|y", b"atp55"),
    ],
)
def test_patterns_are_posix_basic_ones(pattern, matched, other):
    assert compile_pattern(pattern).search(matched)
    assert not compile_pattern(pattern).search(other)


def test_only_the_named_columns_are_decoded_until_a_record_passes(tmp_path, block_bytes, monkeypatch, cli):
    block_bytes(5000)
    (tmp_path / "x.vcf").write_bytes(awkward_vcf(200, 4))
    path = gzdvcf.compress(tmp_path / "x.vcf", threads=1).output
    sections, printed = [], []
    read_section, lines = BlockReader.read_section, Table.lines
    monkeypatch.setattr(
        BlockReader, "read_section", lambda *given: sections.append(given[2]) or read_section(*given)
    )
    monkeypatch.setattr(Table, "lines", lambda *given: printed.append(len(given[3])) or lines(*given))
    assert len(data_lines(cli("cat", path, "-@1", "-i", 'POS=16777700 && GT!="x"').out)) == 1
    assert (sections.count(1), printed) == (1, [1])
    assert sections.count(0) > 5


@pytest.mark.parametrize("options", [[], ["--luft"]], ids=str)
def test_header_held_records_are_filtered_as_they_stand(cli, tmp_path, options):
    example = make_example(tmp_path, everyday=20)
    lifted = gzdvcf.compress(
        example.vcf, lift=gzdvcf.Lift(example.chain, example.primary, example.luft), threads=1
    )
    luft = cli("cat", lifted.output, "--luft").out
    added = luft.splitlines()[-1].split(b"\t")
    news = [b"\t".join([added[0], pos, b".", *added[3:7], b".", *added[8:]]) + b"\n" for pos in (b"2", b"3")]
    (tmp_path / "edited.vcf").write_bytes(luft + b"".join(news))
    path = gzdvcf.compress(tmp_path / "edited.vcf", threads=1).output

    def held(*filters):
        return re.findall(rb"(?m)^##\w+_only=(.*)", cli("cat", path, *options, *filters).out)

    even = [line for line in held() if int(line.split(b"\t")[1]) % 2 == 0]
    assert held("-i", "POS%2=0") == even != held()
    assert f"held={len(even)};".encode() in cli("cat", path, *options, "-i", "POS%2=0").out
    own, other = ("Lrej", "Prej") if options else ("Prej", "Lrej")
    assert (held("-i", f'{own}!="."'), held("-i", f'{other}!="."')) == (held(), [])
