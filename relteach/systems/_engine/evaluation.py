"""Probabilities on a decision diagram: one pass up for R and Q, one down for every component."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from relteach.systems._engine.arrays import Array
from relteach.systems._engine.builder import FAILED, WORKS
from relteach.systems._engine.diagram import Diagram, batches
from relteach.systems._engine.long_numbers import BITS, differences

_LARGE, _HUGE = 2_000, 100_000  # nodes
_FEW_POINTS = 4


@dataclass(frozen=True)
class Arithmetic:
    """How probabilities are added and multiplied. `checked` may refuse a level's values."""

    add: np.ufunc = np.add
    multiply: np.ufunc = np.multiply
    zero: Any = 0
    one: Any = 1
    checked: Callable[[Array], Array] = lambda values: values
    digits_lost: tuple[float, float] = 3, 6
    """How many of its 16 digits a difference may lose, on a small diagram and on a large one,
    where the way round is costly."""


PLAIN = Arithmetic()
SMOOTH = Arithmetic(digits_lost=(3, 3))
"""Plain, with less rounding allowed, since an integral would take that for roughness."""

ROUGH = Arithmetic(digits_lost=(np.inf, np.inf))
"""Plain, for where a difference need only be right to about 1e-15, and not to its own digits."""

LOGARITHMS = Arithmetic(np.logaddexp, np.add, -np.inf, 0.0)
"""Works on log-probabilities, which do not underflow."""


class Evaluation(ABC):
    """A system at given probabilities: `p` and `q` have a row a component, a column a point."""

    def __init__(self, p: Array, q: Array, arithmetic: Arithmetic) -> None:
        self.p, self.q, self.arithmetic = p, q, arithmetic

    @property
    @abstractmethod
    def reliability(self) -> Array:
        """h(p)."""

    @property
    @abstractmethod
    def unreliability(self) -> Array:
        """Q(p), as a sum of its own."""

    @property
    @abstractmethod
    def birnbaum(self) -> Array:
        """h(1ᵢ, p) − h(0ᵢ, p), with a row for each component."""

    @property
    @abstractmethod
    def unreliability_if_working(self) -> Array:
        """Q(1ᵢ, p), with a row for each component."""

    def both(self) -> tuple[Array, Array]:
        """The reliability and the unreliability."""
        return self.reliability, self.unreliability

    def _filled(self, rows: int) -> Array:
        return np.full((rows, self.p.shape[1]), self.arithmetic.zero, self.p.dtype)


