import json
import sys
from xml.etree import ElementTree

import pytest

from tests.made_vcf import made_vcf
from tools.benchmark.__main__ import main
from tools.benchmark.table import RATIO, Column, Table


def test_a_table_has_its_means_and_targets():
    table = Table("key", "Title", [Column("file"), Column("ratio", RATIO, "≥ 2")])
    for row in [("a|b", 2.0), ("c", 8.0), ("d", None)]:
        table.add(*row)
    table.add_means()
    assert table.as_markdown().splitlines()[2:] == [
        "| file           | ratio |",
        "| -------------- | ----: |",
        "| a\\|b           |  2.00 |",
        "| c              |  8.00 |",
        "| d              |   n/a |",
        "| geometric mean |  4.00 |",
        "| target         |   ≥ 2 |",
    ]


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.usefixtures("bcftools", "tabix")
def test_a_small_run_gives_tables_and_a_chart(tmp_path, monkeypatch, capfd):
    monkeypatch.setenv("GZDVCF_CACHE", str(tmp_path))
    text = made_vcf(300)
    (tmp_path / "x.vcf").write_bytes(text)
    (tmp_path / "files.tsv").write_text("file\tbest_peer_bytes\nx.vcf\t100\n")
    outputs = ["--json", str(tmp_path / "run.json"), "--chart", str(tmp_path / "run.svg")]
    assert main([str(tmp_path), "--tables", "size", "speed", "levels", "--scale", "0.0001", *outputs]) == 0
    assert "### Times as fast as bcftools" in capfd.readouterr().out
    tables = json.loads((tmp_path / "run.json").read_text())["tables"]
    (sizes,) = tables["bytes"]["rows"]
    assert sizes["text"] == len(text)
    assert tables["size"]["rows"][0]["default"] == sizes["default"] / 100
    labels = [element.text for element in ElementTree.parse(tmp_path / "run.svg").iter()]
    assert labels.count("gzdvcf --best") == labels.count("bgzip") == 2
