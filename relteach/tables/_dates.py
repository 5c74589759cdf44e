"""Dates, times of day and durations written as h:mm:ss."""

import datetime
import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.tables._headers import unaccented
from relteach.tables._table import Column

Moments = NDArray[np.datetime64]

_MONTHS = {
    spelling: number
    for number, names in enumerate(
        [
            "january enero januar",
            "february febrero februar febr",
            "march marzo marcius marc",
            "april abril aprilis",
            "may mayo majus",
            "june junio junius",
            "july julio julius",
            "august agosto augusztus",
            "september septiembre szeptember sept szept",
            "october octubre oktober",
            "november noviembre",
            "december diciembre",
        ],
        1,
    )
    for name in names.split()
    for spelling in (name, name[:3])
}
_ISO = re.compile(r"9999-99-99([ t]99:99(:99(\.9{1,6})?)?)?|", re.IGNORECASE)
_TO_SHAPE = str.maketrans("012345678", "999999999")
_MOMENT = re.compile(
    r"(\d{1,4}|[a-z]{3,10})([-/. ]) ?(\d{1,2}|[a-z]{3,10})[-/., ] ?(\d{1,4})\.?"
    r"(?:(?:t|,? +)(\d{1,2}):(\d\d)(?::(\d\d(?:[.,]\d+)?))?"
    r" ?(?:([ap])\.? ?m\.?)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?)?",
    re.ASCII,
)
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_NO_DATE = {"", "na", "n/a", "nat", "nan", "null", "none", "-", "–", "—"}
_WANTED = "a date, such as 2025-03-13 or 13/03/2025 06:30"


class _Written(NamedTuple):
    """A date whose day and month may yet have to change places."""

    year: int
    month: int
    day: int
    seconds: float
    zoned: bool
    order_known: bool


def is_date(text: str) -> bool:
    return _parsed(text, dayfirst=True) is not None


def dates(columns: Sequence[Column], dayfirst: bool | None = None) -> list[Moments]:
    """Each column's moments, with NaT for a missing one. Times with a zone are given in UTC.

    The columns are read together, so that 13/03/2025 in one settles 03/04/2025 in another.
    """
    moments = {column: _from_iso(column) for column in columns}
    written = {x: _all_parsed(x, dayfirst) for x in columns if moments[x] is None}
    _refuse_mixed_zones(written, some_unzoned=len(written) < len(moments))
    if dayfirst is None:
        dayfirst = _day_comes_first(written)
    return [
        _assembled(column, written[column], dayfirst) if known is None else known
        for column, known in ((column, moments[column]) for column in columns)
    ]


def is_clock(text: str) -> bool:
    return _CLOCK.fullmatch(text) is not None


def clock_text(seconds: float) -> str:
    """
    >>> clock_text(91800.5)
    '25:30:00.5'
    """
    minutes, rest = divmod(round(abs(seconds), 6), 60)
    text = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{rest:09.6f}".rstrip("0").rstrip(".")
    return f"-{text}" if seconds < 0 else text


def seconds_of(column: Column, short_is_hours: bool) -> Floats:
    """Durations, with NaN for an empty cell. 12:30 is taken only if known to be h:mm."""
    if column.cells.dtype.kind == "m":
        return np.asarray(column.cells / np.timedelta64(1, "s"))
    texts, places = column.distinct
    clocks = [_CLOCK.fullmatch(text) for text in texts]
    unread = np.array([clock is None for clock in clocks])[places] & ~column.empty
    column.refuse(unread, "a duration as h:mm:ss, like others in the column")
    column.refuse(
        np.array([bool(clock and not clock[4] and not short_is_hours) for clock in clocks])[places],
        "written as h:mm:ss, because it may mean hours and minutes or minutes and seconds",
        "If it is hours and minutes, pass unit='hours'.",
    )
    seconds = [
        86_400 * int(clock[1] or 0) + _seconds(*clock.groups()[1:]) if clock else np.nan
        for clock in clocks
    ]
    return np.array(seconds, float)[places]


def _seconds(hours: str | None, minutes: str | None, seconds: str | None) -> float:
    return (
        3600 * int(hours or 0) + 60 * int(minutes or 0) + float((seconds or "0").replace(",", "."))
    )


def _from_iso(column: Column) -> Moments | None:
    """The quick way, for a column that NumPy can read by itself."""
    if column.cells.dtype.kind == "M":
        return column.cells.astype("datetime64[us]")
    if not column.written.all():
        return None
    shapes = set("\0".join(column.cells.tolist()).translate(_TO_SHAPE).split("\0"))
    try:
        return column.cells.astype("datetime64[us]") if all(map(_ISO.fullmatch, shapes)) else None
    except ValueError:
        return None


