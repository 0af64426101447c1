"""Arrow batches and Parquet files have the values of the printed records, and other libraries take them."""

import json

import pytest

import gzdvcf
from tests.expressions.awkward import awkward_vcf

pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")


def parsed(text, kind, separators=","):
    """A cell as a value of an Arrow type."""
    if text in (None, ".", ""):
        return None
    if pa.types.is_list(kind):
        items = text.replace(separators[-1], separators[0]).split(separators[0])
        return [parsed(item, kind.value_type) for item in items]
    return text if kind == pa.string() else int(text) if pa.types.is_integer(kind) else float(text)


def expected_column(selection, field):
    column, _, tag = field.name.partition("/")
    for line, record in zip(selection.lines(), selection.records(), strict=True):
        cells = line.split("\t")
        calls = [dict(zip(cells[8].split(":"), call.split(":"), strict=False)) for call in cells[9:]]
        info = dict(item.partition("=")[::2] for item in cells[7].split(";"))
        if column == "INFO":
            yield tag in info if field.type == pa.bool_() else parsed(info.get(tag), field.type)
        elif column == "FORMAT":
            values = [
                parsed(call.get(tag), field.type.value_type, "/|" if tag == "GT" else ",") for call in calls
            ]
            yield values if any(tag in call for call in calls) else None
        elif column == "PHASED":
            yield ["/" not in call["GT"] and call["GT"] != "." for call in calls]
        elif column == "END":
            yield record.end
        else:
            place = ["CHROM", "POS", "ID", "REF", "ALT", "QUAL", "FILTER"].index(column)
            yield parsed(cells[place], field.type, ";" if column == "FILTER" else ",")


def check(selection):
    table = selection.arrow().read_all()
    table.validate(full=True)
    assert json.loads(table.schema.metadata[b"samples"]) == list(selection.samples)
    for field in table.schema:
        assert table[field.name].to_pylist() == list(expected_column(selection, field)), field.name
    return table


@pytest.mark.parametrize("samples", [3, 40])
def test_every_field(tmp_path, block_bytes, monkeypatch, samples):
    block_bytes(2000 * samples)
    monkeypatch.setattr("gzdvcf.export.arrow_batches._PACKED_BATCH_BYTES", 3000)
    (tmp_path / "x.vcf").write_bytes(awkward_vcf(100, samples))
    with gzdvcf.open(gzdvcf.compress(tmp_path / "x.vcf", threads=1).output, threads=1) as archive:
        schema = check(archive.select()).schema
        assert len(check(archive.select(samples="s2,s0", include='INFO/DP="."'))) > 0
        assert len(check(archive.select(include="POS<0", drop_genotypes=True))) == 0
    kinds = {name: str(schema.field(name).type) for name in ("POS", "ALT", "INFO/DP", "INFO/DB", "FORMAT/AD")}
    assert list(kinds.values()) == [
        "int64",
        "list<item: string>",
        "int32",
        "bool",
        "list<item: list<item: int32>>",
    ]


def test_bytes_that_are_no_utf8_are_spelled_out(tmp_path):
    (tmp_path / "x.vcf").write_bytes(awkward_vcf(0, 1) + b"1\t1\t.\tA\tC\t.\t.\tGENE=caf\xe9\tGT\t0\n")
    with gzdvcf.open(gzdvcf.compress(tmp_path / "x.vcf").output) as archive:
        assert archive.select().arrow("INFO/GENE").read_all().to_pydict() == {"INFO/GENE": ["caf\\xe9"]}
        with pytest.raises(gzdvcf.UsageError, match="Did you mean INFO/GENE"):
            archive.select().arrow(["GENE"])


@pytest.mark.parametrize("luft", [False, True])
def test_both_renditions_in_other_libraries(dual, cli, tmp_path, luft):
    duckdb, pandas, polars = map(pytest.importorskip, ["duckdb", "pandas", "polars"])
    with gzdvcf.open(dual, threads=2) as archive:
        selection = archive.select(luft=luft)
        table, records = check(selection), list(selection.records())
        calls = selection.arrow(["CHROM", "POS", "ALT"])  # noqa: F841
        found = duckdb.sql("SELECT CHROM, POS, ALT[2] FROM calls WHERE len(ALT) > 1").fetchall()
        assert (
            found
            == [(record.chrom, record.pos, record.alts[1]) for record in records if len(record.alts) > 1]
            != []
        )
        alts = [list(record.alts) or None for record in records]
        assert polars.DataFrame(selection.arrow())["ALT"].to_list() == alts
        frame = selection.arrow().read_pandas()
        assert isinstance(frame, pandas.DataFrame)
        assert [None if cell is None else list(cell) for cell in frame["ALT"]] == alts
    view = ["--luft"] * luft
    cli("export-parquet", dual, *view, "-o", tmp_path / "all.parquet")
    assert pq.read_table(tmp_path / "all.parquet").to_pydict() == table.to_pydict()
    piped = cli("export-parquet", dual, *view, "-o", "-", "--fields", "ID,POS", "-e", "POS%2=0").out
    assert pq.read_table(pa.BufferReader(piped))["POS"].to_pylist() == [
        record.pos for record in records if record.pos % 2
    ]
