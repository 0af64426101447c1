"""Lines of text with their bounds: what every stage of a block's path takes and gives.

Every line ends in a newline, so a scan for a delimiter needs no other stop.
"""

from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memchr

from gzdvcf.buffers.buffer cimport append, append_byte, as_buffer, room
from gzdvcf.buffers.scan cimport scan_tabs


cdef class Lines:
    """A text, and the offsets at which its lines start and end."""

    def __cinit__(self, text=b""):
        """Index `text`, adding a last newline if it lacks one. A Buffer is taken over, not copied."""
        self.text = as_buffer(text)
        if self.text.size and self.text.data[self.text.size - 1] != c"\n":
            append_byte(self.text, c"\n")
        self.bounds, self.cuts = Buffer(), Buffer()
        append_int64(self.bounds, 0)
        cdef const char* at = self.text.data
        cdef const char* end = at + self.text.size
        while at < end:
            at = <const char*>memchr(at, c"\n", end - at) + 1
            append_int64(self.bounds, at - self.text.data)

    cdef int cut_all(self) except -1 nogil:
        """Find where the first columns of every line end."""
        self.cuts.size = 0
        cdef Cut* cuts = <Cut*>room(self.cuts, line_count(self) * sizeof(Cut))
        cdef const char* line
        cdef Py_ssize_t row
        for row in range(line_count(self)):
            line = line_start(self, row)
            scan_tabs(line, line_end(self, row) - 1 - line, cuts[row].ends, CUT_COLUMNS)
        self.cuts.size = line_count(self) * sizeof(Cut)
        return 0

    def __len__(self):
        return line_count(self)

    def __getitem__(self, Py_ssize_t row):
        if not 0 <= row < line_count(self):
            raise IndexError(row)
        return line_start(self, row)[:line_end(self, row) - line_start(self, row)]

    def __iter__(self):
        return map(self.__getitem__, range(line_count(self)))

    def take(self, const int32_t[::1] rows):
        """The given lines, in the given order."""
        cdef Lines taken = Lines()
        cdef Py_ssize_t i, size = 0
        for i in range(rows.shape[0]):
            if not 0 <= rows[i] < line_count(self):
                raise IndexError(rows[i])
            size += line_end(self, rows[i]) - line_start(self, rows[i])
        room(taken.text, size)
        for i in range(rows.shape[0]):
            append(taken.text, line_start(self, rows[i]), line_end(self, rows[i]) - line_start(self, rows[i]))
            end_line(taken)
            if self.cuts.size:
                append(taken.cuts, line_cut(self, rows[i]), sizeof(Cut))
        return taken


def cut_text(Buffer text not None, Py_ssize_t most_lines):
    """Yield the text in runs of at most so many lines. One that needs no cut is not copied."""
    cdef const char* newline
    # The size is noted first, since whoever takes the text may add a last newline to it.
    cdef size_t start = 0, end = 0, size = text.size
    cdef Py_ssize_t _
    while start < size:
        for _ in range(most_lines):
            newline = <const char*>memchr(text.data + end, c"\n", size - end)
            end = newline + 1 - text.data if newline else size
            if end == size:
                break
        yield text if end - start == size else as_buffer(memoryview(text)[start:end])
        start = end


cdef struct Stretch:
    const uint8_t* start
    size_t length


def gather_lines(list sources, const int32_t[::1] order):
    """Copy lines from several texts, in an `order` that counts rows through all of them.

    Each source is a text and the offsets of its lines' bounds.
    """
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
