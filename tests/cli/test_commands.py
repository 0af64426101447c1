"""Names, options and messages, with the commands run in this process."""

import gzip
import json
import os
from pathlib import Path

import pytest

from gzdvcf import __version__
from tests.made_vcf import CONTIGS, HEADER, SAMPLES, made_lines, made_vcf

TEXT = made_vcf(30)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    Path("x.vcf.gz").write_bytes(gzip.compress(TEXT))
    cli("compress", "x.vcf.gz")


def files():
    return sorted(path.name for path in Path().iterdir())


def test_outputs_are_named_after_inputs(cli):
    cli("decompress", "x.gzdvcf")
    assert files() == ["x.gzdvcf", "x.vcf", "x.vcf.gz"]
    assert Path("x.vcf").read_bytes() == TEXT


@pytest.mark.parametrize(
    ("command", "source", "output", "meant"),
    [
        ("compress", "x.vcf.gz", "y.vcf.gz", "cat"),
        ("compress", "x.vcf.gz", "y.BCF", "cat"),
        ("salvage", "x.gzdvcf", "y.vcf", "cat"),
        ("cat", "x.gzdvcf", "y.gzdvcf", "compress"),
        ("decompress", "x.gzdvcf", "y.gzdvcf", "compress"),
        ("cat", "x.gzdvcf", "y.vcz", "export-zarr"),
        ("export-zarr", "x.gzdvcf", "y.html", "report"),
        ("report", "x.gzdvcf", "y.vcf", "cat"),
    ],
)
def test_an_output_named_as_another_kind_gets_a_warning(cli, command, source, output, meant):
    assert f"use `gzdvcf {meant}`" in cli(command, source, "-o", output, "-q").err
    assert output in files()
    assert not cli(command, source, "-o", "y.vcf.other", "-q").err


def test_the_summary_goes_to_standard_error(cli):
    done = cli("compress", "x.vcf.gz", "-o", "-")
    assert done.out == Path("x.gzdvcf").read_bytes()
    assert "30 records" in done.err
    assert f"ratio {len(TEXT) / len(done.out):.1f}" in done.err
    assert cli("compress", "x.vcf.gz", "-o", "-", "-q", "--verify") == type(done)(out=done.out, err="")


def test_several_inputs_give_an_archive_each_though_one_fails(cli):
    Path("y.vcf").write_bytes(HEADER)
    Path("out").mkdir()
    assert "missing.vcf" in cli("compress", "x.vcf.gz", "missing.vcf", "-o", "out", "y.vcf", status=1).err
    assert [cli("cat", path).out for path in sorted(Path("out").iterdir())] == [TEXT, HEADER]


def test_an_output_is_replaced_only_by_force_and_never_if_it_is_an_input(cli):
    before = Path("x.gzdvcf").read_bytes()
    assert "--force" in cli("compress", "x.vcf.gz", "--fast", status=1).err
    for command in ("cat", "decompress", "salvage"):
        assert "also an input" in cli(command, "x.gzdvcf", "-o", "x.gzdvcf", "-f", status=1).err
    assert "also an input" in cli("compress", "x.vcf.gz", "-o", "x.vcf.gz", "-f", status=1).err
    Path("list").write_text("ann\n")
    assert "also an input" in cli("cat", "x.gzdvcf", "--count", "-S", "list", "-fo", "list", status=1).err
    assert Path("x.gzdvcf").read_bytes() == before
    cli("compress", "x.vcf.gz", "--fast", "--force")
    assert json.loads(cli("info", "x.gzdvcf", "--json").out)["level"] == "fast"


