"""Writes the streams of one grid, each of which may draw on those before it."""

cimport cython
from libc.stdint cimport int32_t, uint8_t

from gzdvcf.buffers.bits cimport new_bytes, zigzag
from gzdvcf.buffers.buffer cimport Buffer, append
from gzdvcf.buffers.scratch cimport Scratch, release
from gzdvcf.codecs.coders.alphabet cimport TALLIED_VALUES, Spelling, spell
from gzdvcf.codecs.coders.mixed_integers cimport encode_mixed
from gzdvcf.codecs.coders.range_splitting cimport split_ranges
from gzdvcf.codecs.coders.rans cimport MAX_TABLES, encode_rans, table_count
from gzdvcf.codecs.coders.sparse cimport Majority, encode_sparse, majority_of
from gzdvcf.codecs.predictors.context cimport Context, classify
from gzdvcf.codecs.predictors.guess cimport guess
from gzdvcf.codecs.predictors.operands cimport Operands, residuals_of, start_operands
from gzdvcf.codecs.recipe cimport (
    MAX_SOURCES, MIXED, NEGATIVE, RANS, SPARSE, WIDE, Recipe, Sources, read_recipe, renumber_sources,
    source_at, write_recipe,
)
from gzdvcf.codecs.search.recipe_search cimport WIDE_FROM, Effort, Question, find_recipe, probe_of
from gzdvcf.codecs.section cimport Entry, SectionWriter, write_text
from gzdvcf.codecs.stream cimport Stream, StreamData, Support, SupportData, are_below, data_of
from gzdvcf.codecs.varint cimport Reader, Unread, write_number


cdef enum:
    # No search can pay for its recipe in a stream with fewer exceptions than this.
    FEW_EXCEPTIONS = 6
    SMALL_PROBE = 512
    TOPIC_STREAMS = 4
    # With so many lanes, a stream that takes more bits for each value is searched along its rows too.
    MANY_LANES = 128
    COSTLY_BITS = 4
    # The last few site columns that sort the records into a few classes are seen by all the samples.
    FEW_CLASSES = 8
    SEEN_CLASSES = 3
    # With so many raw bits for each value, finer ranges may pay. A letter costs its place in the tables too.
    SPLIT_FROM_RAW_BITS = 6
    LETTER_BITS = 24
    # A hint stands unless the stream takes this much more than it promised: a share, and some bytes.
    HINT_LEEWAY_PERCENT = 20
    HINT_LEEWAY_BYTES = 100

_EFFORTS = {
    "fast": Effort(probe_size=512, neighbours=4, clues=0, toll=0.3, sparse=0.08, mixes=False),
    "default": Effort(probe_size=2048, neighbours=8, clues=2, toll=0.04, sparse=0.02, mixes=False),
    "best": Effort(probe_size=8192, neighbours=32, clues=3, toll=0.0, sparse=0.0003, mixes=True),
}
_THOROUGH_EFFORTS = _EFFORTS | {
    "default": _EFFORTS["default"] | {"probe_size": 8192, "neighbours": 16, "clues": 3, "toll": 0.02},
}
# A search costs the same however short its stream, which adds up in a file with hundreds of tags.
# So only this many streams under each length get one in full, and the rest get a quick one.
_FULL_SEARCHES = {6000: 24, 24_000: 32}
_QUICK_EFFORTS = {
    "fast": _EFFORTS["fast"] | {"neighbours": 0},
    "default": _EFFORTS["default"] | {"probe_size": 192, "neighbours": 3, "clues": 0},
    "best": _EFFORTS["best"],
}


cdef inline bint is_sparse(const Effort* effort, Majority majority, Py_ssize_t count) noexcept nogil:
    return majority.exceptions <= effort.sparse * count + FEW_EXCEPTIONS


