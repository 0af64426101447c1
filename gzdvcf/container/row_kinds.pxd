cpdef enum System:
    PRIMARY = 0
    LUFT = 1


# The kinds of row, which are also the kinds of part. The archive stores these numbers.
cpdef enum:
    # Dual records; or in a plain archive, every line.
    MAIN = 0
    PRIMARY_ONLY = 1
    LUFT_ONLY = 2
    MALFORMED = 3
    BLANK = 4
    # Dual records that are stored apart, since they lie far from their neighbours in the other system.
    STRAYS = 5


# What a line is in a block whose records were joined or filled. The archive stores these numbers.
cpdef enum:
    # The source has it, and so have the renditions.
    KEPT = 0
    # Only the renditions have it.
    MADE = 1
    # Only the source has it.
    REPLACED = 2


cpdef System other_system(System system) noexcept
cpdef int only_in(System system) noexcept
