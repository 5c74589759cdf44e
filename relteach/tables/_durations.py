"""Lengths of time that are written out: 0:05:30, 25:30:00, 1 h 30 min, PT5M."""

import datetime
import re

import numpy as np

from relteach._numbers import Floats
from relteach.tables._headers import SECONDS_IN, UNITS, unaccented
from relteach.tables._numbers import possible_values
from relteach.tables._table import Column

_CLOCK = re.compile(r"(?:(\d+) ?(?:days?|d),? )?(\d+):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_PART = re.compile(r"(\d+(?:[.,]\d+)?) ?([a-z]+)\.?,? ?")
_ISO = re.compile(r"p(\d+d)?t(.+)")
# A spreadsheet shows 25:30:00 as half past one on the first day of its calendar.
_IN_1900 = re.compile(r"(1899-12-3[01]|1900-0[12]-\d\d)(?: (.+))?")
_UNITS = {word: unit for word, unit in UNITS.items() if unit in SECONDS_IN}
_UNITS |= {"m": "minutes", "p": "minutes"}
SHORT_FORMS = {"h:mm": 60, "m:ss": 1}
"""What 5:30 may mean, and how many seconds its last digit is worth."""


def is_duration(text: str) -> bool:
    return not np.isnan(_seconds(text, "h:mm", "."))


def written_seconds(column: Column, short_form: str | None, decimal: str | None) -> Floats:
    """The seconds in each cell, with NaN for an empty one. 5:30 needs its `short_form`."""
    if column.cells.dtype.kind == "m":
        return np.asarray(column.cells / np.timedelta64(1, "s"))
    texts, places = column.distinct
    if all(text.startswith("1900-01-01") for text in texts if text):
        column.refuse(~column.empty, "a length of time, and not a date", "Write it as h:mm:ss.")
    seconds = np.array([_seconds(text, short_form, decimal) for text in texts])[places]
    if (unread := np.isnan(seconds) & ~column.empty).any():
        text = column.text(int(unread.argmax()))
        remedy = ""
        if is_duration(text):
            remedy = (
                "Pass clock='h:mm' for hours and minutes, or clock='m:ss' for minutes and seconds."
                if ":" in text
                else "Pass decimal='.' or decimal=','."
            )
        wanted = "readable in one way only" if remedy else "a length of time, as 5.5 or 0:05:30"
        column.refuse(unread, wanted, remedy)
    return seconds


def _seconds(text: str, short_form: str | None, decimal: str | None) -> float:
    if len(text) > 60:
        return np.nan
    if text.startswith(("-", "−")):
        return -_seconds(text[1:], short_form, decimal)
    if clock := _CLOCK.fullmatch(text):
        days, first, second, third = clock.groups()
        short = 60 * int(first) + int(second)
        if third is None and not days:
            return short * SHORT_FORMS.get(short_form or "", np.nan)
        return 86_400 * int(days or 0) + 60 * short + float((third or "0").replace(",", "."))
    if dated := _IN_1900.fullmatch(text):
        return 86_400 * _days_counted(dated[1]) + _seconds(dated[2] or "0:00", "h:mm", decimal)
    text = unaccented(text)
    if iso := _ISO.fullmatch(text):
        text = "".join(iso.groups(""))
    if not text or _PART.sub("", text):
        return np.nan
    parts = _PART.findall(text)
    return sum(_number(x, decimal) * SECONDS_IN.get(_UNITS.get(y, ""), np.nan) for x, y in parts)


def _days_counted(date: str) -> float:
    try:
        return max(0, (datetime.date.fromisoformat(date) - datetime.date(1899, 12, 31)).days)
    except ValueError:
        return np.nan


def _number(text: str, decimal: str | None) -> float:
    values = possible_values(text)
    if len(values) == 1:
        return values.pop()
    if not values or decimal is None:
        return np.nan
    return min(values) if decimal in text else max(values)
