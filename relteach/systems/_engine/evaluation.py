"""Probabilities on a decision diagram: one pass up for R and Q, one down for every component."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from relteach.systems._engine.arrays import Array
from relteach.systems._engine.diagram import Diagram, batches

CANCELLED = 1e-3
"""A difference below this share of its terms has lost more than three of a float's 16 digits."""


@dataclass(frozen=True)
class Arithmetic:
    """How probabilities are added and multiplied. `checked` may refuse a level's values."""

    add: np.ufunc = np.add
    multiply: np.ufunc = np.multiply
    zero: Any = 0
    one: Any = 1
    checked: Callable[[Array], Array] = lambda values: values


PLAIN = Arithmetic()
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

    def _filled(self, rows: int) -> Array:
        return np.full((rows, self.p.shape[1]), self.arithmetic.zero, self.p.dtype)


class ByLevels(Evaluation):
    """On one diagram, with all the nodes of a level at once."""

    def __init__(self, diagram: Diagram, p: Array, q: Array, arithmetic: Arithmetic) -> None:
        super().__init__(p, q, arithmetic)
        self.diagram = diagram

    @property
    def reliability(self) -> Array:
        return np.asarray(self._working[self.diagram.root])

    @property
    def unreliability(self) -> Array:
        return np.asarray(self._failing[self.diagram.root])

    @cached_property
    def birnbaum(self) -> Array:
        """The gap between the branches of a component's nodes, weighted by their reach."""
        high, low = self.diagram.high, self.diagram.low
        if self.arithmetic is LOGARITHMS:
            return self._without_subtracting()
        if self.p.dtype == object:  # exact numbers lose nothing in a subtraction
            return self._by_component(self._working[high] - self._working[low])
        values, terms = self._filled(len(self.p)), self._filled(len(self.p))
        working, failing = self._working, self._failing
        for row, nodes in self.diagram.layers:
            # R(high) − R(low) is also Q(low) − Q(high). The smaller pair has more digits to spare.
            larger = np.minimum(working.take(high[nodes], 0), failing.take(low[nodes], 0))
            smaller = np.minimum(working.take(low[nodes], 0), failing.take(high[nodes], 0))
            terms[row] = np.einsum("np,np->p", self._reach[nodes], larger)
            values[row] = np.einsum("np,np->p", self._reach[nodes], larger - smaller)
        if (doubtful := (values < CANCELLED * terms).any(axis=0)).any():
            again = ByLevels(self.diagram, self.p[:, doubtful], self.q[:, doubtful], PLAIN)
            again._reach = self._reach[:, doubtful]
            values[:, doubtful] = again._without_subtracting()
        return values

    @cached_property
    def unreliability_if_working(self) -> Array:
        """Summed over the routes that ask about i and the routes that jump over it."""
        diagram, add, multiply = self.diagram, self.arithmetic.add, self.arithmetic.multiply
        values = self._by_component(self._failing[diagram.high])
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
        return self._by_component(self._working[nodes])

    def _without_subtracting(self) -> Array:
        gaps, places = self.diagram.gaps
        by_node = self._filled(len(self.diagram))
        for batch in batches(len(gaps), self.p.shape[1]):
            at = ByLevels(gaps, self.p[:, batch], self.q[:, batch], self.arithmetic)
            by_node[:, batch] = at._working.take(places, 0)
        return self._by_component(by_node)

    @cached_property
    def _working(self) -> Array:
        return self._probability_of_end(1)

    @cached_property
    def _failing(self) -> Array:
        return self._probability_of_end(0)

    def _probability_of_end(self, end: int) -> Array:
        """The pivotal decomposition, p·(if it works) + q·(if it has failed), at every node."""
        add, multiply = self.arithmetic.add, self.arithmetic.multiply
        ends = self._filled(2)
        ends[end] = self.arithmetic.one

        def pivot(row: int, high: Array, low: Array) -> Array:
            multiply(high, self.p[row], out=high)
            multiply(low, self.q[row], out=low)
            return self.arithmetic.checked(add(high, low, out=high))

        return self.diagram.fold(ends, pivot)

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

    def _by_component(self, by_node: Array) -> Array:
        totals = self._filled(len(self.p))
        if self.diagram.layers:
            rows = [row for row, _ in self.diagram.layers]
            starts = [nodes.start - 2 for _, nodes in self.diagram.layers]
            weighted = self.arithmetic.multiply(self._reach[2:], by_node[2:])
            totals[rows] = self.arithmetic.add.reduceat(weighted, starts)
        return totals
