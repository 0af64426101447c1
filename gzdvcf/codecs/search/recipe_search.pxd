from gzdvcf.buffers.scratch cimport Scratch
from gzdvcf.codecs.recipe cimport MAX_SOURCES, Recipe
from gzdvcf.codecs.stream cimport StreamData, Support, SupportData


cdef enum:
    # A stream so long has the wide coder, unless its context has a clue of its own past.
    WIDE_FROM = 1 << 14


# How far a level searches, and which coders it may choose.
cdef struct Effort:
    int probe_size
    # How many of the latest streams are tried as operands.
    int neighbours
    # The most clues in a context.
    int clues
    # Bits per value that a step must save to be worth its time.
    float toll
    # Up to this share of exceptions, a stream is stored as a list of them, which is quickest.
    float sparse
    bint mixes


# A stream whose recipe is wanted, and the earlier ones that it may draw on.
cdef struct Question:
    Effort effort
    StreamData stream
    # The size of the dictionary, if the values are ids.
    Py_ssize_t entries
    SupportData* probe
    # The nearest come first.
    int source_count
    const StreamData* sources
    bint are_ids[MAX_SOURCES]


cdef Support probe_of(Support whole, Py_ssize_t size, bint along_rows)
cdef int find_recipe(const Question* question, Recipe* recipe, Scratch* scratch) except -1 nogil
