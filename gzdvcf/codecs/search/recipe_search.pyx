"""Finds a stream's recipe by trying relations to earlier streams on a sample. It knows no tag by name."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t
from libc.string cimport memcmp, memset

from gzdvcf.buffers.bits cimport ints, new_ints
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.scratch cimport release, take, take_ints
from gzdvcf.codecs.coders.alphabet cimport Spelling, spell
from gzdvcf.codecs.predictors.context cimport Context, classify, hash_clues
from gzdvcf.codecs.predictors.guess cimport guess
from gzdvcf.codecs.predictors.operands cimport (
    Operands, residuals_of, seen_from, start_operands, take_changes, values_of,
)
from gzdvcf.codecs.recipe cimport (
    ABOVE, CHANGE, EXACT, FINEST, LANE, LEFT, MAX_CONTEXTS, MIXED, NEGATIVE, NEXT, RANS, ROW, VALUE,
    ZERO_TEST, Clue,
    Clues, is_own, source_operand,
)
from gzdvcf.codecs.search.cost_estimates cimport (
    Estimating, Recalling, coded_bits, recall_saving, recalled_symbols, start_estimating, start_recalling,
)
from gzdvcf.codecs.search.linear_fit cimport Fitting, add_candidate, fit_terms, start_fitting
from gzdvcf.codecs.stream cimport are_below


cdef enum:
    WINDOWS = 8
    FEWEST_LANES = 16
    OPERAND_BITS = 24
    # No search can pay for its recipe in a stream with fewer bits than this.
    FEW_BITS = 160
    # Ids from a smaller dictionary are cheap enough as they are.
    FRESH_FROM = 24
    # So many of the nearest quantities may predict a value from their next, as POS does END.
    FOLLOWED_SOURCES = 8
    MAX_TRIALS = 4
    MAX_RANKED = 2 * MAX_SOURCES + 4


# Clues with a cost each, from the cheapest.
cdef struct Ranking:
    int count
    Clue clues[MAX_RANKED]
    float costs[MAX_RANKED]


# A recipe, the probe's residuals and symbols under it, and its estimated cost for the whole stream.
cdef struct Trial:
    Recipe recipe
    const int32_t* residuals
    Spelling spelling
    float bits
    # The clues that help it, once its context has been chosen.
    Ranking helpful


cdef struct Search:
    const Question* question
    const Effort* effort
    Scratch* scratch
    Operands operands
    Estimating estimating
    const int32_t* values
    bint has_lanes
    # The bits that a step must save, and those below which none is tried.
    float toll
    float least_bits


cdef Support probe_of(Support whole, Py_ssize_t size, bint along_rows):
    """A sample of a support: some lanes over a few runs of rows, so most cells keep the one above them.

    `along_rows` takes every lane of fewer rows, which shows what the samples of one record have in common.
    """
    cdef Py_ssize_t stride = 1, window, i = 0, taken = 0, count = whole.data.count
    if count <= size + size // 4:
        return whole
    cdef const int32_t* cells = whole.data.cells
    while not along_rows and whole.data.lanes >= 2 * stride * FEWEST_LANES and count >= 2 * stride * size:
        stride *= 2
    cdef Buffer picks = new_ints(size)
    cdef int32_t* picked = ints(picks)
    for window in range(WINDOWS):
        i = max(i, count * window // WINDOWS)
        while i < count and taken < size * (window + 1) // WINDOWS:
            picked[taken] = cells[i]
            taken += cells[i] & (stride - 1) == 0
            i += 1
    if taken < size // 4:
        for i in range(size):
            picked[i] = cells[i]
        taken = size
    picks.size = 4 * taken
    return whole.with_cells(picks)


cdef int find_recipe(const Question* question, Recipe* recipe, Scratch* scratch) except -1 nogil:
    """The best recipe that the effort finds: linear prediction and recall against none, and then contexts."""
    cdef Py_ssize_t count = question.stream.support.count, entries = question.entries
    memset(recipe, 0, sizeof(Recipe))
    recipe.coder = RANS
    recipe.folds = not entries and not are_below(question.stream.values, count, NEGATIVE)
    recipe.fresh = entries > min(FRESH_FROM, count // 2) and entries > count // 200
    if not question.effort.neighbours:
        return 0
    cdef void* mark = scratch.taken
    cdef Search search
    cdef Search* s = &search
    start_search(s, question, scratch)
    cdef Trial* trials = <Trial*>take(scratch, MAX_TRIALS * sizeof(Trial))
    cdef int i, best = 0, trial_count = try_predictions(s, recipe, trials)
    for i in range(trial_count):
        best = i if trials[i].bits < trials[best].bits else best
    cdef float fewest = trials[best].bits
    cdef Trial* winner = trials + best
    choose_context(s, winner)
    for i in range(trial_count):
        # A context can rescue the plain values, but seldom a prediction that has already lost.
        if i != best and (s.effort.mixes or (i == 0 and trials[0].bits < <float>2.5 * fewest)):
            choose_context(s, trials + i)
            winner = trials + i if trials[i].bits < winner.bits else winner
    recipe[0] = winner.recipe
    if s.effort.mixes:
        choose_mixture(s, winner, trials, trial_count, recipe)
    release(scratch, mark)
    return 0


cdef int start_search(Search* s, const Question* question, Scratch* scratch) except -1 nogil:
    cdef Py_ssize_t count = question.stream.support.count
    s.question, s.effort, s.scratch = question, &question.effort, scratch
    start_operands(&s.operands, question.probe, question.sources, scratch)
    s.operands.is_probe = True
    start_estimating(&s.estimating, question.probe, <float>count / question.probe.count, scratch)
    s.values, s.has_lanes = seen_from(question.probe, question.stream, 0, scratch), question.probe.lanes > 1
    s.toll = s.effort.toll * count + OPERAND_BITS
    s.least_bits = max(FEW_BITS, 2 * s.toll)
    return 0


cdef int try_predictions(Search* s, const Recipe* plain, Trial* trials) except -1 nogil:
    """Fill `trials`, first with that of the plain recipe, and give their number."""
    cdef StreamData stream = s.question.stream
    cdef Operands whole
    trials[0].recipe, trials[0].residuals = plain[0], residuals_of(&s.operands, plain, s.values)
    cdef const int32_t* symbols = trials[0].residuals
    if plain.fresh:
        start_operands(&whole, stream.support, NULL, s.scratch)
        stream.values = guess(&whole, plain, stream.values)
        symbols = seen_from(s.question.probe, stream, 0, s.scratch)
    judge(s, trials, symbols)
    if trials[0].bits <= s.least_bits:
        return 1
    cdef int count = 1 + try_recall(s, trials, trials + 1)
    if not s.question.entries and try_linear(s, trials + count, trials[0].bits):
        count += 1
        if s.effort.mixes and trials[count - 1].bits < <float>0.7 * trials[0].bits:
            count += try_recall(s, trials + count - 1, trials + count)
    return count


cdef int judge(Search* s, Trial* trial, const int32_t* symbols) except -1 nogil:
    """Spell a trial's symbols, and estimate its cost with no context."""
    cdef Context none = Context(NULL, 1, NULL, 0, 0)
    cdef int steps = trial.recipe.term_count + trial.recipe.recalls * (1 + trial.recipe.key.count)
    spell(&trial.spelling, symbols, s.question.probe.count, s.estimating.scale, s.scratch)
    trial.bits, trial.helpful.count = coded_bits(&s.estimating, &trial.spelling, &none) + steps * s.toll, 0
    return 0


