"""Cross-rendering: from a record and its link, the record as the other rendition has it."""

from gzdvcf.dvcf.rendering.overrides import carried_entries, mirrored

cimport cython
from libc.string cimport memset

from gzdvcf.buffers.buffer cimport append_byte, room
from gzdvcf.buffers.digits cimport NUMBER_BYTES
from gzdvcf.buffers.scan cimport scan_exchange_genotypes, scan_for
from gzdvcf.buffers.slices cimport (
    as_bytes, contents, end_of, find, is_missing, last_byte, no_text, put, same, split,
)
from gzdvcf.dvcf.fields.rendalgs cimport (
    NEEDS_DEPTHS, NEEDS_PLOIDY, ON_NEW_ALLELES, ON_RESHAPE, apply, renumber, take_carried,
)
from gzdvcf.dvcf.fields.tag_table cimport ACTS_ALWAYS, IS_ASIDE, Item, Step, key_place, step_of, value_of
from gzdvcf.dvcf.rendering.link cimport clear_link
from gzdvcf.vcf.record cimport field_of


@cython.final
cdef class CrossRenderer:
    """Takes one record at a time to the `target` system.

    With `exact`, only values that come back pass. One that `decides` sets aside those that do not pass, and
    leaves the record's overrides in its link. Any other only follows the link's.
    """

    def __cinit__(self, TagTable tags not None, System target, bint exact=False, bint decides=False):
        self.tags, self.target, self.alleles, self.decides = tags, target, Alleles(), decides
        self.genotype_tag = tags.format_tag("GT")
        self.allele_depths_tag, self.depth_tag = tags.format_tag("AD"), tags.format_tag("DP")
        self.overrides, self.given_overrides, self.entry_table = Buffer(), Buffer(), Buffer()
        self.conversion = Conversion(self.alleles, exact)
        self.conversion.is_strict = decides
        self.digits, self.alt, self.info = Buffer(NUMBER_BYTES), Buffer(), Buffer()
        self.samples, self.carried, self.step_table = Buffer(), Buffer(), Buffer()

    cdef str match(self, const Record* record, const Link* link):
        """Work out the other alleles, or give the reason why there are none."""
        self.alleles.read(record.ref, record.alt)
        return self.alleles.match(link)

    cdef str cross(self, const Record* record, Link* link):
        """Set `other`, or give the reason why not. The alleles must be matched, and the tags read."""
        cdef Alleles alleles = self.alleles
        cdef Conversion conversion = self.conversion
        move_record(self, record, link)
        self.events = events_of(link, alleles)
        if self.events & ON_NEW_ALLELES:
            self.alt.size = 0
            alleles.put_other_alt(self.alt)
            self.other.ref, self.other.alt = alleles.other_ref, contents(self.alt)
        conversion.own, conversion.other, conversion.events = record, &self.other, self.events
        conversion.order = alleles.order
        conversion.any_ploidy = link.rescued or link.any_ploidy or self.decides
        conversion.respelled = conversion.met_polyploid = self.is_overridden = False
        conversion.ploidy, conversion.depth = 0, no_text()
        if link.overrides.size:
            self.read_overrides(link.overrides)
        if self.decides and (self.tags.info_roles | self.tags.format_roles) & IS_ASIDE:
            self.make_room()
        cdef Tag* failed = self.cross_info()
        if failed == NULL and (self.events or self.tags.format_roles & ACTS_ALWAYS):
            failed = self.cross_samples(record.samples)
            while failed != NULL and self.set_aside(failed):
                failed = self.cross_samples(record.samples)
        if failed != NULL:
            return self.tags.reason(failed)
        if self.decides:
            self.write_overrides()
            link.overrides = contents(self.overrides)
            link.any_ploidy = conversion.met_polyploid and not link.rescued
        return None

    cdef str cross_back(self, CrossRenderer forth, const Record* record, const Link* link, Link* back):
        """Cross what `forth` made of the record, by the link that leads back, which is left in `back`."""
        clear_link(back)
        back.contig, back.pos, back.ref = record.contig, record.pos, record.ref
        back.xstrand, back.rescued, back.carries = link.xstrand, link.rescued, link.carries
        if link.carries:
            self.carried.size = 0
            forth.alleles.put_own_as_carried(self.carried)
            back.carried = contents(self.carried)
        back.any_ploidy = link.any_ploidy
        if link.overrides.size:
            overrides = mirrored(as_bytes(link.overrides))
            self.given_overrides.size = 0
            self.given_overrides.extend(carried_entries(overrides) if self.decides else overrides)
            back.overrides = contents(self.given_overrides)
        reason = self.match(&forth.other, back)
        if reason is not None:
            return reason
        self.tags.read_info(forth.other.info)
        self.tags.read_format(forth.other.samples)
        return self.cross(&forth.other, back)

    cdef int read_overrides(self, Text overrides) except -1:
        """Put each entry in the place of its tag's step."""
        cdef Py_ssize_t i
        cdef const char* slash
        cdef const char* colon
        cdef Text entry, rest
        cdef Tag* tag
        for i in range(split(overrides, c",", self.entry_table)):
            entry = (<Text*>self.entry_table.data)[i]
            slash, colon = find(entry.at, end_of(entry), c"/"), find(entry.at, end_of(entry), c":")
            tag = self.tags.tag(between(slash + 1, colon), entry.at[0] == c"F")
            rest = between(colon + 1, end_of(entry))
            if find(rest.at, end_of(rest), c":") == end_of(rest):
                override(self, tag, rest)
                continue
            if not step_of(self.tags, tag, self.events, self.target).is_renamed:
                override(self, tag, tag.name)
                tag.override.convert, tag.override.argument = take_carried, rest
        return 0

    cdef int write_overrides(self) except -1:
        """Set `overrides` to those that the record's tags took."""
        cdef TagTable tags = self.tags
        cdef Buffer out = self.overrides
        cdef const Tag* tag
        cdef Py_ssize_t i
        out.size = 0
        for i in range(tags.item_count + tags.key_count if self.is_overridden else 0):
            tag = tag_at(tags, i)
            if tag.overridden == tags.serial:
                out.extend((b",FORMAT/" if tag.is_format else b",INFO/")[out.size == 0:])
                put(out, tag.name)
                append_byte(out, c":")
                put(out, tag.override.name if tag.override.is_renamed else tag.override.argument)
        return 0

    cdef int make_room(self) except -1:
        """Set aside any tag that would take the name of one that comes back, so that none stands twice."""
        cdef TagTable tags = self.tags
        cdef Py_ssize_t i, j, count = tags.item_count + tags.key_count
        cdef Tag* aside
        cdef Tag* tag
        cdef const Step* step
        for i in range(count):
            aside = tag_at(tags, i)
            if not aside.roles & IS_ASIDE:
                continue
            step = step_of(tags, aside, self.events, self.target)
            for j in range(count if step.takes_spare else 0):
                tag = tag_at(tags, j)
                if tag.is_format == aside.is_format and same(step_for(self, tag).name, step.spare):
                    self.set_aside(tag)
        return 0

    cdef bint set_aside(self, Tag* tag) except -1:
        """Give a tag whose step has failed its spare name for this record, if that is allowed."""
        cdef const Step* step = step_of(self.tags, tag, self.events, self.target)
        cdef bint has_it = tag.overridden == self.tags.serial and tag.override.is_renamed
        if has_it or not (self.decides and step.spare.size):
            return False
        override(self, tag, step.spare)
        return True

    cdef bint renames(self, Tag* tag) except -1:
        """Whether the last crossing gave the tag another name."""
        return step_for(self, tag).is_renamed

    cdef Tag* cross_info(self) except? NULL:
        """Set the other INFO, or give the tag that fails. Runs of items that stay are copied at once."""
        cdef TagTable tags = self.tags
        cdef Buffer out = self.info
        cdef const char* copied = self.other.info.at
        cdef Item* item
        cdef const Step* step
        cdef Py_ssize_t i = 0
        out.size = 0
        while i < tags.item_count:
            item = &tags.items[i]
            step = step_for(self, item.tag)
            i += 1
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
                    if not self.set_aside(item.tag):
                        return item.tag
                    # From the start, since the tag may stand twice.
                    copied, i, out.size = self.other.info.at, 0, 0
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
        self.other.samples = samples
        for i in range(tags.key_count):
            steps[i] = step_for(self, tags.keys[i])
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
        cdef Conversion conversion = self.conversion
        cdef Py_ssize_t i = 0, genotype = -1, allele_depths = -1, depth = -1
        for i in range(count):
            if steps[i].needs & NEEDS_PLOIDY:
                genotype = key_place(self.tags, self.genotype_tag)
            if steps[i].needs & NEEDS_DEPTHS and self.decides:
                allele_depths = key_place(self.tags, self.allele_depths_tag)
                depth = key_place(self.tags, self.depth_tag)
        while at < end:
            if genotype >= 0:
                conversion.ploidy = ploidy_of(field_of(at + 1, end, genotype), self.decides)
            if allele_depths >= 0 and depth >= 0:
                conversion.allele_depths = field_of(at + 1, end, allele_depths)
                conversion.depth = field_of(at + 1, end, depth)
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


