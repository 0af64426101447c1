"""Stores meet VCF Zarr 0.3, hold what the text says, and appear whole or not at all."""

import json
import subprocess
import sys

import numpy as np
import pytest

import gzdvcf
from tests.export.cohort import archive_of, cohort, header, sites
from tests.export.expected import check_store

zarr = pytest.importorskip("zarr")


@pytest.fixture
def export(cli, tmp_path):
    """Takes a VCF's text and options, and gives the store and the messages."""

    def run(text, *options):
        store = tmp_path / "x.vcz"
        said = cli("export-zarr", archive_of(tmp_path, text), "-o", store, "-f", "-@1", *options).err
        return zarr.open_group(store, mode="r", use_consolidated=False), said

    return run


def layout(store):
    return {name: (array.dtype.str[1:], *array.attrs["_ARRAY_DIMENSIONS"]) for name, array in store.arrays()}


def files(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_the_region_index_of_the_specification(export):
    places = ["0:111", "0:112", "1:14370", "1:17330", "1:1110696", "1:1230237", "1:1234567", "1:1235237"]
    lines = [f"{place.replace(':', chr(9))}\t.\tA\tC\t.\t.\t.\n" for place in places] + [
        "2\t10\t.\tAC\tA\t.\t.\t.\n"
    ]
    text = header("").replace("##contig=<ID=one,length=900000>\n", "") + "".join(lines)
    store, _ = export(text, "--variants-chunk-size", 3)
    assert store["region_index"][:].tolist() == [
        [0, 0, 111, 112, 112, 2],
        [0, 1, 14370, 14370, 14370, 1],
        [1, 1, 17330, 1230237, 1230237, 3],
        [2, 1, 1234567, 1235237, 1235237, 2],
        [2, 2, 10, 10, 11, 1],
    ]
    assert store["variant_length"][:].tolist() == [1] * 8 + [2]
    assert "contig_length" not in store


def test_the_region_index_of_unsorted_records(export):
    lines = ["two\t9\t.\tA", "one\t5000000000\t.\tA", "two\t3\t.\t" + "A" * 20]
    store, _ = export(header("") + "".join(f"{line}\tC\t.\t.\t.\n" for line in lines))
    assert store["region_index"][:].tolist() == [[0, 1, 3, 9, 22, 2], [0, 0, *[5000000000] * 3, 1]]
    assert store["region_index"].dtype == store["variant_position"].dtype


def test_the_layout(export, tmp_path):
    text = cohort(60, 5)
    store, said = export(text, "--variants-chunk-size", 7, "--samples-chunk-size", 2)
    assert not said
    site, call, string = ["variants"], ["variants", "samples"], store["sample_id"].dtype.str[1:]
    assert layout(store) == {
        "contig_id": (string, "contigs"),
        "contig_length": ("i8", "contigs"),
        "filter_id": (string, "filters"),
        "filter_description": (string, "filters"),
        "sample_id": (string, "samples"),
        "region_index": ("i4", "region_index_values", "region_index_fields"),
        "variant_contig": ("i1", *site),
        "variant_position": ("i4", *site),
        "variant_length": ("i4", *site),
        "variant_id": (string, *site),
        "variant_allele": (string, *site, "alleles"),
        "variant_quality": ("f4", *site),
        "variant_filter": ("b1", *site, "filters"),
        "variant_DP": ("i4", *site),
        "variant_AF": ("f4", *site, "alt_alleles"),
        "variant_DB": ("b1", *site),
        "variant_CI": ("i1", *site, "INFO_CI_dim"),
        "variant_NOTE": (string, *site),
        "variant_CSQ": (string, *site, "INFO_CSQ_dim"),
        "variant_END": ("i2", *site),
        "variant_AA": ("S1", *site),
        "variant_UNUSED": ("i1", *site, "INFO_UNUSED_dim"),
        "variant_NEW": (string, *site, "INFO_NEW_dim"),
        "variant_BARE": ("b1", *site),
        "call_genotype": ("i1", *call, "ploidy"),
        "call_genotype_phased": ("b1", *call),
        "call_AD": ("i2", *call, "alleles"),
        "call_DS": ("f4", *call, "alt_alleles"),
        "call_PL": ("i4", *call, "genotypes"),
        "call_FT": (string, *call, "FORMAT_FT_dim"),
    }
    assert dict(store.attrs) == {
        "vcf_zarr_version": "0.3",
        "source": f"gzdvcf {gzdvcf.__version__}",
        "vcf_header": text[: text.index("\none\t") + 1],
        "vcf_meta_information": [["fileformat", "VCFv4.4"]],
    }
    assert store["call_PL"].chunks == (7, 2, 10), "three alleles and a ploidy of three"
    assert store["contig_length"][:].tolist() == [900000, -1]
    assert store["filter_id"][:].tolist() == ["PASS", "q10", "odd"]
    assert store["filter_description"][1] == "Low"
    assert (store["variant_UNUSED"][:] == -1).all()
    stored = json.loads((tmp_path / "x.vcz/variant_id/.zarray").read_text())
    assert (stored["zarr_format"], stored["dtype"], stored["filters"]) == (2, "|O", [{"id": "vlen-utf8"}])
    gathered = json.loads((tmp_path / "x.vcz/.zmetadata").read_text())["metadata"]
    found = files(tmp_path / "x.vcz").items()
    assert gathered == {
        str(path): json.loads(data) for path, data in found if path.name in (".zarray", ".zattrs", ".zgroup")
    }
    with gzdvcf.open(tmp_path / "x.gzdvcf") as archive:
        check_store(archive.select(), store)


def test_strict_shapes(export):
    store, _ = export(cohort(9, 2), "--strict-shapes")
    assert layout(store)["variant_DP"][1:] == ("variants", "INFO_DP_dim")
    assert [store[f"variant_{name}"].shape for name in ("DP", "NOTE", "DB", "quality")] == [
        (9, 1),
        (9, 1),
        (9,),
        (9,),
    ]


def test_shapes_are_those_of_the_selected_records(export):
    text = header("FORMAT AD R Integer", ["a", "b"]) + (
        "one\t1\t.\tA\tC,G,T\t.\t.\t.\tGT:AD\t0/1/2/3:1,2,3,4\t0\none\t2\t.\tA\tC\t.\t.\t.\tGT:AD\t0/1/1\t1:5,6\n"
    )
    store, _ = export(text, "-r", "one:2", "-s", "b")
    assert [store[name][:].tolist() for name in ("call_genotype", "call_AD")] == [[[[1]]], [[[5, 6]]]]
    store, _ = export(text, "-r", "one:9")
    assert (store["call_AD"][:].shape, store["region_index"].shape) == ((0, 2, 2), (0, 6))
    assert export(header(""))[0]["variant_position"].shape == (0,)


@pytest.mark.parametrize("luft", [False, True])
@pytest.mark.filterwarnings("error::gzdvcf.GzdvcfWarning", "ignore:.*readers will take the -1")
def test_both_renditions(cli, dual, tmp_path, luft):
    with gzdvcf.open(dual, threads=1) as archive:
        selection = archive.select(luft=luft)
        selection.write_zarr(tmp_path / "x.vcz", variants_chunk_size=170)
        store = zarr.open_group(tmp_path / "x.vcz", mode="r")
        check_store(selection, store)
    printed = cli("cat", dual, "--header-only", *["--luft"] * luft).out.decode()
    assert store.attrs["vcf_header"] == printed
    assert ("##primary_only=" in printed) == luft


def test_workers_write_the_same_bytes(cli, tmp_path, block_bytes):
    block_bytes(9000)
    command = ["export-zarr", archive_of(tmp_path, cohort(150, 4)), "--variants-chunk-size", 16, "-o"]
    cli(*command, tmp_path / "serial", "-@1")
    cli(*command, tmp_path / "pool", "-@2")
    assert files(tmp_path / "serial") == files(tmp_path / "pool")


def test_unsafe_names(export, tmp_path):
    tags = ["../../up", "a/b", "a_b", "dp", "DP", "length", "id_mask", "repeat_mask", "L" * 300, "\udcff"]
    store, said = export(sites("", ";".join(f"{tag}={number}" for number, tag in enumerate(tags))))
    names = [".._.._up", "a_b_2", "a_b", "dp", "DP_2", "length_2", "id_mask_2", "repeat_mask", "L" * 192, "_"]
    assert [store[f"variant_{name}"][0, 0] for name in names] == list("0123456789")
    assert store["variant_a_b_2"].attrs["vcf_field"] == "INFO/a/b"
    assert said.count("its name is unsafe") == 7
    assert "INFO/length: " in said
    assert sorted(path.name for path in tmp_path.iterdir()) == ["x.gzdvcf", "x.vcf", "x.vcz"]


@pytest.mark.parametrize(
    ("declared", "value", "stored", "warning"),
    [
        ("1 Integer", "-2", -2, "-1 and -2 in INFO/X"),
        ("1 Integer", "-3000000000", -3000000000, ""),
        ("1 Integer", "0.1", 0.1, "INFO/X: it has Type=Integer"),
        ("1 Float", "1e-300", 1e-300, ""),
        ("1 Float", "NA", "NA", "INFO/X: it has Type=Float"),
        ("1 Character", "é", "é", "INFO/X: it has Type=Character"),
        ("A Integer", "1,2", [1, 2], "its last dimension is INFO_X_dim"),
        ("1 String", "caf\udce9", "caf%E9", "percent-encoded in INFO/X"),
    ],
)
def test_values_that_need_care(export, declared, value, stored, warning):
    store, said = export(sites(f"INFO X {declared}", f"X={value}"))
    assert store["variant_X"][:].tolist() == [stored]
    assert warning in said
    assert said.count("\n") == bool(warning)


def test_gaps_and_a_real_nan_have_their_own_bits(export):
    store, _ = export(sites("INFO X . Float", "X=.,nan", "X=1", "."))
    bits = [[0x7F800001, 0x7FC00000], [0x3F800000, 0x7F800002], [0x7F800001] * 2]
    assert store["variant_X"][:].view(np.int32).tolist() == bits


def test_malformed_lines_are_counted(export):
    store, said = export(sites("", ".") + "junk\n\n")
    assert store["variant_position"].shape == (1,)
    assert "1 malformed line" in said


def test_a_failure_leaves_the_old_store(cli, export, tmp_path, block_bytes):
    block_bytes(5000)
    export(cohort(90, 2))
    path, before = tmp_path / "x.gzdvcf", files(tmp_path / "x.vcz")
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)
    for output in ("x.vcz", "new.vcz"):
        cli("export-zarr", path, "-fo", tmp_path / output, "-@1", "--variants-chunk-size", 10, status=1)
    assert files(tmp_path / "x.vcz") == before
    assert sorted(path.name for path in tmp_path.iterdir()) == ["x.gzdvcf", "x.vcf", "x.vcz"]


