"""Each malformed archive gets the refusal that its name says."""

from pathlib import Path

import pytest

import gzdvcf
from format.reader.archive import Archive
from format.reader.cursor import FormatError

MALFORMED = sorted((Path(__file__).parents[2] / "format" / "malformed").glob("*.gzdvcf"))
EACH_MALFORMED = pytest.mark.parametrize("path", MALFORMED, ids=lambda path: path.stem)
ERRORS = {
    "foreign": gzdvcf.ArchiveError,
    "newer": gzdvcf.NewerArchiveError,
    "damaged": gzdvcf.DamagedArchiveError,
}


def test_each_kind_of_refusal_has_an_archive():
    assert {path.stem.partition("-")[0] for path in MALFORMED} == ERRORS.keys()


@EACH_MALFORMED
def test_the_package_refuses_it(cli, path):
    kind = path.stem.partition("-")[0]
    with pytest.raises(gzdvcf.ArchiveError) as refusal, gzdvcf.open(path, threads=1) as archive:
        archive.verify()
    assert refusal.type is ERRORS[kind]
    message = cli("verify", path, status=1).err
    assert path.name in message
    assert ("made by a newer version" in message) == (kind == "newer")


@EACH_MALFORMED
def test_the_plain_reader_refuses_it(path):
    with pytest.raises(FormatError, match="newer" if path.stem.startswith("newer") else None):
        Archive(path.read_bytes()).original()
