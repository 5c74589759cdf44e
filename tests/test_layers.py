"""Imports go down the floors, never up, and the mathematics knows nothing of teaching."""

import re
from pathlib import Path

import pytest

import relteach

PACKAGE = Path(relteach.__file__).parent
FLOORS = [
    {"lifetimes", "tables", "tasks"},
    {"systems", "lifedata", "course", "notebook"},
    {"signatures", "publish"},
    {"importance", "availability", "ageing", "dependence"},
    {"plot", "datasets"},
    {"cli", "explorers"},
]
FLOOR_OF = {name: floor for floor, names in enumerate(FLOORS) for name in names}
TEACHING = {"tasks", "course", "publish", "notebook", "cli", "explorers"}


@pytest.mark.parametrize("name", [path.parent.name for path in PACKAGE.glob("*/__init__.py")])
def test_imports_go_down(name):
    source = "\n".join(path.read_text("utf-8") for path in (PACKAGE / name).rglob("*.py"))
    imported = set(re.findall(r"(?m)^\s*from relteach(?:\.| import )([a-z]\w*)", source)) - {name}
    assert all(FLOOR_OF[other] < FLOOR_OF[name] for other in imported), imported
    if name not in TEACHING:
        assert not imported & TEACHING
