import random

import pytest

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.packed_text import MIXED, STORED, ZSTD, pack_text, unpack_text
from gzdvcf.codecs.varint import write_number
from gzdvcf.errors import DamagedArchiveError

PROSE = b" ".join(
    random.Random(0).choices(b"reads that support each allele in the order listed".split(), k=900)
)
NOISE = random.Random(1).randbytes(3000)


@pytest.mark.parametrize("level", ["fast", "default", "best"])
@pytest.mark.parametrize("text", [b"", b"a", bytes(5000), b"\xff" * 5000, PROSE, NOISE], ids=len)
def test_text_comes_back(text, level):
    assert unpack_text(pack_text(text, level)) == text


@pytest.mark.parametrize(
    ("text", "level", "codec"), [(NOISE, "best", STORED), (PROSE, "default", ZSTD), (PROSE, "best", MIXED)]
)
def test_the_smallest_codec_is_kept(text, level, codec):
    assert pack_text(text, level)[0] & 3 == codec


def test_a_claim_past_the_bound_is_refused():
    with pytest.raises(DamagedArchiveError, match="out of range"):
        unpack_text(pack_text(bytes(1000), "fast"), most=999)


def test_a_frame_that_holds_more_than_it_claims_is_refused():
    bomb = pack_text(bytes(1 << 20), "fast")[4:]
    with pytest.raises(DamagedArchiveError):
        unpack_text(bytes([10 << 2 | ZSTD]) + bomb)


def test_mixed_text_that_claims_more_than_its_payload_holds_is_refused():
    claim = Buffer()
    write_number(claim, 30_000_000 << 2 | MIXED)
    with pytest.raises(DamagedArchiveError, match="cut short"):
        unpack_text(bytes(claim) + NOISE[:20])


@pytest.mark.parametrize("level", ["fast", "default", "best"])
def test_a_sequence_copies_from_its_past(level):
    past = bytes(random.Random(2).choices(b"ACGT", k=40_000))
    text = past[20_000:] + b"\n" + past[:15_000]
    packed = pack_text(text, level, past)
    # Without their past, the bases would take two bits each.
    assert 8 * len(packed) < 0.5 * len(text)
    assert unpack_text(packed, past=past) == text
