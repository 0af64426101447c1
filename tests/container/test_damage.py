"""Every flipped bit and every cut is noticed, and costs no more than the block that it hits."""

import os
import tracemalloc
import zlib

import pytest

import gzdvcf
from gzdvcf.codecs.packed_text import pack_text
from gzdvcf.container import frames
from gzdvcf.container.archive_reader import ArchiveReader
from gzdvcf.container.frames import MAGIC, SYNC
from gzdvcf.container.msgpack_records import pack_record
from gzdvcf.container.storage import FileStorage
from gzdvcf.limits import MIB
from tests.made_vcf import HEADER, made_lines

LINES = made_lines(9)
TEXT = HEADER + b"".join(LINES)


@pytest.fixture
def sound(tmp_path, block_bytes):
    """The bytes of an archive of three blocks."""
    block_bytes(sum(map(len, LINES)) // 3 + 1)
    (tmp_path / "in.vcf").write_bytes(TEXT)
    gzdvcf.compress(tmp_path / "in.vcf", tmp_path / "sound", threads=1, md5=True)
    assert len(addresses(tmp_path / "sound")) == 3
    return (tmp_path / "sound").read_bytes()


@pytest.fixture
def damaged(tmp_path):
    """Stores some bytes, and gives their path."""
    path = tmp_path / "damaged"
    with open(path, "wb", buffering=0) as file:

        def store(data):
            os.pwrite(file.fileno(), data, 0)
            file.truncate(len(data))
            return path

        yield store


def addresses(path):
    return ArchiveReader("", FileStorage(str(path), path.stat().st_size)).addresses


def flipped(data, bit):
    return data[: bit // 8] + bytes([data[bit // 8] ^ 1 << bit % 8]) + data[bit // 8 + 1 :]


def verify(path):
    with gzdvcf.open(path, threads=1) as archive:
        archive.verify()


def test_verify_notices_every_flipped_bit(sound, damaged):
    verify(damaged(sound))
    for bit in range(8 * len(sound)):
        with pytest.raises(gzdvcf.DamagedArchiveError):
            verify(damaged(flipped(sound, bit)))


def test_verify_notices_every_cut(sound, damaged):
    for size in range(1, len(sound)):
        with pytest.raises(gzdvcf.DamagedArchiveError, match="cut short"):
            verify(damaged(sound[:size]))
        with pytest.raises(gzdvcf.ArchiveError):
            verify(damaged(sound[: size - 1] + sound[size:]))


@pytest.mark.parametrize("copies", [b"\0", "itself"])
def test_verify_notices_bytes_after_the_end(sound, damaged, copies):
    with pytest.raises(gzdvcf.DamagedArchiveError):
        verify(damaged(sound + (sound if copies == "itself" else copies)))


def test_cat_prints_only_a_true_beginning(sound, damaged, cli, tmp_path):
    for address in addresses(tmp_path / "sound"):
        printed = cli("cat", damaged(flipped(sound, 8 * address.end - 50)), "-@1", status=1)
        assert TEXT.startswith(printed.out)
        assert len(printed.out) < len(TEXT)
        assert f"damaged: block {address.number} (bytes" in printed.err
        assert "salvage" in printed.err


def test_sound_blocks_in_the_wrong_order_are_refused(tmp_path, block_bytes, damaged):
    lines = [b"chr2\t%d\t.\tA\tC\t.\t.\t.\tGT\t0\t0\t0\n" % pos for pos in (11, 12, 13)]
    block_bytes(len(lines[0]))
    (tmp_path / "in.vcf").write_bytes(HEADER + b"".join(lines))
    gzdvcf.compress(tmp_path / "in.vcf", tmp_path / "a", threads=1)
    data, (first, second, _) = (tmp_path / "a").read_bytes(), addresses(tmp_path / "a")
    swapped = data[second.offset : second.end] + data[first.offset : first.end]
    with pytest.raises(gzdvcf.DamagedArchiveError, match="block 1"):
        verify(damaged(data[: first.offset] + swapped + data[second.end :]))


@pytest.mark.parametrize(
    ("fields", "error", "words"),
    [
        (b"\2\0\0\0", gzdvcf.NewerArchiveError, "newer version"),
        (b"\1\0\0\x80", gzdvcf.NewerArchiveError, "newer version"),
        (b"\0\0\0\0", gzdvcf.ArchiveError, "older"),
    ],
)
def test_other_versions_are_refused(sound, damaged, tmp_path, fields, error, words):
    path = damaged(with_version(sound, fields))
    with pytest.raises(error, match=words):
        gzdvcf.open(path)
    if error is gzdvcf.NewerArchiveError:
        with pytest.raises(error, match=words):
            gzdvcf.salvage(path, tmp_path / "out")


def test_a_later_minor_version_is_read(sound, damaged):
    with gzdvcf.open(damaged(with_version(sound, b"\1\7\0\0"))) as archive:
        assert archive.statistics.format_version == "1.7"


def with_version(data, fields):
    start = MAGIC + fields
    return start + zlib.crc32(start).to_bytes(4, "little") + data[len(start) + 4 :]


def test_other_files_are_named_for_what_they_are(sound, damaged):
    for data, words in [
        (b"", "empty"),
        (TEXT, "gzdvcf compress"),
        (sound.replace(b"\r\n", b"\n"), "text mode"),
    ]:
        with pytest.raises(gzdvcf.ArchiveError, match=words):
            gzdvcf.open(damaged(data))


def salvaged(path):
    output = path.with_name("saved")
    result = gzdvcf.salvage(path, output, force=True, threads=1)
    with gzdvcf.open(output, threads=1) as archive:
        archive.verify()
        assert archive.header.encode() == HEADER
        return result, [line.encode() + b"\n" for line in archive.select().lines()]


def unlisted(result):
    numbers = enumerate(LINES, HEADER.count(b"\n") + 1)
    lost = result.lost
    return [line for n, line in numbers if not any(g.first_line <= n <= (g.last_line or n) for g in lost)]


def test_one_damaged_spot_costs_at_most_its_block(sound, damaged, tmp_path):
    blocks = addresses(tmp_path / "sound")
    for place in range(0, len(sound), 23):
        result, lines = salvaged(damaged(flipped(sound, 8 * place)))
        hits_a_block = blocks[0].offset <= place < blocks[-1].end
        assert len(result.lost) == hits_a_block
        assert lines == unlisted(result)
        assert len(LINES) // 2 < len(lines) == result.records
        assert (lines == LINES) != hits_a_block


def test_salvage_needs_neither_the_start_nor_the_end(sound, damaged, tmp_path):
    first, second, third = addresses(tmp_path / "sound")
    result, lines = salvaged(damaged(sound[: third.end - 1]))
    assert lines == unlisted(result) == LINES[: len(lines)]
    assert result.lost[0].last_line is None
    assert result.lost[0].after == ":".join(lines[-1].decode().split("\t")[:2])
    for start in (bytes(first.offset + 9), b""):
        result, lines = salvaged(damaged(start + sound[first.offset + 9 :]))
        assert lines == unlisted(result) == LINES[-len(lines) :]
    result, lines = salvaged(damaged(sound[: second.offset + 20] + sound[second.offset + 30 :]))
    assert lines == unlisted(result) != LINES
    assert lines[-1] == LINES[-1]


def test_salvage_of_a_lost_index_loses_nothing(sound, damaged, tmp_path):
    result, lines = salvaged(damaged(sound[:-40]))
    assert (lines, result.lost) == (LINES, ())
    salvaged(damaged(sound))
    assert (tmp_path / "saved").read_bytes() == sound


def test_salvage_never_mixes_two_archives(sound, damaged, tmp_path):
    (tmp_path / "other.vcf").write_bytes(HEADER.replace(b"\tbob", b"\tbea") + b"".join(made_lines(30)[9:]))
    gzdvcf.compress(tmp_path / "other.vcf", tmp_path / "other", threads=1)
    other, first = (tmp_path / "other").read_bytes(), addresses(tmp_path / "sound")[0]
    with pytest.warns(gzdvcf.GzdvcfWarning, match="more than one archive"):
        result, lines = salvaged(damaged(sound + other))
    assert (lines, result.lost) == (LINES, ())
    for data in (sound[: first.end + 9] + other[first.end + 9 : -40], other[:-40] + sound[first.end :]):
        with pytest.warns(gzdvcf.GzdvcfWarning, match="more than one archive"):
            result, lines = salvaged(damaged(data))
        assert lines == unlisted(result) != []


def test_salvage_lists_its_losses(sound, damaged, tmp_path, cli):
    path = damaged(flipped(sound, 8 * addresses(tmp_path / "sound")[1].offset))
    (gap,) = salvaged(path)[0].lost
    said = cli("salvage", path, "-o", tmp_path / "out", "-q").err
    assert f"lost lines {gap.first_line} to {gap.last_line}, after {gap.after}, before {gap.before}" in said


@pytest.mark.parametrize(
    "data", [TEXT, MAGIC + (SYNC + b"S\xff\xff\3") * 50_000], ids=["text", "false starts"]
)
def test_salvage_refuses_what_has_no_header(damaged, tmp_path, data):
    with pytest.raises(gzdvcf.ArchiveError, match=r"not a gzdvcf archive|nothing can be saved"):
        gzdvcf.salvage(damaged(data), tmp_path / "out")
    assert not (tmp_path / "out").exists()


def with_index(data, payload):
    """The same archive with another index, under sound checksums."""
    start = len(data) - frames.TRAILER_BYTES - frames.unpack_trailer(data[-frames.TRAILER_BYTES :])
    frame = frames.pack_frame(frames.INDEX, payload)
    return data[:start] + frame + frames.pack_trailer(len(frame))


def test_an_index_that_is_a_bomb_is_not_unpacked(sound, damaged):
    path = damaged(with_index(sound, pack_text(bytes(40 * MIB), "fast")))
    tracemalloc.start()
    with pytest.raises(gzdvcf.DamagedArchiveError, match="the index"):
        gzdvcf.open(path)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 4 * MIB


@pytest.mark.parametrize(
    "forge",
    [
        lambda index: index._replace(blocks=index.blocks[:2]),
        lambda index: index._replace(
            blocks=[index.blocks[0]._replace(section_bytes=2**60), *index.blocks[1:]]
        ),
        lambda index: index._replace(blocks=[index.blocks[0]._replace(parts=[]), *index.blocks[1:]]),
        lambda index: index._replace(blocks=[index.blocks[0]._replace(origin=2), *index.blocks[1:]]),
        lambda index: index._replace(contigs=[index.contigs[0]._replace(joined_names=b"one", records=[9])]),
        lambda index: index._replace(contigs=[]),
        lambda index: index._replace(text_bytes=2**60),
    ],
)
def test_an_index_that_lies_is_refused(sound, damaged, tmp_path, forge):
    index = ArchiveReader("", FileStorage(str(tmp_path / "sound"), len(sound))).index
    with pytest.raises(gzdvcf.DamagedArchiveError):
        verify(damaged(with_index(sound, pack_text(pack_record(forge(index)), "fast"))))
