"""Load sharing with exponential stages, where the number failed is a Markov chain.

The textbook's sum of exponentials cancels badly when two rates are close, so it is kept for
formulas. Numbers come from the chain itself.
"""

from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from itertools import accumulate
from math import factorial, prod
from typing import Any

import numpy as np

from relteach._numbers import Floats, Value, as_exact_formula
from relteach.dependence._chain import Chain
from relteach.dependence._tabulated import LAST_HAZARD
from relteach.lifetimes import Lifetime
from relteach.lifetimes._closed_forms import derivative
from relteach.lifetimes._logs import LogChances, from_the_smaller
from relteach.lifetimes._times import Landmarks, Times


class ExponentialStages(Lifetime):
    """The i-th failure with probability `shares`[i − 1], after independent exponential `waits`."""

    def __init__(self, waits: Sequence[Lifetime], shares: Sequence[Value], text: str) -> None:
        self._waits, self._shares, self._text = list(waits), shares, text

    def __repr__(self) -> str:
        return self._text

    def _parts(self) -> list[Lifetime]:
        return self._waits

    def _parameters(self) -> list[Value]:
        return [*super()._parameters(), *(x for x in self._shares if not isinstance(x, Fraction))]

    @cached_property
    def _landmarks(self) -> Landmarks:
        return Landmarks.joined([self._own_landmarks(), *(x._landmarks for x in self._waits)])

    # Numbers.

    @cached_property
    def _rates(self) -> Floats:
        """At which each state is left. A state is a number of failures, and the last is final."""
        return np.array([*(1 / wait._mean() for wait in self._waits), 0.0])

    @cached_property
    def _fatal(self) -> Floats:
        """For each state, the chance that the next failure is the fatal one."""
        return np.append(np.array(self._shares, float), 0)

    @cached_property
    def _alive(self) -> Floats:
        return np.cumsum(self._fatal[::-1])[::-1]

    @cached_property
    def _chain(self) -> Chain:
        underflowed = (1500 + 3 * len(self._rates)) / self._rates[:-1].min()
        return Chain(self._rates, self._rates[:-1], underflowed)

    def _states(self, t: Times) -> Floats:
        """P(N(t) = j), with a row for each time."""
        states = self._chain.after(np.tile(np.eye(1, len(self._rates)), (len(t), 1)), t.since())
        states[states @ self._alive < np.exp(-LAST_HAZARD), :-1] = 0
        return np.asarray(states)

    def _log_chances(self, t: Times) -> LogChances:
        states, stopped = self._states(t), np.cumsum(self._fatal) - self._fatal
        return from_the_smaller(np.log(states @ self._alive), np.log(states @ stopped))

    def _log_density(self, t: Times) -> Floats:
        logs = np.log(self._states(t) @ (self._fatal * self._rates))
        return np.where(t.since() < 0, -np.inf, logs)

    def _hazard(self, t: Times) -> Floats:
        states = self._states(t)
        hazard = (states @ (self._fatal * self._rates)) / (states @ self._alive)
        return np.where(t.since() < 0, 0.0, hazard)

    def _mean(self) -> float:
        return float(self._alive[:-1] @ (1 / self._rates[:-1]))

    def _mean_left(self, t: Times) -> Floats:
        states = self._states(t)
        to_come = np.cumsum((self._alive[:-1] / self._rates[:-1])[::-1])[::-1]
        if (over := states @ self._alive == 0).any():
            raise self._no_survivors(float(t.since()[over][0]), "mean residual life")
        left = (states[:, :-1] @ to_come) / (states @ self._alive)
        return np.asarray(left - np.minimum(t.since(), 0))

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        times = np.cumsum([wait._draw(size, generator) for wait in self._waits], axis=0)
        fatal = generator.choice(len(times), size, p=self._fatal[:-1] / self._fatal.sum())
        return np.asarray(times[fatal, np.arange(size)])

    # Formulas.

    def _averaged(self, formulas: Any) -> Any:
        pairs = zip(self._shares, formulas, strict=True)
        return sum(as_exact_formula(share) * formula for share, formula in pairs)

    def _reliability_formula(self, t: Any) -> Any:
        import sympy

        if t.is_negative:
            return sympy.S.One
        rates = [1 / wait._mean_formula() for wait in self._waits]
        each = (_of_a_sum(rates[:i], t) if x != 0 else 0 for i, x in enumerate(self._shares, 1))
        return self._averaged(each)

    def _density_formula(self, t: Any) -> Any:
        return -derivative(self._reliability_formula, t)

    def _hazard_formula(self, t: Any) -> Any:
        return self._density_formula(t) / self._reliability_formula(t)

    def _mean_formula(self) -> Any:
        return self._averaged(accumulate(wait._mean_formula() for wait in self._waits))


def _of_a_sum(rates: Sequence[Any], t: Any) -> Any:
    """R(t) for a sum of exponentials, by partial fractions. A repeated rate brings powers of t."""
    import sympy

    s, total = sympy.Dummy(), 0
    for rate, repeats in Counter(rates).items():
        others = prod(other / (other + s) for other in rates if other != rate)
        residue = sympy.diff(-(rate**repeats) * others * sympy.exp(s * t) / s, s, repeats - 1)
        total += sympy.factor_terms(residue.subs(s, -rate)) / factorial(repeats - 1)
    return total
