"""BGZF: gzip in blocks that state their own size (SAM specification, section 4.1)."""

from gzdvcf.errors import InputError

HEADER_BYTES = 18
END_MARKER = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")
TAIL_BYTES = len(END_MARKER)


def is_block_start(head: bytes) -> bool:
    return head[:4] == END_MARKER[:4] and head[10:16] == END_MARKER[10:16]


def check_end_marker(name: str, tail: bytes) -> None:
    """A BGZF file that was cut between two blocks is sound gzip, so only the marker shows the loss."""
    if tail != END_MARKER:
        raise InputError(
            f"{name}: the BGZF end marker is missing, so the file is probably truncated. Copy it again, "
            "or if you know that it is whole, pass --accept-truncated (for a VCF) or compress it afresh."
        )
