import pytest

from gzdvcf.buffers.lines import Lines
from gzdvcf.vcf.loci import scan_loci


def loci_of(text, **options):
    return scan_loci(Lines(text.replace(" ", "\t").encode()), **options)


@pytest.mark.parametrize(
    ("rest", "end"),
    [
        ("A C . . .", 100),
        ("ACGT A . . .", 103),
        ("A <DEL> . . END=250", 250),
        ("A <DEL> . . END=250\r", 250),
        ("A <DEL> . . CIEND=900;BLEND=7;END=250;X=END=999", 250),
        ("A <DEL> . . " + "E" * 40 + ";END=250", 250),
        ("ACGT A . . END=101", 103),
        ("A <DEL> . . END=.", 100),
        ("A <DEL> . . END=-300", 100),
        ("A <DEL> . . SVLEN=-50", 150),
        ("A <INS> . . SVLEN=50", 100),
        ("A <DELTA> . . SVLEN=50", 100),
        ("A <INS>,<DUP:TANDEM>,<INV> . . SVLEN=900,70,.", 170),
        ("A <DEL>,<DEL> . . SVLEN=5;X=1,900", 105),
        ("A <CNV> . . END=120;SVLEN=50", 150),
        ("A <*> . . . GT:LEN 0/0:7 0/0 0/0:30 0/0:.", 129),
        ("A C,<NON_REF> . . . LEN:GT 7:0/0", 106),
        ("A <NON_REF> . . . GT:XLEN 0/0:7", 100),
        ("A C . . . GT:LEN 0/0:7", 100),
        ("A C . . . END=900 END=900", 100),
    ],
)
def test_a_record_ends_where_htslib_ends_it(rest, end):
    assert list(loci_of(f"chr1 100 . {rest}\n")) == [(b"chr1", 100, end)]


@pytest.mark.parametrize(
    "line",
    ["", "words", "1 100", "1 100 . A C . .", "1 x . A C . . .", "1  . A C . . .", "#1 1 . A C . . ."],
)
def test_other_lines_have_no_locus(line):
    assert list(loci_of(f"{line}\n2 5 . A C . . .\n")) == [None, (b"2", 5, 5)]


def test_contigs_are_counted_whenever_they_come():
    loci = loci_of("".join(f"{name} {2**40} . A C . . .\n" for name in ["1", "11", "1", "1", "2"]))
    assert loci.count_by_contig() == {b"1": 3, b"11": 1, b"2": 1}
    assert loci[4] == (b"2", 2**40, 2**40)


def test_only_an_end_from_the_samples_is_flagged():
    assert loci_of("1 1 . A <*> . . . LEN 9\n").ends_need_samples
    assert not loci_of("1 1 . A <*> . . END=9 LEN 9\n").ends_need_samples
