"""A source with tags that real tools write, at each event of a lift."""

from collections.abc import Sequence
from pathlib import Path

# Each tag's key, Number, Type and value.
TAGS = """
INFO/AF A Float 0.1; INFO/FREQ 1 Float 0.1; INFO/RO 1 Integer 18; INFO/AO A Integer 2; INFO/QR 1 Integer 700
INFO/QA A Integer 70; INFO/SRF 1 Integer 10; INFO/SRR 1 Integer 8; INFO/SAF A Integer 2; INFO/SAR A Integer 0
INFO/ADF R Integer 10,2; INFO/ADR R Integer 8,0; INFO/DP4 4 Integer 10,8,2,0; INFO/CAF . String 0.7,0.3
INFO/CLNSIG . String Pathogenic; INFO/CSQ . String C|missense_variant; INFO/RSPOS 1 Integer 4
INFO/CHR2 1 String one; INFO/RU 1 String CAG; INFO/SVTYPE 1 String DEL; INFO/SVLEN A Integer -2
INFO/nhomalt A Integer 1; INFO/MQRankSum 1 Float 1.5; INFO/MAX_AF 1 Float 0.2; INFO/AA 1 String A|||
FORMAT/GT 1 String 0/1; FORMAT/AD R Integer 18,2; FORMAT/RD 1 Integer 18; FORMAT/VAF A Float 0.1
FORMAT/HDS 2 Float 0.02,0.95; FORMAT/AU 2 Integer 18,19; FORMAT/TU 2 Integer 0,1; FORMAT/SB 4 Integer 10,8,2,0
FORMAT/F1R2 R Integer 9,2; FORMAT/IGT 1 String 0/1; FORMAT/PS 1 Integer 4; FORMAT/PID 1 String 4_A_C
"""
LATER_TAGS = """
INFO/MQSBZ 1 Float 0.5; INFO/AS_RAW_MQ 1 String 1.5|2.5; INFO/CIGAR A String 1M2D; INFO/END2 1 Integer 18
INFO/NDA 1 Integer 1; INFO/ANN . String C|intergenic_region; INFO/AC A Integer 1; INFO/DROP_CSQ . String old
INFO/UNKNOWN 1 Integer 1; INFO/LDAF 1 Float 0.25; FORMAT/PL G Integer 1,2,3,4; FORMAT/LAA . Integer 1
"""
"""Those that bring out what format 1.1 added."""
PRIMARY = "GGTACGTAGCTTGACAGTCCATGATTGCAGGTCAATGCTA"
# The same, but with the records' ALT at 8 and 28. Its second half is to be reversed.
ALIGNED = "GGTACGTCGCTTGACAGTCCATGATTGAAGGTCAATGCTA"
SITES = [(4, "A", "C"), (8, "A", "C"), (12, "TGA", "T"), (24, "A", "C"), (28, "C", "A"), (32, "TCA", "T")]
CHAIN = """\
chain 2 one 40 + 0 20 uno 43 + 3 23 1
20

chain 1 one 40 + 20 40 uno 43 - 0 20 2
20
"""


def write_lift_files(folder: Path) -> tuple[Path, Path, Path]:
    """The chain, and the Primary and Luft references."""
    turned = ALIGNED[20:].translate(str.maketrans("ACGT", "TGCA"))[::-1]
    texts = {
        "tags.chain": CHAIN,
        "one.fa": f">one\n{PRIMARY}\n",
        "uno.fa": f">uno\nTTT{ALIGNED[:20]}{turned}\n",
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
    chain, primary, luft = (folder / name for name in texts)
    return chain, primary, luft


def later_source() -> bytes:
    """With a site at which Luft has neither allele."""
    return source(declared=True, listed=TAGS + LATER_TAGS.lstrip(), sites=[*SITES, (28, "C", "G")])


def source(*, declared: bool, listed: str = TAGS, sites: Sequence[tuple[int, str, str]] = SITES) -> bytes:
    """Every record has every tag."""
    tags = [
        tag.replace("/", " ", 1).split() for line in listed.strip().splitlines() for tag in line.split(";")
    ]
    lines = ["##fileformat=VCFv4.2", "##contig=<ID=one,length=40>"]
    for column, name, number, kind, _ in tags if declared else []:
        lines.append(f'##{column}=<ID={name},Number={number},Type={kind},Description="Made">')
    lines.append("#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tS1")
    info = ";".join(f"{name}={value}" for column, name, _, _, value in tags if column == "INFO")
    call = {name: value for column, name, _, _, value in tags if column == "FORMAT"}
    for pos, ref, alt in sites:
        cells = [
            "one",
            str(pos),
            f"v{pos}",
            ref,
            alt,
            ".",
            ".",
            info,
            ":".join(call),
            ":".join(call.values()),
        ]
        lines.append("\t".join(cells))
    return "".join(f"{line}\n" for line in lines).encode()
