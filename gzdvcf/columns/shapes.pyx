"""Shapes: what is left of cells when their numbers are taken out, as `0,51,567` leaves `#,#,#`."""

from libc.stdint cimport uint64_t
from libc.string cimport memcpy

from gzdvcf.buffers.bits cimport int_count, ints, load64, new_bytes, new_ints
from gzdvcf.buffers.buffer cimport append, append_byte
from gzdvcf.buffers.lines cimport Lines, line_count, line_end, line_start
from gzdvcf.codecs.varint cimport require


cdef NumberList as_list(const uint8_t* shape, Py_ssize_t length) noexcept:
    cdef Py_ssize_t i
    cdef bint is_list = length & 1 and length <= 5 and shape[0] >= PADDED
    for i in range(length if is_list else 0):
        is_list &= shape[i] == (<uint8_t>c"," if i & 1 else shape[0])
    return NumberList(shape[0], (length + 1) // 2 * is_list)


cdef class Shapes:
    """Shapes made ready for printing."""

    def __cinit__(self, Lines entries not None):
        self.text, self.steps = Buffer(entries.text.size), Buffer()
        self.first_steps = new_ints(line_count(entries) + 1)
        self.lists = new_bytes(line_count(entries) * sizeof(NumberList))
        cdef const uint8_t* at
        cdef const uint8_t* end
        cdef Step step
        cdef int32_t shape, count = 0
        ints(self.first_steps)[0] = 0
        for shape in range(line_count(entries)):
            at, end = <uint8_t*>line_start(entries, shape), <uint8_t*>line_end(entries, shape) - 1
            (<NumberList*>self.lists.data)[shape] = as_list(at, end - at)
            self.longest = max(self.longest, end - at)
            while at <= end:
                step.start = self.text.size
                while at < end and at[0] < PADDED:
                    at += at[0] == QUOTE and at + 1 < end
                    append_byte(self.text, at[0])
                    at += 1
                step.length = self.text.size - step.start
                step.separator = <uint8_t>self.text.data[step.start] if step.length == 1 else 0
                step.placeholder = at[0] if at < end else 0
                require(step.placeholder <= TRIMMED + MAX_WIDTH, "a shape has an unknown placeholder")
                append(self.steps, &step, sizeof(step))
                count += 1
                at += 1
                require(count - ints(self.first_steps)[shape] <= MAX_SLOTS + 1, "a shape has too many slots")
            self.slots = max(self.slots, count - ints(self.first_steps)[shape] - 1)
            ints(self.first_steps)[shape + 1] = count
        self.longest += self.slots * LONGEST_NUMBER

    cpdef list slot_supports(self, Support support, Buffer ids, SupportPool pool):
        """For each slot, the cells whose shape has it. `ids` are in range, or None for a single shape."""
        cdef const int32_t* first_steps = ints(self.first_steps)
        cdef bint ends_here[MAX_SLOTS + 1]
        cdef Py_ssize_t i
        cdef int slot
        for slot in range(MAX_SLOTS + 1):
            ends_here[slot] = False
        for i in range(int_count(self.first_steps) - 1):
            ends_here[first_steps[i + 1] - first_steps[i] - 1] = True
        cdef Buffer cells, slot_counts = None
        supports = []
        for slot in range(self.slots):
            if ends_here[slot]:
                if slot_counts is None:
                    slot_counts = self.count_slots(ids)
                cells = new_ints(count_above(slot_counts, slot))
                keep_cells(ints(support.cells), slot, slot_counts, cells)
                support = pool.shared(support.with_cells(cells))
            supports.append(support)
        return supports

    cdef Buffer count_slots(self, Buffer ids):
        """How many slots each cell's shape has, in a byte for each cell."""
        cdef Py_ssize_t i, shapes = int_count(self.first_steps) - 1, count = int_count(ids)
        cdef Buffer by_shape = new_bytes(shapes), by_cell = new_bytes(count)
        cdef char* slots = by_shape.data
        cdef char* out = by_cell.data
        cdef const int32_t* shape_of = ints(ids)
        for i in range(shapes):
            slots[i] = ints(self.first_steps)[i + 1] - ints(self.first_steps)[i] - 1
        for i in range(count):
            out[i] = slots[shape_of[i]]
        return by_cell


cdef Py_ssize_t count_above(Buffer slot_counts, char slot) noexcept:
    cdef const char* counts = slot_counts.data
    cdef int32_t total = 0
    cdef size_t i
    for i in range(slot_counts.size):
        total += counts[i] > slot
    return total


cdef void keep_cells(const int32_t* cells, int slot, Buffer slot_counts, Buffer kept_cells) noexcept:
    """Copy the cells that have the slot, and drop the others' counts."""
    cdef uint64_t eight, above, ones = ~<uint64_t>0 // 255
    cdef uint8_t* counts = <uint8_t*>slot_counts.data
    cdef int32_t* out = ints(kept_cells)
    cdef Py_ssize_t first, i, kept = 0, count = slot_counts.size
    cdef uint8_t slots
    for first in range(0, count, 8):
        # Neighbours mostly agree. No count reaches 128, so no sum carries into the next.
        eight = load64(counts + first)
        above = (eight + (127 - slot) * ones) & 128 * ones
        if above == 128 * ones and first + 8 <= count:
            memcpy(out + kept, cells + first, 32)
            memcpy(counts + kept, &eight, 8)
            kept += 8
        elif above:
            for i in range(first, min(first + 8, count)):
                slots = counts[i]
                out[kept], counts[kept] = cells[i], slots
                kept += slots > slot
    slot_counts.size = kept
