"""Probabilities on a decision diagram: one pass up for R and Q, one down for every component."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any

import numpy as np

from relteach.systems._engine.diagram import Array, Diagram

# A difference below this share of its terms has lost more than three of a float's 16 digits.
_CANCELLED = 1e-3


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


@dataclass(frozen=True)
class Evaluation:
    """A diagram at given probabilities: `p` and `q` have a row a component, a column a point."""

    diagram: Diagram
    p: Array
    q: Array
    arithmetic: Arithmetic = PLAIN

    @property
    def reliability(self) -> Array:
        return np.asarray(self._working[self.diagram.root])

    @property
    def unreliability(self) -> Array:
        return np.asarray(self._failing[self.diagram.root])

    @cached_property
    def birnbaum(self) -> Array:
        """h(1ᵢ, p) − h(0ᵢ, p): the gap between the branches of i's nodes, weighted by reach."""
        if self.arithmetic is not LOGARITHMS:
            high, low = self.diagram.high, self.diagram.low
            larger, smaller = self._working[high], self._working[low]
            if self.p.dtype == object:  # exact numbers lose nothing in a subtraction
                return self._by_component(larger - smaller)
            # R(high) − R(low) is also Q(low) − Q(high). The smaller pair has more digits to spare.
            by_failure = self._failing[low] < larger
            larger = np.where(by_failure, self._failing[low], larger)
            smaller = np.where(by_failure, self._failing[high], smaller)
            values = self._by_component(larger - smaller)
            if np.all(values >= _CANCELLED * self._by_component(larger)):
                return values
        gaps, places = self.diagram.gaps
        values = np.empty_like(self.p)
        for batch in gaps.batches(self.p.shape[1]):
            p, q = self.p[:, batch], self.q[:, batch]
            gap = Evaluation(gaps, p, q, self.arithmetic)._working[places]
            values[:, batch] = Evaluation(self.diagram, p, q, self.arithmetic)._by_component(gap)
        return values

    @cached_property
    def unreliability_if_working(self) -> Array:
        """Q(1ᵢ, p), summed over the routes that ask about i and the routes that jump over it."""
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
        return self.diagram.fold(
            ends,
            lambda row, high, low: self.arithmetic.checked(
                add(multiply(self.p[row], high), multiply(self.q[row], low))
            ),
        )

    @cached_property
    def _reach(self) -> Array:
        """The probability that the questions lead to each node."""
        diagram, add, multiply = self.diagram, self.arithmetic.add, self.arithmetic.multiply
        reach = self._filled(len(diagram))
        reach[diagram.root] = self.arithmetic.one
        for row, nodes in diagram.layers:
            here = self.arithmetic.checked(reach[nodes])
            add.at(reach, diagram.high[nodes], multiply(here, self.p[row]))
            add.at(reach, diagram.low[nodes], multiply(here, self.q[row]))
        return reach

    def _by_component(self, by_node: Array) -> Array:
        totals = self._filled(len(self.p))
        if self.diagram.layers:
            rows = [row for row, _ in self.diagram.layers]
            starts = [nodes.start - 2 for _, nodes in self.diagram.layers]
            weighted = self.arithmetic.multiply(self._reach[2:], by_node[2:])
            totals[rows] = self.arithmetic.add.reduceat(weighted, starts)
        return totals

    def _filled(self, rows: int) -> Array:
        return np.full((rows, self.p.shape[1]), self.arithmetic.zero, self.p.dtype)


def evaluate(
    diagram: Diagram,
    p: Array,
    q: Array,
    arithmetic: Arithmetic,
    quantity: Callable[[Evaluation], Array],
) -> Array:
    """A quantity at every point, a batch of points at a time."""
    return np.concatenate(
        [
            quantity(Evaluation(diagram, p[:, batch], q[:, batch], arithmetic))
            for batch in diagram.batches(p.shape[1])
        ],
        axis=-1,
    )
