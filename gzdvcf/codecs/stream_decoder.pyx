"""Reads the streams of one grid, decoding only those that are asked for and those that they draw on."""

cimport cython
from libc.stdint cimport int32_t, uint8_t

from gzdvcf.buffers.bits cimport ints, new_bytes, new_ints
from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.buffers.team cimport Job, current_team
from gzdvcf.codecs.coders.mixed_integers cimport decode_mixed
from gzdvcf.codecs.coders.rans cimport decode_rans
from gzdvcf.codecs.coders.sparse cimport Majority, decode_sparse
from gzdvcf.codecs.predictors.context cimport Context, classify
from gzdvcf.codecs.predictors.guess cimport undo_guessing
from gzdvcf.codecs.predictors.operands cimport Operands, restore_values, start_operands
from gzdvcf.codecs.recipe cimport MIXED, SPARSE, WIDE, Recipe, Sources, read_recipe
from gzdvcf.codecs.section cimport StoredText, unpacked
from gzdvcf.codecs.stream cimport StreamData, Support, data_of
from gzdvcf.codecs.varint cimport Unread, read_chunk, read_signed, require

from gzdvcf import limits


cdef enum:
    LONGEST_NUMBER = 5


cdef class Allowance:
    """How much more a table may unpack, so that a small forged one cannot fill the memory."""

    def __cinit__(self, Py_ssize_t units):
        self.left = units

    cpdef spend(self, Py_ssize_t units):
        self.left -= units
        require(self.left >= 0, "a table unpacks to more than its text could need")


# One entry holds those before it, in a chain that may be too long to free by recursion.
@cython.trashcan(True)
@cython.internal
@cython.final
cdef class StreamEntry(Job):
    """What a section holds for one stream, and the job of decoding it."""

    cdef SectionReader section
    cdef Py_ssize_t number
    # The streams that must be started first: its sources, and then any that its support needs.
    cdef list earlier
    cdef Py_ssize_t source_count
    # A function that gives its support, or if it is derived, the stream itself.
    cdef object find
    cdef bint is_derived
    cdef Unread recipe, side
    cdef StoredText coded
    cdef Majority majority
    # These are set when it is started, and the stream's values once the job is done.
    cdef Stream stream
    cdef Buffer source_data
    cdef bytes exceptions

    cdef int run(self, Scratch* scratch) except -1 nogil:
        """Run the recipe backwards: its coder, its guesses, and then its linear steps."""
        if self.is_derived:
            return 0
        cdef Recipe recipe
        cdef Sources sources
        cdef Operands operands
        cdef Context context
        cdef int32_t* values = ints(self.stream.values)
        read_recipe(&self.recipe, self.number, &recipe, &sources)
        start_operands(&operands, &self.stream.support.data, <StreamData*>self.source_data.data, scratch)
        if recipe.coder == MIXED:
            decode_mixed(&operands, &recipe, self.side, self.coded.bytes, values)
            return restore_values(&operands, &recipe, values)
        if recipe.coder == SPARSE:
            decode_sparse(self.coded.bytes, self.majority, operands.support.count, values)
        else:
            classify(&operands, recipe.contexts, &context)
            decode_rans(
                self.side, self.coded.bytes, &context, operands.support, recipe.coder == WIDE, values, scratch
            )
        undo_guessing(&operands, &recipe, values)
        return restore_values(&operands, &recipe, values)


