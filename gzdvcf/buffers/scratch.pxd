"""Working memory for kernels that run without the GIL, and so cannot make a Buffer.

Whoever owns the Scratch frees all of it, so a kernel may raise at any point. Each piece has a Buffer's slack.
"""

from libc.stdint cimport int32_t
from libc.stdlib cimport free, malloc
from libc.string cimport memset

from gzdvcf.buffers.buffer cimport SLACK


cdef enum:
    # Each piece starts with the address of the one before it, padded so that the rest is aligned.
    LINK_BYTES = 16


cdef struct Scratch:
    # The latest piece that `release` may free, and the latest that stays until `release_all`.
    void* taken
    void* kept


cdef inline void* link_piece(void** latest, size_t size) except NULL nogil:
    cdef void** piece = <void**>malloc(LINK_BYTES + size + SLACK)
    if piece == NULL:
        with gil:
            raise MemoryError()
    piece[0] = latest[0]
    latest[0] = piece
    return <char*>piece + LINK_BYTES


cdef inline void* take(Scratch* scratch, size_t size) except NULL nogil:
    return link_piece(&scratch.taken, size)


cdef inline void* take_zeros(Scratch* scratch, size_t size) except NULL nogil:
    return memset(take(scratch, size), 0, size)


cdef inline int32_t* take_ints(Scratch* scratch, size_t count) except NULL nogil:
    return <int32_t*>take(scratch, 4 * count)


cdef inline void* keep(Scratch* scratch, size_t size) except NULL nogil:
    """A piece that `release` leaves alone."""
    return link_piece(&scratch.kept, size)


cdef inline void release(Scratch* scratch, void* mark) noexcept nogil:
    """Free what was taken since `scratch.taken` was `mark`."""
    cdef void* piece
    while scratch.taken != mark:
        piece = scratch.taken
        scratch.taken = (<void**>piece)[0]
        free(piece)


cdef inline void release_all(Scratch* scratch) noexcept nogil:
    release(scratch, NULL)
    scratch.taken, scratch.kept = scratch.kept, NULL
    release(scratch, NULL)
