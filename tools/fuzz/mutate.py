"""Small random changes to text, to binary data, and to nested records of both."""

import re
from collections.abc import Callable
from itertools import compress
from random import Random
from typing import Any

from gzdvcf.dvcf.constants import RESERVED_TAGS

NUMBERS = [0, 1, 2, 3, 127, 128, 255, 256, 65535, 1 << 24, (1 << 31) - 1, 1 << 31, 1 << 32, (1 << 62) - 1]
WORDS = [
    *(b"%d" % number for number in [*NUMBERS, -1, -(1 << 31), 1 << 63, 1 << 64, 10**40]),
    *b". * - + / | , ; : = < > [ ] # 00 -0 .5 1. 1e-7 1e999 1e-999999999 nan 0/1/2 ./. |1 N acgt X".split(),
    *b"<DEL> <*> <NON_REF> END= SVLEN= LEN LAA GT AA= AN= LUFT= PRIM= Lrej= Prej= RESCUED= DROP_".split(),
    *b"PRIM_ALLELES= LUFT_ALLELES= LIFTOVER= LIFTBACK= ##primary_only= ##luft_only= ##malformed=".split(),
    *[b"", b"\t", b"\n", b"\r", b"\r\n", b" ", b'"', b"\\", b"\x00", b"\xff", b"A" * 300, b",1" * 300],
]
TOKEN = re.compile(rb"[\w.+-]+|.", re.DOTALL)
_TAG = re.compile(rb"(?:^|[;:])(\w+)")
_NEEDED_TAGS = {b"GT", b"AN", *(tag.encode() for tag in RESERVED_TAGS)}

Mutator = Callable[[Random, bytes], bytes]


def mutate_text(rng: Random, text: bytes) -> bytes:
    """Changes a word or a separator, or moves a line."""
    lines = text.split(b"\n")
    row = rng.randrange(len(lines))
    tokens = TOKEN.findall(lines[row]) or [b""]
    # The fixed columns are few among the samples' values, and most rules concern them.
    at = rng.randrange(min(len(tokens), rng.choice([12, 40, len(tokens)])))
    match rng.randrange(10):
        case 0 | 1 | 2:
            tokens[at] = rng.choice(WORDS)
        case 3:
            tokens.insert(at, rng.choice(WORDS))
        case 4:
            tokens[at] = rng.choice(TOKEN.findall(rng.choice(lines)) or WORDS)
        case 5:
            del tokens[at : at + rng.choice([1, 2, 4, len(tokens)])]
        case 6:
            tokens[at:at] = tokens[at : at + rng.choice([1, 2, 4])] * rng.choice([1, 1, 3, 70])
        case 7 if tokens[at].isdigit() and len(tokens[at]) < 30:
            tokens[at] = b"%d" % (int(tokens[at]) + rng.randint(-30, 30))
        case 8:
            lines.insert(rng.randrange(len(lines)), lines[row])
            return b"\n".join(lines)
        case _:
            tokens[at] = mutate_binary(rng, tokens[at])
    lines[row] = b"".join(tokens)
    return b"\n".join(lines)


def thin_records(rng: Random, records: bytes, most_lines: int, most_tags: int) -> bytes:
    """A run of the records with a few of their tags. The time that a VCF takes grows with its tags."""
    lines = records.splitlines()
    start = rng.randrange(max(len(lines) - most_lines, 0) + 1)
    rows = [line.split(b"\t") for line in lines[start : start + most_lines]]
    tags = sorted({tag for row in rows for tag in _TAG.findall(b";".join(row[7:9]))} - _NEEDED_TAGS)
    unwanted = set(rng.sample(tags, max(len(tags) - most_tags, 0)))
    if not unwanted and len(lines) <= most_lines:
        return records
    for row in rows:
        if len(row) > 7:
            items = (item for item in row[7].split(b";") if item.partition(b"=")[0] not in unwanted)
            row[7] = b";".join(items) or b"."
        if len(row) > 8 and not all(kept := [key not in unwanted for key in row[8].split(b":")]):
            row[8:] = (b":".join(compress(cell.split(b":"), kept)) or b"." for cell in row[8:])
    return b"".join(b"\t".join(row) + b"\n" for row in rows)


def varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + varint(number >> 7)


def mutate_binary(rng: Random, data: bytes) -> bytes:
    """Most changes keep the length, so that the lengths written around them stay true."""
    changed = bytearray(data or b"\x00")
    at = rng.randrange(min(len(changed), rng.choice([16, len(changed), len(changed)])))
    size = rng.randint(1, 8)
    match rng.randrange(12):
        case 0 | 1 | 2:
            changed[at] ^= 1 << rng.randrange(8)
        case 3 | 4:
            changed[at] = (changed[at] + rng.choice([-2, -1, 1, 2])) % 256
        case 5:
            changed[at] = rng.choice([0, 1, 9, 10, 0x7F, 0x80, 0xFF, rng.randrange(256)])
        case 6:
            number = varint(rng.choice(NUMBERS))
            changed[at : at + rng.choice([1, len(number)])] = number
        case 7:
            changed[at : at + size] = rng.choice([rng.randbytes(size), b"\xff" * size, bytes(size)])
        case 8:
            source = rng.randrange(len(changed))
            changed[at : at + size] = changed[source : source + size]
        case 9:
            changed[at:at] = rng.randbytes(size)
        case 10:
            del changed[at : at + size]
        case _:
            del changed[at:]
    return bytes(changed)


def mutate_value(rng: Random, value: Any) -> Any:
    """Changes one leaf of nested tuples, lists and dictionaries, or the length of one list."""
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return rng.choice([max(value - 1, 0), value + 1, value * 2 % NUMBERS[-1], rng.choice(NUMBERS)])
    if isinstance(value, bytes):
        return (mutate_text if value.isascii() else mutate_binary)(rng, value)
    if isinstance(value, dict):
        return dict(mutate_value(rng, [*value.items()]))
    items = list(value)
    if not items:
        return value
    at = rng.randrange(len(items))
    if isinstance(value, list) and rng.random() < 0.15:
        items[at : at + 1] = items[at : at + 1] * rng.choice([0, 2])
    else:
        items[at] = mutate_value(rng, items[at])
    return getattr(value, "_make", type(value))(items)
