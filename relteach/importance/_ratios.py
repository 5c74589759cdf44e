"""Dividing one probability by another, for any kind of number, without false zeros."""

from collections.abc import Callable
from fractions import Fraction
from typing import Any

import numpy as np

from relteach._errors import UndefinedError
from relteach._numbers import Value, unwrapped
from relteach.systems._engine.arrays import Array
from relteach.systems._engine.evaluation import LOGARITHMS
from relteach.systems._probabilities import Probabilities

_NEAR_UNDERFLOW = 1e-250

Terms = Callable[[Probabilities], tuple[Array, Array]]
"""Gives a measure's numerators and denominators, in the arithmetic of the probabilities."""


def ratios(given: Probabilities, terms: Terms, why_undefined: str) -> list[Value]:
    """Each component's ratio. x/0 is infinite, and 0/0 is an error that says why."""
    above, below = np.broadcast_arrays(*terms(given))
    if given.finish is not None:
        if ((above == 0) & (below == 0)).any():
            raise UndefinedError(why_undefined)
        exact = np.frompyfunc(lambda a, b: _exact_ratio(given, a, b), 2, 1)(above, below)
        return [unwrapped(row.reshape(given.shape)) for row in exact]
    with np.errstate(all="ignore"):
        values = above / below
        # A zero here may be a probability too small for a float. Logarithms tell which.
        doubtful = (below < _NEAR_UNDERFLOW).any(axis=0)
        if doubtful.any():
            p, q = np.log(given.p[:, doubtful]), np.log(given.q[:, doubtful])
            above, below = terms(Probabilities(p, q, arithmetic=LOGARITHMS))
            values[:, doubtful] = np.exp(above - below)
    if np.isnan(values).any():
        raise UndefinedError(why_undefined)
    return given.results(values)


def _exact_ratio(given: Probabilities, above: Any, below: Any) -> Any:
    if given.finish is Fraction:
        return Fraction(above) / below if below != 0 else float("inf")
    import sympy

    assert given.finish is not None
    if below == 0:
        return sympy.oo
    ring = given.p.flat[0].ring
    above, below = map(given.finish, ring(above).cancel(ring(below)))
    # Probabilities read best with a positive constant term: q/(1 − x), not −q/(x − 1).
    if below.as_coeff_Add()[0].is_negative:
        above, below = -above, -below
    return above / below
