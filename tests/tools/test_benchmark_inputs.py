import random
import sys

import pytest
from pyfaidx import Fasta

from tools.benchmark.inputs.calls import fit_chains, header
from tools.benchmark.inputs.chains import read_chains, write_chains
from tools.benchmark.inputs.corpus import Sample
from tools.benchmark.inputs.extremes import make_lift_case, write_wide
from tools.benchmark.inputs.genomes import fit_tiling, lift_files
from tools.benchmark.inputs.tiling import Tiling
from tools.benchmark.measure import CommandError, measure

CHAINS = """\
chain 900 1 5000 + 100 3110 A 6000 + 0 3005 1
1000 10 5
2000

chain 800 chr1 5000 + 4000 4500 chrA 6000 - 100 600 2
500
"""


def records(path):
    return [line.split("\t") for line in path.read_text().splitlines() if not line.startswith("#")]


def test_references_fit_the_chain_on_both_strands(tmp_path, bcftools):
    files, vcf = lift_files(tmp_path), tmp_path / "calls.vcf"
    files.chain.write_text(CHAINS)
    chains = read_chains(files.chain)
    fit_chains(chains, files, vcf, 300)
    bcftools("norm", "--check-ref", "e", "-f", files.primary, vcf)
    primary, luft = Fasta(files.primary)["1"], Fasta(files.luft)["A"]
    ours = str(primary[100:1100]) + str(primary[1110:3110]) + str(primary[4000:4500])
    theirs = str(luft[:1000]) + str(luft[1005:3005]) + str(-luft[5400:5900])
    assert 0 < sum(a != b for a, b in zip(ours, theirs, strict=True)) < 15
    assert len(records(vcf)) == 300
    write_chains(chains, files.chain)
    assert files.chain.read_text() == CHAINS.replace("chr", "") + "\n"


def test_a_shuffled_case_has_the_records_of_the_sorted_one(tmp_path):
    in_order, shuffled = (
        records(make_lift_case(case, tmp_path / case, 200)[0]) for case in ("sorted", "shuffled")
    )
    assert in_order != shuffled
    assert sorted(in_order) == sorted(shuffled)


def test_tiles_are_sorted_and_do_not_repeat_within_a_block(tmp_path, bcftools):
    chance = random.Random(1)
    lines = [
        f"1\t{pos}\trs{pos}\tA\tC\t.\t.\tEND={pos + 4};MQ={chance.random():.4f}\tDP\t"
        + "\t".join(map(str, chance.sample(range(99), 12)))
        + "\n"
        for pos in chance.sample(range(1, 10**8), 40)
    ]
    (tmp_path / "x.vcf").write_text(header({"1": 10**8}, 12).replace("ID=AN", "ID=END") + "".join(lines))
    tiling, tiled = Tiling(tmp_path / "x.vcf", 20_000), tmp_path / "tiled.vcf"
    tiling.write(tiled)
    rows = records(tiled)
    assert 20_000 <= sum(len("\t".join(row)) + 1 for row in rows) < 20_200
    assert len({tuple(row[9:]) for row in rows}) == len(rows)
    assert all(row[7].startswith(f"END={int(row[1]) + 4};") for row in rows)
    assert rows == sorted(rows, key=lambda row: (row[0], int(row[1])))
    bcftools("norm", "--check-ref", "e", "-f", fit_tiling(tiling, tmp_path).primary, tiled)


def test_kinds_are_told_by_content(tmp_path):
    write_wide(tmp_path / "x.vcf", 1, 5)
    assert Sample.of(tmp_path / "x.vcf").kind == "single sample"
    (tmp_path / "x.vcf").write_text(header({}, 2) + "1\t1\t.\tA\tC\t.\t.\t.\tGT\t0|1\t0|0\n")
    assert Sample.of(tmp_path / "x.vcf").kind == "phased panel"
    for info, kind in [("SVTYPE=DEL", "structural"), ("CSQ=a|b", "annotated"), (".", "cohort")]:
        (tmp_path / "x.vcf").write_text(header({}, 2) + f"1\t1\t.\tA\tC\t.\t.\t{info}\tAD:PL\t.\t.\n")
        assert Sample.of(tmp_path / "x.vcf").kind == kind


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_is_summed_over_children_and_shared_files():
    child = "import time; text = b'x' * 40_000_000; time.sleep(0.4)"
    parent = f"""
import os, subprocess, sys
os.posix_fallocate(os.memfd_create("x"), 0, 30_000_000)
subprocess.run([sys.executable, "-c", {child!r}])
"""
    assert 70e6 < measure([sys.executable, "-c", parent]).peak_bytes < 120e6
    with pytest.raises(CommandError, match="status 1:\nwhy"):
        measure([sys.executable, "-c", "raise SystemExit('why')"])
