"""A docstring as paragraphs and examples, with each example made to run wherever it is pasted.

A doctest sees all the names of its module. A reader has none of them, so `birnbaum` becomes
`rt.importance.birnbaum`, and `Fraction` gets its import.
"""

import ast
import doctest
import inspect
import re
import sys
import textwrap
from typing import Any, NamedTuple

from relteach._errors import InputError
from relteach.publish._appendices.names import Entry, names_of

_RT = "import relteach as rt"
_DOCTEST_OPTION = re.compile(r" *# doctest:.*")


class Block(NamedTuple):
    kind: str  # "text", "list", "table", "literal" or "example"
    text: str


def blocks(item: Entry) -> list[Block]:
    """Examples of one docstring share their names, so they are joined into one, which is last."""
    prose = [x for x in doctest.DocTestParser().parse(item.doc) if isinstance(x, str)]
    paragraphs = [x.strip("\n") for text in prose for x in text.split("\n\n") if x.strip()]
    found = [block for paragraph in paragraphs for block in _blocks_of(paragraph)]
    return found + ([Block("example", example(item))] if ">>>" in item.doc else [])


def _blocks_of(paragraph: str) -> list[Block]:
    if paragraph.startswith("==="):
        return [Block("table", paragraph)]
    if paragraph.startswith("    "):
        return [Block("literal", textwrap.dedent(paragraph))]
    text, *items = re.split(r"(?m)^(?=- )", paragraph, maxsplit=1)
    return [Block("text", text)] * bool(text) + [Block("list", x) for x in items]


def example(item: Entry) -> str:
    steps = doctest.DocTestParser().get_examples(item.doc)
    steps = [step for step in steps if step.source.strip() != _RT]
    home = item.value if inspect.ismodule(item.value) else sys.modules[item.value.__module__]
    own = _bound(steps)
    borrowed = {name: x for name, x in vars(home).items() if name not in own}
    imports = {_RT} if re.search(r"\brt\.", item.doc) else set()
    lines = []
    for step in steps:
        source = _with_public_names(step.source, borrowed, imports, item.name)
        first, *rest = _DOCTEST_OPTION.sub("", source).splitlines()
        lines += [f">>> {first}", *(f"... {line}".rstrip() for line in rest)]
        lines += step.want.replace("<BLANKLINE>", "").splitlines()
    ordered = sorted(imports, key=lambda line: ("relteach" in line, line))
    return "\n".join([*(f">>> {line}" for line in ordered), *lines])


def _bound(steps: list[doctest.Example]) -> set[str]:
    names = set()
    for node in ast.walk(ast.parse("".join(step.source for step in steps))):
        match node:
            case ast.Name(id=name, ctx=ast.Store()) | ast.arg(arg=name):
                names.add(name)
            case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
                names.add(name)
            case ast.alias(name=name, asname=alias):
                names.add(alias or name)
    return names


def _with_public_names(source: str, borrowed: dict[str, Any], imports: set[str], owner: str) -> str:
    """The source with the library's names in full. Adds to `imports` what it then needs."""
    lines = source.encode().splitlines()  # ast counts columns in bytes
    used = [x for x in ast.walk(ast.parse(source)) if isinstance(x, ast.Name) and x.id in borrowed]
    for node in sorted(used, key=lambda x: -x.col_offset):
        written, statement = _reached_by(node.id, borrowed[node.id], owner)
        imports.add(statement)
        line = lines[node.lineno - 1]
        before, after = line[: node.col_offset], line[node.end_col_offset :]
        lines[node.lineno - 1] = before + written.encode() + after
    return b"\n".join(lines).decode()


def _reached_by(name: str, value: Any, owner: str) -> tuple[str, str]:
    """How a reader writes a name, and the import that allows it."""
    if public := names_of(value):
        if public[0].startswith("rt."):
            return public[0], _RT
        package, _, short = public[0].rpartition(".")
        return short, f"from {package} import {short}"
    if inspect.ismodule(value) and not value.__name__.startswith("relteach"):
        return name, f"import {value.__name__}" + f" as {name}" * (name != value.__name__)
    module = getattr(value, "__module__", "relteach").partition("._")[0]
    if module.startswith("relteach"):
        raise InputError(f"The example of {owner} uses {name!r}, which is private. Use rt's names.")
    return name, f"from {module} import {name}"
