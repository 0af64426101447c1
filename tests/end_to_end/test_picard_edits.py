"""What Picard and other htsjdk tools do to a rendition, and how --restore-from repairs it."""

import re
import shutil
import subprocess

import pytest

from tests.end_to_end.driver import OTHER
from tests.oracle.compare import meanings
from tests.oracle.laws import check_laws
from tools.example.maker import make_example

KNOWN_KEYS = ("##ALT", "##FILTER", "##FORMAT", "##INFO", "##contig")


def as_picard_writes(text):
    """Picard 2.27's SortVcf sorts the header and each INFO, strips unknown attributes, puts alleles
    in upper case, and keeps only the first line of each unknown key."""
    first_line, *lines = text.splitlines()
    meta = {}
    for line in sorted(lines, key=lambda line: "##contig" if line.startswith("##contig") else line):
        if line.startswith("##"):
            key = line.partition("=")[0]
            stripped = re.sub(r',Re(ndAlg|name\w+)="[^"]*"', "", line)
            meta.setdefault(line if key in KNOWN_KEYS else key, stripped)
    records = [line.split("\t") for line in lines if not line.startswith("##")]
    for columns in records:
        columns[3:5] = [cell if re.search(r"[][]", cell) else cell.upper() for cell in columns[3:5]]
        columns[7] = ";".join(sorted(columns[7].split(";"), key=lambda item: item.partition("=")[0]))
    return "\n".join([first_line, *meta.values(), *map("\t".join, records), ""])


@pytest.mark.skipif(not shutil.which("PicardCommandLine"), reason="Picard is not installed")
def test_the_imitation_is_true_to_picard(driver, rescued):
    luft, output = rescued.cat("luft"), driver.new_path(".vcf")
    subprocess.run(["PicardCommandLine", "SortVcf", f"I={driver.file(luft)}", f"O={output}"], check=True)
    assert output.read_text().split("\n") == as_picard_writes(luft).split("\n")


def test_lost_records_are_counted(driver, archive):
    text = as_picard_writes(archive.cat("luft"))
    edited = driver.compress(text)
    (warning,) = (line for line in edited.messages.splitlines() if "--restore-from" in line)
    assert str(len(archive.vcf("luft").held_lines) - 1) in warning.split()
    assert meanings(edited.vcf("primary").records).items() <= meanings(archive.vcf("primary").records).items()
    check_laws(edited, text)


def test_algorithms_and_renames_survive(driver, example, side):
    archive = driver.lift(
        example, "--dvcf-drop", "INFO/SCORE:REFALT", "--dvcf-rename", "INFO/DB:ALWAYS>KNOWN"
    )
    back = driver.compress(as_picard_writes(archive.cat(side)), "--restore-from", archive.path).vcf(
        OTHER[side]
    )
    assert 'RendAlg="A_1"' in back.declaration("INFO", "VAF")
    assert meanings(back.records) == meanings(archive.vcf(OTHER[side]).records)
    assert {"KNOWN", "DROP_SCORE"} <= {tag for record in archive.vcf("luft").records for tag in record.info}


@pytest.mark.parametrize("tool", [as_picard_writes, str], ids=["after Picard", "with nothing lost"])
def test_restoring_brings_each_record_back_once(driver, archive, tool):
    text = tool(archive.cat("luft"))
    restored = driver.compress(text, "--restore-from", archive.path)
    assert restored.original == text
    after, before = restored.vcf("primary"), archive.vcf("primary")
    assert [record.id for record in after.records] == [record.id for record in before.records]
    assert meanings(after.records) == meanings(before.records)
    assert set(restored.vcf("primary").contigs) == set(before.contigs)
    assert "--restore-from" not in driver.compress(restored.cat("luft")).messages


def test_restored_records_lose_withdrawn_samples(driver, lifted):
    text = as_picard_writes(driver.bcftools("view", "-I", "-s", "S4,S1", vcf=lifted.cat("luft")))
    restored = driver.compress(text, "--restore-from", lifted.path)
    assert meanings(restored.vcf("primary").records) == meanings(lifted.vcf("primary", "-s", "S4,S1").records)


def test_restoring_into_renamed_samples_says_so(driver, lifted):
    lines = lifted.cat("luft").splitlines(keepends=True)
    text = "".join(line for line in lines if not line.startswith("##primary_only="))
    restored = driver.compress(text.replace("\tS1\t", "\tother\t"), "--restore-from", lifted.path)
    assert "S1 as other" in restored.messages


def test_restoring_from_another_lift_is_refused(driver, lifted):
    other = driver.lift(make_example(driver.folder / "other", seed=5))
    message = driver.refusal(as_picard_writes(lifted.cat("luft")), "--restore-from", other.path)
    assert "lift" in message
