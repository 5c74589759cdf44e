"""The gamma family."""

from typing import Any

import numpy as np

from relteach._numbers import Floats
from relteach.lifetimes._family import ShapeAndScale, starting_at
from relteach.lifetimes._logs import NEARLY_UNDERFLOWED, LogChances, from_the_smaller
from relteach.lifetimes._times import Times

_FAR_TAIL = 1e-100


class Gamma(ShapeAndScale):
    """f(t) ∝ t^(shape − 1) exp(−t/scale). For a whole shape k it is the sum of k exponential lives.

    Give the `scale` or its reciprocal, the `rate`. The hazard tends to the rate: from below if
    shape > 1, and from above if shape < 1. Nothing fails before `location`.

    >>> round(Gamma(shape=2, scale=1).reliability(1), 4)
    0.7358
    """

    # Numbers.

    def _scaled_age(self, t: Times) -> Floats:
        _, scale, location = self._floats
        return np.maximum(t.since(location), 0) / scale

    def _log_density(self, t: Times) -> Floats:
        from scipy.special import gammaln, xlogy

        shape, scale, location = self._floats
        x = self._scaled_age(t)
        logs = xlogy(shape - 1, x) - x - gammaln(shape) - np.log(scale)
        return np.where((t.since(location) >= 0) & (x < np.inf), logs, -np.inf)

    def _log_chances(self, t: Times) -> LogChances:
        from scipy.special import gammainc, gammaincc, hyp1f1

        shape, scale, _ = self._floats
        x = self._scaled_age(t)
        surviving, failed = gammaincc(shape, x), gammainc(shape, x)
        log_r, log_f = np.log(surviving), np.log(failed)
        if (late := surviving < _FAR_TAIL).any():
            hazard = hazard_in_far_tail(shape, x[late]) / scale
            log_r[late] = self._log_density(t[late]) - np.log(hazard)
        if (early := (failed < NEARLY_UNDERFLOWED) & (x > 0)).any():
            ratio = scale * x[early] / shape * hyp1f1(1, shape + 1, x[early])  # F/f
            log_f[early] = self._log_density(t[early]) + np.log(ratio)
        return from_the_smaller(log_r, log_f)

    def _hazard(self, t: Times) -> Floats:
        from scipy.special import gammaincc

        shape, scale, _ = self._floats
        x = self._scaled_age(t)
        surviving = gammaincc(shape, x)
        hazard, late = np.exp(self._log_density(t)) / surviving, surviving < _FAR_TAIL
        hazard[late] = hazard_in_far_tail(shape, x[late]) / scale
        return np.asarray(hazard)

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        from scipy.special import gammainccinv, gammaincinv

        shape, scale, _ = self._floats
        young = gammaincinv(shape, -np.expm1(-cumulative_hazard))
        old = gammainccinv(shape, np.exp(-cumulative_hazard))
        return np.asarray(scale * np.where(cumulative_hazard < 0.5, young, old))

    def _mean(self) -> float:
        shape, scale, location = self._floats
        return location + shape * scale

    def _variance(self) -> float:
        shape, scale, _ = self._floats
        return shape * scale**2

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        shape, scale, location = self._floats
        return location + generator.gamma(shape, scale, size)

    # Formulas.

    def _reliability_formula(self, t: Any) -> Any:
        import sympy

        shape, scale, location = self._exact
        if t == location:
            return sympy.S.One
        tail = sympy.uppergamma(shape, (t - location) / scale) / sympy.gamma(shape)
        return starting_at(location, t, tail, before=1)

    def _density_formula(self, t: Any) -> Any:
        import sympy

        shape, scale, location = self._exact
        x = (t - location) / scale
        density = x ** (shape - 1) * sympy.exp(-x) / (scale * sympy.gamma(shape))
        return starting_at(location, t, density)

    def _hazard_formula(self, t: Any) -> Any:
        return self._density_formula(t) / self._reliability_formula(t)

    def _mean_formula(self) -> Any:
        shape, scale, location = self._exact
        return location + shape * scale

    def _variance_formula(self) -> Any:
        shape, scale, _ = self._exact
        return shape * scale**2

    def _mean_left_formula(self, t: Any) -> Any:
        """mean − t + scale (t − location) h(t)."""
        _, scale, location = self._exact
        gained = scale * (t - location) * self._hazard_formula(t) if t != location else 0
        return self._mean_formula() - t + gained


def hazard_in_far_tail(shape: float, x: Floats) -> Floats:
    """The hazard at scale 1, by Legendre's continued fraction for the incomplete gamma function."""
    rest = np.zeros_like(x)
    for k in range(40, 0, -1):
        rest = k * (k - shape) / (x + 2 * k + 1 - shape - rest)
    return np.asarray(1 + (1 - shape - rest) / x)
