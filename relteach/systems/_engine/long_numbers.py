"""R(high) − R(low) at every node, in Python's long whole numbers, where floats would cancel."""

import numpy as np

from relteach.systems._engine.arrays import Array
from relteach.systems._engine.builder import check_size
from relteach.systems._engine.diagram import Diagram

BITS = 256, 1_200
"""Binary places: as many as nearly always do, and enough for the smallest float."""


def differences(diagram: Diagram, p: Array, q: Array, bits: int) -> Array:
    """At one point. Each difference is off by at most 2⁻ᵇⁱᵗˢ for each level below it."""
    check_size(len(diagram), cost=1 + bits // 256)
    one = 1 << bits

    def scaled(chance: float) -> int:
        numerator, denominator = chance.as_integer_ratio()
        return one * numerator // denominator

    # The smaller of p and q is the one that has all its digits.
    pairs = zip(p.tolist(), q.tolist(), strict=True)
    works = [scaled(up) if up < down else one - scaled(down) for up, down in pairs]
    found = np.zeros(len(diagram))
    nodes_of = dict(diagram.layers)

    def pivot(row: int, high: Array, low: Array) -> Array:
        gap = high - low
        found[nodes_of[row]] = gap / one
        return np.asarray(low + (gap * works[row] >> bits))

    diagram.fold(np.array([0, one], object), pivot)
    return np.maximum(found, 0)
