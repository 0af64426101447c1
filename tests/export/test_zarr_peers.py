"""Other tools read our stores as we mean them, and write the same ones."""

import gzip
import os
import shutil
import subprocess
import sys

import numpy as np
import pysam
import pytest

import gzdvcf
from tests.dvcf.bench import vcf
from tests.export.expected import comparable
from tests.made_vcf import made_vcf

zarr = pytest.importorskip("zarr")
pytestmark = pytest.mark.filterwarnings("ignore::gzdvcf.GzdvcfWarning")

CHARACTER_LINES = ["##contig=<ID=1>", '##INFO=<ID=C,Number=1,Type=Character,Description="x">']
CORPUS = ["dosage-beagle-1kg1"]
if os.environ.get("GZDVCF_SLOW_PEERS"):
    # All that bio2zarr converts, which takes it several minutes.
    CORPUS += [
        "cohort-giab-trio",
        "cohort-nygc3202",
        "cohort-pinfsc50",
        "gvcf-na12878-chr20",
        "phased-1kg3-2504",
        "phased-shapeit4-chr20",
        "single-hg002-asm",
        "single-na12878-gatk",
        "sites-clinvar",
        "sites-gnomad2-exome",
        "somatic-hcc1395-vep",
        "somatic-strelka-admix",
        "sv-nygc3202",
    ]


def sites_and_genotypes(lines):
    for line in lines:
        columns = line.split("\t")
        genotypes = (
            [call.partition(":")[0] for call in columns[9:]]
            if columns[8:] and columns[8].startswith("GT")
            else []
        )
        yield [*columns[:5], set(columns[6].split(";")), genotypes]


