"""The arguments that settle what a log leaves open, checked and in one form."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from relteach._errors import InputError, listed
from relteach.tables._dates import is_time_of_day, times_of_day
from relteach.tables._durations import SHORT_FORMS
from relteach.tables._grid import as_text
from relteach.tables._table import Column

_CHOICES = {
    "join": ("none", "same cause", "all"),
    "gaps": ("off", "unknown", "running"),
    "impossible": ("refuse", "unknown"),
    "clock": tuple(SHORT_FORMS),
    "dayfirst": (True, False),
}


@dataclass(frozen=True)
class Options:
    """Each is None if it was not given. Times of day are in seconds from midnight."""

    running: list[str] | None
    planned: list[str] | None
    unplanned: list[str] | None
    merge: Mapping[Any, Any] | None
    join: str | None
    shift_changes: list[float] | None
    working_hours: list[float] | None
    days_off: list[str] | None
    gaps: str | None
    tolerance: float | None
    impossible: str | None
    since: Any
    until: Any
    timezone: Any
    day_starts: list[float] | None
    unit: str | None
    clock: str | None
    dayfirst: bool | None
    decimal: str | None

    def __post_init__(self) -> None:
        for name, choices in _CHOICES.items():
            if not isinstance(value := getattr(self, name), str | int | None) or (
                value is not None and value not in choices
            ):
                raise InputError(f"{name} must be one of {listed(choices)}, not {value!r}.")
        if self.unit is not None and not (isinstance(self.unit, str) and self.unit):
            raise InputError(f"unit must be a name such as 'minutes', not {self.unit!r}.")
        if self.tolerance is not None and not (
            isinstance(self.tolerance, Real) and 0 <= float(self.tolerance) < np.inf
        ):
            raise InputError(
                f"tolerance must be a time, 0 or more, in the log's unit, not {self.tolerance!r}."
            )
        if self.merge is not None and not (
            isinstance(self.merge, Mapping)
            and all(isinstance(name, str | Real) and name != "" for name in self.merge.values())
        ):
            raise InputError(
                "merge must give causes their new names, as in merge={'Filer': 'Filler'}, not "
                f"{self.merge!r}."
            )
        if self.working_hours is not None and len(set(self.working_hours)) != 2:
            raise InputError(
                "working_hours must be two different times of day, when work begins and when it "
                "ends, as in working_hours=('06:00', '22:00')."
            )
        if self.day_starts is not None and len(self.day_starts) != 1:
            raise InputError("day_starts must be one time of day, as in day_starts='06:00'.")

    def refuse(self, names: str, reason: str) -> None:
        """An argument that can have no effect is a mistake, and must not pass unseen."""
        for name in names.split():
            if getattr(self, name) is not None:
                raise InputError(f"{name}= was given, but {reason}. Leave it out.")


def texts(given: Any) -> list[str] | None:
    """One value or several, each as a table's cell would show it."""
    if given is None:
        return None
    several = isinstance(given, Iterable) and not isinstance(given, str)
    return [as_text(value).strip() for value in (given if several else [given])]


def clock_times(given: Any, name: str) -> list[float] | None:
    if (written := texts(given)) is None:
        return None
    try:
        if all(map(is_time_of_day, written)):
            return (times_of_day(as_column(written, name)) % 86_400).tolist() if written else []
    except InputError:
        pass
    raise InputError(f"{name} must be in times of day, such as '06:00', not {given!r}.")


def as_column(values: list[str], name: str) -> Column:
    """An argument, so that it can be read as the table's cells are."""
    return Column(name, np.array(values, object), np.arange(1, len(values) + 1))
