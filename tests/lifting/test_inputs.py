import gzip
import os
import pickle
import struct

import pytest

from gzdvcf.buffers.lines import Lines
from gzdvcf.dvcf.fields.choices import Choices
from gzdvcf.errors import GzdvcfWarning, InputError
from gzdvcf.lifting.lifter import Lifter
from gzdvcf.vcf.header import Header
from tests.dvcf.bench import Dual, vcf

BASES = "GATCAAAGTCGTGGCTAACG"
FASTAS = {"primary": f">1\n{BASES}\n", "luft": f">a\nTT{BASES}\n>b\n{BASES}TTT\n"}
TO_A = "chain 5 1 20 + 0 20 a 22 + 2 22 1\n20\n"


@pytest.fixture
def lifter(tmp_path):
    def make(chain=TO_A, aliases=None, **fastas):
        paths = {}
        for name, text in {"chain": chain, "aliases": aliases, **FASTAS, **fastas}.items():
            if text is not None:
                paths[name] = tmp_path / name
                paths[name].write_bytes(text if isinstance(text, bytes) else text.encode())
        return Lifter(paths["chain"], paths["primary"], paths["luft"], contig_aliases=paths.get("aliases"))

    return make


def places(lifter, *positions, contig="1", meta=()):
    """Where a SNP at each position lifts to, or why it does not."""
    records = [f"{contig} {pos} . {BASES[pos - 1]} N . . ." for pos in positions]
    dual = Dual(vcf(*records, meta=meta), lifter)
    luft = dual.blocks[1][0].luft
    return [
        f"{luft[row][0].decode()}:{luft[row][1]}" if luft[row] else dual.statuses[row]
        for row in range(len(luft))
    ]


@pytest.mark.parametrize(
    "chain",
    [
        "# note\r\n\r\nchain\t5.5\t1\t20\t+\t0\t20\ta\t22\t+\t2\t22\r\n# note\r\n20 \r\n",
        "chain 5 chr1 20 + 0 20 chra 22 + 2 22\n20",
        TO_A + TO_A.replace(" 1 20 ", " chr1 20 "),
        TO_A.replace("\n20\n", "\n7 0 0\n13\n"),
        gzip.compress(TO_A.encode()),
    ],
)
def test_chains_as_people_have_them(lifter, chain):
    dual = Dual(vcf("1 6 . AAG A . . ."), lifter(chain))
    assert dual.records("luft") == ["a 8 . AAG A . . PRIM=1,6,AAG,-"]


@pytest.mark.parametrize(("score", "inner"), [(9, "b:8"), (5, "a:10"), (1, "a:10")])
def test_the_highest_score_wins_and_then_the_first(lifter, score, inner):
    chain = TO_A + f"chain {score} 1 20 + 5 10 b 23 + 5 10 2\n5\n"
    assert places(lifter(chain), 5, 8, 11, 2) == ["a:7", inner, "a:13", "a:4"]


def test_a_lesser_chain_fills_a_gap(lifter):
    chain = "chain 9 1 20 + 0 20 a 22 + 2 22\n5 5 5\n10\nchain 1 1 20 + 0 20 b 23 + 0 20\n20\n"
    assert places(lifter(chain), 5, 6, 10, 11) == ["a:7", "b:6", "b:10", "a:13"]


def test_contigs_that_a_file_lacks_reject_only_their_records(lifter):
    chain = TO_A + "chain 9 1 20 + 0 5 gone 9 + 0 5\n5\n"
    made = lifter(chain, primary=f">1\n{BASES}\n>2\n{BASES}\n")
    assert places(made, 6, 5, 7) == ["a:8", "ChromNotInLuftReference", "a:9"]
    assert places(made, 5, contig="2") == ["ChromNotInChainFile"]


def test_a_contig_of_another_length_gets_a_warning(lifter):
    with pytest.warns(GzdvcfWarning, match="b has 5 bases, against 23"):
        made = lifter(TO_A + "chain 9 1 20 + 0 5 b 5 + 0 5\n5\n")
    assert places(made, 6, 5) == ["a:8", "ChromNotInLuftReference"]


