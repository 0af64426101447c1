"""Small made VCFs that between them lead the encoder to every kind of column."""

from random import Random

from tools.example.bases import distinct_bases

ODD_GENOTYPES = ["./.", "1", "0/1", "0|.", "2|1", "0/1/1", "|0|1", "70|0"]
CONSEQUENCES = ["intron_variant|MODIFIER", "missense_variant|MODERATE", "stop_gained|HIGH"]


def vcf(rng: Random, samples: int, tails: list[str]) -> bytes:
    """`tails` has each record's text from INFO on."""
    names = ["FORMAT", *(f"S{number + 1}" for number in range(samples))] if samples else []
    lines = ["##fileformat=VCFv4.4", "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO", *names])]
    pos = 0
    for tail in tails:
        pos += rng.randint(1, 300)
        ref, alt = distinct_bases(rng, 2)
        lines.append(
            f"1\t{pos}\trs{rng.randrange(10**8)}\t{ref}\t{alt}\t{rng.randint(1, 999) / 10:g}\t.\t{tail}"
        )
    return "".join(f"{line}\n" for line in lines).encode("latin-1")


def panel(rng: Random, samples: int, records: int) -> bytes:
    """Phased genotypes alone."""
    tails = []
    for _ in range(records):
        frequency = rng.random() ** 4
        calls = [f"{rng.random() < frequency:d}|{rng.random() < frequency:d}" for _ in range(samples)]
        calls[rng.randrange(samples)] = rng.choice(ODD_GENOTYPES)
        tails.append("\t".join([f"AC={''.join(calls).count('1')}", "GT", *calls]))
    return vcf(rng, samples, tails)


def cohort(rng: Random, samples: int, records: int) -> bytes:
    """Fields that follow from the genotype and from each other."""
    depths = [rng.randint(5, 60) for _ in range(samples)]

    def call(usual_depth: int) -> str:
        if rng.random() < 0.03:
            return rng.choice(ODD_GENOTYPES)
        copies, depth = rng.choice([0, 0, 0, 1, 2]), usual_depth + rng.randint(0, 2)
        alt = depth * copies // 2
        return f"{['0/0', '0/1', '1/1'][copies]}:{depth - alt},{alt}:{depth}:{copies * 0.99:g}"

    return vcf(rng, samples, ["\t".join([".", "GT:AD:DP:DS", *map(call, depths)]) for _ in range(records)])


def annotated(rng: Random, records: int) -> bytes:
    """Sites with long annotations, and numbers in each notation."""
    tails = []
    for number in range(records):
        gene, padding = f"GENE{number // 20}", "a description that repeats in every transcript " * 2
        items = [
            f"{rng.choice(CONSEQUENCES)}|{gene}|T{item:05}|{padding}|c.{number * 3 + item}"
            for item in range(rng.randint(1, 3))
        ]
        if number % 10 == 9:
            items.append("short|item")
        numbers = [
            f"WIDE={rng.choice([-1, 1]) * rng.getrandbits(rng.randint(0, 29))}",
            f"FIXED={rng.randint(-999, 999) / 100:.2f}",
            f"P={rng.randint(100, 999) / 100:.2f}e-{rng.randint(1, 30):02}",
            f"NAME=caf\xe9{rng.randrange(1000):04}",
        ]
        tails.append(";".join([*numbers, *["DB"] * (number % 2), f"CSQ={','.join(items)}"]))
    return vcf(rng, 0, tails)


def with_a_stray(rng: Random) -> bytes:
    """A Primary rendition of which one record lies far from the others in Luft."""
    first, columns, *records = vcf(rng, 0, ["TAG"] * 40).splitlines(keepends=True)
    for number, record in enumerate(records):
        _, pos, _, ref, _ = record.split(b"\t", 4)
        place = b"chr9,%d" % (1 << 33) if number == 20 else b"chr1," + pos
        records[number] = record.replace(b"TAG", b"LUFT=%s,%s,-" % (place, ref))
    return b"".join([first, b"##dual_coordinates=PRIMARY\n", columns, *records])


def with_odd_lines(text: bytes) -> bytes:
    """CRLF, trailing tabs, blank and malformed lines, and no last newline."""
    lines = text.splitlines()
    lines[-9] += b"\r"
    lines[-8] += b"\t"
    lines[-6:-6] = [b"", b"not a record \r", b"1\t5\t.\tA\tC\t.\t.\t.\tGT\t0\t0\t0\t0\t0\t0\t0\t0\t0"]
    return b"\n".join(lines)


def first_records(text: bytes, count: int) -> bytes:
    lines = text.splitlines(keepends=True)
    return b"".join(lines[: sum(line.startswith(b"#") for line in lines) + count])


def sequences(rng: Random) -> bytes:
    """Long deletions, and insertions of the same bases, so that one dictionary copies from another."""
    stretches = ["".join(rng.choices("ACGT", k=700)) for _ in range(8)]
    alleles = [*((f"A{bases}", "A") for bases in stretches), *(("C", f"C{bases}") for bases in stretches)]
    lines = [f"1\t{1000 * (row + 1)}\t.\t{ref}\t{alt}\t.\t.\t.\n" for row, (ref, alt) in enumerate(alleles)]
    return vcf(rng, 0, []) + "".join(lines).encode()
