"""Trees of VCFs and of archives, and the deleting of inputs."""

import gzip
import json
import os
import subprocess
import sys
import time
from random import Random

import pytest

import gzdvcf
from tests.made_vcf import made_vcf
from tools.example.maker import make_example

VCFS = {
    "a.vcf": made_vcf(30, 1),
    "deep/er/b.vcf.gz": made_vcf(40, 2),
    "deep/calls.txt": made_vcf(50, 3),
    "deep/twin.vcf": made_vcf(60, 4),
    "deep/twin.vcf.gz": made_vcf(70, 5),
}
ARCHIVES = ["a", "deep/er/b", "deep/calls.txt", "deep/twin.vcf", "deep/twin.vcf.gz"]
OTHERS = {
    "README": b"# Calls\n",
    "empty": b"",
    "genes.gff": b"##gff-version 3\n",
    "plink.pvar": b"##fileformat=PVAR\n#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n",
    "deep/er/b.vcf.gz.tbi": gzip.compress(b"TBI\1"),
    "reads.fq.gz": b"\x1f\x8b cut",
}


def files_under(folder):
    return {str(path.relative_to(folder)): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def write_tree(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(gzip.compress(data) if name.endswith(".vcf.gz") else data)
    return folder


@pytest.fixture
def tree(tmp_path):
    return write_tree(tmp_path / "in", VCFS | OTHERS)


def outcomes(done):
    return {os.path.basename(row["input"]): row["outcome"] for row in map(json.loads, done.out.splitlines())}


@pytest.mark.parametrize("threads", [1, 2])
def test_a_tree_is_mirrored_and_comes_back(cli, tree, tmp_path, threads):
    out, back = tmp_path / "out", tmp_path / "back"
    os.mkfifo(tree / "pipe.vcf")
    (tree / "loop").symlink_to(tree)
    (tree / "deep").chmod(0o700)
    cli("compress", "-r", tree, "-o", out, "--exact", "-@", threads)
    assert set(files_under(out)) == {f"{name}.gzdvcf" for name in ARCHIVES}
    assert (out / "deep").stat().st_mode & 0o077 == 0
    assert cli("verify", out).err.count(": OK") == len(VCFS)
    rows = [json.loads(line) for line in cli("info", out, "--json").out.splitlines()]
    assert {row["archive"]: row["records"] for row in rows}[str(out / "deep/er/b.gzdvcf")] == 40
    assert cli("info", out / "a.gzdvcf", out / "deep/er").out.count(b"##archive=") == 2
    cli("decompress", out, "--exact", "-o", back)
    assert files_under(back) == {name: (tree / name).read_bytes() for name in VCFS}
    alone = gzdvcf.compress(tree / "a.vcf", tmp_path / "alone.gzdvcf", exact=True)
    assert (tmp_path / alone.output).read_bytes() == (out / "a.gzdvcf").read_bytes()


def test_a_bad_file_stops_no_other_and_a_second_run_does_what_is_left(cli, tree):
    (tree / "bad.vcf.gz").write_bytes(gzip.compress(made_vcf(900))[:-50])
    (tree / "odd.vcf").write_bytes(made_vcf(3) + b"no record\n")
    done = cli("compress", "-r", tree, "--json", status=1)
    assert [name for name, outcome in outcomes(done).items() if outcome != "compressed"] == ["bad.vcf.gz"]
    assert "bad.vcf.gz: the gzip data is truncated" in done.err
    assert f"warning: {tree}/odd.vcf" in done.err
    write_tree(tree, {"bad.vcf.gz": made_vcf(900)})
    again = outcomes(cli("compress", "-r", tree, "--json"))
    assert (again.pop("bad.vcf.gz"), set(again.values())) == ("compressed", {"made earlier"})


@pytest.mark.parametrize("options", [[], ["--rm"]])
def test_an_archive_that_is_there_must_be_of_its_input(cli, tree, tmp_path, options):
    cli("compress", "-r", tree)
    (tree / "a.vcf").write_bytes(VCFS["a.vcf"][:-2] + b"x\n")
    gzdvcf.compress(tree / "a.vcf", tree / "deep/er/b.gzdvcf", force=True)
    (tree / "deep/calls.txt.gzdvcf").write_bytes(b"")
    done = cli("compress", "-r", tree, "--json", *options, status=1)
    failed = {name for name, outcome in outcomes(done).items() if outcome == "failed"}
    assert failed == {"a.vcf", "b.vcf.gz", "calls.txt"}
    assert done.err.count("--force replaces it") == 3
    assert [name for name in VCFS if not (tree / name).exists()] == list(VCFS)[3:] * len(options)
    cli("compress", "-r", tree, "-f")
    assert "made without --exact" in cli("compress", "-r", tree, "--exact", *options, status=1).err


def test_a_lift_is_shared_among_the_workers(cli, tmp_path):
    example = make_example(tmp_path / "example")
    tree = write_tree(tmp_path / "in", dict.fromkeys(["a.vcf", "b.vcf", "c.vcf"], example.vcf.read_bytes()))
    lift = ["--chain", example.chain, "--reference", example.primary, "--luft-reference", example.luft]
    done = cli("compress", "-r", tree, *lift, "--fill", "all", "--json", "-@2")
    cli("compress", example.vcf, *lift, "--fill", "all", "-o", tmp_path / "alone.gzdvcf")
    assert (tree / "c.gzdvcf").read_bytes() == (tmp_path / "alone.gzdvcf").read_bytes()
    assert json.loads(done.out.splitlines()[0])["statuses"]["OkRefSameSNP"] > 0


def test_mistakes(cli, tree, tmp_path):
    assert "Pass -r" in cli("compress", tree, status=1).err
    assert "must be a folder" in cli("compress", "-r", tree, "-o", tree / "README", status=2).err
    assert "--json" in cli("compress", tree / "a.vcf", "-o", "-", "--json", status=2).err
    assert "no archive in this folder" in cli("verify", tree, status=1).err
    (tmp_path / "bare").mkdir()
    assert "no VCF" in cli("compress", "-r", tmp_path / "bare").err


def test_rm_refuses_where_something_would_be_lost(cli, bcftools, tree):
    path = tree / "a.vcf"
    bcftools("view", "-Ob", "-o", tree / "c.bcf", path)
    (tree / "link.vcf").symlink_to(path)
    assert "more digits" in cli("compress", tree / "c.bcf", "--rm", status=1).err
    assert "not links" in cli("compress", tree / "link.vcf", "--rm", status=1).err
    for output in ("-", "/dev/null"):
        assert "name a file" in cli("compress", path, "--rm", "-o", output, status=2).err
    assert all((tree / name).exists() for name in ("a.vcf", "c.bcf", "link.vcf"))
    assert "verified" in cli("compress", path, "--rm").err
    assert (path.exists(), cli("cat", tree / "a.gzdvcf").out) == (False, VCFS["a.vcf"])


def test_rm_keeps_an_input_that_changes_or_whose_archive_is_wrong(cli, tree, monkeypatch):
    path = tree / "a.vcf"
    with monkeypatch.context() as patch:
        patch.setattr(
            "gzdvcf.files.atomic_file.sync_folder", lambda _: path.write_bytes(VCFS["a.vcf"] + b"\n")
        )
        assert "changed" in cli("compress", path, "--rm", status=1).err
    monkeypatch.setattr("gzdvcf.files.atomic_file.AtomicFile.rewrite_start", lambda file, _: file.write(b"x"))
    assert "Keep the input" in cli("compress", path, "--rm", "-f", status=1).err
    assert path.exists()


def test_killing_a_run_with_rm_never_loses_a_file(cli, tmp_path):
    texts = {f"{number % 7}/{number}.vcf": made_vcf(100, number) for number in range(120)}
    tree, rng = write_tree(tmp_path / "in", texts), Random(1)
    command = [sys.executable, "-m", "gzdvcf", "compress", "-r", tree, "--rm", "-@2"]
    for _ in range(6):
        with subprocess.Popen(command, stderr=subprocess.PIPE) as run:
            run.stderr.readline()
            time.sleep(rng.random() / 30)
            run.kill()
        assert all((tree / name).exists() or (tree / name).with_suffix(".gzdvcf").exists() for name in texts)
    subprocess.run(command, check=True, capture_output=True)
    cli("decompress", tree, "-o", tmp_path / "back")
    assert files_under(tmp_path / "back") == texts
    assert {name.rpartition(".")[2] for name in files_under(tree)} == {"gzdvcf"}
