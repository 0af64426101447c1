import re
import shutil
from html import unescape
from random import Random

import pytest

import gzdvcf
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.statuses import explain
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.queries.query import Query
from gzdvcf.engine.queries.query_runner import QueryRunner
from gzdvcf.engine.reading.session import open_session
from gzdvcf.export.report.axis import Axis
from gzdvcf.export.report.bin_counts import tally
from gzdvcf.export.report.extents import survey
from gzdvcf.export.report.markup import spell_share
from tests.export.browser import visit
from tests.made_vcf import made_vcf


def record(contig, pos, info, alleles="A\tC"):
    return f"{contig}\t{pos}\t.\t{alleles}\t.\t.\t{info}\tGT\t0/1"


def runner(records, *meta, sample="ann"):
    columns = f"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\t{sample}"
    lines = ["##fileformat=VCFv4.2", "##dual_coordinates=PRIMARY", *meta, columns, *records, ""]
    return "\n".join(lines).encode(errors="surrogateescape")


KNOWN = runner(
    [
        *(record("one", pos, f"LUFT=eins,{pos + 5000},A,-") for pos in range(1000, 1060)),
        *(record("one", pos, "Lrej=RefNotMappedInChain") for pos in range(1100, 1109)),
        *(record("one", pos, f"LUFT=zwei,{2000 - pos},G,0") for pos in range(1170, 1200)),
    ],
    "##luft_only=" + record("drei", 7, "Prej=AddedVariant"),
)


@pytest.fixture
def report(tmp_path, cli):
    def make(text, *options):
        (tmp_path / "in.vcf").write_bytes(text)
        cli("compress", tmp_path / "in.vcf", "--fast", "-f")
        cli("report", tmp_path / "in.gzdvcf", "-o", tmp_path / "report.html", "-f", *options)
        return (tmp_path / "report.html").read_text()

    return make


def words(page):
    return " ".join(unescape(re.sub("<[^>]*>", " ", page.partition("<body>")[2])).split())


def test_the_figures_and_examples_of_a_known_lift(report):
    text = words(report(KNOWN))
    for expected in [
        "90.0% lifted 90 of 100 records",
        "Same REF 60 60.0% Switched 30 30.0% Primary-only 9 9.0% Luft-only 1 1.0%",
        "30 (33.3%) change strand",
        f"{explain('OkRefAltSwitchSNP')} 30 30.0% one:1170 A → C zwei:830 G → T",
        "one:1171 A → C zwei:829 G → T",
        f"RefNotMappedInChain {explain('RefNotMappedInChain')} 9 9.0% one:1100 A → C one:1101 A → C",
        f"AddedVariant {explain('AddedVariant')} 1 1.0% drei:7 A → C (in Luft)",
        "Records 99 peak 1 Switched 30 30.3% peak 1 Rejected 9 9.1% peak 1",
        "FORMAT/GT",
    ]:
        assert expected in text


