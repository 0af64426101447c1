"""The fuzzer's targets, without the sanitizers."""

from pathlib import Path

import pytest

from tools.fuzz.targets import TARGETS

pytestmark = pytest.mark.filterwarnings("ignore::gzdvcf.GzdvcfWarning")

KEPT_INPUTS = sorted(Path(__file__).parent.glob("*/*.input"))


@pytest.mark.parametrize("path", KEPT_INPUTS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_an_input_that_once_showed_a_fault(tmp_path, path):
    assert TARGETS[path.parent.name](tmp_path).accepts(path.read_bytes()) != path.stem.startswith("refused")


@pytest.mark.parametrize("name", TARGETS)
def test_a_target_accepts_sound_input_and_refuses_junk(tmp_path, name):
    target = TARGETS[name](tmp_path)
    seeds = target.seeds()
    assert all(target.accepts(target.serialise(seed)) for seed in seeds[::5])
    junk = {
        "vcf": ["fast", None, b"junk"],
        "chain": [b"junk"] * 3,
        "container": b"junk",
        "codecs": ["text", b"junk"],
    }
    assert not target.accepts(target.serialise(junk[name]))
