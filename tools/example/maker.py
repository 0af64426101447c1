"""Lays segments out as two genomes, and writes them with their chain, a VCF and the known answer."""

from collections.abc import Iterator
from pathlib import Path
from random import Random
from typing import NamedTuple

from tools.example.bases import random_bases
from tools.example.calls import HEADER_LINES, call_columns
from tools.example.segments import FLANK, Place, PlacedSite, Segment
from tools.example.sites import KINDS, snp_same

EVERYDAY_KINDS = ["snp_same"] * 12 + ["snp_switch", "ins_same", "del_same"] * 2
TRUTH_COLUMNS = "id kind strand default rescue luft_contig window_start window_end haplotypes"
FASTA_WIDTH = 60


class Route(NamedTuple):
    """The contigs that a segment joins. Luft lays its segments out by `luft_rank`."""

    primary: str
    luft: str
    luft_rank: int
    reverse: bool


# Two inversions in place, and two pieces that change chromosome, one of them inverted.
ROUTES = [
    Route("1", "chr1", 0, reverse=False),
    Route("1", "chr1", 1, reverse=True),
    Route("1", "chr2", 3, reverse=False),
    Route("2", "chr2", 4, reverse=False),
    Route("2", "chr2", 5, reverse=True),
    Route("2", "chr1", 2, reverse=True),
]
UNCHAINED = Route("unchained", "", 6, reverse=False)
DROPPED = Route("dropped", "chrDropped", 7, reverse=False)
DECOY = Route("decoy", "", 8, reverse=False)
DEAD_ENDS = {
    UNCHAINED: "ChromNotInChainFile",
    DROPPED: "ChromNotInLuftReference",
    DECOY: "ChromNotInPrimReference",
}


class Example(NamedTuple):
    """The files of an example."""

    vcf: Path
    chain: Path
    primary: Path
    luft: Path
    truth: Path

    @classmethod
    def at(cls, folder: Path) -> "Example":
        names = ["input.vcf", "primary_to_luft.chain", "primary.fa", "luft.fa", "truth.tsv"]
        return cls(*(folder / name for name in names))


class Genome:
    def __init__(self, rng: Random, pieces: list[tuple[Route, str, str]]) -> None:
        """`pieces` has each segment's route, contig and bases. Unaligned bases go around them."""
        self.contigs: dict[str, str] = {}
        self.places: dict[Route, Place] = {}
        for route, contig, bases in pieces:
            before = self.contigs.get(contig) or random_bases(rng, rng.randint(50, 150))
            self.places[route] = Place(contig, len(before))
            self.contigs[contig] = before + bases + random_bases(rng, rng.randint(50, 150))

    def locate(self, route: Route) -> tuple[Place, int]:
        place = self.places[route]
        return place, len(self.contigs[place.contig])

    def fasta(self, without: set[str]) -> Iterator[str]:
        for name, bases in self.contigs.items():
            if name not in without:
                yield f">{name}"
                yield from (bases[at : at + FASTA_WIDTH] for at in range(0, len(bases), FASTA_WIDTH))


def make_segments(rng: Random, everyday: int, rounds: int, samples: int) -> dict[Route, Segment]:
    kinds: dict[Route, list[str]] = {route: ["snp_same"] for route in ROUTES}
    for reverse in (False, True):
        routes = [route for route in ROUTES if route.reverse == reverse]
        for kind in [*KINDS] * rounds:
            kinds[rng.choice(routes)].append(kind)
    for kind in rng.choices(EVERYDAY_KINDS, k=everyday):
        kinds[rng.choice(ROUTES)].append(kind)
    segments = {}
    for route, names in kinds.items():
        rng.shuffle(names)
        sites = [(name, KINDS[name](rng)) for name in names]
        sites = [(name, site) for name, site in sites if samples or not site.ploidy]
        segments[route] = Segment(rng, sites, route.reverse)
    for route, reason in DEAD_ENDS.items():
        site = snp_same(rng)._replace(default=f"rejected:{reason}")
        segments[route] = Segment(rng, [(f"contig_{route.primary}", site)], route.reverse)
    return segments


def vcf_header(primary: Genome, samples: int) -> list[str]:
    columns = ["#CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER", "INFO"]
    if samples:
        columns += ["FORMAT", *(f"S{number + 1}" for number in range(samples))]
    contigs = [f"##contig=<ID={name},length={len(bases)}>" for name, bases in primary.contigs.items()]
    return ["##fileformat=VCFv4.2", *HEADER_LINES, *contigs, "\t".join(columns)]


def vcf_line(rng: Random, name: str, placed: PlacedSite, place: Place, samples: int) -> str:
    site = placed.site
    pos = place.start + placed.primary_offset + FLANK + site.offset + 1
    alleles = [site.alleles[0], ",".join(site.alleles[1:]) or "."]
    columns = [place.contig, str(pos), name, *alleles, str(rng.randint(10, 99)), "PASS"]
    return "\t".join(columns + call_columns(rng, site, pos, samples))


def truth_line(name: str, placed: PlacedSite, segment: Segment, place: Place) -> str:
    site = placed.site
    if segment.reverse and site.reverse:
        outcomes = [site.reverse, site.rescue or site.reverse]
    else:
        outcomes = [site.default, site.rescue or site.default]
    start = place.start + segment.window_offset(placed)
    window = [place.contig, str(start + 1), str(start + len(placed.luft_window))]
    strand = "-" if segment.reverse else "+"
    return "\t".join([name, placed.kind, strand, *outcomes, *window, ",".join(segment.haplotypes(placed))])


def make_example(
    folder: Path, seed: int = 1, *, rounds: int = 1, everyday: int = 0, samples: int = 4
) -> Example:
    """Writes `rounds` records of every kind on each strand, and `everyday` more of the common kinds.

    truth.tsv has a row for each record: its outcome without and with --rescue, and the bases that each
    of its alleles spells in Luft from `window_start` to `window_end` (from 1, inclusive).
    """
    rng = Random(seed)
    segments = make_segments(rng, everyday, rounds, samples)
    primary = Genome(rng, [(route, route.primary, segment.primary) for route, segment in segments.items()])
    luft_order = sorted(segments, key=lambda route: route.luft_rank)
    luft = Genome(rng, [(route, route.luft, segments[route].luft) for route in luft_order])

    vcf, truth = vcf_header(primary, samples), [TRUTH_COLUMNS.replace(" ", "\t")]
    for route, segment in segments.items():
        for placed in segment.sites:
            name = f"v{len(truth)}"
            vcf.append(vcf_line(rng, name, placed, primary.places[route], samples))
            truth.append(truth_line(name, placed, segment, luft.places[route]))
    chains = [
        segments[route].chain(number, *primary.locate(route), *luft.locate(route))
        for number, route in enumerate([*ROUTES, DROPPED], start=1)
    ]

    example = Example.at(folder)
    folder.mkdir(parents=True, exist_ok=True)
    example.chain.write_text("".join(chains))
    for path, lines in [
        (example.vcf, vcf),
        (example.truth, truth),
        (example.primary, primary.fasta(without={DECOY.primary})),
        (example.luft, luft.fasta(without={"", DROPPED.luft})),
    ]:
        path.write_text("".join(f"{line}\n" for line in lines))
    return example
