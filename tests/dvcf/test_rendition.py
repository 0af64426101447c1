import pytest

from tests.dvcf.bench import Dual, declaration, rendition


@pytest.mark.parametrize(
    ("alleles", "tags", "expected"),
    [
        ("A C", "LUFT=q,7,A,-", "A C . . PRIM=p,10,A,-"),
        ("a c", "LUFT=q,7,g,0", "g t . . PRIM=p,10,a,0"),
        ("A C,*,<NON_REF>", "LUFT=q,7,T,0", "T G,*,<NON_REF> . . PRIM=p,10,A,0"),
        ("A .", "LUFT=q,7,T,0", "T . . . PRIM=p,10,A,0"),
        ("ACG A", "LUFT=q,7,GCG,1", "GCG G . . PRIM=p,10,ACG,1"),
        ("AAC A", "LUFT=q,7,G,1", "G GGT . . PRIM=p,10,AAC,1"),
        ("AAC A", "LUFT=q,7,CGT,X", "CGT C . . PRIM=p,10,AAC,1"),
        ("AAC A", "LUFT=q,7,GTT,X", "GTT T . . PRIM=p,10,AAC,0"),
        ("A C", "LUFT=q,7,T,X", "T G . . PRIM=p,10,A,0"),
        ("A C", "AF=1.0;LUFT=q,7,G,-", "G C . . AF=1.0;PRIM=p,10,A,-"),
        ("A C", "AC=2;AN=2;LUFT=q,7,C,0", "C G . . AC=2;AN=2;PRIM=p,10,A,0"),
        ("A AT", "LUFT_ALLELES=AT,ATT;LUFT=q,7,AT,-", "AT ATT . . PRIM_ALLELES=A,AT;PRIM=p,10,A,-"),
        ("CA C", "LUFT=q,7,A,-;X;LUFT_ALLELES=AA,A;Y=1", "A AA . . X;Y=1;PRIM_ALLELES=C,CA;PRIM=p,10,CA,-"),
    ],
)
def test_the_other_alleles(cross, alleles, tags, expected):
    assert cross(f"p 10 . {alleles} . . {tags}") == f"q 7 . {expected}"


@pytest.mark.parametrize(
    ("alleles", "info", "reason"),
    [
        ("A C", ".", "AddedVariant"),
        ("A C", "Lrej=SomethingNew", "SomethingNew"),
        ("A C,G", "LUFT=q,7,A,-;Lrej=RefNewAlleleSNP", "RefNewAlleleSNP"),
        ("A C", "AF=0.5;LUFT=q,7,G,-", "UnsupportedRefAlt"),
        ("A C", "AF=1;AA=A;LUFT=q,7,G,-", "INFO/AA"),
        ("A C,G", "LUFT=q,7,C,-", "UnsupportedRefAlt"),
        ("A .", "LUFT=q,7,C,-", "UnsupportedRefAlt"),
        ("A R", "LUFT=q,7,A,-", "UnsupportedRefAlt"),
        ("AT A,CT", "LUFT=q,7,GA,1", "UnsupportedRefAlt"),
        ("A <DEL>", "LUFT=q,7,T,0", "XstrandSV"),
        ("A A[p:5[", "LUFT=q,7,A,-", "ComplexRearrangements"),
        ("A C", "RESCUED=3;LUFT=q,7,C,-", "AllelesChanged"),
        ("AT A,ATT", "LUFT_ALLELES=AT,A;LUFT=q,7,AT,-", "AllelesChanged"),
        ("AT A,ATT", "LUFT_ALLELES=AT,A,.;LUFT=q,7,AT,-", "AllelesChanged"),
        ("A AG", "LUFT_ALLELES=A,AT;LUFT=q,7,A,-", "AllelesChanged"),
        ("A C", "LUFT=q,7,A", "INFO/LUFT"),
        ("A C", "LUFT=q,x,A,-", "INFO/LUFT"),
        ("A C", "LUFT=q,7,A,+", "INFO/LUFT"),
        ("A C", "LUFT", "INFO/LUFT"),
        ("A C", "LUFT=q,7,A,-;LUFT=q,8,A,-", "INFO/LUFT"),
        ("A C", "PRIM=q,7,A,-;LUFT=q,8,A,-", "INFO/PRIM"),
    ],
)
def test_what_cannot_be_shown_right_keeps_one_system(cross, alleles, info, reason):
    assert cross(f"p 10 . {alleles} . . {info}", declaration("INFO/RESCUED")) == reason


