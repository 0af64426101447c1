"""Between the bytes of a file and Python's strings."""

BOM = b"\xef\xbb\xbf"


def to_text(raw: bytes) -> str:
    """Decode UTF-8. Other bytes become lone surrogates, so `to_bytes` always gives them back."""
    return raw.decode("utf-8", "surrogateescape")


def to_bytes(text: str) -> bytes:
    return text.encode("utf-8", "surrogateescape")
