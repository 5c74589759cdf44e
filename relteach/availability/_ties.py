"""Ties: several modes strike at one instant, and the stop is put down to one of them.

Here qᵢ is the chance that mode i strikes at that instant, which at a start is 1 − Rᵢ(0). Arrays
have a row for each mode and a column for each instant. An `order` lists the modes' positions from
the most dominant down, and is None where ties go at random.
"""

from collections.abc import Iterable, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from relteach._errors import InputError, listed, unknown
from relteach._numbers import Floats, Value, is_symbolic
from relteach.availability._results import Name

Ties: TypeAlias = str | tuple[Name, ...]
Order: TypeAlias = list[int] | None

RULES = ("random", "order", "longest_repair")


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
    return [
        own * sum(x / (k + 1) for k, x in enumerate(number_striking([*q[:i], *q[i + 1 :]], own)))
        for i, own in enumerate(q)
    ]


def number_striking(q: Iterable[Value], like: Value) -> list[Value]:
    """The chances that exactly 0, 1, 2, … of these modes strike, as numbers `like` this one."""
    chances = [like * 0 + 1]
    for each in q:
        if each != 0:
            pairs = zip([*chances, 0], [0, *chances], strict=True)
            chances = [same * (1 - each) + fewer * each for same, fewer in pairs]
    return chances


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
