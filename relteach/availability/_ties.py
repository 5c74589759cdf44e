"""Ties: several modes strike at one instant, and the stop is put down to one of them.

Here qᵢ is the chance that mode i strikes at that instant, which at a start is 1 − Rᵢ(0). Arrays
have a row for each mode and a column for each instant. An `order` lists the modes' positions from
the most dominant down, and is None where ties go at random.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from relteach._errors import InputError, TooLargeError, listed, unknown
from relteach._numbers import Floats, Value, is_symbolic
from relteach.availability._results import Name

Ties: TypeAlias = str | tuple[Name, ...]
Order: TypeAlias = list[int] | None

RULES = ("random", "order", "longest_repair")
_MOST_SYMBOLS = 8


def as_ties(ties: Any, names: Sequence[Name]) -> Ties:
    """A rule by its name, or all the modes from the most dominant down."""
    if isinstance(ties, str):
        rule = ties.strip().casefold().replace(" ", "_").replace("-", "_")
        if rule not in RULES:
            raise InputError(f"{unknown('rule for ties', ties, RULES)} Or list the modes in order.")
        return rule
    if not isinstance(ties, Iterable) or isinstance(ties, set | frozenset):
        raise InputError(f"ties is {ties!r}. Give one of {listed(RULES)}, or a list of the modes.")
    ranked = tuple(ties)
    for name in ranked:
        if name not in names:
            raise InputError(f"In the order for ties: {unknown('mode', name, names)}")
    if wrong := [name for name in names if ranked.count(name) != 1]:
        raise InputError(f"The order for ties must name each mode once. Look at {listed(wrong)}.")
    return ranked


def order_of(ties: Ties, names: Sequence[Name], repairs: Iterable[Value] | None) -> Order:
    """Of two modes with the same mean repair, the one listed first dominates."""
    if ties == "random":
        return None
    if ties != "longest_repair":
        position = {name: i for i, name in enumerate(names)}
        return [position[name] for name in (names if ties == "order" else ties)]
    if repairs is None:
        raise InputError(
            "The repair times are not known here. For ties, list the modes from the longest mean "
            "repair to the shortest."
        )
    means = list(repairs)
    if any(is_symbolic(mean) and not mean.is_number for mean in means):
        raise InputError("Repair times with symbols have no longest. For ties, list the modes.")
    return sorted(range(len(names)), key=lambda i: -means[i])


def exact_shares(q: Sequence[Value], order: Order) -> list[Value]:
    """`shares` for one instant, in Fractions or symbols."""
    if order is not None:
        found, spared = {}, 1
        for i in order:
            found[i], spared = q[i] * spared, spared * (1 - q[i])
        return [found[i] for i in range(len(q))]
    if (unknowns := sum(is_symbolic(x) and not x.is_number for x in q)) > _MOST_SYMBOLS:
        raise TooLargeError(
            f"With ties at random, {unknowns} symbolic start probabilities give formulas of "
            f"2^{unknowns} terms. The limit is {_MOST_SYMBOLS}: give the others as numbers."
        )
    product = [q[0] * 0 + 1]  # the coefficients of Π (1 − qⱼ u), from the constant up
    for each in q:
        pairs = zip([*product, 0], [0, *product], strict=True)
        product = [_expanded(same - each * lower) for same, lower in pairs]
    return [own * _area_without(own, product) for own in q]


def _area_without(own: Value, product: Sequence[Value]) -> Value:
    """Divide one mode's factor out of the polynomial, and integrate the rest from 0 to 1."""
    area, coefficient = own * 0, own * 0
    for power, each in enumerate(product[:-1]):
        coefficient = _expanded(each + own * coefficient)
        area += coefficient / (power + 1)
    return area


def _expanded(value: Value) -> Value:
    return value.expand() if is_symbolic(value) else value


def shares(q: Floats, order: Order) -> Floats:
    """The chance that the stop is put down to each mode.

    Under an order, the mode must strike while those above it do not. At random, let each mode
    draw a uniform number u, and the lowest among those that strike win. The chance is then
    qᵢ ∫ Π (1 − qⱼ u) du over the other modes j, which takes no sum over subsets.
    """
    if order is not None:
        found = np.empty_like(q)
        found[order] = q[order] * _before(np.multiply, 1 - q[order])
        return found
    total = np.zeros_like(q)
    for u, weight in _nodes(q):
        beaten = 1 - q * u  # never 0, since u < 1
        total += weight * beaten.prod(axis=0) / beaten
    return q * total


def cost_without_each(q: Floats, costs: Floats, order: Order) -> Floats:
    """Row k is Σ costᵢ × shareᵢ once mode k is gone. All rows come from one pass."""
    weighed = costs[:, np.newaxis] * q
    if order is not None:
        spared = _before(np.multiply, 1 - q[order])
        above = _before(np.add, weighed[order] * spared)
        found, below = np.empty_like(q), np.zeros(q.shape[1])
        for place, i in reversed(list(enumerate(order))):
            found[i] = above[place] + spared[place] * below
            below = weighed[i] + (1 - q[i]) * below
        return found
    total = np.zeros_like(q)
    for u, weight in _nodes(q):
        beaten = 1 - q * u
        total += weight * beaten.prod(axis=0) / beaten * of_the_others(np.add, weighed / beaten)
    return total


def of_the_others(join: np.ufunc, rows: Floats) -> Floats:
    """For each row, the sum or the product of all the other rows.

    Joining those before to those after needs no subtraction or division, so 0 and ∞ do no harm.
    """
    return np.asarray(join(_before(join, rows), _before(join, rows[::-1])[::-1]))


def _before(join: np.ufunc, rows: Floats) -> Floats:
    joined = np.full_like(rows, join.identity)
    for i in range(1, len(rows)):
        join(joined[i - 1], rows[i - 1], out=joined[i])
    return joined


def _nodes(q: Floats) -> Iterable[tuple[float, float]]:
    """Enough Gauss–Legendre points to integrate the product, a polynomial in u, exactly."""
    return _gauss_legendre(int((q > 0).sum(axis=0).max(initial=0)) // 2 + 1)


@cache
def _gauss_legendre(points: int) -> tuple[tuple[float, float], ...]:
    nodes, weights = np.polynomial.legendre.leggauss(points)
    return tuple(zip(((nodes + 1) / 2).tolist(), (weights / 2).tolist(), strict=True))
