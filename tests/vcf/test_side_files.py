import bz2
import gzip

import pytest

from gzdvcf import limits
from gzdvcf.errors import InputError, LimitError
from gzdvcf.files.side_files import read_rows, read_side_file

TEXT = "chr1\t5\n\nné\t7\n"


@pytest.mark.parametrize(
    "content",
    [
        TEXT.encode(),
        TEXT.encode("utf-8-sig"),
        TEXT.encode("utf-16"),
        TEXT.encode("utf-16-le"),
        TEXT.encode("utf-16-be"),
        TEXT.replace("\n", "\r\n").encode(),
        TEXT.replace("\n", "\r").encode(),
        TEXT.replace("\t", "   ").encode(),
        TEXT.replace("\n", "\t\t\n").encode(),
        '"chr1"\t"5"\n\n"né" 7'.encode(),
        gzip.compress(TEXT.encode("utf-16")),
        bz2.compress(TEXT.encode()),
    ],
)
def test_every_spelling_of_a_list_gives_the_same_rows(tmp_path, content):
    (tmp_path / "list").write_bytes(content)
    assert list(read_rows(tmp_path / "list")) == [(1, ["chr1", "5"]), (3, ["né", "7"])]


def test_names_may_keep_their_spaces(tmp_path):
    (tmp_path / "list").write_text('a b \n"c ""d"""\n')
    assert list(read_rows(tmp_path / "list", split_at_spaces=False)) == [(1, ["a b"]), (2, ['c "d"'])]


def test_missing_binary_and_huge_files_are_refused(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="list: cannot read it: No such file"):
        list(read_rows(tmp_path / "list"))
    (tmp_path / "list").write_bytes(b"PK\3\4\0\0\0")
    with pytest.raises(InputError, match="not a text file"):
        list(read_rows(tmp_path / "list"))
    monkeypatch.setattr(limits, "MAX_SIDE_FILE_BYTES", 3)
    with pytest.raises(LimitError):
        list(read_rows(tmp_path / "list"))


def test_zstd_with_a_long_window_is_read(tmp_path):
    # RFC 8878: no flags, a window of 2**(10 + 21) bytes, and a last, raw block of two bytes.
    (tmp_path / "x").write_bytes(b"\x28\xb5\x2f\xfd\0" + bytes([21 << 3, 2 << 3 | 1, 0, 0]) + b"a\n")
    assert read_side_file(tmp_path / "x") == b"a\n"