def vcztools(*arguments):
    done = subprocess.run(["vcztools", "view", "-H", *map(str, arguments)], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return list(sites_and_genotypes(done.stdout.splitlines()))


@pytest.mark.skipif(not shutil.which("vcztools"), reason="vcztools is not installed")
@pytest.mark.parametrize("luft", [False, True])
def test_vcztools_prints_what_cat_does(dual, tmp_path, luft):
    store = tmp_path / "x.vcz"
    with gzdvcf.open(dual, threads=1) as archive:
        whole = archive.select(luft=luft)
        whole.write_zarr(store, variants_chunk_size=40, samples_chunk_size=3)
        assert vcztools(store) == list(sites_and_genotypes(whole.lines()))
        by_length = sorted(whole.records(), key=lambda record: record.end - record.pos)
        sought = [*by_length[:2], *by_length[-4:]]
        regions = ",".join(f"{record.chrom}:{record.end}-{record.end + 300}" for record in sought)
        lines = list(archive.select(luft=luft, regions=regions).lines())
        assert set(map(str, sought)) < set(lines)
        assert vcztools("-r", regions, store) == list(sites_and_genotypes(lines))


@pytest.mark.skipif(not shutil.which("vcztools"), reason="vcztools is not installed")
def test_vcztools_queries_characters_in_the_newer_version(tmp_path):
    (tmp_path / "x.vcf").write_text(vcf("1 5 . A G . . C=x", "1 6 . A G . . .", meta=CHARACTER_LINES))
    with gzdvcf.open(gzdvcf.compress(tmp_path / "x.vcf", threads=1).output, threads=1) as archive:
        archive.select().write_zarr(tmp_path / "x.vcz", vcz_version="0.5")
    assert subprocess.check_output(["vcztools", "query", "-f", "%POS %C,", tmp_path / "x.vcz"]).split() == [
        b"5",
        b"x,",
        b"6",
        b".,",
    ]


def test_the_newer_version_keeps_the_header_held_records(dual, tmp_path):
    with gzdvcf.open(dual, threads=1) as archive:
        archive.select(luft=True).write_zarr(tmp_path / "x.vcz", vcz_version="0.5")
        rejects = len(list(archive.rejects()))
    attributes = zarr.open_group(tmp_path / "x.vcz", mode="r").attrs
    assert "vcf_header" not in attributes
    assert [key for key, _ in attributes["vcf_meta_information"]].count("primary_only") == rejects > 0


def test_xarray_opens_a_store(dual, tmp_path):
    xarray = pytest.importorskip("xarray")
    with gzdvcf.open(dual, threads=1) as archive:
        selection = archive.select(luft=True)
        selection.write_zarr(tmp_path / "x.vcz")
        dataset = xarray.open_zarr(tmp_path / "x.vcz", chunks=None).load()
        assert dataset.variant_position.values.tolist() == [record.pos for record in selection.records()]
        assert dataset.call_genotype.dims == ("variants", "samples", "ploidy")
        assert dataset.call_genotype.dtype == np.int8
        assert dataset.sample_id.values.tolist() == list(archive.samples)


def check_against_bio2zarr(ours, theirs):
    """The exceptions are those that docs/zarr.md lists."""
    groups = [zarr.open_group(path, mode="r") for path in (ours, theirs)]
    found, expected = ({**group.attrs, "source": ""} for group in groups)
    found["vcf_meta_information"] = list(map(list, dict.fromkeys(map(tuple, found["vcf_meta_information"]))))
    assert found == expected
    ours, theirs = (dict(group.arrays()) for group in groups)
    assert ours.keys() == theirs.keys() - {"variant_id_mask", "call_genotype_mask"}
    for name, array in ours.items():
        found, expected = array[:], theirs[name][:]
        if found.shape == (*expected.shape, 1):
            found = found[..., 0]
        elif found.dtype.kind == "T" and found.shape == expected.shape[:-1]:
            cells = expected.reshape(-1, expected.shape[-1]).tolist()
            joined = ["." if set(cell) == {"."} else ",".join(filter(None, cell)) for cell in cells]
            expected = np.array(joined, found.dtype).reshape(found.shape)
        else:
            assert array.attrs["_ARRAY_DIMENSIONS"] == theirs[name].attrs["_ARRAY_DIMENSIONS"]
        if name == "filter_description":
            found, expected = found[1:], expected[1:]
        if name == "call_genotype_phased":
            genotypes = ours["call_genotype"][:]
            found |= (genotypes[..., 0] == -1) & (genotypes[..., 1:] == -2).all(axis=-1)
        if found.dtype == np.float32 and found.ndim == 3:
            bits = comparable(found)
            bits[(bits == 0x7F800002) & (comparable(expected) == 0x7F800001)] = 0x7F800001
        if found.dtype == np.float64:
            is_missing = comparable(found) == 0x7FF0000000000001
            found = np.where(is_missing, 0, found).astype(np.float32)
            comparable(found)[is_missing] = 0x7F800001
        assert found.dtype.kind == expected.dtype.kind, name
        np.testing.assert_array_equal(comparable(found), comparable(expected), err_msg=name)


@pytest.mark.parametrize("name", ["made", "characters", *CORPUS])
def test_bio2zarr_writes_the_same_arrays(request, tmp_path, name):
    pytest.importorskip("bio2zarr")
    if name == "made":
        text = made_vcf(1200).replace(b"HLA-A*01:01", b"chrM")
    elif name == "characters":
        text = vcf("1 5 . A G . . C=x", "1 6 . A G . . .", meta=CHARACTER_LINES).encode()
    else:
        text = gzip.decompress((request.getfixturevalue("test_data") / f"corpus/{name}.vcf.gz").read_bytes())
    (tmp_path / "x.vcf").write_bytes(text)
    with gzdvcf.open(gzdvcf.compress(tmp_path / "x.vcf", threads=1).output, threads=1) as archive:
        archive.select().write_zarr(tmp_path / "ours", variants_chunk_size=1000, vcz_version="0.5")
    indexed = pysam.tabix_index(str(tmp_path / "x.vcf"), preset="vcf")
    convert = [sys.executable, "-m", "bio2zarr", "vcf2zarr", "convert", "-Q", "-p", "0"]
    subprocess.run([*convert, indexed, tmp_path / "theirs"], check=True)
    check_against_bio2zarr(tmp_path / "ours", tmp_path / "theirs")
