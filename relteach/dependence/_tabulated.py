"""A life whose density takes an integral at each time. It is worked out once, and kept."""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from relteach._errors import NotConvergedError
from relteach._numbers import Floats
from relteach.dependence._curve_table import CurveTable
from relteach.lifetimes import Lifetime
from relteach.lifetimes._from_density import FromDensity
from relteach.lifetimes._inverse import first_reaching
from relteach.lifetimes._logs import LogChances
from relteach.lifetimes._times import Landmarks, Times

LAST_HAZARD = 650.0
"""Past this H, where R is 1e-282, the life counts as over."""

_LAST_FOR_MEANS = 600.0
_NEGLIGIBLE = -760.0
_MARKED_RUNGS = [1, 3, 5, 6, 8, 10, 11]


class Tabulated(FromDensity):
    _negligible = -720.0

    @abstractmethod
    def _integrated_log_density(self, ages: Floats) -> Floats:
        """ln f, at ages counted from the start of the support."""

    @abstractmethod
    def _reach(self) -> tuple[float, float]:
        """The first age that matters, and the last."""

    @property
    @abstractmethod
    def _rough_landmarks(self) -> Landmarks:
        """From the parts alone. Their origins are all of the corners."""

    def _curve_landmarks(self) -> Landmarks:
        return self._rough_landmarks

    @cached_property
    def _landmarks(self) -> Landmarks:
        return Landmarks.joined([self._curve_landmarks(), self._own_landmarks()])

    @cached_property
    def _corners(self) -> Floats:
        return np.unique(self._curve_landmarks().origins)

    def _table(self, curve: Callable[[Floats, Floats], Floats], negligible: float) -> CurveTable:
        start, (first, last) = self._support()[0], self._reach()
        corners = self._corners - start
        last = corners[-1] if np.isfinite(self._support()[1]) else max(last, 2 * corners[-1])
        marks = marks_of(self._curve_landmarks(), start)
        return CurveTable(curve, corners, first, last, marks, negligible)

    @cached_property
    def _log_densities(self) -> CurveTable:
        """Of ln(f · age), which is free of the unit of time."""

        def curve(corner: Floats, distance: Floats) -> Floats:
            return self._integrated_log_density(corner + distance) + np.log(corner + distance)

        return self._table(curve, _NEGLIGIBLE)

    @cached_property
    def _log_odds(self) -> CurveTable:
        """Of ln(R/F), from which each comes back with all its digits."""
        if abs(self._log_whole_area) > 1e-8:
            raise NotConvergedError(
                f"The density of {self!r} could not be worked out to nine digits: its area came to "
                f"{np.exp(self._log_whole_area):.10g}. Use simulate."
            )
        ages = self._corners - self._support()[0]

        def curve(corner: Floats, distance: Floats) -> Floats:
            times = Times(self._corners[np.searchsorted(ages, corner)], distance)
            log_r, log_f = FromDensity._log_chances(self, times)
            return np.clip(log_r - log_f, -1e9, 1e9)

        return self._table(curve, -LAST_HAZARD - 20)

    def _looked_up(self, table: CurveTable, t: Times) -> Floats:
        return table(np.array([t.since(corner) for corner in self._corners]))

    def _log_curve(self, t: Times) -> Floats:
        start, end = self._support()
        age = t.since(start)
        logs = self._looked_up(self._log_densities, t) - np.log(age)
        if (age == 0).any():  # the density starts as a power of the age, which tends to 0, c or ∞
            near, nearer = self._log_curve(Times.at([1e-200, 1e-300], start))
            logs[age == 0] = near if abs(near - nearer) < 1e-6 else np.sign(nearer - near) * np.inf
        return np.where((age >= 0) & (age < np.inf) & ~(t.since(end) >= 0), logs, -np.inf)

    def _log_chances(self, t: Times) -> LogChances:
        start, end = self._support()
        odds = self._looked_up(self._log_odds, t)
        odds[(odds < -LAST_HAZARD) | (t.since(end) >= 0) | (t.offset == np.inf)] = -np.inf
        odds[t.since(start) <= 0] = np.inf
        return -np.logaddexp(0, -odds), -np.logaddexp(0, odds)

    def _mean_left(self, t: Times) -> Floats:
        if (late := self._cumulative_hazard(t) > _LAST_FOR_MEANS).any():
            raise self._no_survivors(float(t.since()[late][0]), "mean residual life")
        return super()._mean_left(t)


def marks_of(landmarks: Landmarks, start: float) -> Floats:
    """A few of the ages, counted from `start`, at which things happen."""
    ages = (landmarks.origins - start)[:, np.newaxis] + landmarks.offsets[:, _MARKED_RUNGS]
    return np.unique(ages[(ages > 0) & (ages < np.inf)])


def reach_of(life: Lifetime, first_hazard: float = 1e-100) -> tuple[float, float]:
    """The ages, from its start, between which a life does all that a float can show."""
    start, end = life._support()
    first, median, last = first_reaching(
        lambda age: life._cumulative_hazard(Times.at(age, start)),
        np.array([first_hazard, np.log(2), 750.0]),
        0,
        end - start,
    )
    return max(first, 1e-130 * median, 1e-200), min(last, 1e80 * median)


def corners_of(life: Lifetime) -> Floats:
    start, end = life._support()
    corners = np.union1d(life._landmarks.origins, [start, end])
    return corners[(corners >= start) & (corners <= end) & np.isfinite(corners)]