def test_a_record_without_a_contig_keeps_one_system(cross):
    assert cross(". 10 . A C . . LUFT=q,7,A,-") == "INFO/LUFT"


def test_ref_alone_is_not_replaced_under_a_call_of_it(cross):
    assert cross("p 10 . A C . . AF=1;LUFT=q,7,G,- GT:DP 1/1:10 0/1:5") == "FORMAT/GT"
    assert cross("p 10 . A C . . AF=1;LUFT=q,7,G,- GT:DP 1/1:0").startswith("q 7 . G C")


def test_a_record_added_in_luft_is_held_in_primarys_header():
    dual = Dual(rendition("luft", "q 5 . A C . . DP=1")).check_laws()
    assert dual.records("luft") == ["q 5 . A C . . DP=1;Prej=AddedVariant"]
    assert dual.records("primary") == []
    assert "\n##luft_only=q\t5\t.\tA\tC\t.\t.\tDP=1;Prej=AddedVariant\n#CHROM" in dual.text("primary")


def test_a_respelled_number_is_plain_in_both_renditions():
    dual = Dual(rendition("luft", "q 5 . A C . . AF=1e-05;PRIM=p,9,C,-")).check_laws()
    assert dual.records("luft") == ["q 5 . A C . . AF=0.00001;PRIM=p,9,C,-"]
    assert dual.records("primary") == ["p 9 . C A . . AF=0.99999;LUFT=q,5,A,-"]


def test_odd_lines_render_like_clean_ones():
    clean = rendition(
        "luft", "q 5 . A C . . PRIM=p,9,C,- GT 0/1", "q 3000000000 . A C . . PRIM=p,0,A,- GT 1/1"
    )
    odd = "\ufeff" + clean.replace("q\t5", "q\t005").replace("1/1\n", "1/1\t\t\n\n").replace("\n", "\r\n")
    for system in ("primary", "luft"):
        assert Dual(odd).text(system) == Dual(clean).text(system)


def test_malformed_lines_are_held_in_both_headers():
    dual = Dual(rendition("luft", "q x . A C . . .", "q 5", "q 5 . A C . . PRIM=p,9,C,-")).check_laws()
    for system in ("primary", "luft"):
        assert "\n##malformed=q\tx\t.\tA\tC\t.\t.\t.\n##malformed=q\t5\n#CHROM" in dual.text(system)


def test_a_contig_name_cannot_break_the_tag():
    dual = Dual(rendition("primary", "a;b=c% 9 . A C . . LUFT=q,5,A,-")).check_laws()
    assert dual.records("luft") == ["q 5 . A C . . PRIM=a%3Bb%3Dc%25,9,A,-"]


def test_the_drafts_dialect():
    text = rendition(
        "luft",
        "q 5 . a C . . AF=0.75;X=1,2;LIFTBACK=p,9,-,1,C",
        "q 6 . g C . . LIFTBACK=p,3,X,1,c",
        meta=[
            "##liftback_reject=p\t1\t.\tG\tA\t.\t.\tLIFTREJT=REF_CHANGE_NOT_ALT",
            "##liftback_contig=<ID=p,length=99>",
            declaration("INFO/LIFTBACK", "5"),
            declaration("INFO/X", ".", ",RenderAlg=R"),
        ],
    )
    dual = Dual(text).check_laws()
    assert dual.records("primary") == [
        "p 1 . G A . . Lrej=REF_CHANGE_NOT_ALT",
        "p 3 . c G . . LUFT=q,6,g,0",
        "p 9 . C a . . AF=0.25;X=2,1;LUFT=q,5,a,-",
    ]
    assert "##contig=<ID=p,length=99>" in dual.text("primary")
    assert not any(word in dual.text("luft") for word in ("LIFT", "liftback", "RenderAlg"))


def test_the_views_of_a_record():
    dual = Dual(rendition("primary", "p 9 . A C . . LUFT=q,5,C,-", "p 10 . A C . . DP=1;Lrej=Why"))
    assert dual.records("primary", single_coord=True) == ["p 9 . A C . . .", "p 10 . A C . . DP=1"]
    assert dual.records("luft", show_dvcf=True) == ["BOTH OkRefAltSwitchSNP q 5 . C A . . PRIM=p,9,A,-"]
    shown = dual.text("primary", show_ostatus=True)
    assert shown.endswith("DP=1;Lrej=Why;oSTATUS=Why\n")
    assert Dual(shown).text("primary", show_ostatus=True) == shown


