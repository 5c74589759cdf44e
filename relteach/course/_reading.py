"""Reading a notebook as a student saved it."""

import codecs
import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from relteach._errors import InputError
from relteach.course._cells import NOTEBOOK_FORMAT
from relteach.course._companions import companions, files_around

_MOST_BYTES = 100 * 2**20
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
    files: Mapping[str, bytes] = field(default_factory=dict, compare=False, repr=False)
    """Those that came with it and that it may need, by paths that are safe to write."""

    @property
    def text(self) -> str:
        return "\n".join(cell.source for cell in self.cells)

    def mentions(self, text: str) -> bool:
        return any(text in cell.source for cell in self.cells)


def read_notebook(path: Path, student: str = "") -> SavedNotebook:
    """`student`, if known, settles which legacy code page spells their id."""
    refuse_if_large(path.name, path.stat().st_size)
    notebook = parse_notebook(path.read_bytes(), path.name, student)
    return replace(notebook, files=companions(files_around(path, notebook.text), 0, notebook.text))


def refuse_if_large(name: str, size: int) -> None:
    if size > _MOST_BYTES:
        raise Unmarkable(f"{name} is larger than the limit of {_MOST_BYTES // 2**20} MB.")


def parse_notebook(raw: bytes, name: str, student: str) -> SavedNotebook:
    if not raw.strip():
        raise Unmarkable(f"{name} is empty.")
    try:
        document = json.loads(_decoded(raw, student), strict=False)
    except (ValueError, RecursionError) as error:
        what = {b"%PDF": "a PDF", b"PK\x03\x04": "an archive"}.get(raw[:4], f"damaged ({error})")
        raise Unmarkable(f"{name} is not a notebook: it is {what}.") from None
    if not isinstance(_member(document, "cells"), list):
        raise Unmarkable(f"{name} is not a notebook: it has no cells.")
    version = _member(document, "metadata", "relteach", "format")
    if isinstance(version, int) and version > NOTEBOOK_FORMAT:
        raise Unmarkable(f"{name} was made by a newer relteach. Upgrade relteach to read it.")
    cells = tuple(_cell(number, cell) for number, cell in enumerate(document["cells"], 1))
    begun = (_BEGIN.search(cell.source) for cell in cells if cell.kind == "code")
    named = [match[1] for match in begun if match] + [
        _member(document, "metadata", "relteach", "assignment")
    ]
    return SavedNotebook(cells, named[0] if isinstance(named[0], str) else None)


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
