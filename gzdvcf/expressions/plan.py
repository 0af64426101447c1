"""An expression as it travels to the workers: which kernels to make, of which fields."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from gzdvcf.columns.typed.field_texts import FieldTexts


class Field(NamedTuple):
    """Stands for the cells of a field, in whatever records are at hand."""

    name: bytes


class Plan:
    """A kernel that is yet to be made, and its arguments. Those may be plans and fields."""

    def __init__(self, kernel: Callable[..., Any], *arguments: object) -> None:
        self._kernel, self._arguments = kernel, arguments

    def fields(self) -> Iterator[bytes]:
        for argument in self._arguments:
            if isinstance(argument, Plan):
                yield from argument.fields()
            elif isinstance(argument, Field):
                yield argument.name

    def make(self, texts: Callable[[bytes], FieldTexts]) -> Any:
        """The kernel, over the cells that `texts` gives for each field."""
        arguments = [
            each.make(texts)
            if isinstance(each, Plan)
            else texts(each.name)
            if isinstance(each, Field)
            else each
            for each in self._arguments
        ]
        return self._kernel(*arguments)
