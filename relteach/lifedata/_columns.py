"""Checking the columns of life data. An error names the first bad row, counted from 1."""

from __future__ import annotations

import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from itertools import pairwise
from numbers import Real
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, listed
from relteach._numbers import Floats
from relteach.lifedata._ties import run_starts

_Array = TypeVar("_Array", bound=NDArray[Any])
_MOST_UNITS = 2**53  # Beyond it a float cannot count.


@dataclass(frozen=True)
class Origin:
    """Where some life data came from."""

    unit: str | None = None
    credit: str | None = None
    reading: Any = None
    rows: NDArray[np.integer[Any]] | None = None
    """The number by which the user knows each row: in the file, or before some were chosen."""

    def of_rows(self, chosen: NDArray[np.intp]) -> Origin:
        return replace(self, rows=chosen + 1 if self.rows is None else self.rows[chosen])

    def row_name(self, position: int) -> str:
        return f"row {position + 1 if self.rows is None else self.rows[position]}"


def frozen(array: _Array) -> _Array:
    array.flags.writeable = False
    return array


def times(values: Any, name: str) -> Floats:
    column = _numbers(values, name)
    least = column.min()
    if not (least >= 0 and column.max() < np.inf):
        _refuse(~((column >= 0) & (column < np.inf)), column, name, "a finite time, 0 or more")
    return column if least else np.abs(column, out=column)  # Only −0 changes.


def events(values: Any, rows: int) -> NDArray[np.bool_]:
    column = _column(values, "event", rows)
    if column.dtype.kind == "b":
        return column.copy()
    if column.dtype.kind in "iuf" or (column.dtype.kind == "O" and not missing(column).any()):
        failed = np.asarray(column == 1)
        if (failed | (column == 0)).all():
            return failed
    raise InputError(
        f"The column 'event' holds {listed(dict.fromkeys(column.tolist()))}, but it must hold 1 "
        "for a failure and 0 for a unit still working. Say which value is a failure, as in "
        "event=(status == 2)."
    )


def intervals(lower: Any, upper: Any) -> tuple[Floats, Floats]:
    low = _numbers(lower, "lower")
    high = _numbers(upper, "upper", len(low))
    _refuse(np.isnan(low) & np.isnan(high), low, "lower", "a time, since upper is missing too")
    low = times(np.where(np.isnan(low) | (low == -np.inf), 0.0, low), "lower")
    high = np.where(np.isnan(high), np.inf, high)
    _refuse(high < low, high, "upper", "no earlier than lower")
    return low, high


def counts(values: Any, rows: int) -> NDArray[np.int64] | None:
    if values is None:
        return None
    column = _numbers(values, "count", rows)
    whole = (column >= 0) & (column < _MOST_UNITS) & (column == np.floor(column))
    _refuse(~whole, column, "count", "a whole number of units, 0 or more")
    if not 0 < column.sum() < _MOST_UNITS:
        raise InputError(f"The counts add up to {column.sum():g} units. Give from 1 to 9e15.")
    return column.astype(np.int64)


def covariates(columns: Any, rows: int) -> dict[str, NDArray[Any]]:
    if columns is None:
        return {}
    if not isinstance(columns, Mapping) and not hasattr(columns, "columns"):
        raise InputError(
            "covariates must map names to columns, as in {'group': labels}, not be "
            f"{reprlib.repr(columns)}."
        )
    return {str(name): frozen(_column(columns[name], str(name), rows).copy()) for name in columns}


def need_one_order(columns: Mapping[str, Any], further: Any) -> None:
    """Rows are paired by position, which is wrong for pandas columns that were sorted apart."""
    named = {**columns, **(further if isinstance(further, Mapping) else {"covariates": further})}
    labelled = [(name, x.index) for name, x in named.items() if hasattr(x, "iloc")]
    for (first, labels), (second, others) in pairwise(labelled):
        if not labels.equals(others) and labels.isin(others).all() and others.isin(labels).all():
            raise InputError(
                f"{first} and {second} have the same pandas index in different orders, so their "
                "rows may not belong together. Sort the whole DataFrame before you take its "
                "columns, or add .to_numpy() to pair them as they stand."
            )


def missing(column: NDArray[Any]) -> NDArray[np.bool_]:
    if column.dtype.kind == "O":
        import pandas as pd

        return np.asarray(pd.isna(column))
    return np.asarray(column != column)  # NaN is the one value that differs from itself.


def distinct(column: NDArray[Any]) -> tuple[list[Any], NDArray[np.intp]]:
    """The distinct values in order, and each row's place among them."""
    if column.dtype.kind not in "OU":
        ordered = np.sort(column)
        labels = ordered[run_starts(ordered)]
        return labels.tolist(), np.searchsorted(labels, column)
    # Hashing a million texts is far quicker than sorting them.
    values = column.tolist()
    places = {label: place for place, label in enumerate(sorted(set(values)))}
    return list(places), np.fromiter(map(places.__getitem__, values), np.intp, len(values))


def _column(values: Any, name: str, rows: int | None = None) -> NDArray[Any]:
    try:
        column = np.asarray(values)
    except ValueError:
        column = np.asarray(None)
    if column.dtype.kind == "U" and not isinstance(values, np.ndarray):
        column = np.array(values, object)  # NumPy would turn the numbers in it into text.
    if column.ndim != 1:
        raise InputError(f"{name} must be a list with one value a row, not {reprlib.repr(values)}.")
    if hasattr(values, "mask") and np.ma.isMaskedArray(values):  # np.ma is slow to import
        column = np.where(np.ma.getmaskarray(values), np.nan, column)
    if rows is not None and len(column) != rows:
        raise InputError(f"{name} has {len(column):,} values, but there are {rows:,} rows.")
    if not len(column):
        raise InputError(f"{name} is empty. Give at least one row.")
    return column


def _numbers(values: Any, name: str, rows: int | None = None) -> Floats:
    """A copy as floats, with NaN for a missing value."""
    column = _column(values, name, rows)
    if column.dtype.kind in "iuf":
        return column.astype(float)
    if column.dtype.kind in "mM":
        raise InputError(
            f"{name} holds dates or durations. Turn them into numbers in a unit of your choice, "
            "as in (end - start) / pd.Timedelta(hours=1)."
        )
    column = np.where(missing(column), np.nan, column.astype(object))
    fit = [isinstance(x, Real | Decimal) and not isinstance(x, bool) for x in column]
    _refuse(~np.array(fit), column, name, "a number")
    _refuse(
        np.array([abs(x) > 1e308 and isinstance(x, int) for x in column]), column, name, "smaller"
    )
    return column.astype(float)


def _refuse(bad: NDArray[np.bool_], column: NDArray[Any], name: str, wanted: str) -> None:
    if bad.any():
        row = int(bad.argmax())
        value = column[row : row + 1].tolist()[0]
        raise InputError(f"{name} is {value!r} in row {row + 1}, but it must be {wanted}.")
