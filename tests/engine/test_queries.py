"""Queries, checked against bcftools on the indexed rendition.

That is the bcftools in pysam, since older ones do not take a record's end from SVLEN.
"""

import re
from random import Random
from typing import NamedTuple

import pysam
import pysam.bcftools
import pytest

import gzdvcf
from gzdvcf.columns.typed import field_widths
from gzdvcf.columns.typed.field_type import FieldType
from gzdvcf.container.row_kinds import System
from gzdvcf.container.storage import FileStorage
from gzdvcf.dvcf.constants import View
from gzdvcf.dvcf.rendering import renderer
from gzdvcf.engine.queries import query_runner
from gzdvcf.engine.queries.query import Query
from tests.made_vcf import HEADER, data_lines, identifiers, made_lines, made_vcf
from tools.example.maker import make_example


@pytest.fixture
def plain(tmp_path, block_bytes):
    block_bytes(4000)
    (tmp_path / "a.vcf").write_bytes(made_vcf(600))
    return gzdvcf.compress(tmp_path / "a.vcf", threads=1).output


def essentials(text):
    """bcftools respells numbers, so each record is cut to its site and its genotypes."""
    rows = (line.split(b"\t") for line in data_lines(text))
    return sorted((*row[:5], *(call.partition(b":")[0] for call in row[9:])) for row in rows)


def random_query(rng, records, samples):
    regions = []
    for record in rng.sample(records, rng.randint(1, 3)):
        first = max(rng.choice([record.pos, record.end]) + rng.randint(-3, 3), 1)
        last = first + rng.choice([0, 1, 30, 5000])
        regions.append(rng.choice([f"{record.chrom}:{first}", f"{record.chrom}:{first}-{last}"]))
    options = ["-r", ",".join(regions), "--regions-overlap", rng.choice(["record", "record", "pos"])]
    if len(samples) > 1:
        chosen = ",".join(rng.sample(samples, rng.randint(1, min(len(samples) - 1, 5))))
        options += rng.choice([[], ["-G"], ["-s", chosen], ["-s", "^" + chosen]])
    return options


def compare_with_bcftools(cli, tmp_path, archive, luft, queries):
    rendition = ["--luft"] * luft + ["--single-coord", "-@1"]
    indexed = tmp_path / "indexed.vcf.gz"
    cli("cat", archive, *rendition, "-o", indexed, "-W", "-f")
    with gzdvcf.open(archive, threads=1) as opened:
        samples = opened.samples
        records = opened.select(luft=luft, drop_genotypes=True, head=30_000).records()
        records = [record for record in records if ":" not in record.chrom]
    long = [record for record in records if record.end > record.pos] or records
    rng = Random(7)
    found = 0
    for number in range(queries):
        options = random_query(rng, long if number % 2 else records, samples)
        kind = rng.choice([None, None, "snps", "indels"])
        ours = cli("cat", archive, *rendition, *options, *([f"--{kind}-only"] if kind else [])).out
        theirs = pysam.bcftools.view("-I", *options, *(["-v", kind] if kind else []), str(indexed)).encode()
        assert essentials(ours) == essentials(theirs), (options, kind)
        assert ours.partition(b"#CHROM")[2].split(b"\n")[0] == theirs.partition(b"#CHROM")[2].split(b"\n")[0]
        found += bool(data_lines(ours))
    assert found > queries // 4


def test_a_plain_archive(cli, tmp_path, plain):
    compare_with_bcftools(cli, tmp_path, plain, False, 40)


@pytest.mark.parametrize("luft", [False, True])
def test_both_renditions(cli, tmp_path, block_bytes, luft):
    example = make_example(tmp_path, rounds=2, everyday=200)
    block_bytes(15_000)
    lift = gzdvcf.Lift(example.chain, example.primary, example.luft, rescue=True)
    gzdvcf.compress(example.vcf, tmp_path / "a", lift=lift, threads=1)
    compare_with_bcftools(cli, tmp_path, tmp_path / "a", luft, 30)


def test_a_luft_region_is_found_without_rendering(tmp_path, monkeypatch):
    example = make_example(tmp_path, rounds=1, everyday=50)
    lift = gzdvcf.Lift(example.chain, example.primary, example.luft, rescue=True)
    with gzdvcf.open(gzdvcf.compress(example.vcf, lift=lift, threads=1).output, threads=1) as archive:
        records = list(archive.select(luft=True).records())
        monkeypatch.delattr(renderer, "render")
        for last in records[::7]:
            spanning = [record for record in records if record.pos <= last.end <= record.end]
            expected = sum(record.chrom == last.chrom for record in spanning)
            assert archive.select(luft=True, regions=[f"{last.chrom}:{last.end}"]).count() == expected


class Commoner(NamedTuple):
    than: float

    def test(self, part):
        return part.values(FieldType(b"INFO/AF", "f4")).filled(0) > self.than


