"""The tags of real tools, lifted in each of three ways."""

import re
import shutil
import subprocess
from collections import Counter
from types import SimpleNamespace

import pytest

import gzdvcf
from tests.end_to_end.three_ways import WAYS, fit, is_simple
from tests.oracle.laws import check_laws
from tests.oracle.records import Vcf
from tests.oracle.relations import verdicts

CONVERTED = {
    "switched": "RO is by strand; RO and AO favour GT; RD and AD favour GT; DR and DV favour GT; "
    "HOM counts GT; "
    "DP4 is ADF and ADR; AS_SB_TABLE sums SB; VAF is AD's share; AP1 and AP2 sum to DS; RC and IC count RU; "
    "REFREP and IDREP count RU; CIGAR spans the alleles; SVLEN is the growth; SVTYPE fits; "
    "RSPOS is POS; GTA is GT",
    "reversed": "the ALT base has reads; SGT has the alleles; DP4 is ADF and ADR; ADF is the sample's; "
    "RU is what is inserted; CIGAR spans the alleles; END is where REF ends; RSPOS is POS",
    "moved": "RSPOS is POS; CSQ names ALT; ANN names ALT; FREQ is AD's share",
}
"""Relations that must still be there to check, since their tags need not be set aside."""


@pytest.mark.parametrize("way", WAYS)
def test_what_holds_in_a_source_holds_in_luft(driver, test_data, way):
    checked, faults = Counter(), []
    paths = sorted((test_data / "callers").glob("*.vcf.gz"))
    for path in paths:
        files = fit(path, driver.folder / path.name, way)
        archive = driver.lift(files)
        assert "unchecked" not in archive.messages
        source = files.vcf.read_text("latin-1")
        check_laws(archive, source, "-@1")
        lifted = {record.chrom: record for record in archive.vcf("luft").records}
        simple = [
            record
            for record in Vcf(source).records
            if is_simple(record.alleles[0], ",".join(record.alleles[1:]))
        ]
        pairs = [(record, lifted[name]) for record in simple if (name := f"L{record.chrom[1:]}") in lifted]
        assert len(pairs) >= 0.98 * len(simple), path.name
        # A relation that seldom holds in a file, as where samples were cut, holds there by chance.
        tried = Counter((name, holds) for record in simple for (name, _), holds in verdicts(record).items())
        for record, luft in pairs:
            assert (luft.alleles == record.alleles[::-1]) == (way == "switched") or way == "reversed"
            before, after = verdicts(record), verdicts(luft)
            for name, call in after:
                if before.get((name, call)) and tried[name, True] > tried[name, False]:
                    checked[name] += 1
                    faults += [] if after[name, call] else [f"{path.name} {record.chrom}: {name}"]
    assert not faults, "\n".join(faults)
    assert set(CONVERTED[way].split("; ")) <= checked.keys()


