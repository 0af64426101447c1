"""The cells of one column, as places in the text that they were cut from."""

from gzdvcf.buffers.buffer cimport append


cdef enum:
    WINDOWS = 16


cdef class Cells:
    """The start and the length of each cell of a column, in a text that it keeps alive."""

    def __cinit__(self, Buffer text not None):
        self.text = text
        self.places = Buffer()

    def __len__(self):
        return cell_count(self)

    def sample(self, Py_ssize_t size):
        """About `size` cells, in short runs from all over the column."""
        cdef Py_ssize_t window, count = cell_count(self)
        if count <= size:
            return self
        cdef Cells picked = Cells(self.text)
        cdef const Cell* places = <Cell*>self.places.data
        for window in range(WINDOWS):
            append(picked.places, places + count * window // WINDOWS, size // WINDOWS * sizeof(Cell))
        return picked

    def are_alike(self):
        """Whether all the cells are the same text."""
        return leading_alike(self) == cell_count(self)
