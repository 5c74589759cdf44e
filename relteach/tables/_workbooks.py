"""The cells of an xlsx workbook."""

import datetime
import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from relteach._errors import InputError, listed, unknown
from relteach.tables import _limits
from relteach.tables._dates import clock_text
from relteach.tables._grid import Grid, as_text, grid_of, is_empty, is_value, visible
from relteach.tables._headers import folded
from relteach.tables._sheet_outline import Outline, outline_of
from relteach.tables._summaries import sums_up_its_column


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self._data, self._name = data, name
        with self._reading():
            self._as_typed = self._load(data_only=False)
        sheets = self._as_typed.worksheets
        self.sheets: list[str] = [sheet.title for sheet in sheets]
        self.visible_sheets: list[str] = [x.title for x in sheets if x.sheet_state == "visible"]

    def sheet_called(self, wanted: str | int) -> str:
        """A sheet by its name, or by its place counted from 1."""
        alike = [name for name in self.sheets if folded(name) == folded(str(wanted))]
        if str(wanted) in self.sheets:
            return str(wanted)
        if isinstance(wanted, str):
            if len(alike) != 1:
                raise InputError(unknown("sheet", wanted, self.sheets))
            return alike[0]
        if wanted not in range(1, len(self.sheets) + 1):
            raise InputError(
                f"There is no sheet {wanted!r}. Count from 1, or name one of {listed(self.sheets)}."
            )
        return self.sheets[wanted - 1]

    def whole(self, sheet: str) -> tuple[Grid, list[str]]:
        """The cells as the sheet shows them, and notes on what it does not show."""
        with self._reading(), self._as_typed[sheet]._get_source() as xml:
            outline = outline_of(xml.read(), self._name)
        grid = self.grid(sheet)
        with self._reading():
            grid = _with_merged_cells_filled(grid, outline.merged)
        return grid, _notes(grid, outline)

    def grid(self, sheet: str, most_rows: int | None = None) -> Grid:
        cells: list[Any] = []
        widths: list[int] = []
        formulas: dict[tuple[int, int], int] = {}
        visited = 0
        with self._reading():
            for row in islice(_rows(self._as_typed[sheet], values_only=True), most_rows):
                kept = [_plain(value) for value in row]
                while kept and kept[-1] == "":
                    kept.pop()
                for column, cell in enumerate(kept):
                    if isinstance(cell, str) and cell.startswith("="):
                        formulas[len(widths), column] = len(cells) + column
                cells += kept
                widths.append(len(kept))
                visited += len(row)
                _limits.check_shape(len(widths), visited, self._name)
            sums = _sums({cell: cells[at] for cell, at in formulas.items()})
            for at, value in self._results(sheet, formulas).items():
                cells[at] = value
        return replace(grid_of(cells, widths, self._name), widths=None, sums=sums)

    def _results(self, sheet: str, formulas: dict[tuple[int, int], int]) -> dict[int, Any]:
        """The saved results of the formulas. One that has none stays as it was typed."""
        if not formulas:
            return {}
        results = {}
        rows = islice(_rows(self._as_calculated[sheet], values_only=False), max(formulas)[0] + 1)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                saved = cell.value is not None or cell.data_type in ("s", "str")
                if saved and (row, column) in formulas:
                    results[formulas[row, column]] = _plain(cell.value)
        # Some programs that cannot calculate save 0 for every formula.
        uncalculated = self._as_typed.calculation and self._as_typed.calculation.fullCalcOnLoad
        return {} if uncalculated and set(results.values()) == {0} else results

    @cached_property
    def _as_calculated(self) -> Any:
        return self._load(data_only=True)

    def _load(self, data_only: bool) -> Any:
        import openpyxl

        file = io.BytesIO(self._data)
        return openpyxl.load_workbook(file, read_only=True, data_only=data_only, keep_links=False)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # They concern styles and extensions.
                yield
        except (InputError, ImportError, MemoryError):
            raise
        except Exception as error:  # openpyxl has no error of its own for a damaged file.
            raise InputError(
                f"{self._name} is damaged, or is no xlsx workbook. Open it in a spreadsheet "
                "program and save it again, as xlsx or CSV."
            ) from error


def _rows(sheet: Any, values_only: bool) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # Some programs state too small a size, which would hide rows.
    yield from sheet.iter_rows(values_only=values_only)


def _sums(formulas: dict[tuple[int, int], str]) -> dict[int, set[int]]:
    from openpyxl.utils import get_column_letter

    sums: dict[int, set[int]] = {}
    for (row, column), formula in formulas.items():
        if sums_up_its_column(formula, row + 1, get_column_letter(column + 1)):
            sums.setdefault(row + 1, set()).add(column)
    return sums


def _with_merged_cells_filled(grid: Grid, ranges: list[str]) -> Grid:
    """A merged cell holds for each of its rows. Only a number holds for each of its columns."""
    from openpyxl.utils import range_boundaries

    if not ranges:
        return grid
    in_use = [not is_empty(column).all() for column in grid.columns]
    filled: set[tuple[int, int]] = set()
    for cells in ranges:
        left, top, right, bottom = (x or 0 for x in range_boundaries(cells))
        first, end = np.searchsorted(grid.rows, [top, bottom + 1]).tolist()
        if first == end or grid.rows[first] != top or left > len(grid.columns):
            continue
        if (value := grid.columns[left - 1][first]) == "":
            continue
        last = min(right, len(grid.columns)) if is_value(as_text(value)) else left
        for place in filter(in_use.__getitem__, range(left - 1, last)):
            grid.columns[place][first:end] = value
            filled.update((row, place) for row in grid.rows[first:end].tolist())
        filled.discard((top, left - 1))
    return replace(grid, merged=frozenset(filled))


def _notes(grid: Grid, outline: Outline) -> list[str]:
    hidden = grid.rows[np.isin(grid.rows, outline.hidden_rows)].tolist()
    notes = {
        f"Hidden rows were read too: {listed(hidden, 5)}.": hidden,
        "Hidden columns were read too.": outline.has_hidden_columns,
        "The value of a merged cell was given to each cell under it.": grid.merged,
    }
    return [note for note, applies in notes.items() if applies]


def _plain(value: Any) -> str | float:
    """A number stays a number. All else becomes text that can be read in one way only."""
    if type(value) in (int, float):
        return value  # type: ignore[no-any-return]
    if value is None:
        return ""
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds())
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    if hasattr(value, "ref"):  # An array formula.
        return getattr(value, "text", None) or "="
    return visible(str(value)).strip()
