"""Finds the deflater of each block of a BGZF file, in the workers."""

from collections.abc import Iterator, Sequence
from itertools import islice

from gzdvcf.container.schema import Deflater
from gzdvcf.container.storage import Storage
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.exact.deflaters import block_deflaters, deflate_block
from gzdvcf.engine.exact.stretch import Stretch
from gzdvcf.files import bgzf

_TRIED_BLOCKS = 4
_BLOCKS_IN_A_TASK = 64
_MOST_VAIN_SEARCHES = 2
"""In a task. Trying every deflater takes as long as checking a hundred blocks."""

_Block = tuple[bytes, int]
"""Its bytes and its offset."""


def survey_blocks(name: str, storage: Storage, workers: Workers) -> Iterator[Stretch]:
    """Each block in turn. The deflaters of the first few are tried first on all the rest."""
    blocks = ((bytes(block), at) for block, at in bgzf.stored_blocks(name, storage.read_up_to, 0))
    tasks = _with_next(blocks)
    first = _survey((name, []), next(tasks))
    yield from first
    likely = list(dict.fromkeys(stretch.deflater for stretch in first[::-1] if stretch.deflater))
    for stretches in workers.map(_survey, (name, likely), tasks):
        yield from stretches


def _with_next(blocks: Iterator[_Block]) -> Iterator[tuple[list[_Block], list[_Block]]]:
    """Batches of blocks, each with any block that follows it."""
    batch = list(islice(blocks, _TRIED_BLOCKS))
    while batch:
        following = list(islice(blocks, _BLOCKS_IN_A_TASK))
        yield batch, following[:1]
        batch = following


def _survey(
    context: tuple[str, Sequence[Deflater]], task: tuple[list[_Block], list[_Block]]
) -> list[Stretch]:
    name, known, searches = context[0], list(context[1]), _MOST_VAIN_SEARCHES
    texts = [bgzf.inflate(name, *block) for blocks in task for block in blocks]
    stretches = []
    for (block, _), text, following in zip(task[0], texts, [*texts[1:], bytearray()], strict=False):
        head, payload = block[: bgzf.FIXED_HEADER_BYTES], block[bgzf.HEADER_BYTES : -bgzf.TRAILER_BYTES]
        candidates = [deflater for deflater in known if deflater.head == head]
        found = _maker(candidates, text, payload)
        if not found and (searches or not text):
            found = _maker(
                [other for other in block_deflaters(head) if other not in candidates], text, payload
            )
            searches -= bool(text and not found)
        if found:
            known = [found, *(other for other in known if other != found)]
        stretches.append(Stretch(len(block), len(text), found, _ends_by_lines(text, following)))
    return stretches


def _maker(candidates: Sequence[Deflater], text: bytearray, payload: bytes) -> Deflater | None:
    return next((deflater for deflater in candidates if deflate_block(deflater, text) == payload), None)


def _ends_by_lines(text: bytearray, following: bytearray) -> bool:
    room = bgzf.WRITTEN_TEXT_BYTES - len(text)
    return 0 <= room <= len(following) and bgzf.whole_lines(text + following[:room]) == len(text)
