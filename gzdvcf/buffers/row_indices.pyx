"""Lists of row numbers, as arrays of 32-bit integers."""

from cpython.array cimport array, clone, resize
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memset

cdef array NO_ROWS = array("i")


cdef array new_rows(Py_ssize_t count):
    """An array of `count` rows that are yet to be written."""
    return clone(NO_ROWS, count, False)


def first_rows(Py_ssize_t count):
    """The rows from 0 up to `count`."""
    cdef array rows = new_rows(count)
    cdef Py_ssize_t row
    for row in range(count):
        rows.data.as_ints[row] = row
    return rows


def rows_where(const uint8_t[::1] labels, uint8_t label):
    """The rows that have this label."""
    cdef array rows = new_rows(labels.shape[0])
    cdef Py_ssize_t row, count = 0
    for row in range(labels.shape[0]):
        rows.data.as_ints[count] = row
        count += labels[row] == label
    resize(rows, count)
    return rows


def places_by_label(const uint8_t[::1] labels):
    """Where each row stands once the rows are grouped by ascending label."""
    cdef array places = new_rows(labels.shape[0])
    cdef int[257] starts
    cdef Py_ssize_t row, label
    memset(starts, 0, sizeof(starts))
    for row in range(labels.shape[0]):
        starts[labels[row] + 1] += 1
    for label in range(256):
        starts[label + 1] += starts[label]
    for row in range(labels.shape[0]):
        places.data.as_ints[row] = starts[labels[row]]
        starts[labels[row]] += 1
    return places


def pick_rows(const int32_t[::1] rows, const int32_t[::1] places):
    """`rows[place]` for each of `places`."""
    cdef array picked = new_rows(places.shape[0])
    cdef Py_ssize_t i
    for i in range(places.shape[0]):
        if not 0 <= places[i] < rows.shape[0]:
            raise IndexError(places[i])
        picked.data.as_ints[i] = rows[places[i]]
    return picked


def pick_labels(const uint8_t[::1] labels, const int32_t[::1] rows):
    """`labels[row]` for each of `rows`."""
    cdef bytearray picked = bytearray(rows.shape[0])
    cdef char* out = picked
    cdef Py_ssize_t i
    for i in range(rows.shape[0]):
        if not 0 <= rows[i] < labels.shape[0]:
            raise IndexError(rows[i])
        out[i] = labels[rows[i]]
    return picked


def spread_places(const int32_t[::1] places, const int32_t[::1] rows, Py_ssize_t count):
    """For each of `count` rows: the place that goes with it in the two lists, or -1 if it is not listed."""
    cdef array spread = new_rows(count)
    cdef Py_ssize_t i
    for i in range(count):
        spread.data.as_ints[i] = -1
    for i in range(min(rows.shape[0], places.shape[0])):
        if not 0 <= rows[i] < count:
            raise IndexError(rows[i])
        spread.data.as_ints[rows[i]] = places[i]
    return spread
