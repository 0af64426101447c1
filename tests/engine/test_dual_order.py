"""What the engine adds to dual archives: parts, strays, the order of renditions, held records and salvage."""

import json
from pathlib import Path
from random import Random

import pytest

import gzdvcf
from gzdvcf.container import schema
from gzdvcf.container.archive_reader import ArchiveReader
from gzdvcf.container.storage import FileStorage
from tests.made_vcf import data_lines, identifiers
from tools.golden.anatomy import dissect

LENGTH = 4000
HEADER = (
    f"##fileformat=VCFv4.2\n##contig=<ID=p,length={LENGTH}>\n"
    "#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT\tann\tbob\n"
)
# Primary start and end, Luft contig and start, counted from 0, and strand. 3000 to 3500 does not map.
ALIGNMENTS = [
    (0, 1000, "late", 0, "+"),
    (1000, 1010, "early", 0, "+"),
    (1010, 2000, "late", 1010, "+"),
    (2000, 3000, "late", 2000, "-"),
    (3500, 4000, "late", 3000, "+"),
]
POSITIONS = range(1, LENGTH + 1, 5)


def luft_place(pos):
    for start, end, contig, target, strand in ALIGNMENTS:
        if start < pos <= end:
            return contig, target + pos - start if strand == "+" else target + end - pos + 1
    return None


def write_lift(folder, alignments):
    """Genomes of A alone, with T where the strand is reversed."""
    late = "A" * 2000 + "T" * 1000 + "A" * 1000
    (folder / "p.fa").write_text(f">p\n{'A' * LENGTH}\n")
    (folder / "l.fa").write_text(f">early\n{'A' * LENGTH}\n>late\n{late}\n")
    chains = []
    for start, end, contig, target, strand in alignments:
        first = target if strand == "+" else LENGTH - target - (end - start)
        places = f"p {LENGTH} + {start} {end} {contig} {LENGTH} {strand} {first} {first + end - start}"
        chains.append(f"chain 1 {places}\n{end - start}\n\n")
    (folder / "chain").write_text("".join(chains))
    return gzdvcf.Lift(folder / "chain", folder / "p.fa", folder / "l.fa")


def lifted(folder, positions=POSITIONS, alignments=ALIGNMENTS, tail="", **options):
    lines = "".join(f"p\t{pos}\tv{pos}\tA\tC\t.\t.\t.\tGT\t0/1\t1/1\n" for pos in positions)
    (folder / "in.vcf").write_text(HEADER + lines + tail)
    return gzdvcf.compress(
        folder / "in.vcf", lift=write_lift(folder, alignments), threads=1, **options
    ).output


def reader_of(path):
    with open(path, "rb") as file:
        return ArchiveReader("", FileStorage(str(path), len(file.read())))


def held(text):
    return [
        line.split(b"\t")[2].decode() for line in text.splitlines() if line.startswith(b"##primary_only=")
    ]


IN_LUFT_ORDER = [f"v{pos}" for pos in sorted(filter(luft_place, POSITIONS), key=luft_place)]
UNMAPPED = [f"v{pos}" for pos in POSITIONS if not luft_place(pos)]


@pytest.mark.parametrize("shuffled", [False, True])
@pytest.mark.parametrize("running", [["-@1", "--memory", "30K"], ["-@2"]])
def test_renditions_are_sorted(tmp_path, cli, block_bytes, shuffled, running):
    block_bytes(3000)
    archive = lifted(tmp_path, Random(1).sample(POSITIONS, len(POSITIONS)) if shuffled else POSITIONS)
    luft = cli("cat", archive, "--luft", *running).out
    assert (identifiers(luft), held(luft)) == (IN_LUFT_ORDER, UNMAPPED)
    assert identifiers(cli("cat", archive, *running).out) == [f"v{pos}" for pos in POSITIONS]
    assert identifiers(cli("cat", archive, "--luft", "--head", 9, *running).out) == IN_LUFT_ORDER[:9]
    assert cli("decompress", archive, "-o-", *running).out == (tmp_path / "in.vcf").read_bytes()


