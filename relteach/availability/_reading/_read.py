"""Reading a stop log from a table as people save it."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from relteach._errors import InputError, listed
from relteach.availability._log import NO_STOP, StopLog
from relteach.availability._reading import _headers as headers
from relteach.availability._reading import _hints as hints
from relteach.availability._reading._bare_times import with_times_of_day
from relteach.availability._reading._causes import near_misses
from relteach.availability._reading._machines import one_machine
from relteach.availability._reading._options import Options, clock_times, texts
from relteach.availability._reading._report import Journal, StopReading
from relteach.availability._reading._roles import Name, Roles, choose_columns, named_columns
from relteach.availability._reading._shapes import History, from_durations, from_moments
from relteach.tables._dates import is_date, is_time_of_day
from relteach.tables._headers import folded
from relteach.tables._numbers import NumberReader
from relteach.tables._reading import read_table
from relteach.tables._table import Form


def read_stop_log(
    source: Any,
    *,
    uptime: Name = None,
    downtime: Name = None,
    start: Name | tuple[Name, Name] = None,
    end: Name | tuple[Name, Name] = None,
    duration: Name = None,
    date: Name = None,
    state: Name = None,
    cause: Name = None,
    category: Name = None,
    machine: Any = None,
    running: Any = None,
    planned: Any = None,
    unplanned: Any = None,
    merge: Mapping[Any, Any] | None = None,
    join: str | None = None,
    shift_changes: Any = None,
    working_hours: Any = None,
    days_off: Any = None,
    gaps: str | None = None,
    tolerance: float | None = None,
    impossible: str | None = None,
    since: Any = None,
    until: Any = None,
    timezone: Any = None,
    day_starts: Any = None,
    unit: str | None = None,
    clock: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    header: int | None = None,
    skip_rows: Iterable[int] | None = None,
) -> StopLog:
    """A line's stop log from a CSV or xlsx file, given as a path or open, or from a DataFrame.

    A row may give an uptime and a downtime; or when a stop began and ended; or a state, running or
    stopped. Most tables need no other argument. The result's `.reading` says what was done, and
    `.reading.to_frame()` lists every row that was not taken as it stood. Whatever is ambiguous is
    an error that names the argument which settles it.

    - `uptime`, `downtime`, `start`, `end`, `duration`, `date`, `state`, `cause`: columns, each by
      its header or its place from 1, or False for none. A start or an end may be a pair: its date
      and its time of day. `category` is the column that says whether a stop was planned.
    - `machine`: whose rows to read, or {column: name}, or False if all are of one line.
    - `running`: the states in which the line runs.
    - `planned`, `unplanned`: causes that are no failures, besides well-known ones such as lunch,
      and causes that are failures whatever their name. With `planned=[]` no name is well known.
    - `merge`: new names for causes, as in {"Filer": "Filler"}.
    - `join`: which stops that begin as the last ends are one with it: "none", "same cause" or
      "all". The others are false starts. By default "same cause" among states, and else "none".
    - `shift_changes`: the times of day at which such stops are always one.
    - `working_hours`, `days_off`: when the line works, as in ("06:00", "22:00") and ["Sunday"].
    - `gaps`: whether in a gap between states the line was "off", "running" or "unknown".
    - `tolerance`: the longest gap or overlap between two rows that is only rounding.
    - `impossible`: "unknown" takes a negative time, or an end before its start, as unknown.
    - `since`, `until`: when the first run began, and when the log was closed.
    - `timezone`: the zone of the line's clock, such as "Europe/Madrid".
    - `day_starts`: when the date changes, if not at midnight.
    - `unit`: the unit of the result, and of numbers that have none. Dates give minutes.
    - `clock`: whether a length of 5:30 is "h:mm" or "m:ss". With "h:mm", a start of 530 or 5.30
      is a time of day.
    - `dayfirst`, `decimal`, `delimiter`, `encoding`, `sheet`, `header`, `skip_rows`: as for
      `read_life_data`.

    >>> import io
    >>> log = read_stop_log(io.StringIO('''Date,Start,End,Reason
    ... 2025-03-13,11:20,11:25,Jam
    ... 2025-03-13,11:25,11:27,jam
    ... 2025-03-13,12:00,12:30,Lunch'''), since="2025-03-13 11:00")
    >>> log.uptime.tolist(), log.downtime.tolist(), log.modes, log.reading.planned
    ([20.0, 0.0, 33.0], [5.0, 2.0, 30.0], ('Jam',), ('Lunch',))
    """
    given = {"uptime": uptime, "downtime": downtime, "start": start, "end": end}
    given |= {"duration": duration, "date": date, "state": state}
    given |= {"cause": cause, "category": category}
    options = Options(
        running=texts(running),
        planned=texts([] if planned is False else planned),
        unplanned=texts(unplanned),
        merge=merge,
        join=join,
        shift_changes=clock_times(shift_changes, "shift_changes"),
        working_hours=clock_times(working_hours, "working_hours"),
        days_off=texts(days_off),
        gaps=gaps,
        tolerance=tolerance,
        impossible=impossible,
        since=since,
        until=until,
        timezone=timezone,
        day_starts=clock_times(day_starts, "day_starts"),
        unit=unit,
        clock=clock,
        dayfirst=dayfirst,
        decimal=decimal,
    )
    wanted = {folded(x) for x in given.values() if isinstance(x, str)}
    table = read_table(
        source,
        is_key=lambda name: folded(name) in wanted or headers.is_key(name),
        is_data=_is_timed,
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        header=header,
        skip_rows=skip_rows,
    )
    journal = Journal(notes=list(table.form.notes))
    _record_skipped(table.form, journal)
    named = [column for columns in named_columns(table, given).values() for column in columns]
    table, taken = one_machine(table, machine, named, journal)
    roles = choose_columns(table, given, options.running, taken)
    roles = with_times_of_day(roles, date is not False, options, journal)
    reader = NumberReader(table, decimal)
    read = from_durations if "uptime" in roles.used else from_moments
    history = read(roles, table.rows, reader, options, journal)
    runs = history.runs
    if not len(runs.row):
        raise InputError(f"There is no stop in {table.form.name}, and no run of known length.")
    _record_unknowns(history, journal)
    log = StopLog._of(runs.uptime, runs.downtime, runs.code, history.names, runs.planned)
    reading = _reading(table.form, roles, history, reader, options, journal)
    return log._described(unit=history.unit, reading=reading)


def _is_timed(row: list[str]) -> bool:
    """A row that says when it was is no total, though a state of 1 may be the mean of the rest."""
    return (is_time_of_day(row[0]) and row[0].count(":") == 1) or (
        any(map(is_date, row)) and any(":" in cell for cell in row)
    )


def _record_skipped(form: Form, journal: Journal) -> None:
    rows = np.array([row for row, _ in form.skipped], np.intp)
    journal.record(rows, "left out", "{}", np.array([why for _, why in form.skipped], object))


def _record_unknowns(history: History, journal: Journal) -> None:
    runs = history.runs
    stopped = runs.code != NO_STOP
    no_uptime = np.isnan(runs.uptime)
    if history.shape != "durations" and no_uptime[0]:
        why = "the log does not say when the line first started; since= does"
        journal.record(runs.row[:1], "uptime unknown", why)
        no_uptime[0] = False
    journal.record(runs.row[no_uptime], "uptime unknown", "the log does not give it")
    no_downtime = np.isnan(runs.downtime) & stopped
    journal.record(runs.row[no_downtime], "downtime unknown", "the log does not give it")
    if (blank := runs.code == history.blank).any():
        name = history.names[history.blank]
        journal.record(runs.row[blank], f"put under {name!r}", "it has no cause")


def _reading(
    form: Form,
    roles: Roles,
    history: History,
    reader: NumberReader,
    options: Options,
    journal: Journal,
) -> StopReading:
    runs, names = history.runs, np.array(history.names, object)
    failed = (runs.code != NO_STOP) & ~runs.planned
    failures = np.bincount(runs.code[failed], minlength=len(names))
    planned = np.bincount(runs.code[runs.planned], minlength=len(names)) > 0
    modes = names[np.argsort(-failures, kind="stable")[: np.count_nonzero(failures)]].tolist()
    notes = [*journal.notes, *reader.notes, *near_misses(modes)]
    if both := names[planned & (failures > 0)].tolist():
        notes.append(f"Of the stops for {listed(both)}, the log marks only some as planned.")
    if "category" not in roles.used and options.planned is None and options.unplanned is None:
        notes += hints.on_planned(modes)
    if "category" not in roles.used and options.planned is None:
        notes += hints.on_unused_category(roles.unused)
    if history.shape == "states":
        notes += hints.on_no_record(modes)
    notes += hints.on_waiting(roles)
    return StopReading(
        source=str(form),
        encoding=form.encoding,
        delimiter=form.delimiter,
        sheet=form.sheet,
        header_row=form.header_row,
        decimal=next(iter(reader.marks.values()), None),
        shape=history.shape,
        _columns=roles.names(),
        unused=tuple(column.name for column in roles.unused),
        states=history.states,
        planned=tuple(names[planned]),
        seen_once=tuple(names[failures == 1]),
        notes=tuple(notes),
        _changes=tuple(journal.changes),
    )
