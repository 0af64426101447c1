import os
import shutil
import subprocess
from pathlib import Path
from types import SimpleNamespace

import pytest

pytest.register_assert_rewrite("tests.oracle")


@pytest.fixture(scope="session")
def test_data():
    """The folder of real data sets, which is not part of the project."""
    folder = os.environ.get("GZDVCF_TEST_DATA")
    if not folder:
        pytest.skip("GZDVCF_TEST_DATA is not set")
    return Path(folder)


def _peer(name):
    if not shutil.which(name):
        pytest.skip(f"{name} is not installed")

    def run(*arguments, input=None):
        done = subprocess.run([name, *map(str, arguments)], input=input, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    return run


@pytest.fixture(scope="session")
def bcftools():
    """Runs the system's bcftools, and gives its output."""
    return _peer("bcftools")


@pytest.fixture(scope="session")
def tabix():
    return _peer("tabix")


@pytest.fixture
def block_bytes(monkeypatch):
    """Sets the size of blocks, here and in the processes that the test starts."""
    return lambda size: monkeypatch.setenv("GZDVCF_BLOCK_BYTES", str(size))


@pytest.fixture
def cli(capfdbinary):
    """Runs a command in this process, checks its exit status, and gives its output and its messages."""
    from gzdvcf.cli.main import main

    def run(*arguments, status=0):
        capfdbinary.readouterr()
        found = main([str(argument) for argument in arguments])
        out, err = capfdbinary.readouterr()
        assert found == status, err
        return SimpleNamespace(out=out, err=err.decode(errors="replace"))

    return run


@pytest.fixture(scope="session", autouse=True)
def own_fasta_cache(tmp_path_factory):
    """Keeps the tests' references out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GZDVCF_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


def pytest_make_parametrize_id(val, argname):
    """Bytes make unreadable names, and gzip's hold the time, on which parallel runners would disagree."""
    return argname if isinstance(val, bytes) else None
