"""A stretch of Primary that is lifted as a whole, as --join and --fill settle it before the lift."""

from libc.stdint cimport int64_t

from gzdvcf.lifting.inputs.chain cimport Block


cdef struct Site:
    int64_t start
    int64_t end
    # The blocks that give the images of its two ends. A gap between them is part of it. NULL if unmapped.
    const Block* first_block
    const Block* last_block
    # Whether its Luft record must cover it exactly, since reference blocks lie beside it.
    bint keeps_span
