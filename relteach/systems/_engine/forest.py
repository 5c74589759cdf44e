"""Decision diagrams with millions of nodes, combined a level at a time in NumPy.

Combining two diagrams follows pairs of nodes downwards. A `Builder` follows one pair at a time.
Here all the pairs on a level go down together, and their answers come back up together.
A visit to a level costs NumPy as much as 50 pairs cost Python, so deep work is left to Python.
"""

from abc import ABC, abstractmethod
from typing import TypeAlias

import numpy as np

from relteach.systems._engine.arrays import MISSING, Array, SortedTable, distinct
from relteach.systems._engine.builder import WORKS, over_budget

_BITS, _MASK = 31, 2**31 - 1  # two nodes and the kind of operation fit in one 64-bit key

_Request: TypeAlias = tuple[Array, Array, Array]
"""The keys of some pairs, the array that awaits their answers, and their places in it."""


class Forest(ABC):
    """Nodes by number, as in `Nodes`, and an operation on pairs of them.

    Following one pair is a step, and makes at most one node. The steps have a budget.
    """

    def __init__(self, levels: int, budget: int) -> None:
        self.level = np.full(2, levels, np.min_scalar_type(levels))
        self.high, self.low = np.arange(2, dtype=np.int32), np.arange(2, dtype=np.int32)
        self.size, self.steps, self.budget = 2, 0, budget
        self.depth = 0  # the level that the latest operation has come down to
        self._unique = [SortedTable() for _ in range(levels)]
        self._known = [SortedTable() for _ in range(levels)]

    def nodes(self, level: int, high: Array, low: Array) -> Array:
        """The nodes on this level with these branches, made if they are new."""
        nodes, needed = low.astype(np.int32), self._needs_node(high, low).nonzero()[0]
        keys, places = distinct(high[needed].astype(np.int64) << _BITS | low[needed])
        found = self._unique[level].get(keys)
        if len(new := (found == MISSING).nonzero()[0]):
            found[new] = self._append(level, keys[new] >> _BITS, keys[new] & _MASK)
            self._unique[level].add(keys[new], found[new])
        nodes[needed] = found[places]
        return nodes

    def combine(self, a: Array, b: Array, kind: Array) -> Array:
        """The operation on every pair of nodes."""
        waiting: dict[int, list[_Request]] = {}
        answers = self._ask(a, b, kind, waiting)
        way_back = []
        while waiting:
            self.depth = level = min(waiting)
            requests = waiting.pop(level)
            keys, places = distinct(np.concatenate([keys for keys, _, _ in requests]))
            results = self._known[level].get(keys)
            new = (results == MISSING).nonzero()[0].astype(np.int32)
            keys = keys[new]
            self.steps += len(keys)
            if self.steps > self.budget:
                raise over_budget(self.budget)
            branches = self._ask(
                self._branches(keys >> _BITS & _MASK, level),
                self._branches(keys & _MASK, level),
                np.concatenate([keys, keys]) >> 2 * _BITS,
                waiting,
            )
            askers = [request[1:] for request in requests]
            way_back.append((level, keys, branches, new, results, places, askers))
        while way_back:
            level, keys, branches, new, results, places, askers = way_back.pop()
            if len(new):
                results[new] = self.nodes(level, branches[: len(new)], branches[len(new) :])
                self._known[level].add(keys, results[new])
            results, start = results[places], 0
            for array, slots in askers:
                array[slots] = results[start : (start := start + len(slots))]
        return answers

    def finish(self) -> None:
        """Free all but the nodes themselves."""
        self._unique.clear()
        self._known.clear()

    def _ask(self, a: Array, b: Array, kind: Array, waiting: dict[int, list[_Request]]) -> Array:
        """Answer the plain pairs now, and queue each other one on the first level that it asks."""
        a, b, answers = self._plain_answers(a, b, kind)
        answers = answers.astype(np.int32)
        slots = (answers == MISSING).nonzero()[0]
        if len(slots):
            levels = np.minimum(self.level[a[slots]], self.level[b[slots]])
            by_level = levels.argsort(kind="stable")
            slots, levels = slots[by_level], levels[by_level]
            keys = (kind[slots] << _BITS | a[slots]) << _BITS | b[slots]
            starts = [0, *((levels[1:] != levels[:-1]).nonzero()[0] + 1).tolist()]
            slots = slots.astype(np.int32)
            for level, i, j in zip(
                levels[starts].tolist(), starts, [*starts[1:], None], strict=True
            ):
                waiting.setdefault(level, []).append((keys[i:j].copy(), answers, slots[i:j]))
        return answers

    def _branches(self, nodes: Array, level: int) -> Array:
        """The high branches of all the nodes on this level's question, and then the low ones."""
        asked = self.level[nodes] == level
        high = np.where(asked, self.high[nodes], self._high_if_not_asked(nodes))
        return np.concatenate([high, np.where(asked, self.low[nodes], nodes)])

    def _append(self, level: int, high: Array, low: Array) -> Array:
        start, self.size = self.size, self.size + len(high)
        if self.size > len(self.level):
            for column in self.level, self.high, self.low:
                column.resize(self.size * 3 // 2, refcheck=False)
        made = slice(start, self.size)
        self.level[made], self.high[made], self.low[made] = level, high, low
        return np.arange(start, self.size)

    @abstractmethod
    def _needs_node(self, high: Array, low: Array) -> Array:
        """False where the low branch can stand for the node."""

    @abstractmethod
    def _high_if_not_asked(self, nodes: Array) -> Array | int:
        """What a level that is jumped over means."""

    @abstractmethod
    def _plain_answers(self, a: Array, b: Array, kind: Array) -> tuple[Array, Array, Array]:
        """The pairs in standard form, and their answers, MISSING where that takes more work."""


class Functions(Forest):
    """Boolean functions. An operation's kind is the end that decides it: FAILED for "and"."""

    def _needs_node(self, high: Array, low: Array) -> Array:
        return np.asarray(high != low)

    def _high_if_not_asked(self, nodes: Array) -> Array:
        return nodes

    def _plain_answers(self, a: Array, b: Array, kind: Array) -> tuple[Array, Array, Array]:
        a, b = np.minimum(a, b), np.maximum(a, b)
        return a, b, np.where((a <= WORKS) | (a == b), np.where(a == kind, a, b), MISSING)
