"""A finished decision diagram, laid out in arrays so that NumPy can do a level at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from math import ceil
from typing import TYPE_CHECKING

import numpy as np

from relteach.systems._engine.arrays import Array, Indices, distinct
from relteach.systems._engine.builder import FAILED, WORKS, Nodes, check_size

if TYPE_CHECKING:
    from relteach.systems._engine.forest import Forest

_CELLS_AT_ONCE = 4_000_000


def batches(nodes: int, points: int) -> list[slice]:
    """Split many points, so that a table of nodes by points stays small."""
    count = ceil(points / max(1, _CELLS_AT_ONCE // nodes))
    step = ceil(points / count) if points else 1  # equal batches, with no small one left over
    return [slice(start, start + step) for start in range(0, max(points, 1), step)]


@dataclass(frozen=True, eq=False)
class Diagram:
    """Nodes 0 and 1 are the ends; the others follow, sorted by level.

    `order[level]` is the row, in a table of probabilities, of the component asked about there.
    """

    order: tuple[int, ...]
    level: Indices
    high: Indices
    low: Indices
    root: int

    @classmethod
    def of(cls, builder: Nodes, root: int, order: Sequence[int]) -> Diagram:
        kept = [FAILED, WORKS, *sorted(builder.reachable(root), key=builder.level.__getitem__)]
        renumbered = {old: new for new, old in enumerate(kept)}
        return cls(
            tuple(order),
            np.array([builder.level[node] for node in kept]),
            np.array([renumbered[builder.high[node]] for node in kept]),
            np.array([renumbered[builder.low[node]] for node in kept]),
            renumbered[root],
        )

    @classmethod
    def of_forest(cls, forest: Forest, root: int, order: Sequence[int]) -> Diagram:
        kept, found = np.zeros(forest.size, bool), np.array([FAILED, WORKS, root])
        while len(found):
            kept[found] = True
            found = np.concatenate([forest.high[found], forest.low[found]])
            found, _ = distinct(found[~kept[found]])
        nodes = kept.nonzero()[0]
        nodes[2:] = nodes[2:][forest.level[nodes[2:]].argsort(kind="stable")]
        number = np.empty(forest.size, np.intp)
        number[nodes] = np.arange(len(nodes))
        high, low = number[forest.high[nodes]], number[forest.low[nodes]]
        return cls(tuple(order), forest.level[nodes].astype(np.intp), high, low, int(number[root]))

    @classmethod
    def of_columns(
        cls, order: Sequence[int], columns: Sequence[tuple[Array, Array, Array]], root: int
    ) -> Diagram:
        """From the levels and the two branches of the inner nodes, in pieces from the top."""
        ends = np.array([len(order)] * 2), np.array([FAILED, WORKS]), np.array([FAILED, WORKS])
        level, high, low = map(np.concatenate, zip(ends, *columns, strict=True))
        return cls(tuple(order), level, high, low, root)

    @classmethod
    def from_the_bottom(
        cls, order: Sequence[int], branches: Sequence[tuple[Array, Array]], root: int
    ) -> Diagram:
        """From each level's branches, with the levels and the nodes' numbers starting below."""
        widths = [len(high) for high, _ in branches]
        number = np.concatenate([[FAILED, WORKS], np.arange(sum(widths) + 1, 1, -1)])
        levels = np.repeat(np.arange(len(order)), widths[::-1])
        high, low = (number[np.concatenate(side)[::-1]] for side in zip(*branches, strict=True))
        return cls.of_columns(order, [(levels, high, low)], int(number[root]))

    @classmethod
    def reduced(cls, layers: Sequence[Array]) -> Diagram:
        """From layers that each lead only to the ends or to the next, merging equal nodes."""
        ends = np.array([FAILED, WORKS])
        below, size, branches = ends, 2, []
        for layer in reversed(layers):
            high, nodes = below[layer]
            needed = high != nodes
            keys, places = distinct(high[needed] * size + nodes[needed])
            nodes[needed] = places + size
            branches.append(np.divmod(keys, size))
            below, size = np.concatenate([ends, nodes]), size + len(keys)
        return cls.from_the_bottom(range(len(layers)), branches, below[2])

    def __len__(self) -> int:
        return len(self.level)

    @cached_property
    def levels(self) -> list[tuple[int, slice]]:
        """Each level's component and nodes, from the top. An irrelevant component has no nodes."""
        edges = (np.searchsorted(self.level[2:], np.arange(len(self.order) + 1)) + 2).tolist()
        return [(row, slice(edges[i], edges[i + 1])) for i, row in enumerate(self.order)]

    @cached_property
    def layers(self) -> list[tuple[int, slice]]:
        """The levels that have nodes."""
        return [(row, nodes) for row, nodes in self.levels if nodes.stop > nodes.start]

    @cached_property
    def upwards(self) -> list[tuple[int, int, int, int]]:
        """Each inner node with its component and its two branches, from the bottom."""
        rows = [self.order[level] for level in self.level[2:].tolist()]
        high, low = self.high[2:].tolist(), self.low[2:].tolist()
        return list(zip(range(2, len(self)), rows, high, low, strict=True))[::-1]

    @cached_property
    def highest_parents(self) -> dict[int, int]:
        """For each node, the last one that needs it on the way up."""
        return {child: node for node, _, high, low in self.upwards for child in (high, low)}

    def fold(self, ends: Array, combine: Callable[[int, Array, Array], Array]) -> Array:
        """Give every node a value, from the values of the two ends upwards.

        `combine(component, if_working, if_failed)` makes one level's values from those below.
        """
        values = np.empty((len(self), *ends.shape[1:]), ends.dtype)
        values[:2] = ends
        for row, nodes in reversed(self.layers):
            high, low = values.take(self.high[nodes], 0), values.take(self.low[nodes], 0)
            values[nodes] = combine(row, high, low)
        return values

    def asking(self, order: Sequence[int]) -> Diagram:
        """The same diagram about other components."""
        return Diagram(tuple(order), self.level, self.high, self.low, self.root)

    def dual(self) -> Diagram:
        """Swap the two answers to every question, and the two ends."""
        swapped = np.arange(len(self))
        swapped[:2] = WORKS, FAILED
        high, low = swapped[self.low], swapped[self.high]
        high[:2] = low[:2] = FAILED, WORKS
        return Diagram(self.order, self.level, high, low, int(swapped[self.root]))

    @cached_property
    def gaps(self) -> tuple[Diagram, Indices]:
        """A diagram for "the high branch works and the low one does not", for every node.

        Returns it with each node's place in it. Its nodes are pairs of nodes of this diagram,
        followed down together. It gives R(high) − R(low) as a sum, with nothing to cancel.
        """
        size = len(self)
        waiting: dict[int, list[Indices]] = defaultdict(list)

        def pair(upper: Indices, lower: Indices) -> Indices:
            keys = np.where(upper == lower, 0, upper * size + lower)
            levels = np.minimum(self.level[keys // size], self.level[keys % size])
            for level in np.bincount(levels).nonzero()[0].tolist():
                waiting[level].append(keys[levels == level])
            return keys

        ends = np.array([0, WORKS * size + FAILED])
        starts = pair(self.high, self.low)
        columns, total = [(ends, np.full(2, len(self.order)), ends, ends)], 0
        for level in range(len(self.order)):
            if level not in waiting:
                continue
            keys, _ = distinct(np.concatenate(waiting.pop(level)))
            check_size(total := total + len(keys), cost=2)  # numbering them takes as much again
            both = np.array(np.divmod(keys, size))
            asked = self.level[both] == level
            high = pair(*np.where(asked, self.high[both], both))
            low = pair(*np.where(asked, self.low[both], both))
            columns.append((keys, np.full(len(keys), level), high, low))
        keys, levels, high, low = map(np.concatenate, zip(*columns, strict=True))
        by_key = np.argsort(keys)

        def number(wanted: Indices) -> Indices:
            return by_key[np.searchsorted(keys, wanted, sorter=by_key)]

        return Diagram(self.order, levels, number(high), number(low), FAILED), number(starts)
