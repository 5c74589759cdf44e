"""A mixture of two Weibull populations. θ = (m₁, s₁, m₂, s₂, the logit of the first weight).

The likelihood has many peaks, and no bound: one population can shrink onto a single failure. The
estimate is the highest peak, from several starts, at which both populations are real.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from math import exp, log

import numpy as np

from relteach._errors import NoMaximumError
from relteach._numbers import Floats
from relteach.lifedata._fitting import links
from relteach.lifedata._fitting.laws import ExtremeValue
from relteach.lifedata._fitting.model import Life, Model
from relteach.lifedata._fitting.newton import NoPeakError, Peak, climb, covariance_root
from relteach.lifedata._fitting.sample import Sample
from relteach.lifedata._fitting.slices import Top
from relteach.lifedata._fitting.terms import Terms
from relteach.lifedata._fitting.totals import Population, Totals, totals
from relteach.lifedata._fitting.uncertainty import Quantity
from relteach.lifetimes import Mixture, Weibull

_FEWEST_FAILURES = 2.5
_SPIKE_RATIO, _SPIKE_FAILURES = 10, 10
"""A population with so many times the other's shape needs so many failures, or it is chance."""


class _Mixed(Population):
    def __init__(self, theta: Floats) -> None:
        self.theta = theta
        self.laws = ExtremeValue(float(theta[1])), ExtremeValue(float(theta[3]))

    def spread(self, y: Floats) -> float:
        return min(law.spread for law in self.laws)

    def parts(self, which: str, y: Floats) -> tuple[Terms, Terms, Floats, Floats, Floats]:
        """Each population's terms, the mixture's value, and the chance that a row is from each."""
        first: Terms = getattr(self.laws[0], which)(y - self.theta[0])
        second: Terms = getattr(self.laws[1], which)(y - self.theta[2])
        a = first.value - np.logaddexp(0, -self.theta[4])
        b = second.value - np.logaddexp(0, self.theta[4])
        top = np.maximum(a, b)
        p, q = np.exp(a - top), np.exp(b - top)
        total = p + q
        return first, second, top + np.log(total), p / total, q / total

    def terms(self, which: str, y: Floats, stresses: Floats) -> Terms:
        first, second, value, p, q = self.parts(which, y)
        weight = links.LOGIT.back(self.theta[4])
        apart = np.vstack([first.gradient, -second.gradient, np.ones_like(y)])
        hessian = (p * q * apart)[:, np.newaxis] * apart
        hessian[:2, :2] += p * first.hessian
        hessian[2:4, 2:4] += q * second.hessian
        hessian[4, 4] -= weight * (1 - weight)
        gradient = np.vstack([p * first.gradient, q * second.gradient, p - weight])
        return Terms(value, gradient, hessian)


def _climbed(sample: Sample, start: Floats) -> Peak:
    def objective(theta: Floats) -> Totals:
        return totals(_Mixed(theta), sample)

    return climb(objective, start, np.ones(5), sample.failures, steps=60)


class TwoWeibulls(Model, Life):
    """`single` is the maximum for one Weibull on the same sample."""

    notes = (
        "This is the highest peak found, from several starts, at which each population accounts "
        "for at least three failures. Standard errors of a mixture are rough in a small sample.",
    )

    def __init__(self, sample: Sample, single: Top) -> None:
        self.log_unit = log(sample.axis.centre)
        thin, peaks = sample.thinned(), []
        for start in _starts(thin, single.theta):
            with suppress(NoPeakError):
                peaks.append(_climbed(thin, start))
        for peak in sorted(filter(partial(_is_real, thin), peaks), key=lambda x: -x.value):
            with suppress(NoPeakError):
                found = _climbed(sample, _shorter_first(peak.theta))
                if found.value > single.value + 1e-6:
                    self.top = Top(found.theta, found.value, covariance_root(found.hessian))
                    return
        raise NoMaximumError(
            "No mixture of two Weibulls was found that beats a single one and gives each "
            "population at least three failures. The data are too few, or show no second "
            "population that fails. Fit rt.Weibull."
        )

    def lifetime(self, theta: Floats) -> Mixture:
        pairs = theta[:4].reshape(2, 2).tolist()
        lives = [Weibull(shape=exp(-s), scale=exp(m + self.log_unit)) for m, s in pairs]
        return Mixture(lives, [float(links.LOGIT.back(sign * theta[4])) for sign in (1, -1)])

    def parameters(self) -> dict[str, Quantity]:
        shape, scale = links.exponential(), links.exponential(self.log_unit)
        return {
            "weight_1": Quantity(lambda theta: theta[4], links.LOGIT),
            "shape_1": Quantity(lambda theta: -theta[1], shape),
            "scale_1": Quantity(lambda theta: theta[0], scale),
            "shape_2": Quantity(lambda theta: -theta[3], shape),
            "scale_2": Quantity(lambda theta: theta[2], scale),
        }


def _starts(sample: Sample, single: Floats) -> Iterator[Floats]:
    """Give one stretch of the failures to the first population, and all else to the second."""
    rows, failed = sample.pooled()
    order = np.argsort(rows.y)
    y, weight, failed = rows.y[order], rows.weight[order], failed[order]
    place = (np.cumsum(weight * failed) - weight / 2) / sample.failures
    early = [(0, end) for end in (0.05, 0.12, 0.25, 0.4, 0.55, 0.7, 0.85)]
    for begin, end in [*early, (0.1, 0.5), (0.3, 0.7), (0.5, 0.9), (0.75, 1), (0.4, 1)]:
        own = failed & (place >= begin) & (place <= end)
        rest = ~own & (failed | (y >= y[failed].max()))
        if own.any() and rest.any():
            parts = [
                _rough_weibull(y[x], weight[x], exp(single[1]), failed[x]) for x in (own, rest)
            ]
            yield np.array([*parts[0], *parts[1], log(weight[own].sum() / weight[~own].sum())])


def _rough_weibull(y: Floats, weight: Floats, overall: float, failed: Floats) -> list[float]:
    deviation = np.sqrt(np.cov(y, aweights=weight, ddof=0)) if len(y) > 1 else 0.0
    law = ExtremeValue(log(max(deviation / 1.28, overall / 20)))
    surviving = weight.sum() / max(float(weight @ failed), 0.5)
    return [law.centre(y, weight) + law.spread * log(surviving), law.s]


def _is_real(sample: Sample, peak: Peak) -> bool:
    rows, failed = sample.pooled()
    shares = _Mixed(peak.theta).parts("density", rows.y[failed])[3:]
    failures = [float(share @ rows.weight[failed]) for share in shares]
    sharper = int(peak.theta[3] < peak.theta[1])
    spike = abs(peak.theta[3] - peak.theta[1]) > log(_SPIKE_RATIO)
    in_range = np.abs(peak.theta).max() < 100
    enough = min(failures) >= _FEWEST_FAILURES
    return bool(in_range and enough and not (spike and failures[sharper] < _SPIKE_FAILURES))


def _shorter_first(theta: Floats) -> Floats:
    return theta if theta[0] <= theta[2] else theta[[2, 3, 0, 1, 4]] * [1, 1, 1, 1, -1]
