"""Reads the streams of one grid, decoding only those that are asked for and those that they draw on."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from gzdvcf.codecs.coders.mixed_integers import decode_mixed
from gzdvcf.codecs.coders.rans import decode_rans
from gzdvcf.codecs.coders.sparse import decode_sparse
from gzdvcf.codecs.predictors.operands import Operands
from gzdvcf.codecs.recipe import MIXED, SPARSE, Recipe, read_recipe
from gzdvcf.codecs.section import SectionReader
from gzdvcf.codecs.stream import Stream, Support
from gzdvcf.codecs.varint import Reader, check
from gzdvcf.limits import MAX_BLOCK_BYTES

_LONGEST_VARINT = 5


class _Sparse(NamedTuple):
    """What a section holds for a stream of the sparse coder."""

    usual: int
    exceptions: int
    text: Callable[[int], bytes] | None


class _Coded(NamedTuple):
    """What a section holds for a stream of the rANS or the mixed coder."""

    side: bytes
    payload: bytes


class Allowance:
    """How much more a table may unpack, so that a small forged one cannot fill the memory."""

    def __init__(self, units: int) -> None:
        self.left = units

    def spend(self, units: int) -> None:
        self.left -= units
        check(self.left >= 0, "a table unpacks to more than its text could need")


class StreamDecoder:
    """The streams of one grid: listed as the outline is read, and decoded when first asked for."""

    def __init__(
        self, section: SectionReader, allowance: Allowance, sites: "StreamDecoder | None" = None
    ) -> None:
        """The streams of `sites` count as the first of this grid."""
        self.section = section
        self.allowance = allowance
        self._sites = sites
        self._first: int = 0 if sites is None else len(sites)
        self._pending: list[tuple[Callable[[], Stream], list[int]]] = []
        self._decoded: dict[int, Stream] = {}
        self._other_grids: list[StreamDecoder] = []
        self._operands: Operands | None = None
        """Those of the latest stream, which the next often shares."""

    def __len__(self) -> int:
        return self._first + len(self._pending)

    def apart(
        self, sites: "StreamDecoder | None" = None, section: SectionReader | None = None
    ) -> "StreamDecoder":
        """A decoder for another grid of the same table, which is closed along with this one."""
        self._other_grids.append(StreamDecoder(section or self.section, self.allowance, sites))
        return self._other_grids[-1]

    def unpack(self, text: Callable[[int], bytes]) -> bytes:
        """Unpack a text of the section, at the cost of the table's allowance."""
        unpacked = text(min(self.allowance.left, MAX_BLOCK_BYTES))
        self.allowance.spend(len(unpacked))
        return unpacked

    def read(self, support: Callable[[], Support], after: int | None = None) -> int:
        """Take the next stream from the outline, and give its number. `support` needs stream `after`."""
        outline = self.section.outline
        recipe = read_recipe(outline, len(self))
        stored: _Sparse | _Coded
        if recipe.coder == SPARSE:
            usual, exceptions = outline.signed(), outline.number(MAX_BLOCK_BYTES)
            stored = _Sparse(usual, exceptions, self.section.text() if exceptions else None)
        else:
            stored = _Coded(outline.chunk(), self.section.payload())
        needs = recipe.streams_needed()
        if after is not None:
            needs.append(after)
        return self.derive(partial(self._decode, recipe, stored, support), needs)

    def derive(self, make: Callable[[], Stream], needs: list[int]) -> int:
        """Number a stream that `make` works out once the streams that it `needs` are decoded."""
        self._pending.append((make, needs))
        return len(self) - 1

    def stream(self, number: int) -> Stream:
        """The stream of that number, decoded after any that it needs."""
        if self._sites is not None and number < self._first:
            return self._sites.stream(number)
        if number not in self._decoded:
            # Chains of needs can be thousands long, so they are followed without recursion.
            missing, unexplored = {number}, [number]
            while unexplored:
                for need in self._pending[unexplored.pop() - self._first][1]:
                    if need >= self._first and need not in self._decoded and need not in missing:
                        missing.add(need)
                        unexplored.append(need)
            for need in sorted(missing):
                if need not in self._decoded:
                    self._decoded[need] = self._pending[need - self._first][0]()
        return self._decoded[number]

    def close(self) -> None:
        """Free the streams now. Their makers refer back to this object, so the collector would be late."""
        self._pending.clear()
        self._decoded.clear()
        self._operands = None
        while self._other_grids:
            self._other_grids.pop().close()

    def _decode(
        self, recipe: Recipe, stored: _Sparse | _Coded, find_support: Callable[[], Support]
    ) -> Stream:
        """Run the recipe backwards: its coder, its guesses, and then its linear steps."""
        support = find_support()
        self.allowance.spend(support.count)
        operands = self._operands
        if operands is None or operands.support is not support:
            operands = self._operands = Operands.of_streams(support, self.stream)
        if isinstance(stored, _Sparse):
            text = stored.text(2 * _LONGEST_VARINT * support.count) if stored.text else b""
            values = decode_sparse(Reader(text), stored.usual, stored.exceptions, support.count)
        elif recipe.coder == MIXED:
            contexts = [operands.hashes(clues) for clues in recipe.contexts]
            values = decode_mixed(
                Reader(stored.side), stored.payload, support, operands.guesser(recipe), contexts
            )
        else:
            context = operands.classes(recipe.contexts[0] if recipe.contexts else ())
            values = decode_rans(Reader(stored.side), stored.payload, context, support)
        if recipe.coder != MIXED and (recipe.fresh or recipe.recall is not None):
            operands.guesser(recipe).to_values(values)
        return Stream(support, operands.restored(values, recipe))
