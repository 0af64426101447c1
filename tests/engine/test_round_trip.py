"""Plain archives give back their input, whatever it is and however the work is shared out."""

import gzip
import hashlib
import json
import lzma
import warnings
from random import Random

import pytest

import gzdvcf
from gzdvcf.buffers.lines import Lines
from gzdvcf.columns.split.site_splitter import Sites
from gzdvcf.engine.writing.verification import Digests
from tests.made_vcf import HEADER, bgzip, data_lines, identifiers, made_lines, made_vcf
from tools.golden.anatomy import dissect

LINES = made_lines(60)
BODY = b"".join(LINES)
CLEAN = HEADER + BODY


def without(key):
    return b"".join(line for line in HEADER.splitlines(keepends=True) if not line.startswith(key)) + BODY


def each_line(change):
    return HEADER + b"".join(change(line[:-1].split(b"\t")) + b"\n" for line in LINES)


def with_cell(column, change):
    return each_line(lambda cells: b"\t".join([*cells[:column], change(cells[column]), *cells[column + 1 :]]))


ODD_FILES = {
    "CRLF": CLEAN.replace(b"\n", b"\r\n"),
    "mixed line ends": CLEAN.replace(b"1\n", b"1\r\n"),
    "byte-order mark": b"\xef\xbb\xbf" + CLEAN,
    "no last newline": CLEAN[:-1],
    "blank lines": CLEAN.replace(b"2\n", b"2\n\n") + b"\r\n\n",
    "trailing tabs": each_line(lambda cells: b"\t".join([*cells, b"", b""])),
    "Latin-1": with_cell(7, lambda info: info + b";NOTE=caf\xe9").replace(b"Depth", b"\xc9paisseur"),
    "UTF-8": with_cell(7, lambda info: info + ";NOTE=café".encode()),
    "lower case": with_cell(3, bytes.lower),
    "unsorted": HEADER + b"".join(Random(1).sample(LINES, len(LINES))),
    "no contig lines": without(b"##contig"),
    "no INFO lines": without(b"##INFO"),
    "odd header lines": CLEAN.replace(b'"Depth">', b'"a \\"deep\\" one">  '),
    "lines that a rendition would hold": CLEAN.replace(b"##INFO", b"##malformed=x\n##luft_only=y\n##INFO"),
    "repeated INFO keys": with_cell(7, lambda info: info + b";DP=1;DP=2"),
    "repeated FORMAT keys": with_cell(8, lambda _: b"GT:DP:DP"),
    "duplicate samples": CLEAN.replace(b"\tcy\n", b"\tann\n"),
    "300 alleles": with_cell(4, lambda alt: alt + b"".join(b",<X%d>" % n for n in range(300))),
    "leading phase mark": with_cell(9, lambda call: b"|" + call),
    "text in a number": with_cell(9, lambda call: call + b"x"),
    "POS with zeros": with_cell(1, lambda pos: b"00" + pos),
}


def compressed(tmp_path, text, **options):
    (tmp_path / "in.vcf").write_bytes(text)
    gzdvcf.compress(tmp_path / "in.vcf", **{"threads": 1, "force": True, **options})
    return tmp_path / "in.gzdvcf"


@pytest.mark.parametrize("name", ODD_FILES)
def test_odd_files_return_and_answer_like_the_clean_one(tmp_path, cli, block_bytes, name):
    def answers(archive):
        queries = [["-r", "chr10:200-900,chr2:1"], ["--snps-only"], ["--indels-only", "-G"], ["-r", "^chr2"]]
        found = [sorted(identifiers(cli("cat", archive, "-@1", *query).out)) for query in queries]
        one_sample = data_lines(cli("cat", archive, "-@1", "-s", "bob", "--GT-only").out)
        calls = sorted((cells[2], *cells[8:]) for cells in map(bytes.split, one_sample))
        return found, calls, cli("cat", archive, "--count").out

    block_bytes(1500)
    expected = answers(compressed(tmp_path, CLEAN))
    assert all(expected[0])
    with warnings.catch_warnings():
        warnings.simplefilter("error", gzdvcf.GzdvcfWarning)
        archive = compressed(tmp_path, ODD_FILES[name], verify=True)
    assert cli("cat", archive, "-@1").out == cli("decompress", archive, "-o-", "-@1").out == ODD_FILES[name]
    assert answers(archive) == expected


@pytest.mark.parametrize("text", [HEADER, HEADER[:-1], HEADER + b"\n"])
def test_a_header_alone(tmp_path, cli, text):
    archive = compressed(tmp_path, text, verify=True)
    assert cli("cat", archive).out == text
    assert cli("cat", archive, "--count", "-r", "chr2").out == b"0\n"
    assert json.loads(cli("info", archive, "--json").out)["records"] == 0


