"""A plain parser of VCF text, for checking what gzdvcf prints without using gzdvcf."""

import gzip
import re
from dataclasses import dataclass

DVCF_TAGS = (
    "LUFT",
    "PRIM",
    "Lrej",
    "Prej",
    "LUFT_ALLELES",
    "PRIM_ALLELES",
    "LUFT_VALUES",
    "PRIM_VALUES",
    "RESCUED",
    "oSTATUS",
)
HELD_PREFIXES = ("##primary_only=", "##luft_only=")


@dataclass
class Record:
    chrom: str
    pos: int
    id: str
    alleles: list[str]
    qual: str
    filter: str
    info: dict[str, str | None]
    calls: list[dict[str, str]]
    """Each sample's values by tag. Trailing fields that it omits are absent."""

    @classmethod
    def parse(cls, line):
        chrom, pos, name, ref, alt, qual, filters, info, *rest = line.split("\t")
        pairs = [item.partition("=") for item in info.split(";") if item != "."]
        return cls(
            chrom,
            int(pos),
            name,
            [ref] if alt == "." else [ref, *alt.split(",")],
            qual,
            filters,
            {tag: value if equals else None for tag, equals, value in pairs},
            [dict(zip(rest[0].split(":"), call.split(":"), strict=False)) for call in rest[1:]],
        )

    @property
    def own_info(self):
        return {tag: value for tag, value in self.info.items() if tag not in DVCF_TAGS}

    @property
    def reason(self):
        """Why the record is in one coordinate system only, or None."""
        return self.info.get("Lrej") or self.info.get("Prej")


class Vcf:
    def __init__(self, text):
        lines = (text.decode("latin-1") if isinstance(text, bytes) else text).removesuffix("\n").split("\n")
        self.header = [line for line in lines if line.startswith("#") and not line.startswith(HELD_PREFIXES)]
        self.held_lines = [line.partition("=")[2] for line in lines if line.startswith(HELD_PREFIXES)]
        self.lines = [line for line in lines if not line.startswith("#")]

    @property
    def records(self):
        return [Record.parse(line) for line in self.lines]

    @property
    def held(self):
        return [Record.parse(line) for line in self.held_lines]

    @property
    def by_id(self):
        return {record.id: record for record in self.records}

    @property
    def samples(self):
        return self.header[-1].split("\t")[9:]

    @property
    def contigs(self):
        return re.findall(r"^##contig=<ID=([^,>]+)", "\n".join(self.header), re.MULTILINE)

    def declaration(self, column, tag):
        (line,) = (line for line in self.header if line.startswith(f"##{column}=<ID={tag},"))
        return line

    def is_sorted(self):
        ranks = {contig: rank for rank, contig in enumerate(self.contigs)}
        places = (line.split("\t", 2) for line in self.lines)
        keys = [(ranks.setdefault(chrom, len(ranks)), int(pos)) for chrom, pos, _ in places]
        return keys == sorted(keys)


def read_bytes(path):
    data = path.read_bytes()
    return gzip.decompress(data) if data.startswith(b"\x1f\x8b") else data


def read_fasta(path):
    entries = (entry.partition("\n") for entry in read_bytes(path).decode().split(">")[1:])
    return {title.split()[0]: bases.replace("\n", "").upper() for title, _, bases in entries}
