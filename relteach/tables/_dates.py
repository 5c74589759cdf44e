"""Dates, times of day and durations written as h:mm:ss."""

import datetime
import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.tables._grid import as_text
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
_DAY = re.compile(
    r"(\d{1,4}|[a-z]{3,10})([-/. ]) ?(\d{1,2}|[a-z]{3,10})[-/., ] ?(\d{1,4})\.?,?", re.ASCII
)
_COMPACT_DAY = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])(0[1-9]|[12]\d|3[01])", re.ASCII)
_TIME_OF_DAY = re.compile(
    r"(\d\d?):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?"
    r"\s?(?:([ap])\.?\s?m\.?)? ?(z|utc|[-+]\d\d(?::?\d\d)?)?"
)
_ZONE = re.compile(r"(?::\d\d|[.,]\d+|m\.?) ?(z|utc|[-+]\d\d(?::?\d\d)?)$")
_DAY_ZERO = re.compile(r"^(1899-12-3[01]|1900-01-01)[ T]?")  # What programs put before a bare time.
_FRACTION = re.compile(r"0([.,]\d+)?", re.ASCII)
_BEFORE_TIME = re.compile(r"[ tT](?=\d\d?:)")
_CLOCK = re.compile(r"(?:(\d+) days?,? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?", re.ASCII)
_NO_DATE = {"", "na", "n/a", "nat", "nan", "null", "none", "-", "–", "—"}
_WANTED = "a date, such as 2025-03-13 or 13/03/2025 06:30"


class _Day(NamedTuple):
    """A date whose day and month may yet have to change places."""

    year: int
    month: int
    day: int
    order_known: bool


class _Written:
    """A column of dates in text. Days and times of day repeat, so each is parsed once."""

    def __init__(self, column: Column, dayfirst: bool | None) -> None:
        self.column = column
        halves = _days_and_times(column)
        texts, self.places = replace(column, cells=halves[0]).distinct
        self.days = [_day(text, dayfirst) for text in texts]
        missing = np.array([text.lower() in _NO_DATE for text in texts])[self.places]
        self.missing = missing & (halves[1] == "")
        texts, places = replace(column, cells=halves[1]).distinct
        self.seconds, zoned = np.array([_time_of_day(text) for text in texts])[places].T
        self.zoned = zoned > 0
        unread = self.where(lambda day: day is None) | np.isnan(self.seconds)
        column.refuse(unread & ~self.missing, _WANTED)
        self._refuse_half_converted()

    def _refuse_half_converted(self) -> None:
        """A spreadsheet set to the other order swaps 03/04/2025, and leaves 13/04/2025 as text."""
        stored = [day for day in self.days if day and day.order_known]
        left = [day for day in self.days if day and not day.order_known]
        if (
            left
            and all(max(x.day, x.month) > 12 for x in left)
            and all(x.day <= 12 for x in stored)
        ):
            self.column.refuse(
                self.where(lambda day: day and day.order_known and day.day != day.month),
                "written like the other dates, or a spreadsheet may have swapped its day and month",
                "Check it against the original, and write all the dates in one way.",
            )

    def where(self, test: Callable[[_Day | None], object]) -> NDArray[np.bool_]:
        return np.array([bool(test(day)) for day in self.days])[self.places]

    def moments(self, dayfirst: bool) -> Moments:
        days = np.array([_day_number(x, dayfirst) if x else 1 for x in self.days])[self.places]
        loose = any(day and not day.order_known for day in self.days)
        order = f", with the {'day' if dayfirst else 'month'} first"
        self.column.refuse(days == 0, "a date that exists" + order * loose)
        microseconds = (days - 1) * 86_400_000_000 + np.round(self.seconds * 1e6).astype(np.int64)
        moments = np.datetime64("0001-01-01", "us") + microseconds.astype("timedelta64[us]")
        return np.where(self.missing, np.datetime64("NaT", "us"), moments)


def _days_and_times(column: Column) -> NDArray[np.object_]:
    """Each cell cut before its time of day. One search of all the text is quicker than many."""
    cells = column.cells.tolist()
    text = "\0".join(cells if column.written.all() else map(as_text, cells))
    marked = _BEFORE_TIME.sub("\x1a", text)  # A table's cells hold neither of these marks.
    halves = [half for cell in marked.split("\0") for half in cell.partition("\x1a")[::2]]
    return np.array(halves, object).reshape(-1, 2).T


def is_date(text: str) -> bool:
    day, *time = _BEFORE_TIME.split(text, maxsplit=1)
    return _day(day, dayfirst=True) is not None and not np.isnan(_time_of_day("".join(time))[0])


