from libc.stdint cimport int64_t

from gzdvcf.buffers.buffer cimport Buffer
from gzdvcf.buffers.slices cimport Text, no_text
from gzdvcf.container.row_kinds cimport System
from gzdvcf.dvcf.fields.rendalgs cimport ON_MOVE, ON_NEW_ALLELES, Convert


cdef enum:
    # A tag's roles, as bits.
    ACTS_ALWAYS = 1
    IS_GENOTYPE = 2
    IS_LOCAL = 4
    IS_RESERVED = 8
    NAMES_A_PLACE = 16
    # Its name starts with DROP_.
    IS_ASIDE = 32
    # A lift may have to carry its value.
    IS_POSITION = 64
    IS_LENGTH = 128
    IS_OF_ENDS = 256

cdef enum:
    BUCKETS = 4096
    # A step for each set of events, toward each system.
    STEPS = 2 * ON_MOVE
    # Records are counted by their events below this one.
    COUNTED_EVENTS = ON_NEW_ALLELES


# What is done to a tag when some events happen to its record.
cdef struct Step:
    Text name
    # NULL if the value stays.
    Convert convert
    # The function's argument is this text, or else the value of that INFO tag.
    Text argument
    Tag* total
    int needs
    bint is_refused
    bint is_renamed
    # The name that it takes, with its value, if the step fails. It is empty if the record must fail with it.
    Text spare
    # Whether it always takes the spare name: the step is refused, or the tag is coming back.
    bint takes_spare


cdef struct Tag:
    Text name
    int roles
    # The tag that followed it last: most records have their keys in one order.
    Tag* follower
    # Its first value in the INFO that was read last, if `serial` is that INFO's. 0 for a tag never met.
    int64_t serial
    Text value
    # The `serial` of the record in which `override` takes the place of its step.
    int64_t overridden
    int64_t records[COUNTED_EVENTS]
    int64_t unconverted
    Step override
    bint is_in_single_record
    Py_ssize_t number
    bint is_format
    Tag* same_bucket
    Step* steps[STEPS]


cdef struct Item:
    Tag* tag
    Text text
    # It starts at NULL for a flag.
    Text value


cdef class TagTable:
    # Set by `read_info`.
    cdef Item* items
    cdef Py_ssize_t item_count
    cdef int info_roles
    cdef int64_t serial
    # Set by `read_format`.
    cdef Tag** keys
    cdef Py_ssize_t key_count
    cdef int format_roles
    cdef Text format

    cdef object lookup
    cdef object spare_name
    cdef list key_texts
    cdef list owner
    cdef Buffer tag_table
    cdef Buffer item_table
    cdef Buffer key_table
    cdef Buffer last_format
    cdef Tag* leader
    cdef Tag* buckets[BUCKETS]

    cdef int read_info(self, Text info) except -1
    cdef int read_format(self, Text samples) except -1
    cdef Tag* tag(self, Text name, bint is_format) except NULL
    cdef Tag* info_tag(self, str name) except NULL
    cdef Tag* format_tag(self, str name) except NULL
    cdef Tag* new_tag(self, Text name, bint is_format) except NULL
    cdef Step* new_step(self, Tag* tag, int events, System target) except NULL
    cdef int find_spare(self, Step* step, str key, int events, System target) except -1
    cdef void* allocate(self, size_t size) except NULL
    cdef str reason(self, const Tag* tag)
    cdef void note_single_record(self) noexcept
    cdef void count_dual_record(self, int events) noexcept
    cdef list met(self)


cdef inline Step* step_of(TagTable table, Tag* tag, int events, System target) except NULL:
    cdef Step** step = &tag.steps[2 * events + <int>target]
    if step[0] == NULL:
        step[0] = table.new_step(tag, events, target)
    return step[0]


cdef inline Py_ssize_t key_place(TagTable table, const Tag* tag) noexcept:
    """Where the FORMAT that was read last first has the tag, or -1."""
    cdef Py_ssize_t i
    for i in range(table.key_count):
        if table.keys[i] == tag:
            return i
    return -1


cdef inline bint is_present(TagTable table, const Tag* tag) noexcept:
    """Whether the INFO that was read last has the tag."""
    return tag.serial == table.serial


cdef inline Text value_of(TagTable table, const Tag* tag) noexcept:
    return tag.value if is_present(table, tag) else no_text()
