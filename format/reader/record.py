"""A stored line as a record, and back."""

from typing import NamedTuple

LINE_END = b"\t\r\n"


class Record(NamedTuple):
    chrom: bytes
    pos: int
    id: bytes
    alleles: list[bytes]
    qual: bytes
    filter: bytes
    info: list[bytes]
    calls: list[bytes]
    """FORMAT, then the samples."""

    @classmethod
    def parse(cls, line: bytes) -> "Record":
        chrom, pos, name, ref, alt, qual, filters, rest = line.split(b"\t", 7)
        info, *calls = rest.rstrip(LINE_END).split(b"\t")
        info = info.rstrip(b";\r")
        alleles = [ref] if alt == b"." else [ref, *alt.split(b",")]
        items = [] if info in (b"", b".") else info.split(b";")
        return cls(chrom, int(pos), name, alleles, qual, filters, items, calls)

    def line(self, added: list[bytes], tail: int) -> bytes:
        """The `added` items go in front of the last `tail` of INFO."""
        at = max(len(self.info) - tail, 0)
        info = b";".join(self.info[:at] + added + self.info[at:])
        ref, *alts = self.alleles
        site = [self.chrom, b"%d" % self.pos, self.id, ref, b",".join(alts) if alts else b"."]
        return b"\t".join([*site, self.qual, self.filter, info, *self.calls])
