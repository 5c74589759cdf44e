"""When each row begins and ends, from dates, times of day, lengths or plain numbers."""

from dataclasses import dataclass, replace

import numpy as np

from relteach._errors import InputError, listed
from relteach._numbers import Floats
from relteach.availability._reading import _calendar
from relteach.availability._reading._cells import content
from relteach.availability._reading._clock import DAY, HOUR, MINUTE, SECOND, Clock
from relteach.availability._reading._lengths import (
    Lengths,
    read_lengths,
    refuse_or_forget,
    shared_unit,
)
from relteach.availability._reading._options import Options
from relteach.availability._reading._report import Journal
from relteach.availability._reading._roles import Roles
from relteach.tables._headers import SECONDS_IN, as_unit
from relteach.tables._numbers import NumberReader
from relteach.tables._table import Column

ON_A_CLOCK = "shift_changes working_hours days_off timezone day_starts"
"""The arguments that need dates or times of day."""
_CENTURY = 36_525 * DAY
_STEPS = (MINUTE, 36 * SECOND, 6 * SECOND, 3.6 * SECOND, SECOND, 0.6 * SECOND)
"""What lengths are rounded to: a minute, a hundredth of an hour, and so on."""


@dataclass(frozen=True)
class Spans:
    """NaN is unknown. With a clock these are moments, and with none the file's own numbers."""

    begin: Floats
    end: Floats
    unit: str | None
    clock: Clock | None = None
    per_unit: float = 1
    rounding: float = 0
    """How far an end may be out, because it was worked out from a rounded length."""
    since: float = np.nan
    until: float = np.nan


def read_spans(roles: Roles, reader: NumberReader, options: Options, journal: Journal) -> Spans:
    length = read_lengths(roles.length, reader, options, journal) if roles.length else None
    if "date" in roles.used or any(content(x) != "number" for x in roles.used.get("start", ())):
        return _from_dates(roles, length, options, journal)
    return _from_numbers(roles, length, reader, options, journal)


def _from_dates(roles: Roles, length: Lengths | None, options: Options, journal: Journal) -> Spans:
    end = roles.get("end")
    if end is not None and length is not None and length.unit is None and options.unit is None:
        journal.notes.append(f"{length.column.name!r} has no unit, so {end.name!r} alone was used.")
        length = None
    unit = shared_unit([length] if length else [], options.unit, is_dated=True)
    if unit not in SECONDS_IN:
        raise InputError(f"Dates cannot be given in {unit!r}. Pass one of {listed(SECONDS_IN)}.")
    per_unit = SECOND * SECONDS_IN[unit]
    size = len(roles.used["start"][0].rows)
    lasts = np.round(length.in_unit(unit) * per_unit) if length else np.full(size, np.nan)
    if length is not None:
        endless = lasts > _CENTURY
        refuse_or_forget(length.column, endless, "shorter than a century", options, journal)
        lasts[endless] = np.nan
    began, ended, clock = _calendar.read_moments(roles, lasts, options, journal)
    spans = Spans(began, ended, unit, clock, per_unit)
    if length is not None:
        slack = max(step_of(lasts), step_of(began))
        spans = _with_lengths(spans, lasts, length.column, slack, journal)
        spans = replace(spans, rounding=slack * (end is None))
    since, until = (
        np.nan if value is None else clock.argument(name, value, options.dayfirst)
        for name, value in (("since", options.since), ("until", options.until))
    )
    return _checked(replace(spans, since=since, until=until), roles, options, journal)


def step_of(times: Floats) -> float:
    """The coarsest of the usual steps to which all these times may have been rounded."""
    known = times[~np.isnan(times)].astype(np.int64)
    common = int(np.gcd.reduce(known))
    return next((step for step in _STEPS if common % round(step) == 0), 0)