@pytest.mark.parametrize(
    ("chain", "lifted"),
    [
        ("1 20 + 0 20 a 22 + 4 24\n20", {1: 5, 18: 22, 19: None, 20: None}),
        ("1 20 + 2 22 a 22 + 0 20\n20", {2: None, 3: 1, 20: 18}),
        ("1 20 + 0 20 a 22 + 12 32\n5 9 9\n6", {5: 17, 15: None}),
        # On the reverse strand, the contig's end is where the count starts.
        ("1 20 + 0 20 a 22 - -2 18\n20", {2: None, 3: 22, 20: 5}),
    ],
)
def test_a_chain_that_overruns_a_contig_maps_what_lies_within(lifter, chain, lifted):
    with pytest.warns(GzdvcfWarning, match="runs past the end of [1a]"):
        made = lifter(f"chain 1 {chain}\n", primary=f">1\n{'N' * 20}\n", luft=f">a\n{'N' * 22}\n")
    dual = Dual(vcf(*(f"1 {pos} . N A . . ." for pos in lifted)), made)
    luft = dual.blocks[1][0].luft
    assert [luft[row] and luft[row][1] for row in range(len(luft))] == list(lifted.values())
    assert dual.statuses.count("RefNotMappedInChain") == list(lifted.values()).count(None)


@pytest.mark.parametrize("name", ["1", "chr1", "NC_1.1"])
@pytest.mark.parametrize("last", [5, 20])
def test_plink_declares_the_last_position_plus_one(lifter, name, last):
    made = lifter(aliases="NC_1.1 1\n")
    meta = [f"##contig=<ID={name},length={last + 1}>"]
    check(made, f"{name} {last} . {BASES[last - 1]} N . . .", meta=meta)
    assert places(made, last, contig=name, meta=meta) == [f"a:{last + 2}"]


@pytest.mark.parametrize(
    ("other_lines", "place"),
    [
        (["##contig=<ID=chr2,length=9>"], "a:7"),
        (["##contig=<ID=chr2,length=20>", "##source=PLINKv1.90"], "a:7"),
        (["##contig=<ID=chr2,length=20>"], "ChromNotInPrimReference"),
        (["##contig=<ID=chr2,length=22>"], "ChromNotInPrimReference"),
    ],
)
def test_a_short_length_counts_if_the_others_are_not_like_plinks(lifter, other_lines, place):
    made = lifter(primary=f">1\n{BASES}\n>2\n{BASES}\n")
    assert places(made, 5, contig="chr1", meta=["##contig=<ID=chr1,length=6>", *other_lines]) == [place]


def test_the_mitochondrion_of_grch37_is_not_taken_for_that_of_hg19(lifter):
    made = lifter(TO_A.replace(" 1 20 ", " chrM 16571 "), primary=f">chrM\n{BASES.ljust(16571, 'A')}\n")
    assert places(made, 5, contig="MT", meta=["##contig=<ID=MT,length=6>"]) == ["a:7"]
    assert places(made, 5, contig="MT", meta=["##contig=<ID=MT,length=16569>"]) == ["ChromNotInPrimReference"]


def test_like_names_match_only_with_like_lengths(lifter):
    made = lifter(TO_A.replace(" 1 20 ", " chrM 20 "), primary=f">MT\n{BASES}\n")
    assert (
        places(made, 5, contig="M")
        == places(made, 5, contig="M", meta=["##contig=<ID=M,length=20>"])
        == ["a:7"]
    )
    assert places(made, 5, contig="M", meta=["##contig=<ID=M,length=22>"]) == ["ChromNotInPrimReference"]


@pytest.mark.parametrize(
    "aliases",
    [
        "NC_1.1 1\n",
        "# ucsc\tassembly\trefseq\nchr1\t\tNC_1.1\n",
        "NC_1.1\tchr1\trefseq\nNC_2.1\tchr2\trefseq\n",
    ],
)
def test_aliases(lifter, aliases):
    made = lifter(aliases=aliases)
    assert places(made, 5, contig="NC_1.1") == ["a:7"]
    assert places(made, 5, contig="NC_2.1") == ["ChromNotInPrimReference"]


