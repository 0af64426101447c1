"""Arrays hold what the text says, and are decoded from no more than they need."""

import numpy as np
import pytest

import gzdvcf
from gzdvcf.columns.typed import field_columns
from gzdvcf.columns.typed.field_widths import FieldWidths, Usage
from gzdvcf.container.archive_reader import BlockReader
from gzdvcf.dvcf.rendering import renderer
from tests.export.cohort import archive_of, cohort, header, sites
from tests.export.expected import check_arrays

pytestmark = pytest.mark.filterwarnings("error::gzdvcf.GzdvcfWarning")


def read(path, fields, **options):
    with gzdvcf.open(path, threads=1) as archive:
        (batch,) = archive.select(**options).arrays(fields, batch_size=10**6)
    return batch


def test_types_shapes_and_masks(tmp_path):
    text = header("INFO SVLEN A Integer, INFO P 1 Float, INFO DB 0 Flag, FORMAT GT 1 String", ["a", "b"]) + (
        "one\t5\trs1\tAT\tA,C\t.\tPASS\tSVLEN=-1,.;P=1e-300;DB\tGT\t0|2\t./1\n"
        "two\t5000000000\t.\tG\t.\t0.1\t.\tSVLEN=-2;P=NaN\tGT\t0\t.\n"
    )
    batch = read(
        archive_of(tmp_path, text),
        ["CHROM", "POS", "END", "ALT", "QUAL", "INFO/SVLEN", "INFO/P", "INFO/DB", "FORMAT/GT", "PHASED"],
    )
    assert {field: values.dtype.str[1:] for field, values in batch.items()} == dict(
        zip(batch, ["O", "i8", "i8", "O", "f8", "i4", "f8", "b1", "i1", "b1"], strict=True)
    )
    assert batch["CHROM"].tolist() == ["one", "two"]
    assert batch["END"].tolist() == [6, 5000000000]
    assert batch["ALT"].tolist() == [["A", "C"], [None, None]]
    assert batch["QUAL"].tolist() == [None, 0.1]
    assert batch["INFO/SVLEN"].tolist() == [[-1, None], [-2, None]]
    assert batch["INFO/P"][0] == 1e-300
    assert np.isnan(batch["INFO/P"][1])
    assert not batch["INFO/P"].mask.any()
    assert batch["INFO/DB"].tolist() == [True, False]
    assert batch["FORMAT/GT"].tolist() == [[[0, 2], [None, 1]], [[0, None], [None, None]]]
    assert batch["FORMAT/GT"].data.tolist() == [[[0, 2], [-1, 1]], [[0, -2], [-1, -2]]]
    assert batch["PHASED"].tolist() == [[True, False], [True, False]]


@pytest.mark.parametrize(("records", "samples"), [(900, 0), (200, 3), (40, 40)])
def test_every_kind_of_column(tmp_path, records, samples):
    with gzdvcf.open(archive_of(tmp_path, cohort(records, samples)), threads=1) as archive:
        check_arrays(archive.select())
        check_arrays(archive.select(regions="one:300-1200", samples=archive.samples[::-2] or None))


def test_workers_and_batch_sizes(tmp_path, block_bytes):
    block_bytes(4000)
    with gzdvcf.open(archive_of(tmp_path, cohort(100, 2)), threads=2) as archive:
        check_arrays(archive.select(head=77), batch_size=9)
        for size, lengths in ((1, [1] * 100), (7, [7] * 14 + [2]), (50, [50, 50]), (999, [100])):
            assert [len(batch["POS"]) for batch in archive.select().arrays("POS", batch_size=size)] == lengths


def test_only_the_chosen_tiles_and_columns_are_decoded(tmp_path, monkeypatch):
    monkeypatch.setattr("gzdvcf.columns.block_sizes._TILE_LANES", 16)
    path = archive_of(tmp_path, cohort(20, 48))
    with gzdvcf.open(path, threads=1) as archive:
        check_arrays(archive.select(samples=["s47", "s3", "s20", "s4"]))
    sections, columns = [], []
    read_section, source = BlockReader.read_section, field_columns._stored_source
    monkeypatch.setattr(
        BlockReader, "read_section", lambda *given: sections.append(given[2]) or read_section(*given)
    )
    monkeypatch.setattr(
        field_columns, "_stored_source", lambda *given: columns.append(given) or source(*given)
    )
    read(path, ["POS", "FORMAT/AD"], samples=["s40"])
    assert (sections, len(columns)) == ([0, 3], 2)


@pytest.mark.parametrize("luft", [False, True])
def test_both_renditions(dual, luft):
    with gzdvcf.open(dual, threads=1) as archive:
        assert archive.statistics.statuses["OkRefNewAllele"]
        check_arrays(archive.select(luft=luft, show_ostatus=True))
        whole = archive.select(luft=luft)
        some = {"regions": next(whole.records()).chrom, "samples": archive.samples[:0:-1]}
        check_arrays(archive.select(luft=luft, single_coord=True, **some))
        check_arrays(archive.select(luft=luft, gt_only=True, head=50))
        for field in ("FORMAT/GT", "FORMAT/PL", "INFO/AC", "POS"):
            alone, among = (
                read(dual, fields, luft=luft)[field] for fields in (field, [field, "INFO/AF", "FORMAT/AD"])
            )
            assert alone.tolist() == among.tolist()


