"""Every release must read the golden archives, and so must the reader that was written from SPEC.md."""

import ast
import gzip
import subprocess
import sys
from pathlib import Path

import pytest

from format.reader import algorithms, columns, container, packed_text, recipe, stream
from format.reader.archive import LUFT, PRIMARY, Archive
from format.reader.cursor import Cursor
from gzdvcf.container import schema

ROOT = Path(__file__).parents[2]
GOLDEN = sorted((ROOT / "format" / "golden").glob("*.gzdvcf"))
EACH_GOLDEN = pytest.mark.parametrize("path", GOLDEN, ids=lambda path: path.stem)


def expected_texts(path):
    """Primary has a file only where it differs from the original."""
    files = path.parent.glob(f"{path.stem}.*.vcf.gz")
    texts = {file.name.split(".")[1]: gzip.decompress(file.read_bytes()) for file in files}
    return {"primary": texts["original"]} | texts


@EACH_GOLDEN
def test_the_package_reads_it(cli, path):
    cli("verify", path)
    commands = {"original": ["decompress", "-o", "-"], "primary": ["cat"], "luft": ["cat", "--luft"]}
    for name, text in expected_texts(path).items():
        assert cli(*commands[name], path, "-@", 1).out.split(b"\n") == text.split(b"\n")


@pytest.fixture(scope="module")
def plainly_read():
    """Each archive's texts by the plain reader, and the entries of its tables that were used."""
    used = set()
    tables = [packed_text.TEXT_CODECS, stream.CODERS, columns.COLUMN_KINDS]
    tables += [algorithms.WHEN_ALLELES_MOVE, algorithms.ON_THE_REVERSE_STRAND, algorithms.ALWAYS]

    def noting(function, describe):
        def noted(*arguments):
            result = function(*arguments)
            used.update(describe(result))
            return result

        return noted

    def steps_of(found):
        return {(found.coder, step) for step in STEPS if found.steps & step}

    texts = {}
    with pytest.MonkeyPatch.context() as patch:
        wanted = {(coder, step) for coder in stream.CODERS for step in STEPS}
        patch.setattr(stream, "read_recipe", noting(recipe.read_recipe, steps_of))
        for table in tables:
            for key, function in table.items():
                name = (function.__name__, key)
                wanted.add(name)
                patch.setitem(table, key, noting(function, lambda _, name=name: {name}))
        for path in GOLDEN:
            archive = Archive(path.read_bytes())
            texts[path] = {"original": archive.original(), "primary": archive.rendition(PRIMARY)}
            if archive.is_dual:
                texts[path]["luft"] = archive.rendition(LUFT)
    return texts, wanted - used


STEPS = [recipe.DELTA, recipe.TERMS, recipe.FOLD, recipe.FRESH, recipe.RECALL]


@EACH_GOLDEN
def test_the_plain_reader_reads_it(plainly_read, path):
    texts, expected = plainly_read[0][path], expected_texts(path)
    assert texts.keys() == expected.keys()
    for name, text in expected.items():
        assert texts[name].split(b"\n") == text.split(b"\n")


def test_every_codec_and_algorithm_has_a_golden_archive(plainly_read):
    assert plainly_read[1] == set()


def test_every_frame_and_part_has_a_golden_archive():
    frames, origins, parts = set(), set(), set()
    for path in GOLDEN:
        file = Cursor(path.read_bytes())
        container.read_preamble(file)
        frames |= {frame.kind for frame in container.read_frames(file)}
        for block in container.read_container(file.data).blocks:
            origins.add(block.origin)
            parts |= {part.kind for part in block.parts}
    assert frames == {b"H", b"B", b"S", b"K", b"I", b"E"}
    assert origins == {schema.HELD, schema.DATA, schema.RESTORED}
    assert parts == {*schema.PART_KINDS, schema.SOURCE_KIND}


def test_golden_archives_have_primary_only_records_apart_and_in_the_main_part():
    def kinds(name):
        _, (block,), index, *_ = container.read_container(
            next(p for p in GOLDEN if p.stem == name).read_bytes()
        )
        ((*_, entries),) = index.blocks
        return [part.kind for part in block.parts], [kind for kind, *_ in entries]

    both = [schema.MAIN, schema.PRIMARY_ONLY]
    assert (kinds("small-lifted"), kinds("lifted")) == ((both, both), ([schema.MAIN], both))


def test_the_plain_reader_stands_alone():
    imported = set()
    for source in (ROOT / "format" / "reader").glob("*.py"):
        for node in ast.walk(ast.parse(source.read_text())):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported |= {getattr(node, "module", name.name).partition(".")[0] for name in node.names}
    assert imported - sys.stdlib_module_names == {"deflate", "format", "msgpack", "zstandard"}


def test_the_plain_reader_runs_as_a_program():
    path = ROOT / "format" / "golden" / "small-lifted.gzdvcf"
    printed = subprocess.check_output([sys.executable, "-m", "format.reader", path, "luft"], cwd=ROOT)
    assert printed == expected_texts(path)["luft"]


@pytest.mark.parametrize("name", ["exact-bgzf", "exact-gzip"])
def test_the_deflaters_of_this_machine_still_make_the_golden_files(cli, name):
    """If an upgrade of zlib or of the package deflate fails this, it cannot rebuild users' files either."""
    path = ROOT / "format" / "golden" / f"{name}.gzdvcf"
    file = path.with_suffix(".original.vcf.gz").read_bytes()
    assert cli("decompress", path, "--exact", "-o", "-").out == file
    assert subprocess.check_output([sys.executable, "-m", "format.reader", path, "file"], cwd=ROOT) == file