cdef class StreamDecoder:
    """The streams of one grid: listed as the outline is read, and decoded when first asked for."""

    def __cinit__(
        self, SectionReader section not None, Allowance allowance not None, StreamDecoder sites=None
    ):
        """The streams of `sites` count as the first of this grid."""
        self.section, self.allowance, self.sites = section, allowance, sites
        self.first = 0 if sites is None else len(sites.entries)
        self.entries, self.other_grids = [], []

    def apart(self, StreamDecoder sites=None, SectionReader section=None):
        """A decoder for another grid of the same table, which is closed along with this one."""
        decoder = StreamDecoder(self.section if section is None else section, self.allowance, sites)
        self.other_grids.append(decoder)
        return decoder

    cpdef bytes unpack(self, Text text):
        """Unpack a text of the section, at the cost of the table's allowance."""
        cdef bytes past = text.past(min(self.allowance.left, limits.MAX_BLOCK_BYTES))
        self.allowance.spend(len(past))
        cdef bytes whole = unpacked(text.stored, min(self.allowance.left, limits.MAX_BLOCK_BYTES), past)
        self.allowance.spend(len(whole))
        return whole

    cpdef Py_ssize_t read(self, find_support, Py_ssize_t after=-1) except -1:
        """Take the next stream from the outline, and give its number. `find_support` needs stream `after`."""
        cdef StreamEntry entry = new_entry(self, find_support)
        cdef Unread* outline = &self.section.outline.unread
        cdef Recipe recipe
        cdef Sources sources
        cdef int i
        entry.recipe = outline[0]
        read_recipe(outline, entry.number, &recipe, &sources)
        entry.source_count = sources.count
        for i in range(sources.count):
            entry.earlier.append(entry_at(self, entry.number - 1 - sources.backs[i]))
        if after >= 0:
            entry.earlier.append(entry_at(self, after))
        if recipe.coder == SPARSE:
            read_signed(outline, &entry.majority.usual)
            entry.majority.exceptions = self.section.outline.number(limits.MAX_BLOCK_BYTES)
            if entry.majority.exceptions:
                self.section.read_text(&entry.coded)
        else:
            read_chunk(outline, &entry.side)
            self.section.read_payload(&entry.coded.bytes)
        return entry.number

    def derive(self, make):
        """Number a stream that `make` works out when it is first needed."""
        cdef StreamEntry entry = new_entry(self, make)
        entry.is_derived = True
        return entry.number

    cpdef start(self, Py_ssize_t number):
        """Give the team the job of decoding a stream, after those of all that it needs."""
        cdef StreamEntry entry = entry_at(self, number), other
        if entry.stream is not None:
            return
        # Chains of needs can be thousands long, so they are followed without recursion.
        cdef list path = [entry]
        while path:
            entry = path[len(path) - 1]
            for other in entry.earlier:
                if other.stream is None:
                    path.append(other)
                    break
            else:
                path.pop()
                if entry.stream is None:
                    submit(entry, self.allowance)

    cpdef Stream stream(self, Py_ssize_t number):
        """The stream of that number, decoded."""
        cdef StreamEntry entry = entry_at(self, number)
        self.start(number)
        current_team().wait(entry)
        return entry.stream

    def close(self):
        """Free the streams now. They refer back to this object, so the collector would be late."""
        cdef StreamEntry entry
        for entry in self.entries:
            entry.find = None
        self.entries.clear()
        while self.other_grids:
            self.other_grids.pop().close()


cdef StreamEntry new_entry(StreamDecoder decoder, find):
    cdef StreamEntry entry = StreamEntry.__new__(StreamEntry)
    entry.section, entry.number = decoder.section, decoder.first + len(decoder.entries)
    entry.find, entry.earlier = find, []
    decoder.entries.append(entry)
    return entry


cdef StreamEntry entry_at(StreamDecoder decoder, Py_ssize_t number):
    cdef list entries = decoder.sites.entries if number < decoder.first else decoder.entries
    number -= 0 if number < decoder.first else decoder.first
    if not 0 <= number < len(entries):
        raise IndexError(number)
    return entries[number]


cdef submit(StreamEntry entry, Allowance allowance):
    """Make room for a stream whose earlier ones are under way, and give it to the team."""
    cdef Support support
    cdef Py_ssize_t i
    if entry.is_derived:
        entry.stream = entry.find()
    else:
        support = entry.find()
        allowance.spend(support.data.count)
        if entry.coded.is_packed:
            entry.exceptions = unpacked(entry.coded, 2 * LONGEST_NUMBER * support.data.count, b"")
            entry.coded.bytes.at = <uint8_t*><char*>entry.exceptions
            entry.coded.bytes.end = entry.coded.bytes.at + len(entry.exceptions)
        entry.source_data = new_bytes(entry.source_count * sizeof(StreamData))
        for i in range(entry.source_count):
            (<StreamData*>entry.source_data.data)[i] = data_of((<StreamEntry>entry.earlier[i]).stream)
        entry.needs = tuple(entry.earlier)
        entry.stream = Stream(support, new_ints(support.data.count))
    current_team().submit(entry)
