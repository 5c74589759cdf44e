"""Starts and ends that look like plain numbers, but may be times of day: 0755 or 7.55."""

import re
from dataclasses import replace

import numpy as np

from relteach._errors import InputError
from relteach.availability._reading import _headers as headers
from relteach.availability._reading._cells import content, rises
from relteach.availability._reading._options import Options
from relteach.availability._reading._report import Journal
from relteach.availability._reading._roles import Roles
from relteach.tables._table import Column

_RUN_TOGETHER = re.compile(r"\d{1,4}", re.ASCII)
_WITH_A_POINT = re.compile(r"(\d\d?)(?:[.,](\d\d?))?", re.ASCII)
_CONVINCING = 15
"""So many different endings all lie below 60 by chance less than once in 2,000 logs."""


def with_times_of_day(
    roles: Roles, may_be_dated: bool, options: Options, journal: Journal
) -> Roles:
    """Taken as numbers, 0755 to 0805 would last 50, and every day would lie on the first."""
    columns = {x: column for x in ("start", "end") if (column := roles.get(x))}
    if not may_be_dated or "start" not in columns or content(start := columns["start"]) != "number":
        return roles
    if all(re.fullmatch(r"0([.,]\d+)?", text) for text in start.sample):  # Fractions of a day.
        return roles
    is_dated = "date" in roles.used or len(roles.used["start"]) > 1
    date = None if is_dated else _spare_date(roles)
    times = _as_times(list(columns.values()))
    is_told = options.clock == "h:mm" and (is_dated or date is not None)
    if times and (is_told or _leave_no_doubt({x: times[x] for x in start.sample if x in times})):
        used = dict(roles.used) | ({"date": (date,)} if date else {})
        for role, column in columns.items():
            cells = np.array([times.get(x, x) for x in column.distinct[0]], object)
            used[role] = (*used[role][:-1], replace(column, cells=cells[column.distinct[1]]))
        first = start.sample[0]
        journal.notes.append(f"{start.name!r} has times of day: {first} is {times[first]}.")
        return Roles(used, [x for x in roles.unused if x is not date])
    if times and (date or is_dated):
        raise InputError(
            f"The column {start.name!r} holds {start.sample[0]}, which may be the time of day "
            f"{times[start.sample[0]]}. If so, pass clock='h:mm'. If its numbers count on from one "
            "day to the next, pass date=False."
        )
    if date and len(date.distinct[0]) > 1 and not rises(start):
        raise InputError(
            f"The numbers in {start.name!r} seem to begin again with each day in {date.name!r}. "
            "Write them as times of day, such as 06:30. If they count on from one day to the next, "
            "pass date=False."
        )
    return roles


def _spare_date(roles: Roles) -> Column | None:
    dated = [x for x in roles.unused if content(x) == "date"]
    return next((x for x in dated if headers.time_meaning(x.name) == "time"), None)


def _as_times(columns: list[Column]) -> dict[str, str]:
    """Each number as a time of day. Empty if any cannot be one."""
    if any(headers.unit_in(column.name) for column in columns):
        return {}
    if not (_read(columns[0].sample[0], False) or _read(columns[0].sample[0], True)):
        return {}
    texts = [x for column in columns for x in column.distinct[0] if any(map(str.isdigit, x))]
    has_point = not all(map(str.isdigit, texts))
    times = {text: time for text in texts if (time := _read(text, has_point))}
    return times if times.keys() == set(texts) else {}


def _read(text: str, has_point: bool) -> str | None:
    if has_point and (found := _WITH_A_POINT.fullmatch(text)):
        # A spreadsheet shows 7.50 as 7.5.
        hours, minutes = int(found[1]), int((found[2] or "").ljust(2, "0"))
    elif not has_point and _RUN_TOGETHER.fullmatch(text):
        hours, minutes = divmod(int(text), 100)
    else:
        return None
    return f"{hours:02}:{minutes:02}" if minutes < 60 and (hours, minutes) <= (24, 0) else None


def _leave_no_doubt(times: dict[str, str]) -> bool:
    is_padded = all(len(x) == 4 and x.isdigit() for x in times) and min(times)[0] == "0"
    # Within one hour, plain numbers too stay below 60.
    hours, minutes = ({time[part] for time in times.values()} for part in (slice(2), slice(3, 5)))
    return is_padded or (len(minutes) >= _CONVINCING and len(hours) > 3)
