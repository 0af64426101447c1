"""Crypt4GH, with the `crypt4gh` command as the peer."""

import gzip
import hashlib
import os
import pty
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise
from random import Random
from types import SimpleNamespace

import pytest

import gzdvcf
from gzdvcf.files import atomic_file
from tests.made_vcf import HEADER, identifiers, made_lines, made_vcf
from tools.example.maker import make_example

c4gh = pytest.importorskip("crypt4gh.keys.c4gh")
GZDVCF = [sys.executable, "-m", "gzdvcf"]
SEGMENT, ONE_READER = 65564, 124
TEXT = made_vcf(60000)


def crypt4gh(*arguments, input):
    return subprocess.check_output([sys.executable, "-m", "crypt4gh", *arguments], input=input)


@pytest.fixture(scope="module")
def keys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("keys")
    pairs = {
        name: SimpleNamespace(sec=folder / f"{name}.sec", pub=folder / f"{name}.pub")
        for name in ("ann", "bob", "locked")
    }
    for name, pair in pairs.items():
        c4gh.generate(pair.sec, pair.pub, b"open sesame" if name == "locked" else None, None)
    return SimpleNamespace(**pairs)


@pytest.fixture(scope="module")
def sealed(tmp_path_factory, keys):
    """The bytes of an archive of many blocks and several segments, for Ann."""
    path = tmp_path_factory.mktemp("sealed") / "a.vcf"
    path.write_bytes(TEXT)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GZDVCF_BLOCK_BYTES", "100000")
        summary = gzdvcf.compress(path, encrypt_to=keys.ann.pub, level="fast", verify=True, threads=2)
    data = path.with_suffix(".gzdvcf.c4gh").read_bytes()
    assert summary.archive_bytes == len(data) > 4 * SEGMENT
    return data


@pytest.fixture
def archive(tmp_path, sealed):
    (tmp_path / "a.gzdvcf.c4gh").write_bytes(sealed)
    return tmp_path / "a.gzdvcf.c4gh"


def test_archives_go_both_ways(cli, keys, tmp_path):
    (tmp_path / "a.vcf").write_bytes(TEXT)
    cli("compress", tmp_path / "a.vcf")
    cli("compress", tmp_path / "a.vcf", "--encrypt-to", keys.ann.pub, "--encrypt-to", keys.bob.pub)
    plain, ours = (tmp_path / "a.gzdvcf").read_bytes(), (tmp_path / "a.gzdvcf.c4gh").read_bytes()
    assert len(plain) > 2 * SEGMENT
    assert all(crypt4gh("decrypt", "--sk", pair.sec, input=ours) == plain for pair in (keys.ann, keys.bob))
    (tmp_path / "theirs").write_bytes(crypt4gh("encrypt", "--recipient_pk", keys.bob.pub, input=plain))
    for name in ("theirs", "a.gzdvcf.c4gh", "a.gzdvcf"):
        assert cli("cat", tmp_path / name, "--key", keys.bob.sec) == SimpleNamespace(out=TEXT, err="")


def test_every_command_takes_the_key(cli, keys, archive, tmp_path):
    key = ["--key", keys.ann.sec, "-@2"]
    assert cli("query", archive, *key, "-f", "%ID", "-i", 'ID="v40000"').out == b"v40000\n"
    assert b"60000" in cli("info", archive, *key).out
    assert ": OK" in cli("verify", tmp_path, *key).err
    cli("report", archive, *key, "-o", tmp_path / "a.html")
    cli("decompress", archive, *key)
    assert (tmp_path / "a.vcf").read_bytes() == TEXT
    cli("concat", archive, archive, *key, "-o", tmp_path / "twice")
    assert "no key" in cli("info", tmp_path / "twice", status=1).err
    assert cli("cat", tmp_path / "twice", *key, "--count").out == b"120000\n"
    cli("concat", archive, *key, "--encrypt-to", keys.bob.pub, "-fo", tmp_path / "twice")
    assert cli("cat", tmp_path / "twice", "--key", keys.bob.sec).out == TEXT
    assert "also an input" in cli("cat", archive, *key, "-fo", keys.ann.sec, status=1).err


