"""References made to fit a real VCF, so that its records move, switch or land on the reverse strand."""

import re
from random import Random
from types import SimpleNamespace

from tests.dvcf.bench import reverse_complement
from tests.oracle.records import read_bytes

WAYS = ("moved", "switched", "reversed")
POS = 101
SHIFT = 7
_PLACES = re.compile(r"(?<![^;])(END2?|POS2?|RSPOS|START)=(\d+)")
_LONGEST_SPAN = 20_000


def is_simple(ref, alt):
    """Whether the record is a SNP or an anchored indel, with one ALT."""
    if not re.fullmatch("[ACGT]+,[ACGT]+", f"{ref},{alt}") or ref == alt:
        return False
    return len(ref) == len(alt) == 1 or (min(len(ref), len(alt)) == 1 and ref[0] == alt[0])


def _on_own_contig(cells, contig):
    """The record at POS of its own contig, and the bases that this needs after POS."""
    offset = POS - int(cells[1])
    info = _PLACES.sub(lambda found: f"{found[1]}={max(int(found[2]) + offset, 1)}", cells[7])
    info = re.sub(rf"(?<![^;])CHR2={re.escape(cells[0])}(?![^;])", f"CHR2={contig}", info)
    reach = max((int(pos) - POS for _, pos in _PLACES.findall(info)), default=0)
    return [contig, str(POS), *cells[2:7], info, *cells[8:]], min(reach, _LONGEST_SPAN)


def fit(path, folder, way):
    """Each record gets a contig of its own, since real positions would need whole genomes."""
    lines = read_bytes(path).decode("latin-1").splitlines()
    vcf = [line for line in lines if line.startswith("#") and not line.startswith("##contig")]
    rng, primary, luft, chains = Random(1), [], [], []
    for number, line in enumerate(line for line in lines if line and not line.startswith("#")):
        cells, reach = _on_own_contig(line.split("\t"), f"c{number}")
        vcf.append("\t".join(cells))
        ref, alt = cells[3].upper(), cells[4].upper()
        left, right = ("".join(rng.choices("ACGT", k=size)) for size in (POS - 1, 100 + max(reach, 0)))
        carried = alt if way == "switched" and is_simple(ref, alt) else ref
        own, other = left + ref + right, left + carried + right
        blocks = str(len(own))
        if len(carried) != len(ref):
            blocks = f"{POS} {len(ref) - 1} {len(carried) - 1}\n{len(right)}"
        strand, bases = ("-", reverse_complement) if way == "reversed" else ("+", str)
        primary.append(f">c{number}\n{own}\n")
        luft.append(f">L{number}\n{bases('T' * SHIFT + other)}\n")
        size = SHIFT + len(other)
        chains.append(
            f"chain 1 c{number} {len(own)} + 0 {len(own)} L{number} {size} {strand} {SHIFT} {size} {number}\n"
            f"{blocks}\n\n"
        )
    folder.mkdir(parents=True)
    texts = {"vcf": [f"{line}\n" for line in vcf], "chain": chains, "primary": primary, "luft": luft}
    for name, parts in texts.items():
        (folder / name).write_text("".join(parts), "latin-1")
    return SimpleNamespace(**{name: folder / name for name in texts})
