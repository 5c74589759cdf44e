"""Where a polynomial with rational coefficients changes sign, found with no rounding."""

from fractions import Fraction
from itertools import pairwise
from typing import Any

_RELATIVE_WIDTH = 10**18


def sign_changes(polynomial: Any) -> list[tuple[Fraction, Fraction]]:
    """A narrow interval round each positive root at which a SymPy Poly changes sign, in order."""
    signs = [coefficient.is_positive for coefficient in polynomial.coeffs()]
    if all(a == b for a, b in pairwise(signs)):  # Descartes' rule: there is no positive root
        return []
    crossing = odd_part(polynomial.terms_gcd()[1])
    return sorted(_narrowed(crossing, *ends) for ends in crossing.intervals(inf=0, sqf=True))


def odd_part(polynomial: Any) -> Any:
    """The product of the factors of odd multiplicity. At the others' roots the sign stays."""
    product = polynomial.one
    for factor, multiplicity in polynomial.sqf_list()[1]:
        product *= factor ** (multiplicity % 2)
    return product


def value_at(coefficients: list[int], x: Fraction) -> Fraction:
    """Horner's rule, in whole numbers until the last step. The highest power comes first."""
    total, power = coefficients[0], 1
    for coefficient in coefficients[1:]:
        power *= x.denominator
        total = total * x.numerator + coefficient * power
    return Fraction(total, power)


def _narrowed(polynomial: Any, *ends: Any) -> tuple[Fraction, Fraction]:
    """Bisection, between two ends that have one simple root strictly inside, or that are it."""
    low, high = (Fraction(end.p, end.q) for end in ends)
    whole = polynomial.clear_denoms(convert=True)[1]
    curve, slope = ([int(x) for x in each.all_coeffs()] for each in (whole, whole.diff()))
    starts_above = (value_at(curve, low) or value_at(slope, low)) > 0  # an end may be another root
    while (high - low) * _RELATIVE_WIDTH > high:
        middle = (low + high) / 2
        low, high = (
            (middle, high) if (value_at(curve, middle) > 0) == starts_above else (low, middle)
        )
    return low, high
