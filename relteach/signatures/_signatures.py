"""A signature by its definition, and what follows from it."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import accumulate, permutations
from math import comb, factorial
from typing import Any, TypeAlias

import numpy as np

from relteach._errors import InputError, TooLargeError
from relteach._numbers import Value, as_count, is_symbolic
from relteach._results import Table
from relteach.lifetimes import Lifetime, Mixture
from relteach.lifetimes._parameters import probabilities
from relteach.lifetimes._reading import as_lifetime
from relteach.systems import System

Signature: TypeAlias = System | Sequence[Value]

MOST_ORDERS = factorial(8)


def orders_of_failure(system: System, *, limit: int = MOST_ORDERS) -> Table:
    """Each of the n! orders in which the components can fail, and which failure is fatal.

    Every order is equally likely, so the share of the rows with failure number i is sᵢ.

    >>> import relteach as rt
    >>> orders_of_failure(rt.series(1, rt.parallel(2, 3)))
        order  failure  component
    (1, 2, 3)        1          1
    (1, 3, 2)        1          1
    (2, 1, 3)        2          1
    (2, 3, 1)        2          3
    (3, 1, 2)        2          1
    (3, 2, 1)        2          2
    """
    if not isinstance(system, System):
        raise InputError(f"Give a system, such as rt.series('A', 'B'), not {system!r}.")
    names = system.components
    if factorial(len(names)) > as_count(limit, "limit"):
        raise TooLargeError(
            f"{len(names)} components can fail in {len(names)}! orders, and the limit for listing "
            f"them is {limit:,}. Raise limit=, or call signature(), which lists none."
        )
    system.signature()  # refuses a system that no failure stops
    orders = list(permutations(names))
    times = {name: np.array([order.index(name) + 1 for order in orders]) for name in names}
    fatal = system.failure_time(times).astype(int).tolist()
    rows = tuple((order, i, order[i - 1]) for order, i in zip(orders, fatal, strict=True))
    return Table(("order", "failure", "component"), rows)


def lifetime(signature: Signature, life: Any) -> Mixture:
    """The system's life as a mixture of order statistics: R(t) = Σ sᵢ P(X(i:n) > t).

    >>> import relteach as rt
    >>> lifetime(rt.bridge(), rt.Exponential(rate=Fraction(1))).mean()
    Fraction(49, 60)
    """
    if isinstance(life, Mapping):
        raise InputError(
            "A signature describes components that all have one life, so give that life alone. "
            "For unequal components, use system.lifetime(lives)."
        )
    return _OfOrderStatistics(read(signature), as_lifetime(life, "The life"))


class _OfOrderStatistics(Mixture):
    def __init__(self, shares: tuple[Value, ...], life: Lifetime) -> None:
        n = len(shares)
        super().__init__([life.order_statistic(i, n) for i in range(1, n + 1)], shares)
        self._life = life

    def __repr__(self) -> str:
        return f"<a mixture of the {len(self.weights)} order statistics of {self._life!r}>"

    def _parameters(self) -> list[Value]:
        # A system's signature is always in Fractions, so it is the life that asks for exactness.
        return [
            *self._life._parameters(),
            *(x for x in self.weights if not isinstance(x, Fraction)),
        ]


def tail(signature: Signature) -> tuple[Value, ...]:
    """sᵢ + … + sₙ for each i: the probability that the system outlives its first i − 1 failures.

    >>> import relteach as rt
    >>> print(*tail(rt.bridge()))
    1 1 4/5 1/5 0
    """
    return tuple(accumulate(reversed(read(signature))))[::-1]


def extended(signature: Signature, order: int) -> tuple[Value, ...]:
    """The signature of the same system, with irrelevant components added to make `order` in all.

    Systems of different sizes can be compared in this way. With one more component, the old i-th
    failure becomes the next one if the newcomer fails before it, with probability i/(n + 1).

    >>> import relteach as rt
    >>> print(*extended(rt.parallel("A", "B"), 3))
    0 1/3 2/3
    """
    shares = read(signature)
    if as_count(order, "order") < len(shares):
        raise InputError(f"order is {order}, but this signature has {len(shares)} entries already.")
    for n in range(len(shares) + 1, order + 1):
        padded = (0, *shares, 0)
        shares = tuple(
            Fraction(i - 1, n) * padded[i - 1] + Fraction(n - i, n) * padded[i]
            for i in range(1, n + 1)
        )
    return shares


def coefficients(shares: Sequence[Value]) -> list[Value]:
    """Of u⁰, …, uⁿ in Σ Sⱼ₊₁ C(n, j) (1 − u)ʲ uⁿ⁻ʲ: j have failed, and the system outlives j."""
    n, powers = len(shares), [0] * (len(shares) + 1)
    for failed, outlives in enumerate(tail(shares)):
        if outlives != 0:
            weight = outlives * comb(n, failed)
            for k in range(failed + 1):
                powers[n - failed + k] += weight * (comb(failed, k) * (-1) ** k)
    return powers


def up_to_last_fatal(shares: Sequence[Value]) -> tuple[Value, ...]:
    """A signature without its closing zeros, which stand for failures that no system sees."""
    return tuple(shares[: max(i for i, share in enumerate(shares, 1) if share != 0)])


def read(signature: Signature) -> tuple[Value, ...]:
    if isinstance(signature, System):
        return signature.signature()
    if not isinstance(signature, Iterable) or isinstance(signature, str | Mapping | set):
        raise InputError(f"Give a system, or a signature such as (0, 0.5, 0.5), not {signature!r}.")
    shares = probabilities("entries of the signature", list(signature))
    return tuple(Fraction(x.p, x.q) if is_symbolic(x) and x.is_Rational else x for x in shares)
