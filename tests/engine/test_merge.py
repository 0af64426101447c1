import random
import tempfile
from array import array

import pytest

from gzdvcf.buffers.lines import Lines
from gzdvcf.buffers.text_rows import TextRows
from gzdvcf.engine.sorting.merge import BEYOND_ALL, merge_runs
from gzdvcf.engine.sorting.runs import Run, sort_runs
from gzdvcf.engine.sorting.sort_keys import make_keys
from gzdvcf.errors import OutputError
from gzdvcf.vcf.loci import scan_loci

ROWS = 3000


def line(ordinal, contig, pos):
    return b"%d\t%d\t%d\tA\tC\t.\t.\t.\n" % (contig, pos, ordinal)


def merged(places, rows_per_run, memory):
    runs = []
    for first in range(0, len(places), rows_per_run):
        block = places[first : first + rows_per_run]
        lines = Lines(b"".join(line(first + row, *place) for row, place in enumerate(block)))
        loci = scan_loci(lines)
        keys = make_keys(loci, array("q", map(int, loci.names)), first)
        runs.append(sort_runs([Run(keys, TextRows.of(lines))]))
    runs.sort(key=lambda run: run.key(0))

    def arrivals():
        for run, limit in zip(runs, [*(run.key(0)[:2] for run in runs[1:]), BEYOND_ALL], strict=True):
            yield run, limit
            # A worker's shared memory is used again for a later result.
            run.rows.text[:] = bytes(len(run.rows.text))
            run.keys[:] = bytes(len(run.keys))

    return b"".join(bytes(rows.text) for rows in merge_runs(arrivals(), memory))


ORDERS = {
    "sorted": lambda rng: [(row // 1000, row // 3) for row in range(ROWS)],
    "inverted": lambda rng: [(0, (ROWS - row) // 2) for row in range(ROWS)],
    "jittered": lambda rng: [(0, row + rng.randrange(30)) for row in range(ROWS)],
    "strays": lambda rng: [(rng.randrange(3) if row % 20 == 0 else 1, row) for row in range(ROWS)],
    "shuffled": lambda rng: [(rng.randrange(5), rng.randrange(2**40)) for _ in range(ROWS)],
    "one place": lambda rng: [(0, 7)] * ROWS,
}


@pytest.mark.parametrize("order", ORDERS)
@pytest.mark.parametrize("rows_per_run", [7, 400])
@pytest.mark.parametrize("memory", [1, 60_000, 1 << 30])
def test_the_merge_is_a_stable_sort(order, rows_per_run, memory):
    places = ORDERS[order](random.Random(1))
    expected = sorted(enumerate(places), key=lambda numbered: numbered[1])
    assert merged(places, rows_per_run, memory) == b"".join(line(n, *place) for n, place in expected)


def test_only_disorder_spills_and_a_failed_spill_is_explained(monkeypatch):
    monkeypatch.setattr(tempfile, "TemporaryFile", lambda buffering: open("/dev/full", "wb", 0))  # noqa: SIM115
    for order in ["sorted", "inverted"]:
        assert merged(ORDERS[order](random.Random(1)), 400, 60_000).count(b"\n") == ROWS
    with pytest.raises(OutputError, match=r"No space left.*TMPDIR"):
        merged(ORDERS["shuffled"](random.Random(1)), 400, 60_000)
