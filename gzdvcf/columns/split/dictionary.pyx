"""Distinct strings, numbered in the order of their first use."""

from gzdvcf.buffers.bits cimport ints, new_ints, zeroed_ints
from gzdvcf.buffers.buffer cimport append, append_byte
from gzdvcf.buffers.lines cimport end_line
from gzdvcf.columns.split.cells cimport Cell, Cells, cell_count, prefetch_cell


cdef class Dictionary:
    """A hash table from strings to their ids, which `intern` fills. `entries` has a line for each."""

    def __cinit__(self):
        self.entries = Lines()
        self.slot_bits = 6
        self.table = zeroed_ints(4 << self.slot_bits)
        self.slots = <Slot*>self.table.data

    cdef int32_t insert(self, Slot* slot, uint64_t key, const char* text, size_t length) except -1:
        """Add a new string at the free slot that its search ended on, and give its id."""
        slot.key, slot.extent, slot.id = key, length + 1, self.count
        append(self.entries.text, text, length)
        append_byte(self.entries.text, c"\n")
        end_line(self.entries)
        self.count += 1
        # A sparse table seldom probes twice, which saves mispredicted branches while it is small.
        if self.count << (3 if self.count < 1024 else 1) > 1 << self.slot_bits:
            grow_table(self)
        return self.count - 1


cdef int grow_table(Dictionary dictionary) except -1:
    """Move the slots to a table of four times the size."""
    cdef int bits = dictionary.slot_bits + 2
    cdef Buffer table = zeroed_ints(<size_t>4 << bits)
    cdef Slot* slots = <Slot*>table.data
    cdef size_t i, place
    for i in range(<size_t>1 << dictionary.slot_bits):
        if dictionary.slots[i].extent:
            place = scramble(dictionary.slots[i].key) >> (64 - bits)
            while slots[place].extent:
                place = (place + 1) & ((<size_t>1 << bits) - 1)
            slots[place] = dictionary.slots[i]
    dictionary.table, dictionary.slots, dictionary.slot_bits = table, slots, bits
    return 0


def as_literals(Cells cells not None):
    """The distinct cells, and each cell's id among them."""
    cdef Dictionary dictionary = Dictionary()
    cdef Py_ssize_t i, count = cell_count(cells)
    cdef Buffer ids = new_ints(count)
    cdef int32_t* out = ints(ids)
    cdef const Cell* places = <Cell*>cells.places.data
    cdef const char* text = cells.text.data
    for i in range(count):
        prefetch_cell(text, places, i, count)
        out[i] = intern(dictionary, text + places[i].start, places[i].length)
    return dictionary.entries, ids
