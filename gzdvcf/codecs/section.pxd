from libc.stdint cimport uint8_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.team cimport Job, Team
from gzdvcf.codecs.varint cimport Reader, Unread


cdef class Entry(Job):
    # What the job leaves for the outline, and for the payloads.
    cdef Buffer outline
    cdef Buffer payload
    cdef bint is_since_1_1


cdef class SectionWriter:
    cdef readonly str level
    cdef readonly bint is_since_1_1
    cdef Team team
    cdef Buffer outline
    # Entries and the names of fields, each with the length that the outline had when it came.
    cdef list later
    # The first long text of bases, which later ones may copy from.
    cdef Entry sequence

    cdef add(self, Entry entry)


# A text of a section, which is either packed or part of the outline.
cdef struct StoredText:
    Unread bytes
    bint is_packed
    # The packed text that it copies from, or NULL.
    Unread past


cdef class Text:
    cdef SectionReader section
    cdef StoredText stored

    cdef bytes past(self, Py_ssize_t most)


cdef class SectionReader:
    cdef readonly Reader outline
    cdef Reader payloads
    cdef const uint8_t* first_payload

    cdef int read_payload(self, Unread* payload) except -1
    cdef int read_text(self, StoredText* text) except -1


cdef int write_text(Entry entry, Buffer text, str level) except -1 nogil
cdef bytes unpacked(StoredText text, Py_ssize_t most, bytes past)
