"""A system's life as a Lifetime like any other."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from relteach._numbers import Floats, Value, is_symbolic
from relteach.lifetimes import Lifetime, Weibull
from relteach.systems._engine.diagram import Array
from relteach.systems._engine.evaluation import LOGARITHMS, Evaluation, evaluate
from relteach.systems._probabilities import Probabilities
from relteach.systems._simulation import max_min, read_lives

if TYPE_CHECKING:
    from relteach.systems._system import System

Lives: TypeAlias = Lifetime | Mapping[Any, Lifetime]

_FAR_TAIL = 1e4  # past this H, a difference of two logarithms starts to lose digits that matter


class SystemLifetime(Lifetime):
    """R(t) = h(R₁(t), …, Rₙ(t)). Numbers go through logarithms, which last far into the tail."""

    def __init__(self, system: System, lives: Lives) -> None:
        self._system = system
        self._lives = read_lives(system, lives)

    def __repr__(self) -> str:
        return f"<the lifetime of {self._system!r}>"

    def _parameters(self) -> list[Value]:
        return [value for life in self._lives for value in life._parameters()]

    def _cumulative_hazard(self, t: Value) -> Value:
        if is_symbolic(t):
            import sympy

            working = self._system.reliability(self._reliabilities(t) or sympy.S.One)
            return sympy.oo if working == 0 else -sympy.log(working)
        log_r, log_q = self._in_logarithms(
            t, lambda at: np.stack([at.reliability, at.unreliability])
        )
        return np.where(log_q < log_r, -np.log1p(-np.exp(np.minimum(log_q, 0))), -log_r)

    def _hazard(self, t: Value) -> Value:
        """Σ hᵢ(t) · P(i works and is critical | the system works)."""
        if is_symbolic(t):
            return self._hazard_formula(t)
        terms = self._hazard_terms(t)
        for point in np.flatnonzero(np.isnan(terms).any(axis=0) & np.isfinite(t)):
            undefined = np.isnan(terms[:, point])
            terms[undefined, point] = self._terms_just_after(t[point])[undefined]
        return terms.sum(axis=0)

    def _hazard_terms(self, t: Floats) -> Floats:
        def critical(at: Evaluation) -> Array:
            return np.vstack([at.birnbaum + at.p, at.reliability])

        hazards = np.array([life._hazard(t) for life in self._lives]).reshape(-1, len(t))
        logarithms = self._in_logarithms(t, critical)
        shares = logarithms[:-1] - logarithms[-1]
        far = np.flatnonzero(-logarithms[-1] > _FAR_TAIL)
        shares[:, far] = self._shares_in_far_tail(t[far])
        return np.asarray(np.exp(np.log(hazards) + shares))

    def _shares_in_far_tail(self, t: Floats) -> Floats:
        """The same log-probabilities, in floats whose exponent has no limit."""
        if not t.size:
            return np.empty((len(self._lives), 0))
        import mpmath

        with mpmath.workdps(400):
            p = np.frompyfunc(mpmath.exp, 1, 1)(self._log_reliabilities(t))
            at = Evaluation(self._system._diagram, p, 1 - p)
            log_ratio = np.frompyfunc(lambda a, b: mpmath.log(abs(a) / b) if b else np.nan, 2, 1)
            return np.asarray(log_ratio(at.birnbaum * p, at.reliability), float)

    def _terms_just_after(self, t: float) -> Floats:
        """Settle ∞ · 0, where a life starts with an infinite hazard in a redundant place.

        Each term behaves there like a power of the age, so it tends to 0, a constant or ∞.
        """
        step = max(float(np.spacing(t)), 1e-100)
        near, far = self._hazard_terms(t + step * np.array([1.0, 1024.0])).T
        limit = np.where(np.isclose(near, far, rtol=1e-3, atol=0), near, (near > far) * np.inf)
        return np.where(np.isnan(limit), 0, limit)

    def _hazard_formula(self, t: Any) -> Any:
        import sympy

        given = Probabilities.read(self._system.components, self._reliabilities(t) or sympy.S.One)
        critical = given.evaluate(self._system._diagram, lambda at: at.birnbaum * at.p)
        rate = sympy.Add(
            *(
                life._hazard(t) * given.result(x)
                for life, x in zip(self._lives, critical, strict=True)
            )
        )
        return sympy.factor_terms(rate) / self.reliability(t)

    def _reliabilities(self, t: Any) -> dict[Any, Any]:
        pairs = zip(self._system.components, self._lives, strict=True)
        return {name: life.reliability(t) for name, life in pairs}

    def _log_reliabilities(self, t: Floats) -> Floats:
        """A row for each component. A life that several of them share is worked out once."""
        distinct = {id(life): life for life in self._lives}
        hazards = {key: life._cumulative_hazard(t) for key, life in distinct.items()}
        return -np.array([hazards[id(life)] for life in self._lives]).reshape(-1, len(t))

    def _in_logarithms(self, t: Floats, quantity: Any) -> Floats:
        log_p = self._log_reliabilities(t)
        log_q = np.where(log_p < -1, np.log1p(-np.exp(log_p)), np.log(-np.expm1(log_p)))
        return evaluate(self._system._diagram, log_p, log_q, LOGARITHMS, quantity)

    def _time_at(self, cumulative_hazard: Value) -> Value:
        times = super()._time_at(cumulative_hazard)
        beginnings = np.array([life._time_at(np.zeros(1)) for life in self._lives]).reshape(-1, 1)
        return np.maximum(times, max_min(self._system, beginnings))

    def _has_quick_formulas(self) -> bool:
        return all(isinstance(x, Weibull) and (x.shape, x.location) == (1, 0) for x in self._lives)

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        drawn = [life._draw(size, generator) for life in self._lives]
        return max_min(self._system, np.array(drawn).reshape(len(drawn), size)).copy()
