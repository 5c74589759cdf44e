"""Evaluating a user's formula in floats, without losing digits to the way it happens to be written.

−ln((1 + t) exp(−t)) is 0 in floats for a small t, and ∞ for a large one. So each value comes with
a bound on its rounding error, and a doubtful one is worked out again with as many digits as it
needs.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import mpmath
import numpy as np
import sympy

from relteach._numbers import Floats
from relteach.lifetimes._times import Times

_TOLERANCE = 5e-13
_PRECISIONS = (160, 640, 2560)  # bits
_SMALLEST_NORMAL = float(np.finfo(float).tiny)
_FLOOR = sympy.Dummy(positive=True)  # below this size, a number's last digit gets no smaller


class Evaluator:
    """A formula in the positive symbol x, as a function of Times."""

    def __init__(self, formula: Any, x: Any, corners: list[Any]) -> None:
        self._formula, self._x = formula, x
        self._corners = {float(corner): corner for corner in corners}
        self._functions: dict[float, tuple[Callable[..., Any], Callable[..., Any]]] = {}

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_functions": {}}  # generated functions cannot be pickled

    def __call__(self, t: Times) -> Floats:
        origins = np.where(np.isin(t.origin, list(self._corners)), t.origin, 0.0)
        values = np.empty(len(t))
        for origin in np.unique(origins).tolist():
            values[origins == origin] = self._from(origin, t[origins == origin].since(origin))
        return values

    def _from(self, origin: float, offsets: Floats) -> Floats:
        if origin not in self._functions:
            self._functions[origin] = _compiled(
                self._formula, self._x, self._corners.get(origin, 0)
            )
        in_floats, in_mpmath = self._functions[origin]
        try:
            values, bounds, _ = np.broadcast_arrays(*in_floats(offsets, _SMALLEST_NORMAL), offsets)
            values = np.where(np.imag(values) == 0, np.real(values), np.nan).astype(float)
        except (NameError, TypeError, OverflowError):  # a function that only mpmath has
            values = bounds = np.full(len(offsets), np.nan)
        allowed = _TOLERANCE * np.abs(values) + 1e-6 * _SMALLEST_NORMAL
        sure = np.isfinite(values) & (np.abs(bounds) * 2.0**-53 <= allowed)
        for i in np.flatnonzero(~sure):
            values[i] = _precisely(in_mpmath, offsets[i], otherwise=values[i])
        return values


def _compiled(formula: Any, x: Any, origin: Any) -> tuple[Callable[..., Any], Callable[..., Any]]:
    offset = sympy.Dummy(real=True)
    moved = formula.xreplace({x: origin + offset})
    # In floats, origin + offset > origin is false for a small offset.
    conditions = moved.atoms(sympy.core.relational.Relational)
    moved = moved.xreplace({c: c.func(sympy.expand(c.lhs - c.rhs), 0) for c in conditions})
    moved = moved.replace(
        lambda part: part.is_Pow and part.exp.has(offset) and part.base.is_number,
        lambda part: sympy.exp(part.exp * sympy.log(part.base), evaluate=False),
    )
    arguments, both = (offset, _FLOOR), [moved, _rounding_bound(moved, offset)]
    shared = not moved.has(sympy.Piecewise)  # a shared part would be computed in every branch
    return (
        sympy.lambdify(arguments, both, ["scipy", "numpy"], cse=shared, docstring_limit=0),
        sympy.lambdify(arguments, both, [{"exp": _exp}, "mpmath"], cse=shared, docstring_limit=0),
    )


def _rounding_bound(formula: Any, x: Any) -> Any:
    """In units of the last digit: each operation rounds, and magnifies the errors of its input."""
    if formula == x or formula.is_Integer or formula.is_infinite:
        return sympy.S.Zero
    if isinstance(formula, sympy.Piecewise):
        return sympy.Piecewise(
            *((_rounding_bound(value, x), where) for value, where in formula.args)
        )
    bound = sympy.Abs(formula, evaluate=False)
    for i, part in enumerate(formula.args if formula.has(x) else ()):
        if isinstance(part, sympy.Expr) and (formula.is_Add or part.has(x)):
            stand_in = sympy.Dummy(real=True)
            rebuilt = formula.func(*formula.args[:i], stand_in, *formula.args[i + 1 :])
            slope = sympy.powsimp(rebuilt.diff(stand_in)).xreplace({stand_in: part})
            # Only a logarithm or a division can magnify what a part has lost to underflow.
            magnifies = isinstance(formula, sympy.log) or (
                formula.is_Pow and formula.exp.is_negative
            )
            floor = _FLOOR if magnifies and part != x else 0
            bound += sympy.Abs(slope, evaluate=False) * (_rounding_bound(part, x) + floor)
    return bound


def _exp(x: Any) -> Any:
    # exp(−exp(t)) for a large t has an exponent with more digits than there is memory for.
    if mpmath.mag(x) > 1100:
        return mpmath.inf if mpmath.re(x) > 0 else mpmath.mpf(0)
    return mpmath.exp(x)


def _precisely(function: Callable[..., Any], offset: float, otherwise: float) -> float:
    for bits in _PRECISIONS:
        with mpmath.workprec(bits), suppress(ArithmeticError, ValueError, TypeError):
            value, bound = function(mpmath.mpf(offset), 0)
            if not mpmath.isnan(value):
                otherwise = float(mpmath.re(value)) if mpmath.im(value) == 0 else np.nan
            if mpmath.isfinite(value) and mpmath.ldexp(abs(bound), 56 - bits) <= abs(value):
                break
    return otherwise
