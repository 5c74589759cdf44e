"""Inverting and integrating monotone functions over any range of time, many points at once."""

from collections.abc import Callable
from functools import cache

import numpy as np

from relteach._errors import NotConvergedError
from relteach._numbers import Floats

_TOLERANCE = 1e-11
_MOST_PANELS = 20_000


def first_reaching(function: Callable[[Floats], Floats], levels: Floats) -> Floats:
    """The least x ≥ 0 at which a rising function reaches each level; ∞ if it never does.

    Positive floats sort like their bits, so 63 bisections of the bits cover every scale.
    """
    below = np.full(levels.shape, -1, np.int64)
    above = np.full(levels.shape, np.inf).view(np.int64)
    while (above - below > 1).any():
        middle = above - (above - below) // 2
        reached = function(middle.view(np.float64)) >= levels
        below, above = np.where(reached, below, middle), np.where(reached, middle, above)
    return above.view(np.float64)


@cache
def _lobatto_rule(size: int = 12) -> tuple[Floats, Floats]:
    """Nodes and weights on [0, 1]. The ends are nodes, so a sudden drop cannot hide near one."""
    legendre = np.polynomial.Legendre.basis(size - 1)
    nodes = np.concatenate([[-1], legendre.deriv().roots(), [1]])
    return (nodes + 1) / 2, 1 / (size * (size - 1) * legendre(nodes) ** 2)


def integrate(function: Callable[[Floats], Floats], edges: Floats, already: float = 0) -> float:
    """The integral of a non-negative function from the first of these positive edges to the last.

    It works in log x, and halves every panel until halving no longer changes it. The result
    includes `already`, the area before the first edge, and its accuracy is relative to the whole.
    """
    nodes, weights = _lobatto_rule()

    def areas(starts: Floats, widths: Floats) -> Floats:
        x = np.exp(starts[:, np.newaxis] + widths[:, np.newaxis] * nodes)
        return np.asarray((function(x.ravel()).reshape(x.shape) * x) @ weights * widths)

    starts, widths = np.log(edges[:-1]), np.diff(np.log(edges))
    coarse, total = areas(starts, widths), already
    while 0 < len(starts) <= _MOST_PANELS:
        starts, widths = np.concatenate([starts, starts + widths / 2]), np.tile(widths / 2, 2)
        halves = areas(starts, widths)
        fine = halves.reshape(2, -1).sum(axis=0)
        settled = np.abs(fine - coarse) <= 0.01 * _TOLERANCE * (total + fine.sum())
        total += fine[settled].sum()
        going_on = np.tile(~settled, 2)
        starts, widths, coarse = starts[going_on], widths[going_on], halves[going_on]
    if len(starts):
        raise NotConvergedError(
            f"The integral did not settle to a relative error of {_TOLERANCE:g}. This happens "
            "very far in the tail; try an earlier time."
        )
    return float(total)
