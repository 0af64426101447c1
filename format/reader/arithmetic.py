"""The 32-bit arithmetic that the coders share."""

MASK = (1 << 32) - 1
GOLDEN = 0x9E3779B1


def as_signed(value: int) -> int:
    value &= MASK
    return value - (1 << 32) if value >> 31 else value


def mix(state: int, value: int) -> int:
    product = (state + value + 1) * GOLDEN & MASK
    return product ^ product >> 15


def top(hashed: int, bits: int) -> int:
    return (hashed * GOLDEN & MASK) >> 32 - bits


def coarsen(value: int, grain: int) -> int:
    if grain == 0:
        return int(value != 0)
    if grain == 7:
        return value
    signed = as_signed(value)
    dropped = max(abs(signed).bit_length() - grain, 0)
    return 2 * ((dropped << grain - 1) + (abs(signed) >> dropped)) - (signed < 0)
