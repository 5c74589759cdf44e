"""The Weibull with a fitted minimum life γ.

With an exact first failure its likelihood has no bound: for a shape below 1 the density there
grows without limit as γ comes up to it. The estimate is therefore a peak on the way, if there is
one. Times are in units of the first failure, and θ = (m, s, g) with γ = 1 − exp(g).
"""

from contextlib import suppress
from functools import partial
from itertools import pairwise
from math import exp, log

import numpy as np

from relteach._errors import NoMaximumError
from relteach._numbers import Floats
from relteach.lifedata._data import LifeData
from relteach.lifedata._fitting import links
from relteach.lifedata._fitting.laws import ExtremeValue
from relteach.lifedata._fitting.model import Life, Model
from relteach.lifedata._fitting.newton import NoPeakError, Peak, climb, covariance_root
from relteach.lifedata._fitting.sample import Axis, Sample
from relteach.lifedata._fitting.slices import Top
from relteach.lifedata._fitting.terms import Terms
from relteach.lifedata._fitting.totals import Population, Totals, totals
from relteach.lifedata._fitting.uncertainty import Quantity
from relteach.lifetimes import Weibull

_REACH = np.array([2.0, 1.0, 0.5])
_GRID_STEP = 0.25


class _Delayed(Population):
    def __init__(self, theta: Floats) -> None:
        self.m, self.law, self.gap = theta[0], ExtremeValue(float(theta[1])), exp(theta[2])

    def spread(self, y: Floats) -> Floats:
        return (y + self.gap) * min(self.law.spread, 1)

    def terms(self, which: str, y: Floats, stresses: Floats) -> Terms:
        unborn = y + self.gap <= 0
        age = np.where(unborn, 1.0, y + self.gap)
        log_age, pull = np.log(age), self.gap / age  # pull = d(ln age)/dg
        inner: Terms = getattr(self.law, which)(log_age - self.m)
        # A density of age is one of ln age, divided by the age.
        by_log_age = -inner.gradient[0] - (which == "density")
        terms = Terms.blank(inner.value - log_age * (which == "density"), 3)
        terms.gradient[:2], terms.gradient[2] = inner.gradient, by_log_age * pull
        terms.hessian[:2, :2] = inner.hessian
        terms.hessian[2, :2] = terms.hessian[:2, 2] = -inner.hessian[0] * pull
        terms.hessian[2, 2] = pull * (inner.hessian[0, 0] * pull + by_log_age * (1 - pull))
        if unborn.any():
            terms.put(unborn, Terms.blank(np.array([0.0 if which == "survival" else -np.inf]), 3))
        return terms


def _objective(sample: Sample, theta: Floats) -> Totals:
    return totals(_Delayed(theta), sample)


class MinimumLife(Model, Life):
    """`start` is the two-parameter fit, which is the profile's point at γ = 0."""

    def __init__(self, data: LifeData, start: Weibull) -> None:
        self.first = float(data.upper[data.count > 0].min())
        sample = Sample.of(Axis(self.first, self.first), data)
        nearest = np.abs(np.hstack([data.lower, data.upper]) / self.first - 1)
        grain = 1e-3 * float(nearest[nearest > 0].min(initial=1.0))
        theta = np.array([log(start.scale / self.first), -log(start.shape), 0.0])
        peak = self._highest_peak(sample, _walk(sample.thinned(grain), theta, grain / 10))
        self.top = Top(peak.theta, peak.value, covariance_root(peak.hessian))
        self.notes = (
            "This is the highest peak of the likelihood with a minimum life before the first "
            "failure. Its standard errors are rough in a small sample.",
        )
        if self.lifetime(peak.theta).shape <= 2:
            self.notes += (
                "With a shape of 2 or less, the theory behind the standard error and the bounds "
                "of the minimum life does not hold, however large the sample.",
            )

    def lifetime(self, theta: Floats) -> Weibull:
        m, s, g = map(float, theta)
        location = max(-self.first * float(np.expm1(g)), 0.0)
        return Weibull(shape=exp(-s), scale=self.first * exp(m), location=location)

    def parameters(self) -> dict[str, Quantity]:
        first = self.first
        before_first = links.Link(
            lambda v: np.maximum(-first * np.expm1(-v), 0), lambda v: first * np.exp(-v)
        )
        return {
            "shape": Quantity(lambda theta: -theta[1], links.exponential()),
            "scale": Quantity(lambda theta: theta[0], links.exponential(log(first))),
            "location": Quantity(lambda theta: -theta[2], before_first),
        }

    def failed_by_bounds(self, t: Floats, score: float) -> tuple[Floats, Floats]:
        """The bounds on the quantiles, read sideways. The error of ln H is infinite at γ."""
        levels = np.linspace(-40, 3.5, 4000)
        quantiles = self.quantile(links.CLOGLOG.back(levels))
        middle, margin = quantiles.of(self.top.theta), score * quantiles.error(self.top)
        earliest = np.maximum.accumulate(middle - margin)
        latest = np.minimum.accumulate((middle + margin)[::-1])[::-1]
        log_t, estimate = np.log(np.maximum(t, 0)), self.failed_by(t).of(self.top.theta)
        lower = np.interp(log_t, latest, levels, left=-np.inf)
        upper = np.interp(log_t, earliest, levels, left=-np.inf, right=np.inf)
        return np.minimum(lower, estimate), np.maximum(upper, estimate)

    def _highest_peak(self, sample: Sample, walk: list[tuple[Floats, float]]) -> Peak:
        peaks = []
        for (theta, slope), (later, next_slope) in pairwise(walk):
            if slope > 0 >= next_slope:
                start = theta + (later - theta) * slope / (slope - next_slope)
                with suppress(NoPeakError):
                    objective = partial(_objective, sample)
                    peaks.append(climb(objective, start, _REACH, sample.failures, steps=25))
        peaks = [peak for peak in peaks if peak.theta[2] < 0]
        if peaks:
            return max(peaks, key=lambda peak: peak.value)
        endless = (
            f"grows without bound as the minimum life comes up to the first failure, {self.first:g}"
            if (sample.exact.y == 0).any()
            else f"has no peak before {self.first:g}, when the first failure was found"
        )
        if walk and walk[0][1] <= 0:
            raise NoMaximumError(
                "These data support no minimum life: the likelihood falls as it rises from 0, so "
                f"its best value is the edge, 0. Further on, the likelihood only {endless}. Fit "
                "rt.Weibull, which is the same model with a minimum life of 0."
            )
        raise NoMaximumError(
            f"The three-parameter Weibull has no maximum here: its likelihood {endless}. Fit "
            "rt.Weibull, and give location= if you know the minimum life."
        )


def _walk(sample: Sample, theta: Floats, least_gap: float) -> list[tuple[Floats, float]]:
    """Follow the profile from γ = 0 towards the first failure: each best θ, and its slope in γ."""

    def at_gap(g: float, free: Floats) -> Totals:
        value, gradient, hessian = _objective(sample, np.append(free, g))
        return Totals(value, gradient[:2], hessian[:2, :2])

    walk: list[tuple[Floats, float]] = []
    with suppress(NoPeakError):
        for g in np.arange(0, log(max(least_gap, 1e-15)), -_GRID_STEP).tolist():
            guess = 2 * theta - walk[-2][0] if len(walk) > 1 else theta
            best = climb(partial(at_gap, g), guess[:2], _REACH[:2], sample.failures, steps=50)
            theta = np.append(best.theta, g)
            walk.append((theta, float(-_objective(sample, theta).gradient[2])))
    return walk
