"""The fuzzer's targets, without the sanitizers."""

import re
from array import array
from pathlib import Path
from types import SimpleNamespace

import pytest

from gzdvcf.buffers.lines import Lines
from gzdvcf.dvcf.marks import Marks
from tools.fuzz.targets import TARGETS

pytestmark = pytest.mark.filterwarnings("ignore::gzdvcf.GzdvcfWarning")

KEPT_INPUTS = sorted(Path(__file__).parent.glob("*/*.input"))


@pytest.mark.parametrize("path", KEPT_INPUTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_an_input_that_once_showed_a_fault(tmp_path, path):
    target = TARGETS[path.parent.name](tmp_path)
    target.passes_screen(path.read_bytes())
    assert target.accepts(path.read_bytes()) != path.stem.startswith("refused")


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_accepts_sound_input_and_refuses_junk(tmp_path, name):
    target = TARGETS[name](tmp_path)
    seeds = target.seeds()
    assert all(target.accepts(target.serialise(seed)) for seed in seeds[::5])
    junk = {
        "vcf": ["fast", None, b"junk"],
        "fill": ["all", b"junk"],
        "chain": [b"junk"] * 3,
        "container": b"junk",
        "codecs": ["text", b"junk"],
        "catalogue": [b"junk", b"", b"", b"INFO AF"],
        "expression": [b"junk", seeds[0][1]] if name == "expression" else None,
        "format": [b"%junk", seeds[0][1]] if name == "format" else None,
        "exact": ["file", b"junk"],
        "encrypted": ["archive", b"junk", [], b"junk", 0],
    }
    assert not target.accepts(target.serialise(junk[name]))


def test_the_screen_passes_sound_input_and_stops_a_wrong_result(tmp_path, monkeypatch):
    target = TARGETS["vcf"](tmp_path)
    with_records = [seed for seed in target.seeds()[:-1] if len(re.findall(rb"(?m)^[^#]", seed[2])) > 1]
    seeds = [target.serialise(seed) for seed in with_records[::5]]
    assert all(map(target.passes_screen, seeds))
    monkeypatch.setattr("tools.fuzz.screen.Table.lines", lambda *_: Lines(b"wrong"))
    monkeypatch.setattr("tools.fuzz.screen.Marks", SimpleNamespace(unpack=reversed_marks))
    assert not any(map(target.passes_screen, seeds))


def reversed_marks(packed, rows):
    return Marks.unpack(packed, rows).take(array("i", reversed(range(rows))))
