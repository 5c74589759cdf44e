"""From the columns of times, and the status, to the bounds on each life."""

import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, listed
from relteach._numbers import Floats
from relteach.lifedata import _reading_names as names
from relteach.lifedata._reading_status import Kind, Status
from relteach.tables._dates import Moments, dates, is_clock, is_date, seconds_of
from relteach.tables._headers import SECONDS_IN, as_unit
from relteach.tables._numbers import NumberReader, is_number
from relteach.tables._table import Column

_TIME = "a finite time, 0 or more"
_MARKED = re.compile(r"([<>]=?|[≤≥])?\s*(.*?\d)\s*([^\W\d_]+\.?)?\s*(\+)?")
_ISO_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_PLACEHOLDERS = np.array(
    ["0001-01-01", "1753-01-01", "1899-12-30", "1899-12-31", "1900-01-01"], "datetime64[us]"
)


@dataclass(frozen=True)
class Lives:
    lower: Floats
    upper: Floats
    unit: str | None
    notes: tuple[str, ...] = ()


def from_times(
    column: Column, status: Status | None, reader: NumberReader, unit: str | None
) -> Lives:
    """One time a row. 500+ and >500 are right-censored, and <500 is left-censored."""
    bare, kinds, unit = _without_signs(column, reader, unit)
    times, unit = _amounts(bare, reader, unit)
    column.refuse(~((times >= 0) & (times < np.inf)), _TIME)
    signed = kinds != Kind.FAILED
    notes: tuple[str, ...] = ()
    if signed.any():
        first = int(signed.argmax())
        notes = (f"A time written as {column.text(first)!r} is {Kind(kinds[first])!s}.",)
    if status is not None:
        status.column.refuse(
            signed & (status.kinds != kinds),
            f"a status that agrees with the sign on the time in {column.name!r}",
        )
        kinds = status.kinds
    return Lives(*_bounds(times, kinds, status), unit, notes)


def from_bounds(
    low: Column, high: Column, status: Status | None, reader: NumberReader, unit: str | None
) -> Lives:
    """Two bounds a row. A missing one is 0 below and ∞ above."""
    (lower, low_unit), (upper, high_unit) = (_amounts(x, reader, unit) for x in (low, high))
    unit = _shared_unit({low.name: low_unit, high.name: high_unit})
    unbounded = np.isnan(lower) | (lower == -np.inf)
    low.refuse(unbounded & ~(upper < np.inf), f"a time, since {high.name!r} has none either")
    lower, upper = np.where(unbounded, 0.0, lower), np.where(np.isnan(upper), np.inf, upper)
    low.refuse((lower < 0) | (lower == np.inf), _TIME)
    high.refuse(upper < lower, f"no earlier than the time in {low.name!r}")
    if status is not None:
        _refuse_disagreement(status, lower, upper)
    return Lives(lower, upper, unit)


def from_ends(
    start: Column,
    end: Column,
    status: Status | None,
    reader: NumberReader,
    unit: str | None,
    dayfirst: bool | None,
    until: Any,
) -> Lives:
    """A start and an end a row: dates, or readings of a meter."""
    dated = start.cells.dtype.kind == "M" or all(map(is_date, start.sample))
    if not dated and is_number(start.sample[0]):
        began, ended = reader.numbers(start), reader.numbers(end)
        start.refuse(~np.isfinite(began), "a number")
        end.refuse(~np.isfinite(ended), "a number")
        unit = _shared_unit({x.name: _unit_of(x, unit) for x in (start, end)})
        times, running = ended - began, np.zeros(len(began), bool)
        notes: list[str] = []
    else:
        times, running, unit, notes = _between_dates(start, end, unit, dayfirst, until)
    end.refuse(times < 0, f"no earlier than {start.name!r}")
    kinds = running.astype(np.int8)
    if status is not None:
        end.refuse(running & (status.kinds != Kind.RIGHT), "a date, since the unit failed")
        kinds = status.kinds
    notes.append(f"Each life is {end.name!r} minus {start.name!r}{f', in {unit}' * bool(unit)}.")
    if running.any():
        notes.append(f"Rows with no end ({running.sum():,}) are right-censored at {until}.")
    return Lives(*_bounds(times, kinds, status), unit, tuple(notes))