class ByLevels(Evaluation):
    """On one diagram, with all the nodes of a level at once."""

    def __init__(self, diagram: Diagram, p: Array, q: Array, arithmetic: Arithmetic) -> None:
        super().__init__(p, q, arithmetic)
        self.diagram = diagram

    @property
    def reliability(self) -> Array:
        return np.array(self._working[self.diagram.root])

    @property
    def unreliability(self) -> Array:
        return np.array(self._failing[self.diagram.root])

    @cached_property
    def birnbaum(self) -> Array:
        """The gap between the branches of a component's nodes, weighted by their reach."""
        high, low = self.diagram.high, self.diagram.low
        if self.arithmetic is LOGARITHMS:
            return self._without_subtracting(np.ones(self.p.shape[1], bool))
        if self.p.dtype == object:  # exact numbers lose nothing in a subtraction
            return self._by_component(self._working[high] - self._working[low], self._reach)
        # R(high) − R(low) is also Q(low) − Q(high). The smaller pair has more digits to spare.
        values, terms = self._differences(self._is_likely_to_work())
        least_share = 10.0 ** -self.arithmetic.digits_lost[len(self.diagram) > _LARGE]
        doubtful = np.asarray((values < least_share * terms).any(axis=0))
        if doubtful.any():
            few = len(self.diagram) > _HUGE and doubtful.sum() <= _FEW_POINTS
            again = self._in_long_numbers if few else self._without_subtracting
            values[:, doubtful] = again(doubtful)
        return values

    @cached_property
    def unreliability_if_working(self) -> Array:
        """Summed over the routes that ask about i and the routes that jump over it."""
        diagram, add, multiply = self.diagram, self.arithmetic.add, self.arithmetic.multiply
        values = self._by_component(self._failing[diagram.high], self._reach)
        # The probability of failing by way of an edge, kept under the level where the edge lands.
        landing = {int(diagram.level[diagram.root]): self.unreliability}
        for level, (row, nodes) in enumerate(diagram.levels):
            landing.pop(level, None)
            values[row] = reduce(add, landing.values(), values[row])
            for children, weight in (diagram.high[nodes], self.p), (diagram.low[nodes], self.q):
                flow = multiply(multiply(self._reach[nodes], weight[row]), self._failing[children])
                for target in np.unique(diagram.level[children]).tolist():
                    arriving = add.reduce(flow[diagram.level[children] == target])
                    landing[target] = add(landing.get(target, self._filled(1)[0]), arriving)
        return values

    def reliability_from(self, nodes: Array) -> Array:
        """For each component, the chance of end 1 on leaving each of its nodes n for `nodes[n]`."""
        return self._by_component(self._working[nodes], self._reach)

    def _is_likely_to_work(self) -> Array:
        return np.asarray(self._reach[WORKS] > self._reach[FAILED])

    def _differences(self, to_failure: Array) -> tuple[Array, Array]:
        """Birnbaum's values from Q at these points and R at the rest, and a bound on the terms."""
        values, terms = self._filled(len(self.p)), self._filled(len(self.p))
        reach = {row: self._reach[nodes] for row, nodes in self.diagram.layers}

        def pivot(row: int, high: Array, low: Array) -> Array:
            values[row] = np.einsum("np,np->p", reach[row], high - low)
            chances = self._pivot(row, high, low)
            terms[row] = np.einsum("np,np->p", reach[row], chances)
            return chances

        self.diagram.fold(np.array([to_failure, ~to_failure], float), pivot)
        return np.abs(values), terms

    def _in_long_numbers(self, points: Array) -> Array:
        """Slow for each point, but it needs no diagram of gaps, which could be far too large."""
        p, q, reach = (x.compress(points, axis=1) for x in (self.p, self.q, self._reach))
        relevant = [row for row, _ in self.diagram.layers]
        for bits in BITS:
            gaps = [differences(self.diagram, *at, bits) for at in zip(p.T, q.T, strict=True)]
            values = self._by_component(np.array(gaps).T, reach)
            if values[relevant].min() > 2.0 ** (80 - bits):
                break
        return values

    def _without_subtracting(self, points: Array) -> Array:
        """Birnbaum's values at the chosen points, from the diagram of gaps."""
        gaps, places = self.diagram.gaps
        chosen, values = points.nonzero()[0], []
        for batch in batches(len(gaps), len(chosen)):
            p, q, reach = (x.take(chosen[batch], 1) for x in (self.p, self.q, self._reach))
            gap = ByLevels(gaps, p, q, self.arithmetic)._working.take(places, 0)
            values.append(self._by_component(gap, reach))
        return np.concatenate(values, axis=1)

    @cached_property
    def _working(self) -> Array:
        return self._probability_of_end(WORKS)

    @cached_property
    def _failing(self) -> Array:
        return self._probability_of_end(FAILED)

    def _probability_of_end(self, end: int) -> Array:
        ends = self._filled(2)
        ends[end] = self.arithmetic.one
        return self.diagram.fold(ends, self._pivot)

    def _pivot(self, row: int, high: Array, low: Array) -> Array:
        """The pivotal decomposition, p·(if it works) + q·(if it has failed), done in place."""
        self.arithmetic.multiply(high, self.p[row], out=high)
        self.arithmetic.multiply(low, self.q[row], out=low)
        return self.arithmetic.checked(self.arithmetic.add(high, low, out=high))

    @cached_property
    def _reach(self) -> Array:
        """The probability that the questions lead to each node."""
        diagram, add, multiply = self.diagram, self.arithmetic.add, self.arithmetic.multiply
        reach, points = self._filled(len(diagram)), self.p.shape[1]
        reach[diagram.root] = self.arithmetic.one
        cells, columns = reach.reshape(-1), np.arange(points)  # `at` is only quick on one axis
        for row, nodes in diagram.layers:
            here = self.arithmetic.checked(reach[nodes])
            for children, weight in (diagram.high[nodes], self.p), (diagram.low[nodes], self.q):
                targets = (children * points)[:, np.newaxis] + columns
                add.at(cells, targets.ravel(), multiply(here, weight[row]).ravel())
        return reach

    def _by_component(self, by_node: Array, reach: Array) -> Array:
        totals = np.full((len(self.p), reach.shape[1]), self.arithmetic.zero, self.p.dtype)
        if self.diagram.layers:
            rows = [row for row, _ in self.diagram.layers]
            starts = [nodes.start - 2 for _, nodes in self.diagram.layers]
            weighted = self.arithmetic.multiply(reach[2:], by_node[2:])
            totals[rows] = self.arithmetic.add.reduceat(weighted, starts)
        return totals
