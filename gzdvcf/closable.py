"""The base of the objects that hold something open."""

from typing import Self


class Closable:
    """A context manager that closes itself at the end of the block."""

    def close(self) -> None:
        """Let go of all that it holds."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()
