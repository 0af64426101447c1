import re

import msgpack
import pytest

from gzdvcf.dvcf.lift_settings import LiftSettings
from gzdvcf.dvcf.lift_statistics import LiftStatistics
from gzdvcf.errors import InputError
from gzdvcf.vcf.header import Header
from tests.dvcf.bench import Dual, declaration, lifter_for, rendition, vcf


@pytest.fixture
def lifter(tmp_path):
    return lifter_for(tmp_path, "ACGTACGT", "ACCTACGTA", "7 0 1,1")


def header_of(dual, system, **options):
    text = dual.text(system, **options)
    return Header.parse(text[: text.index("\n", text.index("#CHROM")) + 1].encode())


def test_each_rendition_names_its_own_reference_and_contigs(lifter):
    dual = Dual(vcf("p 2 . C A . . .", meta=["##reference=old.fa"]), lifter).check_laws()
    expected = {
        "primary": "dual_coordinates=PRIMARY reference=p.fa luft_reference=q.fa contig=<ID=p,length=8> "
        "luft_contig=<ID=q,length=9>",
        "luft": "dual_coordinates=LUFT reference=q.fa primary_reference=p.fa contig=<ID=q,length=9> "
        "primary_contig=<ID=p,length=8>",
    }
    for system, lines in expected.items():
        header = header_of(dual, system)
        found = {
            line.raw[2:-1].decode() for line in header.lines if line.key not in ("INFO", "dvcf_manifest")
        }
        assert found == {*lines.split(), "fileformat=VCFv4.3", "chain=p.chain", "original_reference=old.fa"}
        numbers = {name: line.attributes["Number"] for name, line in header.info.items()}
        assert numbers == {
            "LUFT": "4",
            "PRIM": "4",
            "Lrej": "1",
            "Prej": "1",
            "LUFT_ALLELES": "R",
            "PRIM_ALLELES": "R",
        }


def test_undeclared_tags_with_an_algorithm_and_new_names_are_declared(lifter):
    source = vcf("p 2 . C A . . AF=0.1;X=1;MAX_AF=0.2 GT:ADF 0/1:1,2", meta=[declaration("INFO/MAX_AF")])
    header = header_of(Dual(source, lifter).check_laws(), "luft")
    assert header.info["AF"].attributes["RendAlg"] == "A_1"
    assert header.info["MAX_AF"].attributes["RenameRefalt"] == "DROP_MAX_AF"
    assert header.info["DROP_MAX_AF"].attributes["Number"] == "."
    assert header.formats["ADR"].attributes["RenameStrand"] == "ADF"
    assert "X" not in header.info
    assert all("RendAlg" in line.attributes for line in [*header.info.values(), *header.formats.values()])


def test_a_tag_left_in_held_records_is_declared_again():
    held = "##primary_only=p\t1\t.\tG\tA\t.\t.\tDP=3;Lrej=Why"
    header = header_of(Dual(rendition("luft", meta=[held])).check_laws(), "primary")
    assert header.info["DP"].attributes["Type"] == "Integer"


def test_single_coord_leaves_an_ordinary_header(lifter):
    source = vcf("p 3 . G C . . AF=0.1", "p 4 . A C . . AF=0.1", meta=[declaration("INFO/AF", "A")])
    assert Dual(source, lifter).text("luft", single_coord=True) == vcf(
        "q 3 . C G . . AF=0.9",
        meta=[declaration("INFO/AF", "A"), "##reference=q.fa", "##contig=<ID=q,length=9>"],
    )


def test_the_manifest_outlives_the_attributes(lifter):
    meta = [declaration("INFO/AF", "A", ",RendAlg=NONE"), declaration("INFO/B", "A", ",RendAlg=NEG")]
    source = vcf("p 3 . G C . . AF=0.1;B=2;X=5 GT 0/1", meta=meta, samples=['a,b;c="d" %41'])
    dual = Dual(source, lifter, rename="INFO/X:REFALT>Y")
    assert dual.records("luft") == ["q 3 . C G . . AF=0.1;B=-2;Y=5;PRIM=p,3,G,- GT 1/0"]
    stripped = Dual(re.sub(r',Ren\w+="\w+"', "", dual.text("luft")))
    assert stripped.text("primary") == dual.text("primary")
    assert stripped.warnings == []


def test_lines_left_over_from_another_lift_do_no_harm(lifter):
    meta = ["##luft_contig=<ID=z>", "##chain=old", "##primary_only=p\t1", declaration("INFO/Lrej")]
    text = Dual(vcf("p 2 . C A . . .", meta=meta), lifter).check_laws().text("luft")
    assert "ID=z" not in text
    assert "##original_primary_only=p\t1\n" in text
    assert text.count("##chain=") == text.count("ID=Lrej") == 1


@pytest.mark.parametrize("algorithm", ["BOGUS", "A_", "A_UNDECLARED", ""])
def test_an_unknown_algorithm_is_an_error(lifter, algorithm):
    with pytest.raises(InputError, match="INFO/X the unknown RendAlg"):
        Dual(vcf(meta=[declaration("INFO/X", "1", f',RendAlg="{algorithm}"')]), lifter)


@pytest.mark.parametrize(
    "line", ["##dual_coordinates=BOTH", "##dual_coordinates=LUFT\n##dvcf_manifest=held=x"]
)
def test_a_damaged_dual_line_is_an_error(line):
    with pytest.raises(InputError, match="##d"):
        Dual(vcf(meta=[line]))


def test_the_lift_is_known_by_its_records_in_any_order(lifter):
    def lift_id(dual):
        return dual.settings.lift_id(dual.statistics)

    records = ["p 2 . C A . . .", "p 8 . T A . . ."]
    first = Dual(vcf(*records), lifter)
    assert lift_id(first) == lift_id(Dual(vcf(*records[::-1]), lifter)) == lift_id(Dual(first.text("luft")))
    assert lift_id(first) != lift_id(Dual(vcf(records[0]), lifter))


@pytest.mark.parametrize("line", ["##contig =<ID=p,length=8>", '##INFO=<ID=X, Description="never closed>'])
def test_an_irregular_line_comes_back_as_it_was_printed(lifter, line):
    Dual(vcf("p 2 . C A . . X", meta=[line]), lifter).check_laws()


def test_fields_that_a_later_minor_version_appends_are_skipped(lifter):
    def extended(packed):
        return msgpack.packb([*msgpack.unpackb(packed), {b"later": 1}])

    dual = Dual(vcf("p 2 . C A . . AF=1"), lifter)
    assert (
        LiftSettings.unpack(extended(dual.settings.pack()), dual.settings.header).pack()
        == dual.settings.pack()
    )
    assert LiftStatistics.unpack(extended(dual.statistics.pack())).pack() == dual.statistics.pack()
