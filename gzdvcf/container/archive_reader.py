"""Reads an archive from its end: the trailer, the index, and then only the frames that are asked for."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import accumulate, pairwise
from typing import NamedTuple

from gzdvcf.codecs.packed_text import unpack_text
from gzdvcf.container import frames, schema
from gzdvcf.container.frames import FrameRef
from gzdvcf.container.msgpack_records import unpack_record
from gzdvcf.container.schema import BlockDescription, BlockEntry, Index, Prologue
from gzdvcf.container.storage import PrefetchedStorage, Storage
from gzdvcf.errors import ArchiveError, DamagedArchiveError
from gzdvcf.limits import MAX_BLOCK_BYTES, MAX_CONTIGS, MAX_SAMPLES, MAX_TABLE_LINES

_SALVAGE_ADVICE = "; `gzdvcf salvage` saves what is intact"


class BlockAddress(NamedTuple):
    """Where a block's frames lie in the file."""

    number: int
    """From 1, for messages."""
    offset: int
    description: FrameRef
    section_bytes: int

    @property
    def end(self) -> int:
        return self.offset + self.description.size + self.section_bytes

    @property
    def place(self) -> str:
        return f"block {self.number} (bytes {self.offset:,} to {self.end:,})"


@contextmanager
def reading(name: str, place: str = "") -> Iterator[None]:
    """Give errors the archive's name, the place, and the cure for damage."""
    prefix = f"{name}: {place}" if place else name
    try:
        yield
    except DamagedArchiveError as error:
        raise DamagedArchiveError(f"{prefix}: {error}{_SALVAGE_ADVICE}") from None
    except ArchiveError as error:
        raise type(error)(f"{prefix}: {error}") from None


def without_advice(error: ArchiveError) -> str:
    """An error's message, for a file that `salvage` is no cure for."""
    return str(error).removesuffix(_SALVAGE_ADVICE)


def require(condition: object, problem: str) -> None:
    """Report the problem as damage to the archive, unless the condition holds."""
    if not condition:
        raise DamagedArchiveError(problem)


class ArchiveReader:
    """An archive's preamble, index and prologue, read and checked, and the addresses of its blocks."""

    def __init__(self, name: str, storage: Storage) -> None:
        self.name = name
        self.storage = storage
        with reading(name):
            self.preamble = read_preamble(storage)
            index_offset = _find_index(storage)
        with reading(name, "the index"):
            index_bytes = storage.size - frames.TRAILER_BYTES - index_offset
            payload = read_frame(storage, frames.INDEX, index_offset, index_bytes)
            self.index = unpack_index(payload, storage.size)
            self.addresses = _locate_blocks(self.index, index_offset)
        self._spare_offset = index_offset - self.index.prologue.size
        with reading(name, "the header"):
            self.prologue = unpack_prologue(self._read_prologue(frames.PREAMBLE_BYTES))
            systems = 2 if self.prologue.lift_settings else 1
            require(len(self.index.contigs) == systems, "it does not match the index")

    def check_spare_prologue(self) -> None:
        if self.index.has_spare_prologue:
            with reading(self.name, "the spare header"):
                self._read_prologue(self._spare_offset)

    def kept_bytes(self) -> Iterator[bytes]:
        """The stretches of the input file that are stored as they were."""
        offset = (
            self.addresses[-1].end if self.addresses else frames.PREAMBLE_BYTES + self.index.prologue.size
        )
        for frame in self.index.input_file.kept:
            with reading(self.name, "the kept bytes"):
                stored = read_frame(self.storage, frames.KEPT, offset, frame)
            yield stored
            offset += frame.size

    def _read_prologue(self, offset: int) -> bytes:
        return read_frame(self.storage, frames.HEADER, offset, self.index.prologue)


class BlockReader:
    """One block's description, and its sections on request, each checked against its checksum."""

    def __init__(self, storage: Storage, address: BlockAddress, *, whole: bool) -> None:
        """`whole` says that nearly every section will be read."""
        if whole and storage.slow_to_seek:
            storage = PrefetchedStorage(storage, address.offset, address.end - address.offset)
        self._storage = storage
        payload = read_frame(storage, frames.BLOCK, address.offset, address.description)
        self.description = unpack_description(payload)
        require(self.description.section_bytes == address.section_bytes, "its size does not match the index")
        self._offsets: dict[int, list[int]] = {}
        offset = address.offset + address.description.size
        for part in self.description.parts:
            self._offsets[part.kind] = list(accumulate((ref.size for ref in part.sections), initial=offset))
            offset = self._offsets[part.kind][-1]

    def read_section(self, part: schema.PartDescription, number: int) -> bytes:
        require(0 <= number < len(part.sections), "a section is missing")
        offset = self._offsets[part.kind][number]
        return read_frame(self._storage, frames.SECTION, offset, part.sections[number])