@pytest.mark.parametrize("system", System)
def test_a_row_filter_sees_the_values_of_its_rendition(tmp_path, system):
    example = make_example(tmp_path, rounds=1, everyday=50)
    lift = gzdvcf.Lift(example.chain, example.primary, example.luft)
    with gzdvcf.open(gzdvcf.compress(example.vcf, lift=lift, threads=1).output, threads=1) as archive:
        whole = archive.select(luft=system == System.LUFT)
        found = gzdvcf.Selection(archive._session, Query(View(system), filters=[Commoner(0.51)]), [])
        shares = [(line, re.search(r"[\t;]AF=(\d[-+\d.eE]*)", line)) for line in whole.lines()]
        expected = [line for line, share in shares if share and float(share[1]) > 0.51]
        assert list(found.lines()) == expected != []


def test_a_real_lift(cli, tmp_path, block_bytes, test_data):
    folder = test_data / "lift/hpylori"
    block_bytes(1_000_000)
    lift = gzdvcf.Lift(folder / "primary_to_luft.chain.gz", folder / "primary.fa.gz", folder / "luft.fa.gz")
    gzdvcf.compress(folder / "input.vcf.gz", tmp_path / "a", lift=lift, level="fast")
    for luft in (False, True):
        compare_with_bcftools(cli, tmp_path, tmp_path / "a", luft, 8)


@pytest.mark.parametrize("name", ["gvcf-na12878-chr20", "sv-nygc3202"])
def test_real_long_records(cli, tmp_path, block_bytes, test_data, name):
    block_bytes(1_000_000)
    gzdvcf.compress(test_data / "corpus" / f"{name}.vcf.gz", tmp_path / "a", level="fast")
    compare_with_bcftools(cli, tmp_path, tmp_path / "a", False, 8)


def test_contig_names_are_matched_kindly(cli, plain):
    def on(contig):
        return b"".join(line for line in made_lines(600) if line.startswith(contig + b"\t"))

    assert cli("cat", plain, "-H", "-@1", "-r", "10").out == on(b"chr10")
    assert cli("cat", plain, "-H", "-@1", "-r", "HLA-A*01:01").out == on(b"HLA-A*01:01")
    assert cli("cat", plain, "-H", "-@1", "-r", "^chr2,HLA-A*01:01:1-").out == on(b"chr10")
    assert cli("cat", plain, "-H", "-r", "chrEmpty").err == ""
    assert "no contig named 'chr9'" in cli("cat", plain, "-H", "-r", "chr9").err


def test_an_end_that_only_the_samples_give(cli, tmp_path):
    block = b"chr2\t100\tblock\tA\t<*>\t.\t.\t.\tGT:LEN\t0/0:5\t0/0:50\t0/0:.\n"
    (tmp_path / "a.vcf").write_bytes(HEADER + block)
    archive = gzdvcf.compress(tmp_path / "a.vcf").output
    assert identifiers(cli("cat", archive, "-G", "-r", "chr2:149").out) == ["block"]
    assert identifiers(cli("cat", archive, "-G", "-r", "chr2:150").out) == []


@pytest.mark.parametrize("count", [0, 1, 70, 599, 1000])
def test_head_and_count(cli, plain, count):
    lines = made_lines(600)[:count]
    assert cli("cat", plain, "-@1", "--head", count).out == HEADER + b"".join(lines)
    assert cli("cat", plain, "--head", count, "--count").out == b"%d\n" % len(lines)


