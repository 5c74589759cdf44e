"""Whether lines and rectangles meet. Points are complex numbers, and arrays broadcast."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def cross(a: Any, b: Any, c: Any, d: Any) -> Array:
    """Whether the segments ab and cd cross. Touching is not crossing."""

    def side(start: Any, end: Any, point: Any) -> Any:
        return (np.conj(end - start) * (point - start)).imag

    apart = side(a, b, c) * side(a, b, d) < -1e-9
    return np.asarray(apart & (side(c, d, a) * side(c, d, b) < -1e-9))


def distance(point: Any, a: Any, b: Any) -> Array:
    """From a point to the segment ab."""
    along = (np.conj(b - a) * (point - a)).real / np.maximum(abs(b - a) ** 2, 1e-12)
    return np.asarray(abs(a + np.clip(along, 0, 1) * (b - a) - point))


def pierce(a: Any, b: Any, centre: Any, size: Any) -> Array:
    """Whether the segment ab enters the upright rectangle with this centre and size."""
    half, offset = (b - a) / 2, (a + b) / 2 - centre
    reach_x, reach_y = abs(half.real), abs(half.imag)
    sideways = abs((np.conj(half) * offset).imag)
    return np.asarray(
        (abs(offset.real) < size.real / 2 + reach_x)
        & (abs(offset.imag) < size.imag / 2 + reach_y)
        & (sideways <= size.real / 2 * reach_y + size.imag / 2 * reach_x)
    )


def overlap(centre: Any, size: Any, other_centre: Any, other_size: Any) -> Array:
    """Whether two upright rectangles overlap."""
    offset, reach = centre - other_centre, (size + other_size) / 2
    return np.asarray((abs(offset.real) < reach.real) & (abs(offset.imag) < reach.imag))
