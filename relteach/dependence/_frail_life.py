"""Y/Z: a system's life when its exponential components share the random rate Z.

Y is the life that the system has at rate 1. The formula Σ aⱼ L(jt), with L the Laplace transform of
Z, alternates in sign and loses its digits in floats. So numbers average Y's density over Z instead.
"""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from relteach._numbers import Floats, Value, as_exact_formula
from relteach.dependence._exchangeable import of_order_statistics
from relteach.dependence._frailty_law import FrailtyLaw
from relteach.dependence._tabulated import Tabulated, marks_of, reach_of
from relteach.lifetimes import Exponential, Lifetime, Mixture
from relteach.lifetimes._closed_forms import derivative
from relteach.lifetimes._logs import LogChances, log_complement
from relteach.lifetimes._times import Landmarks, Times
from relteach.signatures._signatures import coefficients


def frail_life(law: FrailtyLaw, shares: tuple[Value, ...], text: str) -> Lifetime:
    if law.table is not None:
        lives = [_at_rate(z, shares) for z in law.table.chances]
        return Mixture(lives, list(law.table.chances.values()))
    kind = _Lomax if law.gamma is not None and _at_rate(1, shares)._is_exponential() else _Frail
    return kind(law, shares, text)


def _at_rate(rate: Value, shares: tuple[Value, ...]) -> Lifetime:
    if shares[0] == 1:
        return Exponential(rate=len(shares) * rate)
    return of_order_statistics(shares, Exponential(rate=rate))


class _OverFrailty(Lifetime):
    def __init__(self, law: FrailtyLaw, shares: Sequence[Value], text: str) -> None:
        self._law, self._shares, self._text = law, shares, text
        self._y = _at_rate(1, tuple(shares))

    def __repr__(self) -> str:
        return self._text

    def _parameters(self) -> list[Value]:
        return [*self._law.life._parameters(), *self._y._parameters()]

    def _has_quick_formulas(self) -> bool:
        return self._law.gamma is not None

    def _mixes_exponentials(self) -> bool:
        return self._y._is_exponential()

    def _mean(self) -> float:
        return self._y._mean() * self._law.inverse_moment(1)

    def _variance(self) -> float:
        mean_square = (self._y._variance() + self._y._mean() ** 2) * self._law.inverse_moment(2)
        return mean_square - self._mean() ** 2

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        return self._y._draw(size, generator) / self._law.life._draw(size, generator)

    def _reliability_formula(self, t: Any) -> Any:
        """Where q̄(u) = Σ aⱼ uʲ, each uʲ averages to L(jt)."""
        exact = [as_exact_formula(share) for share in self._shares]
        weights = enumerate(map(as_exact_formula, coefficients(exact)))
        return sum(a * self._law.transform_formula(j * t, 0) for j, a in weights if a != 0)

    def _density_formula(self, t: Any) -> Any:
        return -derivative(self._reliability_formula, t)

    def _hazard_formula(self, t: Any) -> Any:
        return self._density_formula(t) / self._reliability_formula(t)

    def _mean_formula(self) -> Any:
        return self._y._mean_formula() * self._law.inverse_mean_formula()


class _Lomax(_OverFrailty):
    """An exponential Y over a gamma Z: R(t) = (1 + t/scale)^−shape."""

    @cached_property
    def _floats(self) -> tuple[float, float]:
        assert self._law.gamma is not None
        shape, scale, _ = self._law.gamma._floats
        return shape, self._y._mean() / scale

    def _log_chances(self, t: Times) -> LogChances:
        shape, scale = self._floats
        log_r = -shape * np.log1p(np.maximum(t.since(), 0) / scale)
        return log_r, log_complement(log_r)

    def _hazard(self, t: Times) -> Floats:
        shape, scale = self._floats
        return np.where(t.since() < 0, 0.0, shape / (scale + t.since()))

    def _time_at(self, cumulative_hazard: Floats) -> Floats:
        shape, scale = self._floats
        return scale * np.expm1(cumulative_hazard / shape)

    def _mean_left(self, t: Times) -> Floats:
        return self._mean() * (1 + np.maximum(t.since(), 0) / self._floats[1]) - np.minimum(
            t.since(), 0
        )


class _Frail(_OverFrailty, Tabulated):
    def _integrated_log_density(self, ages: Floats) -> Floats:
        """f(t) = E[Z f_Y(Zt)]."""
        marks = marks_of(self._y_landmarks, 0)
        return self._law.log_average(ages, 1, lambda y: self._y._log_density(Times.at(y)), marks)

    @cached_property
    def _y_landmarks(self) -> Landmarks:
        return self._y._own_landmarks()

    def _reach(self) -> tuple[float, float]:
        (y_first, y_last), (z_first, z_last) = reach_of(self._y), reach_of(self._law.life, 1e-300)
        start = self._law.life._support()[0]
        return max(y_first / (start + z_last), 1e-230), min(y_last / (start + z_first), 1e200)

    @cached_property
    def _rough_landmarks(self) -> Landmarks:
        """Y's, for a high, a middling and a low Z."""
        z = self._law.life._time_at(np.array([7.0, 0.7, 1e-3]))
        return Landmarks(np.zeros(len(z)), self._y_landmarks.offsets[0] / z[:, np.newaxis])