def unit_from_column(lives: Lives, others: list[Column], is_given: bool) -> Lives:
    """A column may give each row's unit, and then all must be the same."""
    for column in others:
        units = [unit for text in column.sample if (unit := as_unit(text))]
        if names.names_units(column.name) and 2 * len(units) > len(column.sample):
            unit = as_unit(lives.unit or "") or units[0]
            _refuse_other_units(column, unit, "Give all times in one unit.")
            return replace(lives, unit=unit)
        spelt_out = len(units) == len(column.sample) and any(len(x) > 2 for x in column.sample)
        if spelt_out and not lives.unit and not is_given:
            remedy = "If the column is not the unit of the times, name theirs with unit=."
            _refuse_other_units(column, units[0], f"Give all times in one unit. {remedy}")
    return lives


def _refuse_other_units(column: Column, unit: str, remedy: str) -> None:
    texts, places = column.distinct
    other = np.array([bool(text) and as_unit(text) != unit for text in texts])[places]
    column.refuse(other, f"{unit}, like other times", remedy)


def _bounds(times: Floats, kinds: NDArray[np.int8], status: Status | None) -> tuple[Floats, Floats]:
    if status is not None:
        status.column.refuse(
            kinds == Kind.INTERVAL,
            "failed, right-censored or left-censored, since there is one time a row",
            "For intervals, name two columns with lower= and upper=.",
        )
    return np.where(kinds == Kind.LEFT, 0.0, times), np.where(kinds == Kind.RIGHT, np.inf, times)


def _without_signs(
    column: Column, reader: NumberReader, unit: str | None
) -> tuple[Column, NDArray[np.int8], str | None]:
    """The bare numbers of cells such as "500+" and "12 h", their kinds, and their unit."""
    kinds = np.zeros(len(column.cells), np.int8)
    odd = np.flatnonzero(reader.non_numbers(column))
    if not odd.size:
        return column, kinds, unit
    cells, units = column.cells.copy(), np.full(len(kinds), "", object)
    for position, text in zip(odd.tolist(), cells[odd].tolist(), strict=True):
        if len(text) > 60 or not (match := _MARKED.fullmatch(text)):
            continue
        sign, number, word, plus = match.groups("")
        if is_number(number) and not (sign and plus) and (not word or as_unit(word)):
            cells[position], units[position] = number, word and as_unit(word)
            if sign or plus:
                kinds[position] = Kind.LEFT if sign[:1] in ("<", "≤") else Kind.RIGHT
    if (named := units != "").any():
        stated = _unit_of(column, unit)
        unit = stated or units[named][0]
        # A bare number among them is in the header's unit, if there is one.
        other = (units != unit) & (named | (stated is None))
        column.refuse(other, f"in {unit}, like other times", "Give all times in one unit.")
    return Column(column.name, cells, column.rows), kinds, unit


def _amounts(column: Column, reader: NumberReader, unit: str | None) -> tuple[Floats, str | None]:
    """Numbers as they are, or durations in the unit."""
    unit = _unit_of(column, unit)
    stored = column.cells.dtype.kind == "m"
    if not stored and 2 * sum(map(is_clock, column.sample)) <= len(column.sample):
        if column.sample and all(is_date(x) and not x.isdigit() for x in column.sample):
            column.refuse(~column.empty, "a length of time", "For dates, pass start= and end=.")
        return reader.numbers(column), unit
    in_hours = unit == "hours" and names.unit_in(column.name) in (None, "hours")
    seconds = seconds_of(column, short_is_hours=in_hours)
    if unit is None and not stored and not (seconds > SECONDS_IN["days"]).any():
        raise InputError(
            f"The column {column.name!r} holds {column.sample[0]!r}, which may be a time of day. "
            "If these are durations, say in which unit you want them, as in unit='hours'."
        )
    unit = unit or "hours"
    return seconds / _seconds_in(unit), unit


