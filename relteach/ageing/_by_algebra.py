"""The classes that follow by algebra on a life's formula, in t or in exp(−t)."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from math import isclose, log
from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach.ageing._as_distortion import alpha_of, beta_of, variable
from relteach.ageing._classes import OPPOSITE
from relteach.ageing._deciding import Fact, Facts
from relteach.ageing._trend import Ratio, Stretch, widest
from relteach.lifetimes import Lifetime
from relteach.systems._lifetime import SystemLifetime

_CURVES = {"IFR": "the hazard", "ILR": "−f′/f"}
_MOST_EXPANDED = 10  # components, whose polynomial has at most 2¹⁰ terms


def of_distorted_exponential(q: Any, rate: float) -> Facts:
    """With u = exp(−rate · t), the hazard is rate · α(u), and −f′/f is rate · (1 + β(u))."""

    def time_at(u: Fraction) -> float:
        return minus_log(u) / rate

    facts = _from_trend("IFR", alpha_of(q).trend(), -1, time_at)
    return facts | _from_trend("ILR", beta_of(q).trend(), -1, time_at)


def of_exponential_system(life: SystemLifetime) -> Facts:
    """R(t) = a exp(−λt) + b exp(−μt) + …, with λ < μ < …. Late on, h − λ has the sign of b."""
    import sympy

    lives, rows = life._distinct
    if len(rows) > _MOST_EXPANDED or not all(part._is_exponential() for part in lives):
        return {}
    symbols, rates = sympy.symbols(f"u:{len(lives)}"), [1 / part._mean() for part in lives]
    each = {name: symbols[row] for name, row in zip(life._system.components, rows, strict=True)}
    terms = sympy.Poly(life._system.reliability(each), *symbols).terms()
    merged: list[tuple[float, int]] = []
    for rate, weight in sorted((float(np.dot(powers, rates)), int(x)) for powers, x in terms):
        same = merged and isclose(rate, merged[-1][0], rel_tol=1e-14)
        merged.append((rate, weight + (merged.pop()[1] if same else 0)))
    weights = [weight for _, weight in merged if weight]
    if len(weights) < 2:
        return {}
    name, way = ("DMRL", "falls") if weights[1] > 0 else ("IMRL", "rises")
    return {name: Fact(False, f"By the two slowest terms of R, the hazard {way} from some age on.")}


def of_formula(life: Lifetime) -> Facts:
    from relteach.lifetimes._by_formula import TIME, ByDensity, ByFormula

    if not isinstance(life, ByFormula):
        return {}
    if isinstance(life, ByDensity):  # its hazard would take an integral
        curves = {"ILR": -life._formula.diff(TIME) / life._formula}
    else:
        try:
            hazard = life._inner_hazard
        except InputError:
            return {}
        curves = {"IFR": hazard, "ILR": hazard - hazard.diff(TIME) / hazard}
    facts: Facts = {}
    for name, curve in curves.items():
        facts |= _of_curve(name, curve, TIME, life._start, life._end)
    if life._start > 0 or life._end.is_finite:  # the opposites need the curve on all of (0, ∞)
        return {name: fact for name, fact in facts.items() if name in OPPOSITE}
    return facts


def _of_curve(name: str, curve: Any, t: Any, start: Any, end: Any) -> Facts:
    import sympy

    u = variable()
    if curve.has(sympy.Piecewise, sympy.nan) or sympy.count_ops(curve) > 300:
        return {}
    clocks = [(start + u / (1 - u), 1), (start - sympy.log(u), -1)]
    if end.is_finite:
        clocks = [(start + (end - start) * u, 1)]
    for time, direction in clocks:
        ratio = Ratio.of(sympy.powsimp(sympy.expand_power_exp(curve.subs(t, time))), u)
        if ratio and (trend := ratio.trend()) is not None:
            in_w = time.subs(u, u ** (1 / ratio.power))
            return _from_trend(name, trend, direction, partial(in_w.subs, u))
    slope = curve.diff(t)
    for sign, holding in (1, name), (-1, OPPOSITE[name]):
        if (sign * slope).is_positive:
            return {holding: Fact(True, f"The derivative of {_CURVES[name]} keeps one sign.")}
    return {}


def _from_trend(
    name: str, trend: list[Stretch] | None, direction: int, time_at: Callable[[Fraction], float]
) -> Facts:
    """`name` holds if the curve never falls with age, and its opposite if it never rises."""
    if trend is None:
        return {}
    facts = {}
    for claim, sign, verb in (name, -1, "falls"), (OPPOSITE[name], 1, "rises"):
        if wrong := widest(trend, sign * direction):
            low, high = wrong.two_points()
            hints = tuple(float(time_at(low + (high - low) * k / 4)) for k in range(5))
            facts[claim] = Fact(
                False, f"By exact root counting, {_CURVES[name]} {verb} for a time.", hints
            )
        else:
            facts[claim] = Fact(True, f"By exact root counting, {_CURVES[name]} never {verb}.")
    return facts


def minus_log(u: Fraction) -> float:
    return log(u.denominator) - log(u.numerator)
