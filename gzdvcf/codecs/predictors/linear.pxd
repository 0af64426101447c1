cpdef enum:
    # A weight of one.
    UNIT = 1 << 16
