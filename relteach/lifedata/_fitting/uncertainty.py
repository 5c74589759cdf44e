"""Standard errors and bounds for anything that depends on the parameters."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from relteach._errors import NotConvergedError
from relteach._numbers import Floats
from relteach.lifedata._fitting.links import Link
from relteach.lifedata._fitting.newton import NoPeakError
from relteach.lifedata._fitting.sample import Sample
from relteach.lifedata._fitting.slices import Slice, Top
from relteach.lifedata._fitting.totals import Totals

_NUDGE = 1e-4
"""The step of a numerical derivative, in standard errors."""

_FARTHEST = 1e6
"""A likelihood that has not fallen within so many standard errors is taken never to fall."""


class Quantity(NamedTuple):
    """A function of θ on a scale without ends, the way back, and how to hold it at a value."""

    of: Callable[[Floats], Any]
    link: Link
    held_at: Callable[[float], Slice] | None = None

    def slopes(self, top: Top) -> Floats:
        """Its change for one standard error along each of the estimate's independent axes."""
        ahead, behind = (
            np.array([self.of(top.theta + nudge * axis) for axis in top.root.T])
            for nudge in (_NUDGE, -_NUDGE)
        )
        return np.where(ahead == behind, 0.0, (ahead - behind) / (2 * _NUDGE))

    def error(self, top: Top) -> Floats:
        """Its standard error, by the delta method."""
        return np.asarray(np.sqrt(np.sum(self.slopes(top) ** 2, axis=0)))


@dataclass(frozen=True)
class Profile:
    """Likelihood-ratio bounds: the values at which the best ln L has fallen by score²/2."""

    objective: Callable[[Floats], Totals]
    top: Top
    fixed: Slice
    sample: Sample

    def bounds(self, quantity: Quantity, score: float, signs: list[int]) -> list[float]:
        """A bound for each sign: −1 for the lower and +1 for the upper."""
        estimate, error = float(quantity.of(self.top.theta)), float(quantity.error(self.top))
        if not (np.isfinite(estimate) and error > 0):
            return [estimate for _ in signs]
        if self.top.root.shape[1] == 1:
            values = [float(quantity.of(theta)) for theta in self._segment(score)]
            return [sign * max(sign * value for value in values) for sign in signs]
        return [self._bound(quantity, estimate, sign * error, score) for sign in signs]

    def _segment(self, score: float) -> list[Floats]:
        """With one free parameter the region is a segment. These points span it."""

        def at(distance: float) -> Floats:
            return self.fixed.placed(self.top.theta + distance * self.top.root[:, 0])

        def end(sign: int) -> float:
            return sign * _crossing(lambda x: self._fall(self.objective(at(sign * x)).value), score)

        ends = np.clip([end(-1), end(+1)], -_FARTHEST, _FARTHEST)
        return [at(x) for x in np.linspace(ends[0], ends[1], 65)]

    def _bound(self, quantity: Quantity, estimate: float, stride: float, score: float) -> float:
        held_at = quantity.held_at
        assert held_at is not None
        # Each maximum is sought from the nearest two before it, along the line through them.
        tangent = self.top.root @ quantity.slopes(self.top) / stride
        path = {0.0: self.top.theta, 1e-6: self.top.theta + 1e-6 * tangent}

        def fall(distance: float) -> float:
            held = held_at(estimate + distance * stride)
            held = held if self.fixed.s is None else replace(held, s=self.fixed.s)
            near, next_near = sorted(path, key=lambda x: abs(x - distance))[:2]
            slope = (path[near] - path[next_near]) / (near - next_near)
            starts, best = [path[near] + (distance - near) * slope, path[near]], -np.inf
            if held.s is not None:  # Far out, the position grows in step with the spread.
                starts.append(path[near] * np.exp(abs(held.s - path[near][-1])))
            for start in starts:
                try:
                    found = held.climb(self.objective, start, self.sample.failures, steps=60)
                except NoPeakError as stop:
                    best = max(best, stop.value)
                else:
                    path[distance] = found.theta
                    return self._fall(found.value)
            # Without a maximum, a high value still proves that the point is inside the bounds.
            return self._fall(best) if self._fall(best) < score else np.nan

        def is_end(distance: float) -> bool:
            value = estimate + distance * stride
            # With one look at each unit, the profile levels off as the spread grows.
            s = held_at(value).s if self.sample.is_one_sided else None
            level = s is not None and abs(s - self.top.theta[-1]) > 9
            return level or bool(quantity.link.back(value) == quantity.link.back(np.inf * stride))

        return estimate + stride * _crossing(fall, score, is_end)

    def _fall(self, value: float) -> float:
        """√(2 × the drop in ln L), which grows nearly in proportion to the distance."""
        return float(np.sqrt(2 * np.maximum(self.top.value - value, 0)))


def _crossing(
    fall: Callable[[float], float], score: float, is_end: Callable[[float], bool] = lambda _: False
) -> float:
    """The distance at which the fall reaches the score. A NaN asks for a shorter stride."""
    from scipy.optimize import brentq

    def excess(x: float) -> float:
        return (min(fall(x), 1e6) if x else 0.0) - score

    inside, stride = 0.0, score
    for _ in range(40):
        found = excess(inside + stride)
        if found < 0:
            inside, stride = inside + stride, 2 * stride
            if inside > _FARTHEST or is_end(inside):
                return np.inf
            continue
        try:
            if found >= 0:
                return float(brentq(excess, inside, inside + stride, xtol=1e-9, rtol=1e-10))
        except ValueError:  # A NaN on the way
            pass
        stride /= 3
    raise NotConvergedError(
        "The profile likelihood could not be followed to its bound. The data say very little "
        "about this quantity; lower the confidence, or use method='wald'."
    )