@pytest.mark.parametrize(
    ("command", "status", "words"),
    [
        ("", 2, "COMMAND"),
        ("squeeze x.vcf.gz", 2, "invalid choice"),
        ("compress x.vcf.gz --fast --best", 2, "not allowed with"),
        ("compress x.vcf.gz --ver", 2, "--ver"),
        ("compress x.vcf.gz -o y --chain c --reference r", 2, "--luft-reference"),
        ("compress x.vcf.gz -o y --rescue", 2, "--chain"),
        ("compress x.vcf.gz -o y --dvcf-drop INFO/DP:REFALT", 2, "--chain"),
        ("compress x.vcf.gz -o y --restore-from x.gzdvcf", 2, "##dual_coordinates"),
        ("compress x.vcf.gz -o y --threads 0", 2, "at least 1"),
        ("compress x.vcf.gz -o y --memory lots", 2, "2G"),
        ("compress x.vcf.gz x.vcf -f", 2, "another input"),
        ("compress x.vcf.gz y.vcf -o y", 2, "folder"),
        ("compress no/thing.vcf", 1, "no/thing.vcf"),
        ("compress nothing.vcf --chain c --reference r --luft-reference l", 1, "nothing.vcf"),
        ("compress x.vcf.gz --chain c --reference r --luft-reference l", 1, "--force"),
        ("compress x.gzdvcf", 1, "not VCF"),
        ("compress x.vcf.gz -o no/folder/y", 1, "no/folder/y"),
        ("compress x.vcf.gz -o /dev/full", 1, "No space left"),
        ("cat x.gzdvcf -o /dev/full", 1, "No space left"),
        ("cat nothing.gzdvcf", 1, "nothing.gzdvcf"),
        ("cat .", 1, "directory"),
        ("cat x.vcf.gz", 1, "gzdvcf compress"),
        ("cat x.gzdvcf --luft", 1, "--chain"),
        ("cat x.gzdvcf --show-dvcf", 1, "--chain"),
        ("cat x.gzdvcf -r chr2:9-x", 2, "malformed"),
        ("cat x.gzdvcf -s nobody", 2, "nobody"),
        ("cat x.gzdvcf --head -1", 2, "negative"),
        ("cat x.gzdvcf -G --GT-only", 2, "-G"),
        ("cat x.gzdvcf -H -o y.bcf", 2, "-H"),
        ("cat x.gzdvcf -W -o y.vcf", 2, "BGZF"),
        ("cat x.gzdvcf --count -Oz", 2, "--count"),
        ("cat x.gzdvcf --count -o y.gz", 2, "--count"),
        ("info x.gzdvcf --rejects", 1, "--chain"),
        ("verify x.gzdvcf x.vcf.gz", 1, "x.gzdvcf: OK"),
        ("salvage x.gzdvcf", 2, "-o"),
    ],
)
def test_a_mistake_gets_a_short_message_and_leaves_nothing(cli, command, status, words):
    done = cli(*command.split(), status=status)
    assert words in done.err
    assert len(done.err.splitlines()) <= 2
    assert done.out == b""
    assert files() == ["x.gzdvcf", "x.vcf.gz"]


@pytest.mark.parametrize(
    ("fault", "words"), [(MemoryError(), "out of memory"), (KeyError("x"), "internal fault, KeyError('x')")]
)
def test_an_unforeseen_failure_is_no_traceback(cli, monkeypatch, fault, words):
    def fail(*_):
        raise fault

    monkeypatch.setattr("gzdvcf.engine.writing.block_encoder.encode_table", fail)
    assert words in cli("compress", "x.vcf.gz", "-o", "y", status=1).err
    assert not Path("y").exists()


@pytest.mark.parametrize(("stream", "command"), [("stdin", "compress - -o y"), ("stdout", "cat x.gzdvcf")])
def test_a_closed_standard_stream_is_named(cli, stream, command):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(f"sys.{stream}", None)
        assert "it is closed" in cli(*command.split(), status=1).err


@pytest.mark.parametrize("command", ["compress x.vcf.gz", "cat x.gzdvcf", "export-zarr x.gzdvcf"])
def test_an_output_is_synced_before_it_has_its_name(cli, monkeypatch, command):
    if "zarr" in command:
        pytest.importorskip("numcodecs")
    output, synced = Path("y"), set()
    monkeypatch.setattr("os.fsync", lambda file: output.exists() or synced.add(os.fstat(file).st_ino))
    cli(*command.split(), "-o", output)
    assert {path.stat().st_ino for path in (output, *output.rglob("*"))} <= synced


