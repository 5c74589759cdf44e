"""The Weibull fit to exact and right-censored times, as one equation in the shape β.

For a given β, the best scale has η^β = Σ t^β / r, with the sum over all units and r failures.
Putting that in leaves  Σ t^β ln t / Σ t^β − 1/β = the mean of ln t over the failures.
The left side rises with β, so there is one root.
"""

from math import log, sqrt

import numpy as np

from relteach._numbers import Floats
from relteach.lifedata._fitting.newton import NoPeakError
from relteach.lifedata._fitting.sample import Sample
from relteach.lifedata._fitting.slices import Top


def weibull_top(sample: Sample, shape: float | None = None) -> Top:
    """The maximum in θ = (ln scale, −ln shape), with the shape free unless it is given."""
    exact, failures = sample.exact, float(sample.exact.weight.sum())
    y, weight = np.hstack([exact.y, sample.right.y]), np.hstack([exact.weight, sample.right.weight])
    longest = float(y.max())
    y -= longest  # Now no power of a time can overflow.
    of_failures = y[: len(exact.y)]
    target = float(exact.weight @ of_failures) / failures
    if shape is None:
        variance = float(exact.weight @ (of_failures - target) ** 2) / failures
        beta, (total, mean, variance) = _root(y, weight, target, variance)
    else:
        beta, (total, mean, variance) = shape, _tilted(y, weight, shape)

    log_scale = log(total / failures) / beta
    value = failures * (log(beta) + beta * (target - log_scale) - 1) + sample.log_stretch
    # The information is r [[β², βm], [βm, 1 + m² + v]], where m and v are the tilted mean and
    # variance of z = β(y − ln scale). This is a square root of its inverse.
    of_s = 1 / sqrt(1 + beta**2 * variance)
    root = np.array([[1 / beta, (log_scale - mean) * of_s], [0, of_s]]) / sqrt(failures)
    theta = np.array([longest + log_scale, -log(beta)])
    return Top(theta, value, root if shape is None else root[:, :1])


def _root(
    y: Floats, weight: Floats, target: float, variance: float
) -> tuple[float, tuple[float, float, float]]:
    """Newton's method, kept inside a bracket. It starts from the variance of the failures."""
    low, high = -1 / target, np.inf
    beta = max(low, 1.28 / sqrt(variance)) if variance > 1e-6 * target**2 else low
    for _ in range(300):
        moments = _, mean, variance = _tilted(y, weight, beta)
        excess = mean - 1 / beta - target
        step = -excess / (variance + 1 / beta**2)
        if abs(step) < 1e-12 * beta or high - low < 1e-12 * beta:
            return beta, moments
        low, high = (beta, high) if excess < 0 else (low, beta)
        beta = beta + step if low < beta + step < high else sqrt(low * high)
    raise NoPeakError


def _tilted(y: Floats, weight: Floats, beta: float) -> tuple[float, float, float]:
    """Σ t^β, and the mean and variance of y = ln t under the weights t^β."""
    tilt = beta * y
    np.exp(tilt, out=tilt)
    tilt *= weight
    total = float(tilt.sum())
    mean = float(tilt @ y) / total
    tilt *= y
    return total, mean, max(float(tilt @ y) / total - mean * mean, 0.0)
