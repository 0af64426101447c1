"""Cross-rendering: from a record and its link, the record as the other rendition has it."""

cimport cython

from gzdvcf.buffers.buffer cimport append_byte, room
from gzdvcf.buffers.digits cimport NUMBER_BYTES
from gzdvcf.buffers.scan cimport scan_exchange_genotypes, scan_for
from gzdvcf.buffers.slices cimport contents, end_of, find, last_byte, put
from gzdvcf.dvcf.fields.rendalgs cimport ON_NEW_ALLELES, ON_REFALT, ON_RESHAPE, ON_STRAND, apply, renumber
from gzdvcf.dvcf.fields.tag_table cimport ACTS_ALWAYS, IS_GENOTYPE, Item, Step, step_of, value_of
from gzdvcf.dvcf.rendering.alleles cimport is_simple_switch, moves_alleles
from gzdvcf.dvcf.rendering.link cimport SAME_STRAND, clear_link


@cython.final
cdef class CrossRenderer:
    """Takes one record at a time to the `target` system. With `exact`, only values that come back pass."""

    def __cinit__(self, TagTable tags not None, System target, bint exact=False):
        self.tags, self.target, self.alleles = tags, target, Alleles()
        self.conversion = Conversion(self.alleles, exact)
        self.digits, self.alt, self.info = Buffer(NUMBER_BYTES), Buffer(), Buffer()
        self.samples, self.carried, self.step_table = Buffer(), Buffer(), Buffer()

    cdef str match(self, const Record* record, const Link* link):
        """Work out the other alleles, or give the reason why there are none."""
        self.alleles.read(record.ref, record.alt)
        return self.alleles.match(link)

    cdef str cross(self, const Record* record, const Link* link):
        """Set `other`, or give the reason why not. The alleles must be matched, and the tags read."""
        cdef Alleles alleles = self.alleles
        cdef Conversion conversion = self.conversion
        move_record(self, record, link)
        self.events = ON_STRAND if link.xstrand != SAME_STRAND else 0
        if moves_alleles(&alleles.order):
            self.events |= ON_REFALT if is_simple_switch(&alleles.order) else ON_REFALT | ON_RESHAPE
        if alleles.changes():
            self.events |= ON_NEW_ALLELES
            self.alt.size = 0
            alleles.put_other_alt(self.alt)
            self.other.ref, self.other.alt = alleles.other_ref, contents(self.alt)
        conversion.order, conversion.any_ploidy = alleles.order, link.rescued
        conversion.end_shift = link.pos - record.pos + self.other.ref.size - record.ref.size
        conversion.respelled = conversion.met_polyploid = False
        conversion.ploidy = 0
        cdef Tag* failed = self.cross_info()
        if failed == NULL and (self.events or self.tags.format_roles & ACTS_ALWAYS):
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
        """Set the other INFO, or give the tag that fails. Runs of items that stay are copied at once."""
        cdef TagTable tags = self.tags
        cdef Buffer out = self.info
        cdef const char* copied = self.other.info.at
        cdef Item* item
        cdef Step* step
        cdef Py_ssize_t i
        out.size = 0
        for i in range(tags.item_count):
            item = &tags.items[i]
            step = step_of(tags, item.tag, self.events, self.target)
            if step.is_refused:
                return item.tag
            if step.is_renamed:
                put(out, between(copied, item.text.at))
                put(out, step.name)
                copied = item.text.at + item.tag.name.size
            if step.convert != NULL and item.value.size:
                put(out, between(copied, item.value.at))
                copied = end_of(item.value)
                if not convert(self, step, item.value, out):
                    return item.tag
        if out.size:
            put(out, between(copied, end_of(self.other.info)))
            if moves_white_space(last_byte(self.other.info), last_byte(contents(out))):
                return tags.items[tags.item_count - 1].tag
            self.other.info = contents(out)
        return NULL

    cdef Tag* cross_samples(self, Text samples) except? NULL:
        """Set the other FORMAT and samples, or give the tag that fails."""
        cdef TagTable tags = self.tags
        cdef Buffer out = self.samples
        cdef Step** steps = <Step**>room(self.step_table, tags.key_count * sizeof(Step*))
        cdef Py_ssize_t i, active = 0
        cdef bint renames = False
        for i in range(tags.key_count):
            steps[i] = step_of(tags, tags.keys[i], self.events, self.target)
            if steps[i].is_refused:
                return tags.keys[i]
            renames |= steps[i].is_renamed
            active = i + 1 if steps[i].convert != NULL else active
        if not (active or renames):
            return NULL
        out.size = 0
        for i in range(tags.key_count):
            append_byte(out, c":" if i else c"\t")
            put(out, steps[i].name)
        cdef Text values = between(end_of(tags.format), end_of(samples))
        cdef Tag* failed = NULL
        if not active:
            put(out, values)
        elif (
            tags.key_count == 1
            and steps[0].convert == renumber
            and not self.events & ON_RESHAPE
            and scan_exchange_genotypes(values.at, values.size, room(out, values.size))
        ):
            out.size += values.size
        else:
            failed = self.cross_values(values.at, end_of(values), active)
        self.other.samples = contents(out)
        return failed

    cdef Tag* cross_values(self, const char* at, const char* end, Py_ssize_t count) except? NULL:
        """Convert the first `count` fields of each sample. `at` is the tab before the first sample."""
        cdef Step** steps = <Step**>self.step_table.data
        cdef Buffer out = self.samples
        cdef const char* copied = at
        cdef const char* stop
        cdef Py_ssize_t i, genotype_place = -1
        cdef bint needs_ploidy = False
        for i in range(self.tags.key_count - 1, -1, -1):
            needs_ploidy |= steps[i].needs_ploidy and steps[i].convert != NULL
            if self.tags.keys[i].roles & IS_GENOTYPE:
                genotype_place = i
        while at < end:
            if needs_ploidy and genotype_place >= 0:
                self.conversion.ploidy = ploidy_of(at + 1, end, genotype_place)
            for i in range(count):
                at += 1
                stop = scan_for(at, end, c":", c"\t")
                if steps[i].convert != NULL:
                    put(out, between(copied, at))
                    copied = stop
                    if not convert(self, steps[i], between(at, stop), out):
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

    cdef int count_unrendered(self) except -1:
        """After a crossing in which alleles moved, count the tags that took no part."""
        cdef Py_ssize_t i
        for i in range(self.tags.item_count):
            count_if_idle(self, self.tags.items[i].tag)
        for i in range(self.tags.key_count):
            count_if_idle(self, self.tags.keys[i])
        return 0


cdef inline bint moves_white_space(char last, char other_last) noexcept:
    """Whether a space or a CR comes to the end of a line, or leaves it. It is part of no value there."""
    return last != other_last and (last in b" \r" or other_last in b" \r")


cdef inline int count_if_idle(CrossRenderer crosser, Tag* tag) except -1:
    cdef const Step* step = step_of(crosser.tags, tag, crosser.events, crosser.target)
    tag.unrendered += not (step.has_algorithm or step.is_renamed)
    return 0


cdef inline int convert(CrossRenderer crosser, const Step* step, Text value, Buffer out) except -1:
    if step.total != NULL:
        crosser.conversion.total = value_of(crosser.tags, step.total)
    return apply(step.convert, crosser.conversion, value, out)


cdef inline int ploidy_of(const char* at, const char* end, Py_ssize_t place) noexcept:
    """The ploidy of the genotype in field `place` of the sample that starts here, or 0 if it has none."""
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
