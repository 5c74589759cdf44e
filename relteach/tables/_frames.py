"""The cells of a pandas DataFrame. Columns that have a type of their own keep it."""

import datetime
from collections.abc import Mapping
from decimal import Decimal
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach.tables._dates import clock_text
from relteach.tables._grid import Grid, visible


def is_frame(source: Any) -> bool:
    """Whether it is a DataFrame, a Series, or a mapping from names to columns."""
    return isinstance(source, Mapping) or hasattr(source, "iloc")


def frame_cells(source: Any) -> tuple[list[str], Grid]:
    """The names of the columns, and the rows counted from 1."""
    import pandas as pd

    try:
        frame = pd.DataFrame(source)
    except ValueError as error:
        raise InputError(f"These columns do not make a table: {error}.") from None
    if named := [x for x in frame.index.names if x is not None and x not in frame.columns]:
        frame = frame.reset_index(named)
    columns = [_cells(frame.iloc[:, place]) for place in range(frame.shape[1])]
    grid = Grid(columns, np.arange(1, len(frame) + 1))
    return [_name(label) for label in frame.columns], grid.without_empty_rows()


def _name(label: Any) -> str:
    parts = label if isinstance(label, tuple) else (label,)
    return visible(" ".join(str(x) for x in parts if not str(x).startswith("Unnamed: "))).strip()


def _cells(series: Any) -> NDArray[Any]:
    import pandas as pd

    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "biufmM":
        return np.asarray(series)
    if series.dtype.kind in "iuf":
        return np.asarray(series.to_numpy(float, na_value=np.nan))
    values = series.to_numpy(object)
    cells = np.where(pd.isna(values), "", values).tolist()
    if set(map(type, cells)) != {str}:
        return np.fromiter(map(_plain, cells), object, len(cells))
    cleaned = {text: visible(text).strip() for text in set(cells)}
    return np.fromiter(map(cleaned.__getitem__, cells), object, len(cells))


def _plain(value: Any) -> str | float:
    if isinstance(value, datetime.timedelta):
        return clock_text(value.total_seconds())
    if isinstance(value, Real | Decimal) and not isinstance(value, bool):
        return value if isinstance(value, int) else float(value)
    return visible(str(value)).strip()