def test_strays_are_stored_apart(tmp_path, block_bytes):
    block_bytes(3000)
    parts = [part for block in reader_of(lifted(tmp_path)).index.blocks for part in block.parts]
    early = [part for part in parts if any(span.first_contig == 0 for span in part.spans[1])]
    assert [(part.kind, part.records) for part in early] == [(schema.STRAYS, 2)]


def test_a_tiny_block_has_one_table_and_still_tells_its_records_apart(tmp_path, cli):
    path = lifted(tmp_path, [5, 3100, 3200, 3600])
    assert [part.kind for part in dissect(Path(path)).blocks[0].description.parts] == [schema.MAIN]
    gzdvcf.salvage(path, tmp_path / "saved", threads=1)
    for archive in (path, tmp_path / "saved"):
        luft = cli("cat", archive, "--luft").out
        assert (identifiers(luft), held(luft)) == (["v5", "v3600"], ["v3100", "v3200"])
        assert identifiers(cli("cat", archive, "-r", "p:3150-4000").out) == ["v3200", "v3600"]
        assert identifiers(cli("cat", archive, "--luft", "-r", "late:3000-4000").out) == ["v3600"]
        assert json.loads(cli("info", archive, "--json").out)["primary_only"] == 2


def test_held_records_follow_the_options(tmp_path, cli):
    archive = lifted(tmp_path)
    one_sample = cli("cat", archive, "--luft", "-s", "bob").out
    assert all(line.endswith(b"\tGT\t1/1") for line in one_sample.splitlines() if b"only=" in line[:15])
    assert held(one_sample) == UNMAPPED
    assert held(cli("cat", archive, "--luft", "-r", "late").out) == []
    assert held(cli("cat", archive, "--luft", "--indels-only").out) == []
    single = cli("cat", archive, "--luft", "--single-coord")
    assert held(single.out) == []
    assert f"left out {len(UNMAPPED)} records" in single.err
    assert cli("cat", archive, "--luft", "--count").out == b"%d\n" % len(IN_LUFT_ORDER)


def test_a_long_header_gets_advice(tmp_path, cli):
    archive = lifted(tmp_path, [1, *[3200] * 10_001])
    assert "--single-coord" in cli("cat", archive, "--luft").err
    assert cli("cat", archive).err == ""


def test_held_lines_go_back_where_they_stood_with_their_numbers(tmp_path, cli, block_bytes):
    with pytest.warns(gzdvcf.GzdvcfWarning, match=f"line {len(POSITIONS) + 5} is malformed"):
        lines = cli("cat", lifted(tmp_path, tail="\nwords\n"), "--luft").out.splitlines(keepends=True)
    assert b"##malformed=words\n" in lines
    first_held = next(row for row, line in enumerate(lines) if line.startswith(b"##primary_only"))
    lines.insert(1, lines.pop(first_held + 7))
    lines.insert(first_held + 50, b"##note=between\n")
    (tmp_path / "luft.vcf").write_bytes(b"".join(lines))
    block_bytes(1000)
    cli("compress", tmp_path / "luft.vcf", "--add-line-numbers", "--verify", "-@1")
    assert cli("decompress", tmp_path / "luft.gzdvcf", "-o-", "-@1").out == b"".join(lines)
    numbers = identifiers(cli("cat", tmp_path / "luft.gzdvcf", "-@1").out)
    assert [lines[int(n) - 1].split(b"\t")[2].decode() for n in numbers] == [f"v{pos}" for pos in POSITIONS]


