"""Imports go down the floors, never up, and the mathematics knows nothing of teaching.

Nothing is loaded until it is used.
"""

import re
import subprocess
import sys
from importlib import import_module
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


def in_new_python(code):
    """The modules that are loaded once the code has run."""
    script = f"import sys\nimport relteach as rt\n{code}\nprint(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60)
    assert run.returncode == 0, run.stderr
    return set(run.stdout.split())


@pytest.mark.parametrize(
    ("code", "needed"),
    [
        ("assert {*rt.__all__, 'systems', 'lifetimes', 'lifedata'} <= set(dir(rt))", set()),
        ("rt.bridge().reliability(0.9)", {"systems", "lifetimes"}),
        ("rt.fit(rt.LifeData([1, 2, 4]), rt.Weibull).standard_errors", {"lifedata", "lifetimes"}),
    ],
)
def test_only_what_is_used_is_loaded(code, needed):
    loaded = in_new_python(code)
    assert {name for name in FLOOR_OF if f"relteach.{name}" in loaded} <= needed
    assert not loaded & {"scipy", "sympy", "pandas", "matplotlib"}


@pytest.mark.parametrize("part", ["", *sorted(FLOOR_OF.keys() - {"tables", "explorers"})])
def test_every_public_name_is_offered_and_found(part):
    package, found = import_module(f"relteach.{part}".rstrip(".")), {}
    exec(f"from {package.__name__} import *", found)
    assert found.keys() - {"__builtins__"} == set(package.__all__) <= set(dir(package))


@pytest.mark.parametrize("name", ["Wiebull", "_repr_html_", "__main__", "_errors.listed"])
def test_an_unknown_name_is_an_attribute_error(name):
    with pytest.raises(AttributeError, match=f"module 'relteach' has no attribute '{name}'"):
        getattr(relteach, name)


def test_threads_may_all_be_the_first_to_use_a_name():
    loaded = in_new_python("""
from concurrent.futures import ThreadPoolExecutor
from operator import attrgetter
names = "importance.birnbaum bridge ageing.classify Weibull Line fit dependence.Count".split()
sys.setswitchinterval(1e-5)
with ThreadPoolExecutor(len(names)) as pool:
    found = list(pool.map(lambda name: attrgetter(name)(rt), names))
assert found == [attrgetter(name)(rt) for name in names]
""")
    assert "relteach.dependence._count" in loaded


def test_the_keeper_leaves_no_name_for_its_kernels_to_load():
    in_new_python("""
from relteach.course._running import _keeper
_keeper._EVERY_KERNEL = _keeper._ON_STARTING = ()  # other libraries, which are slow
_keeper._warm_up(None)
for package in rt, rt.ageing, rt.availability, rt.dependence, rt.importance, rt.signatures:
    assert set(package.__all__) - vars(package).keys() <= {"plot"}, package
""")


def test_a_students_function_that_is_first_to_mention_a_name_has_not_called_the_library():
    in_new_python("""
from relteach.tasks import Function, Number
def double(x):
    return None if isinstance(x, rt.System) or hasattr(rt, "double") else 2 * x
kind = Function(lambda given, draw: [(1,)], Number())
assert kind._encode_untrusted(double, [(1,)]) == kind._encode(lambda x: 2, [(1,)])
""")
