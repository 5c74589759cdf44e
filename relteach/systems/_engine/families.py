"""Minimal paths as a zero-suppressed diagram, which counts them without listing them.

A node stands for a family of sets: `high` holds those that contain its component, `low` the rest.
The minimal cuts of a system are the minimal paths of its dual.

Reference: A. Rauzy, Reliability Engineering and System Safety 40 (1993), 203–211.
"""

from collections.abc import Iterator
from typing import Any

from relteach.systems._engine.builder import Nodes
from relteach.systems._engine.diagram import Diagram

NO_SETS, EMPTY_SET = 0, 1


class MinimalSets(Nodes):
    """The minimal sets of components that lead a monotone diagram to its end 1."""

    def __init__(self, diagram: Diagram) -> None:
        super().__init__(len(diagram.order))
        self.order = diagram.order
        level, high, low = diagram.level.tolist(), diagram.high.tolist(), diagram.low.tolist()
        minimal = [NO_SETS, EMPTY_SET] + [NO_SETS] * (len(diagram) - 2)
        for node in range(len(diagram) - 1, 1, -1):
            # A set needs this component only if it is not a minimal set without it.
            without = minimal[low[node]]
            needing = self._difference(minimal[high[node]], without)
            minimal[node] = self._node(level[node], needing, without)
        self.root = minimal[diagram.root]
        self._known.clear()

    def count(self) -> int:
        counts = [0, 1]
        for high, low in zip(self.high[2:], self.low[2:], strict=True):
            counts.append(counts[high] + counts[low])  # children are always made first
        return counts[self.root]

    def __iter__(self) -> Iterator[tuple[int, ...]]:
        pending: list[tuple[int, tuple[int, ...]]] = [(self.root, ())]
        while pending:
            node, chosen = pending.pop()
            if node == EMPTY_SET:
                yield chosen
            elif node != NO_SETS:
                pending.append((self.low[node], chosen))
                pending.append((self.high[node], (*chosen, self.order[self.level[node]])))

    def _node(self, level: int, high: int, low: int) -> int:
        return low if high == NO_SETS else self._store(level, high, low)

    def _difference(self, family: int, removed: int) -> int:
        level, high, low = self.level, self.high, self.low
        pending: list[tuple[Any, ...]] = [(family, removed)]
        done: list[int] = []
        while pending:
            item = pending.pop()
            if len(item) == 1:  # both branches of an earlier question are done
                question = item[0]
                without, with_it = done.pop(), done.pop()
                node = self._node(level[question[0]], with_it, without)
                done.append(self._remember(question, node))
                continue
            a, b = item
            # No family here mixes the empty set with others, since all their sets are minimal.
            while level[b] < level[a] and a > EMPTY_SET:
                b = low[b]
            if a == b:
                done.append(NO_SETS)
            elif a <= EMPTY_SET or b <= EMPTY_SET:
                done.append(a)
            elif (a, b) in self._known:
                done.append(self._known[a, b])
            else:
                b1, b0 = (high[b], low[b]) if level[b] == level[a] else (NO_SETS, b)
                pending += (((a, b),), (low[a], b0), (high[a], b1))
        return done[0]
