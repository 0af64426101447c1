"""The fuzzer's targets, without the sanitizers."""


import pytest

from tools.fuzz.targets import TARGETS

pytestmark = pytest.mark.filterwarnings("ignore::gzdvcf.GzdvcfWarning")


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
