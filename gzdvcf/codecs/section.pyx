"""A section: an outline of small things, packed together, and then the payloads that it describes."""

cimport cython

from gzdvcf.buffers.buffer cimport append, as_buffer
from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.buffers.team cimport current_team
from gzdvcf.codecs.varint cimport read_bytes, read_chunk, require, write_chunk, write_number

from gzdvcf import limits
from gzdvcf.codecs.packed_text import has_past, is_sequence, pack_text, unpack_text


cdef enum:
    # A shorter text packs better among its neighbours in the outline than alone.
    OWN_PAYLOAD_FROM = 600
    # A reader pays for a past at each use, so it is at most so many times as long as its text.
    LONGEST_PAST = 4


cdef class Entry(Job):
    """A job that makes part of a section."""

    def __cinit__(self, *_):
        self.outline, self.payload = Buffer.__new__(Buffer), Buffer.__new__(Buffer)


cdef int write_text(Entry entry, Buffer text, str level) except -1 nogil:
    """End the entry with a text: a short one in the outline, and a long one as a packed payload."""
    if text.size < OWN_PAYLOAD_FROM:
        write_number(entry.outline, 0)
        write_number(entry.outline, text.size)
        return append(entry.outline, text.data, text.size)
    with gil:
        entry.payload.extend(pack_text(text, level))
    return write_number(entry.outline, entry.payload.size)


@cython.internal
@cython.final
cdef class TextEntry(Entry):
    """Packs a long text, which may copy from an earlier one."""

    cdef Buffer text
    cdef str level
    cdef TextEntry past
    # Where its payload starts among the section's, once that is known.
    cdef size_t offset

    cdef int run(self, Scratch* scratch) except -1 nogil:
        with gil:
            self.payload.extend(
                pack_text(self.text, self.level, b"" if self.past is None else self.past.text)
            )
            self.is_since_1_1 = has_past(self.payload.data[:1])
        return write_number(self.outline, self.payload.size)

    cdef place(self, size_t offset):
        """Note where the payload lies, and end the outline with where that of any past does."""
        self.offset = offset
        if self.is_since_1_1:
            write_number(self.outline, self.past.offset)
            write_number(self.outline, self.past.payload.size)


cdef class SectionWriter:
    """Builds a section, and counts the bytes that each field takes in it. The team codes its entries."""

    def __cinit__(self, str level not None):
        self.level, self.team, self.outline, self.later = level, current_team(), Buffer(), []

    def number(self, value):
        write_number(self.outline, value)

    def text(self, data):
        """Add a text, which must not change before the section is finished."""
        cdef Buffer text = as_buffer(data)
        if text.size < OWN_PAYLOAD_FROM:
            write_number(self.outline, 0)
            write_chunk(self.outline, text)
            return
        cdef TextEntry entry = TextEntry.__new__(TextEntry)
        entry.text, entry.level = text, self.level
        if is_sequence(text):
            if self.sequence is None:
                self.sequence = entry
            elif (<TextEntry>self.sequence).text.size <= LONGEST_PAST * text.size:
                entry.past = <TextEntry>self.sequence
        self.add(entry)

    cdef add(self, Entry entry):
        self.later.append((self.outline.size, entry))
        self.team.submit(entry)

    def charge(self, str field not None):
        """Count all that was added since the last charge as this field's."""
        self.later.append((self.outline.size, field))

    def finish(self, dict field_bytes not None):
        """The section. Each field's payloads, and its share of the outline, are added to `field_bytes`."""
        cdef Buffer outline = Buffer(), payloads = Buffer(), packed = Buffer()
        cdef size_t mark, outline_end, payloads_end, end, done = 0, charged = 0
        cdef Entry entry
        charges = []
        for mark, item in self.later:
            append(outline, self.outline.data + done, mark - done)
            done = mark
            if isinstance(item, str):
                charges.append((item, outline.size, payloads.size))
                continue
            entry = item
            self.team.wait(entry)
            if type(entry) is TextEntry:
                (<TextEntry>entry).place(payloads.size)
            append(outline, entry.outline.data, entry.outline.size)
            append(payloads, entry.payload.data, entry.payload.size)
            self.is_since_1_1 |= entry.is_since_1_1
        append(outline, self.outline.data + done, self.outline.size - done)
        write_chunk(packed, pack_text(outline, self.level))
        for field, outline_end, payloads_end in charges:
            end = outline_end * packed.size // outline.size + payloads_end
            field_bytes[field] = field_bytes.get(field, 0) + end - charged
            charged = end
        append(packed, payloads.data, payloads.size)
        return packed.data[:packed.size]


cdef inline bytes bytes_of(Unread stored):
    return stored.at[:stored.end - stored.at]


cdef bytes unpacked(StoredText text, Py_ssize_t most, bytes past):
    return unpack_text(bytes_of(text.bytes), most, past) if text.is_packed else bytes_of(text.bytes)


cdef class Text:
    """A text of a section, which is unpacked only when it is needed."""

    def unpack(self, Py_ssize_t most):
        """The text, which is refused if it claims over `most` bytes."""
        return unpacked(self.stored, most, self.past(most))

    cdef bytes past(self, Py_ssize_t most):
        """The text that this one copies from, if there is one."""
        return unpack_text(bytes_of(self.stored.past), most) if self.stored.past.at != NULL else b""


cdef class SectionReader:
    """Takes a section's outline, payloads and texts in the order in which they were written."""

    def __cinit__(self, bytes section not None):
        self.payloads = Reader(section)
        self.outline = Reader(unpack_text(self.payloads.chunk()))
        self.first_payload = self.payloads.unread.at

    cdef int read_payload(self, Unread* payload) except -1:
        return read_bytes(&self.payloads.unread, self.outline.number(limits.MAX_BLOCK_BYTES), payload)

    cdef int read_text(self, StoredText* text) except -1:
        self.read_payload(&text.bytes)
        text.is_packed = text.bytes.at < text.bytes.end
        if not text.is_packed:
            return read_chunk(&self.outline.unread, &text.bytes)
        cdef Unread earlier = Unread(self.first_payload, text.bytes.at)
        if has_past(text.bytes.at[:1]):
            read_bytes(&earlier, self.outline.number(limits.MAX_BLOCK_BYTES), &text.past)
            read_bytes(&earlier, self.outline.number(limits.MAX_BLOCK_BYTES), &text.past)
        return 0

    def text(self):
        cdef Text text = Text.__new__(Text)
        text.section = self
        self.read_text(&text.stored)
        return text

    def finish(self):
        """Check that the whole section was read."""
        require(not self.outline.rest() and not self.payloads.rest(), "a section has bytes left over")
