import gzip

import pytest

from gzdvcf.errors import GzdvcfWarning, InputError, UsageError
from gzdvcf.vcf.regions import select_regions
from gzdvcf.vcf.sample_lists import select_samples

CONTIGS = {"chr1", "chr2", "MT", "HLA-A*01:01", "HLA-A*01", "a,b", "100"}
END = 2**63 - 1


def intervals(*arguments):
    regions = select_regions(CONTIGS, *arguments)
    return [(name, *pair) for name, sides in regions.by_contig.items() for pair in zip(*sides, strict=True)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1", [("chr1", 0, END)]),
        ("chrM:5", [("MT", 5, 5)]),
        ("chr1:5-", [("chr1", 5, END)]),
        ("chr1:5+3", [("chr1", 5, 7)]),
        ("chr1:1.5k-2e6", [("chr1", 1500, 2_000_000)]),
        ("chr1:30-40,1:5-9,2:1,chr1:10-12,1:33", [("chr1", 5, 12), ("chr1", 30, 40), ("chr2", 1, 1)]),
        ("chr1:1,000-2,000,000,2", [("chr1", 1000, 2_000_000), ("chr2", 0, END)]),
        ("chr1:5,100", [("chr1", 5, 5), ("100", 0, END)]),
        ("HLA-A*01:01", [("HLA-A*01:01", 0, END)]),
        ("HLA-A*01:01:5-6", [("HLA-A*01:01", 5, 6)]),
        ("{HLA-A*01}:01", [("HLA-A*01", 1, 1)]),
        ("a,b:7", [("a,b", 7, 7)]),
        (["1:3000000000", "a,b"], [("chr1", 3 * 10**9, 3 * 10**9), ("a,b", 0, END)]),
    ],
)
def test_forms_of_regions(text, expected):
    assert intervals(text) == expected


@pytest.mark.parametrize(
    "text",
    ["", "^", "1,,2", ":5", "1:", "1:x", "1:-5", "1:9-5", "1:5+", "1:5+0", "1:1-2-3", "1:1.5", ["1", "^2"]],
)
def test_malformed_regions(text):
    with pytest.raises(UsageError, match="region"):
        intervals(text)


def test_unknown_contigs_are_listed_and_no_regions_is_none():
    assert select_regions(CONTIGS, "9:1-5,1,9,x").unknown == ["9", "x"]
    assert select_regions(CONTIGS, None) is None


def test_a_span_is_skipped_only_if_no_record_in_it_can_be_selected():
    spans = [("chr1", 1, 9), ("chr1", 1, 10), ("chr1", 10, 20), ("chr1", 20, 30), ("chr2", 10, 20)]
    selecting, excluding = select_regions(CONTIGS, "1:10-20"), select_regions(CONTIGS, "^1:10-20")
    assert [selecting.may_select(*span) for span in spans] == [False, True, True, True, False]
    assert [excluding.may_select(*span) for span in spans] == [True, True, False, True, True]


@pytest.mark.parametrize(
    ("name", "text", "expected"),
    [
        ("r.bed", "track name=x\n#c\n1\t4\t9\tgene\n1\t20\t20\n", [("chr1", 5, 9)]),
        ("r.BED.gz", "1 0 1\r\n", [("chr1", 1, 1)]),
        (
            "r.tsv",
            "1\t4\t9\n1\t20\n1\t30\tA\n2\n",
            [("chr1", 4, 9), ("chr1", 20, 20), ("chr1", 30, 30), ("chr2", 0, END)],
        ),
        ("r.list", "1:1,000-2,000\n2:7\nHLA:1-2\n", [("chr1", 1000, 2000), ("chr2", 7, 7)]),
        ("r.vcf", "##fileformat=VCFv4.2\n1\t4\t99\tA\n", [("chr1", 4, 4)]),
    ],
)
def test_region_files(tmp_path, name, text, expected):
    (tmp_path / name).write_bytes(gzip.compress(text.encode()))
    assert intervals(None, tmp_path / name) == expected
    assert select_regions(CONTIGS, None, f"^{tmp_path / name}").exclude


@pytest.mark.parametrize("line", ["1\tx\t5", "1\t5", "1\t9\t5", "1,5,9", '"1";"5";"9"', "1:9-5"])
def test_a_bad_line_of_a_region_file_is_named(tmp_path, line):
    (tmp_path / "r.bed").write_text(f"1\t1\t2\n{line}\n")
    with pytest.raises(InputError, match=r"r\.bed: line 2"):
        intervals(None, tmp_path / "r.bed")


def test_an_empty_list_gets_a_warning(tmp_path):
    (tmp_path / "list").write_text("# none\n")
    with pytest.warns(GzdvcfWarning, match="lists no region"):
        assert intervals(None, tmp_path / "list") == []
    with pytest.warns(GzdvcfWarning, match="lists no sample"):
        assert select_samples(SAMPLES, None, tmp_path / "list") == []


SAMPLES = ["a", "b c", "d", "d", "e,f"]


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        (None, None),
        ("b c,a,a", [1, 0]),
        ("^d,a", [1, 4]),
        ("d", [2, 3]),
        ("e,f", [4]),
        (["e,f", "a"], [4, 0]),
        ([], []),
    ],
)
def test_sample_lists(names, expected):
    assert select_samples(SAMPLES, names) == expected


def test_sample_files_and_unknown_samples(tmp_path):
    (tmp_path / "list").write_text("# cases\nb c\r\n\na\tF\n")
    assert select_samples(SAMPLES, None, tmp_path / "list") == [1, 0]
    assert select_samples(SAMPLES, None, f"^{tmp_path / 'list'}") == [2, 3, 4]
    with pytest.raises(UsageError, match="no sample named 'x'"):
        select_samples(SAMPLES, "^a,x")
