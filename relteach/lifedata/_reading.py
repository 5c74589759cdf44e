"""Reading life data from a table as people save it."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.lifedata import _reading_checks as checks
from relteach.lifedata import _reading_names as names
from relteach.lifedata import _reading_times as times
from relteach.lifedata._data import LifeData
from relteach.lifedata._reading_report import Reading
from relteach.lifedata._reading_roles import Name, Roles, choose_columns
from relteach.lifedata._reading_status import Status, read_status
from relteach.tables._headers import as_unit, folded
from relteach.tables._numbers import NumberReader
from relteach.tables._reading import read_table
from relteach.tables._table import Column

_EXACT_UP_TO = 2**53


def read_life_data(
    source: Any,
    *,
    time: Name = None,
    event: Name = None,
    count: Name = None,
    lower: Name = None,
    upper: Name = None,
    start: Name = None,
    end: Name = None,
    failed: Any = None,
    censored: Any = None,
    unit: str | None = None,
    until: Any = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: int | None = None,
    skip_rows: Iterable[int] | None = None,
) -> LifeData:
    """Life data from a CSV or xlsx file, given as a path or open, or from a DataFrame.

    Most tables need no other argument. Columns are found by their headers in English, Spanish or
    Hungarian, and the rest are kept as covariates. The result's `.reading` says what was done.
    Whatever is ambiguous is an error that names the argument which settles it.

    - `time`, or `lower` and `upper`, or `start` and `end`: the columns that give the lives, each by
      its header or its place from 1. A life is `time`, lies in (`lower`, `upper`], or is
      `end` − `start`.
    - `event`, `count`: the columns of the status and of the number of units, or False for none.
    - `failed`, `censored`: the status value, or a list of them, for each. Given one, values that
      are not status words mean the other.
    - `unit`: the unit of the times. Dates and h:mm:ss are converted to it; numbers never are.
    - `until`: the date on which units with no `end` were still working.
    - `dayfirst`: whether 03/04/2025 is in April.
    - `decimal`, `delimiter`, `encoding`, `sheet`: how the file was saved.
    - `header`: the number of the header's row, from 1, or False for none.
    - `skip_rows`: the numbers of rows to leave out.

    A file may have 5 million rows, 50 million cells and 500 MB, packed or unpacked.

    >>> import io
    >>> file = io.StringIO("Horas;Estado;Cantidad\\n1.200,5;fallo;1\\n6.000;censurado;4")
    >>> data = read_life_data(file)
    >>> data.time.tolist(), data.units, data.unit
    ([1200.5, 6000.0], 5, 'hours')
    >>> data.reading.status
    "'fallo' = failed; 'censurado' = right-censored"
    """
    given = {"time": time, "lower": lower, "upper": upper, "start": start, "end": end}
    given |= {"event": event, "count": count}
    _check_options(given, unit, dayfirst)
    wanted = {folded(x) for x in given.values() if isinstance(x, str)}
    table = read_table(
        source,
        is_key=lambda name: folded(name) in wanted or names.is_key(name),
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        skip_rows=skip_rows,
    )
    roles, reader = choose_columns(table, given), NumberReader(table, decimal)
    status = _status(roles, failed, censored)
    lives = _lives(roles, status, reader, unit and (as_unit(unit) or unit), dayfirst, until)
    ended = lives.upper < np.inf
    if roles.is_open("event"):
        checks.refuse_unread_status(roles, ended)
    elif status is not None and failed is None and censored is None:
        checks.refuse_contradicted_status(roles, status, ended)
    if roles.is_open("count"):
        checks.refuse_unread_count(roles, ended)
    checks.refuse_merged_cells(roles, {role for role, name in given.items() if name is not None})
    counts = _counts(roles.used["count"], reader) if "count" in roles.used else None
    covariates = {column.name: _covariate(column, reader) for column in roles.free}
    data = LifeData.from_intervals(lives.lower, lives.upper, counts, covariates)
    reading = _record(roles, status, lives, reader)
    return data._described(reading=reading, unit=lives.unit, rows=table.rows)


def _check_options(given: dict[str, Name], unit: Any, dayfirst: Any) -> None:
    for role, name in given.items():
        may_be_false = role in ("event", "count")
        is_name = isinstance(name, str | int | np.integer) and not isinstance(name, bool)
        if not (name is None or is_name or (name is False and may_be_false)):
            raise InputError(
                f"{role} must be a column's header or its place from 1, not {str(name)[:60]!r}. "
                "For data in lists or arrays, use rt.LifeData(time, event)."
            )
    if unit is not None and not (isinstance(unit, str) and unit):
        raise InputError(f"unit must be a name such as 'hours', not {unit!r}.")
    if dayfirst not in (None, True, False):
        raise InputError(f"dayfirst must be True or False, not {dayfirst!r}.")


def _status(roles: Roles, failed: Any, censored: Any) -> Status | None:
    if "event" in roles.used:
        return read_status(roles.used["event"], failed, censored)
    if failed is not None or censored is not None:
        raise InputError(
            "failed= and censored= name values in the column of the status, but there is none. "
            "Name that column with event=."
        )
    return None


def _lives(
    roles: Roles,
    status: Status | None,
    reader: NumberReader,
    unit: str | None,
    dayfirst: bool | None,
    until: Any,
) -> times.Lives:
    used = roles.used
    if "start" in used:
        return times.from_ends(used["start"], used["end"], status, reader, unit, dayfirst, until)
    if until is not None:
        raise InputError(f"until={until!r} needs columns of dates. Name them with start= and end=.")
    if "time" in used:
        lives = times.from_times(used["time"], status, reader, unit)
    else:
        lives = times.from_bounds(used["lower"], used["upper"], status, reader, unit)
    return times.unit_from_column(lives, roles.free, is_given=unit is not None)


def _counts(column: Column, reader: NumberReader) -> Floats:
    counts = reader.numbers(column)
    column.refuse(
        ~((counts >= 0) & (counts < _EXACT_UP_TO) & (counts == np.floor(counts))),
        "a whole number of units, 0 or more",
        "Correct it, or pass count=False if the column is no count.",
    )
    return counts


def _covariate(column: Column, reader: NumberReader) -> NDArray[Any]:
    """Numbers if all its cells are, and otherwise text, with None for an empty cell."""
    if column.cells.dtype.kind != "O":
        return column.cells
    words = reader.non_numbers(column)
    if not words.any() and not reader.holds_codes(column) and column.has_values():
        values = reader.numbers(column)
        whole = (np.abs(values) < _EXACT_UP_TO) & (values == np.floor(values))
        return values.astype(np.int64) if whole.all() else values
    if 0 < 2 * words.sum() < (~column.empty).sum():
        first = int(words.argmax())
        reader.notes.append(
            f"{column.name!r} was kept as text, because row {column.rows[first]} holds "
            f"{column.text(first)[:60]!r}."
        )
    if column.written.all() and len(set(column.sample)) > 20:  # Serials have no repeats to merge.
        cells = column.cells.copy()
        cells[column.empty] = None
        return cells
    texts, places = column.distinct
    if texts and {text.lower() for text in texts} <= {"true", "false"}:
        return np.array([text.lower() == "true" for text in texts])[places]
    return np.array([text or None for text in texts], object)[places]


def _record(
    roles: Roles, status: Status | None, lives: times.Lives, reader: NumberReader
) -> Reading:
    form = roles.table.form
    if status is not None:
        meaning = status.meaning
    elif "lower" in roles.used or (lives.lower < lives.upper).any():
        meaning = "no column, so it was taken from the times"
    else:
        meaning = "no column, so every unit was taken to have failed"
    used = roles.used
    order = ("time", "lower", "upper", "start", "end", "event", "count")
    return Reading(
        source=str(form),
        encoding=form.encoding,
        delimiter=form.delimiter,
        sheet=form.sheet,
        header_row=form.header_row,
        decimal=next(iter(reader.marks.values()), None),
        _columns=tuple((role, used[role].name) for role in order if role in used),
        status=meaning,
        covariates=tuple(column.name for column in roles.free),
        skipped=form.skipped,
        notes=(*form.notes, *lives.notes, *reader.notes),
    )
