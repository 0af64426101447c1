"""The check that all of an archive is sound, and that it holds the text of some VCF."""

import hashlib
from collections.abc import Iterator
from itertools import starmap, takewhile
from operator import eq

from gzdvcf.container.archive_reader import reading, require
from gzdvcf.engine.reading.original_text import checked_text
from gzdvcf.engine.reading.session import Session
from gzdvcf.errors import InputError
from gzdvcf.vcf.input.vcf_input import open_text

Text = Iterator[bytes | memoryview]

_COMPARED_BYTES = 1 << 16


def verify_archive(session: Session, *, sha256: bytes = b"", against: str | None = None) -> None:
    """Check every byte that opening the archive did not, and rebuild any file that it has a plan for.

    Its text must have the digest `sha256`, and be that of the VCF `against`, if those are given.
    """
    reader = session.reader
    reader.check_spare_prologue()
    expected = {name: digest for name, digest in (("md5", reader.index.md5), ("sha256", sha256)) if digest}
    has_plan = bool(reader.index.input_file.plan)
    text = checked_text(session, with_text=bool(expected) or has_plan or against is not None)
    for name, digest in expected.items():
        text = _hashed(session, text, name, digest)
    if against is not None:
        text = compared(session, text, against)
    if has_plan:
        from gzdvcf.engine.exact.rebuilding import read_plan, rebuilt_file

        text = rebuilt_file(reader, read_plan(reader), text, session.workers)
    for chunks in (text, reader.kept_bytes()):
        for chunk in chunks:
            del chunk


def _hashed(session: Session, text: Text, name: str, digest: bytes) -> Text:
    running = hashlib.new(name, usedforsecurity=False)
    for chunk in text:
        running.update(chunk)
        yield chunk
        del chunk
    with reading(session.name):
        require(running.digest() == digest, f"its text lacks the {name.upper()} of the input")


def compared(session: Session, text: Text, path: str) -> Text:
    """Pass the archive's text on, for as long as it is that of a VCF."""
    line = 1
    with open_text(path, session.workers.secrecy) as (name, read):
        for chunk in text:
            for start in range(0, len(chunk), _COMPARED_BYTES):
                own = bytes(chunk[start : start + _COMPARED_BYTES])
                if own != (other := read(len(own))):
                    pairs = zip(own.split(b"\n")[:-1], other.split(b"\n")[:-1], strict=False)
                    raise _differs(session, name, line + len([*takewhile(bool, starmap(eq, pairs))]))
                line += own.count(b"\n")
            yield chunk
            del chunk
        if read(1):
            raise _differs(session, name, line)


def _differs(session: Session, name: str, line: int) -> InputError:
    return InputError(
        f"{session.name}: it does not hold the text of {name}. They differ from line {line:,} on."
    )
