"""Reading a notebook as a student saved it, and finding it among the files that they handed in."""

import codecs
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from relteach._errors import InputError, listed
from relteach._files import visible_files
from relteach.course._cells import NOTEBOOK_FORMAT

_MOST_BYTES = 100 * 2**20
_MOST_MODULE_BYTES, _MOST_MODULES = 2**20, 32
_BEGIN = re.compile(r"""notebook\.begin\(\s*["'](\w+)["']""")


class Unmarkable(InputError):
    """A submission that cannot be given a score. The message says why."""


@dataclass(frozen=True)
class SavedCell:
    """All that is taken from a cell. Outputs, and any other metadata, are never read."""

    number: int
    kind: str
    source: str
    ids: tuple[str, ...]
    attachments: dict[str, dict[str, str]]


@dataclass(frozen=True)
class SavedNotebook:
    cells: tuple[SavedCell, ...]
    assignment: str | None
    folder: Path = field(compare=False)
    modules: Mapping[str, bytes] = field(default_factory=dict, compare=False, repr=False)
    """The Python files beside the notebook, by names that are safe to write."""

    def mentions(self, text: str) -> bool:
        return any(text in cell.source for cell in self.cells)


def read_notebook(path: Path, student: str = "") -> SavedNotebook:
    """`student`, if known, settles which legacy code page spells their id."""
    if path.stat().st_size > _MOST_BYTES:
        raise Unmarkable(f"{path.name} is larger than the limit of {_MOST_BYTES // 2**20} MB.")
    raw = path.read_bytes()
    if not raw.strip():
        raise Unmarkable(f"{path.name} is empty.")
    try:
        document = json.loads(_decoded(raw, student), strict=False)
    except (ValueError, RecursionError) as error:
        what = {b"%PDF": "a PDF", b"PK\x03\x04": "an archive"}.get(raw[:4], f"damaged ({error})")
        raise Unmarkable(f"{path.name} is not a notebook: it is {what}.") from None
    if not isinstance(_member(document, "cells"), list):
        raise Unmarkable(f"{path.name} is not a notebook: it has no cells.")
    version = _member(document, "metadata", "relteach", "format")
    if isinstance(version, int) and version > NOTEBOOK_FORMAT:
        raise Unmarkable(f"{path.name} was made by a newer relteach. Upgrade relteach to read it.")
    cells = tuple(_cell(number, cell) for number, cell in enumerate(document["cells"], 1))
    begun = (_BEGIN.search(cell.source) for cell in cells if cell.kind == "code")
    named = [match[1] for match in begun if match] + [
        _member(document, "metadata", "relteach", "assignment")
    ]
    assignment = named[0] if isinstance(named[0], str) else None
    return SavedNotebook(cells, assignment, path.parent, _modules(path.parent))


def _modules(folder: Path) -> dict[str, bytes]:
    paths = [x for x in sorted(folder.glob("*.py")) if x.is_file() and not x.is_symlink()]
    small = [x for x in paths if x.stat().st_size < _MOST_MODULE_BYTES]
    return {path.name: path.read_bytes() for path in small[:_MOST_MODULES]}


def _decoded(raw: bytes, student: str) -> str:
    try:
        return raw.decode(json.detect_encoding(raw))  # UTF-8, -16 or -32, with or without a mark
    except UnicodeDecodeError:
        raw = raw.removeprefix(codecs.BOM_UTF8)
    # Accents in a legacy code page are almost never valid UTF-8, so this is UTF-8 with a flaw.
    patched = raw.decode("utf-8", "replace")
    flaws = patched.count("\N{REPLACEMENT CHARACTER}")
    if sum(not letter.isascii() for letter in patched) >= 2 * flaws:
        return patched
    western, central = raw.decode("cp1252", "replace"), raw.decode("cp1250", "replace")
    spelt = student.casefold()
    return central if spelt in central.casefold() and spelt not in western.casefold() else western


def _cell(number: int, cell: Any) -> SavedCell:
    source = _member(cell, "source")
    if isinstance(source, list):
        source = "".join(map(str, source))
    if not isinstance(source, str):
        raise Unmarkable(f"Cell {number} of the notebook is damaged: it has no text.")
    ids = _member(cell, "metadata", "nbgrader", "grade_id"), _member(cell, "id")
    attachments = _member(cell, "attachments")
    return SavedCell(
        number,
        str(_member(cell, "cell_type")),
        source.replace("\r\n", "\n").encode("utf-8", "replace").decode("utf-8"),
        tuple(x for x in ids if isinstance(x, str)),
        {
            name: {
                kind: x for kind in ("image/png", "image/jpeg") if _is_text(x := _member(a, kind))
            }
            for name, a in (attachments.items() if isinstance(attachments, dict) else ())
        },
    )


def _is_text(value: object) -> bool:
    return isinstance(value, str) and value.isascii()


def _member(value: Any, *keys: str) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def find_notebook(folder: Path, number: str, expected_name: str) -> tuple[SavedNotebook, list[str]]:
    """The notebook for this assignment, whatever it is called, with flags about the choice."""
    found: dict[str, SavedNotebook] = {}
    reasons = []
    for path in visible_files(folder):
        if ".ipynb" not in path.name.lower():
            continue
        try:
            notebook = read_notebook(path, folder.parent.name)
        except Unmarkable as problem:
            reasons.append(str(problem))
            continue
        if notebook.assignment in (number, None):
            found[path.relative_to(folder).as_posix()] = notebook
        else:
            reasons.append(f"{path.name} is a notebook for assignment {notebook.assignment}.")
    # A scratch notebook that names no assignment counts only if there is nothing else.
    found = {name: x for name, x in found.items() if x.assignment} or found
    if not found:
        names = listed(path.name for path in visible_files(folder)) or "nothing"
        raise Unmarkable(" ".join(reasons) or f"No notebook was handed in; the folder has {names}.")
    if len({tuple(cell.source for cell in x.cells) for x in found.values()}) > 1:
        raise Unmarkable(f"Several notebooks could be the one to mark: {listed(found)}.")
    name = expected_name if expected_name in found else next(iter(found))
    flags = [f"not marked: {reason}" for reason in reasons]
    return found[name], flags + [f"file is named {name!r}"] * (name != expected_name)