def dates(columns: Sequence[Column], dayfirst: bool | None = None) -> list[Moments]:
    """Each column's moments, with NaT for a missing one. Times with a zone are given in UTC.

    The columns are read together, so that 13/03/2025 in one settles 03/04/2025 in another.
    """
    moments = {column: iso for column in columns if (iso := _from_iso(column)) is not None}
    written = [_Written(column, dayfirst) for column in columns if column not in moments]
    unzoned = [~x.zoned & ~x.missing for x in written] + [~np.isnat(x) for x in moments.values()]
    if any(cells.any() for cells in unzoned):
        for x in written:
            x.column.refuse(x.zoned, "without a time zone, like others", "Give all or none one.")
    if dayfirst is None:
        dayfirst = _day_comes_first(written)
    moments |= {x.column: x.moments(dayfirst) for x in written}
    return [moments[column] for column in columns]


def zone_offsets(column: Column) -> Floats | None:
    """The seconds by which each cell's clock is ahead of UTC, or None if no zone is written."""
    if not column.sample or not _ZONE.search(column.sample[0].lower()):
        return None
    tails = np.array([as_text(cell)[-16:].lower() for cell in column.cells.tolist()], object)
    texts, places = replace(column, cells=tails).distinct
    zones = map(_ZONE.search, texts)
    return np.array([_offset(zone[1]) if zone else np.nan for zone in zones], float)[places]


def is_time_of_day(text: str) -> bool:
    return bool(text) and not np.isnan(_time_of_day(_DAY_ZERO.sub("", text))[0])


def times_of_day(column: Column) -> Floats:
    """Seconds from midnight, with NaN for a missing time. A spreadsheet's 0.25 is 06:00."""
    if column.cells.dtype.kind == "m":
        return np.asarray(column.cells / np.timedelta64(1, "s"))
    texts, places = column.distinct
    missing = np.array([text.lower() in _NO_DATE for text in texts])[places]
    seconds = np.array([_seconds_from_midnight(text) for text in texts])[places]
    column.refuse(np.isnan(seconds) & ~missing, "a time of day with no zone, such as 06:30")
    return np.where(missing, np.nan, seconds)


def _seconds_from_midnight(text: str) -> float:
    if _FRACTION.fullmatch(text):
        return round(86_400 * float(text.replace(",", ".")))
    seconds, zoned = _time_of_day(_DAY_ZERO.sub("", text))
    return np.nan if zoned else seconds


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


def _day(text: str, dayfirst: bool | None) -> _Day | None:
    if compact := _COMPACT_DAY.fullmatch(text):
        return _Day(int(compact[1]), int(compact[2]), int(compact[3]), order_known=True)
    match = _DAY.fullmatch(unaccented(text).strip().replace(" de ", " "))
    if match is None:
        return None
    first, mark, second, third = match.groups()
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
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900
    return _Day(
        century + int(year), _MONTHS.get(month) or int(month), int(day), named or year_first
    )


def _time_of_day(text: str) -> tuple[float, bool]:
    """Seconds from midnight, or NaN if it is no time; and whether it has a zone."""
    match = _TIME_OF_DAY.fullmatch(text.lower() or "0:00")
    if match is None:
        return np.nan, False
    hours, minutes, seconds, half, zone = match.groups()
    clock = _seconds(hours, minutes, seconds)
    if clock > 86_400 or (half and int(hours) > 12):
        return np.nan, False
    if half:
        clock = clock % 43_200 + 43_200 * (half == "p")
    return clock - _offset(zone or "z"), bool(zone)


def _offset(zone: str) -> float:
    if zone[0] not in "+-":
        return 0
    return int(f"{zone[0]}1") * _seconds(zone[1:3], zone[3:].lstrip(":"), None)


def _is_open(date: _Day | None) -> bool:
    return date is not None and not date.order_known and date.day != date.month


def _day_comes_first(written: list[_Written]) -> bool:
    open_dates = [date for x in written for date in x.days if date and _is_open(date)]
    day_first = sum(date.day > 12 >= date.month for date in open_dates)
    month_first = sum(date.month > 12 >= date.day for date in open_dates)
    if day_first or month_first or not open_dates:
        return day_first >= month_first  # A date in the other order will be refused.
    column, cells = next((x.column, cells) for x in written if (cells := x.where(_is_open)).any())
    position = int(cells.argmax())
    raise InputError(
        f"The date {column.text(position)!r} in {column.cell_name(position)} is ambiguous, and no "
        "day above 12 settles it. Pass dayfirst=True if the day comes first, or dayfirst=False."
    )


def _day_number(date: _Day, dayfirst: bool) -> int:
    """Counted from 1 in the year 1, or 0 if there is no such day."""
    month, day = (date.month, date.day) if dayfirst or date.order_known else (date.day, date.month)
    try:
        return datetime.date(date.year, month, day).toordinal()
    except ValueError:
        return 0
