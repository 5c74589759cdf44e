"""A distortion that is given as a formula: reading it, checking it and evaluating it."""

from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise
from typing import Any

import numpy as np

from relteach._errors import InputError, listed
from relteach._numbers import Floats, as_exact_formula, is_symbolic
from relteach.ageing._as_distortion import variable
from relteach.ageing._trend import Ratio
from relteach.lifetimes import Lifetime, from_formula
from relteach.lifetimes._closed_forms import pieces_of, with_branches
from relteach.lifetimes._integration_rules import NoFormulaError
from relteach.lifetimes._times import Times

_PROBES = np.concatenate([np.geomspace(1e-9, 0.01, 15), np.linspace(0.0125, 0.9875, 79)])
_PROBES = np.union1d(_PROBES, 1 - _PROBES[:15])


def read_formula(given: Any) -> Any:
    """The formula in the library's own u, once it is seen to rise from 0 to 1."""
    import sympy

    if not is_symbolic(given):
        raise InputError(
            f"The distortion is {given!r}. Give a SymPy expression, such as 2*u - u**2 with "
            "u = sympy.Symbol('u'), and not text or a Python function."
        )
    if len(symbols := sorted(map(str, given.free_symbols))) != 1:
        raise InputError(
            f"A distortion is a formula in one symbol, but {given} has "
            f"{listed(symbols) or 'none'}. Put numbers in place of any parameters, with subs."
        )
    if given.has(sympy.floor, sympy.ceiling, sympy.sign):
        raise InputError(f"{given} has steps, but a distortion is continuous.")
    formula = as_exact_formula(given).subs(*given.free_symbols, variable())
    formula = _with_plain_conditions(sympy.piecewise_fold(with_branches(formula)))
    if not formula.is_Piecewise and (ratio := Ratio.of(formula, variable())):
        formula = formula.expand() if ratio.bottom.is_ground and ratio.power == 1 else formula
    for end in 0, 1:
        value = value_or_limit(formula, sympy.Integer(end))
        if not (value.is_real and abs(value - end) < 1e-12):
            raise InputError(f"{given} is {value} at {end}, but a distortion is {end} there.")
    slopes = evaluated(formula.diff(variable()), _PROBES)
    if (wrong := ~(slopes >= -1e-12)).any():
        raise InputError(
            f"{given} falls, or has no real slope, at {_PROBES[wrong][0]:.6g}. A distortion never "
            "falls on its way from 0 to 1."
        )
    return formula


def _with_plain_conditions(formula: Any) -> Any:
    """The same branches on (0, 1), in order, each of which holds while u is below a number."""
    import sympy

    if not formula.is_Piecewise:
        return formula
    u = variable()
    try:
        pieces = [piece for piece in pieces_of(formula, u) if piece[1] < 1]
    except (NoFormulaError, NotImplementedError):
        raise InputError(
            f"{formula} changes its branch at points that cannot be listed. Write each condition "
            "with a number, as in u < 0.5."
        ) from None
    for (before, _, corner), (after, _, _) in pairwise(pieces):
        if abs(complex((after - before).subs(u, corner))) > 1e-12:
            raise InputError(f"{formula} jumps at {corner}, but a distortion is continuous.")
    *earlier, (last, _, _) = pieces
    return sympy.Piecewise(*((value, u < end) for value, _, end in earlier), (last, True))


def unit_life(formula: Any) -> Lifetime:
    """The life with reliability q̄(exp(−t))."""
    import sympy

    t, u = sympy.Symbol("t", positive=True), variable()
    formula = _with_plain_conditions(formula)
    conditions = formula.atoms(sympy.core.relational.Relational)
    in_time = {x: x.reversed.func(t, -sympy.log(x.rhs)) for x in conditions}
    return from_formula(t, reliability=formula.xreplace(in_time).subs(u, sympy.exp(-t)))


def by_branch(formula: Any, function: Callable[[Any], Any]) -> Any:
    """The function of each branch of a formula. It is NaN where it would divide by zero."""
    import sympy

    if not formula.is_Piecewise:
        return function(formula)
    branches = ((function(value), where) for value, where in formula.args)
    return sympy.Piecewise(*((x.xreplace({sympy.zoo: sympy.nan}), where) for x, where in branches))


def value_or_limit(formula: Any, u: Any) -> Any:
    """The formula at u, or at an end of [0, 1] its limit from inside."""
    import sympy

    if u in (0, 1):
        inside = abs(u - sympy.Rational(1, 10**30))
        conditions = formula.atoms(sympy.core.relational.Relational)
        branch = formula.xreplace({x: x.subs(variable(), inside) for x in conditions})
        value = branch.subs(variable(), u)
        if value.is_real or not branch.has(variable()):
            return value
        return branch.subs(variable(), 1 - variable() if u else variable()).limit(variable(), 0)
    return formula.subs(variable(), u)


def evaluated(formula: Any, points: Floats) -> Floats:
    """Its values in floats, with no digits lost to the way it is written."""
    import sympy

    values, inner = np.empty(len(points)), (points > 0) & (points < 1)
    with np.errstate(all="ignore"):
        values[inner] = _evaluator(formula)(Times.at(points[inner]))
    for end in set(points[~inner].tolist()):
        limit = value_or_limit(formula, sympy.Integer(end))
        values[points == end] = float(limit) if limit.is_extended_real else np.nan
    return values


@lru_cache(maxsize=64)
def _evaluator(formula: Any) -> Any:
    from relteach.lifetimes._evaluating import Evaluator

    return Evaluator(formula, variable(), [])
