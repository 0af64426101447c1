"""The tags of a block's records. Python is asked for each one's rule once, when it is first needed."""

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.dvcf.constants import LOCAL_TAGS, RESERVED_TAGS, escape
from gzdvcf.dvcf.fields import rules

from libc.stdint cimport uint64_t
from libc.string cimport memset

from gzdvcf.buffers.bits cimport trailing_zeros
from gzdvcf.buffers.buffer cimport append, room
from gzdvcf.buffers.scan cimport scan_for, scan_places
from gzdvcf.buffers.slices cimport as_bytes, between, contents, end_of, find, hold, put, same
from gzdvcf.dvcf.fields.rendalgs cimport ON_REFALT, ON_RESHAPE, ON_STRAND, RendAlg

cdef dict EVENTS = {"strand": ON_STRAND, "refalt": ON_REFALT, "reshape": ON_RESHAPE}
cdef dict ROLES = {"FORMAT/GT": IS_GENOTYPE, "INFO/END": NAMES_A_PLACE, "INFO/CHR2": NAMES_A_PLACE}
ROLES.update({f"FORMAT/{name}": IS_LOCAL for name in LOCAL_TAGS})
ROLES.update({f"INFO/{name}": IS_RESERVED for name in RESERVED_TAGS})


cdef class TagTable:
    """The tags met so far, and those of the record that was read last. `lookup` gives a key's rule."""

    def __cinit__(self, lookup):
        self.lookup = lookup
        self.key_texts = []
        self.owner = []
        self.tag_table = Buffer()
        self.item_table = Buffer()
        self.key_table = Buffer()
        self.last_format = Buffer()
        self.serial = 1
        self.leader = <Tag*>self.allocate(sizeof(Tag))

    cdef int read_info(self, Text info) except -1:
        """Cut an INFO into its items."""
        cdef const char* at = info.at
        cdef const char* end = end_of(info)
        cdef const char* key_end
        cdef const char* stop
        cdef Tag* previous = self.leader
        cdef Tag* tag
        cdef Item* item
        cdef Buffer items = self.item_table
        cdef int roles = 0
        # Finding the semicolons of 64 bytes at once spares each item the wait for the end of the last.
        cdef const char* window = at
        cdef uint64_t semicolons = scan_places(window, c";") if info.size else 0
        self.serial += 1
        items.size = 0
        while at < end:
            tag = previous.follower
            if tag == NULL or not is_key_at(tag, at, end):
                tag = self.tag(between(at, scan_for(at, end, c"=", c";")), False)
                previous.follower = tag
            key_end = at + tag.name.size
            while semicolons == 0 and end - window > 64:
                window += 64
                semicolons = scan_places(window, c";")
            stop = min(window + trailing_zeros(semicolons), end) if semicolons else end
            semicolons &= semicolons - 1
            item = <Item*>room(items, sizeof(Item))
            items.size += sizeof(Item)
            item.tag = tag
            item.text = between(at, stop)
            item.value = between(key_end + 1, stop) if key_end < stop else no_text()
            if tag.serial != self.serial:
                tag.serial = self.serial
                tag.value = item.value
            roles |= tag.roles
            previous = tag
            at = stop + 1
        self.items = <Item*>items.data
        self.item_count = items.size // sizeof(Item)
        self.info_roles = roles
        return 0

    cdef int read_format(self, Text samples) except -1:
        """Cut a FORMAT into its keys. `samples` starts with the tab before it, or is empty."""
        cdef const char* end = end_of(samples)
        self.format = between(samples.at + 1, find(samples.at + 1, end, c"\t")) if samples.size else no_text()
        if same(self.format, contents(self.last_format)):
            return 0
        self.last_format.size = self.key_table.size = self.format_roles = 0
        put(self.last_format, self.format)
        cdef const char* at = self.format.at
        cdef Tag* tag
        end = end_of(self.format)
        while self.format.size and at <= end:
            tag = self.tag(between(at, find(at, end, c":")), True)
            tag.serial = 1
            append(self.key_table, &tag, sizeof(tag))
            self.format_roles |= tag.roles
            at += tag.name.size + 1
        self.keys = <Tag**>self.key_table.data
        self.key_count = self.key_table.size // sizeof(Tag*)
        return 0

    cdef Tag* tag(self, Text name, bint is_format) except NULL:
        """The tag of that name, which is made if it is new."""
        cdef size_t bucket = is_format
        cdef Py_ssize_t i
        for i in range(name.size):
            bucket = bucket * 31 + <unsigned char>name.at[i]
        bucket %= BUCKETS
        cdef Tag* tag = self.buckets[bucket]
        while tag != NULL and not (tag.is_format == is_format and same(tag.name, name)):
            tag = tag.same_bucket
        if tag == NULL:
            tag = self.new_tag(name, is_format)
            tag.same_bucket = self.buckets[bucket]
            self.buckets[bucket] = tag
        return tag

    cdef Tag* info_tag(self, str name) except NULL:
        return self.tag(hold(self.owner, to_bytes(name)), False)

    cdef Tag* new_tag(self, Text name, bint is_format) except NULL:
        cdef Tag* tag = <Tag*>self.allocate(sizeof(Tag))
        tag.name = hold(self.owner, as_bytes(name))
        tag.is_format = is_format
        tag.number = len(self.key_texts)
        key = ("FORMAT/" if is_format else "INFO/") + to_text(as_bytes(name))
        self.key_texts.append(key)
        append(self.tag_table, &tag, sizeof(tag))
        rule = self.lookup(key)
        tag.roles = ROLES.get(key, 0)
        if rule.always or (<RendAlg?>rules.rendalg_of(rule.algorithm)).event & ON_MOVE:
            tag.roles |= ACTS_ALWAYS
        return tag

    cdef Step* new_step(self, Tag* tag, int events, System target) except NULL:
        """Ask the rules what is done to a tag at these events, on the way to the target."""
        cdef Step* step = <Step*>self.allocate(sizeof(Step))
        happen = [name for name, bit in EVENTS.items() if events & bit]
        found = rules.step(self.lookup, self.key_texts[tag.number], happen, target)
        step.is_refused = found is None or (events & ON_REFALT and tag.roles & IS_LOCAL)
        if step.is_refused:
            return step
        name, algorithm = found
        cdef RendAlg rendalg = rules.rendalg_of(algorithm)
        step.name = hold(self.owner, to_bytes(name))
        step.is_renamed = not same(step.name, tag.name)
        step.convert, step.needs_ploidy = rendalg.converter(events), rendalg.needs_ploidy
        step.has_algorithm = rendalg.convert != NULL
        if total := rules.total_tag(algorithm):
            step.total = self.info_tag(total)
        return step

    cdef void* allocate(self, size_t size) except NULL:
        """Zeroed memory that lives as long as the table."""
        cdef Buffer memory = Buffer(size)
        self.owner.append(memory)
        return memset(memory.data, 0, size)

    cdef str reason(self, const Tag* tag):
        """The reason for a record that is kept back because of this tag."""
        return to_text(escape(to_bytes(self.key_texts[tag.number])))

    cdef void note_single_record(self) noexcept:
        """Note that the tags which were read last are those of a record with one coordinate system."""
        cdef Py_ssize_t i
        for i in range(self.item_count):
            self.items[i].tag.is_in_single_record = True
        for i in range(self.key_count):
            self.keys[i].is_in_single_record = True

    cdef list met(self):
        """The tags that some record had.

        With each key come the switches that left it unchanged, and whether it stood in a single record.
        """
        cdef Tag** tags = <Tag**>self.tag_table.data
        cdef Py_ssize_t i
        return [
            (self.key_texts[i], tags[i].unrendered, tags[i].is_in_single_record)
            for i in range(len(self.key_texts))
            if tags[i].serial
        ]


cdef inline bint is_key_at(const Tag* tag, const char* at, const char* end) noexcept:
    cdef Py_ssize_t size = tag.name.size
    if size > end - at or (size < end - at and at[size] != c"=" and at[size] != c";"):
        return False
    return same(between(at, at + size), tag.name)
