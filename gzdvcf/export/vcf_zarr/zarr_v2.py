"""Zarr v2 storage in a folder: chunks, and the JSON that describes them.

Chunks are written by many workers before any array's shape is known, and strings come ready encoded. The zarr
library allows neither, so only its codecs are used.
"""

import json
import os
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gzdvcf.buffers.lines import Lines
from gzdvcf.columns.typed.to_arrays import as_vlen
from gzdvcf.errors import LimitError, OutputError, install_advice
from gzdvcf.limits import MAX_ARRAY_BYTES

try:
    from numcodecs import Blosc, blosc
except ImportError:
    raise OutputError(f"writing VCF Zarr needs numcodecs. {install_advice('zarr')}") from None

_STRAY_BYTE = re.compile("[\udc80-\udcff]")
_LEVEL = 3


def as_unicode(text: str) -> str:
    """The text with its bytes that are not UTF-8 percent-encoded, since Zarr's strings must be UTF-8."""
    return _STRAY_BYTE.sub(lambda found: f"%{ord(found[0]) & 255:02X}", text)


def _compressor(dtype: np.dtype[Any]) -> Any:
    shuffle = (
        Blosc.NOSHUFFLE if dtype.kind in "OSU" else Blosc.BITSHUFFLE if dtype.itemsize == 1 else Blosc.SHUFFLE
    )
    return Blosc("zstd", _LEVEL, shuffle)


def encode_chunk(values: NDArray[Any], words: Lines | None = None) -> bytes:
    """Compress an array as one chunk. With `words`, it holds the strings that the values number."""
    data = values if words is None else memoryview(as_vlen(words, values.ravel()))
    if data.nbytes > MAX_ARRAY_BYTES:
        raise LimitError(f"a chunk takes {data.nbytes:,} bytes; lower --variants-chunk-size")
    # Its own threads would compete with the workers, and write its blocks in no fixed order.
    used_threads, blosc.use_threads = blosc.use_threads, False
    try:
        return bytes(_compressor(values.dtype if words is None else np.dtype(object)).encode(data))
    finally:
        blosc.use_threads = used_threads


def write_chunk(folder: str, name: str, place: Iterable[int], chunk: bytes) -> None:
    with open(os.path.join(folder, name, ".".join(map(str, place))), "wb") as file:
        file.write(chunk)


class Group:
    """The metadata of a store, which is also gathered into one file for readers that list no folders."""

    def __init__(self, folder: str) -> None:
        self.folder = folder
        self._documents: dict[str, object] = {}

    def describe(
        self, name: str, dtype: str, sizes: Mapping[str, int], chunks: Sequence[int], **attributes: str
    ) -> None:
        """Write an array's metadata. `sizes` gives the name and the length of each dimension."""
        kind = np.dtype(dtype)
        self._add(
            f"{name}/.zarray",
            {
                "zarr_format": 2,
                "shape": list(sizes.values()),
                "chunks": list(chunks),
                "dtype": kind.str,
                # xarray would mask a fill value, and turn integers into floats to do it.
                "fill_value": None,
                "order": "C",
                "compressor": _compressor(kind).get_config(),
                "filters": [{"id": "vlen-utf8"}] if kind.kind == "O" else None,
            },
        )
        texts = {key: as_unicode(value) for key, value in attributes.items()}
        self._add(f"{name}/.zattrs", {"_ARRAY_DIMENSIONS": list(sizes), **texts})

    def add_numbers(self, name: str, dimensions: Sequence[str], values: NDArray[Any]) -> None:
        """Write a whole array of numbers, in one chunk."""
        os.mkdir(os.path.join(self.folder, name))
        sizes = dict(zip(dimensions, values.shape, strict=True))
        self.describe(name, values.dtype.str, sizes, [max(size, 1) for size in values.shape])
        if values.size:
            write_chunk(self.folder, name, [0] * values.ndim, encode_chunk(values))

    def add_strings(self, name: str, dimension: str, strings: Sequence[str], chunk: int = 0) -> None:
        """Write a whole array of strings, in one chunk unless a size is given."""
        chunk = chunk or max(len(strings), 1)
        os.mkdir(os.path.join(self.folder, name))
        self.describe(name, "O", {dimension: len(strings)}, [chunk])
        words = Lines(as_unicode("".join(f"{string}\n" for string in [*strings, ""])).encode())
        for place, first in enumerate(range(0, len(strings), chunk)):
            numbers = np.arange(first, first + chunk, dtype=np.int32).clip(max=len(strings))
            write_chunk(self.folder, name, [place], encode_chunk(numbers, words))

    def finish(self, attributes: Iterable[str]) -> None:
        """Write the group's own metadata, given as pieces of JSON, and the file that gathers all of it."""
        self._add(".zgroup", {"zarr_format": 2})
        with (
            open(os.path.join(self.folder, ".zattrs"), "w") as own,
            open(os.path.join(self.folder, ".zmetadata"), "w") as gathered,
        ):
            documents = json.dumps(self._documents).removesuffix("}")
            gathered.write(f'{{"zarr_consolidated_format": 1, "metadata": {documents}, ".zattrs": ')
            for piece in attributes:
                own.write(piece)
                gathered.write(piece)
            gathered.write("}}")

    def _add(self, path: str, document: object) -> None:
        self._documents[path] = document
        with open(os.path.join(self.folder, path), "w") as file:
            file.write(json.dumps(document))
