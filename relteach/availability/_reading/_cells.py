"""What a column's cells are, whatever its header says."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from relteach.availability._log import Flags
from relteach.tables._dates import is_clock, is_date, is_time_of_day
from relteach.tables._durations import is_duration
from relteach.tables._numbers import is_number, possible_values
from relteach.tables._table import Column

_MOST_STATES = 1000
_NO_TIME = {
    spelt(word)
    for word in ("?", "unknown", "open", "ongoing", "en curso", "abierta", "folyamatban", "nyitott")
    for spelt in (str.lower, str.upper, str.capitalize)
}


def content(column: Column) -> str:
    """What most of its first cells are: "date", "clock", "number", "text", or "empty"."""
    if column.cells.dtype.kind in "mM":
        return "clock" if column.cells.dtype.kind == "m" else "date"
    kinds = [_kind(x) for x in column.sample if any(map(str.isalnum, x)) and x not in _NO_TIME]
    return max(("date", "clock", "number", "text"), key=kinds.count) if kinds else "empty"


def _kind(text: str) -> str:
    if is_clock(text) or is_time_of_day(text):
        return "clock"
    if is_date(text) and not text.startswith("1900-"):
        return "date"
    return "number" if is_number(text) or is_duration(text) else "text"


def where(column: Column, test: Callable[[str], object]) -> Flags:
    written, places = column.distinct
    return np.array([bool(test(text)) for text in written])[places]


def holds(column: Column, test: Callable[[str], bool]) -> bool:
    return any(map(test, column.distinct[0][:_MOST_STATES]))


def share(column: Column, test: Callable[[str], bool]) -> float:
    return sum(map(test, column.sample)) / max(1, len(column.sample))


def rises(column: Column) -> bool:
    values = [max(x) for text in column.sample if (x := possible_values(text))]
    return values in (sorted(values), sorted(values, reverse=True))


def counts_rows(column: Column) -> bool:
    """A column "Line" or "Event" may only number the rows."""
    numbers = [str(number) for number in range(1, len(column.sample) + 1)]
    return len(numbers) > 3 and column.sample == numbers


def without_words(column: Column) -> Column:
    """A column of times, with an empty cell where it says that the stop is still open."""
    if column.cells.dtype.kind != "O" or _NO_TIME.isdisjoint(cells := column.cells.tolist()):
        return column
    return replace(column, cells=np.where([x in _NO_TIME for x in cells], "", column.cells))
