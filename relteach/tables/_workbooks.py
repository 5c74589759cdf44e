"""The cells of an xlsx workbook."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import islice
from typing import Any

from relteach._errors import InputError, listed, unknown
from relteach.tables import _limits
from relteach.tables._dates import clock_text
from relteach.tables._grid import Grid, grid_of, visible
from relteach.tables._headers import folded

_OVER_ONE_COLUMN = re.compile(
    r"=(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|(?:_xlfn\.)?STDEV[.A-Z]*)"
    r"\((?:\d+,)?\$?([A-Z]+)\$?\d+:\$?\1\$?(\d+)\)"
)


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

    def grid(self, sheet: str, most_rows: int | None = None) -> Grid:
        cells: list[Any] = []
        widths: list[int] = []
        formulas: dict[tuple[int, int], int] = {}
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
                _limits.check_shape(len(widths), len(cells), self._name)
            sums = frozenset(
                row + 1 for (row, column), at in formulas.items() if _sums(cells[at], row, column)
            )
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


def _sums(formula: str, row: int, column: int) -> bool:
    """Whether a formula sums up the cells above it in its own column."""
    from openpyxl.utils import get_column_letter

    match = _OVER_ONE_COLUMN.fullmatch(formula)
    return match is not None and match[1] == get_column_letter(column + 1) and int(match[2]) <= row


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