@pytest.mark.parametrize(
    ("chain", "message"),
    [
        ("", "holds no chain"),
        (">1\nACGT\n", "line 1: expected `chain`"),
        (TO_A.replace("+ 0", "- 0"), "line 1: .*tStrand"),
        (TO_A.replace("2 22 1", "2 23 1"), "line 2: .*stop short"),
        (TO_A.replace("2 22 1", "22 2 1"), "line 1: on a, the chain starts after it ends"),
        (TO_A.replace("\n20", "\n10 x 0\n10"), "line 2: expected a size"),
        (TO_A.replace("\n20", "\n10 1 1\n10"), "line 3: this runs past"),
        (TO_A.replace("\n20", "\n10 1 1"), "line 2: .*stop short"),
        (TO_A.replace("\n20", "\n19"), "line 2: .*stop short"),
        ("chain 5 a 22 + 2 22 1 20 + 0 20 1\n20\n", "opposite direction"),
        (
            TO_A.replace("1 20 + 0", "1 30 + 0"),
            "another assembly than --reference: its contig 1 has 30 bases",
        ),
        (TO_A.replace("a 22", "a 30"), "another assembly than --luft-reference"),
        (TO_A.replace(" a ", " NC_1.1 "), "--contig-aliases"),
    ],
)
def test_a_wrong_chain_is_named_with_its_cause(lifter, chain, message):
    with pytest.raises(InputError, match=f"chain: .*{message}"):
        lifter(chain)


def check(lifter, *records, meta=()):
    text = vcf(*records, meta=meta).encode()
    body = text.index(b"INFO\n") + 5
    lifter.check(lifter.settings(Header.parse(text[:body]), Choices()), Lines(text[body:]), "in.vcf")


def test_a_vcf_of_another_assembly_is_refused(lifter):
    made = lifter()
    wrong = [f"1 {pos} . {'C' if base == 'A' else 'A'} N . . ." for pos, base in enumerate(BASES, 1)]
    check(made, *wrong[:5])
    check(made, *(f"1 {pos} . N <DEL> . . ." for pos in range(1, 21)))
    check(made, "unplaced 1 . A C . . .", meta=["##contig=<ID=1>"])
    with pytest.raises(InputError, match=r"in\.vcf: the VCF is from another assembly .* 20 of 20"):
        check(made, *wrong)
    with pytest.raises(InputError, match="its contig chr1 has 99 bases"):
        check(made, "chr1 1 . G C . . .", meta=["##contig=<ID=chr1,length=99>"])
    with pytest.raises(InputError, match="no contig name in common"):
        check(made, "NC_1.1 1 . G C . . .")


def test_the_length_of_an_alt_contig_keeps_back_only_its_records(lifter):
    chain = TO_A + "chain 1 1_alt 9000 + 0 5 b 23 + 0 5\n5\n"
    with pytest.warns(GzdvcfWarning, match="1_alt has 9,000 bases, against 5"):
        made = lifter(chain, primary=f">1\n{BASES}\n>1_alt\n{BASES[:5]}\n")
    check(made, "1_alt 1 . G C . . .")
    assert places(made, 5) + places(made, 5, contig="1_alt") == ["a:7", "ChromNotInChainFile"]


@pytest.mark.parametrize(
    ("ends", "option"), [("2 70 + 0 5 c 60", "--reference"), ("2 60 + 0 5 c 70", "--luft-reference")]
)
def test_a_chain_that_mostly_differs_is_judged_by_the_contigs_in_use(lifter, ends, option):
    fastas = {"primary": f">1\n{BASES}\n>2\n{BASES * 3}\n", "luft": f">a\nTT{BASES}\n>c\n{BASES * 3}\n"}
    with pytest.warns(GzdvcfWarning, match="has 70 bases, against 60"):
        made = lifter(f"{TO_A}chain 1 {ends} + 0 5\n5\n", **fastas)
    check(made, "1 1 . G C . . .", "2 1 . G C . . .")
    assert places(made, 5) == ["a:7"]
    with pytest.raises(InputError, match=f"another assembly than {option}: its contig . has 70 bases"):
        check(made, "1 1 . G C . . .", "chr2 1 . G C . . .", "chr2 2 . A C . . .")


