"""The library's public names, as users write them, and what their classes hold."""

import ast
import inspect
import math
import pkgutil
import re
import sys
from functools import cache, cached_property
from importlib import import_module
from itertools import pairwise
from typing import Any, NamedTuple

from relteach._errors import InputError, unknown

# `import relteach as rt` reaches the library. The packages for teaching are imported by name.
_TEACHING = ("relteach.notebook", "relteach.tasks", "relteach.course")
# Users get these from a function, or subclass them, so their constructors are not shown.
_NEVER_CALLED = {
    "rt.Fit",
    "rt.AcceleratedFit",
    "rt.ageing.Counterexample",
    "rt.ageing.Distortion",
    "rt.ageing.Verdict",
    "rt.ageing.Verdicts",
    "rt.availability.FittedLine",
    "rt.dependence.Count",
    "relteach.tasks.Task",
    "relteach.tasks.Written",
}


class Entry(NamedTuple):
    """One name of the reference. A "result" is a class that is returned but never imported."""

    name: str
    kind: str
    value: Any
    doc: str


@cache
def public_names() -> dict[str, Any]:
    """All that is in an `__all__`. What has two names comes first under the shorter."""
    names = _exported("rt", import_module("relteach"))
    for name, value in list(names.items()):
        if inspect.ismodule(value):
            names |= _exported(name, value)
    for name in _TEACHING:
        names |= {name: import_module(name)} | _exported(name, import_module(name))
    return names


def _exported(prefix: str, module: Any) -> dict[str, Any]:
    return {f"{prefix}.{name}": getattr(module, name) for name in module.__all__}


def names_of(value: Any) -> list[str]:
    return [name for name, other in public_names().items() if other is value]


def class_name(cls: type) -> str:
    """rt.System for a public class, and lifedata.Bounds for a result."""
    package = cls.__module__.split(".")[1]
    return next(iter(names_of(cls)), f"{package}.{cls.__name__}".removeprefix("_results."))


def entry(name: str) -> Entry:
    if name not in public_names():
        results = {class_name(cls): cls for cls in _classes()}
        if name not in results:
            raise InputError(unknown("name", name, [*public_names(), *results]))
        return Entry(name, "result", results[name], _own_doc(results[name]))
    value = public_names()[name]
    if inspect.isclass(value):
        kind = "exception" if issubclass(value, Exception) else "class"
        return Entry(name, kind, value, _own_doc(value))
    if inspect.ismodule(value) or inspect.isfunction(value):
        kind = "module" if inspect.ismodule(value) else "function"
        return Entry(name, kind, value, inspect.getdoc(value) or "")
    short = name.rpartition(".")[2]
    homes = (module for module in _modules() if vars(module).get(short) is value)
    docs = (_assigned(_source(module.__name__).body).get(short) for module in homes)
    return Entry(name, "data", value, next(filter(None, docs), ""))


def _own_doc(cls: type) -> str:
    doc = inspect.cleandoc(vars(cls).get("__doc__") or "")
    return "" if doc.startswith(f"{cls.__name__}(") else doc  # what a dataclass makes up


def parent(cls: type) -> type | None:
    """The nearest public class that this one is a kind of."""
    return next((base for base in cls.__mro__[1:] if names_of(base)), None)


def members(owner: Entry) -> list[Entry]:
    """Methods and attributes in the order of the source, less those of the public parent."""
    above = parent(owner.value) or object
    found: dict[str, Entry] = {}
    for cls in owner.value.__mro__:
        if cls in above.__mro__ or not _is_ours(cls.__module__):
            continue
        for name, doc in _declared(cls).items():
            if name not in found and name[0] != "_":
                found[name] = _member(f"{owner.name}.{name}", vars(cls).get(name), doc)
    return list(found.values())


def _member(name: str, value: Any, doc: str) -> Entry:
    if isinstance(value, property | cached_property):
        getter = value.fget if isinstance(value, property) else value.func
        return Entry(name, "attribute", getter, inspect.getdoc(getter) or "")
    function = value.__func__ if isinstance(value, classmethod | staticmethod) else value
    if inspect.isfunction(function):
        return Entry(name, "method", function, inspect.getdoc(function) or "")
    return Entry(name, "attribute", None, doc)


