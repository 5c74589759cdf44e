"""Lives that come straight from a log, with no family."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import UndefinedError
from relteach._numbers import Floats
from relteach.availability._inverse import chances_of_striking
from relteach.availability._ties import Order
from relteach.lifetimes import Lifetime
from relteach.lifetimes._logs import LogChances, log_complement
from relteach.lifetimes._times import HAZARD_LADDER, Landmarks, Times

MOST_STEPS = 2_000


class Empirical(Lifetime):
    """A Kaplan–Meier staircase: at each of `times`, the share `chances` of what is left fails.

    If it has not reached 0 by the `last` observation, it goes on with its mean hazard so far.
    """

    def __init__(self, times: Floats, chances: Floats, last: float) -> None:
        self._times, self._last = times[chances > 0], last
        with np.errstate(divide="ignore"):
            self._used = np.append(0.0, -np.cumsum(np.log1p(-chances[chances > 0])))
        self._rate = float(self._used[-1] / last) if self._used[-1] < np.inf else 0.0

    def __repr__(self) -> str:
        return f"<a staircase of {len(self._times):,} step{'s' * (len(self._times) != 1)}>"

    def _has_jumps(self) -> bool:
        return True

    def _is_discrete(self) -> bool:
        return not self._rate

    def _hazard_begins(self) -> float:
        return self._last if self._rate else np.inf

    def _support(self) -> tuple[float, float]:
        return float(self._times[0]), np.inf if self._rate else float(self._times[-1])

    def _jumps(self, start: float, end: float) -> Floats:
        return self._times

    def _own_landmarks(self) -> Landmarks:
        origin = Landmarks.corners([0.0])
        if not self._rate:
            return origin
        return Landmarks.joined([origin, Landmarks.of(self._last, HAZARD_LADDER / self._rate)])

    def _cumulative_hazard(self, t: Times) -> Floats:
        used = self._used[np.searchsorted(self._times, t.since(), "right")]
        return used + self._rate * np.maximum(t.since(self._last), 0) if self._rate else used

    def _log_chances(self, t: Times) -> LogChances:
        log_r = -self._cumulative_hazard(t)
        return log_r, log_complement(log_r)

    def _hazard(self, t: Times) -> Floats:
        return np.where(t.since(self._last) > 0, self._rate, 0.0)

    def _time_at(self, cumulative_hazard: Floats) -> Floats:
        steps = np.searchsorted(self._used[1:], cumulative_hazard * (1 - 1e-12))
        beyond = self._last + (cumulative_hazard - self._used[-1]) / (self._rate or np.nan)
        return np.where(steps < len(self._times), self._times.take(steps, mode="clip"), beyond)

    def _mean(self) -> float:
        area = np.exp(-self._used) @ np.diff(self._times, prepend=0, append=self._last)
        return float(area + (np.exp(-self._used[-1]) / self._rate if self._rate else 0))

    def _reliability_formula(self, t: Any) -> Any:
        raise UndefinedError(f"{self!r} has no formulas. Use numbers, or fit a family.")


def staircases(
    time: Floats, mode: NDArray[np.intp], modes: int, order: Order, most: int = MOST_STEPS
) -> list[Empirical | None]:
    """Kaplan–Meier for each mode at once. `mode` is −1 for a run that none of them ended.

    Runs of one length that ended in different modes are ties, and are undone by the line's own
    rule. So the staircases together give back the shares of the log.
    """
    ended = mode >= 0
    if not ended.any():
        return [None] * modes
    times, step = _steps(time[ended], most)
    stops = np.bincount(mode[ended] * len(times) + step, minlength=modes * len(times))
    stops = stops.reshape(modes, len(times))
    censored = np.sort(time[~ended])
    at_risk = np.cumsum(stops.sum(axis=0)[::-1])[::-1]
    at_risk += len(censored) - np.searchsorted(censored, times)
    chances = chances_of_striking(stops / at_risk, order)
    last = float(censored.max(initial=times[-1]))
    return [Empirical(times, row, last) if row.any() else None for row in chances]


def _steps(time: Floats, most: int) -> tuple[Floats, NDArray[np.intp]]:
    """The distinct times, and each one's place. Past `most`, neighbours move to their mean."""
    times, step = np.unique(time, return_inverse=True)
    if len(times) <= most:
        return times, step
    # Even in ln R, so that the few long runs, which hold much of the running time, stay apart.
    depth = np.log(len(times) / np.arange(len(times), 0, -1))
    group = np.unique((depth / depth[-1] * (most - 1)).astype(int), return_inverse=True)[1][step]
    return np.bincount(group, time) / np.bincount(group), group
