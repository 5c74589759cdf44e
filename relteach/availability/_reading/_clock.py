"""The line's wall clock: its time zone, its changes, and the hours in which the line works.

A moment is a float that counts microseconds from 1970, which is exact until the year 2255. NaN is
a moment that is not known.
"""

import datetime
import zoneinfo
from dataclasses import dataclass
from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.availability._reading._options import Options, as_column
from relteach.tables._dates import Moments, clock_text, dates, is_date, zone_offsets
from relteach.tables._headers import folded

SECOND = 1e6
MINUTE = 60 * SECOND
HOUR = 60 * MINUTE
DAY = 24 * HOUR
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
_IN_SPANISH = ("lunes", "martes", "miercoles", "jueves", "viernes", "sabado", "domingo")
_IN_HUNGARIAN = ("hetfo", "kedd", "szerda", "csutortok", "pentek", "szombat", "vasarnap")
_WEEKDAY_OF = {
    spelling.lower(): number
    for names in (WEEKDAYS, _IN_SPANISH, _IN_HUNGARIAN)
    for number, name in enumerate(names)
    for spelling in (name, name[:3])
}


def as_floats(moments: Moments) -> Floats:
    return np.asarray((moments - np.datetime64("1970-01-01")) / np.timedelta64(1, "us"))


def weekday(days: Floats) -> Floats:
    """Of days counted from 1970, which began on a Thursday. Monday is 0."""
    return (days + 3) % 7


def time_text(time_of_day: float) -> str:
    return clock_text(time_of_day / SECOND).removesuffix(":00").zfill(5)


def time_zone(name: Any) -> datetime.tzinfo | None:
    if name is None or isinstance(name, datetime.tzinfo):
        return name
    try:
        return zoneinfo.ZoneInfo(name)
    except (KeyError, ValueError, TypeError, OSError):
        raise InputError(
            f"timezone must be a name such as 'Europe/Budapest', not {name!r}."
        ) from None


@dataclass(frozen=True)
class Clock:
    """It follows a zone; or else the offsets that the file gives; or else it never changes."""

    zone: datetime.tzinfo | None = None
    offsets: tuple[Floats, Floats] | None = None
    """Moments in order, and how far the clock is ahead of UTC at each."""

    def shown(self, moments: Floats) -> Floats:
        """What the clock shows at these moments."""
        if self.zone is None:
            return moments + self._offsets_near(moments)
        index = _index(moments).tz_localize("UTC").tz_convert(self.zone)
        return as_floats(index.tz_localize(None).to_numpy())

    def moments(self, shown: Floats, first: bool = True, missing: str = "shift_forward") -> Floats:
        """When the clock shows these times. An hour comes twice when it goes back."""
        if self.zone is None:
            return shown - self._offsets_near(shown + 2 * HOUR - self._offsets_near(shown))
        index = _index(shown)
        both = [
            index.tz_localize(self.zone, ambiguous=np.full(len(shown), x), nonexistent=missing)
            for x in (True, False)
        ]
        one, other = (as_floats(x.tz_convert(None).to_numpy()) for x in both)
        return np.asarray(np.minimum(one, other) if first else np.maximum(one, other))

    def _offsets_near(self, moments: Floats) -> Floats:
        if self.offsets is None:
            return np.zeros(len(moments))
        known, offsets = self.offsets
        return offsets[np.searchsorted((known[1:] + known[:-1]) / 2, moments)]

    def argument(self, name: str, value: Any, dayfirst: bool | None) -> float:
        """The moment that an argument gives."""
        column = as_column([str(value)], name)
        try:
            if is_date(str(value)):
                moment = as_floats(dates([column], dayfirst)[0])
                if zone_offsets(column) is None:
                    return float(self.moments(moment)[0])
                is_zoned = self.zone is not None or self.offsets is not None
                offset = 0 if is_zoned else SECOND * np.sum(zone_offsets(column) or 0)
                return float(moment[0] + offset)
        except InputError:
            pass
        raise InputError(
            f"{name} must have the year first, as in '2025-03-13 06:00', not {value!r}."
        )


def _index(moments: Floats) -> Any:
    import pandas as pd

    whole = np.nan_to_num(moments).astype(np.int64).astype("datetime64[us]")
    return pd.DatetimeIndex(np.where(np.isnan(moments), np.datetime64("NaT", "us"), whole))


def time_off(first: float, last: float, clock: Clock, options: Options) -> tuple[Floats, Floats]:
    """When each spell outside working hours begins and ends, from before `first` to past `last`."""
    opens, closes = SECOND * np.array(options.working_hours or (options.day_starts or [0]) * 2)
    days = np.arange(first // DAY - 2, last // DAY + 3)
    bounds = days[[0, -1]] * DAY
    for day in options.days_off or ():
        if folded(day) in _WEEKDAY_OF:
            days = days[weekday(days) != _WEEKDAY_OF[folded(day)]]
        elif is_date(day):
            days = days[days != Clock().argument("days_off", day, options.dayfirst) // DAY]
        else:
            raise InputError(f"days_off takes days such as 'Sunday' or '2025-12-25', not {day!r}.")
    begin = clock.moments(np.append(bounds[0], days * DAY + closes + DAY * (closes <= opens)))
    end = clock.moments(np.append(days * DAY + opens, bounds[1]))
    return begin[begin < end], end[begin < end]
