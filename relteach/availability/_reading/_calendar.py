"""Putting dates and times of day together, across midnight and the change of clocks."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.availability._log import Flags
from relteach.availability._reading._cells import content
from relteach.availability._reading._clock import DAY, HOUR, SECOND, Clock, as_floats, time_zone
from relteach.availability._reading._lengths import refuse_or_forget
from relteach.availability._reading._options import Options
from relteach.availability._reading._report import Journal
from relteach.availability._reading._roles import Roles
from relteach.tables._dates import dates, times_of_day, zone_offsets
from relteach.tables._table import Column

_TRUE_DATES = as_floats(np.array(["1901", "2250"], "datetime64[us]"))
"""Programs write 1900-01-01 or 9999-12-31 for no date."""


def last_where(flags: Flags) -> NDArray[np.intp]:
    """For each position, the last one up to it that is flagged, or -1."""
    return np.maximum.accumulate(np.where(flags, np.arange(len(flags)), -1))


def is_newest_first(times: Floats) -> bool:
    steps = np.diff(times[~np.isnan(times)])
    return bool((steps < 0).sum() > (steps > 0).sum())


def _oldest_first(times: Floats) -> slice:
    return slice(None, None, -1 if is_newest_first(times) else 1)


def read_moments(
    roles: Roles, lasts: Floats, options: Options, journal: Journal
) -> tuple[Floats, Floats, Clock]:
    """When the rows begin and end. `lasts` is their length, where the file gives it too."""
    start_date, start_time = _parts(roles.used["start"], roles.get("date"))
    end_date, end_time = _parts(roles.used.get("end", ()), None)
    dated = list(dict.fromkeys(x for x in (start_date, end_date) if x))
    days = dict(zip(dated, map(_true_dates, dates(dated, options.dayfirst)), strict=True))
    if start_time is None:
        options.refuse("day_starts" * (not options.days_off), "each time has its own date")
        assert start_date is not None
        began = days[start_date]
        _check_whole_days(start_date, began, roles.shape == "states", journal)
    elif start_date is None:
        options.refuse("since until days_off timezone day_starts", "the log has no dates")
        began = _without_dates(start_time, journal)
    else:
        began = _on_dates(start_date, days[start_date], start_time, options, journal)
    offsets = zone_offsets(start_date) if start_date else None
    ended = days[end_date] if end_date and end_date is not start_date else np.nan * began
    if end_time is not None:
        shown = began if offsets is None else began + SECOND * offsets
        ended = _ends_on_dates(shown, ended, end_time, lasts, options, journal) - (shown - began)
    clock = Clock(time_zone(options.timezone))
    if offsets is not None:
        order = np.argsort(began)[: np.count_nonzero(~np.isnan(began))]
        return began, ended, replace(clock, offsets=(began[order], SECOND * offsets[order]))
    if clock.zone is not None:
        began, ended = _in_zone(np.column_stack([began, ended]), clock, roles, options, journal)
    return began, ended, clock


def _parts(columns: tuple[Column, ...], date: Column | None) -> tuple[Column | None, Column | None]:
    """The column of dates, and that of times of day."""
    if len(columns) != 1:
        return (columns[0], columns[1]) if columns else (None, None)
    is_time = content(columns[0]) in ("clock", "number")
    return (date, columns[0]) if is_time else (columns[0], None)


def _true_dates(moments: NDArray[np.datetime64]) -> Floats:
    times = as_floats(moments)
    return np.where((times > _TRUE_DATES[0]) & (times < _TRUE_DATES[1]), times, np.nan)


def _check_whole_days(column: Column, began: Floats, of_states: bool, journal: Journal) -> None:
    known = began[~np.isnan(began)]
    if not known.size or (known % DAY).any():
        return
    if len(np.unique(known)) < len(known):
        raise InputError(
            f"The column {column.name!r} has dates with no time of day, and some come twice, so "
            "the runs between the stops are not known. If another column has the times, name "
            f"both, as in start=({column.name!r}, 'Time')."
            + " If each state follows the last with no gap, pass start=False."
            * of_states
        )
    journal.notes.append(f"{column.name!r} has no times of day, so each row begins at midnight.")


def _without_dates(column: Column, journal: Journal) -> Floats:
    """Rows in order, with a new day wherever the clock goes far back."""
    times = np.round(SECOND * times_of_day(column))
    known = np.flatnonzero(~np.isnan(times))
    known = known[_oldest_first(times)]
    steps = np.diff(times[known], prepend=times[known[:1]])
    doubtful = np.zeros(len(times), bool)
    doubtful[known] = (steps < 0) & (steps > -12 * HOUR)
    column.refuse(
        doubtful,
        "later than the row before, since the log has no dates",
        "Put the rows in order, or add a column of dates and name it with date=.",
    )
    times[known] += DAY * np.cumsum(steps < 0)
    journal.record(column.rows[known[steps < 0]], "begins a new day", "the log has no dates")
    return times


def _on_dates(
    date: Column, days: Floats, time: Column, options: Options, journal: Journal
) -> Floats:
    date.refuse(days % DAY > 0, f"a date alone, since {time.name!r} has the time of day")
    above = last_where(~date.empty)
    days = np.where(above < 0, np.nan, days[above])
    journal.record(date.rows[date.empty & (above >= 0)], "dated as the row above", "it has no date")
    times = np.round(SECOND * times_of_day(time))
    if options.day_starts is None:
        _refuse_dates_of_shifts(date, days, times)
        order = _oldest_first(days + times)
        same_day = np.diff(days[order]) == 0
        if _fit_twelve_hours(times) and (np.diff(times[order])[same_day] < -6 * HOUR).any():
            journal.notes.append(
                f"{time.name!r} goes back within a day, and never reaches 13:00. If its clock has "
                "12 hours, write am and pm."
            )
        return days + times
    late = times < SECOND * options.day_starts[0]
    journal.record(date.rows[late], "moved to the next day", "it is before day_starts=")
    return days + times + DAY * late


def _fit_twelve_hours(times: Floats) -> bool:
    return not ((times < HOUR) | (times >= 13 * HOUR)).any()


def _refuse_dates_of_shifts(date: Column, days: Floats, times: Floats) -> None:
    """A night shift may date all its rows by the day on which it began."""
    known = np.flatnonzero(~np.isnan(days + times))
    known = known[_oldest_first(days + times)]
    steps, same_day = np.diff((days + times)[known]), np.diff(days[known]) == 0
    past_midnight = same_day & (steps < -12 * HOUR)
    if past_midnight.any() and past_midnight.sum() >= 0.5 * (steps < 0).sum():
        row = date.rows[known[1:][past_midnight][0]]
        raise InputError(
            f"In row {row} the time passes midnight, but {date.name!r} does not change. If the "
            "dates are those of working days, say when such a day begins, as in "
            "day_starts='06:00'. If the rows are only out of order, pass day_starts='00:00'."
        )


def _ends_on_dates(
    began: Floats, days: Floats, column: Column, lasts: Floats, options: Options, journal: Journal
) -> Floats:
    """An end with no date of its own is the next time that the clock shows it."""
    times = np.round(SECOND * times_of_day(column))
    undated = np.isnan(days)
    length = (times - began) % DAY
    length += DAY * np.nan_to_num(np.maximum(0, np.round((lasts - length) / DAY)))
    overnight = undated & (began % DAY + length >= DAY) & (times < DAY)
    # 10:15 to 10:05 is a slip, and no stop of almost a day.
    starts = np.append(np.sort(began[~np.isnan(began)]), np.inf)
    following = starts[np.minimum(np.searchsorted(starts, began, "right"), len(starts) - 1)]
    covers_others = following < began + length
    slip = overnight & ~(np.abs(lasts - length) < HOUR)
    slip &= (length >= 23 * HOUR) | ((length > 12 * HOUR) & covers_others)
    hint = "If the stop did last until the next day, give the ends a column of dates."
    if _fit_twelve_hours(np.append(began % DAY, times)):
        slip |= overnight & (length > 12 * HOUR) & (length < 14 * HOUR) & np.isnan(lasts)
        if (length[slip] < 14 * HOUR).any():
            hint += " If the clock has 12 hours, write am and pm."
    refuse_or_forget(column, slip, "after the start", options, journal, hint)
    why = "its end has no date, and it passes midnight"
    journal.record(column.rows[overnight & ~slip], "ends on a later day", why)
    late = DAY * (times < SECOND * (options.day_starts or [0])[0]) * (days + times < began)
    return np.where(slip, np.nan, np.where(undated, began + length, days + times + late))


def _in_zone(
    shown: Floats, clock: Clock, roles: Roles, options: Options, journal: Journal
) -> tuple[Floats, Floats]:
    """In the hour that comes twice, the second turn begins where the file's times go back."""
    order = _oldest_first(shown[:, 0])
    times, rows = shown[order].ravel(), np.repeat(roles.used["start"][-1].rows[order], 2)
    early, late = (clock.moments(times, first, missing="NaT") for first in (True, False))
    lost = (np.isnan(early) & ~np.isnan(times)).reshape(-1, 2)[order]
    for role, wrong in zip(("start", "end"), lost.T, strict=True):
        if column := roles.get(role):
            refuse_or_forget(column, wrong, f"a time that exists in {clock.zone}", options, journal)
    twice = np.flatnonzero(early < late)
    for day in np.unique(times[twice] // DAY):
        own = twice[times[twice] // DAY == day]
        second = own[np.cumsum(np.diff(times[own], prepend=-np.inf) < 0) > 0]
        early[second] = late[second]
        why = "the clocks went back, and its time came twice"
        journal.record(np.unique(rows[np.setdiff1d(own, second)]), "put before the change", why)
        journal.record(np.unique(rows[second]), "put after the change", why)
    began, ended = early.reshape(-1, 2)[order].T
    return began, ended
