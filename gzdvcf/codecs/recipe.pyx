"""A stream's recipe: all that a decoder must know of how the encoder chose to predict and code it."""

from gzdvcf.buffers.bits cimport zigzag
from gzdvcf.codecs.varint cimport read_number, read_signed, require, write_number


cdef enum:
    CODER_BITS = 3
    DELTA = 4
    TERMS = 8
    FOLD = 16
    FRESH = 32
    RECALL = 64


cdef int write_recipe(Buffer out, const Recipe* recipe, const Sources* sources) except -1 nogil:
    """Append the recipe as SPEC.md lays it out."""
    cdef int i, steps = DELTA * recipe.delta + TERMS * (recipe.term_count > 0) + FOLD * recipe.folds
    write_number(out, recipe.coder + steps + FRESH * recipe.fresh + RECALL * recipe.recalls)
    if recipe.term_count:
        write_number(out, recipe.term_count)
    for i in range(recipe.term_count):
        write_operand(out, recipe.terms[i].operand, sources)
        write_number(out, zigzag(recipe.terms[i].weight))
    if recipe.folds:
        write_number(out, zigzag(recipe.centre))
    if recipe.recalls:
        write_clues(out, &recipe.key, sources)
    if recipe.coder != SPARSE:
        write_number(out, recipe.context_count)
        for i in range(recipe.context_count):
            write_clues(out, recipe.contexts + i, sources)
    return 0


cdef int write_operand(Buffer out, int32_t operand, const Sources* sources) except -1 nogil:
    return write_number(out, renumbered(operand, sources))


cdef inline int32_t renumbered(int32_t operand, const Sources* sources) noexcept nogil:
    """The operand with the number that `sources` has for its source."""
    if operand < FIRST_SOURCE:
        return operand
    return source_operand(sources.backs[(operand - FIRST_SOURCE) // VIEWS], operand % VIEWS)


cdef void renumber_sources(Recipe* recipe, const Sources* places) noexcept nogil:
    """Move each source of the recipe to the place that `places` has for it."""
    cdef int i, k
    cdef Clues* clues
    for i in range(recipe.term_count):
        recipe.terms[i].operand = renumbered(recipe.terms[i].operand, places)
    for k in range(1 + recipe.context_count):
        clues = &recipe.contexts[k - 1] if k else &recipe.key
        for i in range(clues.count):
            clues.items[i].operand = renumbered(clues.items[i].operand, places)


cdef int write_clues(Buffer out, const Clues* clues, const Sources* sources) except -1 nogil:
    cdef int i
    write_number(out, clues.count)
    for i in range(clues.count):
        write_operand(out, clues.items[i].operand, sources)
        write_number(out, clues.items[i].grain)
    return 0


cdef int read_recipe(Unread* stored, Py_ssize_t earlier, Recipe* recipe, Sources* sources) except -1 nogil:
    """Undo `write_recipe` for a stream that has so many before it, and refuse what the format does not allow.

    The sources are listed as they are first named.
    """
    cdef int i, steps = read_number(stored, 2 * RECALL - 1)
    sources.count = recipe.centre = recipe.key.count = recipe.context_count = recipe.contexts[0].count = 0
    recipe.coder, recipe.delta, recipe.folds = steps & CODER_BITS, steps & DELTA != 0, steps & FOLD != 0
    recipe.fresh, recipe.recalls = steps & FRESH != 0, steps & RECALL != 0
    recipe.term_count = read_number(stored, MAX_TERMS) if steps & TERMS else 0
    for i in range(recipe.term_count):
        recipe.terms[i].operand = read_operand(stored, earlier, sources)
        require(not is_own(recipe.terms[i].operand), "a stream is its own term")
        read_signed(stored, &recipe.terms[i].weight)
    if recipe.folds:
        read_signed(stored, &recipe.centre)
    if recipe.recalls:
        read_clues(stored, earlier, &recipe.key, sources)
    if recipe.coder != SPARSE:
        recipe.context_count = read_number(stored, MAX_CONTEXTS if recipe.coder == MIXED else 1)
    for i in range(recipe.context_count):
        read_clues(stored, earlier, recipe.contexts + i, sources)
    for i in range(0 if recipe.coder == MIXED else recipe.contexts[0].count):
        require(recipe.contexts[0].items[i].grain != EXACT, "a table is chosen by an exact value")
    return 0


cdef int32_t read_operand(Unread* stored, Py_ssize_t earlier, Sources* sources) except -1 nogil:
    cdef int32_t operand = read_number(stored, source_operand(earlier, VALUE) - 1)
    if operand < FIRST_SOURCE:
        return operand
    return source_operand(source_at(sources, (operand - FIRST_SOURCE) // VIEWS), operand % VIEWS)


cdef int read_clues(Unread* stored, Py_ssize_t earlier, Clues* clues, Sources* sources) except -1 nogil:
    cdef int i
    clues.count = read_number(stored, MAX_CLUES)
    for i in range(clues.count):
        clues.items[i].operand = read_operand(stored, earlier, sources)
        clues.items[i].grain = read_number(stored, EXACT)
        require(
            i + 1 == clues.count or not is_own(clues.items[i].operand),
            "a stream's own past is not its last clue"
        )
    return 0
