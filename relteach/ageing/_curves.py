"""A life's curves, as the ageing classes look at them. Each is NaN where it does not exist."""

from functools import cached_property

import numpy as np

from relteach._errors import DivergentError, InputError
from relteach._numbers import Floats
from relteach._results import as_text
from relteach.ageing._ages import SHORT_SEARCH, Ages
from relteach.ageing._search import remembered, thinned
from relteach.lifetimes import Lifetime
from relteach.lifetimes._times import Times

_MOST_STEPS = 3_000


class Curves:
    """For a life whose age runs continuously."""

    note = ""
    in_steps = False

    def __init__(self, life: Lifetime) -> None:
        self.life, self.ages = life, Ages(life)
        self.cumulative_hazard = remembered(self._cumulative_hazard)
        self.hazard = remembered(self._hazard)
        self.log_density = remembered(self._log_density)
        self.mean_left = remembered(self._mean_left)

    @cached_property
    def mean(self) -> float:
        try:
            return self.life._mean()
        except DivergentError:
            return np.inf

    @cached_property
    def grids(self) -> list[Floats]:
        return [grid[grid > 0] for grid in (self.ages.body, self.ages.whole)]

    def _cumulative_hazard(self, t: Floats) -> Floats:
        used = self.life._cumulative_hazard(Times.at(t))
        # Before the end of a life, an H of ∞ or 0 is only the end of the floats.
        most = 600 if self.life._is_discrete() else 1e300  # SciPy's discrete laws underflow
        lost = np.where(used > 1, used > most, (used < 1e-290) & (t > self.ages.start))
        exact = (used == 0) & self.life._has_jumps()
        return np.where(lost & (t < self.ages.end) & ~exact, np.nan, used)

    def _hazard(self, t: Floats) -> Floats:
        hazard = self.life._hazard(Times.at(t))
        known = np.isfinite(self.cumulative_hazard(t) + hazard)
        return np.where(known & ((hazard > 1e-290) | (hazard == 0)), hazard, np.nan)

    def _log_density(self, t: Floats) -> Floats:
        logs = self.life._log_density(Times.at(t))
        return np.where(np.isfinite(self.cumulative_hazard(t)) & (logs < np.inf), logs, np.nan)

    def _mean_left(self, t: Floats) -> Floats:
        left, alive = np.full(len(t), np.nan), np.isfinite(self.cumulative_hazard(t))
        try:
            left[alive] = self.life._mean_left(Times.at(t[alive])) if alive.any() else []
        except InputError:
            if len(t) > 1:  # some may be too far out, so keep what can be had
                return np.concatenate([self._mean_left(part) for part in np.array_split(t, 2)])
            if self.cumulative_hazard(t)[0] < SHORT_SEARCH:
                raise
        return np.where(left < np.inf, left, np.nan)


class CountedCurves(Curves):
    """For a life that is counted, as starts or cycles are: ages are whole numbers of steps.

    The geometric law then stands where the exponential does in continuous time.
    """

    in_steps = True

    def __init__(self, life: Lifetime, step: float) -> None:
        super().__init__(life)
        self._step, self._shift = step, step * float(self.ages.atoms[0] == 0)
        self.note = f"This life is discrete, so ages are counted in steps of {as_text(step)}."
        if self._shift:
            self.note += f" It can end at 0, so the verdicts are those of T + {as_text(step)}."

    @cached_property
    def mean(self) -> float:
        return super().mean + self._shift

    @cached_property
    def grids(self) -> list[Floats]:
        steps = np.round((self.ages.atoms + self._shift) / self._step)
        if steps[-1] <= _MOST_STEPS:
            return [self._step * np.arange(1, steps[-1] + 1)]
        spread = np.append(thinned(steps, _MOST_STEPS // 3), np.geomspace(1, steps[-1], 200))
        steps = np.unique(np.round(spread)[:, np.newaxis] - np.arange(3))
        return [self._step * steps[steps > 0]]

    def _within_step(self, t: Floats) -> Floats:
        """Half a step on, where no rounding can put a time on the wrong side of a failure."""
        return t - self._shift + self._step / 2

    def _cumulative_hazard(self, t: Floats) -> Floats:
        return super()._cumulative_hazard(self._within_step(t))

    def _hazard(self, t: Floats) -> Floats:
        return -np.expm1(self.cumulative_hazard(t - self._step) - self.cumulative_hazard(t))

    def _log_density(self, t: Floats) -> Floats:
        return np.log(self.hazard(t)) - self.cumulative_hazard(t - self._step)

    def _mean_left(self, t: Floats) -> Floats:
        if self.ages.last_hazard == SHORT_SEARCH:  # the tail is too long to add up
            steps = np.round(t / self._step).astype(int)
            heights = np.exp(-self._cumulative_hazard(self._step * np.arange(steps.max() + 1)))
            spent = self._step * (np.cumsum(heights) - heights)
            return np.asarray((self.mean - spent[steps]) / heights[steps])
        left, alive = np.full(len(t), np.nan), self.cumulative_hazard(t) < 600
        if alive.any():
            left[alive] = self.life._mean_left(Times.at(self._within_step(t[alive])))
        return np.asarray(left + self._step / 2)


def curves_of(life: Lifetime) -> Curves:
    curves = Curves(life)
    if not life._is_discrete() or len(atoms := curves.ages.atoms) < 2:
        return curves
    gap = np.diff(np.union1d(atoms, 0)).min()
    step = atoms[-1] / np.round(atoms[-1] / gap)
    if np.allclose(atoms / step, np.round(atoms / step), rtol=0, atol=1e-6):
        return CountedCurves(life, float(step))
    return curves
