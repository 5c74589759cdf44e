"""A finished decision diagram, laid out in arrays so that NumPy can do a level at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from relteach.systems._engine.builder import BUDGET, FAILED, WORKS, Builder, over_budget

Array: TypeAlias = NDArray[Any]
Indices: TypeAlias = NDArray[np.intp]

_CELLS_AT_ONCE = 2_000_000


@dataclass(frozen=True, eq=False)
class Diagram:
    """Nodes 0 and 1 are the ends; the others follow, sorted by level.

    `order[level]` is the position, in `system.components`, of the component asked about there.
    """

    order: tuple[int, ...]
    level: Indices
    high: Indices
    low: Indices
    root: int

    @classmethod
    def of(cls, builder: Builder, root: int, order: Sequence[int]) -> Diagram:
        kept = [FAILED, WORKS, *sorted(builder.reachable(root), key=builder.level.__getitem__)]
        renumbered = {old: new for new, old in enumerate(kept)}
        return cls(
            tuple(order),
            np.array([builder.level[node] for node in kept]),
            np.array([renumbered[builder.high[node]] for node in kept]),
            np.array([renumbered[builder.low[node]] for node in kept]),
            renumbered[root],
        )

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

    def fold(self, ends: Array, combine: Callable[[int, Array, Array], Array]) -> Array:
        """Give every node a value, from the values of the two ends upwards.

        `combine(component, if_working, if_failed)` makes one level's values from those below.
        """
        values = np.empty((len(self), *ends.shape[1:]), ends.dtype)
        values[:2] = ends
        for row, nodes in reversed(self.layers):
            values[nodes] = combine(row, values[self.high[nodes]], values[self.low[nodes]])
        return values

    def batches(self, points: int) -> list[slice]:
        """Split many points, so that a table of nodes by points stays small."""
        step = max(1, _CELLS_AT_ONCE // len(self))
        return [slice(start, start + step) for start in range(0, max(points, 1), step)]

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
            for level in np.unique(levels).tolist():
                waiting[level].append(keys[levels == level])
            return keys

        ends = np.array([0, WORKS * size + FAILED])
        starts = pair(self.high, self.low)
        columns, total = [(ends, np.full(2, len(self.order)), ends, ends)], 0
        for level in range(len(self.order)):
            if level not in waiting:
                continue
            keys = np.unique(np.concatenate(waiting.pop(level)))
            if (total := total + len(keys)) > 4 * BUDGET:  # arrays are leaner than a Builder
                raise over_budget(4 * BUDGET)
            both = np.stack(np.divmod(keys, size))
            asked = self.level[both] == level
            high = pair(*np.where(asked, self.high[both], both))
            low = pair(*np.where(asked, self.low[both], both))
            columns.append((keys, np.full(len(keys), level), high, low))
        keys, levels, high, low = map(np.concatenate, zip(*columns, strict=True))
        by_key = np.argsort(keys)

        def number(wanted: Indices) -> Indices:
            return by_key[np.searchsorted(keys, wanted, sorter=by_key)]

        return Diagram(self.order, levels, number(high), number(low), FAILED), number(starts)
