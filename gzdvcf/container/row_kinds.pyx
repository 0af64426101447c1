"""The two coordinate systems, and the kinds of row by the systems in which they have a place.

They are declared in the .pxd, so that kernels and Python share one definition.
"""


cpdef System other_system(System system) noexcept:
    return LUFT if system == PRIMARY else PRIMARY


cpdef int only_in(System system) noexcept:
    """The kind of the records that have a place in this system alone."""
    return PRIMARY_ONLY if system == PRIMARY else LUFT_ONLY
