"""The Weibull family, and the exponential within it."""

from typing import Any

import numpy as np

from relteach._numbers import Floats, Value
from relteach.lifetimes._family import ShapeAndScale, starting_at
from relteach.lifetimes._lifetime import Lifetime
from relteach.lifetimes._logs import NEARLY_UNDERFLOWED, LogChances, log_complement
from relteach.lifetimes._times import Times


class Weibull(ShapeAndScale):
    """R(t) = exp(−((t − location)/scale)^shape). The hazard rises if shape > 1, and falls if < 1.

    Give the `scale` or its reciprocal, the `rate`. Nothing fails before `location`, and 63.2 %
    have failed one `scale` after it.

    >>> round(Weibull(shape=2, scale=1000).reliability(500), 4)
    0.7788
    """

    def _law(self) -> type:
        return Weibull

    def _is_exponential(self) -> bool:
        return bool(self.shape == 1 and self.location == 0)

    def _residual(self, age: Value) -> Lifetime:
        return self if self._is_exponential() else super()._residual(age)

    # Numbers.

    def _cumulative_hazard(self, t: Times) -> Floats:
        shape, scale, location = self._floats
        ages = np.maximum(t.since(location), 0) if location else t.ages
        return np.asarray((ages / scale) ** shape)

    def _both_chances(self, t: Times) -> tuple[Floats, Floats]:
        log_r = -self._cumulative_hazard(t)
        return np.exp(log_r), -np.expm1(log_r)

    def _log_chances(self, t: Times) -> LogChances:
        shape, scale, location = self._floats
        used = self._cumulative_hazard(t)
        log_used = shape * np.log(np.maximum(t.since(location), 0) / scale)
        return -used, np.where(used < NEARLY_UNDERFLOWED, log_used, log_complement(-used))

    def _hazard(self, t: Times) -> Floats:
        shape, scale, location = self._floats
        age = t.since(location)
        return np.where(age >= 0, shape / scale * (age / scale) ** (shape - 1), 0.0)

    def _log_density(self, t: Times) -> Floats:
        shape, scale, location = self._floats
        age = t.since(location)
        log_power = (shape - 1) * (np.log(age) - np.log(scale)) if shape != 1 else 0
        logs = np.log(shape / scale) + log_power - self._cumulative_hazard(t)
        return np.where((age >= 0) & (age < np.inf), logs, -np.inf)

    def _further_hazard(self, age: float, t: Times) -> Floats:
        shape, _, location = self._floats
        used = self._cumulative_hazard(Times.at(age))[0]
        difference = self._cumulative_hazard(t) - used
        growth: Floats = np.expm1(shape * np.log1p(t.since(age) / (age - location)))
        return np.asarray(np.where(difference < used, used * growth, difference))

    def _age_at(self, cumulative_hazard: Floats) -> Floats:
        shape, scale, _ = self._floats
        return np.asarray(scale * cumulative_hazard ** (1 / shape))

    def _mean(self) -> float:
        return float(self._mean_left(Times.at(0.0))[0])

    def _variance(self) -> float:
        """scale² (Γ(1 + 2/shape) − Γ(1 + 1/shape)²). For a large shape the two terms cancel."""
        from scipy.special import gamma

        shape, scale, _ = self._floats
        if shape > 100:
            return super()._variance()
        return float(scale**2 * (gamma(1 + 2 / shape) - gamma(1 + 1 / shape) ** 2))

    def _mean_left(self, t: Times) -> Floats:
        """(scale/shape) eᴴ Γ(1/shape, H), plus any wait until the minimum life."""
        shape, scale, location = self._floats
        used = self._cumulative_hazard(t)
        # While R is 1 to the last digit, every hour of age is an hour less to live.
        untouched = used < 1e-17
        left = scale / shape * _scaled_gamma(1 / shape, np.where(untouched, 0, used))
        left = np.where(used < 1e17, left, 1 / self._hazard(t))
        return np.where(untouched, left - t.since(location), left)

    # Formulas.

    def _cumulative_hazard_formula(self, t: Any) -> Any:
        shape, scale, location = self._exact
        if t == location:  # SymPy leaves 0^β alone unless it knows that β > 0
            return t - location
        return starting_at(location, t, ((t - location) / scale) ** shape)

    def _reliability_formula(self, t: Any) -> Any:
        import sympy

        return sympy.exp(-self._cumulative_hazard_formula(t))

    def _hazard_formula(self, t: Any) -> Any:
        shape, scale, location = self._exact
        return starting_at(location, t, shape / scale * ((t - location) / scale) ** (shape - 1))

    def _time_at_formula(self, cumulative_hazard: Any) -> Any:
        shape, scale, location = self._exact
        return location + scale * cumulative_hazard ** (1 / shape)

    def _mean_formula(self) -> Any:
        import sympy

        shape, scale, location = self._exact
        return location + scale * sympy.gamma(1 + 1 / shape)

    def _variance_formula(self) -> Any:
        import sympy

        shape, scale, _ = self._exact
        return scale**2 * (sympy.gamma(1 + 2 / shape) - sympy.gamma(1 + 1 / shape) ** 2)

    def _mean_left_formula(self, t: Any) -> Any:
        import sympy

        shape, scale, location = self._exact
        if t == 0 or t == location:
            return self._mean_formula() - t
        used = ((t - location) / scale) ** shape
        tail = sympy.expand(sympy.exp(used) * sympy.uppergamma(1 / shape, used), power_base=False)
        return starting_at(location, t, scale / shape * tail, self._mean_formula() - t)


class Exponential(Weibull):
    """R(t) = exp(−rate · t): the Weibull of shape 1, with a constant hazard and no memory.

    Give the `rate`, or the `scale`, which is 1/rate and the mean life.

    >>> Exponential(rate=0.002).mean()
    500.0
    """

    def __init__(self, *, rate: Value = None, scale: Value = None, location: Value = 0) -> None:
        super().__init__(shape=1, rate=rate, scale=scale, location=location)
        del self._arguments["shape"]


def _scaled_gamma(a: float, x: Floats) -> Floats:
    """eˣ Γ(a, x). Far out, where one factor overflows, it is Tricomi's U(1 − a, 1 − a, x)."""
    from scipy import special

    if a == 1:
        return np.ones_like(x)
    near, far = np.minimum(x, 500), np.clip(x, 500, 1e17)
    direct = np.exp(near) * special.gammaincc(a, near) * special.gamma(a)
    return np.where(x < 500, direct, special.hyperu(1 - a, 1 - a, far))