def _unit_of(column: Column, asked: str | None) -> str | None:
    written = names.unit_in(column.name)
    if asked and written and as_unit(written) and asked != written and _is_plain(column):
        raise InputError(
            f"unit={asked!r} was given, but the column {column.name!r} is in {written}. unit= "
            "names the unit of numbers and does not convert them. Leave it out."
        )
    return asked or written


def _is_plain(column: Column) -> bool:
    return any(map(is_number, column.sample))


def _shared_unit(units: dict[str, str | None]) -> str | None:
    named = {unit for unit in units.values() if unit}
    if len(named) > 1 and any(map(as_unit, named)):
        raise InputError(
            f"The columns {listed(units)} are in {listed(units.values())}. Give both in one unit."
        )
    return named.pop() if len(named) == 1 else None


def _seconds_in(unit: str) -> float:
    if unit not in SECONDS_IN:
        raise InputError(
            f"Dates and durations cannot be given in {unit!r}. Pass unit= as one of "
            f"{listed(SECONDS_IN)}."
        )
    return SECONDS_IN[unit]


def _between_dates(
    start: Column, end: Column, unit: str | None, dayfirst: bool | None, until: Any
) -> tuple[Floats, NDArray[np.bool_], str, list[str]]:
    began, ended = dates([start, end], dayfirst)
    start.refuse(np.isnat(began), "a date")
    for column, moments in (start, began), (end, ended):
        column.refuse(
            np.isin(moments, _PLACEHOLDERS) | (moments >= np.datetime64("2999")),
            "a true date, and not one that stands for none",
            "Correct it. For a unit still working, leave the end empty and pass until=.",
        )
    running = np.isnat(ended)
    if until is None:
        end.refuse(
            running,
            "a date",
            "If such units were still working, pass the date of that, as in until='2025-06-30'.",
        )
    else:
        ended = np.where(running, _moment(until, dayfirst), ended)
        start.refuse(running & (ended < began), f"no later than until={until!r}")
    whole_days = all((x == x.astype("datetime64[D]")).all() for x in (began, ended))
    unit = unit or ("days" if whole_days else "hours")
    times = (ended - began) / np.timedelta64(1, "s") / _seconds_in(unit)
    written, day = start.text(0), began[0].astype("datetime64[D]")
    notes = [] if _ISO_DAY.match(written) else [f"The date {written!r} was read as {day}."]
    return times, running, unit, notes


def _moment(until: Any, dayfirst: bool | None) -> Moments:
    column = Column("until", np.array([str(until)], object), np.ones(1, np.intp))
    try:
        if is_date(str(until)):
            return dates([column], dayfirst)[0]
    except InputError:
        pass
    raise InputError(
        f"until must be a date with the year first, as in '2025-06-30', not {until!r}."
    )


def _refuse_disagreement(status: Status, lower: Floats, upper: Floats) -> None:
    closed = upper < np.inf
    agrees = {
        Kind.FAILED: closed,
        Kind.RIGHT: ~closed,
        Kind.LEFT: closed & (lower == 0),
        Kind.INTERVAL: closed & (lower < upper),
    }
    wrong = ~np.choose(status.kinds, list(agrees.values()))
    first = int(wrong.argmax())
    status.column.refuse(
        wrong,
        f"a status that agrees with the bounds, {lower[first]:g} and {upper[first]:g}",
        "A unit still working has no upper bound, and a left-censored one has a lower bound of 0. "
        "Correct the row, or pass event=False to go by the bounds alone.",
    )
