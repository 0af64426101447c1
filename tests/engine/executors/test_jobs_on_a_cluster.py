"""The commands and the API on a real Dask cluster give what they give on one machine."""

import gzip
import shutil
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from multiprocessing import get_context

import pytest

import gzdvcf
from gzdvcf.engine.executors.cluster.dask import DaskExecutor
from gzdvcf.files import bgzf
from tests.made_vcf import made_vcf
from tools.example.maker import make_example
from tools.local_cluster import LocalCluster

TEXT = made_vcf(1500)


@pytest.fixture
def local(tmp_path, monkeypatch, block_bytes):
    """An archive made without the cluster. Names are relative, and the workers are in another folder."""
    block_bytes(10_000)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "x.vcf").write_bytes(TEXT)
    (tmp_path / "x.bgz").write_bytes(bytes(bgzf.compress(TEXT)) + bgzf.END_MARKER)
    (tmp_path / "x.gz").write_bytes(gzip.compress(TEXT))
    gzdvcf.compress("x.vcf", "local.gzdvcf", threads=1)
    return (tmp_path / "local.gzdvcf").read_bytes()


@pytest.fixture
def before_each_task(monkeypatch):
    """Takes a function, which is shown the size of each call as the client sends it."""

    def watch(observer):
        submit = DaskExecutor._submit

        def observed(self, function, *arguments):
            observer(sum(len(argument) for argument in arguments if isinstance(argument, bytes)))
            return submit(self, function, *arguments)

        monkeypatch.setattr(DaskExecutor, "_submit", observed)

    return watch


@pytest.mark.parametrize("name", ["x.vcf", "x.bgz", "x.gz"])
def test_archives_are_the_same_and_only_streams_pass_through_the_client(
    cli, address, local, before_each_task, name
):
    sent = []
    before_each_task(sent.append)
    assert cli("compress", name, "-o", "-", "--scheduler", address).out == local
    assert (sum(sent) > len(TEXT) / 4) == (name == "x.gz")


def test_report(cli, address, local):
    command = ("report", "local.gzdvcf", "-o", "-")
    assert cli(*command, "--scheduler", address).out == cli(*command).out


def test_cat_and_verify(cli, address, local, tmp_path):
    on_cluster = ("--scheduler", address)
    assert cli("cat", "local.gzdvcf", *on_cluster).out == TEXT
    assert gzip.decompress(cli("cat", "local.gzdvcf", "-Oz", *on_cluster).out) == TEXT
    cli("verify", "local.gzdvcf", *on_cluster)
    middle = len(local) // 2
    (tmp_path / "bad.gzdvcf").write_bytes(local[:middle] + bytes([local[middle] ^ 1]) + local[middle + 1 :])
    assert "bad.gzdvcf" in cli("verify", "bad.gzdvcf", *on_cluster, status=1).err


def test_export_zarr(cli, address, local, tmp_path):
    pytest.importorskip("numcodecs")
    stores = []
    for name, *running in (("here.vcz", "-@", 1), ("there.vcz", "--scheduler", address)):
        cli("export-zarr", "local.gzdvcf", "--variants-chunk-size", 100, "-o", name, *running)
        paths = sorted((tmp_path / name).glob("*/*"))
        stores.append([(path.parts[-2:], path.read_bytes()) for path in paths])
    assert stores[0] == stores[1] != []


def test_a_store_that_workers_cannot_see(cli, address, local, before_each_task, tmp_path):
    pytest.importorskip("numcodecs")
    before_each_task(lambda _: [shutil.rmtree(folder) for folder in tmp_path.glob(".gzdvcf-*")])
    failed = cli("export-zarr", "local.gzdvcf", "-o", "x.vcz", "--scheduler", address, status=1)
    assert "a worker cannot see its folder" in failed.err
    assert not (tmp_path / "x.vcz").exists()


def test_a_lift(cli, address, local, tmp_path, monkeypatch):
    monkeypatch.setenv("GZDVCF_CACHE", str(tmp_path / "cache"))
    example = make_example(tmp_path)
    lift = [
        "--chain",
        example.chain.name,
        "--reference",
        example.primary.name,
        "--luft-reference",
        example.luft.name,
    ]
    cli("compress", example.vcf.name, *lift, "-o", "dual.gzdvcf", "-@", 1)
    made = cli("compress", example.vcf.name, *lift, "-o", "-", "--scheduler", address).out
    assert made == (tmp_path / "dual.gzdvcf").read_bytes()
    luft = cli("cat", "dual.gzdvcf", "--luft", "-@", 1).out
    assert cli("cat", "dual.gzdvcf", "--luft", "--scheduler", address).out == luft


def test_a_worker_killed_midway_costs_only_a_retry(cli, cluster, address, local, before_each_task):
    sent = []

    def kill_at_the_fifth(size):
        sent.append(size)
        if len(sent) == 5:
            cluster.ensure_workers(1)

    before_each_task(kill_at_the_fifth)
    assert cli("compress", "x.bgz", "-o", "-", "--scheduler", address).out == local
    assert len(cluster.workers) == 1


def test_an_input_that_workers_cannot_see(cli, address, local, before_each_task, tmp_path):
    before_each_task(lambda _: (tmp_path / "local.gzdvcf").unlink(missing_ok=True))
    failed = cli("cat", "local.gzdvcf", "-o", "out.vcf", "--scheduler", address, status=1)
    assert "cannot see" in failed.err
    assert not (tmp_path / "out.vcf").exists()


def test_any_executor_under_spawn(local, tmp_path):
    with ProcessPoolExecutor(2, get_context("spawn")) as executor:
        gzdvcf.compress("x.bgz", "spawned.gzdvcf", executor=executor)
    assert (tmp_path / "spawned.gzdvcf").read_bytes() == local


def test_a_lost_scheduler_is_an_error(cli, local, before_each_task, tmp_path):
    with closing(LocalCluster(tmp_path)) as doomed:
        before_each_task(lambda _: doomed.scheduler.kill())
        failed = cli("compress", "x.vcf", "--scheduler", doomed.address, status=1)
    assert failed.err.startswith("gzdvcf: error: the cluster could not run a task")
    assert not (tmp_path / "x.gzdvcf").exists()


def test_filters_and_tables(cli, address, local, before_each_task):
    sent = []
    before_each_task(sent.append)
    for command in (["cat"], ["query", "-f", "%ID[ %SAMPLE=%TGT]"]):
        command += ["local.gzdvcf", "-i", 'FMT/DP>45 & GT="het" & ID~"1$"']
        sent.clear()
        assert b"1" in cli(*command, "--scheduler", address).out == cli(*command).out
        assert len(sent) > 5