def held_record(samples, columns):
    """A Luft rendition of samples A, B and C, after a tool gave it other samples."""
    source = rendition("primary", "p 1 . G A . . Lrej=Why GT 0/0 0/1 1/1", samples=["A", "B", "C"])
    text = (
        Dual(source)
        .text("luft")
        .replace("\tFORMAT\tA\tB\tC", "\t".join(["", "FORMAT", *samples]) * bool(samples))
    )
    dual = Dual(text).check_laws()
    assert dual.records("primary") == [f"p 1 . G A . . Lrej=Why {columns}".rstrip()]
    return " ".join(dual.warnings)


def test_held_columns_are_matched_by_name():
    assert "new order" in held_record("CBA", "GT 1/1 0/1 0/0")
    assert "removed samples: B" in held_record("CA", "GT 1/1 0/0")
    assert "no column for D" in held_record("ADBC", "GT 0/0 . 0/1 1/1")
    assert "B as X" in held_record("AXC", "GT 0/0 0/1 1/1")
    assert "removed samples: A" in held_record("BXC", "GT 0/1 . 1/1")
    assert "removed samples: A, B, C" in held_record("", "")


def test_held_columns_that_no_manifest_names_are_not_guessed():
    held = "##primary_only=p\t1\t.\tG\tA\t.\t.\tLrej=Why\tGT\t0/0\t1/1"
    dual = Dual(rendition("luft", meta=[held], samples=["B"]))
    assert dual.records("primary") == ["p 1 . G A . . Lrej=Why GT ."]
    assert dual.statistics.blanked == 1


@pytest.mark.parametrize(
    ("commands", "doubted"),
    [
        (["norm -f luft.fa -m-any", "view -s A"], []),
        (["view -a"], []),
        (["merge a b"], ["C,AT"]),
        (["view -a", "merge a b"], ["C,AT", "."]),
        (["norm -m+any"], ["C,AT"]),
        (["norm --multiallelics +both"], ["C,AT"]),
        (["view -s A -a", "norm -f luft.fa"], ["."]),
    ],
)
def test_edits_that_only_the_header_shows(commands, doubted):
    alts = ["C", "C,G", "AT", "C,AT", "."]
    text = Dual(rendition("luft", *(f"q 5 . A {alt} . . PRIM=p,9,A,-" for alt in alts))).text("luft")
    noted = "".join(f"##bcftools_{command.split()[0]}Command={command}\n" for command in commands)
    dual = Dual(text.replace("#CHROM", noted + "#CHROM")).check_laws()
    assert [
        alt for alt, status in zip(alts, dual.statuses, strict=True) if status == "AllelesChanged"
    ] == doubted


def test_indels_are_not_trusted_after_a_norm_without_their_carried_alleles():
    text = Dual(rendition("luft", "q 5 . A C . . PRIM=p,9,A,-", "q 6 . A AT . . PRIM=p,10,AT,-")).text("luft")
    stripped = "".join(line for line in text.splitlines(True) if "ID=PRIM_ALLELES" not in line)
    dual = Dual(stripped)
    assert dual.statuses == ["OkRefSameSNP", "OkRefAltSwitchIndel"]
    assert "removed INFO/PRIM_ALLELES" in dual.warnings[0]
    dual = Dual(stripped.replace("#CHROM", "##bcftools_normCommand=norm -m-\n#CHROM"))
    assert dual.statuses == ["OkRefSameSNP", "AllelesChanged"]


def test_positions_of_every_length_are_printed():
    positions = [0, *(10**power + step for power in range(1, 18) for step in (-1, 0, 7)), 123456789987654321]
    dual = Dual(rendition("primary", *(f"p 1 . A C . . LUFT=q,{pos},A,-" for pos in positions)))
    assert [int(record.split()[1]) for record in dual.records("luft")] == sorted(positions)


def test_an_item_is_found_wherever_it_stands_in_a_long_info(cross):
    for size in range(55, 135):
        line = cross(f"p 1 . A C . . X={'x' * size};AF=0.25;LUFT=q,1,C,-")
        assert line == f"q 1 . C A . . X={'x' * size};AF=0.75;PRIM=p,1,A,-"