@cython.internal
@cython.final
cdef class StreamEntry(Entry):
    """Finds one stream's recipe, unless a hint will do, and codes it."""

    cdef str level
    cdef Question question
    cdef SupportData* row_probe
    cdef Sources sources
    # What the question points into.
    cdef object owners
    cdef Buffer source_data, side
    # A recipe to try first, and the bytes for each value that it must keep within, or 0 for no bound.
    cdef bint has_hint
    cdef Recipe recipe
    cdef float promise

    cdef int run(self, Scratch* scratch) except -1 nogil:
        cdef Operands operands
        cdef Py_ssize_t size, count = self.question.stream.support.count
        start_operands(&operands, self.question.stream.support, self.question.sources, scratch)
        if self.has_hint:
            self.encode(&operands, &self.recipe)
            size = self.outline.size + self.payload.size - HINT_LEEWAY_BYTES
            if not self.promise or 100 * size <= (100 + HINT_LEEWAY_PERCENT) * self.promise * count:
                return 0
        find_recipe(&self.question, &self.recipe, scratch)
        self.encode(&operands, &self.recipe)
        if self.row_probe != NULL and 8 * <Py_ssize_t>self.payload.size > COSTLY_BITS * count:
            self.search_along_rows(&operands)
        return 0

    cdef int search_along_rows(self, Operands* operands) except -1 nogil:
        """Search again with the other probe, and keep whichever recipe turns out smaller."""
        cdef Recipe other
        cdef size_t size = self.outline.size + self.payload.size
        self.question.probe = self.row_probe
        find_recipe(&self.question, &other, operands.scratch)
        self.encode(operands, &other)
        if self.outline.size + self.payload.size > size:
            return self.encode(operands, &self.recipe)
        self.recipe = other
        return 0

    cdef int encode(self, Operands* operands, Recipe* recipe) except -1 nogil:
        """Code the stream by the recipe, less any step that its values turn out not to allow or need."""
        cdef Scratch* scratch = operands.scratch
        cdef void* mark = scratch.taken
        cdef Py_ssize_t count = operands.support.count
        cdef const int32_t* residuals = residuals_of(operands, recipe, self.question.stream.values)
        # Guesses take the lowest symbols, so the highest values would have none.
        if (recipe.fresh or recipe.recalls) and not are_below(residuals, count, NEGATIVE):
            recipe.fresh = recipe.recalls = False
        cdef const int32_t* symbols = guess(operands, recipe, residuals)
        cdef Majority majority = majority_of(symbols, count)
        self.outline.size = self.payload.size = self.side.size = 0
        if recipe.coder == SPARSE or is_sparse(&self.question.effort, majority, count):
            self.write_sparse(recipe[0], symbols, majority, scratch)
        else:
            if recipe.coder == MIXED:
                encode_mixed(operands, recipe, residuals, symbols, self.side, self.payload)
            else:
                self.code_by_tables(operands, recipe, symbols)
            write_recipe(self.outline, recipe, &self.sources)
            write_number(self.outline, self.side.size)
            append(self.outline, self.side.data, self.side.size)
            write_number(self.outline, self.payload.size)
            self.is_since_1_1 = recipe.coder == WIDE
        release(scratch, mark)
        return 0

    cdef int write_sparse(
        self, Recipe recipe, const int32_t* symbols, Majority majority, Scratch* scratch
    ) except -1 nogil:
        recipe.coder, self.is_since_1_1 = SPARSE, False
        write_recipe(self.outline, &recipe, &self.sources)
        write_number(self.outline, zigzag(majority.usual))
        write_number(self.outline, majority.exceptions)
        if majority.exceptions:
            encode_sparse(symbols, self.question.stream.support.count, majority, self.side, scratch)
            write_text(self, self.side, self.level)
        return 0

    cdef int code_by_tables(self, Operands* operands, Recipe* recipe, const int32_t* symbols) except -1 nogil:
        """Code the symbols by rANS, without the last clues if they would need too many tables."""
        cdef Spelling spelling
        cdef Context context
        spell(&spelling, symbols, operands.support.count, 1, operands.scratch)
        classify(operands, recipe.contexts, &context)
        if spelling.raw_bit_count >= SPLIT_FROM_RAW_BITS * min(spelling.count, TALLIED_VALUES):
            split_ranges(&spelling, LETTER_BITS + 3 * table_count(&spelling, &context), operands.scratch)
        while table_count(&spelling, &context) > MAX_TABLES:
            recipe.contexts[0].count -= 1
            classify(operands, recipe.contexts, &context)
        recipe.context_count = recipe.contexts[0].count > 0
        if self.promise or not self.has_hint:
            recipe.coder = WIDE if spelling.count >= WIDE_FROM and not context.own else RANS
        return encode_rans(
            &spelling, &context, operands.support, recipe.coder == WIDE, self.side, self.payload,
            operands.scratch
        )


