"""A likelihood with some freedom taken away, for a fixed parameter or a profile.

The parameters are θ = (β, s): the coefficients of the position, and last the log shape.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from relteach._numbers import Floats
from relteach.lifedata._fitting.newton import climb, covariance_root
from relteach.lifedata._fitting.totals import Totals

_STEP = 1e-4


class Tie(NamedTuple):
    """weights · β = level(s). Holding a scale, a quantile, a mean or R(t) each takes this form."""

    weights: Floats
    level: Callable[[float], float]


class Top(NamedTuple):
    """A maximum. The covariance of θ is root · rootᵀ, and root has a column for each freedom."""

    theta: Floats
    value: float
    root: Floats


@dataclass(frozen=True)
class Slice:
    s: float | None = None
    tie: Tie | None = None

    def climb(
        self,
        objective: Callable[[Floats], Totals],
        start: Floats,
        failures: float,
        steps: int = 300,
    ) -> Top:
        free = self._free(len(start))

        def on_slice(values: Floats) -> Totals:
            theta, jacobian, bend = self._expanded(values, free)
            value, gradient, hessian = objective(theta)
            hessian = jacobian.T @ hessian @ jacobian
            hessian[-1, -1] += gradient @ bend
            return Totals(value, gradient @ jacobian, hessian)

        reach = np.append(np.full(len(start) - 1, 1e4), 2.0)
        peak = climb(on_slice, start[free], reach[free], failures, steps)
        theta, jacobian, _ = self._expanded(peak.theta, free)
        return Top(theta, peak.value, jacobian @ covariance_root(peak.hessian))

    def placed(self, theta: Floats) -> Floats:
        """The point of the slice that has the same free parameters."""
        free = self._free(len(theta))
        return self._expanded(theta[free], free)[0]

    def _free(self, size: int) -> np.typing.NDArray[np.bool_]:
        free = np.ones(size, bool)
        free[-1] = self.s is None
        if self.tie is not None:
            free[np.abs(self.tie.weights).argmax()] = False
        return free

    def _expanded(
        self, values: Floats, free: np.typing.NDArray[np.bool_]
    ) -> tuple[Floats, Floats, Floats]:
        """θ, its derivatives by the free parameters, and its second derivative by a free s."""
        theta, jacobian, bend = np.zeros(len(free)), np.eye(len(free)), np.zeros(len(free))
        theta[-1] = self.s or 0.0
        theta[free] = values
        if self.tie is not None:
            weights, level = self.tie
            bound, s = np.abs(weights).argmax(), float(theta[-1])
            middle = level(s)
            theta[bound] = (middle - weights @ theta[:-1]) / weights[bound]
            jacobian[bound, :-1] = -weights / weights[bound]
            if self.s is None:
                before, after = level(s - _STEP), level(s + _STEP)
                jacobian[bound, -1] = (after - before) / (2 * _STEP) / weights[bound]
                bend[bound] = (after - 2 * middle + before) / _STEP**2 / weights[bound]
        return theta, jacobian[:, free], bend