def _declared(cls: type) -> dict[str, str]:
    """What a class defines or its `__init__` sets, with any docstring after the assignment."""
    classes = (x for x in _source(cls.__module__).body if isinstance(x, ast.ClassDef))
    body = next(x.body for x in classes if x.name == cls.__name__)
    methods = {x.name: x for x in body if isinstance(x, ast.FunctionDef)}
    set_on_self = [
        node.attr
        for node in (ast.walk(methods["__init__"]) if "__init__" in methods else ())
        if isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store)
    ]
    return dict.fromkeys(set_on_self, "") | _assigned(body) | dict.fromkeys(methods, "")


def _assigned(body: list[ast.stmt]) -> dict[str, str]:
    docs = {}
    for statement, after in pairwise([*body, ast.Pass()]):
        match statement:
            case ast.AnnAssign(target=ast.Name(id=name)) | ast.Assign(targets=[ast.Name(id=name)]):
                match after:
                    case ast.Expr(value=ast.Constant(value=str(doc))):
                        docs[name] = inspect.cleandoc(doc)
                    case _:
                        docs[name] = ""
    return docs


def parameters(item: Entry) -> list[str] | None:
    """The signature without types or private parameters, or None for what is never called."""
    if item.kind not in ("function", "method", "class"):
        return None
    if inspect.isabstract(item.value) or item.name in _NEVER_CALLED:
        return None
    given = list(inspect.signature(item.value).parameters.values())
    plain = [
        x.replace(annotation=x.empty)
        for x in given
        if x.name[0] != "_" and x.name not in ("self", "cls")
    ]
    written = [_written(x) for x in plain]
    kinds = [x.kind for x in plain]
    if inspect.Parameter.KEYWORD_ONLY in kinds and inspect.Parameter.VAR_POSITIONAL not in kinds:
        written.insert(kinds.index(inspect.Parameter.KEYWORD_ONLY), "*")
    return written


def _written(parameter: inspect.Parameter) -> str:
    if parameter.default is parameter.empty:
        return str(parameter)
    if parameter.default == math.inf:
        return f"{parameter.name}=math.inf"
    is_named = inspect.isclass(parameter.default) and names_of(parameter.default)
    default = names_of(parameter.default)[0] if is_named else repr(parameter.default)
    return f"{parameter.name}={default}"


def returned(function: Any) -> list[type]:
    """The library's classes that a function's return annotation mentions."""
    if not inspect.isfunction(function):
        return []
    annotation = function.__annotations__.get("return", "")
    classes = []
    for word in re.findall(r"\b[A-Z]\w+", str(annotation)):
        # A name that is imported only for type checking is not among the module's own.
        namesakes = [cls for cls in _classes() if cls.__name__ == word]
        known = function.__globals__.get(word, namesakes[0] if len(namesakes) == 1 else None)
        classes += [known] if known in namesakes else []
    return classes


@cache
def _classes() -> tuple[type, ...]:
    return tuple(
        value
        for module in _modules()
        for name, value in vars(module).items()
        if inspect.isclass(value) and value.__module__ == module.__name__ and name[0] != "_"
    )


@cache
def _modules() -> tuple[Any, ...]:
    """All of the library's modules, since some are imported only on first use."""
    homes = {getattr(value, "__module__", "") for value in public_names().values()}
    packages = {".".join(home.split(".")[:2]) for home in homes if _is_ours(home)}
    found = ["relteach._results"]
    for name in sorted(packages.difference(_TEACHING)):
        path = getattr(import_module(name), "__path__", [])
        found += [name, *(module.name for module in pkgutil.walk_packages(path, f"{name}."))]
    return tuple(map(import_module, found))


def _is_ours(module: str) -> bool:
    return module.startswith("relteach.")


@cache
def _source(module: str) -> ast.Module:
    return ast.parse(inspect.getsource(sys.modules[module]))
