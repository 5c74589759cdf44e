"""A stop log laid out along elapsed time, and the stretch of it that a figure shows."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.availability._log import StopLog
from relteach.plot._inputs import one_number

ROWS_AT_FIRST = 40
_SHORT_LOG = 60  # rows; it would be a pity to cut off the last few


@dataclass(frozen=True)
class Window:
    """The rows of a log that touch the time from `start` to `end`, and when things happen in them.

    A row's run lasts from `started` to `stopped`, and its stop from then until `restarted`. A time
    that is not known takes no room.
    """

    start: float
    end: float
    rows: StopLog
    started: Floats
    stopped: Floats
    restarted: Floats
    whole_time: float
    skips: bool
    """Whether some time that is not known comes before the end."""

    @classmethod
    def of(cls, log: StopLog, start: Any, end: Any) -> Window:
        lengths = np.nan_to_num(np.column_stack([log.uptime, log.downtime]))
        moments = np.r_[0.0, np.cumsum(lengths)]
        started, stopped, restarted = moments[:-1:2], moments[1::2], moments[2::2]
        start, end = _limits(restarted, start, end)
        # A row that only touches an edge is out, unless its stop begins in view.
        inside = (start < restarted) & (started < end)
        inside |= (start <= stopped) & ((stopped < end) | (stopped == end) & (end == moments[-1]))
        times = started[inside], stopped[inside], restarted[inside]
        whole = float(moments[-1])
        gaps = np.r_[unknown_times(log, started, stopped), breaks(log, stopped, whole)]
        return cls(start, end, log[inside], *times, whole, bool((gaps <= end).any()))

    def holds(self, times: Floats) -> NDArray[np.bool_]:
        return (self.start <= times) & (times <= self.end)

    def stops(self) -> NDArray[np.bool_]:
        """Which rows have a stop in view. The last row's may come too late."""
        in_time = (
            self.stopped <= self.end if self.end >= self.whole_time else self.stopped < self.end
        )
        return np.asarray((self.rows.failed | self.rows.planned) & in_time)

    def clipped(self, times: Floats) -> Floats:
        return np.clip(times, self.start, self.end)


def unknown_times(rows: StopLog, started: Floats, stopped: Floats) -> Floats:
    """Where the runs and the stops of unknown length fall."""
    return np.sort(np.r_[started[np.isnan(rows.uptime)], stopped[np.isnan(rows.downtime)]])


def breaks(rows: StopLog, stopped: Floats, whole_time: float) -> Floats:
    """Where the record breaks off and later goes on. That it ends on a run is no break."""
    return stopped[~(rows.failed | rows.planned) & (stopped < whole_time)]


def time_within(begins: Floats, ends: Floats, edges: Floats) -> Floats:
    """How much of the time between each two edges is covered by these spans, which are in order."""
    if not len(begins):
        return np.zeros(len(edges) - 1)
    covered = np.r_[0.0, np.cumsum(ends - begins)]
    corners = np.column_stack([begins, ends]).ravel()
    return np.asarray(np.diff(np.interp(edges, corners, np.repeat(covered, 2)[1:-1])))


def _limits(restarted: Floats, start: Any, end: Any) -> tuple[float, float]:
    if not (whole := float(restarted[-1])):
        raise InputError("No time is known to pass in this log, so it has no timeline.")
    first = 0.0 if start is None else _moment(start, "start")
    if not 0 <= first < whole:
        raise InputError(
            f"start is {start!r}, but this log runs from 0 to {whole:,.10g}. Give a time within it."
        )
    if end is None:
        ahead = restarted[restarted > first]
        return first, float(ahead[ROWS_AT_FIRST - 1]) if len(ahead) > _SHORT_LOG else whole
    if not (last := _moment(end, "end")) > first:
        raise InputError(f"end is {end!r}, but it must come after the start, {first:,.10g}.")
    return first, whole if math.isinf(last) else last


def _moment(value: Any, what: str) -> float:
    if isinstance(value, str | bool | np.datetime64 | np.timedelta64) or hasattr(value, "day"):
        raise InputError(
            f"{what} is {value!r}. Give a number: the time since the log began, in its own unit."
        )
    return one_number(value, what)
