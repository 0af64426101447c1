"""What the writer of an archive needs of an output."""

from typing import Protocol


class Sink(Protocol):
    """Where a file's bytes go."""

    def write(self, data: bytes) -> None: ...

    @property
    def can_rewrite(self) -> bool: ...

    def rewrite_start(self, data: bytes) -> None: ...
