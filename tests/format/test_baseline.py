"""Whatever defaults a release has, the renditions and archives of earlier ones keep their meaning."""

import gzip
import re
from pathlib import Path

import pytest

import gzdvcf
from gzdvcf.dvcf.fields.catalogue import Catalogue, Treatment
from tools.golden import real_tags

GOLDEN = Path(__file__).parents[2] / "format" / "golden"
OTHER = {"primary": "luft", "luft": "primary"}
EACH_SYSTEM = pytest.mark.parametrize("system", OTHER)

pytestmark = pytest.mark.filterwarnings("ignore::gzdvcf.GzdvcfWarning")


@pytest.fixture(params=["today's defaults", "other defaults"])
def any_defaults(request, monkeypatch):
    if request.param == "other defaults":
        monkeypatch.setattr(Catalogue, "entry", lambda *_: Treatment("XREV", {}, frozenset(["refalt"])))


def golden(name):
    return gzip.decompress((GOLDEN / f"{name}.vcf.gz").read_bytes()).decode("latin-1")


def stripped(text):
    return re.sub(r',Ren(dAlg|ame\w+)="[^"]*"', "", text)


def printed(folder, text, system, **options):
    (folder / "in.vcf").write_text(text, "latin-1")
    gzdvcf.compress(folder / "in.vcf", force=True, threads=1, **options)
    return rendition(folder / "in.gzdvcf", folder, system)


def rendition(archive, folder, system):
    with gzdvcf.open(archive, threads=1) as opened:
        opened.select(luft=system == "luft").write(folder / "out.vcf", force=True)
    return (folder / "out.vcf").read_text("latin-1")


def records(text):
    """In any order, and with INFO in any order."""
    rows = (line.split("\t") for line in text.splitlines() if not line.startswith("#"))
    return sorted([*cells[:7], sorted(cells[7].split(";")), *cells[8:]] for cells in rows)


@EACH_SYSTEM
@pytest.mark.parametrize("edit", [str, stripped])
@pytest.mark.parametrize("name", ["real-tags", "real-tags-undeclared", "lifted", "rescued", "checked-tags"])
def test_a_golden_rendition_gives_the_other_as_its_release_did(any_defaults, tmp_path, name, edit, system):
    found = printed(tmp_path, edit(golden(f"{name}.{system}")), OTHER[system])
    assert records(found) == records(golden(f"{name}.{OTHER[system]}"))


@EACH_SYSTEM
def test_so_does_one_that_has_been_through_picard(any_defaults, tmp_path, system):
    text = golden(f"picard/real-tags.{system}")
    assert "RendAlg" not in text
    assert records(printed(tmp_path, text, OTHER[system])) == records(golden(f"real-tags.{OTHER[system]}"))


@EACH_SYSTEM
@pytest.mark.parametrize("name", ["real-tags", "real-tags-undeclared", "from-edited-luft"])
def test_an_archive_from_1_0_prints_the_same_header(any_defaults, tmp_path, name, system):
    assert rendition(GOLDEN / f"{name}.gzdvcf", tmp_path, system) == golden(f"{name}.{system}")


@pytest.mark.parametrize("declared", [True, False])
def test_a_rendition_states_the_new_defaults_that_it_was_written_with(tmp_path, declared):
    source = real_tags.source(declared=declared).decode()
    with pytest.MonkeyPatch.context() as patch:
        entries = {"INFO/FREQ": Treatment("A_1"), "FORMAT/GT": Treatment("GT")}
        entries |= {
            f"INFO/{one}": Treatment("NONE", {"refalt": other}) for one, other in [("RO", "AO"), ("AO", "RO")]
        }
        patch.setattr(Catalogue, "entry", lambda _, key, __: entries.get(key, Treatment()))
        luft = printed(tmp_path, source, "luft", lift=gzdvcf.Lift(*real_tags.write_lift_files(tmp_path)))
    assert re.search(r"\tv8\tC\tA\t.*\tAF=0.1;FREQ=0.9;AO=18;RO=2;", luft)
    back = re.sub(r";LUFT\w*=[^;\t]*", "", printed(tmp_path, stripped(luft), "primary"))
    assert records(back) == records(source)