cdef inline Tag* tag_at(TagTable tags, Py_ssize_t place) noexcept:
    """The record's INFO tags come first, and then those of FORMAT."""
    return tags.items[place].tag if place < tags.item_count else tags.keys[place - tags.item_count]


cdef inline Step* step_for(CrossRenderer crosser, Tag* tag) except NULL:
    """What is done to a tag of the record at hand."""
    if tag.overridden == crosser.tags.serial:
        return &tag.override
    cdef Step* step = step_of(crosser.tags, tag, crosser.events, crosser.target)
    return &tag.override if step.takes_spare and crosser.set_aside(tag) else step


cdef inline void override(CrossRenderer crosser, Tag* tag, Text name) noexcept:
    """For this record, have the tag take that name and keep its value."""
    memset(&tag.override, 0, sizeof(Step))
    tag.override.name, tag.override.is_renamed = name, not same(name, tag.name)
    tag.overridden, crosser.is_overridden = crosser.tags.serial, True


cdef inline bint moves_white_space(char last, char other_last) noexcept:
    """Whether a space or a CR comes to the end of a line, or leaves it. It is part of no value there."""
    return last != other_last and (last in b" \r" or other_last in b" \r")


cdef inline int convert(CrossRenderer crosser, const Step* step, Text value, Buffer out) except -1:
    crosser.conversion.argument = step.argument if step.total == NULL else value_of(crosser.tags, step.total)
    return apply(step.convert, crosser.conversion, value, out)


cdef inline int ploidy_of(Text genotype, bint is_strict) noexcept:
    """If `is_strict`, a lone dot has no ploidy, since many tools write it for a missing call of any."""
    cdef int ploidy = 0
    cdef bint in_allele = False
    cdef Py_ssize_t i
    for i in range(genotype.size):
        if genotype.at[i] == c"/" or genotype.at[i] == c"|":
            in_allele = False
        elif not in_allele:
            in_allele = True
            ploidy += 1
    return 0 if is_strict and is_missing(genotype) else ploidy