def test_only_a_store_is_replaced(cli, export, tmp_path):
    export(sites("", "."))
    path, store = tmp_path / "x.gzdvcf", tmp_path / "x.vcz"
    (tmp_path / "work").mkdir()
    (tmp_path / "work/notes").write_text("mine")
    inside = store / "x.gzdvcf"
    inside.write_bytes(path.read_bytes())
    before = files(tmp_path)
    assert "--force" in cli("export-zarr", path, "-o", store, status=1).err
    assert "not a Zarr store" in cli("export-zarr", path, "-fo", tmp_path / "work", status=1).err
    assert "an input" in cli("export-zarr", inside, "-fo", store, status=1).err
    assert "cannot write" in cli("export-zarr", path, "-o", tmp_path / "no/x.vcz", status=1).err
    cli("export-zarr", path, "-o", "-", status=2)
    cli("export-zarr", path, "-fo", store, "--samples-chunk-size", 0, status=2)
    assert files(tmp_path) == before


def test_without_the_extra_it_says_what_to_install(tmp_path):
    script = "import sys; sys.modules['numcodecs'] = None; from gzdvcf.cli.main import main; sys.exit(main())"
    command = [
        sys.executable,
        "-c",
        script,
        "export-zarr",
        archive_of(tmp_path, sites("")),
        "-o",
        tmp_path / "z",
    ]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 1
    assert '".[zarr]"' in done.stderr