cdef bint try_linear(Search* s, Trial* best, float to_beat) except -1 nogil:
    """Predict the values from other streams', or the changes from their changes. True if that is cheaper."""
    cdef Fitting* levels = <Fitting*>take(s.scratch, 2 * sizeof(Fitting))
    cdef Fitting* steps = levels + 1
    cdef Py_ssize_t count = s.question.probe.count
    cdef int32_t* changes = take_ints(s.scratch, count)
    take_changes(s.values, s.question.probe, changes, s.scratch)
    start_fitting(levels, s.values, count)
    start_fitting(steps, changes, count)
    cdef int source, followed = 0 if s.has_lanes else FOLLOWED_SOURCES
    cdef int32_t operand
    for source in range(s.question.source_count):
        if followed and not s.question.are_ids[source]:
            operand, followed = source_operand(source, NEXT), followed - 1
            add_candidate(levels, operand, values_of(&s.operands, operand), count)
    for source in range(s.question.source_count - 1, -1, -1):
        if not s.question.are_ids[source]:
            operand = source_operand(source, VALUE)
            add_candidate(levels, operand, values_of(&s.operands, operand), count)
            add_candidate(steps, operand + CHANGE, values_of(&s.operands, operand + CHANGE), count)

    cdef Trial* trial = <Trial*>take(s.scratch, sizeof(Trial))
    cdef Recipe* recipe = &trial.recipe
    cdef int chain
    cdef bint has_won = False, has_tried_centre = False
    for chain in range(3 if s.effort.clues else 2):
        memset(recipe, 0, sizeof(Recipe))
        recipe.coder, recipe.delta = RANS, chain == 1
        fit_terms(steps if recipe.delta else levels, chain == 2, recipe)
        recipe.folds = recipe.term_count or not are_below(
            <const int32_t*>changes if recipe.delta else s.values, count, NEGATIVE
        )
        if not recipe.term_count and not recipe.delta:
            # That is the plain recipe, but for the centre of values that have a sign.
            if has_tried_centre or not recipe.folds:
                continue
            has_tried_centre = True
        trial.residuals = residuals_of(&s.operands, recipe, s.values)
        judge(s, trial, trial.residuals)
        if trial.bits < to_beat:
            best[0], to_beat, has_won = trial[0], trial.bits, True
    return has_won


