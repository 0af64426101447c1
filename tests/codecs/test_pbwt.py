import random

import pytest

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.predictors.pbwt import from_runs, run_places, to_runs
from gzdvcf.errors import DamagedArchiveError


def matrix_of(codes):
    buffer = Buffer()
    buffer.extend(bytes(codes))
    return buffer


def test_haplotypes_that_agreed_before_make_one_run():
    runs = to_runs(matrix_of([0, 1, 0, 1, 0, 1, 0, 1, 2, 0, 0, 0]), 4)
    counts, codes, lengths = (memoryview(buffer).cast("i").tolist() for buffer in runs)
    assert counts == [4, 2, 2]
    assert codes == [0, 1, 0, 1, 0, 1, 2, 0]
    assert lengths == [1, 1, 1, 0, 2, 0, 1, 0]


@pytest.mark.parametrize("width", [1, 2, 7, 8, 9, 300])
def test_any_matrix_comes_back(width):
    rng = random.Random(width)
    codes = rng.choices([0, 1, 2, 62, 255], [30, 9, 1, 1, 1], k=50 * width)
    assert list(bytes(from_runs(*to_runs(matrix_of(codes), width), width))) == codes


def test_runs_that_do_not_fit_are_refused():
    runs = to_runs(matrix_of([0, 0, 0, 1]), 4)
    with pytest.raises(DamagedArchiveError):
        from_runs(*runs, 3)
    with pytest.raises(DamagedArchiveError):
        run_places(runs[0], 1)
