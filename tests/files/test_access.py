"""An output lets nobody in who was kept out of its input."""

import gzip
import os
import struct
import subprocess
import sys
from pathlib import Path

import pytest

from gzdvcf.errors import GzdvcfWarning
from gzdvcf.files.atomic_file import AtomicFile
from gzdvcf.lifting.inputs.fasta import Fasta
from tests.made_vcf import made_vcf

OTHER_GROUP = 54321
as_root = pytest.mark.skipif(os.getuid() != 0, reason="only root can give a file any group")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    earlier = os.umask(0o022)
    Path("x.vcf").write_bytes(made_vcf(5))
    yield
    os.umask(earlier)


def mode(path):
    return os.stat(path).st_mode & 0o777


def made_from(*inputs, **options):
    with AtomicFile("out", inputs=inputs, **options):
        pass
    return mode("out"), os.stat("out").st_gid


@pytest.mark.parametrize(
    ("given", "of_files", "of_folders"),
    [(0o600, 0o600, 0o700), (0o640, 0o640, 0o750), (0o444, 0o644, 0o755), (0o777, 0o644, 0o755)],
    ids=oct,
)
def test_every_command_passes_the_mode_on(cli, given, of_files, of_folders):
    pytest.importorskip("numcodecs")
    os.chmod("x.vcf", given)
    os.mkdir("out")
    cli("compress", "x.vcf", "-o", "out")
    for command, name, *options in [
        ("cat", "a.vcf.gz", "-W"),
        ("cat", "count", "--count"),
        ("decompress", "b.vcf"),
        ("salvage", "c.gzdvcf"),
        ("report", "d.html"),
        ("export-zarr", "e.vcz"),
    ]:
        cli(command, "out/x.gzdvcf", "-o", f"out/{name}", *options)
    made = list(Path("out").rglob("*"))
    assert {"a.vcf.gz.tbi", ".zattrs", "call_genotype", "0.0.0"} <= {path.name for path in made}
    assert {(path.is_dir(), mode(path)) for path in made} == {(False, of_files), (True, of_folders)}


def test_each_input_and_the_replaced_file_set_a_bound_and_a_list_does_not():
    Path("private").touch(0o600)
    assert made_from("x.vcf", side_files=["private"])[0] == 0o644
    assert made_from("x.vcf", "private", force=True)[0] == 0o600
    assert made_from("x.vcf", force=True)[0] == 0o600


def test_standard_input_counts_if_it_is_a_file():
    os.chmod("x.vcf", 0o600)
    command = [sys.executable, "-m", "gzdvcf", "compress", "-", "-q", "-o"]
    with open("x.vcf", "rb") as file:
        subprocess.run([*command, "redirected"], stdin=file, check=True)
    subprocess.run([*command, "piped"], input=made_vcf(5), check=True)
    assert (mode("redirected"), mode("piped")) == (0o600, 0o644)


def refuse(*_):
    raise PermissionError


@as_root
def test_the_output_joins_the_group_that_could_read_the_input():
    os.chown("x.vcf", -1, OTHER_GROUP)
    os.chmod("x.vcf", 0o640)
    assert made_from("x.vcf") == (0o640, OTHER_GROUP)


@as_root
@pytest.mark.parametrize("given", [0o640, 0o604], ids=oct)
def test_another_group_does_not_inherit_the_access(monkeypatch, given):
    os.chown("x.vcf", -1, OTHER_GROUP)
    os.chmod("x.vcf", given)
    monkeypatch.setattr(os, "chown", refuse)
    assert made_from("x.vcf") == (0o600, os.getgid())


def test_one_listed_reader_does_not_open_the_output_to_the_group():
    owner, user, group, mask, others = 1, 2, 4, 16, 32
    entries = [(owner, 6, -1), (user, 4, 1234), (group, 0, -1), (mask, 4, -1), (others, 0, -1)]
    packed = struct.pack("<I", 2) + b"".join(struct.pack("<HHi", *entry) for entry in entries)
    try:
        os.setxattr("x.vcf", "system.posix_acl_access", packed)
    except (OSError, AttributeError):
        pytest.skip("there are no access control lists here")
    assert (mode("x.vcf"), made_from("x.vcf")[0]) == (0o640, 0o600)


def test_a_file_system_without_modes_gets_a_warning(monkeypatch):
    os.chmod("x.vcf", 0o600)
    really_open = os.open
    monkeypatch.setattr(os, "open", lambda path, flags, _=0: really_open(path, flags, 0o666))
    monkeypatch.setattr(os, "chmod", refuse)
    with pytest.warns(GzdvcfWarning, match="out: its file system lets more people read it"):
        made_from("x.vcf")


@pytest.mark.parametrize("given", [0o600, 0o644], ids=oct)
def test_a_shared_cache_keeps_a_reference_as_private_as_it_was(monkeypatch, given):
    os.mkdir("cache")
    monkeypatch.setenv("GZDVCF_CACHE", "cache")
    Path("x.fa.gz").write_bytes(gzip.compress(b">1\nACGT\n"))
    os.chmod("x.fa.gz", given)
    Fasta("x.fa.gz")
    assert [mode(path) for path in Path("cache").iterdir()] == [given, given]
