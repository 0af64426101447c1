"""Between the bytes of a file and Python's strings."""

BOM = b"\xef\xbb\xbf"


def to_text(raw: bytes) -> str:
    """Bytes that are not UTF-8 become lone surrogates, so `to_bytes` always gives them back."""
    return raw.decode("utf-8", "surrogateescape")


def to_bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")