cdef inline void rank(Ranking* ranking, Clue clue, float cost) noexcept nogil:
    cdef int place = ranking.count
    while place and ranking.costs[place - 1] > cost:
        ranking.clues[place], ranking.costs[place] = ranking.clues[place - 1], ranking.costs[place - 1]
        place -= 1
    ranking.clues[place], ranking.costs[place] = clue, cost
    ranking.count += 1


cdef inline Clues with_clue(Clues clues, Clue clue) noexcept nogil:
    """The clues and one more. Any of the stream's own past stays last."""
    cdef int place = clues.count
    if place and is_own(clues.items[place - 1].operand):
        place -= 1
        clues.items[place + 1] = clues.items[place]
    clues.items[place] = clue
    clues.count += 1
    return clues


cdef inline Clues no_clues() noexcept nogil:
    cdef Clues clues
    memset(&clues, 0, sizeof(Clues))
    return clues


cdef inline Clues just(int32_t operand, int grain) noexcept nogil:
    return with_clue(no_clues(), Clue(operand, grain))


cdef float saving_by(Search* s, Recalling* recalling, Clues key) except? -1 nogil:
    cdef void* mark = s.scratch.taken
    cdef Context context
    hash_clues(&s.operands, &key, &context)
    cdef float saving = recall_saving(recalling, &context) - key.count * s.toll
    release(s.scratch, mark)
    return saving


cdef bint try_recall(Search* s, const Trial* base, Trial* trial) except -1 nogil:
    """Add recall to `base`, by the best key of up to two clues. False if that saves little."""
    cdef Recalling recalling
    start_recalling(&recalling, &s.estimating, base.residuals, &base.spelling)
    cdef Ranking ranking
    cdef int i
    cdef int32_t operand
    ranking.count = 0
    for i in range(s.question.source_count + 1):
        operand = source_operand(i, VALUE) if i < s.question.source_count else LANE if s.has_lanes else ABOVE
        rank(&ranking, Clue(operand, EXACT), -saving_by(s, &recalling, just(operand, EXACT)))
    cdef Clues pair, key = no_clues(), single = with_clue(no_clues(), ranking.clues[0])
    cdef float saving, saved = saving_by(s, &recalling, key)
    if -ranking.costs[0] > saved:
        key, saved = single, -ranking.costs[0]
    if saved < <float>0.05 * base.bits:
        return False
    if key.count and saved < <float>0.9 * base.bits:
        for i in range(1, min(2 * s.effort.clues + 1, ranking.count)):
            pair = with_clue(single, ranking.clues[i])
            saving = saving_by(s, &recalling, pair)
            if saving > saved:
                key, saved = pair, saving
    cdef Context context
    hash_clues(&s.operands, &key, &context)
    trial.recipe, trial.residuals = base.recipe, base.residuals
    trial.recipe.recalls, trial.recipe.key = True, key
    judge(s, trial, recalled_symbols(&recalling, &context))
    return True


cdef float bits_under(Search* s, const Trial* trial, Clues clues) except -1 nogil:
    """The cost of a trial's symbols in a context, with a toll if that rules out the wide coder."""
    cdef void* mark = s.scratch.taken
    cdef Context context
    classify(&s.operands, &clues, &context)
    cdef float bits = coded_bits(&s.estimating, &trial.spelling, &context)
    release(s.scratch, mark)
    return bits + (s.toll if context.own and s.question.stream.support.count >= WIDE_FROM else 0)


cdef void list_clues(Search* s, Ranking* candidates) noexcept nogil:
    cdef int source
    candidates.count = 0
    for source in range(s.question.source_count):
        rank(candidates, Clue(source_operand(source, VALUE), FINEST if s.question.are_ids[source] else 2), 0)
    rank(candidates, Clue(ABOVE, 2), 0)
    for source in range(
        min(s.question.source_count, s.effort.neighbours) if s.has_lanes or s.effort.mixes else 0
    ):
        rank(candidates, Clue(source_operand(source, CHANGE), ZERO_TEST), 0)
    if s.has_lanes:
        rank(candidates, Clue(LEFT, 2), 0)
        rank(candidates, Clue(LANE, FINEST), 0)