@cython.final
cdef class StreamEncoder:
    """Numbers the streams of one grid, says which earlier ones each may draw on, and adds them to a section.

    A stream has a name that is the same in every table of a file. `hints` has, by those names, the recipes
    that earlier tables chose, which spare a search.
    """

    cdef readonly SectionWriter section
    cdef readonly dict hints
    cdef Effort effort, quick_effort
    cdef list streams, names, are_ids, offers, seen_by_all, classes, searched, other_grids
    cdef dict numbers, topics, probes, searches_left

    def __cinit__(self, SectionWriter section not None, dict hints not None, StreamEncoder sites=None):
        """The streams of `sites`, which have the same rows, count as the first of this grid."""
        self.section, self.hints = section, hints
        self.effort, self.quick_effort = _EFFORTS[section.level], _QUICK_EFFORTS[section.level]
        self.searches_left, self.probes, self.searched, self.other_grids = dict(_FULL_SEARCHES), {}, [], []
        self.classes = []
        if sites is None:
            self.streams, self.names, self.are_ids, self.offers, self.seen_by_all = [], [], [], [], []
            self.numbers, self.topics = {}, {}
        else:
            self.streams, self.names, self.are_ids = sites.streams[:], sites.names[:], sites.are_ids[:]
            self.offers, self.seen_by_all = sites.offers[:] if self.effort.mixes else [], sites.seen_by_all[:]
            self.seen_by_all += sites.classes[-SEEN_CLASSES:]
            self.numbers, self.topics = dict(sites.numbers), dict(sites.topics)

    def apart(self, StreamEncoder sites=None, *, bint thorough=False):
        """An encoder for another grid of the same section. One with few streams can be `thorough`."""
        cdef StreamEncoder encoder = StreamEncoder(self.section, self.hints, sites)
        if thorough:
            encoder.effort = _THOROUGH_EFFORTS[self.section.level]
            encoder.offers = [] if sites is None else sites.offers[::-1]
        self.other_grids.append(encoder)
        return encoder

    def __len__(self):
        return len(self.streams)

    def add(self, Stream stream not None, name, *, Py_ssize_t ids=0, topic=None, bint for_all=False):
        """Store a stream: quantities, or with `ids` the numbers of that many entries, in order of first use.

        Later streams look at their near neighbours, at those of the same `topic`, and at all `for_all`.
        """
        cdef StreamData data = data_of(stream)
        cdef Majority majority = majority_of(data.values, data.support.count)
        if not majority.exceptions:
            for number in (SPARSE, zigzag(majority.usual), 0):
                write_number(self.section.outline, number)
            self.enrol(stream, name, ids > 0)
            return
        cdef StreamEntry entry = self.new_entry(stream)
        entry.question.entries = ids
        if is_sparse(&self.effort, majority, data.support.count):
            entry.has_hint = True
        else:
            self.prepare_search(entry, stream.support, topic)
            self.take_hint(entry, self.hints.get(name))
            self.searched.append((len(self.streams), entry))
        self.start(entry)
        self.offer(topic, for_all)
        if 0 < ids <= FEW_CLASSES and majority.exceptions >= data.support.count // 16:
            self.classes.append(len(self.streams))
        self.enrol(stream, name, ids > 0)

    def add_by_recipe(self, Stream stream not None, name, bytes recipe not None):
        """Store a stream by a recipe as SPEC.md lays it out, which a search may never arrive at."""
        cdef StreamEntry entry = self.new_entry(stream)
        cdef Reader reader = Reader(recipe)
        read_recipe(&reader.unread, len(self.streams), &entry.recipe, &entry.sources)
        entry.has_hint = True
        self.start(entry)
        self.enrol(stream, name, False)

    def add_derived(self, Stream stream not None, name):
        """Number a stream that the decoder can work out for itself."""
        self.offer(None, True)
        self.enrol(stream, name, False)

    def finish(self, dict field_bytes not None):
        """As `SectionWriter.finish`. The recipes of all the section's grids then become hints."""
        section = self.section.finish(field_bytes)
        self.learn()
        return section

    cdef learn(self):
        cdef StreamEntry entry
        cdef Buffer recipe = Buffer()
        cdef Recipe unused
        cdef Sources named
        cdef Unread written
        cdef Py_ssize_t number, i
        for grid in self.other_grids:
            (<StreamEncoder>grid).learn()
        for number, entry in self.searched:
            recipe.size = 0
            write_recipe(recipe, &entry.recipe, &entry.sources)
            written = Unread(<uint8_t*>recipe.data, <uint8_t*>recipe.data + recipe.size)
            read_recipe(&written, number, &unused, &named)
            self.hints[self.names[number]] = (
                recipe.data[:recipe.size],
                [self.names[number - 1 - named.backs[i]] for i in range(named.count)],
                <float>(entry.outline.size + entry.payload.size) / entry.question.stream.support.count,
            )

    cdef StreamEntry new_entry(self, Stream stream):
        cdef StreamEntry entry = StreamEntry.__new__(StreamEntry)
        entry.level, entry.side, entry.owners = self.section.level, Buffer.__new__(Buffer), [stream]
        entry.question.effort, entry.question.stream = self.effort, data_of(stream)
        return entry

    cdef prepare_search(self, StreamEntry entry, Support support, topic):
        """Choose the effort, the probe, and the sources."""
        cdef Effort* effort = &entry.question.effort
        cdef Py_ssize_t number, count = support.data.count
        general = self.seen_by_all
        for length in self.searches_left:
            if count < length and not effort.mixes:
                self.searches_left[length] -= 1
                if self.searches_left[length] < 0:
                    effort[0], general = self.quick_effort, []
                break
        # Only the best level can afford to search among most of a stream's values.
        size = effort.probe_size if effort.mixes else min(effort.probe_size, max(count // 12, SMALL_PROBE))
        entry.question.probe = self.probe(entry, support, size, False)
        if support.data.lanes >= MANY_LANES and count >= WIDE_FROM and effort.clues:
            entry.row_probe = self.probe(entry, support, 2 * size, True)
        nearest = self.offers[:-effort.neighbours - 1:-1]
        for number in nearest + self.topics.get(topic, [])[::-1] + general[:MAX_SOURCES // 4]:
            source_at(&entry.sources, len(self.streams) - 1 - number)
        entry.question.source_count = entry.sources.count

    cdef SupportData* probe(self, StreamEntry entry, Support support, size, bint along_rows) except NULL:
        cdef Support probe = self.probes.get((support, size, along_rows))
        if probe is None:
            probe = self.probes[support, size, along_rows] = probe_of(support, size, along_rows)
        entry.owners.append(probe)
        return &probe.data

    cdef take_hint(self, StreamEntry entry, tuple hint):
        """Give the entry the hint's recipe, if all the streams that it names are here."""
        if hint is None or entry.sources.count + len(hint[1]) > MAX_SOURCES:
            return
        cdef Sources named
        cdef Reader reader = Reader(hint[0])
        cdef Py_ssize_t i
        read_recipe(&reader.unread, 1 << 28, &entry.recipe, &named)
        for i in range(named.count):
            number = self.numbers.get(hint[1][i])
            if number is None:
                return
            named.backs[i] = source_at(&entry.sources, len(self.streams) - 1 - <Py_ssize_t>number)
        renumber_sources(&entry.recipe, &named)
        entry.has_hint, entry.promise = True, hint[2]

    cdef start(self, StreamEntry entry):
        """Show the entry its sources, and add it to the section."""
        cdef Py_ssize_t i, number
        entry.source_data = new_bytes(entry.sources.count * sizeof(StreamData))
        entry.question.sources = <StreamData*>entry.source_data.data
        for i in range(entry.sources.count):
            number = len(self.streams) - 1 - entry.sources.backs[i]
            entry.owners.append(self.streams[number])
            (<StreamData*>entry.source_data.data)[i] = data_of(self.streams[number])
            entry.question.are_ids[i] = self.are_ids[number]
        self.section.add(entry)

    cdef offer(self, topic, bint for_all):
        """Let later streams try the next as an operand."""
        number = len(self.streams)
        self.offers.append(number)
        if for_all:
            self.seen_by_all.append(number)
        if topic is not None:
            self.topics[topic] = self.topics.get(topic, [])[1 - TOPIC_STREAMS:] + [number]

    cdef enrol(self, Stream stream, name, bint is_ids):
        self.numbers[name] = len(self.streams)
        self.streams.append(stream)
        self.names.append(name)
        self.are_ids.append(is_ids)
