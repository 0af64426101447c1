"""The demo, and the commands of docs/other-tools.md, run as a reader would run them."""

import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

from tests.end_to_end.driver import BCFTOOLS, HAS_BCFTOOLS, Archive, Driver
from tests.oracle.records import Vcf

ROOT = Path(__file__).parents[2]


def run(command, folder):
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    result = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    return folder / "example", run([sys.executable, "-m", "tools.example"], folder)


def test_the_demo_shows_the_edit_in_primary(demo):
    _, output = demo
    assert re.search(r"Primary .* LowQual .*LUFT=", output)
    assert "Prej=AddedVariant" in output
    assert output.count("the same bytes") == 2


def test_the_page_on_other_tools(demo):
    folder, _ = demo
    programs = {"gzdvcf": [sys.executable, "-m", "gzdvcf"]} | ({} if HAS_BCFTOOLS else {"bcftools": BCFTOOLS})
    script = [f'{name}() {{ {shlex.join(command)} "$@"; }}' for name, command in programs.items()]
    script += re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "other-tools.md").read_text(), re.DOTALL)
    run(["bash", "-e", "-o", "pipefail", "-c", "\n".join(script)], folder)

    def archive(name):
        return Archive(Driver(folder), folder / f"{name}.gzdvcf", "")

    for record in Vcf((folder / "filtered.primary.vcf").read_text()).records:
        assert (record.filter == "LowQual") == (int(record.qual) < 30 and not record.reason)
    for name in ("purged", "without-s2"):
        stored = Vcf(archive(name).original)
        assert {len(record.calls) for record in stored.records + stored.held} == {3}
    assert archive("aligned").vcf("primary").held_lines == []
    assert ";SCORE=-" in archive("scored").cat("luft", "-H")
    assert archive("restored").vcf("primary").lines == archive("calls").vcf("primary").lines
    assert (folder / "region.txt").read_text().startswith("chr1\t")