def _all_parsed(column: Column, dayfirst: bool | None) -> list[_Written | None]:
    texts, places = column.distinct
    parsed = [_parsed(text, dayfirst) for text in texts]
    bad = [not x and text.lower() not in _NO_DATE for x, text in zip(parsed, texts, strict=True)]
    column.refuse(np.array(bad)[places], _WANTED)
    return parsed


def _parsed(text: str, dayfirst: bool | None) -> _Written | None:
    plain = text.lower() if text.isascii() else unaccented(text)
    match = _MOMENT.fullmatch(plain.replace(" de ", " "))
    if match is None:
        return None
    first, mark, second, third, hours, minutes, seconds, half, zone = match.groups()
    named = not (first + second).isdigit()
    year_first = len(first) == 4 and first.isdigit()
    if year_first:
        year, month, day = first, second, third
    else:
        year, month, day = (third, second, first) if first.isdigit() else (third, first, second)
    # 25.03.13 is year first in Hungary and year last in Germany.
    if len(year) != 4 and (len(year) != 2 or not (named or mark == "/" or dayfirst is not None)):
        return None
    if not day.isdigit() or not (month.isdigit() or month in _MONTHS):
        return None
    clock = _time_of_day(hours, minutes, seconds, half)
    if clock is None:
        return None
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    numbers = century + int(year), _MONTHS.get(month) or int(month), int(day)
    return _Written(*numbers, clock - _offset(zone), bool(zone), named or year_first)


def _time_of_day(hours: str | None, minutes: str, seconds: str, half: str | None) -> float | None:
    if hours is None:
        return 0.0
    clock = _seconds(hours, minutes, seconds)
    if int(minutes) > 59 or int((seconds or "0")[:2]) > 59 or clock > 86_400:
        return None
    if half:
        return clock % 43_200 + 43_200 * (half == "p") if int(hours) <= 12 else None
    return clock


def _offset(zone: str | None) -> float:
    if zone is None or zone[0] not in "+-":
        return 0
    return int(f"{zone[0]}1") * _seconds(zone[1:3], zone[3:].lstrip(":"), None)


def _refuse_mixed_zones(written: dict[Column, list[_Written | None]], some_unzoned: bool) -> None:
    if some_unzoned or any(x and not x.zoned for parsed in written.values() for x in parsed):
        for column, parsed in written.items():
            zoned = np.array([bool(x and x.zoned) for x in parsed])[column.distinct[1]]
            column.refuse(zoned, "without a time zone, like other dates", "Give all or none one.")


def _day_comes_first(written: dict[Column, list[_Written | None]]) -> bool:
    open_dates = [
        (column, place, date)
        for column, parsed in written.items()
        for place, date in enumerate(parsed)
        if date and not date.order_known and date.day != date.month
    ]
    day_first = sum(date.day > 12 >= date.month for *_, date in open_dates)
    month_first = sum(date.month > 12 >= date.day for *_, date in open_dates)
    if day_first or month_first or not open_dates:
        return day_first >= month_first  # A date in the other order will be refused.
    column, place, _ = open_dates[0]
    position = int((column.distinct[1] == place).argmax())
    raise InputError(
        f"The date {column.text(position)!r} in {column.cell_name(position)} is ambiguous, and no "
        "day above 12 settles it. Pass dayfirst=True if the day comes first, or dayfirst=False."
    )


def _assembled(column: Column, parsed: list[_Written | None], dayfirst: bool) -> Moments:
    places = column.distinct[1]
    days = np.array([_day_number(date, dayfirst) if date else 1 for date in parsed])
    order = "day" if dayfirst else "month"
    loose = any(date and not date.order_known for date in parsed)
    column.refuse(days[places] == 0, "a date that exists" + f", with the {order} first" * loose)
    clock = np.array([date.seconds if date else 0 for date in parsed])
    microseconds = (days - 1) * 86_400_000_000 + np.round(clock * 1e6).astype(np.int64)
    moments = np.datetime64("0001-01-01", "us") + microseconds.astype("timedelta64[us]")
    moments[[date is None for date in parsed]] = np.datetime64("NaT", "us")
    return np.asarray(moments[places])


def _day_number(date: _Written, dayfirst: bool) -> int:
    """Counted from 1 in the year 1, or 0 if there is no such day."""
    month, day = (date.month, date.day) if dayfirst or date.order_known else (date.day, date.month)
    try:
        return datetime.date(date.year, month, day).toordinal()
    except ValueError:
        return 0
