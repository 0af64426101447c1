"""Finds the weighted sum of other streams that comes nearest to a stream's values."""

from libc.math cimport fabs
from libc.stdint cimport INT32_MAX, INT32_MIN, int64_t, uint32_t
from libc.string cimport memcpy

from gzdvcf.buffers.bits cimport hot_loop, zigzag
from gzdvcf.codecs.predictors.operands cimport add_term
from gzdvcf.codecs.recipe cimport UNIT, Term


cdef enum:
    MOST_TERMS = 3
    # So many of the last candidates are also tried two at a time.
    PAIRED_CANDIDATES = 5


# How many bits some values' distances from a typical one of them take.
cdef struct Spread:
    int bits
    int32_t centre


cdef inline int thin_out(const int32_t* values, Py_ssize_t total, int32_t* out) noexcept nogil:
    """Copy up to FITTED_VALUES evenly spaced values to `out`, and give their count."""
    cdef int i, count = min(total, FITTED_VALUES)
    # Odd, so as not to fall in step with the lanes.
    cdef int stride = (total // count - 1) | 1
    for i in range(count):
        out[i] = values[i * stride]
    return count


cdef void start_fitting(Fitting* fitting, const int32_t* values, Py_ssize_t count) noexcept nogil:
    fitting.count, fitting.candidates = thin_out(values, count, fitting.values), 0


cdef void add_candidate(
    Fitting* fitting, int32_t operand, const int32_t* values, Py_ssize_t count
) noexcept nogil:
    thin_out(values, count, fitting.terms[fitting.candidates])
    fitting.operands[fitting.candidates] = operand
    fitting.candidates += 1


cdef inline int32_t median_of_three(int32_t a, int32_t b, int32_t c) noexcept nogil:
    return max(min(a, b), min(max(a, b), c))


cdef hot_loop measure_spread(const int32_t* values, int count, Spread* spread) noexcept nogil:
    cdef int32_t thirds[3]
    cdef int i, bits = 0
    cdef float distance
    cdef uint32_t float_bits
    for i in range(3):
        thirds[i] = median_of_three(
            values[count * (i + 1) // 10], values[count * (i + 4) // 10], values[count * (i + 7) // 10]
        )
    cdef int32_t centre = median_of_three(thirds[0], thirds[1], thirds[2])
    # A float's exponent is a length in bits, which vectors have no other way to find.
    for i in range(count):
        distance = <int32_t>(
            zigzag(values[i] - centre) >> 1
        ) + <float>0.5 * (values[i] != centre) + <float>0.25
        memcpy(&float_bits, &distance, 4)
        bits += (float_bits >> 23) - 125
    spread[0] = Spread(bits, centre)


cdef int32_t fitted_weight(const int32_t* values, const int32_t* term, int count) noexcept nogil:
    """The term's weight by least squares, or 0 where the fit is too poor or too steep to be of use."""
    cdef double sx = 0, sy = 0, sxx = 0, sxy = 0, syy = 0, x, y
    cdef int i
    for i in range(count):
        x, y = term[i], values[i]
        sx += x
        sy += y
        sxx += x * x
        sxy += x * y
        syy += y * y
    sxx, sxy, syy = sxx - sx * sx / count, sxy - sx * sy / count, syy - sy * sy / count
    if sxx <= 0 or sxy * sxy < 0.2 * sxx * syy or fabs(sxy) > 30000 * sxx:
        return 0
    return <int32_t>(sxy / sxx * UNIT)


cdef int bits_without(const int32_t* values, const int32_t* term, int32_t weight, int count) noexcept nogil:
    """The spread of what is left once the term is subtracted."""
    cdef int32_t left[FITTED_VALUES]
    cdef Spread spread
    add_term(values, term, weight, -1, count, left)
    measure_spread(left, count, &spread)
    return spread.bits


cdef Term best_term(const Fitting* fitting, const int32_t* left, int fewest, bint any_weight) noexcept nogil:
    """The place and the weight of the candidate that most narrows what is left, or a weight of 0."""
    cdef Term best = Term(0, 0)
    cdef int32_t weight
    cdef int place, attempt, bits
    for place in range(fitting.candidates):
        for attempt in range(1 if any_weight else 2):
            weight = UNIT - 2 * UNIT * attempt
            if any_weight:
                weight = fitted_weight(left, fitting.terms[place], fitting.count)
            bits = bits_without(left, fitting.terms[place], weight, fitting.count) if weight else fewest
            if bits < fewest:
                fewest, best = bits, Term(place, weight)
    return best


cdef Term first_of_best_pair(const Fitting* fitting, const int32_t* left, int fewest) noexcept nogil:
    """As `best_term`, for two that help only together, as when three chances add up to one."""
    cdef Term best = Term(0, 0)
    cdef int32_t rest[FITTED_VALUES]
    cdef int32_t weight
    cdef int first, second, attempt, bits
    for first in range(max(fitting.candidates - PAIRED_CANDIDATES, 0), fitting.candidates):
        for attempt in range(4):
            weight = UNIT - UNIT * (attempt & 2)
            add_term(left, fitting.terms[first], weight, -1, fitting.count, rest)
            for second in range(first + 1, fitting.candidates):
                bits = bits_without(
                    rest, fitting.terms[second], UNIT - 2 * UNIT * (attempt & 1), fitting.count
                )
                if bits < fewest:
                    fewest, best = bits, Term(first, weight)
    return best


cdef void fit_terms(const Fitting* fitting, bint any_weight, Recipe* recipe) noexcept nogil:
    """Give the recipe, one by one, the terms that most narrow what is left, and the centre of the rest."""
    cdef int32_t left[FITTED_VALUES]
    cdef Spread spread
    cdef Term term
    cdef int step
    memcpy(left, fitting.values, sizeof(left))
    measure_spread(left, fitting.count, &spread)
    for step in range(MOST_TERMS + any_weight):
        term = best_term(fitting, left, spread.bits - max(spread.bits // 16, 2), any_weight)
        if not term.weight and not step and not any_weight:
            term = first_of_best_pair(fitting, left, spread.bits // 2)
        if not term.weight:
            break
        add_term(left, fitting.terms[term.operand], term.weight, -1, fitting.count, left)
        measure_spread(left, fitting.count, &spread)
        add_weight(recipe, fitting.operands[term.operand], term.weight)
    recipe.centre = spread.centre


cdef void add_weight(Recipe* recipe, int32_t operand, int64_t weight) noexcept nogil:
    cdef int i = 0
    while i < recipe.term_count and recipe.terms[i].operand != operand:
        i += 1
    if i < recipe.term_count:
        weight += recipe.terms[i].weight
    recipe.terms[i] = Term(operand, max(min(weight, INT32_MAX), INT32_MIN))
    recipe.term_count = max(recipe.term_count, i + 1)
