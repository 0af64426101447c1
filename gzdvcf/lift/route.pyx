"""All that it takes to lift the records of one Primary contig: its bases, alignments and Luft contigs."""

from gzdvcf.errors import InputError
from gzdvcf.vcf.names import to_bytes

from gzdvcf.lift.chain cimport ChainFile
from gzdvcf.vcf.buffer cimport room


cdef class Route:
    def __cinit__(self, ChainFile chain_file not None, list numbers not None, primary, contig, luft, targets):
        """`numbers` are the contig's chains, best first, and `targets` their Luft contigs or None."""
        self.texts = primary.text, luft.text
        self.primary = find_sequence(primary, contig, False)
        self.block_table = chain_file.flatten(numbers, 0, len(numbers)) if numbers else Buffer()
        self.blocks = <const Block*>self.block_table.data
        self.block_count = self.block_table.size // sizeof(Block)
        self.target_table = Buffer()
        self.targets = <Sequence*>room(self.target_table, len(numbers) * sizeof(Sequence))
        self.target_names = [to_bytes(name or "") for name in targets]
        for place, (number, name) in enumerate(zip(numbers, targets, strict=True)):
            self.targets[<Py_ssize_t>place].bases = NULL
            if name is not None:
                is_reversed = chain_file.chains[number].is_reversed
                self.targets[<Py_ssize_t>place] = find_sequence(luft, name, is_reversed)


cdef Sequence find_sequence(fasta, str contig, bint is_reversed) except *:
    cdef const unsigned char[::1] text = fasta.text
    entry = fasta.entries[contig]
    if entry.end > text.shape[0]:
        raise InputError(f"{fasta.name}: the file changed while it was in use.")
    cdef const char* bases = <const char*>&text[0] + <int64_t>entry.offset
    line_bases = max(min(entry.line_bases, entry.length), 1)
    return Sequence(bases, entry.length, line_bases, entry.line_bytes, is_reversed)