@pytest.mark.parametrize("level", ["fast", "default"])
def test_a_tiny_file_is_no_larger_than_xz_makes_it(tmp_path, level):
    text = made_vcf(400)
    assert compressed(tmp_path, text, level=level).stat().st_size < len(lzma.compress(text))


def test_positions_at_both_extremes(tmp_path, cli):
    lines = [b"chr2\t%d\tp%d\tA\tC\t.\t.\t.\tGT\t0\t0\t0\n" % (pos, pos) for pos in (0, 2**31, 2**40)]
    archive = compressed(tmp_path, HEADER + b"".join(lines))
    assert cli("cat", archive, "-H", "-r", "chr2").out == b"".join(lines)
    assert cli("cat", archive, "-H", "-r", f"chr2:{2**31}-{2**32}").out == lines[1]


def test_malformed_lines_are_kept_and_named(tmp_path, cli, block_bytes):
    odd = {3: b"just words\n", 20: LINES[20].replace(b"\t", b" "), 41: LINES[41].rpartition(b"\t")[0] + b"\n"}
    odd[45] = LINES[45].replace(b"\t", b"\t" + b"9" * 18, 1)
    text = HEADER + b"".join(odd.get(row, line) for row, line in enumerate(LINES))
    (tmp_path / "in.vcf").write_bytes(text)
    block_bytes(500)
    said = cli("compress", tmp_path / "in.vcf", "-@1", "-q").err.splitlines()
    assert len(said) == len(odd)
    for row, warning in zip(odd, said, strict=True):
        assert f"in.vcf: line {len(HEADER.splitlines()) + row + 1} is malformed" in warning
    assert "spaces" in said[1]
    assert "12 columns" in said[2]
    assert "POS has over 18 digits" in said[3]
    assert cli("cat", tmp_path / "in.gzdvcf", "-@1").out == text


def test_warnings_do_not_flood(tmp_path):
    with pytest.warns(gzdvcf.GzdvcfWarning) as caught:
        compressed(tmp_path, HEADER + b"words\n" * 1000)
    assert len(caught) == 6
    assert "995 more lines" in str(caught[-1].message)


def test_archives_depend_on_the_text_alone(tmp_path, block_bytes):
    text = made_vcf(2000)
    block_bytes(20_000)
    expected = compressed(tmp_path, text).read_bytes()
    assert compressed(tmp_path, text, threads=2).read_bytes() == expected
    assert compressed(tmp_path, gzip.compress(text), threads=2, verify=True).read_bytes() == expected
    with gzdvcf.open(tmp_path / "in.gzdvcf", threads=2) as archive:
        archive.decompress(tmp_path / "out.vcf.gz")
    joined = 2 * [(tmp_path / "out.vcf.gz").read_bytes()]
    assert compressed(tmp_path, joined[0], threads=2, memory="1M").read_bytes() == expected
    with pytest.warns(gzdvcf.GzdvcfWarning) as caught:
        compressed(tmp_path, b"".join(joined))
    assert "joined" in str(caught[0].message)
    with gzdvcf.open(tmp_path / "in.gzdvcf", threads=1) as archive:
        archive.decompress(tmp_path / "out.vcf")
    assert (tmp_path / "out.vcf").read_bytes() == 2 * text


def test_md5_is_stored_shown_and_checked(tmp_path, cli, monkeypatch):
    digest = hashlib.md5(CLEAN).hexdigest()
    archive = compressed(tmp_path, gzip.compress(CLEAN), md5=True)
    assert digest in cli("info", archive).out.decode()
    assert digest in cli("verify", archive).err
    monkeypatch.setattr(Digests, "added_to", lambda _, provenance: provenance._replace(md5=bytes(16)))
    assert "MD5" in cli("verify", compressed(tmp_path, CLEAN, md5=True), status=1).err


def test_verify_catches_a_writer_that_loses_a_block(tmp_path, block_bytes, monkeypatch):
    block_bytes(1500)
    pieces = gzdvcf.vcf.input.vcf_input.VcfInput.pieces
    monkeypatch.setattr("gzdvcf.vcf.input.vcf_input.VcfInput.pieces", lambda *call: list(pieces(*call))[1:])
    with pytest.raises(gzdvcf.OutputError, match="Keep the input"):
        compressed(tmp_path, CLEAN, verify=True)
    assert not (tmp_path / "in.gzdvcf").exists()


CHANGED_FILES = {
    "a byte of the header": CLEAN.replace(b"Depth", b"depth", 1),
    "a byte of a record": CLEAN.replace(b"v41", b"w41"),
    "the last byte": CLEAN[:-1] + b" ",
    "a record less": CLEAN[: -len(LINES[-1])],
    "a record more": CLEAN + LINES[-1],
}


