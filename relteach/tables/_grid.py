"""A file's cells as they lie, before anything is known of a header."""

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach.tables import _limits

_INVISIBLE = "\0\x1a\u00ad\u200b\u200e\u200f\u202a\u202c\u2060\ufeff"
_VALUE = re.compile(
    r"[-+−<>]?\s*[.,]?\d[\d\s.,:/'’+-]*(?:[eET][-+]?\d[\d:.+-]*)?Z?(?:[aApP]\.?\s?[mM]\.?)?"
    r"|\d{1,2}[ -][^\W\d]{3,10}\.?[ -]\d{2,4}[\d :]*|[-+]?[iI]nf"
)


@dataclass(frozen=True, eq=False)
class Grid:
    """Columns of equal length. In a column of objects each cell is trimmed text or a number."""

    columns: Sequence[NDArray[Any]]
    rows: NDArray[np.intp]
    """Each row's number in the file. Empty rows are left out, but counted."""
    widths: NDArray[np.intp] | None = None
    """In a text file, how many cells each row was written with."""
    sums: Mapping[int, set[int]] = field(default_factory=dict)
    """In a workbook, by row number, the places of the formulas over the cells above them."""
    merged: frozenset[tuple[int, int]] = frozenset()
    """In a workbook, the row number and place of each cell filled from one merged with it."""
    is_unfinished: bool = False
    """Whether a text file stops with no end to its last line."""

    def __len__(self) -> int:
        return len(self.rows)

    def row(self, position: int) -> list[str]:
        return [as_text(column[position]) for column in self.columns]

    def taking(self, chosen: slice | NDArray[Any]) -> Self:
        widths = None if self.widths is None else self.widths[chosen]
        columns = [column[chosen] for column in self.columns]
        return replace(self, columns=columns, rows=self.rows[chosen], widths=widths)

    def without_empty_rows(self) -> Self:
        empty = np.arange(len(self))
        for column in self.columns:
            empty = empty[is_empty(column[empty])]
        return self.taking(np.delete(np.arange(len(self)), empty)) if empty.size else self


def grid_of(cells: list[Any], widths: list[int], name: str) -> Grid:
    """Lay out a run of cells in rows of the given widths."""
    lengths = np.array(widths, np.intp)
    rows = np.flatnonzero(lengths)
    lengths, width = lengths[rows], max(widths, default=0)
    _limits.check_shape(len(rows), len(rows) * width, name)
    block = np.full((len(rows), width), "", object)
    block[np.arange(width) < lengths[:, None]] = np.fromiter(cells, object, len(cells))
    return Grid(list(block.T), rows + 1, lengths).without_empty_rows()


def is_empty(cells: NDArray[Any]) -> NDArray[np.bool_]:
    return np.asarray(cells == "" if cells.dtype.kind == "O" else cells != cells)


def is_value(text: str) -> bool:
    """Whether a cell looks like a number, a date or a time, and so not like a name."""
    return len(text) < 50 and _VALUE.fullmatch(text) is not None


def as_text(cell: Any) -> str:
    if isinstance(cell, str):
        return cell
    return "" if cell != cell else str(cell).removesuffix(".0")


def visible(text: str) -> str:
    """Without the characters that make equal-looking texts differ."""
    for character in _INVISIBLE:
        text = text.replace(character, "")
    return text if text.isascii() else unicodedata.normalize("NFC", text.replace("\xa0", " "))


def quoted(row: list[str]) -> str:
    """A row, shortened for a message."""
    text = " | ".join(filter(None, row))
    return repr(text if len(text) <= 50 else text[:49] + "…")


def refuse_if_empty(grid: Grid, name: str) -> None:
    if not len(grid):
        raise InputError(f"{name} is empty. Check that it was saved or exported in full.")
