"""A life from a formula for any one of the six functions that describe it."""

from typing import Any

from relteach._errors import InputError
from relteach._numbers import Value, as_exact_formula, is_symbolic
from relteach.lifetimes._closed_forms import with_branches
from relteach.lifetimes._lifetime import Lifetime
from relteach.lifetimes._parameters import non_negative, positive


def from_formula(
    t: Any,
    *,
    reliability: Value = None,
    unreliability: Value = None,
    density: Value = None,
    hazard: Value = None,
    cumulative_hazard: Value = None,
    quantile: Value = None,
    start: Value = 0,
    end: Value = None,
) -> Lifetime:
    """The continuous life with this R, F, f, h, H or quantile function. The others follow from it.

    Give one SymPy expression in the symbol `t`, which for a quantile stands for the fraction
    failed. Other symbols are parameters. The formula holds from `start`, before which nothing
    fails, to `end`, by which everything has.

    >>> import sympy
    >>> t, a = sympy.symbols("t a", positive=True)
    >>> from_formula(t, hazard=2 * a * t).reliability(t)
    exp(-a*t**2)
    >>> round(from_formula(t, reliability=1 - t / 10, end=10).mean(), 9)
    5.0
    """
    import sympy

    from relteach.lifetimes._formula_life import life_from

    offered = {
        "reliability": reliability,
        "unreliability": unreliability,
        "density": density,
        "hazard": hazard,
        "cumulative_hazard": cumulative_hazard,
        "quantile": quantile,
    }
    given = {name: value for name, value in offered.items() if value is not None}
    if len(given) != 1:
        raise InputError(
            f"Give exactly one of {', '.join(offered)}; got {' and '.join(given) or 'none'}."
        )
    ((name, formula),) = given.items()
    if not isinstance(t, sympy.Symbol):
        raise InputError(f"The first argument is {t!r}, but it must be the SymPy symbol for time.")
    start, end = as_exact_formula(non_negative("start", start)), _read_end(end)
    if (end - start).is_nonpositive:
        raise InputError(f"end is {end}, but it must come after start, which is {start}.")
    text = f"from_formula({t}, {name}={formula}"
    text += f", start={start}" * (start != 0) + f", end={end}" * (end != sympy.oo) + ")"
    return life_from(name, _read(name, formula, t), t, start, end, text)


def _read_end(end: Value) -> Any:
    import sympy

    endless = end is None or end in (sympy.oo, float("inf"))
    return sympy.oo if endless else as_exact_formula(positive("end", end))


def _read(name: str, formula: Value, t: Any) -> Any:
    import sympy

    if not is_symbolic(formula):
        if isinstance(formula, str) or callable(formula):
            raise InputError(
                f"{name} is {formula!r}. Give a SymPy expression, such as sympy.exp(-{t}), and "
                "not text or a Python function."
            )
        formula = positive(name, formula)
    formula = as_exact_formula(formula)
    if any(symbol != t and str(symbol) == str(t) for symbol in formula.free_symbols):
        raise InputError(
            f"The {t} in {formula} is another symbol than the first argument: one was made with "
            "other assumptions, such as positive=True. Use one symbol for both."
        )
    if formula.has(sympy.nan, sympy.zoo) or formula.atoms(sympy.core.function.AppliedUndef):
        raise InputError(f"{name} is {formula}, which has no values to work with.")
    if formula.has(sympy.floor, sympy.ceiling):
        raise InputError(f"{name} is {formula}, which has steps. For those, use rt.Discrete.")
    return with_branches(formula).doit()
