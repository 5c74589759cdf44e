"""The ages at which a life is examined. All come from its own quantiles, so no unit is favoured."""

from contextlib import suppress
from functools import cached_property

import numpy as np

from relteach._errors import TooLargeError
from relteach._numbers import Floats
from relteach.ageing._search import thinned
from relteach.lifetimes import Lifetime
from relteach.lifetimes._times import Times

SHORT_SEARCH = 11.0
_LAST_HAZARD = 500.0  # R is then 1e-217
_LEVELS = np.concatenate([np.geomspace(1e-16, 0.01, 57), np.geomspace(0.01, _LAST_HAZARD, 190)[1:]])
_BODY = 0.01, 8.0
_MOST_OF_A_KIND = 1_200
_NEAR_A_CORNER = np.array([1e-6, 1e-4, 1e-3, 0.01, 0.03, 0.1])
_WIDEST_RATIO = 1e60
_FAR_POWERS = np.geomspace(0.01, 290, 90)


class Ages:
    def __init__(self, life: Lifetime) -> None:
        self._life = life
        self.start, self.end = life._support()

    @cached_property
    def last_hazard(self) -> float:
        """Where the search ends. A life with a great many steps is followed less far."""
        if not self._life._has_jumps():
            return _LAST_HAZARD
        for level in _LAST_HAZARD, 100.0:
            with suppress(TooLargeError):
                self._life._log_chances(Times.at(1e12))  # some laws get there only by adding up
                self._life._jumps(*self._life._time_at(np.array([_LEVELS[0], level + 36])))
                return level
        return SHORT_SEARCH

    @cached_property
    def _quantiles(self) -> Floats:
        times = self._life._time_at(_LEVELS[self.last_hazard >= _LEVELS])
        return np.asarray(times[np.isfinite(times)])

    @cached_property
    def scale(self) -> float:
        """A typical time beyond the minimum life: the median, where that is any."""
        ages = self._quantiles - self._origin
        middle = int(np.searchsorted(_LEVELS, np.log(2)))
        choices = [*ages[middle:], *ages[:middle][::-1], abs(self._origin)]
        return float(next((age for age in choices if age > 0), 1.0))

    @property
    def _origin(self) -> float:
        return self.start if np.isfinite(self.start) else 0.0

    @cached_property
    def atoms(self) -> Floats:
        """The times that have a probability of their own."""
        if not self._life._has_jumps() or not len(self._quantiles):
            return np.empty(0)
        last = self.end if np.isfinite(self.end) else self._quantiles[-1]
        times = self._life._jumps(self._quantiles[0], last)
        reached = self._life._log_reaching(Times.at(times)) >= -self.last_hazard
        return np.asarray(times[reached & (self._life._mass(Times.at(times)) > 1e-12)])

    @cached_property
    def corners(self) -> Floats:
        return np.union1d(self._life._landmarks.origins, self.atoms)

    @cached_property
    def whole(self) -> Floats:
        """Its quantiles, those of its parts, and either side of each corner."""
        landmarks = self._life._landmarks
        early, late = landmarks.offsets[:, :-1, np.newaxis], landmarks.offsets[:, 1:, np.newaxis]
        shares = np.arange(12) / 12
        between = np.where(
            early * late > 0, early * (late / early) ** shares, early + (late - early) * shares
        )
        of_parts = np.unique(landmarks.origins[:, np.newaxis, np.newaxis] + between)
        corners = thinned(self.corners, _MOST_OF_A_KIND // 12)
        atoms = thinned(self.atoms, _MOST_OF_A_KIND)
        times = [
            self._quantiles[~np.isin(self._quantiles, corners)],
            thinned(self._within_reach(of_parts[~np.isin(of_parts, corners)]), _MOST_OF_A_KIND),
            np.outer(corners[corners != 0], 1 + np.append(_NEAR_A_CORNER, -_NEAR_A_CORNER)).ravel(),
            np.outer(atoms, [1 - 1e-6, 1]).ravel(),
            self._origin * np.linspace(0, 1, 9)[1:-1],
            self._origin + self.scale * np.append(_NEAR_A_CORNER, np.linspace(0.2, 4, 39)),
        ]
        return self._within_reach(np.unique(np.concatenate(times)))

    @cached_property
    def body(self) -> Floats:
        """The ages of most failures, where a counterexample means most to a reader."""
        used = self._life._cumulative_hazard(Times.at(self.whole))
        return np.asarray(self.whole[(used >= _BODY[0]) & (used <= _BODY[1])])

    @cached_property
    def far(self) -> Floats:
        """As far as floats go, both ways. Only a life in closed form can be trusted there."""
        ages = self.scale * 10 ** np.append(-_FAR_POWERS, _FAR_POWERS)
        times = np.unique(self._origin + np.append(ages, -ages if self.start < 0 else []))
        return np.asarray(times[(times > self.start) & (times < min(self.end, 1e300))])

    def _within_reach(self, times: Floats) -> Floats:
        distance = np.abs(times - self._origin) / self.scale
        # Just after a minimum life, and just before a last one, a float has no digits left.
        reach = (distance < _WIDEST_RATIO) & (distance > 1 / _WIDEST_RATIO)
        reach &= np.abs(times - self._origin) > 1e-9 * abs(self._origin)
        if np.isfinite(self.end):
            reach &= self.end - times > 5e-7 * max(self.end - self._origin, abs(self.end))
        times = times[reach | np.isin(times, self.atoms)]
        return np.asarray(
            times[self._life._log_reaching(Times.at(times)) >= -self.last_hazard * 1.001]
        )
