import re
from pathlib import Path

PACKAGE = Path(__file__).parent.parent / "gzdvcf"
LAYERS = re.findall(
    r"^\| `(\w+)` \|", (PACKAGE.parent / "docs" / "architecture.md").read_text(), re.MULTILINE
)
IMPORT = re.compile(r'^\s*(?:from|c?import|#include "|cdef extern from ")\s*gzdvcf[./](\w+)', re.MULTILINE)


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