def test_records_that_only_move_are_not_rendered(dual, monkeypatch):
    rendered, real = [], renderer.render
    with gzdvcf.open(dual, threads=1) as archive:
        records = list(archive.select(luft=True, show_ostatus=True).records())
    moved = [
        record
        for record in records
        if record.info["oSTATUS"] == "OkRefSameSNP"
        and record.info["PRIM"][-1] == "-"
        and "END" not in record.info
    ]
    monkeypatch.setattr(renderer, "render", lambda *given: rendered.append(len(given[1])) or real(*given))
    read(dual, ["POS", "FORMAT/GT", "INFO/PRIM"], luft=True)
    assert 0 < sum(rendered) <= len(records) - len(moved) < len(records)


def test_sorting_that_spills(dual, tmp_path, block_bytes):
    block_bytes(8000)
    with gzdvcf.open(dual, threads=1) as archive:
        archive.select(luft=True).write(tmp_path / "luft.vcf")
    lines = (tmp_path / "luft.vcf").read_text().splitlines(keepends=True)
    shuffled = sorted(lines, key=lambda line: (line[0] != "#", line[0] != "#" and line.split("\t")[1][::-1]))
    path = archive_of(tmp_path, "".join(shuffled), add_line_numbers=True)
    with gzdvcf.open(path, threads=1, memory="200K") as archive:
        check_arrays(archive.select())


def test_odd_lines(tmp_path):
    many = ":".join(f"K{key}" for key in range(80))
    lines = [
        "one\t007\t.\tA\tC\t.\t.\tDP=1;DP=2;\tGT:DP:DP\t|0|1:3:4\t/1\t\r",
        "",
        "one\tno position\t.\tA\tC\t.\t.\t.\tGT\t0/0\t0/0",
        "one\t8\t.\tA\tC\t.\t.\tDP\tGT:DP\t1/1:70000",
        "# a comment",
        "one\t9\t\tA\tC\t.\t.\tDP=",
        "one\t10\t.\tA\t<*>\t.\t.\tX=\udcff\tGT:LEN\t0/0:5\t0/0:30\t1/1",
        f"one\t11\t.\tA\tC\t.\t.\t.\t{many}\t1\t2",
        "one\t12\t.\tA\t<*>\t.\t.\t.\tGT:LEN\t0/0:5\t0/0:30",
    ]
    text = header("INFO DP 1 Integer, FORMAT DP 1 Integer", ["a", "b"]) + "\n".join(lines)
    path = archive_of(tmp_path, text)
    with gzdvcf.open(path, threads=1) as archive:
        check_arrays(archive.select())
    assert read(path, "END", samples="a")["END"].tolist() == [7, 8, 9, 39, 11, 41]


@pytest.mark.parametrize(
    ("declared", "values", "expected"),
    [
        ("1 Integer", ["1", "3000000000"], [1, 3000000000]),
        ("1 Integer", ["1", "2.5"], [1.0, 2.5]),
        ("1 Integer", ["1", "2,3"], [[1, None], [2, 3]]),
        ("1 Float", ["1.50", "NA"], ["1.50", "NA"]),
        ("0 Flag", ["0", "1"], ["0", "1"]),
    ],
)
def test_values_that_break_their_declaration_are_kept(tmp_path, declared, values, expected):
    path = archive_of(tmp_path, sites(f"INFO X {declared}", *(f"X={value}" for value in values)))
    assert read(path, "INFO/X")["INFO/X"].tolist() == expected


def test_widths_that_are_wrong_get_a_warning(tmp_path, monkeypatch):
    path = archive_of(tmp_path, sites("INFO X . Integer", "X=1,2,3", "X=a", "X=3000000000"))
    monkeypatch.setattr(FieldWidths, "unpack", lambda *_: FieldWidths({b"INFO/X": Usage(2)}))
    with pytest.warns(gzdvcf.GzdvcfWarning, match="INFO/X has values that its type cannot hold"):
        assert read(path, "INFO/X")["INFO/X"].tolist() == [[1, 2], [None, None], [None, None]]


@pytest.mark.parametrize(
    ("options", "fields", "size"),
    [
        ({}, "INFO/NONE", None),
        ({}, "DP", None),
        ({}, [], None),
        ({}, "POS", 0),
        ({"gt_only": True}, "FORMAT/AD", None),
        ({"drop_genotypes": True}, "PHASED", None),
    ],
)
def test_wrong_arguments_are_refused_at_once(tmp_path, options, fields, size):
    with gzdvcf.open(archive_of(tmp_path, cohort(9, 2))) as archive, pytest.raises(gzdvcf.UsageError):
        archive.select(**options).arrays(fields, batch_size=size)


@pytest.mark.parametrize("name", ["cohort-nygc3202", "sites-gnomad2-exome", "sv-lumpy-ceph17"])
def test_real_files(test_data, tmp_path, name):
    path = gzdvcf.compress(
        test_data / "corpus" / f"{name}.vcf.gz", tmp_path / "x", level="fast", threads=1
    ).output
    with gzdvcf.open(path, threads=1) as archive:
        check_arrays(archive.select(head=40, samples=archive.samples[::-16] or None))
