"""Finds a stream's recipe by trying relations to earlier streams on a sample. It knows no tag by name."""

from typing import NamedTuple

from gzdvcf.buffers.buffer import Buffer
from gzdvcf.codecs.coders.alphabet import Spelling
from gzdvcf.codecs.coders.mixed_integers import MAX_CONTEXTS
from gzdvcf.codecs.level import Level
from gzdvcf.codecs.predictors.context import ABOVE, EXACT, FINEST, LANE, LEFT, ROW, ZERO_TEST, Context
from gzdvcf.codecs.predictors.guess import Guesser
from gzdvcf.codecs.predictors.linear import add_weighted
from gzdvcf.codecs.predictors.operands import Operands
from gzdvcf.codecs.recipe import MIXED, Clue, Clues, Recipe, is_own, stream_operand
from gzdvcf.codecs.search.cost_estimates import Recaller, best_term, coded_bits, typical_value
from gzdvcf.codecs.search.probe import Probe
from gzdvcf.codecs.stream import CHANGE, NEXT, VALUE, Stream, Support, all_below, changes


class Effort(NamedTuple):
    """How far a level searches, and which coders it may choose."""

    probe_size: int
    neighbours: int
    """How many of the latest streams are tried as operands."""
    clues: int
    """The most clues in a context."""
    toll: float
    """Bits per value that a step must save to be worth its time."""
    sparse: float
    """Up to this share of exceptions, a stream is stored as a list of them, which is quickest."""
    mixes: bool


EFFORTS: dict[Level, Effort] = {
    "fast": Effort(probe_size=512, neighbours=4, clues=0, toll=0.3, sparse=0.08, mixes=False),
    "default": Effort(probe_size=2048, neighbours=8, clues=2, toll=0.06, sparse=0.02, mixes=False),
    "best": Effort(probe_size=8192, neighbours=32, clues=3, toll=0.0, sparse=0.0003, mixes=True),
}

# A search costs the same however short its stream, which adds up in a file with hundreds of tags.
# So only this many streams under each length get one in full, and the rest get a quick one.
_FULL_SEARCHES = {6000: 24, 24_000: 32}
_SMALL_PROBE = 512
_QUICK_EFFORTS: dict[Level, Effort] = {
    "fast": EFFORTS["fast"]._replace(neighbours=0),
    "default": EFFORTS["default"]._replace(probe_size=192, neighbours=3, clues=0),
    "best": EFFORTS["best"],
}

NEGATIVE = 1 << 31
"""Where negative values start, when they are read without a sign."""
_MOST_TERMS = 3
_OPERAND_BITS = 24
# No search can pay for its recipe in a stream with fewer exceptions or bits than these.
_FEW_EXCEPTIONS = 6
_FEW_BITS = 160
# Ids from a smaller dictionary are cheap enough as they are.
_FRESH_FROM = 24


class Offer(NamedTuple):
    """An earlier stream that may serve as an operand, and whether its values are dictionary ids."""

    number: int
    ids: bool


class Trial(NamedTuple):
    """A recipe, the probe's symbols under it, and its estimated cost for the whole stream."""

    recipe: Recipe
    spelling: Spelling
    bits: float


