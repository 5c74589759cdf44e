"""Newton's method for a maximum, made safe far from it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from relteach._numbers import Floats
from relteach.lifedata._fitting.totals import Totals

_FLAT = 1e-13
"""Below this share of the largest curvature, a direction counts as flat."""


class Peak(NamedTuple):
    theta: Floats
    value: float
    hessian: Floats


class NoPeakError(ArithmeticError):
    """The climb gave up. It holds the highest value reached."""

    def __init__(self, value: float = -np.inf) -> None:
        super().__init__(value)
        self.value = value


def climb(
    objective: Callable[[Floats], Totals],
    theta: Floats,
    reach: Floats,
    failures: float,
    steps: int = 300,
) -> Peak:
    """Find a point where the gradient is zero and every curvature is downwards.

    `reach` limits each parameter's step, and `failures` says how sharp the peak will be.
    """
    here = _tried(objective, theta)
    if here is None:
        raise NoPeakError
    last_gain = np.inf
    for _ in range(steps):
        step, concave = _direction(here)
        gain = float(here.gradient @ step) / 2
        stride = float(np.max(np.abs(step) / reach))
        # A slope that only levels off also promises no gain, but its steps stay long.
        settled = concave and stride < 1e-3
        # Near the top the gain is squared at each step, until rounding is all that is left.
        if settled and (gain < 1e-15 * failures or last_gain * 0.8 < gain < 1e-7):
            return Peak(theta + step, here.value + gain, here.hessian)
        # Close to the top, rounding in the value is larger than the gain.
        noise = 1e-6 + 1e-9 * (failures + abs(here.value)) if settled and gain < 1 else 0.0
        step /= max(1.0, stride)
        for _ in range(45):
            there = _tried(objective, theta + step)
            if there is not None and there.value > here.value - noise:
                break
            step /= 3
        else:
            break
        theta, here, last_gain = theta + step, there, gain
    raise NoPeakError(here.value)


def covariance_root(hessian: Floats) -> Floats:
    """L such that L Lᵀ is the inverse of the observed information, −hessian."""
    size, curvatures, directions = _principal(hessian)
    return np.asarray(directions / np.sqrt(curvatures) / size[:, np.newaxis])


def _tried(objective: Callable[[Floats], Totals], theta: Floats) -> Totals | None:
    try:
        found = objective(theta)
    except (OverflowError, ZeroDivisionError):
        return None
    return found if found.is_finite() else None


def _direction(here: Totals) -> tuple[Floats, bool]:
    """Newton's step, with any upward curvature turned over so that the step goes uphill."""
    size, curvatures, directions = _principal(here.hessian)
    floor = _FLAT * max(np.abs(curvatures).max(), 1.0)
    along = (here.gradient / size) @ directions / np.maximum(np.abs(curvatures), floor)
    return directions @ along / size, bool(curvatures[0] > floor)


def _principal(hessian: Floats) -> tuple[Floats, Floats, Floats]:
    """Each parameter's natural size, and in those units the axes of the information."""
    size = np.sqrt(np.maximum(np.abs(np.diagonal(hessian)), 1e-12))
    curvatures, directions = np.linalg.eigh(-hessian / size / size[:, np.newaxis])
    return size, curvatures, directions
