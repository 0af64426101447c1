"""All that it takes to lift the records of one Primary contig: its bases, alignments and Luft contigs."""

from gzdvcf.errors import InputError
from gzdvcf.vcf.names import to_bytes

from gzdvcf.lift.chain cimport ChainFile


cdef class Route:
    def __cinit__(self, ChainFile chain_file not None, list legs not None, primary, contig, luft):
        """`legs` has for each of the contig's chains, best first, its number, Luft contig and strand."""
        self.texts = primary.text, luft.text
        self.primary = find_sequence(primary, contig, False)
        self.block_table = chain_file.flatten([leg[0] for leg in legs], 0, len(legs)) if legs else Buffer()
        self.blocks = <const Block*>self.block_table.data
        self.block_count = self.block_table.size // sizeof(Block)
        self.target_table = Buffer(len(legs) * sizeof(Sequence))
        self.targets = <Sequence*>self.target_table.data
        self.target_names = [to_bytes(leg[1] or "") for leg in legs]
        cdef Py_ssize_t place
        for place, (_, name, is_reversed) in enumerate(legs):
            self.targets[place].bases = NULL
            if name is not None:
                self.targets[place] = find_sequence(luft, name, is_reversed)

    def __len__(self):
        return self.block_count


cdef Sequence find_sequence(fasta, str contig, bint is_reversed) except *:
    cdef const unsigned char[::1] text = fasta.text
    entry = fasta.entries[contig]
    if entry.end > text.shape[0]:
        raise InputError(f"{fasta.name}: the file changed while it was in use.")
    cdef const char* bases = <const char*>&text[0] + <int64_t>entry.offset
    line_bases = max(min(entry.line_bases, entry.length), 1)
    return Sequence(bases, entry.length, line_bases, entry.line_bytes, is_reversed)
