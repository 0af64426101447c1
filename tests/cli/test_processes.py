"""What only a real process shows: pipes, signals, terminals, imports, and caps on its resources."""

import os
import pty
import resource
import signal
import subprocess
import sys
import termios
import time
import zlib
from contextlib import suppress
from pathlib import Path

import psutil
import pytest

import gzdvcf
from gzdvcf.limits import MAX_LINE_BYTES, MIB
from tests.made_vcf import HEADER, made_vcf

TEXT = made_vcf(12_000)
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, block_bytes):
    block_bytes(50_000)
    monkeypatch.setenv("PYTHONPATH", str(Path(gzdvcf.__file__).parents[1]))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def archive():
    Path("x.vcf").write_bytes(TEXT)
    return gzdvcf.compress("x.vcf", threads=1, level="fast").output


def start(*arguments, python=(), caps=(), **streams):
    def prepare():
        for number in (signal.SIGINT, signal.SIGHUP):
            signal.signal(number, signal.SIG_DFL)
        for limit, value in caps:
            resource.setrlimit(limit, (value, value))

    command = [sys.executable, *python, "-m", "gzdvcf", *arguments]
    return subprocess.Popen(command, preexec_fn=prepare, **PIPES | streams)


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_pipes_at_both_ends():
    packed, _ = start("compress", "-", "--verify").communicate(TEXT)
    assert start("cat", "-").communicate(packed) == (TEXT, b"")
    assert os.listdir() == []


def test_a_closed_pipe_ends_quietly(archive):
    with start("cat", archive, "-@2") as process:
        assert process.stdout.read(100) == TEXT[:100]
        process.stdout.close()
        assert (process.wait(), process.stderr.read()) == (0, b"")


@pytest.mark.parametrize(
    ("victim", "sent", "status", "words"),
    [
        ("parent", signal.SIGINT, 130, b"interrupted"),
        ("parent", signal.SIGTERM, 143, b""),
        ("parent", signal.SIGHUP, 129, b""),
        ("parent", signal.SIGKILL, -9, b""),
        ("worker", signal.SIGKILL, 1, b"memory"),
    ],
)
def test_a_signal_leaves_no_file_and_no_worker(victim, sent, status, words):
    with start("compress", "-", "-o", "out.gzdvcf", "-@2") as process:
        # The input stays open, so the run cannot end before the signal.
        process.stdin.write(TEXT + 3 * TEXT.removeprefix(HEADER))
        process.stdin.flush()
        workers = wait_until(psutil.Process(process.pid).children)
        os.kill(process.pid if victim == "parent" else workers[0].pid, sent)
        _, said = process.communicate(TEXT.removeprefix(HEADER))
    assert process.returncode == status
    assert words in said
    assert len(said.splitlines()) <= 1
    wait_until(lambda: all(map(is_gone, workers)))
    assert os.listdir() == []


@pytest.mark.parametrize("command", [["compress", "x.vcf"], ["cat", "x.gzdvcf"], ["decompress", "x.gzdvcf"]])
def test_a_disk_that_fills_midway(archive, command):
    process = start(*command, "-o", "out", "-@2", caps=[(resource.RLIMIT_FSIZE, 20_000)])
    _, said = process.communicate()
    assert process.returncode == 1
    assert said.splitlines()[-1].startswith(b"gzdvcf: error: out: cannot write it")
    assert sorted(os.listdir()) == ["x.gzdvcf", "x.vcf"]


def test_an_endless_line_is_refused_within_caps():
    packer = zlib.compressobj(1, wbits=31)
    bomb = zlib.compress(HEADER, wbits=31) + (packer.compress(b"A" * 16 * MIB) + packer.flush()) * 500
    Path("bomb.vcf.gz").write_bytes(bomb)
    caps = [(resource.RLIMIT_AS, 4 * MAX_LINE_BYTES), (resource.RLIMIT_CPU, 30)]
    process = start("compress", "bomb.vcf.gz", "-@1", caps=caps)
    _, said = process.communicate()
    assert process.returncode == 1
    assert b"limit" in said


def test_progress_shows_on_a_terminal_only():
    def said(stderr):
        with start("compress", "-", "-o", "out", "-f", "-@1", stderr=stderr) as process:
            process.stdin.write(TEXT + 3 * TEXT.removeprefix(HEADER))
            time.sleep(0.6)
            return process.communicate(TEXT.removeprefix(HEADER))[1]

    assert b"B/s" not in said(subprocess.PIPE)
    screen, terminal = pty.openpty()
    termios.tcsetwinsize(terminal, (24, 100))
    said(terminal)
    assert b"B/s" in os.read(screen, 1 << 16)
    os.close(screen)
    os.close(terminal)


def test_cat_imports_nothing_heavy():
    Path("x.vcf").write_bytes(made_vcf(5))
    _, said = start("cat", gzdvcf.compress("x.vcf").output, python=["-X", "importtime"]).communicate()
    imported = {line.rpartition("|")[2].strip() for line in said.decode().splitlines()}
    assert "zstandard" in imported
    assert imported.isdisjoint(["numpy", "pysam", "pyfaidx", "tqdm", "dataclasses", "subprocess", "fsspec"])
