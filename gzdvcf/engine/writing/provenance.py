"""What an archive keeps of its input besides the text."""

from collections.abc import Iterator
from typing import NamedTuple


class Provenance(NamedTuple):
    """The digests of the text and its file, and what it takes to make that file again. Any may be empty."""

    md5: bytes = b""
    file_md5: bytes = b""
    plan: bytes = b""
    kept: Iterator[bytes] | None = None
    """The payloads of the frames of kept bytes."""