def test_the_version_is_given_anywhere(cli, capfdbinary):
    for command in ([], ["cat"]):
        with pytest.raises(SystemExit, match="0"):
            cli(*command, "--version")
        assert capfdbinary.readouterr().out == f"gzdvcf {__version__}\n".encode()


def test_parts_of_the_text(cli):
    rows = [line.rstrip().split(b"\t") for line in made_lines(30)]
    Path("samples").write_text("cy\nann\n")
    Path("regions.bed").write_text("chr10\t0\t1\n")

    def cells(*options):
        return [line.split(b"\t") for line in cli("cat", "x.gzdvcf", "-H", *options).out.splitlines()]

    assert cli("cat", "x.gzdvcf", "--header-only").out == HEADER
    assert cells() == rows
    assert cells("-G") == [row[:8] for row in rows]
    assert cells("-S", "samples") == [[*row[:9], row[11], row[9]] for row in rows]
    assert cells("--GT-only", "-s", "^ann,cy") == [[*row[:8], b"GT", row[10][:3]] for row in rows]
    assert cells("-R", "regions.bed") == [row for row in rows if row[:2] == [b"chr10", b"1"]]
    assert cells("-r", "chr10", "-r", "chr2") == rows[:20]


def test_a_name_that_promises_another_compression_gets_a_warning(cli):
    assert "plain text" in cli("cat", "x.gzdvcf", "-o", "y.vcf.zst").err
    assert Path("y.vcf.zst").read_bytes() == TEXT


def test_info(cli):
    facts = json.loads(cli("info", "x.gzdvcf", "--json").out)
    assert (facts["format_version"], facts["records"], facts["samples"]) == ("1.0", 30, SAMPLES)
    assert (facts["statuses"], facts["contigs"]) == ({}, dict.fromkeys(CONTIGS, 10))
    assert {"POS", "INFO/DP", "FORMAT/GT"} < facts["fields"].keys()
    assert sum(facts["fields"].values()) < facts["archive_bytes"] == Path("x.gzdvcf").stat().st_size
    table = cli("info", "x.gzdvcf").out.decode()
    assert all(words in table for words in ["3 (ann, bob, cy)", "HLA-A*01:01", "FORMAT/GT"])


def test_names_cannot_steer_the_terminal(cli):
    Path("y.vcf").write_bytes(TEXT.replace(b"\tbob", b"\t\x1b[2Jb\xf6b"))
    cli("compress", "y.vcf")
    assert b"\\x1b[2Jb\xf6b" in cli("info", "y.gzdvcf").out


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("-s ann -s bob", "-s is given twice"),
        ("-R a -R b", "-R is given twice"),
        ("-S a -S b", "-S is given twice"),
        ("-R - -S ^-", "standard input"),
        ("-r ^chr2,^chr10", "whole list"),
    ],
)
def test_no_part_of_a_selection_is_lost_in_silence(cli, options, message):
    assert message in cli("cat", "x.gzdvcf", *options.split(), status=2).err


def test_a_space_after_the_last_sample_does_not_hide_it(cli):
    Path("y.vcf").write_bytes(TEXT.replace(b"\tcy\n", b"\tcy \n"))
    cli("compress", "y.vcf")
    assert cli("cat", "y.gzdvcf", "-Hs", "cy").out == cli("cat", "x.gzdvcf", "-Hs", "cy").out


def test_cells_quoted_by_a_spreadsheet_are_named(cli):
    first, second = made_lines(2)
    text = HEADER + first + second.replace(b"\tPASS\t", b'\t"q10;s50"\t')
    Path("y.vcf").write_bytes(text)
    assert f"line {len(text.splitlines())} has cells in quotes" in cli("compress", "y.vcf").err
    assert cli("cat", "y.gzdvcf").out == text
    assert "quotes" not in cli("compress", "x.vcf.gz", "-f").err


@pytest.mark.parametrize("end", ["2,000", "2000.0", "2E+03"])
def test_an_end_that_a_spreadsheet_respelled_is_not_passed_over(cli, end):
    Path("regions").write_text(f"chr2\t1\trs1\nchr2\t1\t2:1_A_C\nchr2\t1\t{end}\n")
    assert "regions: line 3" in cli("cat", "x.gzdvcf", "-R", "regions", status=1).err
