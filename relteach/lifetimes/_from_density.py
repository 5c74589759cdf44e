"""A life of which only the density is known. R and F are its areas after t and before it."""

from abc import abstractmethod
from functools import cached_property

import numpy as np

from relteach._numbers import Floats
from relteach.lifetimes._lifetime import Lifetime
from relteach.lifetimes._logs import LogChances, from_the_smaller, log_complement
from relteach.lifetimes._quadrature import log_area_beyond, log_area_up_to
from relteach.lifetimes._times import Landmarks, Times

LAST_RESOLVED_HAZARD = 1e5
"""Past this H, ln f − ln R has fewer than ten digits after the point."""


class FromDensity(Lifetime):
    _negligible = -np.inf
    """An ln F below which no accuracy is sought."""

    @abstractmethod
    def _log_curve(self, t: Times) -> Floats:
        """The logarithm of the density, or of any multiple of it."""

    def _curve_landmarks(self) -> Landmarks:
        return self._landmarks

    @cached_property
    def _log_whole_area(self) -> float:
        start, end = self._support()
        return float(
            log_area_up_to(self._log_curve, start, Times.at(end), self._curve_landmarks())[0]
        )

    def _log_chances(self, t: Times) -> LogChances:
        (start, end), landmarks = self._support(), self._curve_landmarks()
        area = log_area_up_to(self._log_curve, start, t, landmarks, negligible=self._negligible)
        log_f = area - self._log_whole_area
        log_r = log_complement(np.minimum(log_f, 0))
        if (old := log_f > -1).any():
            beyond = log_area_beyond(self._log_curve, t[old], end, landmarks)
            log_r[old] = beyond - self._log_whole_area
        return from_the_smaller(log_r, log_f)

    def _log_density(self, t: Times) -> Floats:
        return self._log_curve(t) - self._log_whole_area

    def _density(self, t: Times) -> Floats:
        return np.exp(self._log_density(t))

    def _hazard(self, t: Times) -> Floats:
        used = self._cumulative_hazard(t)
        hazard = np.exp(np.log(self._density(t)) + used)
        if (late := used > 100).any():
            hazard[late] = np.exp(self._log_density(t[late]) + used[late])
        return np.where(used < LAST_RESOLVED_HAZARD, hazard, np.nan)
