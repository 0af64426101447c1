"""A seeded VCF with several kinds of record, and ways to pack its text and take it apart."""

import struct
import zlib
from random import Random

from gzdvcf.files import bgzf

SAMPLES = ["ann", "bob", "cy"]
CONTIGS = ["chr2", "chr10", "HLA-A*01:01"]
HEADER = "".join(
    [
        "##fileformat=VCFv4.2\n",
        '##FILTER=<ID=PASS,Description="All filters passed">\n',
        *(f"##contig=<ID={name},length=900000000>\n" for name in [*CONTIGS, "chrEmpty"]),
        '##INFO=<ID=END,Number=1,Type=Integer,Description="End">\n',
        '##INFO=<ID=DP,Number=1,Type=Integer,Description="Depth">\n',
        '##FORMAT=<ID=GT,Number=1,Type=String,Description="Genotype">\n',
        '##FORMAT=<ID=DP,Number=1,Type=Integer,Description="Depth">\n',
        "\t".join(["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO", "FORMAT", *SAMPLES]) + "\n",
    ]
).encode()
_ALLELES = "A C;G T;C A,T;ACGTACGT A;T TGG;AC GT;AT A,CT;CAT CGT;A .;A <DEL>;G *"


def made_lines(count, seed=1):
    rng = Random(seed)
    lines, pos = [], 0
    for number in range(count):
        contig = number * len(CONTIGS) // count
        is_first = contig != (number - 1) * len(CONTIGS) // count
        pos = 1 if is_first else pos + rng.choice([0, 1, 5, 40, 300])
        ref, alt = rng.choice(_ALLELES.split(";")).split()
        info = f"DP={rng.randrange(99)}" + (f";END={pos + rng.randrange(3000)}" if alt == "<DEL>" else "")
        calls = [f"0/{rng.randrange(1 if alt == '.' else 2)}:{rng.randrange(50)}" for _ in SAMPLES]
        cells = [CONTIGS[contig], str(pos), f"v{number}", ref, alt, "50", "PASS", info, "GT:DP", *calls]
        lines.append("\t".join(cells).encode() + b"\n")
    return lines


def made_vcf(count, seed=1):
    return HEADER + b"".join(made_lines(count, seed))


def data_lines(text):
    return [line for line in text.splitlines() if line and not line.startswith((b"#", b"\xef\xbb\xbf#"))]


def identifiers(text):
    return [line.split(b"\t")[2].decode() for line in data_lines(text)]


def bgzip(text, step=500):
    """BGZF made with zlib, in small blocks."""
    blocks = []
    for at in range(0, len(text), step):
        part = text[at : at + step]
        payload = zlib.compress(part, wbits=-15)
        size = struct.pack("<H", len(payload) + 25)
        blocks += [bgzf.END_MARKER[:16], size, payload, struct.pack("<II", zlib.crc32(part), len(part))]
    return b"".join(blocks) + bgzf.END_MARKER