def fault_case(test_data, name):
    folder = test_data / "faults" / name
    names = {"vcf": "input.vcf", "chain": "primary_to_luft.chain", "primary": "primary.fa", "luft": "luft.fa"}
    return SimpleNamespace(**{key: folder / file for key, file in names.items()})


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("freebayes-ro-ao", ["RO=18 AO=2 QR=700 QA=70 SRF=10 SRR=8 SAF=1 SAR=1"]),
        ("varscan-advice", ["GT=0/0 RD=18 AD=2 DROP_FREQ=90%"]),
        ("deepvariant-vaf", ["VAF=0.1"]),
        ("minimac-hds", ["HDS=0.02,0.95 DS=0.97"]),
        ("strelka-base-counts", ["TU=30,31 GU=10,11 AU=0,0 CU=0,0 SGT=TT->GT"]),
        ("strand-counts", ["ADF=2,8 ADR=10,1"]),
        ("clinvar-clnsig", ["DROP_CLNSIG=Pathogenic DROP_MC=SO:1|missense_variant"]),
        ("dbsnp-caf", ["CAF=0.3,0.7 TOPMED=0.4,0.6 FREQ=Pop:0.3,0.7 RSPOS=24"]),
        ("homozygote-counts", ["AC=3 DROP_nhomalt=3 DROP_Hom=3 DROP_AC_Hom=3 DROP_FRQ=0.7 EA_AC=3,7"]),
        ("svtype-after-switch", ["SVTYPE=INS SVLEN=20"]),
        ("delly-chr2", ["CHR2=chr1 END=40"]),
        ("sv-second-position", ["DROP_SOURCE=DUP_1:41-45", "END2=55 CHR2=chr1"]),
        ("str-repeat-unit", ["RU=CTG"]),
        ("ancestral-indel", ["DROP_AA=C|-|C|deletion", "DROP_AA=GT|GT|-|deletion"]),
        ("number-m-reverse-strand", ["DROP_M5mC=0,0.5,0.7", "DROP_M5mC=0.1,0.9"]),
    ],
)
def test_a_reported_fault(driver, test_data, name, expected):
    case = fault_case(test_data, name)
    archive = driver.lift(case)
    for record, wanted in zip(archive.vcf("luft").records, expected, strict=True):
        tags = (record.calls[0] if record.calls else {}) | record.info
        assert set(wanted.split()) <= {f"{tag}={value}" for tag, value in tags.items()}
    check_laws(archive, case.vcf.read_text())


@pytest.mark.skipif(not shutil.which("plink2"), reason="plink2 is not installed")
def test_plink_reads_the_same_dosage_of_the_same_allele_from_both_renditions(driver):
    haplotypes = {"A": (0.98, 0.05), "B": (0.01, 0.0), "C": (0.7, 0.91), "D": (0.25, 0.6)}
    calls = [f"{round(a)}|{round(b)}:{a + b:.2f}:{a},{b}" for a, b in haplotypes.values()]
    header = [
        "##fileformat=VCFv4.2",
        *(
            f'##FORMAT=<ID={tag},Description="x">'
            for tag in ("GT,Number=1,Type=String", "DS,Number=1,Type=Float", "HDS,Number=2,Type=Float")
        ),
        "\t".join(["#CHROM\tPOS\tID\tREF\tALT\tQUAL\tFILTER\tINFO\tFORMAT", *haplotypes]),
    ]
    records = [
        "\t".join([f"1\t{pos}\tv{pos}\tA\t{alt}\t.\t.\t.\tGT:DS:HDS", *calls])
        for pos, alt in [(3, "C"), (7, "G")]
    ]
    chain = driver.file("chain 1 1 10 + 0 10 chr1 12 + 2 12 1\n10\n\n", ".chain")
    lift = gzdvcf.Lift(
        chain, driver.file(">1\nGGATTCATGC\n", ".fa"), driver.file(">chr1\nTTGGCTTCATGC\n", ".fa")
    )
    archive = gzdvcf.compress(driver.file("\n".join([*header, *records, ""])), lift=lift, threads=1)
    assert archive.statuses == {"OkRefSameSNP": 1, "OkRefAltSwitchSNP": 1}
    alleles = driver.file("v3\tC\nv7\tG\n", ".txt")
    for side in ([], ["--luft"]):
        vcf, out = driver.file(driver.output("cat", archive.output, *side)[0]), driver.new_path("")
        options = ["--vcf", vcf, "dosage=HDS", "--export", "A", "--export-allele", alleles, "--out", out]
        subprocess.run(["plink2", "--threads", "1", *options], check=True, capture_output=True)
        names, *rows = (
            re.split(r"\s", line)[6:] for line in out.with_suffix(".raw").read_text().splitlines()
        )
        assert names == ["v3_C", "v7_G"]
        assert [[*map(float, row)] for row in rows] == [
            pytest.approx([a + b] * 2, abs=1e-3) for a, b in haplotypes.values()
        ]
