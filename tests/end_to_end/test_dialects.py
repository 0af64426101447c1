"""What Genozip has written over time: XSTRAND X, OkNewRefSNP records and the draft dialect."""

import re

import pytest

from tests.end_to_end.driver import OTHER
from tests.oracle.laws import check_laws
from tests.oracle.records import Vcf

DRAFT_KEYS = {
    "##primary_only=": "##liftback_reject=",
    "##luft_contig=": "##liftover_contig=",
    "##primary_contig=": "##liftback_contig=",
    "##luft_reference=": "##liftover_reference=",
    "ID=LUFT,Number=4": "ID=LIFTOVER,Number=5",
    "ID=PRIM,Number=4": "ID=LIFTBACK,Number=5",
    "Lrej": "LIFTREJT",
}


def without_our_additions(text):
    """The manifest goes, and the records that need it or carry their alleles: triploids, and a wrong AF."""
    return re.sub(
        r"(?m)^##dvcf_manifest=.*\n|^[^#].*_ALLELES=.*\n|^.*(AF=1\.25|\t.[/|].[/|].:).*\n", "", text
    )


def with_old_xstrand(text):
    return re.sub(r"(;(?:LUFT|PRIM)=[^\t]*),[01]\t", r"\1,X\t", text)


def as_draft(text, attribute):
    text = with_old_xstrand(text)
    for ours, draft in [("LUFT", "LIFTOVER"), ("PRIM", "LIFTBACK")]:
        text = re.sub(rf";{ours}=(\w+,\d+),(\w+),(.)\t", rf";{draft}=\1,\3,1,\2\t", text)
    for ours, draft in DRAFT_KEYS.items():
        text = text.replace(ours, draft)
    return re.sub(r'RendAlg="(\w+)"', rf"{attribute}=\1", text)


@pytest.mark.parametrize(
    "respell",
    [with_old_xstrand, lambda text: as_draft(text, "RenderAlg"), lambda text: as_draft(text, "Liftover")],
    ids=["X", "RenderAlg", "Liftover"],
)
def test_older_spellings_give_todays_renditions(driver, lifted, side, respell):
    todays = without_our_additions(lifted.cat(side))
    older = respell(todays)
    assert older != todays
    archive = driver.compress(older)
    for rendition in OTHER:
        expected = Vcf(without_our_additions(lifted.cat(rendition)))
        actual = archive.vcf(rendition)
        assert (actual.lines, actual.held_lines) == (expected.lines, expected.held_lines)
        assert actual.contigs == expected.contigs
        assert not re.search("RenderAlg|Liftover=|##lift(over|back)", "\n".join(actual.header))
    check_laws(archive, older)


@pytest.mark.parametrize("info", ["AF=1", "AC=2;AN=2"])
def test_a_snp_that_all_carry_may_get_a_new_ref(driver, lifted, info):
    header = "\n".join(lifted.vcf("primary").header)
    calls = "GT\t1/1\t./.\t./.\t./."
    text = f"{header}\n1\t5\t.\tA\tC\t.\t.\t{info};LUFT=chr1,9,G,-\t{calls}\n"
    archive = driver.compress(text)
    assert archive.vcf("luft").lines == [f"chr1\t9\t.\tG\tC\t.\t.\t{info};PRIM=1,5,A,-\t{calls}"]
    assert archive.vcf("luft", "--show-ostatus").records[0].info["oSTATUS"] == "OkNewRefSNP"
    check_laws(archive, text)


def test_the_drafts_own_example(driver, test_data):
    draft = (test_data / "reference" / "dvcf-draft-1.0.txt").read_text()
    blocks = re.findall(r"(?m)^    ##fileformat.*\n(?:    .*\n)+", draft)
    primary, luft = (re.sub(r"(?m)^    ", "", block) for block in blocks)

    def in_our_terms(lines):
        lines = [re.sub(r"LIFTBACK=(\w+,\d+),(.),1,(\w+)", r"PRIM=\1,\3,\2", line) for line in lines]
        return [line.replace(",X\t", ",0\t") for line in lines]

    rendered = driver.compress(primary).vcf("luft")
    assert rendered.lines == in_our_terms(Vcf(luft).lines)
    assert [record.reason for record in rendered.held] == ["REF_CHANGE_NOT_ALT"]
    back = driver.compress(luft).vcf("primary").records
    assert [(r.pos, r.alleles, r.calls) for r in back] == [
        (r.pos, r.alleles, r.calls) for r in Vcf(primary).records
    ]
