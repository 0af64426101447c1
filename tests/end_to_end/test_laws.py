"""The three laws on generated VCFs, in blocks of a few records."""

from random import Random

import pytest

from tests.oracle.laws import check_laws
from tests.oracle.roughness import rough_text
from tests.oracle.truth import find_faults
from tools.example.maker import make_example


@pytest.fixture(params=range(4))
def seed(request):
    return request.param


@pytest.fixture
def generated(driver, seed):
    return make_example(driver.folder / "generated", seed, samples=[4, 1, 0, 7][seed])


def mode(seed):
    return ["--rescue"] if seed % 2 else []


@pytest.fixture(autouse=True)
def tiny_blocks(block_bytes):
    block_bytes(2500)


def test_a_rough_source(driver, generated, seed):
    text = rough_text(Random(seed), generated.vcf.read_text())
    check_laws(driver.lift(generated, *mode(seed), "-@", 1, vcf=text), text, "-@", 1)


def test_a_roughly_edited_rendition(driver, generated, seed, side):
    text = rough_text(Random(seed), driver.lift(generated, *mode(seed), "-@", 1).cat(side, "-@", 1))
    check_laws(driver.compress(text, "-@", 1), text, "-@", 1)


def test_two_workers_give_what_one_does(driver, example):
    text = rough_text(Random(1), example.vcf.read_text())
    one, two = (driver.lift(example, "--rescue", "-@", workers, vcf=text) for workers in (1, 2))
    assert one.path.read_bytes() == two.path.read_bytes()
    assert two.cat("luft", "-@", 2) == one.cat("luft", "-@", 1)
    check_laws(two, text, "-@", 2)


def test_two_workers_meet_the_truth(driver, example):
    archive = driver.lift(example, "--rescue", "-@", 2)
    primary, luft = (archive.cat(side, "--show-ostatus", "-@", 2) for side in ("primary", "luft"))
    assert find_faults(example, primary, luft, rescue=True) == []
