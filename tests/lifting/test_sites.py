"""Split sites, joining and filling, a few rows at a time."""

import re
from itertools import count

import pytest

from tests.dvcf.bench import declaration, vcf
from tests.end_to_end.driver import Driver
from tests.oracle.genomes import COUNTS, write_lift, write_pair
from tests.oracle.laws import check_laws

#          1234567890123456789
PRIMARY = "GGTACGTAGCTTGACAGTCC"
# The same, with C at 8.
SWITCHED = "GGTACGTCGCTTGACAGTCC"
SPLIT = ["p 8 a A C . . . GT 0/0 0/1", "p 8 b A T . . . GT 1/1 0/1"]


@pytest.fixture
def driver(tmp_path):
    return Driver(tmp_path)


@pytest.fixture
def lift(driver):
    """Gives the Luft lines, and then the ID and the reason of each reject. The laws must hold."""
    numbers = count()

    def run(records, *options, luft=SWITCHED, primary=PRIMARY, blocks=None, meta=(), reverse=False):
        files = write_pair(driver.folder / f"pair{next(numbers)}", primary, luft, blocks, reverse)
        source = vcf(*records, meta=meta)
        archive = driver.lift(files, *options, vcf=source)
        check_laws(archive, source)
        lines = [line.replace("\t", " ") for line in archive.vcf("luft", "--single-coord").lines]
        return lines + [f"{record.id} {record.reason}" for record in archive.vcf("luft").held]

    return run


@pytest.mark.parametrize("options", [[], ["--rescue"]], ids=str)
@pytest.mark.parametrize("order", [1, -1])
def test_split_rows_are_kept_back(lift, options, order):
    assert sorted(lift(SPLIT[::order], *options)) == ["a SplitSite", "b SplitSite"]


@pytest.mark.parametrize(
    ("records", "is_kept_back"),
    [
        (["p 7 b TAG T . . . GT 0/1", "p 8 a A C . . . GT 0/0"], True),
        (["p 7 b TAG T . . . GT 0/0", "p 8 a A C . . . GT 0/1"], False),
        (["p 7 b TAG T . . . GT 0/1", "p 8 a A C . . . GT ./1"], False),
        (["p 8 a A C . . . GT 0/0", "p 8 b A * . . . GT 0/1"], True),
        (["p 8 a A C . . . GT 0/0", "p 8 b A C . . . GT 0/1"], False),
        (["p 8 a A C . . . GT 0/0", "p 9 b G T . . . GT 1/1"], False),
        (["p 8 a A C . . . GT 0/0", "p 12 . T A . . . GT 0/1", "p 8 b A T . . . GT 1/1"], True),
        (["p 8 a A C . . AF=0.5", "p 8 b A T . . AF=1e-05"], True),
        (["p 8 a A C . . AF=0.5", "p 8 b A T . . AF=0.0e-01"], False),
        (["p 8 a A C . . AC=1;AN=4 GT 0/0", "p 8 b A T . . AC=1;AN=4 GT 0/0"], True),
        (["p 8 a A C . . . DS 0.1", "p 8 b A T . . . DS 1.8"], True),
        (["p 8 a A C . . RS=1", "p 8 b A T . . RS=2"], False),
    ],
)
def test_a_switch_is_kept_back_only_where_it_would_be_false(lift, records, is_kept_back):
    found = lift(records)
    assert ("a SplitSite" in found, any(line.startswith("q 8 a C A") for line in found)) == (
        is_kept_back,
        not is_kept_back,
    )


def test_split_rows_stay_apart_where_the_references_agree(lift):
    assert lift(SPLIT, "--join", luft=PRIMARY) == [line.replace("p", "q") for line in SPLIT]


@pytest.mark.parametrize(
    ("calls", "joined"),
    [
        (["0/0", "1/1"], "2/2"),
        (["0/1", "0/1"], "0/2"),
        (["1|0", "0|1"], "0|2"),
        (["1/.", "./1"], "0/2"),
        (["0", "0"], "1"),
        (["./.", "./."], "./."),
        (["1/1", "1/1"], "./."),
        (["0/0/1", "0/1/0"], "1/0/2"),
    ],
)
def test_split_rows_are_joined(lift, calls, joined):
    records = [f"p 8 a A C 9 PASS . GT {calls[0]}", f"p 8 b A T 20 low . GT {calls[1]}"]
    (line,) = lift(records, "--join")
    site, _, call = line.rpartition(" ")
    assert site == "q 8 a;b C A,T 20 low JOINED=2 GT"
    assert call == joined if "|" in joined else sorted(call.split("/")) == sorted(joined.split("/"))


