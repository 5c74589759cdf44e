"""The Weibull fit to exact and right-censored times, as one equation in the shape β.

For a given β, the best scale has η^β = Σ t^β / r, with the sum over all units and r failures.
Putting that in leaves  Σ t^β ln t / Σ t^β − 1/β = the mean of ln t over the failures.
The left side rises with β, so there is one root.
"""

from collections.abc import Callable
from functools import partial
from math import exp, log, sqrt
from typing import NamedTuple

import numpy as np

from relteach.lifedata._fitting.newton import NoPeakError
from relteach.lifedata._fitting.sample import Rows, Sample
from relteach.lifedata._fitting.slices import Top


class _Tilted(NamedTuple):
    """Σ t^β, and the mean and central moments of y = ln t under the weights t^β.

    From ln Σ t^β on, each is the derivative by β of the one before.
    """

    total: float
    mean: float
    variance: float
    third: float

    @classmethod
    def of(cls, blocks: list[Rows], longest: float, beta: float) -> "_Tilted":
        """Times are in units of the longest, so that no power of one can overflow."""
        total = first = second = third = 0.0
        for rows in blocks:
            y = rows.y - longest
            tilt = np.exp(beta * y)
            total += float(tilt @ rows.weight)
            tilt *= rows.weight
            first += float(tilt @ y)
            tilt *= y
            second += float(tilt @ y)
            tilt *= y
            third += float(tilt @ y)
        mean = first / total
        variance = max(second / total - mean * mean, 0.0)
        return cls(total, mean, variance, third / total - mean * (3 * variance + mean * mean))

    def moved(self, step: float) -> "_Tilted":
        """The same at β + step, for a step so short that its square is lost in rounding."""
        total, mean, variance, third = self
        return _Tilted(
            total * exp(step * mean), mean + step * variance, variance + step * third, third
        )


def weibull_top(sample: Sample, shape: float | None = None) -> Top:
    """The maximum in θ = (ln scale, −ln shape), with the shape free unless it is given."""
    exact, right = sample.exact, sample.right
    longest, failures = float(right.y.max(initial=exact.y.max())), float(exact.weight.sum())
    tilted = partial(_Tilted.of, [*exact.blocks(), *right.blocks()], longest)
    target, variance = _of_failures(exact, longest, failures)
    if shape is None:
        beta, (total, mean, variance, _) = _root(tilted, target, variance)
    else:
        beta, (total, mean, variance, _) = shape, tilted(shape)

    log_scale = log(total / failures) / beta
    value = failures * (log(beta) + beta * (target - log_scale) - 1) + sample.log_stretch
    # The information is r [[β², βm], [βm, 1 + m² + v]], where m and v are the tilted mean and
    # variance of z = β(y − ln scale). This is a square root of its inverse.
    of_s = 1 / sqrt(1 + beta**2 * variance)
    root = np.array([[1 / beta, (log_scale - mean) * of_s], [0, of_s]]) / sqrt(failures)
    theta = np.array([longest + log_scale, -log(beta)])
    return Top(theta, value, root if shape is None else root[:, :1])


def _of_failures(exact: Rows, longest: float, failures: float) -> tuple[float, float]:
    """The mean and the variance of y − longest."""
    y = exact.y - longest
    mean = float(exact.weight @ y) / failures
    y -= mean
    return mean, float(exact.weight @ np.square(y, out=y)) / failures


def _root(
    tilted: Callable[[float], _Tilted], target: float, variance: float
) -> tuple[float, _Tilted]:
    """Halley's method, kept inside a bracket. It starts from the variance of the failures.

    That is Newton's method with a correction for the bend, and it saves a pass or two.
    """
    low, high = -1 / target, np.inf
    beta = max(low, 1.28 / sqrt(variance)) if variance > 1e-6 * target**2 else low
    for _ in range(300):
        here = tilted(beta)
        excess = here.mean - 1 / beta - target
        slope, bend = here.variance + 1 / beta**2, here.third - 2 / beta**3
        step = -excess / max(slope - excess * bend / (2 * slope), slope / 4)
        if abs(step) < 1e-8 * beta:
            return beta + step, here.moved(step)
        low, high = (beta, high) if excess < 0 else (low, beta)
        beta = beta + step if low < beta + step < high else sqrt(low * high)
    raise NoPeakError
