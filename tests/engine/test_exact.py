"""The input file itself: `--exact`, its MD5, and `verify --against`."""

import bz2
import gzip
import hashlib
import json
import os
import shutil
import subprocess
import sys
from random import Random

import pytest

import gzdvcf
from gzdvcf.engine.exact import deflaters
from tests.made_vcf import HEADER, made_vcf
from tools.example.maker import make_example
from tools.golden import gzip_files, texts
from tools.golden.gzip_files import bgzf, block, by_libdeflate, by_nothing_known, by_zlib, cut, member

TEXT = made_vcf(12000)
MODIFIED = 1_234_567_890_123_456_789


def blocks_of(pieces, way=by_libdeflate, level=7):
    return [block(piece, way(piece, level)) for piece in pieces]


def comes_back(cli, path, *options):
    """Compresses a file, checks that it comes back under its own name, and gives the archive."""
    data, archive, folder = path.read_bytes(), path.parent / "a.gzdvcf", path.parent / "back"
    os.utime(path, ns=(MODIFIED, MODIFIED))
    cli("compress", path, "--exact", "-o", archive, *options)
    folder.mkdir()
    cli("decompress", archive, "--exact", "-o", folder)
    (back,) = folder.iterdir()
    assert (back.name, back.read_bytes(), back.stat().st_mtime_ns) == (path.name, data, MODIFIED)
    facts = json.loads(cli("info", archive, "--json").out)
    assert (facts["file_md5"], facts["exact"]) == (hashlib.md5(data).hexdigest(), True)
    return archive


def written(tmp_path, data, name="a.vcf.gz"):
    (tmp_path / name).write_bytes(data)
    return tmp_path / name


WRITERS = {
    **{f"bgzip -l{level}": f"bgzip -l{level} -c in.vcf > a.vcf.gz" for level in (0, 1, 2, 4, 6)},
    "bgzip": "bgzip -@2 -c in.vcf > a.vcf.gz",
    "bcftools": "bcftools view -Oz -o a.vcf.gz in.vcf",
    "PicardCommandLine": "PicardCommandLine VcfFormatConverter -I in.vcf -O a.vcf.gz --REQUIRE_INDEX false",
}


@pytest.mark.parametrize("writer", WRITERS)
def test_the_files_of_real_tools_come_back_and_their_old_index_holds(cli, tabix, tmp_path, writer):
    if not shutil.which(writer.split()[0]):
        pytest.skip(f"{writer} is not installed")
    written(tmp_path, TEXT, "in.vcf")
    subprocess.run(WRITERS[writer], shell=True, cwd=tmp_path, check=True, capture_output=True)
    path = tmp_path / "a.vcf.gz"
    tabix("-f", "-p", "vcf", path)
    found = tabix(path, "chr10:150000-160000")
    archive = comes_back(cli, path)
    (tmp_path / "a.vcf.gz.tbi").rename(tmp_path / "back/a.vcf.gz.tbi")
    assert found
    assert tabix(tmp_path / "back/a.vcf.gz", "chr10:150000-160000") == found
    assert archive.stat().st_size < 1.01 * gzdvcf.compress(path, tmp_path / "plain.gzdvcf").archive_bytes


@pytest.mark.parametrize(("mode", "level"), [("wb", 9), ("wt", 9), ("wt", 6), ("wb", 1)])
def test_pythons_gzip_comes_back(cli, tmp_path, mode, level):
    with gzip.open(tmp_path / "a.vcf.gz", mode, compresslevel=level) as file:
        file.writelines((TEXT if mode == "wb" else TEXT.decode()).splitlines(keepends=True))
    comes_back(cli, tmp_path / "a.vcf.gz", "--verify")


@pytest.mark.parametrize(
    ("name", "data"),
    [
        ("a.vcf", TEXT[:-1]),
        ("a.VCF.bgz", bgzf(blocks_of(cut(TEXT, 9000), by_zlib, 5))),
        (
            "a.gz",
            bgzf(blocks_of(cut(TEXT[:9000], 4000), by_zlib))
            + bgzf(blocks_of(cut(TEXT[9000:], 5000), level=2)),
        ),
        ("a", member(HEADER, by_zlib(HEADER, 6)) + member(b"", b"\3\0") + bytes(3)),
    ],
)
@pytest.mark.parametrize("threads", [1, 2])
def test_other_files_come_back(cli, tmp_path, name, data, threads):
    comes_back(cli, written(tmp_path, data, name), "--verify", "-@", threads)


def test_blocks_of_whole_lines_cost_nothing_each(cli, tmp_path):
    rng = Random(1)
    tails = [f"X={'ab' * rng.choice([10, 3000, 9000, 70000])}" for _ in range(300)]
    pieces = gzip_files.cut_by_lines(texts.vcf(rng, 0, tails))
    path = written(tmp_path, bgzf(blocks_of(pieces)))
    plain = gzdvcf.compress(path, tmp_path / "plain.gzdvcf").archive_bytes
    assert len(pieces) > 200
    assert comes_back(cli, path).stat().st_size - plain < 200


def test_a_few_blocks_are_kept_and_many_are_refused(cli, tmp_path):
    pieces = cut(TEXT, 9000)
    blocks = blocks_of(pieces)
    blocks[5] = block(pieces[5], by_nothing_known(pieces[5]))
    archive = comes_back(cli, written(tmp_path, bgzf(blocks)), "--verify")
    assert blocks[5] in archive.read_bytes()
    cli("concat", archive, archive, "-o", tmp_path / "joined.gzdvcf")
    assert [path.read_bytes()[13] & 128 for path in (archive, tmp_path / "joined.gzdvcf")] == [128, 0]
    blocks[5:15] = [block(piece, by_nothing_known(piece)) for piece in pieces[5:15]]
    said = cli("compress", written(tmp_path, bgzf(blocks), "b.vcf.gz"), "--exact", status=1).err
    assert "over a tenth" in said
    assert f"from byte {sum(map(len, blocks[:5])):,}." in said
    assert not (tmp_path / "b.gzdvcf").exists()


