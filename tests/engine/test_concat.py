"""Joined archives hold every record of their parts, and print as one archive of the whole would."""

import re

import pytest

import gzdvcf
from format.reader.archive import LUFT, Archive
from tests.made_vcf import HEADER, data_lines, made_lines
from tools.example.maker import make_example

LINES = made_lines(600)


@pytest.fixture
def made(tmp_path, block_bytes):
    """Makes an archive of a text, under a name."""
    block_bytes(6000)

    def make(name, text, **options):
        (tmp_path / f"{name}.vcf").write_bytes(text)
        return gzdvcf.compress(tmp_path / f"{name}.vcf", threads=1, **options).output

    return make


@pytest.fixture
def joined(cli, tmp_path):
    def join(*archives):
        cli("concat", *archives, "-o", tmp_path / "joined.gzdvcf", "-f", "-@1")
        cli("verify", tmp_path / "joined.gzdvcf", "-@1")
        return tmp_path / "joined.gzdvcf"

    return join


@pytest.fixture
def forbid_encoding(monkeypatch):
    return lambda: monkeypatch.delattr("gzdvcf.engine.writing.block_encoder.encode_table")


def test_plain_blocks_are_copied(cli, made, joined, forbid_encoding):
    texts = [
        b"".join(LINES[:250]).removesuffix(b"\n"),
        b"",
        b"odd\n" + b"".join(LINES[250:]).removesuffix(b"\n"),
    ]
    parts = [made(number, HEADER + text, md5=True) for number, text in enumerate(texts)]
    whole = made("whole", expected := HEADER + texts[0] + b"\n" + texts[2])
    forbid_encoding()
    path = joined(*parts)
    assert cli("decompress", path, "-o", "-").out == expected == Archive(path.read_bytes()).original()
    for query in (["-r", "chr10:2000-9000,HLA-A*01:01"], ["-i", "INFO/DP>90", "-s", "bob"], ["--count"]):
        assert cli("cat", path, *query).out == cli("cat", whole, *query).out
    with gzdvcf.open(path) as one, gzdvcf.open(whole) as other:
        assert (one.statistics.contigs, one.statistics.malformed_lines) == (other.statistics.contigs, 1)
        assert one.statistics.md5 is None
        assert next(one.select().arrays("ALT"))["ALT"].shape[1] == 2


def test_later_declarations_are_added(cli, made, joined):
    more = b'##contig=<ID=chrZ,length=9>\n##INFO=<ID=XY,Number=0,Type=Flag,Description="">\n'
    second = HEADER.replace(b"#CHROM", b"##source=other\n" + more + b"#CHROM")
    last = b"chrZ\t1\t.\tA\tC\t.\t.\tXY\tGT\t0/1\t0/1\t0/1\n"
    path = joined(made("a", HEADER + LINES[0]), made("b", second + last))
    assert cli("cat", path).out == HEADER.replace(b"#CHROM", more + b"#CHROM") + LINES[0] + last


def test_contigs_in_another_order_and_line_numbers_go_through_the_text(cli, made, joined):
    swapped = (
        HEADER.replace(b"ID=chr2,", b"ID=x,")
        .replace(b"ID=chr10,", b"ID=chr2,")
        .replace(b"ID=x,", b"ID=chr10,")
    )
    first, second = made("a", HEADER + LINES[0]), made("b", swapped + b"".join(LINES[199:201]))
    assert data_lines(cli("cat", joined(first, second), "-r", "chr10").out) == [LINES[200].rstrip()]
    numbered = made("c", HEADER + LINES[1], add_line_numbers=True)
    assert data_lines(cli("cat", joined(first, numbered)).out) == [
        LINES[0].rstrip(),
        *data_lines(cli("cat", numbered).out),
    ]


@pytest.mark.parametrize(
    ("old", "new", "complaint"),
    [
        (b"bob\tcy", b"cy\tbob", "As sample 2 it has 'cy', and that has 'bob'"),
        (b"\tcy", b"", "As sample 3 it has none, and that has 'cy'"),
        (b"chr2,length=900000000", b"chr2,length=5", "it gives contig chr2 length=5, and"),
        (b"END,Number=1,Type=Integer", b"END,Number=1,Type=Float", "it gives INFO END Type=Float, and"),
    ],
)
def test_headers_that_disagree(cli, made, tmp_path, old, new, complaint):
    archives = made("a", HEADER), made("b", HEADER.replace(old, new))
    assert complaint in cli("concat", *archives, "-o", tmp_path / "x", status=1).err
    assert not (tmp_path / "x").exists()


