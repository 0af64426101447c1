"""All that it takes to lift the records of one Primary contig: its bases, alignments and Luft contigs."""

from gzdvcf.buffers.utf8 import to_bytes

from gzdvcf.lifting.inputs.chain cimport ChainFile


cdef class Route:
    """The alignments of one Primary contig, in order, and the bases on both sides."""

    def __cinit__(self, ChainFile chain_file not None, list chains not None, targets, primary, contig, luft):
        """`chains` are the contig's, best first, and `targets` has every chain's Luft contig or -1."""
        self.texts = primary.text, luft.text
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
            if targets[chain] >= 0:
                self.targets[place] = find_sequence(luft, targets[chain], chain_file.reversals[chain])
                self.target_names[place] = to_bytes(luft.names[targets[chain]])

    def __len__(self):
        return self.block_count


cdef Sequence find_sequence(fasta, Py_ssize_t contig, bint is_reversed) except *:
    cdef const unsigned char[::1] text = fasta.text
    cdef int64_t length, offset, line_bases, line_bytes
    entry = fasta.entries[4 * contig : 4 * contig + 4]
    length, offset, line_bases, line_bytes = entry
    line_bases = max(min(line_bases, length), 1)
    return Sequence(<const char*>&text[0] + offset, length, line_bases, line_bytes, is_reversed)