class Search:
    """Chooses recipes for the streams of one grid, and keeps the streams that later ones may draw on."""

    def __init__(self, streams: list[Stream], level: Level, sites: "Search | None") -> None:
        self._streams = streams
        self._effort = EFFORTS[level]
        self._quick_effort = _QUICK_EFFORTS[level]
        self._searches_left = dict(_FULL_SEARCHES)
        self._offers: list[Offer] = []
        self._seen_by_all: list[Offer] = list(sites._seen_by_all) if sites else []
        self._topics: dict[object, list[Offer]] = dict(sites._topics) if sites else {}
        if sites and self._effort.mixes:
            self._offers += sites._offers
        self._probes: dict[tuple[Support, int], tuple[Probe, Operands]] = {}

    def offer(self, number: int, ids: bool, topic: object, for_all: bool) -> None:
        """Let later streams try this one as an operand."""
        offer = Offer(number, ids)
        self._offers.append(offer)
        if for_all:
            self._seen_by_all.append(offer)
        if topic is not None:
            self._topics[topic] = [*self._topics.get(topic, ())[-3:], offer]

    def is_sparse(self, exceptions: int, count: int) -> bool:
        """Whether a stream with so few exceptions is stored as a list of them."""
        return exceptions <= self._effort.sparse * count + _FEW_EXCEPTIONS

    def recipe_for(self, stream: Stream, ids: int, topic: object) -> Recipe:
        """The best recipe that the level finds. `ids` and `topic` are as for `StreamEncoder.add`."""
        signed = not ids and not all_below(stream.values, NEGATIVE)
        fresh = ids > min(_FRESH_FROM, stream.support.count // 2) and ids > stream.support.count // 200
        plain = Recipe(centre=0 if signed else None, fresh=fresh)
        effort, general = self._effort, self._seen_by_all
        length = next((length for length in self._searches_left if stream.support.count < length), None)
        if length and not effort.mixes:
            self._searches_left[length] -= 1
            if self._searches_left[length] < 0:
                effort, general = self._quick_effort, []
        if not effort.neighbours:
            return plain
        # Only the best level can afford to search among most of a stream's values.
        affordable = effort.probe_size if effort.mixes else max(stream.support.count // 12, _SMALL_PROBE)
        probe, operands = self._probe(stream.support, min(effort.probe_size, affordable))
        offers = dict.fromkeys([*self._offers[-effort.neighbours :], *self._topics.get(topic, ()), *general])
        return _StreamSearch(stream, probe, operands, list(offers), effort).run(plain, ids > 0)

    def _probe(self, support: Support, size: int) -> tuple[Probe, Operands]:
        if (support, size) not in self._probes:
            probe, streams = Probe(support, size), self._streams
            operands = Operands(probe.support, lambda number, view: probe.look(streams[number], view))
            self._probes[support, size] = probe, operands
        return self._probes[support, size]


class _StreamSearch:
    """The search for one stream's recipe, on its probe."""

    def __init__(
        self, stream: Stream, probe: Probe, operands: Operands, offers: list[Offer], effort: Effort
    ) -> None:
        self.stream = stream
        self.probe = probe
        self.operands = operands
        self.offers = offers
        self.effort = effort
        self.values = probe.sample(stream.values)
        self.wide = stream.support.lanes > 1
        self.toll = effort.toll * stream.support.count + _OPERAND_BITS

    def run(self, plain: Recipe, ids: bool) -> Recipe:
        """Try linear prediction and recall against the `plain` recipe, then contexts. Give the cheapest."""
        residuals = symbols = self.operands.residuals(self.values, plain)
        if plain.fresh:
            symbols = self.probe.sample(
                Guesser(self.stream.support, None, True).to_symbols(self.stream.values)
            )
        trials = [self.trial(plain, symbols)]
        if trials[0].bits > max(_FEW_BITS, 2 * self.toll):
            recalled = self.recall_trial(trials[0], residuals)
            linear = None if ids else min(self.linear_trials(), key=lambda trial: trial.bits)
            if linear and linear.bits < trials[0].bits:
                trials.append(linear)
                if self.effort.mixes and linear.bits < 0.7 * trials[0].bits:
                    trials += self.recall_trial(linear, self.operands.residuals(self.values, linear.recipe))
            trials += recalled
        trials.sort(key=lambda trial: trial.bits)
        if not self.effort.mixes:
            # A context can rescue the plain values, but seldom a prediction that has already lost.
            trials = [
                trials[0],
                *(t for t in trials[1:] if t.recipe is plain and t.bits < 2.5 * trials[0].bits),
            ]
        best, ranking = min((self.with_context(trial) for trial in trials), key=lambda found: found[0].bits)
        if self.effort.mixes:
            return best.recipe._replace(coder=MIXED, contexts=self.mixture(best.recipe, ranking, trials))
        return best.recipe

    def trial(self, recipe: Recipe, symbols: Buffer) -> Trial:
        spelling = Spelling(symbols, self.probe.scale)
        steps = len(recipe.terms) + (0 if recipe.recall is None else 1 + len(recipe.recall))
        return Trial(recipe, spelling, self.bits(spelling, Context()) + steps * self.toll)

    def bits(self, spelling: Spelling, context: Context) -> float:
        return coded_bits(spelling, context, self.probe.support, self.probe.scale)

    def linear_trials(self) -> list[Trial]:
        """Trials that predict the values from other streams', or the changes from their changes."""
        quantities = [offer.number for offer in self.offers if not offer.ids]
        levels = [stream_operand(number, VALUE) for number in quantities]
        if not self.wide:
            levels += [stream_operand(number, NEXT) for number in quantities[-2:]]
        steps = [stream_operand(number, CHANGE) for number in quantities]
        chains = [(False, levels, False), (True, steps, False), (False, levels, True)]
        chains = chains if self.effort.clues else chains[:2]
        recipes = {self.linear_recipe(*chain) for chain in chains}
        return [
            self.trial(recipe, self.operands.residuals(self.values, recipe))
            for recipe in sorted(recipes, key=repr)
        ]

    def linear_recipe(self, delta: bool, candidates: list[int], any_weight: bool) -> Recipe:
        """A recipe that subtracts, one by one, the candidates that most narrow what is left."""
        left = changes(self.values, self.probe.support) if delta else self.values
        buffers = [self.operands.values(operand) for operand in candidates]
        weights: dict[int, int] = {}
        for _ in range(_MOST_TERMS + any_weight):
            found = best_term(left, buffers, any_weight)
            if found is None:
                break
            index, weight = found
            left = add_weighted(left, buffers[index], weight, -1)
            weights[candidates[index]] = max(
                -(2**31), min(weights.get(candidates[index], 0) + weight, 2**31 - 1)
            )
        centre = typical_value(left)
        one_sided = not weights and all_below(left, NEGATIVE)
        return Recipe(delta, tuple(weights.items()), None if one_sided else centre)

    def recall_trial(self, base: Trial, residuals: Buffer) -> list[Trial]:
        """`base` with recall by the best key of up to two clues, or no trial if that saves little."""
        recaller = Recaller(residuals, base.spelling, self.probe.support, self.probe.scale)
        clues = [(stream_operand(offer.number, VALUE), EXACT) for offer in self.offers]
        clues += [(LANE, EXACT)] if self.wide else [(ABOVE, EXACT)]

        def saving(key: Clues) -> float:
            return recaller.saving(self.operands.hashes(key)) * self.probe.scale - len(key) * self.toll

        ranked = sorted(((saving(key), key) for key in [(), *((clue,) for clue in clues)]), reverse=True)
        saved, key = ranked[0]
        if saved < 0.05 * base.bits:
            return []
        if self.effort.clues and len(key) == 1 and saved < 0.9 * base.bits:
            partners = [other[0] for _, other in ranked[1 : 2 * self.effort.clues + 1] if other]
            pairs = [tuple(sorted((*key, partner), key=lambda clue: is_own(clue[0]))) for partner in partners]
            saved, key = max([(saved, key), *((saving(pair), pair) for pair in pairs)])
        return [
            self.trial(base.recipe._replace(recall=key), recaller.symbols_with(self.operands.hashes(key)))
        ]

    def with_context(self, trial: Trial) -> tuple[Trial, list[Clue]]:
        """The trial under its best context, and the clues that help it, the most helpful first."""
        if not self.effort.clues or trial.bits < max(_FEW_BITS, 2 * self.toll):
            return trial, []
        spelling = trial.spelling
        alone = bits = self.bits(spelling, Context())
        candidates = [
            (stream_operand(offer.number, VALUE), FINEST if offer.ids else 2) for offer in self.offers
        ]
        candidates += [(ABOVE, 2)]
        if self.wide or self.effort.mixes:
            candidates += [
                (stream_operand(offer.number, CHANGE), ZERO_TEST)
                for offer in self.offers[: self.effort.neighbours]
            ]
        if self.wide:
            candidates += [(LEFT, 2), (LANE, FINEST)]
        chosen: list[Clue] = []
        ranking: list[Clue] = []
        outer, own = Context(), None

        def bits_with(clue: Clue) -> float:
            context = self.operands.refined(outer, clue)
            return self.bits(spelling, context.with_own(*own) if own else context)

        while candidates and len(chosen) < self.effort.clues:
            scored = sorted((bits_with(clue), clue) for clue in candidates)
            ranking = ranking or [clue for cost, clue in scored if cost < alone]
            cost, clue = scored[0]
            grains = (FINEST, 3, 1) if clue[1] == ZERO_TEST else (ZERO_TEST, 1, 3, 4, FINEST)
            cost, clue = min(
                (cost, clue), *((bits_with((clue[0], grain)), (clue[0], grain)) for grain in grains)
            )
            if cost > bits - self.toll - 0.005 * bits:
                break
            bits = cost
            chosen.append(clue)
            if is_own(clue[0]):
                own = clue
            else:
                outer = self.operands.refined(outer, clue)
            rest = [other for _, other in scored[1:] if not (own and is_own(other[0]))]
            candidates = rest if self.effort.mixes else rest[:4]
        context = tuple(sorted(chosen, key=lambda clue: is_own(clue[0])))
        total = trial.bits - alone + bits + len(chosen) * self.toll
        return Trial(
            trial.recipe._replace(contexts=(context,) if context else ()), spelling, total
        ), chosen + ranking

    def mixture(self, recipe: Recipe, ranking: list[Clue], trials: list[Trial]) -> tuple[Clues, ...]:
        """The mixer's contexts, of several sizes: broad ones learn quickly, and narrow ones know more."""
        together = recipe.contexts[0] if recipe.contexts else ()
        singles = list({operand: (operand, grain) for operand, grain in reversed(ranking)}.values())
        singles.sort(key=ranking.index)
        outer = [operand for operand, _ in singles if not is_own(operand)]
        contexts: list[Clues] = [together, *((clue,) for clue in singles[:3]), ((ABOVE, 3),)]
        contexts += [tuple((operand, EXACT) for operand in outer[:count]) for count in (1, 2)]
        contexts += [trial.recipe.recall for trial in trials if trial.recipe.recall][:1]
        if self.wide:
            leading = [clue for clue in singles[:1] if not is_own(clue[0])]
            contexts += [(*leading, (place, EXACT)) for place in (LANE, ROW)]
        if self.probe.scale > 1:
            contexts.append((*((operand, 4) for operand in outer[:1]), (ABOVE, 4)))
            contexts.append(tuple((operand, 3) for operand in outer[:2]))
        return tuple(dict.fromkeys(clues for clues in contexts if clues))[:MAX_CONTEXTS]
