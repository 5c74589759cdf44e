"""The search behind Turnbull's estimate: the most likely probabilities for a row of cells.

Each observation says that a life lies in a span of neighbouring cells. The log-likelihood is
concave, so a point that meets the Karush–Kuhn–Tucker conditions is the maximum. Three kinds of step
take turns: EM always gains but crawls, the iterative convex minorant (ICM) finds which cells are
empty, and Newton's method settles the others.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from relteach._errors import NotConvergedError
from relteach._numbers import Floats

_Places = NDArray[np.intp]
_TOLERANCE = 1e-10
_MOST_ROUNDS = 500
_NO_UNIT = 1e-8  # A cell that holds less of one unit than this is empty.


@dataclass(frozen=True)
class Spans:
    """`count` lives lie in the cells first:stop, out of `cells` in all."""

    first: _Places
    stop: _Places
    count: Floats
    cells: int

    @classmethod
    def merged(
        cls, first: _Places, stop: _Places, count: NDArray[np.int64] | Floats, cells: int
    ) -> Spans:
        keys, place = np.unique(first * (cells + 1) + stop, return_inverse=True)
        totals = np.bincount(place, count).astype(float)
        return cls(keys // (cells + 1), keys % (cells + 1), totals, cells)

    def within(self, masses: Floats) -> Floats:
        """The sum of the masses in each span."""
        sums, lost = _running_sums(masses)
        return (sums[self.stop] - sums[self.first]) + (lost[self.stop] - lost[self.first])

    def log_likelihood(self, masses: Floats) -> float:
        sums, lost = _running_sums(masses)
        before = sums[self.first] + lost[self.first]
        outside = before + (sums[-1] - sums[self.stop]) + (lost[-1] - lost[self.stop])
        nearly_all = np.log1p(-np.minimum(outside, 0.5))
        return float(self.count @ np.where(outside < 0.5, nearly_all, np.log(self.within(masses))))

    def at_edges(self, values: Floats, sign: int) -> Floats:
        """At each edge of a cell: the values of the spans that stop there ± those that start."""
        stopping = np.bincount(self.stop, values, self.cells + 1)
        return np.asarray(stopping + sign * np.bincount(self.first, values, self.cells + 1), float)

    def slopes(self, masses: Floats) -> Floats:
        """The derivative by each mass, for one unit: at the maximum 1, or less in an empty cell."""
        changes = self.at_edges(self.count / self.within(masses), -1)
        sums, lost = _running_sums(-changes[:-1])
        return np.asarray((sums + lost)[1:] / self.count.sum())


def most_likely_masses(spans: Spans) -> Floats:
    masses = np.full(spans.cells, 1 / spans.cells)
    for _ in range(_MOST_ROUNDS):
        slopes = spans.slopes(masses)
        gap = max(slopes.max() - 1, 1 - slopes[masses > 0].min())
        if gap < _TOLERANCE:
            return masses
        masses = masses * slopes  # The EM step.
        masses = _climb(spans, masses, _minorant_step(spans, masses))
        masses = _climb(spans, masses, _newton_step(spans, masses))
    raise NotConvergedError(
        f"Turnbull's estimate misses the conditions for a maximum by {gap:.1g} after "
        f"{_MOST_ROUNDS} rounds. Round the times to fewer digits, or fit a model with rt.fit."
    )


def _minorant_step(spans: Spans, masses: Floats) -> Floats:
    """Newton's step for each value of F on its own, made to rise by isotonic regression."""
    from scipy.optimize import isotonic_regression

    within = spans.within(masses)
    gradient = spans.at_edges(spans.count / within, -1)[1:-1]
    curvature = spans.at_edges(spans.count / within**2, 1)[1:-1]
    target = np.cumsum(masses)[:-1] + gradient / curvature
    rising = np.clip(isotonic_regression(target, weights=curvature).x, 0, 1)
    return np.asarray(np.diff(rising, prepend=0, append=1) - masses)


def _newton_step(spans: Spans, masses: Floats) -> Floats:
    """Newton's step for all values of F together, with the empty cells left empty."""
    held = masses > 0
    place = np.append(0, np.cumsum(held))
    fewer = Spans(place[spans.first], place[spans.stop], spans.count, int(place[-1]))
    step = np.zeros(spans.cells)
    if fewer.cells > 1:
        step[held] = np.diff(_newton_shifts(fewer, spans.within(masses)), prepend=0, append=0)
    return step


def _newton_shifts(spans: Spans, within: Floats) -> Floats:
    """Solve Newton's equations by conjugate gradients, guided by their three middle diagonals."""
    from scipy.linalg import solve_banded
    from scipy.sparse.linalg import LinearOperator, cg

    weights = spans.count / within**2

    def curvature_times(shifts: Floats) -> Floats:
        padded = np.pad(shifts, 1)
        return spans.at_edges(weights * (padded[spans.stop] - padded[spans.first]), -1)[1:-1]

    single = spans.stop == spans.first + 1
    beside = -np.bincount(spans.first[single], weights[single], spans.cells)
    diagonal = spans.at_edges(weights, 1)[1:-1] * (1 + 1e-14)  # Never singular by rounding.
    bands = np.array([beside[:-1], diagonal, beside[1:]])
    shape = (spans.cells - 1, spans.cells - 1)
    curvature = LinearOperator(shape, curvature_times, dtype=float)
    guide = LinearOperator(shape, lambda x: solve_banded((1, 1), bands, x), dtype=float)
    gradient = spans.at_edges(spans.count / within, -1)[1:-1]
    return np.asarray(cg(curvature, gradient, rtol=1e-4, maxiter=50, M=guide)[0], float)


def _climb(spans: Spans, masses: Floats, step: Floats) -> Floats:
    """Take as much of a step as makes the data more likely."""
    within, units = spans.within(masses), spans.count.sum()
    for halvings in range(20):
        trial = masses + step / 2**halvings
        trial[trial < _NO_UNIT / units] = 0
        # From the change itself, since near the top two log-likelihoods agree in every digit.
        change = trial - masses
        growth = spans.within(change) / within
        if growth.min() > -0.999:
            rescaling = np.log1p(change.sum() / masses.sum())
            if spans.count @ (np.log1p(growth) - rescaling) >= 0:
                return np.asarray(trial / trial.sum())
    return masses


def _running_sums(values: Floats) -> tuple[Floats, Floats]:
    """The sums of the first 0, 1, 2, … values, and what rounding took from each.

    With both, a tiny mass between two large ones keeps its digits.
    """
    sums = np.append(0.0, np.cumsum(values))
    added = np.diff(sums)
    lost = (sums[:-1] - (sums[1:] - added)) + (values - added)
    return sums, np.append(0.0, np.cumsum(lost))