def test_damage_is_not_copied(cli, made, tmp_path):
    first, second = (made(name, HEADER + b"".join(LINES)) for name in "ab")
    data = bytearray((tmp_path / "b.gzdvcf").read_bytes())
    data[len(data) // 2] ^= 1
    (tmp_path / "b.gzdvcf").write_bytes(data)
    assert "b.gzdvcf: block" in cli("concat", first, second, "-o", tmp_path / "x", status=1).err


@pytest.fixture(scope="module")
def example(tmp_path_factory):
    return make_example(tmp_path_factory.mktemp("example"), everyday=30)


def lift_of(example, **options):
    return gzdvcf.Lift(example.chain, example.primary, example.luft, **options)


def halves(example):
    """The example's text, cut between two contigs."""
    lines = example.vcf.read_bytes().splitlines(keepends=True)
    header, records = b"".join(line for line in lines if line.startswith(b"#")), data_lines(b"".join(lines))
    cut = next(
        row
        for row in range(len(records) // 3, len(records))
        if records[row].split()[0] != records[row - 1].split()[0]
    )
    return [header + b"\n".join(part) + b"\n" for part in (records[:cut], records[cut:])]


def printed(cli, archive):
    return [cli("cat", archive, *options, "-@1").out for options in ([], ["--luft"])]


@pytest.mark.parametrize("options", [{}, {"rescue": True}, {"fill": "all"}], ids=str)
def test_lifted_parts_print_as_one_lift_of_the_whole(cli, made, joined, forbid_encoding, example, options):
    lift = lift_of(example, **options)
    first, second = halves(example)
    parts = made("a", first.removesuffix(b"\n"), lift=lift), made("b", second, lift=lift)
    whole = made("whole", example.vcf.read_bytes(), lift=lift)
    forbid_encoding()
    path = joined(*parts)
    assert cli("decompress", path, "-o", "-").out == example.vcf.read_bytes()
    assert printed(cli, path) == printed(cli, whole)
    assert Archive(path.read_bytes()).rendition(LUFT) == printed(cli, whole)[1]
    assert cli("info", path, "--tags", "--rejects").out == cli("info", whole, "--tags", "--rejects").out


def records_of(texts):
    """The held and the other records of each rendition, in any order."""
    return [sorted(re.findall(rb"(?m)^(?:##\w+_only=|[^#]).*", text)) for text in texts]


@pytest.mark.parametrize(
    "kinds", [("luft", "luft"), ("primary", "primary"), ("source", "luft"), ("luft", "primary")], ids=str
)
def test_every_single_coordinate_record_of_renditions_is_kept(
    cli, made, joined, forbid_encoding, example, kinds
):
    parts = []
    for name, kind, text in zip("ab", kinds, halves(example), strict=True):
        parts.append(made(name, text, lift=lift_of(example)))
        if kind != "source":
            rendition = printed(cli, parts[-1])[kind == "luft"]
            added = rendition.splitlines()[-1].split(b"\t")
            added[2], added[7] = b"added", b"."
            parts[-1] = made(name + kind, rendition + b"\t".join(added) + b"\n")
    expected = records_of(map(bytes.__add__, *(printed(cli, part) for part in parts)))
    if kinds[0] == kinds[1]:
        forbid_encoding()
    path = joined(*parts)
    assert records_of(printed(cli, path)) == expected
    assert Archive(path.read_bytes()).rendition(LUFT) == printed(cli, path)[1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("kind", [0, 1])
def test_the_text_of_joined_renditions_is_a_whole_rendition(cli, made, joined, example, kind):
    sources = [
        made(name, text, lift=lift_of(example), unknown_tags="drop")
        for name, text in zip("ab", halves(example), strict=True)
    ]
    path = joined(*(made(f"r{number}", printed(cli, source)[kind]) for number, source in enumerate(sources)))
    again = made("again", cli("decompress", path, "-o", "-").out)
    assert printed(cli, again) == printed(cli, path)


def test_other_lifts_are_refused(cli, made, tmp_path, example):
    first, second = halves(example)
    own = made("a", first, lift=lift_of(example))
    chain = tmp_path / example.chain.name
    chain.write_bytes(b"\n\n".join(example.chain.read_bytes().split(b"\n\n")[:-2]) + b"\n")
    others = {
        "with another chain of that name": made(
            "b", second, lift=gzdvcf.Lift(chain, example.primary, example.luft)
        ),
        "its rule for INFO/DB is NONE, DROP_DB at REFALT": made(
            "c", second, lift=lift_of(example), drop="INFO/DB:REFALT"
        ),
        "it has no Luft coordinates": made("d", second),
    }
    for complaint, other in others.items():
        assert complaint in cli("concat", own, other, "-o", tmp_path / "x", status=1).err
    renamed = tmp_path / "renamed.chain"
    renamed.write_bytes(example.chain.read_bytes())
    cli(
        "concat",
        own,
        made("e", second, lift=gzdvcf.Lift(renamed, example.primary, example.luft)),
        "-o",
        tmp_path / "x",
    )
