"""The values of a formula at its probes, right to the last digit of a float."""

import math
from contextlib import suppress
from fractions import Fraction
from typing import Any

_BITS = 400
_LEAST_LEFT = 1e-30  # of a sum's largest term: anything smaller is left to exact arithmetic
_LARGEST_ARGUMENT = 1e12


def values_at(formula: Any, points: list[dict[str, str]]) -> list[float | None]:
    # Symbols are matched by name, so it does not matter what was assumed when they were made.
    names = {symbol: str(symbol) for symbol in formula.free_symbols}
    values = []
    for point in points:
        given = {symbol: Fraction(point[name]) for symbol, name in names.items()}
        value = _value(formula, given)
        values.append(value if math.isfinite(value) else None)
    return values


def _value(formula: Any, given: dict[Any, Fraction]) -> float:
    """SymPy can do any formula, but is slow to put numbers in, so two quick ways come first."""
    import mpmath

    with suppress(_NotThisWay, ArithmeticError):
        return float(_in_fractions(formula, given))
    with suppress(_NotThisWay, ArithmeticError), mpmath.workprec(_BITS):
        return float(_in_many_digits(formula, given))
    return _by_sympy(formula, given)


class _NotThisWay(Exception):
    pass


def _in_fractions(formula: Any, given: dict[Any, Fraction]) -> Fraction:
    """Ratios of polynomials, exactly."""
    if formula.is_Symbol:
        return given[formula]
    if formula.is_Rational:
        return Fraction(int(formula.p), int(formula.q))
    if not (formula.is_Add or formula.is_Mul or formula.is_Pow):
        raise _NotThisWay
    first, *others = (_in_fractions(part, given) for part in formula.args)
    if formula.is_Add:
        return sum(others, first)
    if formula.is_Mul:
        return math.prod(others, start=first)
    if others[0].denominator != 1:
        raise _NotThisWay
    return first ** int(others[0])


def _in_many_digits(formula: Any, given: dict[Any, Fraction]) -> Any:
    """Powers, exponentials and logarithms, so long as all is real and no step may be a true 0."""
    import mpmath

    if formula.is_Symbol or formula.is_Rational:
        exact = _in_fractions(formula, given)
        return mpmath.mpf(exact.numerator) / exact.denominator
    if formula.is_Float:
        return mpmath.mpf(formula)
    name = type(formula).__name__
    if name not in ("Add", "Mul", "Pow", "exp", "log"):
        raise _NotThisWay
    parts = [_in_many_digits(part, given) for part in formula.args]
    if name == "Add":
        result, noise = mpmath.fsum(parts), _LEAST_LEFT * max(map(abs, parts))
    elif name == "Mul":
        result, noise = mpmath.fprod(parts), 0
    elif abs(parts[-1]) < _LARGEST_ARGUMENT:
        result = mpmath.power(*parts) if name == "Pow" else getattr(mpmath, name)(*parts)
        noise = _LEAST_LEFT if name == "log" else 0
    else:
        raise _NotThisWay
    if not (isinstance(result, mpmath.mpf) and noise < abs(result) < mpmath.inf):
        raise _NotThisWay
    return result


def _by_sympy(formula: Any, given: dict[Any, Fraction]) -> float:
    import sympy

    exact = {symbol: sympy.Rational(value) for symbol, value in given.items()}
    # An exact root of degree 10⁸ would never be finished.
    powers = formula.atoms(sympy.Pow, sympy.exp)
    for symbol in set().union(*(power.exp.free_symbols for power in powers)):
        if symbol in exact and not exact[symbol].is_Integer:
            exact[symbol] = sympy.Float(exact[symbol], 60)
    try:
        return float(sympy.N(formula.xreplace(exact), 30))
    except (TypeError, ValueError, ArithmeticError):
        return math.nan
