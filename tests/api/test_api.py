import inspect
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

import gzdvcf
from tests.made_vcf import CONTIGS, HEADER, SAMPLES, made_lines, made_vcf
from tools.example.maker import make_example

ROOT = Path(gzdvcf.__file__).parents[1]


def archive_of(tmp_path, text, **options):
    (tmp_path / "a.vcf").write_bytes(text)
    return gzdvcf.compress(tmp_path / "a.vcf", **options).output


def test_an_archive_describes_itself(tmp_path):
    with gzdvcf.open(
        archive_of(tmp_path, made_vcf(9) + b"new\t1\t.\tA\tC\t.\t.\t.\tGT\t0\t0\t0\n")
    ) as archive:
        assert (archive.header.encode(), archive.samples) == (HEADER, tuple(SAMPLES))
        assert archive.contigs == {**dict.fromkeys([*CONTIGS, "chrEmpty"], 900_000_000), "new": None}
        assert (archive.is_dual, archive.statistics.records) == (False, 10)
        assert archive.select(samples=["cy"]).header.endswith("\tFORMAT\tcy\n")


def test_records_are_parsed(tmp_path):
    full = "chr2\t5\trs1\tAC\tA,<DEL>\t7.5\tq;r\tEND=90;DB;DP=1;DP=2\tGT:DP\t0/1:3\t./.\t1|2:."
    bare = "chr2\t6\t.\tA\t.\t.\t.\t.\tGT\t0\t0\t0"
    with gzdvcf.open(archive_of(tmp_path, HEADER + f"{full}\r\n\n{bare}".encode())) as archive:
        assert list(archive.select().lines()) == [full, "", bare]
        first, second = archive.select().records()
        assert next(archive.select(drop_genotypes=True).records()).calls == ()
    assert (str(first), first.chrom, first.pos, first.end, first.id) == (full, "chr2", 5, 90, "rs1")
    assert (first.ref, first.alts, first.qual, first.filters) == ("AC", ("A", "<DEL>"), 7.5, ("q", "r"))
    assert first.info == {"END": "90", "DB": True, "DP": "1"}
    assert first.calls == ({"GT": "0/1", "DP": "3"}, {"GT": "./."}, {"GT": "1|2", "DP": "."})
    assert (second.id, second.alts, second.qual, second.filters, second.info) == (None, (), None, (), {})


def test_iterators_are_independent_and_end_with_the_archive(tmp_path, block_bytes):
    block_bytes(2000)
    lines = [line.decode().rstrip() for line in made_lines(300)]
    before = psutil.Process().children()
    with gzdvcf.open(archive_of(tmp_path, made_vcf(300), threads=1), threads=2) as archive:
        selection = archive.select()
        assert list(zip(selection.lines(), selection.lines(), strict=True)) == [
            (line, line) for line in lines
        ]
        unfinished = selection.lines()
        assert next(unfinished) == lines[0]
    assert psutil.Process().children() == before
    for iterator in (unfinished, selection.lines()):
        with pytest.raises(gzdvcf.GzdvcfError):
            list(iterator)


def test_an_archive_that_is_replaced_while_open_is_not_called_damaged(tmp_path):
    with gzdvcf.open(archive_of(tmp_path, made_vcf(9))) as archive:
        archive_of(tmp_path, made_vcf(30), force=True)
        with pytest.raises(gzdvcf.ArchiveError, match="open it again"):
            list(archive.select().lines())


def test_any_executor_gives_the_same_archive_and_text(tmp_path, block_bytes):
    block_bytes(2000)
    expected = Path(archive_of(tmp_path, made_vcf(300), threads=1)).read_bytes()
    with ThreadPoolExecutor(2) as executor:
        path = archive_of(tmp_path, made_vcf(300), executor=executor, force=True, verify=True)
        assert Path(path).read_bytes() == expected
        with gzdvcf.open(path, executor=executor, memory="1G") as archive:
            archive.verify()
            archive.select(samples=SAMPLES).write(tmp_path / "out.vcf")
    assert (tmp_path / "out.vcf").read_bytes() == made_vcf(300)


def test_wrong_arguments_are_usage_errors(tmp_path):
    with pytest.raises(gzdvcf.UsageError, match="'best'"):
        archive_of(tmp_path, HEADER, level="worst")
    with gzdvcf.open(archive_of(tmp_path, HEADER)) as archive, pytest.raises(ValueError, match="'snps'"):
        archive.select(variants="SNP")


def test_a_list_may_be_any_iterable_of_strings(tmp_path):
    with gzdvcf.open(archive_of(tmp_path, made_vcf(9))) as archive:
        chosen = archive.select(regions=set(CONTIGS[:2]), samples=iter(["cy", "ann"]))
        assert (chosen.count(), chosen.samples) == (6, ("cy", "ann"))
        for wrong in ({"regions": ("chr2", 1, 9)}, {"regions": 2}, {"samples": [0]}):
            with pytest.raises(gzdvcf.UsageError, match="not a string"):
                archive.select(**wrong)


def test_compress_explains_a_url_and_a_chain_in_place_of_a_lift():
    with pytest.raises(gzdvcf.UsageError, match="Download the VCF"):
        gzdvcf.compress("http://127.0.0.1/x.vcf.gz")
    with pytest.raises(gzdvcf.UsageError, match="luft_reference"):
        gzdvcf.compress("x.vcf", lift="x.chain")


def test_the_examples_of_the_api_page_run_as_a_script_without_a_guard(tmp_path, block_bytes):
    make_example(tmp_path)
    block_bytes(8000)
    examples = re.findall(r"```python\n(.*?)```", (ROOT / "docs/api.md").read_text(), re.DOTALL)
    assert len(examples) >= 5
    (tmp_path / "script.py").write_text("\n".join(examples))
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    done = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, env=environment, capture_output=True)
    assert done.returncode == 0, done.stderr


def test_help_describes_every_parameter():
    public = [getattr(gzdvcf, name) for name in gzdvcf.__all__]
    methods = [method for owner in public for _, method in inspect.getmembers(owner, inspect.isfunction)]
    calls = [call for call in (*public, *methods) if inspect.isfunction(call) and call.__name__[0] != "_"]
    lacking = [
        f"{call.__qualname__}({name})"
        for call in (*calls, gzdvcf.Lift)
        for name in inspect.signature(call).parameters
        if name != "self" and f" {name}: " not in call.__doc__
    ]
    assert len(calls) > 10
    assert lacking == []


def test_importing_is_silent_and_loads_almost_nothing():
    program = (
        "import sys; before = set(sys.modules); import gzdvcf; print(*sorted(set(sys.modules) - before))"
    )
    done = subprocess.run([sys.executable, "-c", program], cwd=ROOT, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("gzdvcf gzdvcf.errors gzdvcf.version\n", "")
