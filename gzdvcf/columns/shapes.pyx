"""Shapes: what is left of cells when their numbers are taken out, as `0,51,567` leaves `#,#,#`."""

from gzdvcf.codecs.bits cimport int_count, ints, new_bytes, new_ints
from gzdvcf.codecs.stream cimport Support
from gzdvcf.codecs.varint cimport require
from gzdvcf.vcf.buffer cimport append, append_byte
from gzdvcf.vcf.lines cimport Lines, line_count, line_end, line_start


cdef int list_length(const uint8_t* shape, Py_ssize_t length) noexcept:
    cdef Py_ssize_t i
    for i in range(length):
        if shape[i] != (c"," if i & 1 else PADDED):
            return 0
    return (length + 1) >> 1 if length & 1 else 0


cdef class Shapes:
    """Shapes made ready for printing."""

    def __cinit__(self, Lines entries not None):
        self.text, self.steps = Buffer(entries.text.size), Buffer()
        self.first_steps = new_ints(line_count(entries) + 1)
        self.list_lengths = new_bytes(line_count(entries))
        cdef const uint8_t* at
        cdef const uint8_t* end
        cdef Step step
        cdef int32_t shape, count = 0
        ints(self.first_steps)[0] = 0
        for shape in range(line_count(entries)):
            at, end = <uint8_t*>line_start(entries, shape), <uint8_t*>line_end(entries, shape) - 1
            self.list_lengths.data[shape] = list_length(at, end - at)
            while at <= end:
                step.start = self.text.size
                while at < end and at[0] < PADDED:
                    at += at[0] == QUOTE and at + 1 < end
                    append_byte(self.text, at[0])
                    at += 1
                step.length = self.text.size - step.start
                step.placeholder = at[0] if at < end else 0
                require(step.placeholder <= TRIMMED + MAX_DIGITS, "a shape has an unknown placeholder")
                append(self.steps, &step, sizeof(step))
                count += 1
                at += 1
                require(count - ints(self.first_steps)[shape] <= MAX_SLOTS + 1, "a shape has too many slots")
            self.slots = max(self.slots, count - ints(self.first_steps)[shape] - 1)
            ints(self.first_steps)[shape + 1] = count

    def slot_supports(self, Support support not None, Buffer ids):
        """For each slot, the cells whose shape has it. `ids` are in range, or None for a single shape."""
        cdef const int32_t* first_steps = ints(self.first_steps)
        cdef bint ends_here[MAX_SLOTS + 1]
        cdef Py_ssize_t i, kept, count = support.count
        cdef int slot
        for slot in range(MAX_SLOTS + 1):
            ends_here[slot] = False
        for i in range(int_count(self.first_steps) - 1):
            ends_here[first_steps[i + 1] - first_steps[i] - 1] = True
        cdef Buffer cells, slot_counts = None
        cdef uint8_t* counts = NULL
        cdef const int32_t* before
        cdef int32_t* out
        supports = []
        for slot in range(self.slots):
            if ends_here[slot]:
                if slot_counts is None:
                    slot_counts = new_bytes(count)
                    counts, before = <uint8_t*>slot_counts.data, ints(ids)
                    for i in range(count):
                        counts[i] = first_steps[before[i] + 1] - first_steps[before[i]] - 1
                kept = 0
                for i in range(count):
                    kept += counts[i] > slot
                cells = new_ints(kept)
                out, before, kept = ints(cells), ints(support.cells), 0
                for i in range(count):
                    out[kept] = before[i]
                    counts[kept] = counts[i]
                    kept += counts[i] > slot
                support, count = support.with_cells(cells), kept
            supports.append(support)
        return supports
