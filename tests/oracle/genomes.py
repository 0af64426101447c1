"""Made genomes with known haplotypes, and a speller that owes nothing to gzdvcf."""

import re
from itertools import pairwise
from types import SimpleNamespace

from tests.dvcf.bench import reverse_complement, vcf
from tests.oracle.records import Vcf

FLANK = 30
COUNTS = [
    '##INFO=<ID=AC,Number=A,Type=Integer,Description="Count">',
    '##INFO=<ID=AN,Number=1,Type=Integer,Description="Total">',
    '##INFO=<ID=AF,Number=A,Type=Float,Description="Frequency">',
]


def write_lift(folder, primary, luft, chains):
    """`primary` and `luft` are bases by contig."""
    texts = {
        "primary": "".join(f">{name}\n{bases}\n" for name, bases in primary.items()),
        "luft": "".join(f">{name}\n{bases}\n" for name, bases in luft.items()),
        "chain": chains,
    }
    folder.mkdir(exist_ok=True)
    for name, text in texts.items():
        (folder / name).write_text(text)
    return SimpleNamespace(**{name: folder / name for name in texts})


def write_pair(folder, primary, luft, blocks=None, reverse=False):
    """Contig `p` lifts to `q`. `luft` is given along Primary's strand, and `blocks` as in a chain file."""
    strand, bases = ("-", reverse_complement(luft)) if reverse else ("+", luft)
    chain = f"chain 1 p {len(primary)} + 0 {len(primary)} q {len(luft)} {strand} 0 {len(luft)} 1\n"
    return write_lift(
        folder, {"p": primary}, {"q": bases}, chain + (blocks or str(len(primary))).replace(",", "\n") + "\n"
    )


def random_bases(rng, size):
    """With many short repeats, in which indels have more than one place."""
    bases = ""
    while len(bases) < size:
        bases += "".join(rng.choices("ACGT", k=rng.randint(1, 3))) * rng.choice([1, 1, 1, 1, 2, 6])
    return bases[:size]


def diverged(rng, primary, spacing):
    """Another reference with substitutions and gaps of each kind, and the blocks of its chain."""
    luft, blocks, place = "", [], 0
    while (size := rng.randint(1, 2 * spacing) + FLANK * (place == 0)) + place + 12 < len(primary) - FLANK:
        aligned = primary[place : place + size]
        luft += "".join(rng.choice("ACGT") if rng.random() < 0.05 else base for base in aligned)
        lost, gained = rng.choice([(1, 0), (0, 1), (2, 0), (0, 2), (12, 0), (0, 9), (3, 3), (2, 7)])
        # Many an insertion repeats the bases after it. A gap of one length would be no difference so.
        repeats = gained != lost and rng.random() < 0.5
        luft += (
            primary[place + size :][:gained]
            if repeats
            else "".join(rng.choice("ACGT".replace(base, "")) for base in primary[place + size :][:gained])
        )
        blocks.append(f"{size} {lost} {gained}")
        place += size + lost
    return luft + primary[place:], ",".join([*blocks, str(len(primary) - place)])


def cohort(rng, primary, samples, spacing, overlaps=True):
    """Phased diploid rows with one ALT each. Some share a position, and some lie under a deletion."""
    rows, free_from, place = [], [0] * 2 * samples, FLANK
    while (place := place + rng.choice([0, 1, 2, *[rng.randint(1, 2 * spacing)] * 4])) < len(
        primary
    ) - 2 * FLANK:
        ref = primary[place : place + rng.choice([1, 1, 1, 2, 3, 7])]
        alt = rng.choice([ref[0] + random_bases(rng, rng.choice([0, 0, 1, 4])), random_bases(rng, len(ref))])
        if alt == ref or (place, ref, alt) in [row[:3] for row in rows[-9:]]:
            continue
        if not overlaps and rows and place < rows[-1][0] + len(rows[-1][1]):
            continue
        carriers = [int(start <= place and rng.random() < 0.4) for start in free_from]
        free_from = [
            place + len(ref) + 1 if has else start for has, start in zip(carriers, free_from, strict=True)
        ]
        rows.append((place, ref, alt, carriers))
    return [
        f"p {place + 1} v{number} {ref} {alt} . . AC={sum(carriers)};AN={len(carriers)} GT "
        + " ".join(f"{one}|{other}" for one, other in zip(carriers[::2], carriers[1::2], strict=True))
        for number, (place, ref, alt, carriers) in enumerate(rows)
    ]


def as_gvcf(rng, rows, primary):
    """The rows, which must not overlap, with reference blocks over all that lies between them."""
    lines, place = [], 0
    calls = " 0|0:9" * (rows[0].count(" ") - 8)
    for cells in [*map(str.split, rows), ["p", len(primary) + 1, ".", ""]]:
        while place < int(cells[1]) - 1:
            end = min(place + rng.randint(1, 60), int(cells[1]) - 1)
            lines.append(f"p {place + 1} . {primary[place]} <NON_REF> . . END={end} GT:DP{calls}")
            place = end
        if cells[3]:
            lines.append(" ".join([*cells[:4], f"{cells[4]},<NON_REF>", ". . .", *cells[8:]]))
            place += len(cells[3])
    return vcf(*lines)


def haplotypes(text, reference):
    """What each haplotype of each sample spells. Records that contradict each other fail."""
    records, spelled = Vcf(text).records, []
    for record in records:
        assert reference[record.pos - 1 :].startswith(record.alleles[0]), record
    calls = [
        [int(allele) for call in record.calls for allele in re.split("[/|]", call["GT"])]
        for record in records
    ]
    for numbers in zip(*calls, strict=True):
        pieces, done = [], 0
        for start, end, bases in sorted(
            (_edit(record, number) for record, number in zip(records, numbers, strict=True) if number),
            key=lambda edit: edit[:2],
        ):
            assert start >= done, f"two records change base {start + 1}"
            pieces += [reference[done:start], bases]
            done = end
        spelled.append("".join([*pieces, reference[done:]]))
    return spelled


def _edit(record, number):
    """An allele's place and bases, without an anchor, which another record may change."""
    ref, alt = record.alleles[0], record.alleles[number]
    anchor = int(ref[0] == alt[0])
    return record.pos - 1 + anchor, record.pos - 1 + len(ref), alt[anchor:]


def check_tiles(text, size):
    """Each base of a contig lies in exactly one record."""
    spans = [
        (record.pos - 1, int(record.info.get("END", record.pos - 1 + len(record.alleles[0]))))
        for record in Vcf(text).records
    ]
    assert [
        (one, other) for one, other in pairwise([(0, 0), *spans, (size, size)]) if one[1] != other[0]
    ] == []
