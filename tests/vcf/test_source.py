import bz2
import gzip
import hashlib
import lzma
import os
import pickle
import random
import struct
import subprocess
import sys
import threading

import pytest
import zstandard

from gzdvcf import limits
from gzdvcf.errors import InputError, LimitError
from gzdvcf.files import bgzf
from gzdvcf.vcf.input.vcf_input import VcfInput
from tests.made_vcf import bgzip

COLUMNS = b"#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\n"
HEADER = b"##fileformat=VCFv4.2\n##contig=<ID=1>\n" + COLUMNS
RECORDS = b"".join(b"1\t%d\t.\tA\tC\t.\t.\t.\n" % pos for pos in range(1, 2000))
VCF = HEADER + RECORDS


def joined(compress):
    return lambda text: compress(text[: len(text) // 2]) + compress(text[len(text) // 2 :])


COMPRESSORS = {
    "gzip": gzip.compress,
    "BGZF": bgzip,
    "bzip2": bz2.compress,
    "xz": lambda text: lzma.compress(text, preset=0),
    "zstd": zstandard.ZstdCompressor(write_checksum=True).compress,
}


@pytest.fixture
def read(tmp_path):
    """Gives the header and the blocks of some file content, as workers would get them."""

    def read(content, block_bytes=1000, pipe=False, **options):
        path = tmp_path / "input"
        path.unlink(missing_ok=True)
        if pipe:
            os.mkfifo(path)
            threading.Thread(target=path.write_bytes, args=(content,), daemon=True).start()
        else:
            path.write_bytes(content)
        with VcfInput(path, **options) as source:
            pieces = [pickle.loads(pickle.dumps(piece)) for piece in source.pieces(block_bytes)]
            return bytes(source.header), [text for piece in pieces if (text := bytes(piece.load()))]

    return read


def blocks_by_the_rule(body, block_bytes):
    blocks, start = {}, 0
    for line in body.splitlines(keepends=True):
        blocks[start // block_bytes] = blocks.get(start // block_bytes, b"") + line
        start += len(line)
    return list(blocks.values())


@pytest.mark.parametrize("pipe", [False, True])
@pytest.mark.parametrize("compress", [bytes, lambda text: bgzip(text, 7), *map(joined, COMPRESSORS.values())])
def test_blocks_are_the_same_however_the_text_arrives(read, compress, pipe):
    chance = random.Random(1)
    for _ in range(25):
        lines = [b"x" * chance.choice([0, 1, 6, 7, 30, 200]) + b"\n" for _ in range(chance.randrange(20))]
        body = b"".join(lines) + chance.choice([b"", b"no newline"])
        block_bytes = chance.choice([1, 7, 8, 31, 100, 10_000])
        assert read(compress(HEADER + body), block_bytes, pipe) == (
            HEADER,
            blocks_by_the_rule(body, block_bytes),
        )


@pytest.mark.parametrize("compress", [bytes, lambda text: bytes(bgzf.compress(text)) + bgzf.END_MARKER])
def test_lines_longer_than_a_read(read, compress):
    body = b"".join(
        random.Random(size).randbytes(size).hex().encode() + b"\n" for size in (5, 400_000, 70_000, 9)
    )
    assert read(compress(HEADER + body), 300_000)[1] == blocks_by_the_rule(body, 300_000)


@pytest.mark.parametrize(
    "header",
    [b"\xef\xbb\xbf" + HEADER.replace(b"\n", b"\r\n"), b"\n# note\n \n" + HEADER, COLUMNS, HEADER[:-1]],
)
@pytest.mark.parametrize("compress", [bytes, bgzip, gzip.compress])
def test_odd_headers_with_no_records(read, compress, header):
    assert read(compress(header)) == (header, [])


def test_held_lines_are_set_aside_with_their_places(tmp_path):
    many = b"".join(b"##held=" + line for line in RECORDS.splitlines(keepends=True) * 30)
    path = tmp_path / "x.vcf"
    path.write_bytes(b"##fileformat=VCFv4.2\n" + many + b"##a=b\n##other=1\n" + COLUMNS + RECORDS)
    with VcfInput(path, [b"##held=", b"##other="]) as source:
        assert bytes(source.header) == b"##fileformat=VCFv4.2\n##a=b\n" + COLUMNS
        assert source.held_runs == [(1, 1999 * 30), (2, 1)]
        assert b"".join(piece.load() for piece in source.held_pieces(50_000)) == many + b"##other=1\n"
        assert b"".join(piece.load() for piece in source.pieces(5000)) == RECORDS
        assert source.header_lines == 1999 * 30 + 4


def test_an_observer_sees_all_the_text(read):
    digest = hashlib.md5()
    read(bgzip(VCF), on_text=digest.update)
    assert digest.digest() == hashlib.md5(VCF).digest()


@pytest.mark.parametrize("pipe", [False, True])
@pytest.mark.parametrize("name", COMPRESSORS)
def test_a_cut_or_a_flipped_bit_is_noticed(read, name, pipe):
    content = joined(COMPRESSORS[name])(VCF)
    for cut in (len(content) // 3, len(content) - 30, len(content) - 1):
        with pytest.raises(InputError, match=r"input: .*truncated"):
            read(content[:cut], pipe=pipe)
    at = len(content) * 3 // 4
    with pytest.raises(InputError, match=f"input: the {name} data is"):
        read(content[:at] + bytes([content[at] ^ 4]) + content[at + 1 :], pipe=pipe)


@pytest.mark.parametrize("pipe", [False, True])
def test_a_missing_end_marker_can_be_accepted(read, pipe):
    content = bgzip(VCF).removesuffix(bgzf.END_MARKER)
    with pytest.raises(InputError, match=r"probably truncated.*--accept-truncated"):
        read(content, pipe=pipe)
    assert b"".join(read(content, pipe=pipe, accept_truncated=True)[1]) == RECORDS
    with pytest.raises(InputError, match="truncated"):
        read(content[:-9], pipe=pipe, accept_truncated=True)


@pytest.mark.parametrize("claim", [0, 3, 100, 1 << 31])
def test_a_bgzf_block_that_misstates_its_size_is_noticed(read, claim):
    start = bgzip(HEADER + RECORDS * 40, 60_000)
    last = bgzip(b"1\t9\n")[:-32] + struct.pack("<I", claim) + bgzf.END_MARKER
    with pytest.raises(InputError, match="damaged"):
        read(start + last, len(RECORDS) * 40)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b">chr1\nACGT\n", "not VCF: it looks like FASTA"),
        (RECORDS, "header is missing"),
        (VCF.decode().encode("utf-16"), "UTF-16"),
        (VCF.decode().encode("utf-16-le"), "UTF-16"),
        (VCF.replace(b"\n", b"\r"), "carriage returns"),
        (VCF.replace(b"\t", b"  "), "line 3: .*spaces"),
        (VCF.replace(b"##contig=<ID=1>", b'"##contig=<ID=1,length=5>"'), "line 2: .*spreadsheet"),
        (b'"##fileformat=VCFv4.2"\n', "line 1: .*spreadsheet"),
        (VCF.replace(COLUMNS, b""), "line 3: .*no #CHROM line"),
        (VCF.replace(b"\tINFO", b""), "line 3: .*eight columns"),
        (HEADER[:30], "ends with no #CHROM line"),
        (gzip.compress(gzip.compress(VCF)), "compressed twice"),
        (bgzip(HEADER + RECORDS * 40) + gzip.compress(RECORDS) + bgzip(RECORDS), "plain gzip follows BGZF"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_the_cause_is_named(read, content, cause):
    with pytest.raises(InputError, match=f"input: .*{cause}"):
        read(content)


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    with pytest.raises(InputError, match="absent: cannot read it: No such file"):
        VcfInput(tmp_path / "absent")
    with pytest.raises(InputError, match="Is a directory"):
        VcfInput(tmp_path)


def test_a_file_that_changes_is_noticed(tmp_path):
    (tmp_path / "x").write_bytes(VCF)
    with VcfInput(tmp_path / "x") as source:
        piece = next(source.pieces(1000))
        (tmp_path / "x").write_bytes(VCF + RECORDS)
        with pytest.raises(InputError, match="changed"):
            piece.load()


@pytest.mark.parametrize("compress", [bytes, bgzip, gzip.compress])
def test_a_line_may_reach_the_limit_and_no_more(read, monkeypatch, compress):
    monkeypatch.setattr(limits, "MAX_LINE_BYTES", 100_000)
    longest = b"x" * 99_999 + b"\n"
    assert b"".join(read(compress(VCF + longest), 30_000)[1]) == RECORDS + longest
    with pytest.raises(LimitError, match="input: a line is longer"):
        read(compress(VCF + b"x" + longest), 30_000)


@pytest.mark.parametrize(
    ("limit", "header"),
    [
        ("MAX_HEADER_BYTES", HEADER),
        ("MAX_HEADER_LINES", b"\n" * 11 + HEADER),
        ("MAX_SAMPLES", HEADER[:-1] + b"\tFORMAT" + b"\ts" * 11 + b"\n"),
    ],
)
def test_header_limits(read, monkeypatch, limit, header):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(LimitError, match=r"input: the header .* limit"):
        read(header)


@pytest.mark.parametrize(("kind", "pipe"), [("b", False), ("u", True)])
def test_bcf_is_read_as_bcftools_prints_it(read, bcftools, kind, pipe):
    bcf = bcftools("view", "--no-version", f"-O{kind}", input=VCF)
    header, blocks = read(bcf, pipe=pipe)
    assert header + b"".join(blocks) == bcftools("view", "--no-version", input=bcf)
    with pytest.raises(InputError, match=r"input: .*truncated"):
        read(bcf[:-40], pipe=pipe)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce the cap on memory")
@pytest.mark.parametrize(("start", "filling"), [(HEADER, b"x"), (b"##x=", b"x"), (b"", b"#\n")])
@pytest.mark.parametrize("name", ["BGZF", "zstd"])
def test_a_bomb_is_refused_under_a_cap_on_memory(tmp_path, name, start, filling):
    compress = COMPRESSORS[name] if name == "zstd" else lambda text: bgzip(text, 1 << 16)
    (tmp_path / "bomb").write_bytes(compress(start) + compress(filling * (1 << 20)) * 4000)
    script = f"""
import resource, sys
sys.path[:] = {sys.path!r}
from gzdvcf.vcf.input.vcf_input import VcfInput
resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
with VcfInput({str(tmp_path / "bomb")!r}) as source:
    for piece in source.pieces(1 << 24):
        piece.load()
"""
    assert b"LimitError: " in subprocess.run([sys.executable, "-c", script], capture_output=True).stderr
