"""Distinct strings, numbered in the order of their first use."""

cimport cython
from libc.stdlib cimport calloc, free
from libc.string cimport memset

from gzdvcf.buffers.buffer cimport append, append_byte, room
from gzdvcf.buffers.lines cimport end_line
from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.buffers.team cimport alone, current_team
from gzdvcf.columns.split.cells cimport Cell, cell_count, leading_alike, prefetch_cell


cdef class Dictionary:
    """A hash table from strings to their ids, which `intern` fills. `entries` has a line for each."""

    def __cinit__(self):
        self.entries = Lines()
        self.slot_bits, self.slots = 6, new_table(6)

    def __dealloc__(self):
        free(self.slots)

    cdef int32_t insert(self, Slot* slot, uint64_t key, const char* text, size_t length) except -1 nogil:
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


cdef Slot* new_table(int bits) except NULL nogil:
    cdef Slot* slots = <Slot*>calloc(<size_t>1 << bits, sizeof(Slot))
    if slots == NULL:
        with gil:
            raise MemoryError()
    return slots


cdef int grow_table(Dictionary dictionary) except -1 nogil:
    """Move the slots to a table of four times the size."""
    cdef int bits = dictionary.slot_bits + 2
    cdef Slot* slots = new_table(bits)
    cdef size_t i, place
    for i in range(<size_t>1 << dictionary.slot_bits):
        if dictionary.slots[i].extent:
            place = scramble(dictionary.slots[i].key) >> (64 - bits)
            while slots[place].extent:
                place = (place + 1) & ((<size_t>1 << bits) - 1)
            slots[place] = dictionary.slots[i]
    free(dictionary.slots)
    dictionary.slots, dictionary.slot_bits = slots, bits
    return 0


cdef class Parsing(Job):
    """The job of turning a column's cells into a dictionary and an id for each."""

    def __cinit__(self, Cells cells not None, *_):
        self.cells, self.dictionary, self.ids = cells, Dictionary(), Buffer.__new__(Buffer)

    def start(self):
        """Let a helper begin, if the team has one. Otherwise the work is best left until it is needed."""
        if current_team().helpers:
            current_team().submit(self)
        return self

    def contents(self):
        """The distinct entries, each cell's id among them, and the numbers of any slots."""
        current_team().wait(self)
        return self.dictionary.entries, self.ids, self.slots

    def now(self):
        """The same, for so few cells that they are not worth a place in the team's queue."""
        alone().wait(self)
        return self.contents()


@cython.final
cdef class AsLiterals(Parsing):
    """Keeps cells whole."""

    cdef int run(self, Scratch* scratch) except -1 nogil:
        cdef Py_ssize_t i, count = cell_count(self.cells)
        cdef int32_t* out = <int32_t*>room(self.ids, 4 * count)
        cdef const Cell* places = <Cell*>self.cells.places.data
        cdef const char* text = self.cells.text.data
        self.ids.size = 4 * count
        cdef Py_ssize_t alike = leading_alike(self.cells)
        memset(out, 0, 4 * alike)
        for i in range(max(alike - 1, 0), count):
            prefetch_cell(text, places, i, count)
            out[i] = intern(self.dictionary, text + places[i].start, places[i].length)
        return 0


def as_literals(Cells cells not None):
    """The distinct cells, and each cell's id among them."""
    return AsLiterals(cells).now()[:2]
