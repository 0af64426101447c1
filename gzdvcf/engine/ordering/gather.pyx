"""Copies lines from several texts into one, in a given order."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from gzdvcf.vcf.buffer cimport Buffer, append, room
from gzdvcf.vcf.lines cimport Lines, end_line


cdef struct Stretch:
    const uint8_t* start
    size_t length


def gather_lines(list sources, const int32_t[::1] order):
    """Each source is a text and the offsets of its lines' bounds. `order` counts rows through all of them."""
    cdef Buffer table = Buffer()
    cdef const uint8_t[::1] text
    cdef const int64_t[::1] bounds
    cdef Stretch stretch
    cdef Py_ssize_t i
    cdef size_t size = 0
    for text, bounds in sources:
        for i in range(bounds.shape[0] - 1):
            if not 0 <= bounds[i] - bounds[0] <= bounds[i + 1] - bounds[0] <= text.shape[0]:
                raise ValueError("a line lies outside its text")
            stretch.start, stretch.length = &text[bounds[i] - bounds[0]], bounds[i + 1] - bounds[i]
            append(table, &stretch, sizeof(Stretch))
        size += text.shape[0]
    cdef const Stretch* stretches = <Stretch*>table.data
    cdef Lines gathered = Lines()
    room(gathered.text, size)
    for i in range(order.shape[0]):
        if not 0 <= order[i] < <Py_ssize_t>(table.size // sizeof(Stretch)):
            raise IndexError(order[i])
        append(gathered.text, stretches[order[i]].start, stretches[order[i]].length)
        end_line(gathered)
    return gathered
