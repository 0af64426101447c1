"""A small sample of a support's cells, on which the encoder tries recipes."""

from libc.stdint cimport int32_t

from gzdvcf.buffers.bits cimport int_count, ints, new_ints
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.codecs.stream cimport CHANGE, NEXT, Stream, Support

from gzdvcf.codecs.stream import changes


cdef enum:
    WINDOWS = 8
    FEWEST_LANES = 16


cdef class Probe:
    """A sample of a support: some lanes over a few runs of rows, so most cells keep the one above them."""

    cdef readonly Support support
    # How many cells of the whole each sampled one stands for.
    cdef readonly float scale
    cdef Support whole
    cdef dict places

    def __cinit__(self, Support whole not None, Py_ssize_t size):
        self.whole = self.support = whole
        self.scale = 1
        self.places = {}
        if whole.count <= size + size // 4:
            return
        cdef const int32_t* cells = ints(whole.cells)
        cdef Py_ssize_t stride = 1, window, i, taken = 0
        while whole.lanes >= 2 * stride * FEWEST_LANES and whole.count >= 2 * stride * size:
            stride *= 2
        cdef Buffer picks = new_ints(size)
        i = 0
        for window in range(WINDOWS):
            i = max(i, whole.count * window // WINDOWS)
            while i < whole.count and taken < size * (window + 1) // WINDOWS:
                ints(picks)[taken] = i
                taken += cells[i] & (stride - 1) == 0
                i += 1
        if taken < size // 4:
            for taken in range(size):
                ints(picks)[taken] = taken
            taken = size
        picks.size = 4 * taken
        self.places[whole] = picks
        self.support = whole.with_cells(gather(whole.cells, picks, 0))
        self.scale = <float>whole.count / taken

    def sample(self, Buffer values not None):
        """The sampled ones of values that belong to the whole support."""
        return values if self.support is self.whole else gather(values, self.places[self.whole], 0)

    def look(self, Stream source not None, int view):
        """A view of a stream at the sampled cells. Unlike `Stream.seen_from`, it takes changes among them."""
        values = source.values
        if source.support is not self.support or view & NEXT:
            places = self.places.get(source.support)
            if places is None:
                places = self.places[source.support] = find_cells(self.support, source.support)
            values = gather(values, places, 1 if view & NEXT else 0)
        return changes(values, self.support) if view & CHANGE else values


cdef Buffer gather(Buffer values, Buffer places, int offset):
    """The value `offset` after each of the places, or 0 where there is none."""
    cdef Py_ssize_t i, count = int_count(places), last = int_count(values) - offset
    cdef Buffer result = new_ints(count)
    cdef int32_t* out = ints(result)
    cdef const int32_t* place = ints(places)
    cdef const int32_t* known = ints(values) + offset
    for i in range(count):
        out[i] = known[place[i]] if 0 <= place[i] < last else 0
    return result


cdef Buffer find_cells(Support wanted, Support within):
    """The index in `within` of each cell of `wanted`, or -1."""
    cdef Buffer places = new_ints(wanted.count)
    cdef const int32_t* cells = ints(within.cells)
    cdef Py_ssize_t i, at = 0, step, count = within.count
    cdef int32_t cell
    for i in range(wanted.count):
        cell = ints(wanted.cells)[i] >> (wanted.shift - within.shift)
        step = 1
        while at + step < count and cells[at + step] <= cell:
            at += step
            step *= 2
        while step > 1:
            step >>= 1
            if at + step < count and cells[at + step] <= cell:
                at += step
        ints(places)[i] = at if at < count and cells[at] == cell else -1
    return places