cdef float best_grain(Search* s, const Trial* trial, Clues chosen, Clue* clue, float fewest) except -1 nogil:
    """Give the clue the grain at which it best adds to those chosen, and give the cost with it."""
    cdef int[5] grains = [FINEST, 3, 1, 4, ZERO_TEST]
    cdef int i, tried = clue.grain
    cdef float bits
    for i in range(3 if tried == ZERO_TEST else 5):
        bits = INFINITY if grains[i] == tried else bits_under(
            s, trial, with_clue(chosen, Clue(clue.operand, grains[i]))
        )
        if bits < fewest:
            fewest, clue.grain = bits, grains[i]
    return fewest


cdef int choose_context(Search* s, Trial* trial) except -1 nogil:
    """Give the trial the clues that help it most, one by one."""
    if not s.effort.clues or trial.bits < s.least_bits:
        return 0
    cdef Clues chosen = no_clues()
    cdef Ranking candidates, scored
    cdef Clue clue
    cdef float cost, alone = bits_under(s, trial, chosen)
    cdef float bits = alone
    cdef int i
    list_clues(s, &candidates)
    while candidates.count and chosen.count < s.effort.clues:
        scored.count = 0
        for i in range(candidates.count):
            rank(&scored, candidates.clues[i], bits_under(s, trial, with_clue(chosen, candidates.clues[i])))
        for i in range(0 if chosen.count else scored.count):
            if scored.costs[i] < alone:
                rank(&trial.helpful, scored.clues[i], scored.costs[i])
        clue = scored.clues[0]
        cost = best_grain(s, trial, chosen, &clue, scored.costs[0])
        if cost > bits - s.toll - <float>0.005 * bits:
            break
        rank(&trial.helpful, clue, chosen.count - <float>MAX_RANKED)
        chosen, bits, candidates.count = with_clue(chosen, clue), cost, 0
        for i in range(1, scored.count):
            if not (is_own(scored.clues[i].operand) and is_own(chosen.items[chosen.count - 1].operand)):
                rank(&candidates, scored.clues[i], 0)
        candidates.count = candidates.count if s.effort.mixes else min(candidates.count, 4)
    trial.recipe.contexts[0], trial.recipe.context_count = chosen, chosen.count > 0
    trial.bits += bits - alone + chosen.count * s.toll
    return 0


cdef void add_context(Recipe* recipe, Clues clues) noexcept nogil:
    """Give the mixer one more context, unless it has that one or enough."""
    cdef int i
    for i in range(recipe.context_count):
        if recipe.contexts[i].count == clues.count:
            if not memcmp(recipe.contexts[i].items, clues.items, clues.count * sizeof(Clue)):
                return
    if clues.count and recipe.context_count < MAX_CONTEXTS:
        recipe.contexts[recipe.context_count] = clues
        recipe.context_count += 1


cdef Clues first_outer(const Ranking* singles, int count, int grain) noexcept nogil:
    """The first few clues that are not of the stream's own past, at this grain."""
    cdef Clues clues = no_clues()
    cdef int i
    for i in range(singles.count):
        if clues.count < count and not is_own(singles.clues[i].operand):
            clues = with_clue(clues, Clue(singles.clues[i].operand, grain))
    return clues


cdef void choose_mixture(
    Search* s, const Trial* winner, const Trial* trials, int trial_count, Recipe* recipe
) noexcept nogil:
    """The mixer's contexts, of several sizes: broad ones learn quickly, and narrow ones know more."""
    cdef Ranking singles
    cdef int i, k
    cdef bint is_new
    singles.count = 0
    for i in range(winner.helpful.count):
        is_new = True
        for k in range(singles.count):
            is_new &= singles.clues[k].operand != winner.helpful.clues[i].operand
        if is_new:
            rank(&singles, winner.helpful.clues[i], 0)
    recipe.coder = MIXED
    for i in range(min(singles.count, 3)):
        add_context(recipe, with_clue(no_clues(), singles.clues[i]))
    add_context(recipe, just(ABOVE, 3))
    add_context(recipe, first_outer(&singles, 1, EXACT))
    add_context(recipe, first_outer(&singles, 2, EXACT))
    for i in range(trial_count):
        if trials[i].recipe.recalls:
            add_context(recipe, trials[i].recipe.key)
            break
    cdef Clues leading = no_clues()
    if s.has_lanes:
        if singles.count and not is_own(singles.clues[0].operand):
            leading = with_clue(leading, singles.clues[0])
        add_context(recipe, with_clue(leading, Clue(LANE, EXACT)))
        add_context(recipe, with_clue(leading, Clue(ROW, EXACT)))
    if s.estimating.scale > 1:
        add_context(recipe, with_clue(first_outer(&singles, 1, 4), Clue(ABOVE, 4)))
        add_context(recipe, first_outer(&singles, 2, 3))
