"""Telling floats, arrays, Fractions and formulas apart, so that what goes in comes out."""

import reprlib
import sys
from collections.abc import Collection, Mapping
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError

Value: TypeAlias = Any
"""A float, an array, a Fraction or a SymPy expression."""

Floats: TypeAlias = NDArray[np.float64]
Seed: TypeAlias = "int | np.random.Generator | None"


def is_symbolic(value: object) -> bool:
    # Nobody can hold a formula before SymPy is imported, so there is no need to import it here.
    sympy = sys.modules.get("sympy")
    return sympy is not None and isinstance(value, sympy.Expr)


def is_by_name(values: object, names: Collection[object] = ()) -> bool:
    """Whether this is a mapping, as a DataFrame is by its columns.

    A pandas Series is one too, unless its index only counts 0, 1, 2, … and those are not `names`.
    """
    pandas = sys.modules.get("pandas")
    if pandas is not None and isinstance(values, pandas.Series):
        labels = list(values.index)
        return labels != list(range(len(labels))) or set(labels) == set(names)
    return isinstance(values, Mapping) or (
        pandas is not None and isinstance(values, pandas.DataFrame)
    )


def are_exact(values: list[Value]) -> bool:
    """Whether these are Fractions, perhaps with whole numbers among them."""
    return all(isinstance(value, Rational) for value in values) and any(
        isinstance(value, Fraction) for value in values
    )


def as_floats(value: Value, what: str) -> Floats:
    """Read a number or an array of numbers. Text, None and NaN are refused."""
    try:
        array = np.asarray(value)
        readable = array.dtype.kind in "biuf" or (
            array.dtype.kind == "O" and all(isinstance(x, Real | Decimal) for x in array.flat)
        )
    except ValueError:
        readable = False
    if not readable:
        raise InputError(f"{what} must be a number or an array, not {reprlib.repr(value)}.")
    floats = array.astype(float)
    if np.isnan(floats).any():
        raise InputError(f"{what} is NaN. Give a number.")
    return floats


def as_probabilities(value: Value, what: str) -> Floats:
    floats = as_floats(value, what)
    outside = floats[(floats < 0) | (floats > 1)]
    if outside.size:
        raise InputError(
            f"{what} is {float(outside[0])!r}, but a probability lies between 0 and 1 "
            "(write 90 % as 0.9)."
        )
    return floats


def as_count(value: object, what: str) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"{what} must be a whole number, 0 or more, not {value!r}.")
    return int(value)


def as_generator(rng: Seed) -> "np.random.Generator":
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError):
        raise InputError(f"rng must be a whole number or a NumPy generator, not {rng!r}.") from None


def as_exact_formula(value: Value) -> Any:
    """A SymPy expression with 0.1 as 1/10. The long alternating sums of a system ruin floats."""
    import sympy

    formula = sympy.sympify(value.item() if isinstance(value, np.ndarray) else value)
    return formula.xreplace({x: sympy.Rational(str(x)) for x in formula.atoms(sympy.Float)})


def unwrapped(array: NDArray[Any]) -> Value:
    """A plain number for an array with no axes; any other array as it is."""
    return array.item() if array.ndim == 0 else array