def test_a_region_decrypts_only_its_segments(cli, keys, archive, sealed):
    start = ONE_READER + SEGMENT
    archive.write_bytes(sealed[:start] + bytes(2 * SEGMENT) + sealed[start + 2 * SEGMENT :])
    assert identifiers(cli("cat", archive, "--key", keys.ann.sec, "-r", "chr2:1").out)


def test_each_failure_has_its_own_message(cli, keys, archive, sealed, monkeypatch):
    def failure(data=sealed, *key):
        archive.write_bytes(data)
        said = cli("cat", archive, *key, status=1).err
        assert said.count("\n") == 1
        return said

    assert "no key was given" in failure()
    assert "is the wrong key" in failure(sealed, "--key", keys.bob.sec)
    assert "not a secret key" in failure(sealed, "--key", keys.ann.pub)
    assert "cannot read the key" in failure(sealed, "--key", "absent")
    assert "not a public key" in cli("compress", archive, "--encrypt-to", keys.ann.sec, status=1).err
    monkeypatch.setenv("C4GH_PASSPHRASE", "open barley")
    assert "passphrase is wrong" in failure(sealed, "--key", keys.locked.sec)
    places = [0, *range(ONE_READER, 4 * SEGMENT, SEGMENT), None]
    head, one, two, three, rest = (sealed[start:end] for start, end in pairwise(places))
    for data, complaint in [
        (
            head + one + two[:-1] + bytes([two[-1] ^ 1]) + three + rest,
            "segment 2, from byte 65,688, fails its check",
        ),
        (sealed[:-1], "cut short"),
        (head + one + two[:9], "cut short"),
        (head + one + two, "cut short"),
        (head + one + three + two + rest, "salvage"),
        (head[:50], "header is damaged"),
    ]:
        assert complaint in failure(data, "--key", keys.ann.sec)


def test_salvage_works_with_the_key_and_stays_encrypted(cli, keys, archive, sealed, tmp_path):
    at, key = ONE_READER + 2 * SEGMENT, ["--key", keys.ann.sec]
    archive.write_bytes(sealed[:at] + b"damage" + sealed[at + 6 : -10])
    assert "lost lines" in cli("salvage", archive, *key, "-o", tmp_path / "saved").err
    assert (tmp_path / "saved").read_bytes().startswith(b"crypt4gh")
    lines = cli("cat", tmp_path / "saved", *key).out.splitlines()
    assert set(lines) < set(TEXT.splitlines())
    assert len(lines) > 25000


def test_the_passphrase_comes_from_the_environment_or_the_terminal(keys, tmp_path, monkeypatch):
    (tmp_path / "a.vcf").write_bytes(HEADER)
    output = gzdvcf.compress(tmp_path / "a.vcf", encrypt_to=[keys.locked.pub]).output
    command = [*GZDVCF, "verify", output, output, "--key", keys.locked.sec]
    monkeypatch.delenv("C4GH_PASSPHRASE", raising=False)
    done = subprocess.run(command, input=b"open sesame\n", capture_output=True, start_new_session=True)
    assert b"set C4GH_PASSPHRASE" in done.stderr
    ours, theirs = pty.openpty()
    with subprocess.Popen(
        ["sh", "-c", 'exec "$@" <"$0"', os.ttyname(theirs), *command], start_new_session=True
    ) as run:
        assert b"Passphrase" in os.read(ours, 1000)
        os.write(ours, b"open sesame\n")
        assert run.wait(60) == 0
    os.close(ours)
    os.close(theirs)
    monkeypatch.setenv("C4GH_PASSPHRASE", "open sesame")
    with gzdvcf.open(output, key=keys.locked.sec) as archive:
        assert archive.header == HEADER.decode()


