import re
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

from gzdvcf.dvcf.statuses import REASONS, Reason

PACKAGE = Path(__file__).parent.parent / "gzdvcf"
ARCHITECTURE = (PACKAGE.parent / "docs" / "architecture.md").read_text()
LAYERS = re.findall(r"^\| `(\w+)` \|", ARCHITECTURE, re.MULTILINE)
IMPORT = re.compile(r'^\s*(?:from|c?import|#include "|cdef extern from ")\s*gzdvcf[./](\w+)', re.MULTILINE)
FROM_IMPORT = re.compile(r"^\s*from (gzdvcf[\w.]*) c?import (\([^)]*\)|.*)", re.MULTILINE)
FOR_TYPES = re.compile(r"^if TYPE_CHECKING:\n(?: .*\n|\n)*", re.MULTILINE)
DOCSTRING = re.compile(r'(#.*\n)*"""')


def sources(*suffixes):
    return [path for path in PACKAGE.rglob("*") if path.suffix in suffixes]


def test_the_architecture_page_lists_every_layer():
    assert set(LAYERS) == {path.parent.name for path in PACKAGE.glob("*/__init__.py")}


def test_imports_point_down():
    upward = [
        f"{path.relative_to(PACKAGE)} imports {imported}"
        for depth, layer in enumerate(LAYERS)
        for path in (PACKAGE / layer).rglob("*")
        if path.suffix in (".py", ".pyi", ".pyx", ".pxd", ".h")
        for imported in IMPORT.findall(path.read_text())
        if imported in LAYERS[:depth]
    ]
    assert upward == []


def test_imports_make_no_circle():
    """Imports for the type checker alone do not count. Those inside functions do."""
    needs = defaultdict(set)
    for path in sources(".py", ".pyx", ".pxd"):
        module = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
        for source, names in FROM_IMPORT.findall(FOR_TYPES.sub("", path.read_text())):
            needs[module] |= {source, *(f"{source}.{name}" for name in re.findall(r"\w+", names))} - {module}
    assert len(list(TopologicalSorter(needs).static_order())) >= len(needs) > 100


def test_the_architecture_page_names_files_that_exist():
    named = re.findall(r"`([\w/]+(?:\.py|\.pyx|\.pxd|/))`", ARCHITECTURE)
    assert named
    folders = (PACKAGE, *(PACKAGE.parent / folder for folder in ("tests", "tools", "format")))
    paths = [f"{path}/" if path.is_dir() else str(path) for f in folders for path in (f, *f.rglob("*"))]
    assert [name for name in named if not any(path.endswith(f"/{name}") for path in paths)] == []


def test_every_module_says_what_it_is_for():
    assert [path for path in sources(".py", ".pyx") if not DOCSTRING.match(path.read_text())] == []


def test_reasons_are_spelled_in_one_place():
    """Cython looks an attribute up only when it runs, so a misspelt reason would wait for a rare record."""
    texts = [path.read_text() for path in sources(".py", ".pyx", ".pxd") if path.name != "statuses.py"]
    used = {name for text in texts for name in re.findall(r"\bReason\.(\w+)", text)}
    assert {getattr(Reason, name) for name in used} == set(REASONS)
    assert [name for name in REASONS if any(f'"{name}"' in text for text in texts)] == ["INFO/END"]