def _from_numbers(
    roles: Roles, length: Lengths | None, reader: NumberReader, options: Options, journal: Journal
) -> Spans:
    """Times that are counted from some origin, or states that follow one another with no start."""
    options.refuse(ON_A_CLOCK, "the log has no dates or times of day")
    columns = {x: column for x in ("start", "end") if (column := roles.get(x))}
    read = {x: read_lengths(column, reader, options, journal) for x, column in columns.items()}
    if "start" in read and not any(x.unit for x in read.values()):
        read["start"] = _with_unit_of_dates(read["start"], options, journal)
    if len(read) == 2 and (unit := read["start"].unit or read["end"].unit):
        read = {role: replace(x, unit=x.unit or unit) for role, x in read.items()}
    unit = shared_unit([*read.values(), *([length] if length else [])], options.unit)
    since, until = (_number(name, getattr(options, name)) for name in ("since", "until"))
    if "start" not in read:
        assert length is not None
        lasts = length.in_unit(unit)
        length.column.refuse(np.append(np.isnan(lasts[:-1]), False), "a length of time")
        ended = np.cumsum(lasts)
        return Spans(np.append(0, ended[:-1]), ended, unit, since=since, until=until)
    began = read["start"].in_unit(unit)
    ended = read["end"].in_unit(unit) if "end" in read else np.nan * began
    spans = Spans(began, ended, unit, since=since, until=until)
    if length is not None:
        slack = 1e-9 * float(np.nan_to_num(began).max())
        spans = _with_lengths(spans, length.in_unit(unit), length.column, slack, journal)
    return _checked(spans, roles, options, journal)


def _with_unit_of_dates(times: Lengths, options: Options, journal: Journal) -> Lengths:
    """Bare numbers that stand for dates must not be taken to be in the unit of the result."""
    known = times.values[~np.isnan(times.values)]
    if times.unit is not None or not known.size:
        return times
    for unit, scale in ("seconds", 1e9), ("milliseconds", 1e12):
        if ((known > 0.5 * scale) & (known < 4 * scale)).all():
            journal.notes.append(f"{times.column.name!r} was taken to count {unit} from 1970.")
            return replace(times, unit=unit)
    is_like_days = ((known > 30_000) & (known < 60_000)).all() and (known % 1).any()
    if is_like_days and as_unit(options.unit or "") != "days":
        raise InputError(
            f"The column {times.column.name!r} holds {times.column.sample[0]}, which may be a "
            "spreadsheet's number for a date. If so, format the cells as dates, or pass "
            "unit='days'. If not, put the unit in the header, as in 'Start (min)'."
        )
    return times


def _number(name: str, value: object) -> float:
    if value is None:
        return np.nan
    if not isinstance(value, int | float | np.integer) or not np.isfinite(value):
        raise InputError(f"{name} must be a number, as the log's times are, not {value!r}.")
    return float(value)


def _with_lengths(
    spans: Spans, lasts: Floats, column: Column, slack: float, journal: Journal
) -> Spans:
    differs = np.abs(spans.end - spans.begin - lasts) > slack
    why = f"{column.name!r} disagrees with the start and the end"
    journal.record(column.rows[differs], "length passed over", why)
    if ((spans.end == spans.begin) & (lasts > 0) & ~differs).any():
        journal.notes.append(
            f"Some rows end as they start, though {column.name!r} gives them a length. To go by "
            "that column, pass end=False."
        )
    return replace(spans, end=np.where(np.isnan(spans.end), spans.begin + lasts, spans.end))


def _checked(spans: Spans, roles: Roles, options: Options, journal: Journal) -> Spans:
    start, end = roles.used["start"][-1], roles.get("end")
    refuse_or_forget(start, np.isnan(spans.begin), "a time", options, journal)
    if end is None:
        return spans
    backwards = spans.end < spans.begin
    hint = ""
    if 2 * backwards.sum() > len(backwards) > 1:
        hint = f"If stops begin at {end.name!r}, pass start={end.name!r}, end={start.name!r}."
    elif spans.clock == Clock() and backwards.any():
        first = backwards.argmax()
        if spans.begin[first] - spans.end[first] < HOUR and spans.begin[first] % DAY < 4 * HOUR:
            hint = "If the clocks went back, name the zone, as in timezone='Europe/Madrid'."
    refuse_or_forget(end, backwards, f"at or after {start.name!r}", options, journal, hint)
    return replace(spans, end=np.where(backwards, np.nan, spans.end))