@pytest.mark.parametrize(
    ("first", "second", "spelled"),
    [
        ("0/1:.", "0/1:.", "./.:."),
        ("0|1:5", "0|1:6", "./.:."),
        ("0|1:5", "0|1:5", "A|CTT:5"),
        ("0|1:5", "1|0:5", "ATT|C:5"),
        ("1/1:.", "0/1:.", "C/CTT:."),
        ("1|1:.", "0|1:7", "C|CTT:7"),
    ],
)
def test_haplotypes_are_never_guessed(lift, first, second, spelled):
    """A SNP at 8, and an insertion after it that is written from 7."""
    records = [f"p 7 b TA TATT . . . GT:PS {second} 0|0:1", f"p 8 a A C . . . GT:PS {first} 0|1:1"]
    (line,) = lift(records, "--join")
    cells = line.split()
    alleles = [allele[1:] for allele in [cells[3], *cells[4].split(",")]]
    call, _, phase_set = cells[9].partition(":")
    found = re.sub(r"\d", lambda number: alleles[int(number[0])], call)
    assert (found if "|" in found else "/".join(sorted(found.split("/")))) + f":{phase_set}" == spelled


def test_values_that_still_hold_are_joined(lift):
    records = [
        "p 8 a A C . . AC=1;AN=2;DP=9;XX=1;DB GT:AD:PL:GQ 0/1:1,5:90,40,70:30",
        "p 8 b A T . . AC=1;AN=2;DP=9;XX=2 GT:AD:PL:GQ 0/1:1,3:90,50,80:20",
    ]
    assert lift(records, "--join", meta=COUNTS) == [
        "q 8 a;b C A,T . . AC=0,1;AN=2;DP=9;JOINED=2 GT:AD:PL:GQ 0/2:5,1,3:70,40,90,.,50,80:20"
    ]


def test_counts_follow_the_joined_calls(lift):
    records = [
        "p 7 b TA TATT . . AC=2;AN=6;AF=0.333;XA=5 GT:AD 0|1:1,2 0/1:3,4 0|0:5,0",
        "p 8 a A C . . AC=2;AN=6;AF=0.333;XA=6 GT:AD 0|1:1,2 0/1:3,4 0|0:5,0",
    ]
    assert lift(records, "--join", meta=[*COUNTS, declaration("INFO/XA", "A")]) == [
        "q 7 b;a TC TATT,TA,TCTT . . AC=0,3,1;AN=4;AF=0.00,0.75,0.25;JOINED=2 GT:AD 2|3:. ./.:. 2|2:0,0,5,."
    ]


def test_frequencies_with_no_samples_are_joined_only_if_the_alleles_exclude_each_other(lift):
    split = ["p 8 a A C . . AF=0.5", "p 8 b A T . . AF=0.2"]
    assert lift(split, "--join") == ["q 8 a;b C A,T . . AF=0.3,0.2;JOINED=2"]
    assert lift(["p 7 b TA TATT . . AF=0.2", split[0]], "--join") == ["b SplitSite", "a SplitSite"]


def test_a_fill_takes_ploidy_from_the_calls_nearby(lift):
    records = ["p 1 . G T . . . GT 0/1 0|1 1 ./. 0/1", "p 10 . C T . . . GT 1 0|0 . ./. ./."]
    assert lift(records, "--fill", "all", meta=COUNTS)[1] == (
        "q 8 . C A . . AC=6;AN=6;AF=1;FILLED GT 1 1|1 1 . 1/1"
    )


@pytest.mark.parametrize(("start", "end", "is_filled"), [(0, 7, False), (7, 8, True), (8, 20, False)])
def test_a_fill_keeps_to_its_bed(lift, driver, start, end, is_filled):
    bed = driver.file(f"track name=x\nchrp\t{start}\t{end}\n", ".txt")
    assert len(lift(["p 15 . C T . . . GT 0/1"], "--fill", bed)) == 1 + is_filled


def test_all_runs_from_the_first_record_to_the_last(lift):
    for records in (["p 9 . G T . . . GT 1"], ["p 1 . G T . . . GT 1", "p 7 . T C . . . GT 1"]):
        assert len(lift(records, "--fill", "all")) == len(records)


