"""What today's encoder writes must be what SPEC.md describes, whatever recipes it has learnt to choose."""

from random import Random

import pytest

from format.reader.archive import LUFT, PRIMARY, Archive
from tests.end_to_end.driver import Driver
from tests.oracle.laws import check_same_text
from tests.oracle.roughness import rough_text
from tools.example.maker import make_example
from tools.golden import texts


@pytest.mark.parametrize("level", [["--fast"], [], ["--best"]], ids=["fast", "default", "best"])
def test_each_level(tmp_path, block_bytes, level):
    block_bytes(1 << 20)
    text = texts.with_odd_lines(texts.cohort(Random(2), 35, 25))
    assert Archive(Driver(tmp_path, level).compress(text).path.read_bytes()).original() == text


@pytest.mark.parametrize("seed", range(4))
def test_rough_lifts_and_edits(tmp_path, block_bytes, seed):
    block_bytes(1 << 20)
    driver, rng, example = Driver(tmp_path), Random(seed), make_example(tmp_path, seed)
    source = rough_text(rng, example.vcf.read_text())
    lifted = driver.lift(example, *["--rescue"] * (seed > 0), vcf=source)
    edited = rough_text(rng, lifted.cat("luft" if seed % 2 else "primary"))
    for archive, original in [(lifted, source), (driver.compress(edited), edited)]:
        read = Archive(archive.path.read_bytes())
        check_same_text(read.original().decode("latin-1"), original)
        check_same_text(read.rendition(PRIMARY).decode("latin-1"), archive.cat("primary"))
        check_same_text(read.rendition(LUFT).decode("latin-1"), archive.cat("luft"))
