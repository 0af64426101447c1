"""Writes the streams of one grid, each of which may draw on those before it."""

from gzdvcf.codecs.alphabet import Spelling
from gzdvcf.codecs.operands import Operands
from gzdvcf.codecs.rans import encode_rans
from gzdvcf.codecs.recipe import CONSTANT, MIXED, RANS, VARINTS, Recipe, write_recipe
from gzdvcf.codecs.search import Search
from gzdvcf.codecs.section import SectionWriter
from gzdvcf.codecs.stream import Stream, value_range
from gzdvcf.codecs.value_model import encode_mixed
from gzdvcf.codecs.varint import as_varints, write_signed
from gzdvcf.vcf.buffer import Buffer


class StreamEncoder:
    def __init__(self, section: SectionWriter, sites: "StreamEncoder | None" = None) -> None:
        """The streams of `sites`, which have the same rows, count as the first of this grid."""
        self.section = section
        self.streams: list[Stream] = list(sites.streams) if sites else []
        self.search: Search = Search(self.streams, section.level, sites.search if sites else None)

    def add(self, stream: Stream, *, ids: bool = False, topic: object = None, anchor: bool = False) -> None:
        """Store a stream. `ids` number a dictionary in order of first use, so they are no quantities.

        Later streams look at their near neighbours, at those of the same `topic`, and at every `anchor`.
        """
        least, most = value_range(stream.values)
        if least == most:
            self.write(stream, Recipe(coder=CONSTANT))
        else:
            self.write(stream, self.search.recipe_for(stream, ids, least, most, topic))
            self.search.offer(len(self.streams) - 1, ids, topic, anchor)

    def add_derived(self, stream: Stream) -> None:
        """Number a stream that the decoder can work out for itself."""
        self.search.offer(len(self.streams), ids=False, topic=None, anchor=True)
        self.streams.append(stream)

    def write(self, stream: Stream, recipe: Recipe) -> None:
        """Store a stream by the recipe, less any step that its values turn out not to allow or need."""
        support = stream.support
        operands = Operands(support, lambda number, view: self.streams[number].seen_from(support, view))
        symbols = residuals = operands.residuals(stream.values, recipe)
        if recipe.fresh or recipe.recall is not None:
            # Guesses take the lowest symbols, so the highest values would have none.
            if value_range(residuals)[0] < 0:
                recipe = recipe._replace(fresh=False, recall=None)
            else:
                symbols = operands.guesser(recipe).to_symbols(residuals)
        least, most = value_range(symbols)
        side, payload = Buffer(), None
        if least == most:
            recipe = recipe._replace(coder=CONSTANT, contexts=())
            write_signed(side, least)
        elif recipe.coder == MIXED:
            contexts = [operands.hashes(clues) for clues in recipe.contexts]
            payload = encode_mixed(residuals, symbols, support, operands.guesser(recipe), contexts, side)
        elif recipe.coder == RANS:
            spelling = Spelling(symbols)
            clues = recipe.contexts[0] if recipe.contexts else ()
            while (payload := encode_rans(spelling, operands.classes(clues), support, side)) is None:
                clues = clues[:-1]
            recipe = recipe._replace(contexts=(clues,) if clues else ())

        write_recipe(self.section.outline, recipe, len(self.streams))
        if recipe.coder == VARINTS:
            self.section.text(as_varints(symbols))
        elif payload is None:
            self.section.outline.extend(side)
        else:
            self.section.chunk(side)
            self.section.payload(payload)
        self.streams.append(stream)