@pytest.mark.parametrize(
    ("data", "complaint"),
    [
        (member(TEXT, by_nothing_known(TEXT)), "over a tenth"),
        (bz2.compress(HEADER), "this is bzip2"),
        (gzip.compress(TEXT)[:-20000], "truncated"),
        (gzip.compress(TEXT)[:-3], "truncated"),
    ],
)
def test_refusals(cli, tmp_path, data, complaint):
    assert complaint in cli("compress", written(tmp_path, data), "--exact", status=1).err


def test_an_archive_of_the_text_alone_says_so(cli, tmp_path):
    path = written(tmp_path, gzip.compress(TEXT))
    cli("compress", path, "--md5")
    assert "compress --exact" in cli("decompress", tmp_path / "a.gzdvcf", "--exact", status=1).err
    described = cli("info", tmp_path / "a.gzdvcf").out.decode()
    assert all(hashlib.md5(data).hexdigest() in described for data in (TEXT, path.read_bytes()))


def test_it_works_with_a_lift_and_for_a_rendition(cli, tmp_path):
    example = make_example(tmp_path / "example")
    path = written(tmp_path, bgzf(blocks_of(cut(example.vcf.read_bytes(), 5000))))
    lift = ["--chain", example.chain, "--reference", example.primary, "--luft-reference", example.luft]
    archive = comes_back(cli, path, *lift, "--fill", "all", "--verify")
    (tmp_path / "luft").mkdir()
    cli("cat", archive, "--luft", "-o", tmp_path / "luft/a.vcf.gz")
    comes_back(cli, tmp_path / "luft/a.vcf.gz", "--verify")


def test_it_works_through_pipes():
    data = gzip_files.bgzf_of_every_level(TEXT)
    command = [sys.executable, "-m", "gzdvcf"]
    archive = subprocess.check_output([*command, "compress", "-", "--exact", "--verify", "-q"], input=data)
    assert subprocess.check_output([*command, "decompress", "-", "--exact"], input=archive) == data


def test_another_deflater_gives_no_file_and_is_named(cli, tmp_path, monkeypatch):
    archive = comes_back(cli, written(tmp_path, bgzf(blocks_of(cut(TEXT, 9000)))))
    version = deflaters.VERSIONS[b"libdeflate"].decode()
    monkeypatch.setitem(deflaters.VERSIONS, b"libdeflate", b"99.0")
    cli("verify", archive, "-@1")
    monkeypatch.setattr("deflate.deflate_compress", lambda text, _: by_zlib(text, 9))
    for command in (["decompress", "--exact", "-o", tmp_path / "new.vcf.gz"], ["verify"]):
        said = cli(*command, archive, "-@1", status=1).err
        assert f"deflate {version}, where this machine has 99.0" in said
    assert not (tmp_path / "new.vcf.gz").exists()
    assert cli("decompress", archive, "-o", "-").out == TEXT


def test_salvage_keeps_the_plan_only_if_all_is_intact(cli, tmp_path):
    data = gzip_files.bgzf_of_every_level(TEXT)
    archive, saved = comes_back(cli, written(tmp_path, data)), tmp_path / "saved.gzdvcf"
    whole = archive.read_bytes()
    archive.write_bytes(whole[:-1])
    cli("salvage", archive, "-o", saved)
    assert cli("decompress", saved, "--exact", "-o", "-").out == data
    archive.write_bytes(whole.replace(gzip_files.BGZF_HEAD, bytes(16), 1))
    assert "the kept bytes" in cli("verify", archive, status=1).err
    assert "no longer be rebuilt" in cli("salvage", archive, "-fo", saved).err
    assert cli("cat", saved).out == TEXT


def test_an_index_stays_unless_another_file_is_replaced(cli, tabix, tmp_path):
    path, index = written(tmp_path, bgzf(blocks_of(cut(TEXT, 9000)))), tmp_path / "a.vcf.gz.tbi"
    archive = comes_back(cli, path)
    cli("decompress", archive, "--exact", "-W", "-f")
    assert tabix("-l", path).split()[:2] == [b"chr2", b"chr10"]
    cli("decompress", archive, "--exact", "-f")
    assert index.exists()
    path.write_bytes(b"other")
    cli("decompress", archive, "--exact", "-f")
    assert not index.exists()
    path.unlink()
    cli("decompress", archive, "-W")
    assert (gzip.decompress(path.read_bytes()), index.exists()) == (TEXT, True)


@pytest.mark.parametrize(
    ("other", "line"),
    [
        (TEXT, None),
        (TEXT.replace(b"\tv7000\t", b"\tv7001\t"), HEADER.count(b"\n") + 7001),
        (TEXT[:-1], TEXT.count(b"\n")),
        (TEXT + b"\n", TEXT.count(b"\n") + 1),
    ],
)
def test_verifying_against_a_file(cli, tmp_path, block_bytes, other, line):
    block_bytes(100_000)
    cli("compress", written(tmp_path, TEXT, "a.vcf"))
    path = written(tmp_path, gzip.compress(other, 1), "other.vcf.gz")
    said = cli("verify", tmp_path / "a.gzdvcf", "--against", path, status=1 if line else 0).err
    assert (f"differ from line {line:,} on" if line else "holds the text of") in said
