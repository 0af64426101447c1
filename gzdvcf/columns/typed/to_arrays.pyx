"""Spreads packed rows into arrays of records, samples and values, with VCF Zarr's missing and fill values."""

from libc.stdint cimport int32_t, int64_t, uint32_t, uint8_t
from libc.string cimport memset

from gzdvcf.buffers.bits cimport Bits
from gzdvcf.buffers.buffer cimport Buffer, append, as_buffer
from gzdvcf.buffers.lines cimport Lines, line_count, line_end, line_start
from gzdvcf.buffers.slices cimport find
from gzdvcf.columns.split.dictionary cimport Dictionary, intern

# The first two of any `Words`.
cpdef enum:
    MISSING_WORD = 0
    FILL_WORD = 1


def spread_numbers(
    const uint8_t[::1] packed, const int64_t[::1] bounds, Py_ssize_t lanes, Py_ssize_t first,
    Bits[:, :, ::1] out, uint8_t[:, :, ::1] mask, int64_t gap, bint is_float
):
    """Spread packed numbers into `out` and any `mask`, from lane `first` on.

    What lies past the rows or lanes is missing. Gives the most values that a sample has, and whether a real
    integer is -1 or -2.
    """
    cdef Py_ssize_t row, lane, own, done, most = 0, width = out.shape[2], row_size = out.shape[1] * width
    cdef Py_ssize_t count = min(out.shape[1], lanes - first)
    cdef Bits missing = <Bits>gap if is_float else -1, fill = <Bits>gap + 1 if is_float else -2
    cdef const Bits* values
    cdef Bits* at
    cdef uint8_t* masked = NULL
    cdef bint collides = False
    for row in range(out.shape[0] if row_size else 0):
        own = (bounds[row + 1] - bounds[row]) // (lanes * sizeof(Bits)) if row + 1 < bounds.shape[0] else 0
        if own > width:
            raise ValueError("a row is wider than its array")
        most, at, done = max(most, own), &out[row, 0, 0], count * width if own else 0
        if mask is not None:
            masked = &mask[row, 0, 0]
            memset(masked, True, row_size)
        if own:
            values = <const Bits*>&packed[bounds[row] - bounds[0]] + first * own
            if own == width:
                collides |= translate(values, done, <Bits>gap, missing, fill, at, masked)
            else:
                set_all(at, done, fill)
                for lane in range(count):
                    collides |= translate(
                        values + lane * own, own, <Bits>gap, missing, fill, at + lane * width,
                        masked + lane * width if masked else NULL,
                    )
        set_all(at + done, row_size - done, missing)
    return most, collides and not is_float


cdef inline void set_all(Bits* out, Py_ssize_t count, Bits value) noexcept:
    cdef Py_ssize_t i
    for i in range(count):
        out[i] = value


cdef inline bint translate(
    const Bits* values, Py_ssize_t count, Bits gap, Bits missing, Bits fill, Bits* out, uint8_t* mask
) noexcept:
    """Copy values with the array's `missing` and `fill` for the packed ones. True if any is -1 or -2."""
    cdef Py_ssize_t i
    cdef Bits value, after_gap = gap + 1, collisions = 0
    for i in range(count):
        value = values[i]
        collisions |= <Bits>(value | 1) == -1
        out[i] = missing if value == gap else fill if value == after_gap else value
    for i in range(count if mask else 0):
        mask[i] = (values[i] == gap) | (values[i] == after_gap)
    return collisions != 0


cdef class Words:
    """The distinct values of some rows of text, which arrays of their numbers stand for."""

    cdef Dictionary dictionary

    def __cinit__(self):
        self.dictionary = Dictionary()
        cdef Buffer dot = as_buffer(b".")
        intern(self.dictionary, dot.data, 1)
        intern(self.dictionary, dot.data, 0)

    @property
    def entries(self):
        return self.dictionary.entries

    def spread(self, packed, const int64_t[::1] bounds, Py_ssize_t first, int32_t[:, :, ::1] out, bint split):
        """As `spread_numbers`, but gives only the most values. Without `split`, commas are text."""
        cdef Buffer text = as_buffer(packed)
        cdef Py_ssize_t row, lane, k, most = 0, width = out.shape[2]
        cdef const char* at
        cdef const char* end
        cdef const char* cell_end
        cdef const char* stop
        out[...] = MISSING_WORD
        for row in range(min(out.shape[0], bounds.shape[0] - 1)):
            at, end = text.data + bounds[row] - bounds[0], text.data + bounds[row + 1] - bounds[0]
            for lane in range(-first, out.shape[1]):
                if at >= end:
                    break
                cell_end = find(at, end, c"\t")
                k = 0
                while lane >= 0 and at <= cell_end:
                    # Should the field widths be wrong, the last value takes the rest, and nothing is lost.
                    stop = find(at, cell_end, c",") if split and k + 1 < width else cell_end
                    if stop > at:
                        out[row, lane, k] = intern(self.dictionary, at, stop - at)
                    at, k = stop + 1, k + 1
                if lane >= 0:
                    most = max(most, k)
                    set_all(&out[row, lane, 0] + k, width - k, <int32_t>FILL_WORD)
                at = cell_end + 1
        return most


def as_vlen(Lines entries not None, const int32_t[::1] numbers):
    """The entries of these numbers in Zarr's vlen-utf8: the count, and then each after its length."""
    cdef Buffer out = Buffer(4 * (numbers.shape[0] + 1) + entries.text.size)
    cdef uint32_t length = numbers.shape[0]
    cdef Py_ssize_t i
    append(out, &length, 4)
    for i in range(numbers.shape[0]):
        if not 0 <= numbers[i] < line_count(entries):
            raise IndexError(numbers[i])
        length = line_end(entries, numbers[i]) - line_start(entries, numbers[i]) - 1
        append(out, &length, 4)
        append(out, line_start(entries, numbers[i]), length)
    return out
