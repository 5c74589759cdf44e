"""Comparing two systems by their signatures, whatever the life of their components."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from math import comb, isclose
from typing import TYPE_CHECKING

from relteach._errors import InputError
from relteach._numbers import Value, is_symbolic
from relteach._polynomials import sign_changes
from relteach._results import Table, as_text
from relteach.signatures._signatures import Signature, extended, read, tail

if TYPE_CHECKING:
    import pandas as pd

_ROUNDING = Fraction(1, 10**12)


@dataclass(frozen=True, repr=False)
class SignatureComparison:
    """Which of two systems is the better: "first", "second", "equal" or "neither".

    `stochastic`, `hazard_rate` and `likelihood_ratio` compare the signatures in those orders, each
    of which the systems' lives then inherit. `reliability` compares h(p) itself for every p, and so
    may find a winner where the signatures do not. `crossings` are the p at which the lead changes.
    """

    first: tuple[Fraction, ...]
    second: tuple[Fraction, ...]
    stochastic: str
    hazard_rate: str
    likelihood_ratio: str
    reliability: str
    crossings: tuple[float, ...]

    def to_frame(self) -> pd.DataFrame:
        """A row for each way of comparing.

        >>> import relteach as rt
        >>> len(rt.signatures.compare(rt.series(1, 2), rt.parallel(1, 2)).to_frame())
        4
        """
        return self._table().to_frame().set_index("compared by")

    def _table(self) -> Table:
        crossings = ", ".join(map(as_text, self.crossings))
        rows = (
            ("signature, likelihood ratio order", self.likelihood_ratio),
            ("signature, hazard rate order", self.hazard_rate),
            ("signature, stochastic order", self.stochastic),
            (
                "h(p) for every p",
                self.reliability + f": they cross at {crossings}" * bool(crossings),
            ),
        )
        return Table(("compared by", "the better"), rows)

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


def compare(first: Signature, second: Signature) -> SignatureComparison:
    """Compare two systems with the same independent components.

    The smaller system is first extended to the size of the larger. Verdicts are exact, except that
    floats which agree to twelve digits count as equal.

    >>> import relteach as rt
    >>> compare(rt.series(1, rt.parallel(2, 3)), rt.k_out_of_n(2, 1, 2, 3)).stochastic
    'second'
    >>> result = compare(rt.k_out_of_n(2, 1, 2, 3), rt.series(1))
    >>> result.reliability, result.crossings
    ('neither', (0.5,))
    """
    given = read(first), read(second)
    slack = _ROUNDING if any(isinstance(x, float) for shares in given for x in shares) else 0
    a, b = (extended(exact_shares(shares), max(map(len, given))) for shares in given)
    # A tail near 1 is compared by what it lacks, which is where its digits are.
    leads = [
        _lead(x, y, slack) if x + y < 1 else _lead(1 - y, 1 - x, slack)
        for x, y in zip(tail(a), tail(b), strict=True)
    ]
    by_tails, by_entries = _by_ratio(tail(a), tail(b), slack), _by_ratio(a, b, slack)
    return SignatureComparison(a, b, _verdict(leads), by_tails, by_entries, *_by_reliability(leads))


def exact_shares(shares: Sequence[Value]) -> tuple[Fraction, ...]:
    if any(map(is_symbolic, shares)):
        raise InputError(f"This needs numbers, but this signature is {shares}.")
    exact = [_simplest(x) if isinstance(x, float) else Fraction(x) for x in shares]
    total = sum(exact)
    return tuple(x / total for x in exact)


def _simplest(share: float) -> Fraction:
    """A float such as 1/3 stands for the simple fraction that rounds to it, if there is one."""
    simple = Fraction(share).limit_denominator(10**7)
    return simple if isclose(simple, share, rel_tol=1e-14) else Fraction(share)


def _lead(x: Fraction, y: Fraction, slack: Fraction | int) -> Fraction:
    return x - y if abs(x - y) > slack * max(x, y) else Fraction(0)


def _verdict(leads: Iterable[Fraction]) -> str:
    """Who is never behind, given the first's lead over the second at each point."""
    ahead = {lead > 0 for lead in leads if lead != 0}
    return {(): "equal", (True,): "first", (False,): "second"}.get(tuple(ahead), "neither")


def _by_ratio(a: Sequence[Fraction], b: Sequence[Fraction], slack: Fraction | int) -> str:
    """The first is the better if aᵢ/bᵢ rises with i. Multiplying out allows for zeros."""
    pairs = combinations(range(len(a)), 2)
    return _verdict(_lead(a[j] * b[i], a[i] * b[j], slack) for i, j in pairs)


def _by_reliability(leads: list[Fraction]) -> tuple[str, tuple[float, ...]]:
    """With odds z = p/(1 − p), the gap in h(p) is (1 − p)ⁿ times a polynomial in z."""
    if (verdict := _verdict(leads)) != "neither":
        return verdict, ()
    import sympy

    n = len(leads)
    gap = sympy.Poly([comb(n, failed) * lead for failed, lead in enumerate(leads)], sympy.Dummy())
    if roots := sign_changes(gap):
        return "neither", tuple(float(z / (1 + z)) for z, _ in roots)
    return _verdict([next(lead for lead in leads if lead != 0)]), ()
