"""Help, hints for mistyped words, and completion in a shell."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import gzdvcf
from gzdvcf.cli.main import COMMANDS, command_parser, main

ROOT = Path(gzdvcf.__file__).parents[1]
PAGES = ["", *COMMANDS]


@pytest.fixture
def help_page(monkeypatch, capsys):
    def read(command, columns):
        monkeypatch.setenv("COLUMNS", str(columns))
        with pytest.raises(SystemExit, match="0"):
            main([*command.split(), "--help"])
        return capsys.readouterr().out

    return read


def examples(page):
    """The words of each command line under `examples:`, as a shell would read them."""
    lines = page.partition("\nexamples:\n")[2].replace("\\\n", "").splitlines()
    assert lines[-1].startswith("    gzdvcf ")
    return [shlex.split(line) for line in lines if line.startswith("    ")]


@pytest.mark.parametrize("columns", [52, 80, 140])
@pytest.mark.parametrize("command", PAGES)
def test_help_fits_the_terminal(help_page, command, columns):
    page = help_page(command, columns)
    assert page.startswith(f"usage: gzdvcf {command or 'COMMAND'} ")
    assert page.endswith("\n")
    assert max(map(len, page.splitlines())) <= columns


def test_help_uses_a_wide_terminal_and_survives_a_tiny_one(help_page):
    assert max(map(len, help_page("compress", 140).splitlines())) > 80
    assert "--luft-reference" in help_page("compress", 1)


@pytest.mark.parametrize("command", PAGES)
def test_help_ends_with_examples_that_parse_however_they_are_folded(help_page, command):
    found = examples(help_page(command, 200))
    assert found == examples(help_page(command, 40))
    for program, name, *arguments in found:
        assert (program, name) == ("gzdvcf", command or name)
        command_parser(name).parse(arguments)


def test_the_first_page_lists_every_command(help_page):
    page = " ".join(help_page("", 60).split())
    assert all(f"{name} {purpose}" in page for name, purpose in COMMANDS.items())


@pytest.mark.parametrize(
    ("line", "meant"),
    [
        ("compres x", "compress"),
        ("cta x", "cat"),
        ("export_zarr x", "export-zarr"),
        ("help", "--help"),
        ("--verison", "--version"),
        ("cat x --lutf", "--luft"),
        ("cat x -luft", "--luft"),
        ("cat --luft --region chr1 x", "--regions"),
        ("cat x --gt-only", "--GT-only"),
        ("compress x --chian=c y", "--chain"),
        ("compress x --luft-ref l", "--luft-reference"),
        ("report x --outptu y", "--output"),
    ],
)
def test_a_mistyped_word_gets_a_hint(cli, line, meant):
    assert f"Did you mean `{meant}`?" in cli(*line.split(), status=2).err


@pytest.mark.parametrize(
    "line", ["", "squeeze", "cat x --zzz", "cat x luft", "cat -Oz", "cat --head=3", "cat x -"]
)
def test_no_hint_is_given_without_a_likeness(cli, line):
    said = cli(*line.split(), status=2).err
    assert "Did you mean" not in said
    assert "--help` for usage" in said


@pytest.mark.parametrize("line", ["--version", "cat --version", "verify --version"])
def test_an_ordinary_start_imports_nothing_for_help_or_completion(line):
    command = [sys.executable, "-X", "importtime", "-m", "gzdvcf", *line.split()]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    imported = {row.rpartition("|")[2].strip() for row in said.splitlines()}
    assert "argparse" in imported
    assert imported.isdisjoint(["argcomplete", "difflib", "shutil", "textwrap"])


def test_commands_run_without_docstrings():
    command = [sys.executable, "-OO", "-B", "-m", "gzdvcf"]
    for arguments in (["--help"], ["verify", "format/golden/small.gzdvcf"]):
        subprocess.run([*command, *arguments], cwd=ROOT, capture_output=True, check=True)


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not installed")
@pytest.mark.parametrize(
    ("line", "offered"),
    [
        ("", " ".join(COMMANDS)),
        ("c", "cat compress concat"),
        ("--v", "--version"),
        ("cat x --sh", "--show-dvcf --show-ostatus"),
        ("compress a b --lu", "--luft-reference"),
        ("cat x -O ", "b u v z"),
        ("export-zarr x --regions-overlap p", "pos"),
        ("cat ca", "calls.gzdvcf"),
        ("verify calls.gzdvcf ch", "chains/"),
        ("compress x --chain chains/", "chains/a.chain"),
        ("cat x -S ca", "calls.gzdvcf"),
        ("cat x -s ann --he", "--head --header-only --help"),
    ],
)
def test_bash_completes(tmp_path, line, offered):
    from argcomplete import shellcode

    (tmp_path / "chains").mkdir()
    (tmp_path / "chains/a.chain").touch()
    (tmp_path / "calls.gzdvcf").touch()
    script = f"""
        gzdvcf() {{ "$PYTHON" -m gzdvcf; }}
        {shellcode(["gzdvcf"])}
        COMP_LINE="gzdvcf $1"
        COMP_POINT=${{#COMP_LINE}}
        _python_argcomplete gzdvcf
        echo "${{COMPREPLY[@]}}"
    """
    environment = {**os.environ, "PYTHON": sys.executable, "PYTHONPATH": str(ROOT)}
    done = subprocess.run(
        ["bash", "-c", script, "bash", line], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert sorted(done.stdout.split()) == sorted(offered.split()), done.stderr
