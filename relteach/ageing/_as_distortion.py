"""Seeing a compound life as a polynomial in one reliability, so that algebra can judge it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import gcd, isclose, lcm, prod
from typing import Any

from relteach._numbers import is_symbolic
from relteach.ageing._trend import Ratio
from relteach.lifetimes import CompetingRisks, Exponential, Lifetime, Mixture
from relteach.lifetimes._order_statistic import OrderStatistic
from relteach.signatures._comparing import exact_shares
from relteach.signatures._signatures import coefficients
from relteach.systems._lifetime import SystemLifetime

_HIGHEST_DEGREE = 60
_COMPOUND = Mixture, CompetingRisks, OrderStatistic, SystemLifetime


def polynomial_of(signature: Sequence[Fraction]) -> Any:
    """q̄(u), as a SymPy Poly."""
    import sympy

    return sympy.Poly(coefficients(signature)[::-1], variable(), domain="QQ")


def variable() -> Any:
    import sympy

    return sympy.Symbol("u", positive=True)


def alpha_of(q: Any) -> Ratio:
    """α = u q̄′/q̄."""
    return Ratio(q.diff() * q.gen, q)


def beta_of(q: Any) -> Ratio:
    """β = u q̄″/q̄′."""
    return alpha_of(q.diff())


def beta_bar_of(q: Any) -> Ratio:
    """β̄ = (1 − u) q̄″/q̄′."""
    return Ratio(q.diff().diff() * (1 - q.gen), q.diff())


def as_distortions(lives: Sequence[Lifetime]) -> tuple[Lifetime, list[Any]] | None:
    """One continuous life, and for each of these a polynomial q̄ that turns its R into theirs.

    That is possible if they are built of copies of one life, or of exponentials whose rates are
    small multiples of one rate.
    """
    leaves = list(dict.fromkeys(leaf for life in lives for leaf in _leaves(life)))
    if not leaves or not any(isinstance(life, _COMPOUND) for life in lives):
        return None
    if len(leaves) == 1 and not leaves[0]._has_jumps():
        base, powers = leaves[0], [1]
    elif all(leaf._is_exponential() for leaf in leaves) and (found := _multiples(leaves)):
        base, powers = found
    else:
        return None
    power_of = dict(zip(leaves, powers, strict=True))
    highest = _HIGHEST_DEGREE * (2 if len(leaves) == 1 else 1)
    if max(_degree(life, power_of) for life in lives) > highest:
        return None
    return base, [_polynomial(life, power_of) for life in lives]


def _leaves(life: Any) -> Iterator[Lifetime]:
    if isinstance(life, _COMPOUND):
        for part in life._parts():
            yield from _leaves(part)
    else:
        yield life


def _multiples(exponentials: list[Lifetime]) -> tuple[Lifetime, list[int]] | None:
    rates = [1 / life._mean() for life in exponentials]
    ratios = [Fraction(rate / rates[0]).limit_denominator(_HIGHEST_DEGREE) for rate in rates]
    if not all(
        isclose(x * rates[0], rate, rel_tol=1e-14) for x, rate in zip(ratios, rates, strict=True)
    ):
        return None
    whole = [int(x * lcm(*(y.denominator for y in ratios))) for x in ratios]
    powers = [x // gcd(*whole) for x in whole]
    return Exponential(rate=rates[0] / powers[0]), powers


def _degree(life: Any, power_of: dict[Lifetime, int]) -> int:
    if isinstance(life, Mixture):
        return max(_degree(part, power_of) for part in life._parts())
    if isinstance(life, OrderStatistic):
        return life._n * _degree(life._life, power_of)
    if isinstance(life, _COMPOUND):
        parts = life._lives if isinstance(life, SystemLifetime) else life._parts()
        return sum(_degree(part, power_of) for part in parts)
    return power_of[life]


def _polynomial(life: Any, power_of: dict[Lifetime, int]) -> Any:
    import sympy

    u = variable()
    if not isinstance(life, _COMPOUND):
        return sympy.Poly(u ** power_of[life], u, domain="QQ")
    parts = {part: _polynomial(part, power_of) for part in life._parts()}
    if isinstance(life, Mixture):
        weights = exact_shares([float(x) if is_symbolic(x) else x for _, x in life._present])
        return sum(parts[part] * x for part, x in zip(life._parts(), weights, strict=True))
    if isinstance(life, CompetingRisks):
        return prod(parts[part] for part in life._parts())
    if isinstance(life, OrderStatistic):
        fatal = [Fraction(i == life._i) for i in range(1, life._n + 1)]
        return polynomial_of(fatal).compose(parts[life._life])
    if len(parts) == 1 and life._system.is_semi_coherent():
        return polynomial_of(life._system.signature()).compose(*parts.values())
    each = {
        name: parts[x].as_expr()
        for name, x in zip(life._system.components, life._lives, strict=True)
    }
    return sympy.Poly(life._system.reliability(each), u, domain="QQ")