def read_preamble(storage: Storage) -> frames.Preamble:
    return frames.unpack_preamble(storage.read_up_to(0, frames.PREAMBLE_BYTES))


def _find_index(storage: Storage) -> int:
    """The offset of the index frame, by the trailer."""
    trailer_offset = max(storage.size - frames.TRAILER_BYTES, 0)
    index_size = frames.unpack_trailer(storage.read(trailer_offset, storage.size - trailer_offset))
    require(index_size <= trailer_offset - frames.PREAMBLE_BYTES, "the index lies outside the file")
    return trailer_offset - index_size


def unpack_index(payload: bytes, archive_bytes: int) -> Index:
    """The index that a frame's payload holds, checked against itself."""
    index = unpack_record(Index, unpack_text(payload, schema.most_index_bytes(archive_bytes)))
    digests = {len(index.md5), len(index.input_file.md5)}
    require(len(index.contigs) in (1, 2) and digests <= {0, 16}, "it contradicts itself")
    for table in index.contigs:
        names = table.joined_names.count(b"\t") + 1 if table.joined_names else 0
        require(names == len(table.records) <= MAX_CONTIGS, "its contigs are miscounted")
    origins = [block.origin for block in index.blocks]
    require(all(a <= b for a, b in pairwise([*origins, schema.RESTORED])), "its blocks are out of order")
    for block in index.blocks:
        _check_entry(block, index)
    return index


def unpack_prologue(payload: bytes) -> Prologue:
    prologue = unpack_record(Prologue, unpack_text(payload))
    offsets = [*(run.offset for run in prologue.held_runs), len(prologue.header)]
    require(prologue.samples <= MAX_SAMPLES, "it claims too many samples")
    require(all(a <= b for a, b in pairwise(offsets)), "its held records lie outside it")
    return prologue


def unpack_description(payload: bytes) -> BlockDescription:
    description = unpack_record(BlockDescription, payload)
    _check_kinds([part.kind for part in description.rendered] if description.parts else [])
    require(description.origin <= schema.RESTORED, "it is of an unknown kind")
    # Lines that were made take no room in the input.
    most_rows = MAX_TABLE_LINES if description.source else description.text_bytes
    is_possible = sum(part.rows for part in description.parts) <= most_rows
    require(is_possible and description.text_bytes <= MAX_BLOCK_BYTES, "it claims an impossible size")
    return description


def _check_kinds(kinds: list[int]) -> None:
    ascending = all(a < b for a, b in pairwise([*kinds, len(schema.PART_KINDS)]))
    require(kinds and ascending, "a block's parts are unknown or out of order")


def _check_entry(block: BlockEntry, index: Index) -> None:
    """Refuse a block's entry whose parts or spans do not fit the index."""
    _check_kinds([part.kind for part in block.parts])
    for part in block.parts:
        require(len(part.spans) == len(index.contigs), "a part lacks its spans")
        for spans, table in zip(part.spans, index.contigs, strict=True):
            known = all(span.first_contig <= span.last_contig < len(table.records) for span in spans)
            require(known, "a span lies on no contig")


def _locate_blocks(index: Index, index_offset: int) -> list[BlockAddress]:
    """The address of each block.

    Frames leave no gaps, so their sizes give their places, and must add up to the file's.
    """
    addresses = []
    offset = frames.PREAMBLE_BYTES + index.prologue.size
    for number, block in enumerate(index.blocks, 1):
        addresses.append(BlockAddress(number, offset, block.description, block.section_bytes))
        offset = addresses[-1].end
    offset += sum(frame.size for frame in index.input_file.kept)
    offset += index.prologue.size * index.has_spare_prologue
    require(offset == index_offset, "the file is not the size that it records: bytes were added or lost")
    return addresses


def read_frame(storage: Storage, kind: bytes, offset: int, expected: FrameRef | int) -> bytes:
    """A frame's payload. Of the index only the size is `expected`, since nothing refers to it."""
    size, reference = (expected, None) if isinstance(expected, int) else (expected.size, expected)
    require(size <= frames.MAX_WHOLE_BYTES, "a frame claims an impossible size")
    try:
        return frames.unpack_frame(kind, storage.read(offset, size), reference)
    except DamagedArchiveError:
        storage.check_unchanged()
        raise
