"""The edits that turn a rendered line into the line that the input had.

An edit is three numbers (bytes to keep, to skip and to insert), then the bytes to insert.
"""

from libc.stdint cimport uint8_t

from gzdvcf.buffers.scan cimport scan_for
from gzdvcf.buffers.slices cimport between, end_of, put
from gzdvcf.codecs.varint cimport Unread, read_number, require, write_number


cdef int put_patch(Buffer out, Text made, Text wanted) except -1:
    """Write the edits that turn one whole line into another.

    Where the two part, they are taken up again at the next value, cell or line end.
    """
    cdef const char* at = made.at
    cdef const char* to = wanted.at
    cdef const char* kept_from
    cdef const char* at_stop
    cdef const char* to_stop
    while True:
        kept_from = at
        while at[0] == to[0] and at[0] != c"\n":
            at += 1
            to += 1
        if at[0] == to[0]:
            return 0
        at_stop, to_stop = value_end(at), value_end(to)
        if at_stop[0] != to_stop[0]:
            at_stop = scan_for(at, end_of(made), c"\t", c"\n")
            to_stop = scan_for(to, end_of(wanted), c"\t", c"\n")
        if at_stop[0] != to_stop[0]:
            at_stop, to_stop = end_of(made) - 1, end_of(wanted) - 1
        write_number(out, at - kept_from)
        write_number(out, at_stop - at)
        write_number(out, to_stop - to)
        put(out, between(to, to_stop))
        at, to = at_stop, to_stop


cdef inline const char* value_end(const char* at) noexcept:
    while at[0] != c"\t" and at[0] != c"\n" and at[0] != c";" and at[0] != c":" and at[0] != c",":
        at += 1
    return at


cdef int put_patched(Buffer out, Text made, Text patch) except -1:
    """Write the line with the edits applied. No edit can reach its newline."""
    cdef const char* at = made.at
    cdef const char* newline = end_of(made) - 1
    cdef Py_ssize_t size
    cdef Unread edits = Unread(<const uint8_t*>patch.at, <const uint8_t*>end_of(patch))
    while edits.at < edits.end:
        size = read_number(&edits, newline - at)
        put(out, between(at, at + size))
        at += size
        at += read_number(&edits, newline - at)
        size = read_number(&edits, patch.size)
        require(size <= edits.end - edits.at, "a patch is cut short")
        put(out, between(<const char*>edits.at, <const char*>edits.at + size))
        edits.at += size
    return put(out, between(at, end_of(made)))