def test_a_contig_with_no_records_is_not_blamed(lifter):
    made = lifter(primary=f">1\n{BASES}\n>2\n{BASES}\n")
    meta = ["##contig=<ID=chr2,length=77>", "##contig=<ID=chr1,length=99>"]
    check(made, "unplaced 1 . A C . . .", meta=meta)
    with pytest.raises(InputError, match="its contig chr1 has 99 bases"):
        check(made, "chr1 1 . G C . . .", meta=meta)


def razf(text):
    """As samtools' razip wrote it: gzip with an extra field, the offsets of its blocks, and two sizes."""
    member = b"\x1f\x8b\x08\x04\0\0\0\0\0\x03\x07\0RAZF\x01\x80\0" + gzip.compress(text.encode())[10:]
    cells = len(text) // 32768
    return member + struct.pack(f">iq{cells}iqq", cells, 0, *range(cells), len(text), len(member))


def test_a_razf_that_is_cut_short_or_damaged_is_refused(lifter):
    whole = razf(FASTAS["primary"])
    with pytest.raises(InputError, match="RAZF data is truncated"):
        lifter(primary=whole[:-32])
    with pytest.raises(InputError, match="RAZF data is damaged"):
        lifter(primary=whole[:-36] + b"\0\0\0\0" + whole[-32:])


@pytest.mark.parametrize(
    "fasta",
    [
        razf(f">0\n{BASES * 100_000}\n>1\n{BASES}\n"),
        razf(">0\nACGT\n") + razf(f">1\n{BASES[:7]}") + gzip.compress(BASES[7:].encode()),
        razf(FASTAS["primary"])[:-3],
        f">1 a note\r\n{BASES[:8]}\r\n{BASES[8:16]}\r\n{BASES[16:]}",
        f"\ufeff>1\n{BASES[:3]}\n\n{BASES[3:17].lower()}\n{BASES[17:]}\n\n",
        f">1\n{BASES[:10]} \n{BASES[10:]} \n",
        f"; a note\n>0\n>1\n\n{BASES}\n>1\nAC\n",
        f">1 caf\xe9\n{BASES}\n".encode("latin-1"),
        gzip.compress(f">1\n{BASES[:7]}\n{BASES[7:]}\n".encode()),
    ],
)
def test_fastas_as_people_have_them(lifter, fasta):
    made = pickle.loads(pickle.dumps(lifter(primary=fasta)))
    assert places(made, *range(1, 21)) == [f"a:{pos + 2}" for pos in range(1, 21)]


@pytest.mark.parametrize("fasta", ["", "ACGT\n", TO_A, ">1\nACGT\n".encode("utf-16"), ">\nACGT\nAC\nACGT\n"])
def test_what_is_no_fasta_is_refused(lifter, fasta):
    with pytest.raises(InputError, match="primary: "):
        lifter(primary=fasta)


def test_a_stale_index_is_not_believed(lifter, tmp_path):
    (tmp_path / "primary.fai").write_text("1\t20\t3\t20\t21\n")
    assert places(lifter(primary=f">1\n{BASES[:10]}\n{BASES[10:]}\n"), 15) == ["a:17"]


def test_the_cache_holds_one_copy_and_the_references_folder_is_left_alone(lifter, tmp_path, monkeypatch):
    monkeypatch.setenv("GZDVCF_CACHE", str(tmp_path / "cache"))
    lifter(primary=gzip.compress(b">1\n" + b"A" * 20))
    assert places(lifter(primary=gzip.compress(FASTAS["primary"].encode())), 3) == ["a:5"]
    assert sorted(os.listdir(tmp_path)) == ["cache", "chain", "luft", "primary"]
    assert sum(name.endswith(".fa") for name in os.listdir(tmp_path / "cache")) == 1


def test_a_lift_of_nothing_gets_a_warning(lifter, tmp_path, cli):
    lifter()
    (tmp_path / "in.vcf").write_text(vcf("1 1 . A C . . ."))
    files = [
        "--chain",
        tmp_path / "chain",
        "--reference",
        tmp_path / "primary",
        "--luft-reference",
        tmp_path / "luft",
    ]
    assert "no record was lifted" in cli("compress", tmp_path / "in.vcf", *files).err
