"""UCSC chain files, and the one alignment that holds for each Primary base."""

from collections import namedtuple

from gzdvcf.buffers.utf8 import to_text
from gzdvcf.errors import InputError

from libc.string cimport memchr

from gzdvcf.buffers.buffer cimport append
from gzdvcf.buffers.digits cimport NUMBER_LIMIT, is_digit, whole_number
from gzdvcf.buffers.slices cimport between

Stretch = namedtuple("Stretch", "contig length start end")
Chain = namedtuple("Chain", "score primary luft is_reversed")


cdef class ChainFile:
    """The gapless alignments of every chain in a file."""

    def __cinit__(self, bytes text not None, list chains=None):
        """Read the text, adding what its `chain` lines say to `chains`. Errors name the line, not the file.
        """
        self.blocks = Buffer()
        self.bounds, self.reversals = [0], []
        cdef const char* at = text
        cdef const char* end = at + text.rfind(b"\n") + 1
        cdef const char* newline
        cdef Py_ssize_t line = 0
        while at < end:
            newline = <const char*>memchr(at, c"\n", end - at)
            line += 1
            words = at[:newline - at].split()
            at = newline + 1
            if words and not words[0].startswith(b"#"):
                chain = read_chain_line(words, line)
                if chains is not None:
                    chains.append(chain)
                self.reversals.append(chain.is_reversed)
                at = self.read_blocks(at, end, chain, &line)
                self.bounds.append(self.blocks.size // sizeof(Block))
        if len(self.bounds) == 1:
            raise InputError("it holds no chain. Is this a UCSC chain file?")

    cdef const char* read_blocks(self, const char* at, const char* end, chain, Py_ssize_t* line) except NULL:
        """Read one chain's alignments, and give where they end in the text."""
        cdef Block block = Block(chain.primary.start, chain.primary.start, chain.luft.start, 0)
        cdef int64_t primary_end = chain.primary.end, luft_end = chain.luft.end
        cdef int64_t primary_length = chain.primary.length, luft_length = chain.luft.length
        cdef int64_t[3] numbers
        cdef int count
        while at < end and at[0] != c"c":
            line[0] += 1
            count = read_numbers(at, numbers)
            at = <const char*>memchr(at, c"\n", end - at) + 1
            if count == 0:
                continue
            if count != 1 and count != 3:
                raise InputError(f"line {line[0]}: expected a size and two gaps, or a size alone.")
            block.end += numbers[0]
            if block.end > primary_end or block.luft_start + block.end - block.start > luft_end:
                raise InputError(f"line {line[0]}: this runs past the end that the chain line gives.")
            if count == 3 and numbers[1] == numbers[2] == 0 and block.end < primary_end:
                continue
            append_within(self.blocks, block, primary_length, luft_length)
            block.luft_start += block.end - block.start + numbers[2]
            block.start = block.end = block.end + numbers[1]
            if count == 1 or numbers[1] == numbers[2] == 0:
                if block.end == primary_end and block.luft_start == luft_end:
                    return at
                if count == 1:
                    break
        raise InputError(
            f"line {line[0]}: the alignments stop short of the end that their chain line gives. "
            "Is the file complete?"
        )

    cdef Buffer flatten(self, list numbers, Py_ssize_t first, Py_ssize_t last):
        """The blocks of chains `numbers[first:last]`, in order. Where they overlap, the earlier chain holds.

        Each block's `chain` is its chain's place in `numbers`.
        """
        cdef Py_ssize_t i, middle = (first + last) // 2
        if last - first > 1:
            return overlay(self.flatten(numbers, first, middle), self.flatten(numbers, middle, last))
        cdef Py_ssize_t start = self.bounds[numbers[first]], stop = self.bounds[numbers[first] + 1]
        cdef Buffer blocks = Buffer()
        append(blocks, <Block*>self.blocks.data + start, (stop - start) * sizeof(Block))
        for i in range(stop - start):
            (<Block*>blocks.data)[i].chain = first
        return blocks


cdef int append_within(Buffer blocks, Block block, int64_t primary_length, int64_t luft_length) except -1:
    """Add as much of a block as lies within both contigs. Some of Ensembl's run past an end."""
    cdef int64_t shift = block.luft_start - block.start
    block.start = max(block.start, 0, -shift)
    block.end = min(block.end, primary_length, luft_length - shift)
    block.luft_start = block.start + shift
    if block.end > block.start:
        append(blocks, &block, sizeof(block))
    return 0


cdef object read_chain_line(list words, Py_ssize_t line):
    """The Chain that the words of a `chain` line describe."""
    try:
        if words[0] != b"chain" or len(words) not in (12, 13) or words[9] not in (b"+", b"-"):
            raise ValueError
        chain = Chain(float(words[1]), read_stretch(words[2:7]), read_stretch(words[7:12]), words[9] == b"-")
    except ValueError:
        raise InputError(
            f"line {line}: expected `chain`, a score, and for each side a contig, its length, a strand, "
            "a start and an end. Is this a UCSC chain file?"
        ) from None
    if words[4] != b"+":
        raise InputError(f"line {line}: the Primary strand (tStrand) must be +.")
    for stretch in (chain.primary, chain.luft):
        if stretch.start > stretch.end:
            raise InputError(f"line {line}: on {stretch.contig}, the chain starts after it ends.")
    return chain


cdef object read_stretch(list words):
    stretch = Stretch(to_text(words[0]), int(words[1]), int(words[3]), int(words[4]))
    if stretch.length < 0 or min(stretch[1:]) <= -NUMBER_LIMIT or max(stretch[1:]) >= NUMBER_LIMIT:
        raise ValueError
    return stretch


cdef int read_numbers(const char* at, int64_t* numbers) noexcept:
    """How many numbers the line has before any comment, or -1 if it has anything else or over three."""
    cdef const char* digits
    cdef int count = 0
    numbers[1] = numbers[2] = 0
    while True:
        while at[0] == c" " or at[0] == c"\t":
            at += 1
        if at[0] == c"\n" or at[0] == c"#":
            return count
        digits = at
        while is_digit(at[0]):
            at += 1
        if count == 3:
            return -1
        numbers[count] = whole_number(between(digits, at))
        if numbers[count] < 0:
            return -1
        count += 1


cdef Buffer overlay(Buffer upper_blocks, Buffer lower_blocks):
    """All of the upper blocks, and what they leave uncovered of the lower ones."""
    cdef Buffer merged = Buffer(upper_blocks.size + lower_blocks.size)
    cdef const Block* upper = <Block*>upper_blocks.data
    cdef const Block* upper_end = <Block*>(upper_blocks.data + upper_blocks.size)
    cdef const Block* lower = <Block*>lower_blocks.data
    cdef const Block* lower_end = <Block*>(lower_blocks.data + lower_blocks.size)
    cdef Block piece
    cdef int64_t covered = 0
    while upper < upper_end or lower < lower_end:
        if lower < lower_end and lower.end <= covered:
            lower += 1
        elif lower == lower_end or (upper < upper_end and upper.start <= max(lower.start, covered)):
            append(merged, upper, sizeof(Block))
            covered = upper.end
            upper += 1
        else:
            piece = lower[0]
            piece.start = max(lower.start, covered)
            piece.luft_start += piece.start - lower.start
            if upper < upper_end:
                piece.end = min(piece.end, upper.start)
            append(merged, &piece, sizeof(Block))
            covered = piece.end
    return merged
