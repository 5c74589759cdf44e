"""Whether a ratio of polynomials rises or falls on (0, 1), settled by counting roots exactly."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, reduce
from math import ceil, floor, inf, lcm
from typing import Any

import numpy as np

from relteach._numbers import Floats
from relteach._polynomials import odd_part, sign_changes, value_at

HIGHEST_DEGREE = 200
"""Of a formula that is tried by algebra. Past it a numerical check is much the quicker."""

_HIGHEST_DEGREE_FACTORED = 30


@dataclass(frozen=True)
class Stretch:
    """Between `low` and `high` the function rises (`sign` 1) or falls (−1), strictly."""

    low: Fraction
    high: Fraction
    sign: int

    def two_points(self) -> tuple[Fraction, Fraction]:
        """The shortest decimals inside it, as far apart as they can be."""
        scale = 10
        while (last := ceil(self.high * scale) - 1) <= (first := floor(self.low * scale) + 1):
            scale *= 10
        return Fraction(first, scale), Fraction(last, scale)


@dataclass(frozen=True)
class Ratio:
    """top(w)/bottom(w), for two SymPy Polys in w = u^`power`, where the power is positive."""

    top: Any
    bottom: Any
    power: Any = 1

    @classmethod
    def of(cls, formula: Any, u: Any) -> Ratio | None:
        """The formula as such a ratio, if it is one with rational coefficients."""
        import sympy

        w, formula = sympy.Dummy(positive=True), sympy.sympify(formula)
        powers = {x: x.exp for x in formula.atoms(sympy.Pow) if x.base == u}
        if formula.xreplace(dict.fromkeys(powers, sympy.Dummy())).has(u) or not powers:
            powers[u] = sympy.S.One
        if not all(x.is_Rational for x in powers.values()):
            return None
        power = abs(reduce(sympy.gcd, powers.values()))
        if power.is_Integer and max(map(abs, powers.values())) <= HIGHEST_DEGREE:
            power = sympy.S.One
        in_w = formula.xreplace({x: w ** (exponent / power) for x, exponent in powers.items()})
        if not in_w.is_rational_function(w) or in_w.has(sympy.Piecewise):
            return None
        if any(abs(x.exp) > HIGHEST_DEGREE for x in in_w.atoms(sympy.Pow) if x.has(w)):
            return None
        top, bottom = (sympy.Poly(x, w) for x in sympy.fraction(sympy.together(in_w)))
        if not all(x.domain.is_ZZ or x.domain.is_QQ for x in (top, bottom)):
            return None
        return cls(top, bottom, power)

    def trend(self) -> list[Stretch] | None:
        """Its rises and falls in w, in order: none for a constant, and None if it has a pole."""
        if _has_a_root(self.bottom) and _has_a_root(self._lowest_terms[1]):
            return None
        return self._stretches

    def turning_points(self) -> tuple[Any, ...]:
        """The u at which it turns: exact, or to 17 digits where the polynomial is a long one."""
        import sympy

        slope, trend = self._slope, self._stretches
        if slope.degree() > _HIGHEST_DEGREE_FACTORED or len(trend) < 2:
            roots = [sympy.Rational(x.high).evalf(17) for x in trend[:-1]]
        else:
            named = sympy.Poly(odd_part(slope).all_coeffs(), sympy.Symbol("x"))
            roots = [x for x in named.real_roots() if 0 < x < 1]
        return tuple(x ** (1 / sympy.S(self.power)) for x in roots)

    def at(self, w: Fraction) -> Any:
        """Its exact value, or its limit from inside (0, 1) where that is 0/0 or infinite."""
        top, bottom = (value_at(x, w) for x in self._coefficients)
        if bottom:
            return top / bottom
        inside = w + Fraction(1 if w < 1 else -1, 10**30)
        return inf if self.at(inside) > 0 else -inf

    def at_floats(self, points: Floats) -> Floats:
        """The same, rounded once. In floats, the terms of a system's polynomial would cancel."""
        values = [self.at(Fraction(w)) for w in points.ravel().tolist()]
        floats = [float(x) if abs(x) < 1e308 else (inf if x > 0 else -inf) for x in values]
        return np.array(floats).reshape(points.shape)

    def as_formula(self, u: Any) -> Any:
        top, bottom = (x.as_expr().subs(x.gen, u**self.power) for x in self._lowest_terms)
        return top / bottom

    @cached_property
    def _lowest_terms(self) -> tuple[Any, Any]:
        top, bottom = self.top.cancel(self.bottom, include=True)
        return top, bottom

    @cached_property
    def _coefficients(self) -> list[list[int]]:
        """Of the top and the bottom, as whole numbers, the highest power first."""
        both = [x.all_coeffs() for x in self._lowest_terms]
        common = lcm(*(x.q for each in both for x in each))
        return [[int(x * common) for x in each] for each in both]

    @cached_property
    def _stretches(self) -> list[Stretch]:
        return stretches(self._slope)

    @cached_property
    def _slope(self) -> Any:
        """The numerator of the derivative. Its denominator is a square."""
        return self.top.diff() * self.bottom - self.top * self.bottom.diff()


def stretches(polynomial: Any) -> list[Stretch]:
    """Where on (0, 1) the polynomial is positive and where negative, but for single points."""
    if polynomial.is_zero:
        return []
    in_odds = _in_odds(polynomial)
    sign, low, found = (1 if in_odds.LC() > 0 else -1), Fraction(0), []
    for near, far in reversed(sign_changes(in_odds)):
        found.append(Stretch(low, 1 / (1 + far), sign))
        sign, low = -sign, 1 / (1 + near)
    return [*found, Stretch(low, Fraction(1), sign)]


def widest(trend: list[Stretch], sign: int) -> Stretch | None:
    """The longest stretch with this sign, if there is one."""
    return max((x for x in trend if x.sign == sign), key=lambda x: x.high - x.low, default=None)


def _in_odds(polynomial: Any) -> Any:
    """With u = 1/(1 + y), (0, 1) becomes y > 0, where Descartes' rule of signs works."""
    import sympy

    whole = polynomial.clear_denoms(convert=True)[1]
    return sympy.Poly(whole.all_coeffs()[::-1], polynomial.gen).shift(1)


def _has_a_root(polynomial: Any) -> bool:
    in_odds = _in_odds(polynomial)
    one_sign = len({x.is_positive for x in in_odds.coeffs()}) == 1
    return not one_sign and bool(sign_changes(in_odds.sqf_part()))
