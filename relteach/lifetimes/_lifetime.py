"""The law of a lifetime. A model supplies its hazard; everything else follows from that."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from typing import Any

import numpy as np

from relteach._errors import InputError, NotConvergedError, TooLargeError, UndefinedError
from relteach._numbers import (
    Floats,
    Seed,
    Value,
    are_exact,
    as_count,
    as_exact_formula,
    as_floats,
    as_generator,
    as_probabilities,
    is_symbolic,
    unwrapped,
)
from relteach.lifetimes._numerics import first_reaching, integrate

# Values of H that cut a life into panels. Before the first R is 1, and after the last it is 0,
# to the last digit of a float.
_HAZARD_LADDER = np.array([1e-17, 1e-12, 1e-8, 1e-5, 1e-3, 0.03, 0.3, 1, 3, 10, 30, 100, 300, 700])
_LAST_RESOLVED_HAZARD = 1e6  # beyond it, H(t + x) − H(t) has fewer than ten digits


class Lifetime(ABC):
    """The law of a time to failure T.

    Every method takes a number, an array or a SymPy expression, and answers in kind. A symbolic
    time is taken to be positive.
    """

    def reliability(self, t: Value) -> Value:
        """R(t) = P(T > t) = exp(−H(t)).

        >>> import relteach as rt
        >>> round(rt.Exponential(scale=500).reliability(24), 6)
        0.953134
        """
        return self._at(t, lambda t: _exp(-self._cumulative_hazard(t)))

    def unreliability(self, t: Value) -> Value:
        """F(t) = P(T ≤ t), with all its digits even where it is tiny.

        >>> import relteach as rt
        >>> rt.Exponential(rate=1e-20).unreliability(1)
        1e-20
        """
        return self._at(t, lambda t: _one_minus_exp(-self._cumulative_hazard(t)))

    def density(self, t: Value) -> Value:
        """f(t) = −R′(t) = h(t) R(t).

        >>> import relteach as rt
        >>> rt.Exponential(rate=2).density(0)
        2.0
        """

        def hazard_times_reliability(t: Value) -> Value:
            surviving = _exp(-self._cumulative_hazard(t))
            product = self._hazard(t) * surviving
            return product if is_symbolic(t) else np.where(surviving == 0, 0.0, product)

        return self._at(t, hazard_times_reliability)

    def hazard(self, t: Value) -> Value:
        """h(t) = f(t)/R(t), the rate of failure among those that have lasted until t.

        >>> import relteach as rt
        >>> rt.Weibull(shape=2, scale=10).hazard(5)
        0.1
        """
        values = self._at(t, self._hazard)
        if not is_symbolic(values) and np.isnan(values).any():
            raise UndefinedError(f"Nothing survives until t = {t!r}, so there is no hazard there.")
        return values

    def cumulative_hazard(self, t: Value) -> Value:
        """H(t) = −ln R(t), the area under the hazard from 0 to t.

        >>> import relteach as rt
        >>> rt.Weibull(shape=2, scale=10).cumulative_hazard(5)
        0.25
        """
        return self._at(t, self._cumulative_hazard)

    def quantile(self, fraction: Value) -> Value:
        """The time by which this fraction has failed. The B10 life is `quantile(0.1)`.

        >>> import relteach as rt
        >>> round(rt.Exponential(rate=1).quantile(0.5), 6)
        0.693147
        """
        if not is_symbolic(fraction) or fraction.is_number:
            as_probabilities(_plain(fraction), "The fraction")
        return self._at(fraction, lambda x: self._time_at(-_log_one_minus(x)), "The fraction")

    def mean(self) -> Value:
        """The mean time to failure, which is the area under R(t).

        >>> import relteach as rt
        >>> rt.Exponential(rate=Fraction(1, 500)).mean()
        Fraction(500, 1)
        """
        if are_exact(self._parameters()) and self._has_quick_formulas():
            import sympy

            with suppress(TooLargeError, UndefinedError):
                if (exact := self._mean_residual_life(sympy.S.Zero)).is_Rational:
                    return Fraction(exact.p, exact.q)
        return self.mean_residual_life(0) if self.reliability(0) != 0 else 0.0

    def mean_residual_life(self, t: Value) -> Value:
        """m(t) = E(T − t | T > t): the area under R beyond t, over R(t).

        >>> import relteach as rt
        >>> round(rt.Weibull(shape=0.5, scale=1).mean_residual_life(4), 9)
        6.0
        """
        return self._at(t, self._mean_residual_life)

    def sample(self, size: int, *, rng: Seed = None) -> Floats:
        """Draw independent lives. `rng` is a seed or a NumPy generator.

        >>> import relteach as rt
        >>> rt.Weibull(shape=2, scale=10).sample(3, rng=1).shape
        (3,)
        """
        if self._has_symbols():
            raise InputError(f"Cannot sample from {self!r}. Give its parameters as numbers.")
        with np.errstate(all="ignore"):
            return self._draw(as_count(size, "size"), as_generator(rng))

    # A model supplies these three. Its t is a flat array of floats or a SymPy expression.

    @abstractmethod
    def _parameters(self) -> list[Value]: ...

    @abstractmethod
    def _cumulative_hazard(self, t: Value) -> Value: ...

    @abstractmethod
    def _hazard(self, t: Value) -> Value: ...

    # A model that has closed forms for these overrides them.

    def _time_at(self, cumulative_hazard: Value) -> Value:
        """The inverse of H."""
        if is_symbolic(cumulative_hazard):
            raise UndefinedError(f"There is no formula for a quantile of {self!r}. Use numbers.")
        times = first_reaching(self._cumulative_hazard, cumulative_hazard)
        return np.where(np.isinf(cumulative_hazard), np.inf, times)

    def _mean_residual_life(self, t: Value) -> Value:
        if is_symbolic(t) and t.is_negative:
            return self._area_beyond(0) - t
        if is_symbolic(t):
            return self._area_beyond(t) / self.reliability(t)
        return np.array([self._mean_left_at(age) for age in t])

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        # H(T) is a standard exponential, whatever the law of T.
        return np.asarray(self._time_at(generator.standard_exponential(size)))

    def _mean_left_at(self, age: float) -> float:
        if age < 0:
            return float(self.mean()) - age
        used = self._cumulative_hazard(np.array([age]))[0]
        if np.isinf(used):
            raise UndefinedError(
                f"Nothing survives until t = {age}, so no life is left to average."
            )
        if used > _LAST_RESOLVED_HAZARD:
            raise NotConvergedError(
                f"At t = {age} the reliability is exp(-{used:.3g}), too far in the tail for the "
                "life that is left to be computed in floats. Try an earlier time."
            )

        def further_hazard(x: Floats) -> Floats:
            return np.asarray(self._cumulative_hazard(age + x) - used)

        edges = first_reaching(further_hazard, _HAZARD_LADDER)
        if np.isinf(edges[-1]):
            return np.inf
        edges = np.unique(np.maximum(edges, np.finfo(float).tiny))
        return integrate(lambda x: np.exp(-further_hazard(x)), edges, already=float(edges[0]))

    def _area_beyond(self, t: Any) -> Any:
        """The area under R from t on, as a formula, taking every symbol to be positive."""
        import sympy

        x = sympy.Dummy(positive=True)
        curve, originals = sympy.posify(self.reliability(x))
        area = sympy.S.Zero
        for term in sympy.Add.make_args(sympy.expand(curve)) if curve != 0 else ():
            rate = sympy.expand(-term.diff(x) / term)
            if not rate.has(x):  # an exponential term, which needs no search
                area += term.subs(x, t) / rate if rate != 0 else sympy.oo
            else:
                area += _integral(sympy.powsimp(term), x, t, self)
        return (sympy.factor_terms(area) if area.has(sympy.gamma) else area).subs(originals)

    def _has_quick_formulas(self) -> bool:
        """Whether it is worth looking for an exact mean that nobody asked for with symbols."""
        return True

    def _has_symbols(self) -> bool:
        return any(is_symbolic(x) and not x.is_number for x in self._parameters())

    def _at(self, t: Value, function: Callable[[Value], Value], what: str = "The time t") -> Value:
        """Apply a function of time, and answer in the form of the question."""
        if is_symbolic(t):
            return function(t)
        times = as_floats(t, what)
        if self._has_symbols():
            if times.ndim:
                raise InputError(f"{self!r} has symbols, so it takes one value and not an array.")
            return function(as_exact_formula(t))
        if not times.size:
            return times
        with np.errstate(all="ignore"):  # H and h are rightly 0 or ∞ at the ends of a life
            return unwrapped(np.asarray(function(times.ravel()) + 0.0).reshape(times.shape))


def _integral(term: Any, x: Any, start: Any, life: Lifetime) -> Any:
    import sympy

    area = sympy.integrate(term, (x, start, sympy.oo), meijerg=True)
    if area.has(sympy.Integral):
        raise UndefinedError(f"No formula was found for the mean of {life!r}. Use numbers.")
    return area


def _plain(value: Value) -> Value:
    return float(value) if is_symbolic(value) and value.is_extended_real else value


def _exp(x: Value) -> Value:
    if is_symbolic(x):
        import sympy

        return sympy.exp(x)
    return np.exp(x)


def _one_minus_exp(x: Value) -> Value:
    return 1 - _exp(x) if is_symbolic(x) else -np.expm1(x)


def _log_one_minus(x: Value) -> Value:
    if is_symbolic(x):
        import sympy

        return -sympy.oo if x == 1 else sympy.log(1 - x)
    return np.log1p(-x)