@pytest.mark.parametrize("pack", [bytes, bgzip], ids=["plain", "BGZF"])
@pytest.mark.parametrize("change", CHANGED_FILES)
def test_verify_compares_with_every_byte_of_the_file(tmp_path, block_bytes, monkeypatch, change, pack):
    block_bytes(1500)
    verify = Digests.verify

    def change_and_verify(*call):
        (tmp_path / "in.vcf").write_bytes(pack(CHANGED_FILES[change]))
        verify(*call)

    compressed(tmp_path, pack(CLEAN), verify=True).unlink()
    monkeypatch.setattr(Digests, "verify", change_and_verify)
    with pytest.raises(gzdvcf.GzdvcfError, match=r"differs from the input|changed"):
        compressed(tmp_path, pack(CLEAN), verify=True)
    assert not (tmp_path / "in.gzdvcf").exists()


def test_short_records_get_smaller_blocks_than_long_ones(tmp_path):
    def blocks(info):
        line = b"chr2\t5\t.\tA\tC\t.\t.\t%b\tGT\t0/1\t0/1\t0/1\n" % info
        return len(dissect(compressed(tmp_path, HEADER + line * (15_000_000 // len(line)))).blocks)

    assert (blocks(b"."), blocks(b"X" * 1000)) == (4, 1)


def test_line_numbers_are_printed_and_the_input_is_kept(tmp_path, cli, block_bytes):
    text = ODD_FILES["blank lines"]
    block_bytes(700)
    archive = compressed(tmp_path, text, add_line_numbers=True)
    numbered = [(str(n), line) for n, line in enumerate(text.splitlines(), 1) if data_lines(line)]
    assert identifiers(cli("cat", archive, "-@1").out) == [n for n, _ in numbered]
    on_chr10 = [n for n, line in numbered if line.startswith(b"chr10")]
    assert identifiers(cli("cat", archive, "-@1", "-G", "-r", "chr10").out) == on_chr10
    assert cli("decompress", archive, "-@1", "-o", "-").out == text


def test_the_corpus_returns_and_beats_bgzip_and_bcf(test_data, tmp_path):
    header, *rows = (line.split("\t") for line in (test_data / "corpus/files.tsv").read_text().splitlines())
    for facts in (dict(zip(header, row, strict=True)) for row in rows):
        summary = gzdvcf.compress(test_data / "corpus" / facts["file"], tmp_path / "a", force=True)
        assert (summary.records, summary.text_bytes) == (int(facts["records"]), int(facts["text_bytes"]))
        assert summary.archive_bytes < min(
            int(facts[peer]) for peer in ("bgzip", "bcf") if facts[peer] != "."
        )
        with gzdvcf.open(tmp_path / "a") as archive:
            archive.select().write(tmp_path / "out.vcf", force=True)
        with open(tmp_path / "out.vcf", "rb") as printed:
            assert hashlib.file_digest(printed, "sha256").hexdigest() == facts["text_sha256"]


@pytest.mark.filterwarnings("ignore::gzdvcf.GzdvcfWarning")
def test_the_specification_s_files_return_or_are_refused(test_data, tmp_path, cli, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda _: None)  # Hundreds of syncs would take most of the time.
    paths = sorted((test_data / "hts-specs").rglob("*.vcf"))
    assert sum("passed" in path.parts for path in paths) == 76
    for path in paths:
        try:
            gzdvcf.compress(path, tmp_path / "a", force=True, threads=1)
        except gzdvcf.InputError:
            assert "failed" in path.parts
        else:
            assert cli("cat", tmp_path / "a", "-@1").out == path.read_bytes()


def test_a_block_is_bounded_by_its_lines_too(cli, tmp_path):
    text = HEADER + b"\n" * 2**20 + BODY + b"odd"
    (tmp_path / "a.vcf").write_bytes(text)
    last_line = text.count(b"\n") + 1
    assert f"line {last_line} is malformed" in cli("compress", tmp_path / "a.vcf", "--fast", "-@1").err
    blocks = dissect(tmp_path / "a.gzdvcf").blocks
    assert [block.description.rows for block in blocks] == [2**20, len(LINES) + 1]
    assert cli("cat", tmp_path / "a.gzdvcf", "-@1").out == text


def test_a_line_with_too_many_keys_for_its_length_leaves_no_layout(tmp_path):
    def line(keys, cell):
        return b"chr2\t5\t.\tA\tC\t.\t.\t.\t" + keys + (b"\t" + cell) * 40 + b"\n"

    many = b"GT" + b":" * 400
    for lines, escaped, layouts in [
        ([line(many, b"0"), line(b"GT", b"0")], [0], 1),
        ([line(many, b"0"), line(many, b"0" * 40), line(many, b"0")], [0, 2], 1),
    ]:
        sites = Sites(Lines(b"".join(lines)), 40)
        assert (list(sites.escaped_rows), len(sites.format_layouts)) == (escaped, layouts)
        text = HEADER.replace(b"\tcy", b"".join(b"\ts%d" % n for n in range(38))) + b"".join(lines)
        compressed(tmp_path, text, verify=True)