def test_only_the_blocks_that_are_needed_are_read(cli, tmp_path, block_bytes, monkeypatch):
    contigs = [b"c%d" % number for number in Random(1).sample(range(50_000), 50_000)]
    declared = b"".join(b"##contig=<ID=%b>\n" % name for name in contigs)
    body = b"".join(b"%b\t5\t%b\tA\tC\t.\t.\t.\tGT\t0\t0\t1\n" % (name, name) for name in contigs)
    (tmp_path / "a.vcf").write_bytes(HEADER.replace(b"#CHROM", declared + b"#CHROM") + body)
    block_bytes(len(body) // 20)
    archive = gzdvcf.compress(tmp_path / "a.vcf", threads=1, level="fast").output
    reads = []
    read = FileStorage._read
    monkeypatch.setattr(FileStorage, "_read", lambda *call: reads.append(call[1]) or read(*call))
    cli("info", archive)
    opening = len(reads)
    assert opening == 4
    assert identifiers(cli("cat", archive, "-H", "-G", "-@1", "-r", "c777").out) == ["c777"]
    assert len(reads) == 2 * opening + 2


@pytest.mark.parametrize(("name", "index"), [("out.vcf.gz", ".tbi"), ("out.bcf", ".csi")])
def test_peers_read_our_outputs_and_indexes(cli, bcftools, tabix, tmp_path, plain, name, index):
    output = tmp_path / name
    cli("cat", plain, "-o", output, "-W", "-@2")
    assert (tmp_path / (name + index)).exists()
    expected = identifiers(cli("cat", plain, "-@1", "-r", "chr10:2000-5000").out)
    assert expected
    assert identifiers(bcftools("view", output, "-r", "chr10:2000-5000")) == expected
    assert identifiers(tabix(output, "chr10:2000-5000")) == expected
    with pysam.VariantFile(output) as file:
        assert [record.id for record in file.fetch(region="chr10:2000-5000")] == expected
    cyvcf2 = pytest.importorskip("cyvcf2")
    assert [record.ID for record in cyvcf2.VCF(str(output))("chr10:2000-5000")] == expected


def test_a_file_with_no_version_line_can_be_indexed(cli, tabix, tmp_path):
    text = made_vcf(30)
    (tmp_path / "a.vcf").write_bytes(text.partition(b"\n")[2])
    cli("cat", gzdvcf.compress(tmp_path / "a.vcf", threads=1).output, "-o", tmp_path / "b.vcf.gz", "-W")
    contig = data_lines(text)[0].partition(b"\t")[0]
    expected = [line for line in data_lines(text) if line.startswith(contig + b"\t")]
    assert data_lines(tabix(tmp_path / "b.vcf.gz", contig.decode())) == expected


@pytest.mark.parametrize("index_has_room", [True, False])
def test_bcf_gets_the_declarations_that_the_text_lacks(cli, bcftools, tmp_path, monkeypatch, index_has_room):
    if index_has_room:
        monkeypatch.delattr(query_runner, "_names_of")
    else:
        monkeypatch.setattr(field_widths, "MAX_TYPED_FIELDS", 2)
    line = b"new\t5\t.\tA\tC\t.\tlow;odd\tXY=z;FLAG\tGT:ZZ\t0:a\t0:b\t1:c\n"
    (tmp_path / "a.vcf").write_bytes(HEADER + line)
    archive = gzdvcf.compress(tmp_path / "a.vcf").output
    assert bcftools("view", "-H", input=cli("cat", archive, "-Ou").out) == line


@pytest.mark.parametrize("name", ["out.vcf.gz", "out.bcf"])
def test_what_htslib_cannot_read_is_left_out_only_if_it_holds_nothing(cli, bcftools, tmp_path, name):
    clean = made_vcf(30)
    (tmp_path / "a.vcf").write_bytes(b"\xef\xbb\xbf" + clean.replace(b"\n", b"\r\n\n"))
    cli("cat", gzdvcf.compress(tmp_path / "a.vcf").output, "-o", tmp_path / name, "-W")
    assert data_lines(bcftools("view", tmp_path / name, "-r", "chr10")) == data_lines(clean)[10:20]
    (tmp_path / "b.vcf").write_bytes(clean + b"chr10\tlate\n")
    cli("compress", tmp_path / "b.vcf")
    cli("cat", tmp_path / "b.gzdvcf", "-o", tmp_path / name, "-Wf", status=1)


@pytest.mark.parametrize("disorder", [0, 30, 1000])
def test_the_index_hides_no_record_however_they_lie(tmp_path, block_bytes, disorder):
    rng = Random(disorder)
    starts = [(rng.randrange(60), rng.choice([1, 10**6, 10**9]) + rng.randrange(50)) for _ in range(1000)]
    places = [(f"c{contig}", pos, pos + rng.choice([0, 0, 9, 10**7])) for contig, pos in sorted(starts)]
    places = [place for _, place in sorted((n + rng.randint(0, disorder), p) for n, p in enumerate(places))]
    lines = [f"{contig}\t{pos}\t.\tA\t<DEL>\t.\t.\tEND={end}\tGT\t0\t0\t0" for contig, pos, end in places]
    (tmp_path / "a.vcf").write_bytes(HEADER + "\n".join(lines).encode())
    block_bytes(8000)
    with gzdvcf.open(
        gzdvcf.compress(tmp_path / "a.vcf", threads=1, level="fast").output, threads=1
    ) as archive:
        for _ in range(40):
            name, first, _ = rng.choice(places)
            first, last = max(first - rng.choice([0, 3, 10**9]), 1), first + rng.choice([0, 5, 10**10])
            hits = [contig == name and pos <= last and end >= first for contig, pos, end in places]
            for mark, wanted in (("", True), ("^", False)):
                found = list(archive.select(regions=f"{mark}{name}:{first}-{last}").lines())
                assert found == [line for line, hit in zip(lines, hits, strict=True) if hit == wanted]


def test_an_open_archive_reads_a_recent_block_only_once(plain, monkeypatch):
    read, reads = FileStorage.read, []
    monkeypatch.setattr(FileStorage, "read", lambda *call: reads.append(call) or read(*call))
    records = [line.split(b"\t") for line in made_lines(600)]

    def look_up(number):
        reads.clear()
        chrom, pos = (cell.decode() for cell in records[number][:2])
        assert f"v{number}" in [record.id for record in archive.select(regions=f"{chrom}:{pos}").records()]
        return len(reads)

    with gzdvcf.open(plain, threads=1) as archive:
        assert look_up(0)
        assert look_up(400)
        assert (look_up(0), look_up(400)) == (0, 0)
        monkeypatch.setattr("gzdvcf.engine.reading.recent_blocks._KEPT_TEXT_BYTES", 0)
        assert look_up(200)
        assert look_up(0)