def test_an_encrypted_vcf_is_an_input(cli, keys, tmp_path):
    packed, path, key = gzip.compress(TEXT, 1), tmp_path / "a.vcf.gz.c4gh", ["--key", keys.ann.sec]
    path.write_bytes(crypt4gh("encrypt", "--recipient_pk", keys.ann.pub, input=packed))
    assert "no key was given" in cli("compress", path, status=1).err
    assert "Pass --encrypt-to" in cli("compress", path, *key, "--rm", status=1).err
    assert "is not encrypted" in cli("compress", path, *key, "--md5").err
    assert hashlib.md5(packed).hexdigest().encode() in cli("info", tmp_path / "a.gzdvcf").out
    cli("verify", tmp_path / "a.gzdvcf", *key, "--against", path)
    cli("compress", "-r", tmp_path, *key, "--exact", "--rm", "--encrypt-to", keys.bob.pub)
    cli("decompress", tmp_path / "a.gzdvcf.c4gh", "--exact", "--key", keys.bob.sec)
    assert ((tmp_path / "a.vcf.gz").read_bytes(), path.exists()) == (packed, False)
    whole = crypt4gh("encrypt", "--recipient_pk", keys.ann.pub, input=TEXT)
    for size in (ONE_READER + SEGMENT, len(whole) - 1):
        path.write_bytes(whole[:size])
        assert "cut short" in cli("compress", path, *key, "-f", status=1).err
    path.write_bytes(crypt4gh("rearrange", "--sk", keys.ann.sec, "--range", "0-900", input=whole))
    assert "edit list" in cli("compress", path, *key, "-f", status=1).err


def test_a_cluster_is_refused(keys, archive):
    with ThreadPoolExecutor(1) as executor:
        with pytest.raises(gzdvcf.UsageError, match="cluster"):
            gzdvcf.open(archive, key=keys.ann.sec, executor=executor)
        with pytest.raises(gzdvcf.UsageError, match="cluster"):
            gzdvcf.compress(archive, encrypt_to=keys.ann.pub, executor=executor)


@pytest.fixture
def temporary_bytes(monkeypatch, tmp_path):
    """All that this process writes to files in the temporary folder."""
    folder, seen, write = tmp_path / "temporary", bytearray(), os.write
    folder.mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(folder))

    def watched(descriptor, data):
        if os.readlink(f"/proc/self/fd/{descriptor}").startswith(str(folder)):
            seen.extend(data)
        return write(descriptor, data)

    monkeypatch.setattr(atomic_file.os, "write", watched)
    return seen


@pytest.mark.skipif(sys.platform != "linux", reason="it looks in /proc")
@pytest.mark.parametrize(
    "job", ["spill", "held records", "lift", "piped VCF", "piped archive", "verified pipe"]
)
@pytest.mark.parametrize("is_secret", [False, True])
def test_no_plain_text_reaches_a_temporary_file(
    cli, keys, tmp_path, block_bytes, temporary_bytes, job, is_secret
):
    block_bytes(200_000)
    to, key = ["--encrypt-to", keys.ann.pub] * is_secret, ["--key", keys.ann.sec, "-@1"]
    lines, path, output = made_lines(30000), tmp_path / "a.vcf", tmp_path / "out"
    Random(1).shuffle(lines)
    path.write_bytes(HEADER + b"".join(lines))
    if job == "spill":
        cli("compress", path, *to, "-o", output)
        cli("cat", output, *key, "--sort", "--memory", "1M", "-o", os.devnull)
    elif job == "held records":
        path.write_bytes(b"".join([b"##malformed=" + line for line in lines]) + HEADER)
        cli("compress", path, *to)
    elif job == "lift":
        example = make_example(tmp_path / "example")
        text = example.vcf.read_bytes()
        path.write_bytes(
            crypt4gh("encrypt", "--recipient_pk", keys.ann.pub, input=text) if is_secret else text
        )
        cli("lift", path, *key, "--chain", example.chain, "--luft-reference", example.luft, "-o", output)
    elif job == "verified pipe":
        cli("compress", path, *to, "--verify", "-o", os.devnull)
    else:
        cli("compress", path)
        source = path if job == "piped VCF" else path.with_suffix(".gzdvcf")
        with subprocess.Popen(["cat", source], stdout=subprocess.PIPE) as pipe:
            command = ["compress", "--exact"] if job == "piped VCF" else ["concat"]
            cli(*command, f"/dev/fd/{pipe.stdout.fileno()}", *to, "-o", output)
    assert temporary_bytes
    assert (b"GT:DP" in temporary_bytes or b"GZDVCF" in temporary_bytes) != is_secret
