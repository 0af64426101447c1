"""A slow, plain reader of gzdvcf archives, written from SPEC.md. It needs only zstandard and msgpack."""
