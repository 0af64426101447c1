"""The tags of a block's records. Python is asked for each one's rule once, when it is first needed."""

from gzdvcf.buffers.utf8 import to_bytes, to_text
from gzdvcf.dvcf.constants import LOCAL_TAGS, RESERVED_TAGS, VALUES_KEYS, escape
from gzdvcf.dvcf.fields import rules
from gzdvcf.dvcf.lift_statistics import TagCounts

from libc.stdint cimport uint64_t
from libc.string cimport memset

from gzdvcf.buffers.bits cimport trailing_zeros
from gzdvcf.buffers.buffer cimport append, room
from gzdvcf.buffers.scan cimport scan_for, scan_places
from gzdvcf.buffers.slices cimport as_bytes, between, contents, end_of, find, hold, put, same
from gzdvcf.container.row_kinds cimport other_system
from gzdvcf.dvcf.fields.rendalgs cimport ON_REFALT, ON_RESHAPE, ON_STRAND, RendAlg

cdef dict EVENTS = {"strand": ON_STRAND, "refalt": ON_REFALT, "reshape": ON_RESHAPE}
cdef dict ROLES = {"FORMAT/GT": IS_GENOTYPE, "INFO/END": NAMES_A_PLACE, "INFO/CHR2": NAMES_A_PLACE}
ROLES.update({f"FORMAT/{name}": IS_LOCAL for name in LOCAL_TAGS})
ROLES.update({f"INFO/{name}": IS_RESERVED for name in RESERVED_TAGS})
cdef dict CARRIED = {"": 0, "position": IS_POSITION, "length": IS_LENGTH, "ends": IS_OF_ENDS}


cdef class TagTable:
    """The tags met so far, and those of the record that was read last.

    `lookup` gives a key's rule. `spare_name` is given where values that cannot be converted are set aside.
    """

    def __cinit__(self, lookup, spare_name=None):
        self.lookup, self.spare_name = lookup, spare_name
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

    cdef Tag* format_tag(self, str name) except NULL:
        return self.tag(hold(self.owner, to_bytes(name)), True)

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
        if key in VALUES_KEYS and self.spare_name:
            tag.roles |= IS_RESERVED
        if rules.is_aside(key):
            tag.roles |= IS_ASIDE
            if self.spare_name and (owner := self.spare_name(key)):
                tag.roles |= ACTS_ALWAYS if acts_always(self.lookup(rules.beside(key, owner))) else 0
        tag.roles |= ACTS_ALWAYS if acts_always(rule) else 0
        tag.roles |= CARRIED[rules.rendalg_of(rule.algorithm).carried]
        return tag

    cdef Step* new_step(self, Tag* tag, int events, System target) except NULL:
        """Ask the rules what is done to a tag at these events, on the way to the target."""
        cdef Step* step = <Step*>self.allocate(sizeof(Step))
        key = self.key_texts[tag.number]
        found = find_step(self.lookup, key, events, target)
        step.is_refused = found is None
        cdef RendAlg rendalg
        if found:
            name, algorithm = found
            rendalg = rules.rendalg_of(algorithm)
            step.name = hold(self.owner, to_bytes(name))
            step.is_renamed = not same(step.name, tag.name)
            step.convert = rendalg.converter(events)
            step.needs = 0 if step.convert == NULL else rendalg.needs
            step.argument = hold(self.owner, to_bytes(rules.parameter_of(algorithm)))
            if total := rules.total_tag(algorithm):
                step.total = self.info_tag(total)
        if self.spare_name and (step.is_refused or step.convert != NULL or tag.roles & IS_ASIDE):
            self.find_spare(step, key, events, target)
        return step

    cdef int find_spare(self, Step* step, str key, int events, System target) except -1:
        """Let a tag and its DROP_ form exchange names where its step fails, if no rule renames that form."""
        spare = self.spare_name(key)
        if not spare:
            return 0
        cdef bint is_aside = rules.is_aside(key)
        owner, aside = (rules.beside(key, spare), key) if is_aside else (key, rules.beside(key, spare))
        cdef System toward = other_system(target) if is_aside else target
        if find_step(self.lookup, aside, events, other_system(toward)) != (rules.name_of(aside), "NONE"):
            return 0
        found = find_step(self.lookup, owner, events, toward)
        if found is None or (<RendAlg?>rules.rendalg_of(found[1])).converter(events) != NULL:
            step.spare = hold(self.owner, to_bytes(spare))
            step.takes_spare = is_aside or step.is_refused
        return 0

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

    cdef void count_dual_record(self, int events) noexcept:
        """Count the tags that were read last, as those of a record to which these events happen."""
        cdef Py_ssize_t i
        events &= COUNTED_EVENTS - 1
        for i in range(self.item_count):
            count_tag(self.items[i].tag, events, self.serial)
        for i in range(self.key_count):
            count_tag(self.keys[i], events, self.serial)

    cdef list met(self):
        """The tags that some record had: each key, its TagCounts, and whether it stood in a single record."""
        cdef Tag** tags = <Tag**>self.tag_table.data
        cdef Py_ssize_t i
        cdef list met = []
        for i in range(len(self.key_texts)):
            if tags[i].serial:
                by_events = [tags[i].records[events] for events in range(COUNTED_EVENTS)]
                switched, reshaped = by_events[ON_REFALT:ON_RESHAPE], by_events[ON_RESHAPE:]
                sums = map(sum, (by_events, switched, reshaped, by_events[ON_STRAND::2]))
                counts = TagCounts(*sums, tags[i].unconverted)
                met.append((self.key_texts[i], counts, tags[i].is_in_single_record))
        return met


cdef inline void count_tag(Tag* tag, int events, int64_t serial) noexcept:
    tag.records[events] += 1
    if tag.overridden == serial:
        tag.unconverted += tag.override.is_renamed


cdef bint acts_always(rule) except -1:
    return bool(rule.always) or "always" in rules.rendalg_of(rule.algorithm).events


cdef tuple find_step(lookup, str key, int events, System target):
    """The tag's other name and its algorithm, or None if it cannot be crossed at these events."""
    found = rules.step(lookup, key, [name for name, bit in EVENTS.items() if events & bit], target)
    if found and events & ON_REFALT and ROLES.get(key) == IS_LOCAL and not found[0].startswith(rules.DROP):
        return None
    return found


cdef inline bint is_key_at(const Tag* tag, const char* at, const char* end) noexcept:
    cdef Py_ssize_t size = tag.name.size
    if size > end - at or (size < end - at and at[size] != c"=" and at[size] != c";"):
        return False
    return same(between(at, at + size), tag.name)
