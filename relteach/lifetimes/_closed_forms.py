"""Calculus on formulas in time. A symbol of which nothing is assumed is taken to be positive."""

from collections.abc import Callable
from functools import cmp_to_key
from itertools import pairwise
from typing import Any, TypeAlias

from relteach._errors import DivergentError, UndefinedError
from relteach.lifetimes._integration_rules import NoFormulaError, integral, tidied

Curve: TypeAlias = Callable[[Any], Any]


def no_formula(what: str) -> UndefinedError:
    return UndefinedError(f"No formula was found for {what}. Use numbers in place of symbols.")


def minus_log(chance: Any) -> Any:
    """−ln of a product, with its exponentials undone."""
    import sympy

    if isinstance(chance, sympy.Piecewise):
        return sympy.Piecewise(*((minus_log(value), where) for value, where in chance.args))
    if chance == 0:
        return sympy.oo
    factors = sympy.Mul.make_args(chance)
    exponents = [x.args[0] for x in factors if isinstance(x, sympy.exp)]
    rest = sympy.Mul(*(x for x in factors if not isinstance(x, sympy.exp)))
    return -sympy.Add(*exponents) - sympy.expand_log(sympy.log(rest))


def derivative(curve: Curve, t: Any) -> Any:
    import sympy

    x = sympy.Dummy(positive=True)
    return sympy.S.Zero if t.is_negative else curve(x).diff(x).subs(x, t)


def with_branches(formula: Any) -> Any:
    """The formula with each Max, Min, step and absolute value written out as a Piecewise."""
    import sympy

    for kind in sympy.Max, sympy.Min, sympy.Heaviside, sympy.Abs, sympy.sign:
        formula = formula.doit().rewrite(kind, sympy.Piecewise) if formula.has(kind) else formula
    return formula


def corners(formula: Any, x: Any) -> list[Any]:
    """The positive values of x at which a piecewise formula changes its branch."""
    import sympy

    roots = {root for c in conditions_on(formula, x) for root in sympy.solve(c.lhs - c.rhs, x)}
    return [root for root in roots if not root.is_number or root.evalf(30).is_positive]


def conditions_on(formula: Any, x: Any) -> list[Any]:
    import sympy

    return [c for c in formula.atoms(sympy.core.relational.Relational) if c.has(x)]


def area_beyond(curve: Curve, t: Any, what: str) -> Any:
    """∫ from t to ∞."""
    return _area(curve, t, what, beyond=True)


def area_over_height(curve: Curve, t: Any, what: str) -> Any:
    """∫ from t to ∞, over the curve's value at t."""
    return _area(curve, t, what, beyond=True, relative=True)


def area_up_to(curve: Curve, t: Any, what: str) -> Any:
    """∫ from 0 to t."""
    return _area(curve, t, what, beyond=False)


def _area(curve: Curve, t: Any, what: str, *, beyond: bool, relative: bool = False) -> Any:
    import sympy

    x = sympy.Dummy(positive=True)
    (integrand, t), originals = sympy.posify([curve(x), sympy.S(t)])
    try:
        pieces = pieces_of(integrand, x)
        branches, whole = [], sympy.S.Zero
        for formula, start, end in reversed(pieces) if beyond else pieces:
            reached = sympy.S(start == 0 or t >= start) if beyond else sympy.S(t <= end)
            if reached != sympy.false:
                limits = (t, end) if beyond else (start, t)
                area = whole + integral(formula, x, *limits, start)
                branches.append((tidied(area / formula.subs(x, t)) if relative else area, reached))
            if reached == sympy.true:
                break
            whole += integral(formula, x, start, end, start)
    except (NoFormulaError, NotImplementedError):
        raise no_formula(what) from None
    area = sympy.Piecewise(*branches)
    if area == sympy.oo:
        raise DivergentError(f"The integral for {what} diverges, so it is infinite.")
    return (sympy.factor_terms(area) if area.has(sympy.gamma) else area).subs(originals)


def pieces_of(formula: Any, x: Any) -> list[tuple[Any, Any, Any]]:
    """The formula's branches in the order of time, each with its start and its end."""
    import sympy

    def order(a: Any, b: Any) -> int:
        if (a - b).is_positive or (a - b).is_negative:
            return 1 if (a - b).is_positive else -1
        raise NoFormulaError

    edges = [sympy.S.Zero, *sorted(corners(formula, x), key=cmp_to_key(order)), sympy.oo]
    conditions = conditions_on(formula, x)
    pieces = []
    for start, end in pairwise(edges):
        inside = start + 1 if end == sympy.oo else (start + end) / 2
        truths = {c: c.func(sympy.expand((c.lhs - c.rhs).subs(x, inside)), 0) for c in conditions}
        if not all(truth in (sympy.true, sympy.false) for truth in truths.values()):
            raise NoFormulaError
        pieces.append((formula.xreplace(truths), start, end))
    return pieces


def in_one_piecewise(formula: Any, t: Any) -> Any:
    """Several piecewise factors as one list of branches, if their corners can be put in order."""
    import sympy

    if not t.is_Symbol or len(formula.atoms(sympy.Piecewise)) < 2:
        return formula
    x = sympy.Dummy(positive=True)
    positive, originals = sympy.posify(formula.subs(t, x))
    try:
        pieces = pieces_of(positive, x)
    except (NoFormulaError, NotImplementedError):
        return formula
    branches = ((value, x < end if end != sympy.oo else True) for value, _, end in pieces)
    return sympy.Piecewise(*branches).subs(originals).subs(x, t)
