"""Loading each name of a package on first use (PEP 562), so that nobody waits for all the rest.

A package writes its imports under `if TYPE_CHECKING:`. Editors and mypy read them there, but
Python skips them. This module reads the same lines to learn where each name is defined.
"""

import ast
import inspect
import re
import sys
from collections.abc import Callable
from importlib import import_module
from importlib.util import find_spec
from types import ModuleType
from typing import Any


def on_first_use(package_name: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """A package's `__getattr__`, which Python calls for a name that it lacks, and `__dir__`."""
    package = sys.modules[package_name]
    homes = _skipped_imports(package)

    def __getattr__(name: str) -> Any:
        if homes.get(name) == package_name or _is_private_module(package_name, name):
            return import_module(f"{package_name}.{name}")
        if name not in homes:
            raise AttributeError(f"module {package_name!r} has no attribute {name!r}")
        value = getattr(import_module(homes[name]), name)
        setattr(package, name, value)  # so that Python need not ask again
        return value

    def __dir__() -> list[str]:
        return sorted({*vars(package), *homes} - {"TYPE_CHECKING"})

    return __getattr__, __dir__


def load_all(package_name: str = "relteach") -> None:
    """Load a package's names now, and its packages' too, but for `plot`: Matplotlib is slow."""
    package = import_module(package_name)
    for name in package.__all__:
        if name != "plot" and inspect.ismodule(getattr(package, name)):
            load_all(f"{package_name}.{name}")


def _skipped_imports(package: ModuleType) -> dict[str, str]:
    """Each name that is imported under `if TYPE_CHECKING:`, with the module that it comes from."""
    return {
        imported.name: line.module
        for block in ast.parse(inspect.getsource(package)).body
        if isinstance(block, ast.If)
        for line in block.body
        if isinstance(line, ast.ImportFrom) and line.module
        for imported in line.names
    }


def _is_private_module(package_name: str, name: str) -> bool:
    return bool(re.fullmatch(r"_[a-z]\w*", name) and find_spec(f"{package_name}.{name}"))
