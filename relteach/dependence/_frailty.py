"""Shared frailty: components that are independent once their common conditions are known."""

from collections.abc import Sequence
from math import prod
from typing import Any

import numpy as np

from relteach._numbers import Floats, Value
from relteach.dependence._exchangeable import Exchangeable, continuous, summed
from relteach.dependence._frail_life import frail_life
from relteach.dependence._frailty_law import FrailtyLaw
from relteach.lifetimes import Exponential, Lifetime
from relteach.lifetimes._composed import Composed, hazard_however_late


class SharedFrailty(Exchangeable):
    """n components whose hazards are all Z times the baseline's, for one random Z.

    `frailty` is the law of Z, given as a life is: a gamma, a lognormal, a `Discrete` table of
    climates, and so on. With no baseline the lives are exponential, and Z is their common rate.
    With L(s) = E exp(−Zs), the joint reliability is L(H(t₁) + … + H(tₙ)).

    >>> import relteach as rt, sympy
    >>> t = sympy.Symbol("t")
    >>> pumps = SharedFrailty(rt.Gamma(shape=2, scale=1), n=2)
    >>> pumps.lifetime(rt.parallel("A", "B")).reliability(t)
    -1/(2*t + 1)**2 + 2/(t + 1)**2
    """

    def __init__(self, frailty: Any, *, n: int, baseline: Any = None) -> None:
        self._law, self._is_plain = FrailtyLaw(frailty), baseline is None
        self._baseline = (
            Exponential(rate=1) if baseline is None else continuous(baseline, "The baseline")
        )
        super().__init__(n, [self._law.life, self._baseline])

    @property
    def frailty(self) -> Lifetime:
        """The law of Z."""
        return self._law.life

    @property
    def baseline(self) -> Lifetime:
        """A component's life where Z = 1."""
        return self._baseline

    def __repr__(self) -> str:
        baseline = "" if self._is_plain else f", baseline={self.baseline!r}"
        return f"SharedFrailty({self.frailty!r}, n={self.n}{baseline})"

    def _mixed(self, shares: tuple[Value, ...]) -> Lifetime:
        what = f"failure {shares.index(1) + 1}" if 1 in shares else "the lifetime of a system"
        what = "one component" if len(set(shares)) == 1 else what
        text = f"<{what} of {self!r}>"
        return Composed(frail_life(self._law, shares, text), self._baseline, text)

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        frailty = self.frailty._draw(size, generator)[:, np.newaxis]
        used = generator.standard_exponential((size, self.n)) / frailty
        return self._baseline._time_at(used.ravel()).reshape(size, self.n)

    def _log_joint_density(self, rows: Floats) -> Floats:
        """E[Π Z h(tᵢ) exp(−Z H(tᵢ))]."""
        hazards = summed(lambda t: np.log(hazard_however_late(self._baseline, t)), rows)
        logs = hazards + self._law.log_transform(
            summed(self._baseline._cumulative_hazard, rows), self.n
        )
        return np.where(np.isnan(logs), -np.inf, logs)

    def _log_joint_reliability(self, rows: Floats) -> Floats:
        return self._law.log_transform(summed(self._baseline._cumulative_hazard, rows), 0)

    def _joint_density_formula(self, times: Sequence[Any]) -> Any:
        used = sum(map(self._baseline._cumulative_hazard_formula, times))
        return prod(map(self._baseline._hazard_formula, times)) * self._law.transform_formula(
            used, self.n
        )

    def _joint_reliability_formula(self, times: Sequence[Any]) -> Any:
        return self._law.transform_formula(
            sum(map(self._baseline._cumulative_hazard_formula, times)), 0
        )
