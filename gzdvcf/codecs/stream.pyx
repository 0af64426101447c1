"""Streams of 32-bit integers, and the places in a grid that their values belong to.

A grid has a row per record and a lane per sample. Its cells are numbered `row << shift | lane`.
"""

from libc.stdlib cimport free, malloc
from libc.string cimport memcmp, memset

from gzdvcf.buffers.bits cimport bit_length, hot_loop, int_count, ints, new_ints
from gzdvcf.buffers.scratch cimport keep


cdef extern from *:
    """
    #define published(place) __atomic_load_n(place, __ATOMIC_ACQUIRE)
    #define publish(place, value) __sync_bool_compare_and_swap(place, NULL, value)
    """
    int64_t* published(int64_t** place) noexcept nogil
    bint publish(int64_t** place, int64_t* value) noexcept nogil


cdef enum:
    WINDOW_CELLS = 4096
    # Where a support has so many times the cells that are wanted of it, they are searched for one by one.
    SEARCH_FROM = 12
    COMPARED_SUPPORTS = 8

cdef int64_t supports_made = 0


cdef class Support:
    """The cells of a grid at which a stream has a value, in rising order."""

    def __cinit__(self, Py_ssize_t rows, Py_ssize_t lanes=1, Buffer cells=None):
        """Without `cells`, every cell of the grid."""
        global supports_made
        self.data.rows, self.data.lanes, self.data.shift = rows, lanes, bit_length(lanes - 1)
        self.cells = cells_of_rows(NULL, rows, lanes, self.data.shift) if cells is None else cells
        self.data.cells, self.data.count = ints(self.cells), int_count(self.cells)
        supports_made += 1
        self.data.serial = supports_made

    def __dealloc__(self):
        cdef int i
        for i in range(REMEMBERED_SUPPORTS):
            free(self.data.places[i])

    @property
    def rows(self):
        return self.data.rows

    @property
    def lanes(self):
        return self.data.lanes

    @property
    def count(self):
        return self.data.count

    cdef Support with_cells(self, Buffer cells):
        return Support.__new__(Support, self.data.rows, self.data.lanes, cells)


cdef Buffer cells_of_rows(const int32_t* rows, Py_ssize_t count, Py_ssize_t lanes, int shift):
    """The cells at every lane of `count` rows. With NULL for `rows`, they are the first rows."""
    cdef Buffer cells = new_ints(count * lanes)
    cdef int32_t* out = ints(cells)
    cdef int32_t i, lane, first
    if rows == NULL and lanes == 1 << shift:
        count, lanes = 1, count * lanes
    for i in range(count):
        first = (rows[i] if rows != NULL else i) << shift
        for lane in range(lanes):
            out[lane] = first + lane
        out += lanes
    return cells


cdef const int32_t* places_in(
    SupportData* wanted, const SupportData* within, Scratch* scratch
) except NULL nogil:
    """The place in `within` of each cell of `wanted`, or the count of `within` if it lacks the cell.

    `within` is in the same grid, or in one of one lane with the same rows. Threads may ask at once.
    """
    cdef int64_t* found = NULL
    cdef int slot = 0
    while slot < REMEMBERED_SUPPORTS:
        found = published(wanted.places + slot)
        if found == NULL:
            break
        if found[0] == within.serial:
            return <int32_t*>(found + 1)
        slot += 1
    if slot < REMEMBERED_SUPPORTS:
        found = <int64_t*>malloc(8 + 4 * wanted.count)
        if found != NULL:
            found[0] = within.serial
            find_places(wanted, within, <int32_t*>(found + 1))
            if publish(wanted.places + slot, found):
                return <int32_t*>(found + 1)
            free(found)
    cdef int32_t* places = <int32_t*>keep(scratch, 4 * wanted.count)
    find_places(wanted, within, places)
    return places


cdef void find_places(const SupportData* wanted, const SupportData* within, int32_t* out) noexcept nogil:
    cdef const int32_t* cells = within.cells
    cdef const int32_t* targets = wanted.cells
    cdef Py_ssize_t i = 0, at = 0, count = wanted.count
    cdef int32_t cell, place, lacking = within.count, shift = wanted.shift - within.shift
    if lacking == 0 or lacking > SEARCH_FROM * count:
        for i in range(count):
            at = first_from(within, at, targets[i] >> shift)
            out[i] = at if at < lacking and cells[at] == targets[i] >> shift else lacking
        return
    # What is left in the table from an earlier window fails the comparison.
    cdef int32_t table[WINDOW_CELLS]
    cdef int64_t end
    memset(table, 0, sizeof(table))
    while i < count:
        cell = targets[i] >> shift
        at, end = first_from(within, at, cell), <int64_t>cell + WINDOW_CELLS
        while at < lacking and cells[at] < end:
            table[cells[at] & (WINDOW_CELLS - 1)] = at
            at += 1
        while i < count and targets[i] >> shift < end:
            cell = targets[i] >> shift
            place = table[cell & (WINDOW_CELLS - 1)]
            out[i] = place ^ ((place ^ lacking) & -<int32_t>(cells[place] != cell))
            i += 1


cdef class Stream:
    """A 32-bit value for each cell of a support."""

    def __cinit__(self, Support support not None, Buffer values not None):
        if int_count(values) != support.data.count:
            raise ValueError("a stream needs one value for each cell of its support")
        self.support = support
        self.values = values


cpdef Buffer filled(Py_ssize_t count, int32_t value):
    cdef Buffer values = new_ints(count)
    cdef int32_t* out = ints(values)
    cdef Py_ssize_t i
    for i in range(count):
        out[i] = value
    return values


cdef hot_loop find_greatest(const uint32_t* values, Py_ssize_t count, uint32_t* greatest) noexcept nogil:
    cdef uint32_t most = 0
    cdef Py_ssize_t i
    for i in range(count):
        most = max(most, values[i])
    greatest[0] = most


cdef bint are_below(const int32_t* values, Py_ssize_t count, uint32_t limit) noexcept nogil:
    cdef uint32_t greatest
    find_greatest(<uint32_t*>values, count, &greatest)
    return count == 0 or greatest < limit


def all_below(Buffer values not None, uint32_t limit):
    """Whether every value, read without a sign, is under the limit."""
    return are_below(ints(values), int_count(values), limit)


cdef class SupportPool:
    """Gives equal supports one object, which lets their streams see each other without a copy."""

    def __cinit__(self):
        self.known, self.widened = {}, {}

    cpdef Support shared(self, Support support):
        cdef list alike = self.known.setdefault(
            (support.data.rows, support.data.lanes, support.data.count), []
        )
        cdef Support known
        for known in alike[-COMPARED_SUPPORTS:]:
            if known is support or not memcmp(known.data.cells, support.data.cells, support.cells.size):
                return known
        alike.append(support)
        return support

    def across(self, Support rows not None, Py_ssize_t lanes):
        """The shared support of these rows at every lane. `rows` must have one lane."""
        if lanes == 1:
            return self.shared(rows)
        if (rows, lanes) not in self.widened:
            cells = cells_of_rows(rows.data.cells, rows.data.count, lanes, bit_length(lanes - 1))
            self.widened[rows, lanes] = self.shared(Support(rows.data.rows, lanes, cells))
        return self.widened[rows, lanes]