def test_records_fall_in_the_bins_and_cells_of_their_positions(report, tmp_path, block_bytes):
    block_bytes(700)
    report(KNOWN)
    with Workers(1) as workers, open_session(str(tmp_path / "in.gzdvcf"), workers) as session:
        whole = QueryRunner(session, Query(View()))
        found = survey(whole, [])
        counts = tally(whole, Axis(found.primary, {b"one": 99}), Axis(found.luft, {b"eins": 60, b"zwei": 30}))
    assert found.primary == {b"one": (1000, 1199)}
    assert found.luft == {b"eins": (6000, 6059), b"zwei": (801, 830)}
    bins = [strip.nonzero()[0].tolist() for strip in counts.along[0]]
    assert bins == [[*range(60)], [*range(170, 200)], [*range(100, 109)]]
    # 200 Primary bases and 90 Luft bases, each over 400 cells.
    same, reverse = ([*zip(*strand.nonzero(), strict=True)] for strand in counts.plot)
    assert same == [(2 * step, step * 400 // 90) for step in range(60)]
    assert reverse == [(340 + 2 * step, (89 - step) * 400 // 90) for step in range(30)]


def test_the_page_is_the_same_for_any_number_of_workers(report, block_bytes):
    block_bytes(700)
    assert report(KNOWN, "-@", 1) == report(KNOWN, "-@", 2)


def test_a_plain_archive_shows_what_applies(report):
    text = words(report(made_vcf(300) + b"not a record\n"))
    assert "Records 300 Malformed lines 1 Contigs 3 with records Samples 3 (ann, bob, cy)" in text
    assert text.count("Records 100 peak") == 3
    assert "INFO/DP" in text
    assert not re.search("Luft|lifted|Rejected", text)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (made_vcf(0), "Records 0"),
        (runner([]), "0 of 0 records"),
        (runner([record("a", 0, "Lrej=RefMismatchesReference"), "", "odd"]), "Check that the VCF"),
        (runner([record("a", pos, f"LUFT=b,{pos},A,-") for pos in (1, 10**17)]), "100% lifted"),
        (runner([record("a\udcff\x1b", 1, "Lrej=x")]), r"a\udcff\x1b:1"),
    ],
    ids=["no records", "no dual records", "none lifted", "far apart", "unprintable"],
)
def test_odd_archives(report, text, expected):
    assert expected in words(report(text))


@pytest.mark.parametrize("contigs", [25, 50_000])
def test_the_page_stays_small_when_records_scatter(report, contigs):
    rng = Random(1)

    def scattered(number):
        luft = f"LUFT=l{rng.randrange(contigs)},{rng.randrange(1, 10**8)}"
        info = rng.choice([f"{luft},A,-", f"{luft},G,0", f"Lrej=Reason{number % 999}"])
        return record(f"p{number * contigs // 75_000}", rng.randrange(1, 10**8), info)

    page = report(runner(map(scattered, range(75_000))))
    assert len(page.encode()) < 2_000_000
    assert (
        sum(int(count.replace(",", "")) for count in re.findall(r"Records (\S+) peak", words(page))) == 75_000
    )
    assert "939 other reasons" in page


def test_a_share_is_not_rounded_to_all_or_nothing():
    shares = [spell_share(part, 10_000) for part in (0, 1, 1234, 9999, 10_000)]
    assert shares == ["0%", "<0.1%", "12.3%", ">99.9%", "100%"]


def test_an_output_is_not_replaced_unasked(report, tmp_path, cli):
    page, archive = report(KNOWN), tmp_path / "in.gzdvcf"
    with gzdvcf.open(archive) as opened, pytest.raises(gzdvcf.GzdvcfError, match="force"):
        opened.report(tmp_path / "report.html")
    cli("report", archive, "-o", archive, "-f", status=1)
    assert cli("report", archive, "-o", "-").out.decode() == page


def test_a_browser_shows_names_as_text_and_runs_and_fetches_nothing(report, tmp_path):
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not installed")
    sample, contig = "<script>console.log(1)</script><img src=a.png>", '"></svg><img/src=b.png>'
    reason, chain = "</td><script>c()</script>", "<link rel=stylesheet href=d.css>&amp;"
    records = [record(contig, 1, "LUFT=<i>,1,A,-;<b>=1"), record(contig, 2, f"Lrej={reason}")]
    report(runner(records, f"##chain=x{chain}", sample=sample))
    page, control, profile = tmp_path / "report.html", tmp_path / "control.html", tmp_path / "profile"
    control.write_text(sample)
    profile.mkdir()

    seen, unescaped = visit(chromium, profile, [page, control])
    assert (seen.scripts, seen.requests, seen.complaints) == ([], [page.as_uri()], [])
    assert all(name in seen.text for name in (sample, contig, reason, chain, "<i>:1", "INFO/<b>"))
    # The same name as markup does all three, so the test can tell.
    assert unescaped.scripts
    assert (tmp_path / "a.png").as_uri() in unescaped.requests
    assert unescaped.complaints
