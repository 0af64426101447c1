"""Writes the streams of one grid, each of which may draw on those before it."""

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.coders.alphabet import Spelling
from gzdvcf.codecs.coders.mixed_integers import encode_mixed
from gzdvcf.codecs.coders.rans import encode_rans
from gzdvcf.codecs.coders.sparse import encode_sparse, usual_value
from gzdvcf.codecs.predictors.operands import Operands
from gzdvcf.codecs.recipe import MIXED, SPARSE, Recipe, write_recipe
from gzdvcf.codecs.search.recipe_search import NEGATIVE, Search
from gzdvcf.codecs.section import SectionWriter
from gzdvcf.codecs.stream import Stream, all_below
from gzdvcf.codecs.varint import write_signed


class StreamEncoder:
    """Numbers the streams of one grid, finds a recipe for each, and writes them to a section."""

    def __init__(self, section: SectionWriter, sites: "StreamEncoder | None" = None) -> None:
        """The streams of `sites`, which have the same rows, count as the first of this grid."""
        self.section = section
        self.streams: list[Stream] = list(sites.streams) if sites else []
        self.search: Search = Search(self.streams, section.level, sites.search if sites else None)

    def add(self, stream: Stream, *, ids: int = 0, topic: object = None, for_all: bool = False) -> None:
        """Store a stream: quantities, or with `ids` the numbers of that many entries, in order of first use.

        Later streams look at their near neighbours, at those of the same `topic`, and at all `for_all`.
        """
        usual, exceptions = usual_value(stream.values)
        if self.search.is_sparse(exceptions, stream.support.count):
            self._write_sparse(Recipe(), stream.values, usual, exceptions)
            self.streams.append(stream)
        else:
            self.write(stream, self.search.recipe_for(stream, ids, topic))
        if exceptions:
            self.search.offer(len(self.streams) - 1, ids > 0, topic, for_all)

    def add_derived(self, stream: Stream) -> None:
        """Number a stream that the decoder can work out for itself."""
        self.search.offer(len(self.streams), ids=False, topic=None, for_all=True)
        self.streams.append(stream)

    def write(self, stream: Stream, recipe: Recipe) -> None:
        """Store a stream by the recipe, less any step that its values turn out not to allow or need."""
        support = stream.support
        operands = Operands.of_streams(support, self.streams.__getitem__)
        symbols = residuals = operands.residuals(stream.values, recipe)
        if recipe.fresh or recipe.recall is not None:
            # Guesses take the lowest symbols, so the highest values would have none.
            if not all_below(residuals, NEGATIVE):
                recipe = recipe._replace(fresh=False, recall=None)
            else:
                symbols = operands.guesser(recipe).to_symbols(residuals)
        usual, exceptions = usual_value(symbols)
        side = Buffer()
        if recipe.coder == SPARSE or self.search.is_sparse(exceptions, support.count):
            self._write_sparse(recipe, symbols, usual, exceptions)
        elif recipe.coder == MIXED:
            contexts = [operands.hashes(clues) for clues in recipe.contexts]
            mixed = encode_mixed(residuals, symbols, support, operands.guesser(recipe), contexts, side)
            self._write_coded(recipe, side, mixed)
        else:
            spelling = Spelling(symbols)
            clues = recipe.contexts[0] if recipe.contexts else ()
            while (payload := encode_rans(spelling, operands.classes(clues), support, side)) is None:
                clues = clues[:-1]
            self._write_coded(recipe._replace(contexts=(clues,) if clues else ()), side, payload)
        self.streams.append(stream)

    def _write_sparse(self, recipe: Recipe, symbols: Buffer, usual: int, exceptions: int) -> None:
        write_recipe(self.section.outline, recipe._replace(coder=SPARSE, contexts=()), len(self.streams))
        write_signed(self.section.outline, usual)
        self.section.number(exceptions)
        if exceptions:
            self.section.text(encode_sparse(symbols, usual))

    def _write_coded(self, recipe: Recipe, side: Buffer, payload: bytes) -> None:
        write_recipe(self.section.outline, recipe, len(self.streams))
        self.section.chunk(side)
        self.section.payload(payload)
