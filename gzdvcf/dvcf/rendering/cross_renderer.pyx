"""Cross-rendering: from a record and its link, the record as the other rendition has it."""

cimport cython

from gzdvcf.buffers.buffer cimport append_byte, room
from gzdvcf.buffers.slices cimport (
    NUMBER_BYTES, contents, end_of, find, last_byte, no_text, put, scan_exchange_genotypes, scan_for,
)
from gzdvcf.dvcf.fields.rendalgs cimport GT, NONE, PLOIDY, G, Algorithm
from gzdvcf.dvcf.fields.tag_table cimport (
    ACTS_ALWAYS, IS_GENOTYPE, ON_REFALT, ON_RESHAPE, ON_STRAND, TO_LUFT, Item, Step, step_of, value_of,
)
from gzdvcf.dvcf.rendering.alleles cimport is_simple_switch, moves_alleles
from gzdvcf.dvcf.rendering.link cimport SAME_STRAND, clear_link


# What is done to one FORMAT field of every sample.
cdef struct Action:
    Algorithm algorithm
    Text total


@cython.final
cdef class CrossRenderer:
    def __cinit__(self, TagTable tags not None, bint to_luft, bint exact=False):
        self.tags = tags
        self.direction = TO_LUFT if to_luft else 0
        self.alleles = Alleles()
        self.algorithms = Algorithms(self.alleles, exact)
        self.digits = Buffer(NUMBER_BYTES)
        self.alt = Buffer()
        self.info = Buffer()
        self.samples = Buffer()
        self.carried = Buffer()
        self.action_table = Buffer()

    cdef str match(self, const Record* record, const Link* link):
        self.alleles.read(record.ref, record.alt)
        return self.alleles.match(link)

    cdef str cross(self, const Record* record, const Link* link):
        """Set `other`, or give the reason why not. The alleles must be matched, and the tags read."""
        cdef Alleles alleles = self.alleles
        cdef Algorithms algorithms = self.algorithms
        move_record(self, record, link)
        algorithms.respells_alleles = alleles.changes()
        if algorithms.respells_alleles:
            self.alt.size = 0
            alleles.put_other_alt(self.alt)
            self.other.ref, self.other.alt = alleles.other_ref, contents(self.alt)
        algorithms.order = alleles.order
        algorithms.reverses = link.xstrand != SAME_STRAND
        algorithms.any_ploidy = link.rescued
        algorithms.end_shift = link.pos - record.pos + self.other.ref.size - record.ref.size
        algorithms.respelled = algorithms.met_polyploid = False
        self.events = self.direction | (ON_STRAND if algorithms.reverses else 0)
        if moves_alleles(&alleles.order):
            self.events |= ON_REFALT if is_simple_switch(&alleles.order) else ON_REFALT | ON_RESHAPE
        cdef Tag* failed = self.cross_info()
        if failed == NULL and (algorithms.respells_alleles or self.tags.format_roles & ACTS_ALWAYS):
            failed = self.cross_samples(record.samples)
        return None if failed == NULL else self.tags.reason(failed)

    cdef str cross_back(self, CrossRenderer forth, const Record* record, const Link* link, Link* back):
        """Cross what `forth` made of the record, by the link that leads back, which is left in `back`."""
        clear_link(back)
        back.contig, back.pos, back.ref = record.contig, record.pos, record.ref
        back.xstrand, back.rescued, back.carries = link.xstrand, link.rescued, link.carries
        if link.carries:
            self.carried.size = 0
            forth.alleles.put_own_as_carried(self.carried)
            back.carried = contents(self.carried)
        reason = self.match(&forth.other, back)
        if reason is not None:
            return reason
        self.tags.read_info(forth.other.info)
        self.tags.read_format(forth.other.samples)
        return self.cross(&forth.other, back)

    cdef Tag* cross_info(self) except? NULL:
        """Gives the tag that cannot be crossed, if any. Runs of items that stay are copied at once."""
        cdef TagTable tags = self.tags
        cdef Buffer out = self.info
        cdef const char* copied = self.other.info.at
        cdef Item* item
        cdef Step* step
        cdef Py_ssize_t i
        cdef bint acts
        out.size = 0
        for i in range(tags.item_count):
            item = &tags.items[i]
            step = step_of(tags, item.tag, self.events)
            if step.is_refused:
                return item.tag
            acts = step.algorithm != NONE and item.value.size and self.algorithms.acts(step.algorithm)
            if step.is_renamed:
                put(out, between(copied, item.text.at))
                put(out, step.name)
                copied = item.text.at + item.tag.name.size
            if acts:
                put(out, between(copied, item.value.at))
                copied = end_of(item.value)
                if not self.algorithms.apply(step.algorithm, item.value, total_for(tags, step), 0, out):
                    return item.tag
        if out.size:
            put(out, between(copied, end_of(self.other.info)))
            if moves_white_space(last_byte(self.other.info), last_byte(contents(out))):
                return tags.items[tags.item_count - 1].tag
            self.other.info = contents(out)
        return NULL

    cdef Tag* cross_samples(self, Text samples) except? NULL:
        cdef TagTable tags = self.tags
        cdef Buffer out = self.samples
        cdef Action* actions = <Action*>room(self.action_table, tags.key_count * sizeof(Action))
        cdef Step* step
        cdef Py_ssize_t i, active = 0
        cdef bint renames = False
        for i in range(tags.key_count):
            step = step_of(tags, tags.keys[i], self.events)
            if step.is_refused:
                return tags.keys[i]
            renames |= step.is_renamed
            actions[i].algorithm = NONE
            if step.algorithm != NONE and self.algorithms.acts(step.algorithm):
                actions[i].algorithm, actions[i].total = step.algorithm, total_for(tags, step)
                active = i + 1
        if not (active or renames):
            return NULL
        out.size = 0
        for i in range(tags.key_count):
            append_byte(out, c":" if i else c"\t")
            put(out, tags.keys[i].steps[self.events].name)
        cdef Text values = between(end_of(tags.format), end_of(samples))
        cdef Tag* failed = NULL
        if not active:
            put(out, values)
        elif (
            tags.key_count == 1
            and actions[0].algorithm == GT
            and is_simple_switch(&self.algorithms.order)
            and scan_exchange_genotypes(values.at, values.size, room(out, values.size))
        ):
            out.size += values.size
        else:
            failed = self.cross_values(values.at, end_of(values), active)
        self.other.samples = contents(out)
        return failed

    cdef Tag* cross_values(self, const char* at, const char* end, Py_ssize_t count) except? NULL:
        """`at` is the tab before the first sample. Only the first `count` fields of a sample can change."""
        cdef const Action* actions = <const Action*>self.action_table.data
        cdef const Action* action
        cdef Algorithms algorithms = self.algorithms
        cdef Buffer out = self.samples
        cdef const char* copied = at
        cdef const char* stop
        cdef Py_ssize_t i, genotype_place = -1
        cdef int ploidy = 0
        cdef bint needs_ploidy = False
        for i in range(self.tags.key_count - 1, -1, -1):
            needs_ploidy |= actions[i].algorithm == G or actions[i].algorithm == PLOIDY
            if self.tags.keys[i].roles & IS_GENOTYPE:
                genotype_place = i
        while at < end:
            if needs_ploidy and genotype_place >= 0:
                ploidy = ploidy_of(at + 1, end, genotype_place)
            for i in range(count):
                at += 1
                stop = scan_for(at, end, c":", c"\t")
                action = &actions[i]
                if action.algorithm != NONE:
                    put(out, between(copied, at))
                    copied = stop
                    if not algorithms.apply(action.algorithm, between(at, stop), action.total, ploidy, out):
                        return self.tags.keys[i]
                at = stop
                if at == end or at[0] == c"\t":
                    break
            else:
                at = find(at, end, c"\t")
        put(out, between(copied, end))
        if copied == end and moves_white_space((end - 1)[0], last_byte(contents(out))):
            return self.tags.keys[i]
        return NULL

    cdef void count_unrendered(self) noexcept:
        """After a crossing in which alleles moved, count the tags that took no part."""
        cdef Py_ssize_t i
        for i in range(self.tags.item_count):
            count_if_idle(self.tags.items[i].tag, self.events)
        for i in range(self.tags.key_count):
            count_if_idle(self.tags.keys[i], self.events)


cdef inline bint moves_white_space(char last, char other_last) noexcept:
    """Whether a space or a CR comes to the end of a line, or leaves it. It is part of no value there."""
    return last != other_last and (last in b" \r" or other_last in b" \r")


cdef inline void count_if_idle(Tag* tag, int events) noexcept:
    tag.unrendered += tag.steps[events].algorithm == NONE and not tag.steps[events].is_renamed


cdef inline Text total_for(TagTable tags, const Step* step) noexcept:
    return value_of(tags, step.total) if step.total else no_text()


cdef inline int ploidy_of(const char* at, const char* end, Py_ssize_t place) noexcept:
    """Of the genotype in field `place` of the sample that starts here, or 0 if it has none."""
    cdef Py_ssize_t _
    for _ in range(place):
        at = scan_for(at, end, c":", c"\t")
        if at == end or at[0] == c"\t":
            return 0
        at += 1
    cdef int ploidy = 0
    cdef bint in_allele = False
    while at < end and at[0] != c":" and at[0] != c"\t":
        if at[0] == c"/" or at[0] == c"|":
            in_allele = False
        elif not in_allele:
            in_allele = True
            ploidy += 1
        at += 1
    return ploidy
