from array import array

import pytest

from gzdvcf.buffers.buffer import Buffer, as_buffer
from gzdvcf.buffers.lines import Lines, cut_text


def test_lines_keep_their_ends_and_gain_a_last_newline():
    assert list(Lines(b"a\r\n\nb")) == [b"a\r\n", b"\n", b"b\n"]


def test_no_text_is_no_lines():
    assert len(Lines()) == 0


def test_take_follows_the_order_given():
    assert bytes(Lines(b"a\nbb\nc\n").take(array("i", [2, 0, 0])).text) == b"c\na\na\n"


def test_take_refuses_a_row_that_is_not_there():
    with pytest.raises(IndexError):
        Lines(b"a\n").take(array("i", [1]))


def test_a_buffer_does_not_move_under_a_view():
    buffer = Buffer()
    buffer.extend(b"abc")
    with memoryview(buffer), pytest.raises(BufferError):
        buffer.extend(bytes(1000))


@pytest.mark.parametrize(
    "runs", [[], [b"a\nb"], [b"a\nb\n"], [b"\n\n", b"c\r\n\n", b"d"], [b"\n\n", b"\n\n"]]
)
def test_a_text_is_cut_by_its_lines(runs):
    assert [bytes(run) for run in cut_text(as_buffer(b"".join(runs)), 2)] == runs
