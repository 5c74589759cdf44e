"""A table that has been read: named columns, and a record of how they were found."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, listed, unknown
from relteach.tables._grid import as_text, is_empty, is_value
from relteach.tables._headers import folded, words_of

_DELIMITER_NAMES = {",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces", "|": "bars"}


@dataclass(frozen=True, eq=False)
class Column:
    """Cells under a name. In an array of objects each is trimmed text or a stored number."""

    name: str
    cells: NDArray[Any]
    rows: NDArray[np.intp]
    """The number by which the user knows each row."""
    is_merged: bool = False
    """Whether some of its cells were filled from one merged with them."""

    @cached_property
    def empty(self) -> NDArray[np.bool_]:
        return is_empty(self.cells)

    @cached_property
    def written(self) -> NDArray[np.bool_]:
        """Which cells are text, as opposed to numbers or dates stored as such."""
        if self.cells.dtype.kind != "O":
            return np.zeros(len(self.cells), bool)
        cells = self.cells.tolist()
        if set(map(type, cells)) == {str}:
            return np.ones(len(cells), bool)
        return np.array([isinstance(cell, str) for cell in cells], bool)

    @cached_property
    def distinct(self) -> tuple[list[str], NDArray[np.intp]]:
        """The different cells as text, and each row's place among them."""
        if self.cells.dtype.kind != "O":
            values, index = np.unique(self.cells, return_inverse=True)
            return [as_text(value) for value in values], index
        cells = self.cells.tolist()
        places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
        index = np.fromiter(map(places.__getitem__, cells), np.intp, len(cells))
        return [as_text(cell) for cell in places], index

    @cached_property
    def sample(self) -> list[str]:
        """The first cells that hold something, as text."""
        return [as_text(cell) for cell in self.cells[np.flatnonzero(~self.empty)[:200]]]

    def has_values(self) -> bool:
        """Whether numbers, dates or times are among the first cells."""
        return self.cells.dtype.kind in "iufmM" or any(map(is_value, self.sample))

    def text(self, position: int) -> str:
        return as_text(self.cells[position])

    def cell_name(self, position: int) -> str:
        return f"row {self.rows[position]}, column {self.name!r}"

    def refuse(self, bad: NDArray[np.bool_], wanted: str, remedy: str = "") -> None:
        """Raise an error for the first bad cell, if there is one."""
        if not bad.any():
            return
        first, *others = np.flatnonzero(bad)[:6].tolist()
        text = self.text(first)
        holds = f"holds {text[:60]!r}" if text else "is empty"
        more = ", …" if len(others) == 5 else ""
        also = ", ".join(str(self.rows[position]) for position in others[:4])
        also = f" The same goes for row{'s' * (len(others) > 1)} {also}{more}." if others else ""
        if text.startswith("="):
            remedy = "The formula has no saved result: open the file in a spreadsheet and save it."
        remedy = remedy or f"Correct it, or leave the row out with skip_rows=[{self.rows[first]}]."
        raise InputError(
            f"The cell in {self.cell_name(first)} {holds}, but it must be {wanted}.{also} {remedy}"
        )


@dataclass(frozen=True)
class Form:
    """How a table was saved. What does not apply is None."""

    name: str
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    skipped: tuple[tuple[int, str], ...] = ()
    """The number of each row that held something but was left out, and why."""
    notes: tuple[str, ...] = ()
    remarks: tuple[tuple[int, str], ...] = ()
    """The number and the whole text of each title and footnote."""

    def __str__(self) -> str:
        facts = [
            self.sheet and f"sheet {self.sheet!r}",
            self.encoding,
            self.delimiter and _DELIMITER_NAMES.get(self.delimiter, repr(self.delimiter)),
            self.header_row and f"header in row {self.header_row}",
        ]
        known = ", ".join(str(fact) for fact in facts if fact)
        return f"{self.name} ({known})" if known else self.name


@dataclass(frozen=True, eq=False)
class SavedTable:
    """At least one column, with at least one row. No two columns have the same name."""

    columns: tuple[Column, ...]
    form: Form

    def __iter__(self) -> Iterator[Column]:
        return iter(self.columns)

    @property
    def names(self) -> list[str]:
        return [column.name for column in self]

    @property
    def rows(self) -> NDArray[np.intp]:
        return self.columns[0].rows

    def column(self, wanted: str | int) -> Column:
        """A column by its name, in any case and with or without its unit, or its place from 1."""
        for key in (str, folded, words_of):
            found = [column for column in self if key(column.name) == key(str(wanted))]
            if len(found) == 1:
                return found[0]
            if found:
                names = listed(column.name for column in found)
                raise InputError(f"{wanted!r} may mean any of {names}. Write the name in full.")
        if isinstance(wanted, str):
            raise InputError(unknown("column", wanted, self.names))
        if isinstance(wanted, bool) or wanted not in range(1, len(self.columns) + 1):
            raise InputError(
                f"There is no column {wanted!r}. Count from 1, or name one of {listed(self.names)}."
            )
        return self.columns[wanted - 1]
