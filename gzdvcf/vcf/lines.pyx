"""Lines of text with their bounds: what every stage of a block's path takes and gives.

Every line ends in a newline, so a scan for a delimiter needs no other stop.
"""

from libc.stdint cimport int32_t
from libc.string cimport memchr

from gzdvcf.vcf.buffer cimport append, append_byte, room


cdef class Lines:
    def __cinit__(self, text=b""):
        """Index `text`, adding a last newline if it lacks one. A Buffer is taken over, not copied."""
        if isinstance(text, Buffer):
            self.text = text
        else:
            self.text = Buffer()
            self.text.extend(text)
        if self.text.size and self.text.data[self.text.size - 1] != c"\n":
            append_byte(self.text, c"\n")
        self.bounds = Buffer()
        append_int64(self.bounds, 0)
        cdef const char* at = self.text.data
        cdef const char* end = at + self.text.size
        while at < end:
            at = <const char*>memchr(at, c"\n", end - at) + 1
            append_int64(self.bounds, at - self.text.data)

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
        return taken
