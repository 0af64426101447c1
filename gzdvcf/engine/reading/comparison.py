"""Compares an archive's text with a file, byte for byte, in the workers.

Each block is looked for where the lengths of those before it say, so nothing rests on how the file was cut.
"""

from itertools import accumulate

from gzdvcf.container import schema
from gzdvcf.container.archive_reader import BlockAddress, BlockReader, reading, require
from gzdvcf.engine.progress import Progress
from gzdvcf.engine.reading.session import Session
from gzdvcf.engine.reading.stored_block import Decoding, StoredBlock
from gzdvcf.vcf.input.block_ranges import SharedFile, TextPlace, text_places

_DIFFERS = "its text differs from the input"


def compare_with_file(session: Session, file: SharedFile) -> None:
    """Check all of an archive, and that it holds the file's text. The file has no header-held records."""
    reader, header = session.reader, session.reader.prologue.header
    reader.check_spare_prologue()
    sizes = [_input_bytes(session, address) for address in reader.addresses]
    places = text_places(file, accumulate([len(header), *sizes], initial=0))
    with reading(reader.name):
        require(
            len(header) + sum(sizes) == reader.index.text_bytes,
            "its text is not the size that its index gives",
        )
        require(next(places).has_text(memoryview(header)), _DIFFERS)
    with Progress(session.progress, reader.name, reader.index.text_bytes) as bar:
        tasks = zip(reader.addresses, sizes, places, strict=False)
        for size in session.workers.map(_compare_block, session.decoding, tasks):
            bar.advance(size)
    with reading(reader.name):
        require(next(places).is_end(), _DIFFERS)


def _input_bytes(session: Session, address: BlockAddress) -> int:
    with reading(session.name, address.place):
        description = BlockReader(session.reader.storage, address, whole=False).description
    return description.text_bytes if description.origin == schema.DATA else 0


def _compare_block(decoding: Decoding, task: tuple[BlockAddress, int, TextPlace]) -> int:
    """Decode a block, check that the file has so many bytes of it at that place, and give their number."""
    address, size, place = task
    with reading(decoding.name, address.place):
        block = StoredBlock(decoding, address, whole=True)
        require(place.has_text(memoryview(block.original_lines().text)[:size]), _DIFFERS)
    return size
