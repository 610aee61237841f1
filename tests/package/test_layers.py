"""Imports point down the layers of docs/architecture.md."""

import re
from pathlib import Path

import pytest

import omissions

PACKAGE = Path(omissions.__file__).parent
LAYERS = {"__main__": 1, "cli": 1, "files": 2, "plots": 2, "_core": 4}
STATISTICS = 3
SOURCES = sorted(path for kind in ("py", "pyx", "pxd") for path in PACKAGE.rglob(f"*.{kind}"))


def imported(text):
    """The top-level modules of the package that a source names in its imports."""
    yield from re.findall(r"^\s*(?:from|c?import) omissions\.(\w+)", text, re.MULTILINE)
    for names in re.findall(r"^\s*from omissions c?import (\([^)]*\)|.*)", text, re.MULTILINE):
        yield from re.findall(r"\w+", names)


def test_no_import_points_up():
    crossings = {
        (path.relative_to(PACKAGE).parts[0].removesuffix(".py"), target)
        for path in SOURCES
        for target in imported(path.read_text(encoding="utf-8"))
    }
    assert {("cli", "files"), ("_engines", "_core")} <= crossings
    assert [
        pair for pair in crossings if LAYERS.get(pair[0], STATISTICS) > LAYERS.get(pair[1], STATISTICS)
    ] == []


@pytest.mark.parametrize("module", [omissions, omissions.priors])
def test_every_public_name_is_in_the_manual(module):
    manual = Path(__file__).parents[2] / "docs" / ("api.md" if module is omissions else "priors.md")
    text = manual.read_text(encoding="utf-8")
    assert [name for name in module.__all__ if not re.search(rf"`(om\.)?{name}\b", text)] == []