def test_restoring_adds_each_lost_record_once(tmp_path, cli, block_bytes):
    block_bytes(3000)
    archive = lifted(tmp_path, [*POSITIONS, 3001, 3001])
    lines = cli("cat", archive, "--luft", "-@1").out.splitlines(keepends=True)
    lost = [row for row, line in enumerate(lines) if line.startswith(b"##primary_only")][1:]
    text = b"".join(line for row, line in enumerate(lines) if row not in lost)
    (tmp_path / "cut.vcf").write_bytes(text)
    said = cli("compress", tmp_path / "cut.vcf", "-@1", "-o", tmp_path / "short").err
    assert f"{len(lost)} of its {len(lost) + 1} header-held records are missing" in said
    assert "--restore-from" in said
    said = cli("compress", tmp_path / "cut.vcf", "--restore-from", archive, "--verify", "-@2").err
    assert "missing" not in said
    assert f"Restored {len(lost)} " in said
    assert cli("cat", tmp_path / "cut.gzdvcf", "-@1").out == cli("cat", archive, "-@1").out
    assert cli("decompress", tmp_path / "cut.gzdvcf", "-o-", "-@1").out == text


def test_rejects_and_overlaps(tmp_path, cli):
    archive = lifted(tmp_path, [5, 5, 7, 105, 900], [(0, 100, "late", 0, "+"), (100, 200, "late", 0, "+")])
    rejects = data_lines(cli("info", archive, "--rejects").out)
    assert rejects == [b"p\t900\tv900\tA\tC\tprimary\tRefNotMappedInChain"]
    overlaps = data_lines(cli("info", archive, "--overlaps").out)
    assert overlaps == [b"late\t5\tp\t%d\tv%d\tA\tC" % (pos, pos) for pos in (5, 5, 105)]
    facts = json.loads(cli("info", archive, "--json", "--rejects").out)
    assert facts["statuses"] == {"OkRefSameSNP": 4, "RefNotMappedInChain": 1}
    assert (facts["records"], facts["primary_only"], facts["luft_contigs"]) == (5, 1, {"late": 4})
    assert facts["rejects"][0]["site"]["pos"] == 900


def test_a_salvaged_archive_keeps_both_renditions(tmp_path, cli, block_bytes):
    block_bytes(3000)
    luft = cli("cat", lifted(tmp_path), "--luft", "-@1").out
    (tmp_path / "luft.vcf").write_bytes(luft)
    archive = gzdvcf.compress(tmp_path / "luft.vcf", threads=1).output
    addresses = reader_of(archive).addresses
    with open(archive, "r+b") as file:
        for address in (addresses[0], addresses[5]):
            file.seek(address.end - 9)
            file.write(b"damage")
        file.truncate(addresses[-1].end + 30)
    result = gzdvcf.salvage(archive, tmp_path / "saved", threads=1)
    assert len(result.lost) == 2
    lines = enumerate(luft.splitlines(keepends=True), 1)
    kept = b"".join(
        line for n, line in lines if not any(g.first_line <= n <= g.last_line for g in result.lost)
    )
    assert cli("decompress", tmp_path / "saved", "-o-", "-@1").out == kept
    printed = cli("cat", tmp_path / "saved", "--luft", "-@1").out
    assert (data_lines(printed), held(printed)) == (data_lines(kept), held(kept))
    statuses = json.loads(cli("info", tmp_path / "saved", "--json").out)["statuses"]
    assert statuses == {"OkRefSameSNP": len(data_lines(kept)), "RefNotMappedInChain": len(held(kept))}


def test_undeclared_contigs_follow_the_declared_in_natural_order(tmp_path, cli, block_bytes):
    block_bytes(60)
    tail = "".join(f"{name}\t1\t{name}\tA\tC\t.\t.\t.\tGT\t0\t1\n" for name in ["u10", "a", "u9", "u10", "p"])
    archive = lifted(tmp_path, [2], tail=tail)
    primary = cli("cat", archive, "-@1").out
    assert identifiers(primary) == ["p", "v2", "a", "u9", "u10", "u10"]
    cli("cat", archive, "--luft", "-@1", "-o", tmp_path / "luft.vcf")
    assert cli("cat", gzdvcf.compress(tmp_path / "luft.vcf", threads=1).output, "-@1").out == primary
