"""The demo: makes an example in ./example, lifts it, edits its Luft rendition and takes that back."""

import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from tools.example.maker import make_example

FOLDER = Path("example")
LIFT = "--chain primary_to_luft.chain --reference primary.fa --luft-reference luft.fa"
EDITED = "edited.luft.vcf"

Record = list[str]


def step(title: str) -> None:
    print(f"\n== {title}", flush=True)


def gzdvcf(arguments: str) -> str:
    """Runs a command in the example's folder, and returns its output. Its messages pass through."""
    print(f"$ gzdvcf {arguments}", flush=True)
    command = [sys.executable, "-m", "gzdvcf", *arguments.split()]
    result = subprocess.run(command, cwd=FOLDER, stdout=subprocess.PIPE, text=True)
    if result.returncode:
        sys.exit(result.returncode)
    return result.stdout


def records_of(text: str) -> dict[str, Record]:
    records = (line.split("\t") for line in text.splitlines() if not line.startswith("#"))
    return {record[2]: record for record in records}


def show(label: str, record: Record) -> None:
    """The site, a few INFO tags and the genotypes."""
    tags = [tag for tag in record[7].split(";") if tag.startswith(("AC=", "LUFT=", "PRIM=", "Lrej", "Prej"))]
    genotypes = [call.partition(":")[0] for call in record[9:]]
    print(f"  {label:8}", *record[:5], record[6], ";".join(tags), *genotypes, sep="  ", flush=True)


def lift_and_compare() -> tuple[str, str]:
    """Returns the Luft rendition, and the ID of a record in it whose REF and ALT changed places."""
    step("Lift the VCF into an archive")
    gzdvcf(f"compress input.vcf {LIFT} --force")

    step("Print it in both coordinate systems")
    primary = records_of(gzdvcf("cat input.gzdvcf"))
    luft_text = gzdvcf("cat input.gzdvcf --luft")
    luft = records_of(luft_text)

    def show_first(title: str, wanted: Callable[[Record, Record], bool]) -> str:
        name = next(name for name in luft if wanted(primary[name], luft[name]))
        print(title)
        show("Primary", primary[name])
        show("Luft", luft[name])
        return name

    show_first("A deletion on the reverse strand:", lambda p, _: len(p[3]) > 2 and p[7].endswith(",1"))
    switch = show_first(
        "A SNP whose ALT is the base of the Luft genome:",
        lambda p, other: p[3:5] == [other[4], other[3]] and len(p[3] + p[4]) == 2 and p[7].endswith(",-"),
    )
    print("A record that cannot be lifted is kept, with its reason:")
    show("Primary", next(record for name, record in primary.items() if name not in luft))
    return luft_text, switch


def edit_and_take_back(luft_text: str, switch: str) -> None:
    step(f"Edit the Luft rendition: give {switch} a FILTER, and add a record")
    record = records_of(luft_text)[switch]
    filtered = [*record[:6], "LowQual", *record[7:]]
    first_base = (FOLDER / "luft.fa").read_text().split()[1][0]
    added = ["chr1", "1", "added", first_base, "<DEL>", ".", "PASS", ".", "GT", *["0/1"] * len(record[9:])]
    edited = luft_text.replace("\t".join(record), "\t".join(filtered)) + "\t".join(added) + "\n"
    (FOLDER / EDITED).write_text(edited)

    step("Compress it, with no chain or reference, and print it in Primary coordinates")
    gzdvcf(f"compress {EDITED} -o edited.gzdvcf --force")
    primary_text = gzdvcf("cat edited.gzdvcf")
    print("The edit came along:")
    show("Primary", records_of(primary_text)[switch])
    print("The added record has no Primary position, so the header holds it:")
    show("Luft", primary_text.partition("##luft_only=")[2].partition("\n")[0].split("\t"))


def check_nothing_is_lost() -> None:
    step("Get the originals back")
    for archive, original in [("input.gzdvcf", "input.vcf"), ("edited.gzdvcf", EDITED)]:
        if gzdvcf(f"decompress {archive} -o -") != (FOLDER / original).read_text():
            sys.exit(f"The text differs from {original}")
        print(f"  the same bytes as {original}")


def main() -> None:
    step(f"Make two genomes, a chain and a VCF in ./{FOLDER}")
    print(*(path.name for path in make_example(FOLDER, everyday=2000)))
    edit_and_take_back(*lift_and_compare())
    check_nothing_is_lost()


if __name__ == "__main__":
    main()
