"""The reliability function h(p) of a system, and the signature that lies behind it."""

from __future__ import annotations

from fractions import Fraction
from itertools import pairwise
from math import comb
from typing import TYPE_CHECKING, Any

import numpy as np

from relteach._errors import TooLargeError, UndefinedError
from relteach._numbers import Value, is_symbolic
from relteach.systems._compile import fold_blocks
from relteach.systems._engine.arrays import Array
from relteach.systems._names import by_component
from relteach.systems._probabilities import Probabilities

if TYPE_CHECKING:
    from relteach.systems._system import System

_DEEPEST_FORMULA = 50  # SymPy recurses on a formula's nesting


def probability(system: System, values: Value, *, of_working: bool) -> Value:
    """h(p) from reliabilities, or 1 − h(p) from unreliabilities."""
    try:
        return _from_diagram(system, values, of_working)
    except TooLargeError:
        each = by_component(values, system.components, "probability")
        if not (any(map(is_symbolic, each)) and _has_independent_blocks(system)):
            raise
    # Too long to multiply out, so leave the formula in factors. The dual turns q into p.
    given = dict(zip(system.components, each, strict=True))
    return fold_blocks(system if of_working else system.dual(), given.__getitem__, _block_formula)


def _from_diagram(system: System, values: Value, of_working: bool) -> Value:
    given = Probabilities.read(system.components, **{"p" if of_working else "q": values})
    points = given.evaluate(
        system._modules, lambda at: at.reliability if of_working else at.unreliability
    )
    # Rounding can carry a sum of probabilities a hair past 1.
    return given.result(points if points.dtype == object else np.minimum(points, 1))


def _has_independent_blocks(system: System) -> bool:
    mentions = fold_blocks(system, lambda _: 1, lambda _, parts: sum(parts))
    distinct = fold_blocks(system, lambda name: {name}, lambda _, parts: set().union(*parts))
    depth = fold_blocks(system, lambda _: 0, lambda _, parts: 1 + max(parts, default=0))
    return mentions == len(distinct) and depth <= _DEEPEST_FORMULA


def _block_formula(block: System, parts: list[Any]) -> Any:
    import sympy

    from relteach.systems._blocks import Gate

    if isinstance(block, Gate) and block._k == len(parts):
        return sympy.Mul(*parts)
    if isinstance(block, Gate) and block._k == 1:
        return 1 - sympy.Mul(*(1 - part for part in parts))
    alone = block._settled(list(range(len(parts))))
    assert not isinstance(alone, str | int)
    return _from_diagram(alone, {i: sympy.sympify(parts[int(i)]) for i in alone.components}, True)


def signature(system: System) -> tuple[Fraction, ...]:
    """With aₖ the share of the sets of k components that are paths, sᵢ = aₙ₋ᵢ₊₁ − aₙ₋ᵢ."""
    if not system.is_semi_coherent():
        raise UndefinedError(
            "This system never works or never fails, so no failure stops it and it has no "
            "signature."
        )
    n = len(system.components)
    shares = [Fraction(count, comb(n, k)) for k, count in enumerate(_path_counts(system))]
    return tuple(before - after for before, after in pairwise(reversed(shares)))


def _path_counts(system: System) -> list[int]:
    """How many sets of k components are paths, for k = 0, …, n."""
    n = len(system.components)

    def pivot(_: int, high: Array, low: Array) -> Array:
        coefficients = low.copy()  # of h(p) = low + p (high − low), lowest power first
        coefficients[:, 1:] += (high - low)[:, :-1]
        return coefficients

    ends = np.zeros((2, n + 1), object)
    ends[1, 0] = 1
    diagram = system._modules.joined
    powers = diagram.fold(ends, pivot)[diagram.root]
    # pʲ = pʲ (p + q)ⁿ⁻ʲ, so the counts are the coefficients of Σ cⱼ zʲ (1 + z)ⁿ⁻ʲ. Horner's rule.
    counts = np.zeros(n + 1, object)
    for j, coefficient in enumerate(powers):
        counts[1:] = counts[1:] + counts[:-1]
        counts[j] += coefficient
    return list(counts)
