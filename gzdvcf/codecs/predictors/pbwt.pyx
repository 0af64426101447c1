"""The positional Burrows-Wheeler transform: a matrix of haplotype codes as runs, row by row.

Before each row, haplotypes are ordered by what they carried in the rows before it, so those that share a
past stand together and tend to agree. After it, those that carried code 0 move to the front, in order.
"""

cimport cython
from libc.stdint cimport int32_t, uint16_t, uint64_t, uint8_t
from libc.string cimport memcpy, memmove, memset

from gzdvcf.buffers.bits cimport int_count, ints, load64, new_bytes, new_ints, trailing_zeros
from gzdvcf.buffers.buffer cimport Buffer, append
from gzdvcf.codecs.varint cimport require


@cython.internal
@cython.final
cdef class Order:
    """The order of the haplotypes for the row in hand, which its runs turn into that for the next."""

    cdef Buffer memory
    cdef uint16_t* current
    # Those that will go to the back when this row ends.
    cdef uint16_t* others
    cdef int other_count

    def __cinit__(self, int width):
        if not 0 < width <= 65536:
            raise ValueError("haplotypes are numbered in 16 bits")
        self.memory = new_bytes(4 * width + 128)
        self.current = <uint16_t*>self.memory.data
        self.others = self.current + width + 32
        cdef int i
        for i in range(width):
            self.current[i] = i


cdef inline void sort_run(Order order, int start, int length, uint8_t code) noexcept:
    """Move a run's haplotypes towards their places in the next row's order."""
    # Zeros only ever move towards the front, over runs that were already taken.
    if code:
        memcpy(order.others + order.other_count, order.current + start, 2 * length)
        order.other_count += length
    elif order.other_count:
        memmove(order.current + start - order.other_count, order.current + start, 2 * length)


cdef inline void end_row(Order order, int width) noexcept:
    memcpy(order.current + width - order.other_count, order.others, 2 * order.other_count)
    order.other_count = 0


def to_runs(Buffer matrix not None, int width):
    """The number of runs in each row, and each run's code and length. A row's last length is given as 0."""
    cdef Py_ssize_t row, rows = matrix.size // width
    cdef Order order = Order(width)
    cdef Buffer counts = new_ints(rows), codes = Buffer(), lengths = Buffer(), sorted_row = new_bytes(width)
    cdef uint8_t* ordered = <uint8_t*>sorted_row.data
    cdef const uint16_t* current = order.current
    cdef const uint8_t* source
    cdef uint64_t repeated, differing
    cdef int32_t i, start, code, length
    for row in range(rows):
        source = <uint8_t*>matrix.data + row * width
        for i in range(width):
            ordered[i] = source[current[i]]
        # A sentinel that differs from the last code stops the scan.
        ordered[width] = ~ordered[width - 1]
        ints(counts)[row] = 0
        start = 0
        while start < width:
            code = ordered[start]
            repeated = code * (~<uint64_t>0 // 255)
            i = start
            differing = load64(ordered + i) ^ repeated
            while differing == 0:
                i += 8
                differing = load64(ordered + i) ^ repeated
            i += trailing_zeros(differing) >> 3
            sort_run(order, start, i - start, code)
            length = i - start if i < width else 0
            append(codes, &code, 4)
            append(lengths, &length, 4)
            ints(counts)[row] += 1
            start = i
        end_row(order, width)
    return counts, codes, lengths


def run_places(Buffer counts not None, int width):
    """For each run: the number of runs in its row, and how many of them come after it."""
    cdef Py_ssize_t row, total = 0
    cdef int32_t i, count
    for row in range(int_count(counts)):
        require(0 < ints(counts)[row] <= width, "a row of genotypes has too many runs, or none")
        total += ints(counts)[row]
    cdef Buffer totals = new_ints(total), remaining = new_ints(total)
    total = 0
    for row in range(int_count(counts)):
        count = ints(counts)[row]
        for i in range(count):
            ints(totals)[total + i] = count
            ints(remaining)[total + i] = count - 1 - i
        total += count
    return totals, remaining


def from_runs(Buffer counts not None, Buffer codes not None, Buffer lengths not None, int width):
    """Undo `to_runs`. The counts have passed `run_places`, and there is a code and a length for each run."""
    cdef Py_ssize_t row, run = 0, rows = int_count(counts)
    cdef Order order = Order(width)
    cdef Buffer matrix = new_bytes(rows * width)
    cdef const uint16_t* current = order.current
    cdef uint8_t* out
    cdef uint8_t code
    cdef int32_t i, left, start, length
    for row in range(rows):
        out = <uint8_t*>matrix.data + row * width
        memset(out, 0, width)
        start = 0
        for left in range(ints(counts)[row] - 1, -1, -1):
            code = ints(codes)[run]
            length = ints(lengths)[run] if left else width - start
            if not 0 < length <= width - start:
                require(False, "a run of genotypes does not fit its row")
            if code:
                for i in range(start, start + length):
                    out[current[i]] = code
            sort_run(order, start, length, code)
            start += length
            run += 1
        end_row(order, width)
    return matrix
