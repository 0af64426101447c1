"""All that it takes to lift the records of one Primary contig: its bases, alignments and Luft contigs."""

import mmap

from gzdvcf.buffers.utf8 import to_bytes
from gzdvcf.lifting.image import Image

from gzdvcf.dvcf.rendering.bases cimport is_acgt
from gzdvcf.lifting.inputs.chain cimport ChainFile


cdef class Route:
    """The alignments of one Primary contig, in order, and the bases on both sides."""

    def __cinit__(
        self, ChainFile chain_file not None, list chains not None, ends, primary, contig, luft, shadows
    ):
        """`chains` are the contig's, best first. `ends` says where every chain leads."""
        targets = ends.targets
        self.texts, self.shadows = (primary.text, luft.text), Buffer()
        self.shadows.extend(shadows)
        self.primary = find_sequence(primary, contig, False)
        self.block_table = chain_file.flatten(chains, 0, len(chains)) if chains else Buffer()
        self.blocks = <const Block*>self.block_table.data
        self.block_count = self.block_table.size // sizeof(Block)
        self.target_table = Buffer(len(chains) * sizeof(Sequence))
        self.targets = <Sequence*>self.target_table.data
        self.target_names = [b""] * len(chains)
        cdef Py_ssize_t place
        for place, chain in enumerate(chains):
            self.targets[place].bases = NULL
            if targets[chain] < 0:
                self.target_names[place] = ends.absent_targets[chain]
            else:
                self.targets[place] = find_sequence(luft, targets[chain], chain_file.reversals[chain])
                self.target_names[place] = to_bytes(luft.names[targets[chain]])

    def __len__(self):
        return self.block_count

    def release_pages(self):
        """Let go of what has been read of the references, which would else count as this process's memory."""
        for text in filter(None, self.texts):
            text.madvise(mmap.MADV_DONTNEED)

    def absent_contig(self, int64_t pos):
        """The chain's name for the contig that a base leads to, which the Luft FASTA lacks."""
        return self.target_names[self.blocks[block_before(self, pos - 1, -1)].chain]

    def image(self, int64_t pos):
        """Where a base lies in Luft, or None."""
        cdef const Block* block = block_at(self, pos - 1, -1)
        if block == NULL:
            return None
        cdef const Sequence* luft = &self.targets[block.chain]
        pos = forward_place(luft, image_of(block, pos - 1), 1) + 1
        return Image(self.target_names[block.chain], pos, luft.is_reversed, block.chain)

    def luft_base(self, image):
        """The base that the Luft FASTA has at a position of this route's, or N for an ambiguous one."""
        cdef char base = upper(address_of(&self.targets[<int>image.chain], image.pos - 1)[0])
        return bytes([base]) if is_acgt(base) else b"N"


cdef Sequence find_sequence(fasta, Py_ssize_t contig, bint is_reversed) except *:
    if fasta.text is None:
        return Sequence(NULL, fasta.lengths[fasta.names[contig]], 1, 1, False)
    cdef const unsigned char[::1] text = fasta.text
    cdef int64_t length, offset, line_bases, line_bytes
    entry = fasta.entries[4 * contig : 4 * contig + 4]
    length, offset, line_bases, line_bytes = entry
    line_bases = max(min(line_bases, length), 1)
    return Sequence(<const char*>&text[0] + offset, length, line_bases, line_bytes, is_reversed)
