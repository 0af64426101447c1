"""What a recipe's operands stand for at the cells of one stream, and the linear steps that use them.

Under those a value is stored as what is left after a weighted sum of known values.
"""

from libc.stdint cimport int64_t
from libc.string cimport memset

from gzdvcf.buffers.bits cimport hot_loop, unzigzag, zigzag
from gzdvcf.buffers.scratch cimport keep, take_ints, take_zeros
from gzdvcf.codecs.recipe cimport CHANGE, LANE, NEXT, UNIT
from gzdvcf.codecs.stream cimport is_full, lane_mask, places_in


cdef void start_operands(
    Operands* operands, SupportData* support, const StreamData* sources, Scratch* scratch
) noexcept nogil:
    memset(operands, 0, sizeof(Operands))
    operands.support, operands.sources, operands.scratch = support, sources, scratch


cdef const int32_t* values_of(Operands* operands, int32_t operand) except NULL nogil:
    """The operand's value at each cell, which is worked out once. It must not be the stream's own past."""
    if operands.known[operand] == NULL:
        if operand < FIRST_SOURCE:
            operands.known[operand] = lanes_or_rows(operands.support, operand == LANE, operands.scratch)
        else:
            operands.known[operand] = viewed(operands, (operand - FIRST_SOURCE) // VIEWS, operand % VIEWS)
    return operands.known[operand]


cdef const int32_t* lanes_or_rows(const SupportData* support, bint lanes, Scratch* scratch) except NULL nogil:
    cdef Py_ssize_t i, count = support.count
    cdef int32_t* out = <int32_t*>keep(scratch, 4 * count)
    cdef const int32_t* cells = support.cells
    cdef int32_t shift = 0 if lanes else support.shift, mask = lane_mask(support) if lanes else -1
    for i in range(count):
        out[i] = cells[i] >> shift & mask
    return out


cdef const int32_t* viewed(Operands* operands, int number, int view) except NULL nogil:
    cdef StreamData source = operands.sources[number]
    cdef int32_t* changes
    if view & CHANGE:
        if operands.is_probe:
            source = StreamData(
                operands.support, values_of(operands, FIRST_SOURCE + number * VIEWS + view - CHANGE)
            )
            view = 0
        changes = <int32_t*>keep(operands.scratch, 4 * source.support.count)
        take_changes(source.values, source.support, changes, operands.scratch)
        source.values = changes
    return seen_from(operands.support, source, view & NEXT != 0, operands.scratch)


cdef const int32_t* seen_from(
    SupportData* support, StreamData source, int offset, Scratch* scratch
) except NULL nogil:
    """The source's value at each cell, or with an `offset` of 1 the next. 0 where it has none."""
    if source.support == support and not offset:
        return source.values
    cdef int32_t* out = <int32_t*>keep(scratch, 4 * support.count)
    cdef const int32_t* values = source.values + offset
    cdef const int32_t* places = support.cells
    cdef Py_ssize_t i, count = support.count
    cdef int32_t place, last = source.support.count - offset, shift = support.shift
    cdef int32_t lanes = source.support.lanes, mask = lane_mask(source.support)
    # A place may be one past the values, which is within their buffer's slack.
    if is_full(source.support):
        for i in range(count):
            place = (places[i] >> shift) * lanes + (places[i] & mask)
            out[i] = values[place] & -<int32_t>(place < last)
    else:
        places = places_in(support, source.support, scratch)
        for i in range(count):
            out[i] = values[places[i]] & -<int32_t>(places[i] < last)
    return out


cdef int take_changes(
    const int32_t* values, const SupportData* support, int32_t* out, Scratch* scratch
) except -1 nogil:
    """Write each value less the one before it in its lane to `out`, which is other memory."""
    cdef Py_ssize_t i, count = support.count, lanes = support.lanes
    if lanes == 1 or is_full(support):
        for i in range(min(lanes, count)):
            out[i] = values[i]
        for i in range(lanes, count):
            out[i] = values[i] - values[i - lanes]
        return 0
    cdef int32_t* above = <int32_t*>take_zeros(scratch, 4 << support.shift)
    cdef const int32_t* cells = support.cells
    cdef int32_t mask = lane_mask(support)
    for i in range(count):
        out[i] = values[i] - above[cells[i] & mask]
        above[cells[i] & mask] = values[i]
    return 0


cdef int add_up_changes(int32_t* values, const SupportData* support, Scratch* scratch) except -1 nogil:
    """Undo `take_changes`, in place."""
    cdef Py_ssize_t i, count = support.count, lanes = support.lanes
    cdef int32_t total = 0, mask = lane_mask(support)
    cdef const int32_t* cells = support.cells
    cdef int32_t* above
    if lanes == 1:
        for i in range(count):
            total += values[i]
            values[i] = total
    elif is_full(support):
        for i in range(lanes, count):
            values[i] += values[i - lanes]
    else:
        above = <int32_t*>take_zeros(scratch, 4 << support.shift)
        for i in range(count):
            above[cells[i] & mask] += values[i]
            values[i] = above[cells[i] & mask]
    return 0


cdef hot_loop add_weighted(
    const int32_t* values, const int32_t* term, int32_t weight, int32_t sign, Py_ssize_t count, int32_t* out
) noexcept nogil:
    cdef Py_ssize_t i
    if weight == UNIT or weight == -UNIT:
        sign = sign if weight > 0 else -sign
        for i in range(count):
            out[i] = values[i] + sign * term[i]
    else:
        for i in range(count):
            out[i] = values[i] + sign * <int32_t>((<int64_t>term[i] * weight + UNIT // 2) >> 16)


cdef void add_term(
    const int32_t* values, const int32_t* term, int32_t weight, int32_t sign, Py_ssize_t count, int32_t* out
) noexcept nogil:
    """`values + sign * round(term * weight / UNIT)`. Each term is rounded alone, so it can be undone."""
    add_weighted(values, term, weight, sign, count, out)


cdef const int32_t* residuals_of(
    Operands* operands, const Recipe* recipe, const int32_t* values
) except NULL nogil:
    """What is left of the values after the recipe's linear steps."""
    if not (recipe.delta or recipe.term_count or recipe.folds):
        return values
    cdef Py_ssize_t i, count = operands.support.count
    cdef int32_t* out = take_ints(operands.scratch, count)
    cdef int32_t centre = recipe.centre
    if recipe.delta:
        take_changes(values, operands.support, out, operands.scratch)
        values = out
    for i in range(recipe.term_count):
        add_term(values, values_of(operands, recipe.terms[i].operand), recipe.terms[i].weight, -1, count, out)
        values = out
    for i in range(count if recipe.folds else 0):
        out[i] = zigzag(values[i] - centre)
    return out


cdef int restore_values(Operands* operands, const Recipe* recipe, int32_t* residuals) except -1 nogil:
    """Undo `residuals_of`, in place."""
    cdef Py_ssize_t i, count = operands.support.count
    cdef int32_t centre = recipe.centre
    cdef const int32_t* term
    for i in range(count if recipe.folds else 0):
        residuals[i] = unzigzag(residuals[i]) + centre
    for i in range(recipe.term_count):
        term = values_of(operands, recipe.terms[i].operand)
        add_term(residuals, term, recipe.terms[i].weight, 1, count, residuals)
    if recipe.delta:
        add_up_changes(residuals, operands.support, operands.scratch)
    return 0
