"""A seeded cohort whose columns come to be stored in every way, and small files made to order."""

import warnings
from random import Random

import gzdvcf

DECLARED = (
    "INFO DP 1 Integer, INFO AF A Float, INFO DB 0 Flag, INFO CI 2 Integer, INFO NOTE 1 String, "
    "INFO CSQ . String, INFO END 1 Integer, INFO AA 1 Character, INFO UNUSED . Integer, FORMAT GT 1 String, "
    "FORMAT AD R Integer, FORMAT DS A Float, FORMAT PL G Integer, FORMAT FT . String"
)


def header(declared, samples=()):
    lines = ["##fileformat=VCFv4.4", "##contig=<ID=one,length=900000>", '##FILTER=<ID=q10,Description="Low">']
    for column, tag, number, kind in (words.split() for words in declared.split(", ") if words):
        lines.append(f'##{column}=<ID={tag},Number={number},Type={kind},Description="About {tag}">')
    columns = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO"]
    return "\n".join([*lines, "\t".join([*columns, *(["FORMAT", *samples] if samples else [])]), ""])


def cohort(records, samples, seed=1):
    rng = Random(seed)

    def listed(count, make):
        return (
            "."
            if rng.random() < 0.1
            else ",".join("." if rng.random() < 0.05 else make() for _ in range(count))
        )

    def real():
        return rng.choice(["%.3f", "%.3g", "%.2e", "%.12f", "-%.1f"]) % (rng.random() ** 4)

    def call(keys, alleles):
        ploidy = rng.choice([2] * 20 + [1, 1, 3])
        cells = {
            "GT": rng.choice("||||/").join(rng.choice("0000." + "012"[:alleles]) for _ in range(ploidy)),
            "AD": listed(alleles, lambda: str(rng.randrange(300))),
            "DS": listed(alleles - 1, real),
            "PL": listed(alleles * (alleles + 1) // 2, lambda: str(rng.randrange(40000))),
            "FT": listed(rng.choice([1, 2]), lambda: f"q{rng.randrange(999)}"),
        }
        return ":".join(cells[key] for key in keys[: rng.choice([9, 9, 9, 1, 2])])

    lines = []
    for row in range(records):
        alts, pos = rng.choice(["C", "C", "C", "C,GT", "<DEL>"]), 100 * row + 1
        alleles = alts.count(",") + 2
        info = [
            f"DP={rng.randrange(100000)}",
            f"AF={listed(alleles - 1, real)}",
            "DB",
            f"CI={-rng.randrange(3, 90)},{rng.randrange(90)}",
            f"NOTE=é{row},b",
            "CSQ=" + listed(rng.choice([1, 3]), lambda: f"C|gene{rng.randrange(9999)}|x||{rng.random()}"),
            f"AA={rng.choice('AC7')}",
            f"NEW={row},x",
            "BARE",
        ]
        info = [item for item in info if rng.random() < 0.8] + (
            [f"END={pos + 250}"] if alts == "<DEL>" else []
        )
        keys = rng.choice(["GT", "GT:AD:DS:PL:FT", "GT:AD:DS:PL:FT", "GT:PL", "DS:AD"]).split(":")
        site = ["one" if row < records // 2 else "two", str(pos), rng.choice([".", f"rs{row}"]), "A", alts]
        site += [
            rng.choice([".", real()]),
            rng.choice(["PASS", ".", "q10", "q10;odd"]),
            ";".join(info) or ".",
        ]
        calls = [":".join(keys), *(call(keys, alleles) for _ in range(samples))] if samples else []
        lines.append("\t".join(site + calls) + "\n")
    return header(DECLARED, [f"s{sample}" for sample in range(samples)]) + "".join(lines)


def archive_of(folder, text, **options):
    (folder / "x.vcf").write_bytes(text.encode("utf-8", "surrogateescape"))
    with warnings.catch_warnings(action="ignore", category=gzdvcf.GzdvcfWarning):
        return gzdvcf.compress(folder / "x.vcf", force=True, threads=1, **options).output


def sites(declared, *infos):
    return header(declared) + "".join(
        f"one\t{row + 1}\t.\tA\tC\t.\t.\t{info}\n" for row, info in enumerate(infos)
    )