@pytest.mark.parametrize("side", ["primary", "luft"])
def test_masked_bases_are_not_filled(lift, side):
    bases = {"primary": PRIMARY, "luft": SWITCHED} | {side: PRIMARY[:7] + "N" + PRIMARY[8:]}
    found = lift(["p 1 x G <*> . . END=20 GT 0/0"], "--fill", "blocks", **bases)
    assert found == ["q 1 x G <*> . . END=7 GT 0/0", "q 9 x G <*> . . END=20 GT 0/0", "x RefNewAlleleSNP"]


def test_a_sample_that_has_deleted_the_base_is_not_given_it(lift):
    records = ["p 2 . G <DEL> . . END=12 GT 0/1 0/0", "p 15 . C T . . . GT 0/1 0/1"]
    assert lift(records, "--fill", "all")[1] == "q 8 . C A . . FILLED GT ./. 1/1"


def test_a_block_gives_its_depth_and_likelihoods(lift):
    block = "p 1 . G <NON_REF> . PASS END=20 GT:DP:GQ:PL 0/0:31:60:0,60,900 ./.:0:0:0,0,0"
    assert lift([block], "--fill", "blocks")[1] == (
        "q 8 . C A,<NON_REF> . PASS FILLED GT:DP:GQ:PL 1/1:31:60:900,60,0,900,60,900 ./.:0:0:0,0,0,0,0,0"
    )


def test_a_gap_takes_the_weakest_of_its_blocks(lift):
    blocks = ["p 1 . G <*> . . END=8 GT:GQ 0/0:60 0/0:9", "p 9 . G <*> . . END=20 GT:GQ 0/0:20 ./.:0"]
    assert lift(blocks, "--fill", "blocks", luft=PRIMARY[:7] + PRIMARY[10:], blocks="7 3 0,10") == [
        "q 1 . G <*> . . END=6 GT:GQ 0/0:60 0/0:9",
        "q 7 . T TAGC,<*> . . FILLED GT:GQ 1/1:20 ./.:0",
        "q 8 . T <*> . . END=17 GT:GQ 0/0:20 ./.:0",
    ]


def test_only_the_better_chain_speaks_for_a_place(driver):
    chains = "chain 9 p 20 + 0 20 q 20 + 0 20 1\n20\n\nchain 5 r 20 + 0 20 q 20 + 0 20 2\n20\n"
    files = write_lift(driver.folder, {"p": PRIMARY, "r": PRIMARY}, {"q": SWITCHED}, chains)
    source = vcf(*(f"{contig} {pos} {contig} G T . . . GT 1" for contig in "pr" for pos in (1, 17)))
    luft = driver.lift(files, "--fill", "all", vcf=source).vcf("luft")
    assert [(record.id, record.pos) for record in luft.records] == [("p", 1), (".", 8), ("p", 17)]
    assert [(record.id, record.reason) for record in luft.held] == [("r", "LuftPlaceTaken")] * 2


@pytest.mark.parametrize(
    ("records", "options", "message"),
    [
        (["p 8 . A C . . .", "p 3 . T C . . ."], ["--join"], "line 4 (p:3) is out of order"),
        (
            ["p 1 . G C . . .", "r 3 . T C . . .", "p 8 . A C . . ."],
            ["--join"],
            "line 5 (p:8) is out of order",
        ),
        (["p 8 . A C . . ."], ["--fill", "all"], "has no samples"),
    ],
)
def test_refusals(driver, records, options, message):
    files = write_pair(driver.folder / "pair", PRIMARY, SWITCHED)
    lifting = ["--chain", files.chain, "--reference", files.primary, "--luft-reference", files.luft]
    assert message in driver.refusal(vcf(*records), *lifting, *options)
    assert "blocks, all or a BED" in driver.refusal(vcf(*records), *lifting, "--fill", "block", status=2)


def test_what_a_fill_could_not_use_is_named(driver):
    chains = "chain 9 p 20 + 0 20 q 20 + 0 20 1\n20\n"
    files = write_lift(driver.folder, {"p": PRIMARY, "r": PRIMARY}, {"q": SWITCHED}, chains)
    source = vcf("p 1 . G T . . . GT 1", "not a record", "p 17 . G T . . . GT 1 1")
    messages = driver.lift(files, "--fill", "blocks", vcf=source).messages
    assert all(text in messages for text in ("found no reference block", "line 4 is malformed", "line 5 is"))
    messages = driver.lift(
        files, "--fill", driver.file("p\t0\t9\nr\t0\t9\nx\t0\t9\n", ".bed"), vcf=source
    ).messages
    assert all(text in messages for text in ("has no x", "no record on r", "Added 1 record"))
