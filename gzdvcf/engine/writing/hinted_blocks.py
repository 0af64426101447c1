"""Spares all but the first blocks of a file the search for their recipes."""

from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from typing import TypeVar

from gzdvcf.columns.encode.table_encoder import Hints
from gzdvcf.engine.budget import Workers
from gzdvcf.engine.writing.block_encoder import EncodedBlock, Encoding

Task = TypeVar("Task")
Encoded = tuple[list[EncodedBlock], int]
"""A task's blocks, and its position in the input."""

# Not the number of workers, on which the archive must not depend.
_SEARCHED_TASKS = 2


def encode_in_workers(
    encode: Callable[[Encoding, Task], Encoded], encoding: Encoding, tasks: Iterable[Task], workers: Workers
) -> Iterator[Encoded]:
    """Encode the tasks in order. The recipes of the first are hints for all the rest, which wait for them.

    The best level searches every block, since its time goes to coding.
    """
    tasks, hints = iter(tasks), Hints()
    if encoding.level != "best":
        for blocks, position in workers.map(
            encode, encoding._replace(reports_hints=True), islice(tasks, _SEARCHED_TASKS)
        ):
            for block in blocks:
                for part in block.parts:
                    hints |= part.hints
            yield blocks, position
    yield from workers.map(encode, encoding._replace(hints=hints), tasks)
