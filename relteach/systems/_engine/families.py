"""Minimal paths as a zero-suppressed diagram, which counts them without listing them.

A node stands for a family of sets: `high` holds those that contain its component, `low` the rest.
The minimal cuts of a system are the minimal paths of its dual.

Reference: A. Rauzy, Reliability Engineering and System Safety 40 (1993), 203–211.
"""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, cached_property
from typing import Any

import numpy as np

from relteach._errors import TooLargeError
from relteach.systems._engine import builder as limits
from relteach.systems._engine.arrays import MISSING, Array
from relteach.systems._engine.builder import Nodes
from relteach.systems._engine.diagram import Diagram
from relteach.systems._engine.forest import Forest
from relteach.systems._engine.modules import Modules

NO_SETS, EMPTY_SET = 0, 1

_FEW_NODES, _MOST_VISITS = 1_000, 300_000


class MinimalSets:
    """A system's minimal paths: how many there are, and their diagram."""

    def __init__(self, modules: Modules) -> None:
        self._modules = modules

    @cached_property
    def diagram(self) -> Diagram:
        return _minimal(self._modules.joined)

    @cached_property
    def count(self) -> int:
        """Where a module is in a minimal set, any one of its own minimal sets can stand for it."""
        modules = self._modules
        counts = [1] * modules.components
        if modules.is_one_diagram:  # a list of the sets will want this same diagram
            return _count(self.diagram, counts)
        families, relevant = cache(_minimal), modules.relevant()
        for row, (diagram, inputs) in enumerate(modules.each, modules.components):
            ways = [counts[x] for x in inputs]
            counts.append(_count(families(diagram), ways) if row in relevant else 0)
        return counts[-1]


def _minimal(diagram: Diagram) -> Diagram:
    """The minimal sets of components that lead a monotone diagram to its end 1."""
    visits = len(diagram.layers) ** 2 // 2  # in arrays, each level may visit all those below it
    if visits > _MOST_VISITS:
        return _Pairs(diagram, limits.BUDGET).result
    if len(diagram) < (few := _FEW_NODES + 10 * visits):
        with suppress(TooLargeError):
            return _Pairs(diagram, min(4 * few, limits.BUDGET)).result
    return _in_arrays(diagram)


def _count(family: Diagram, ways: list[int]) -> int:
    counts = family.fold(np.array([0, 1], object), lambda row, high, low: ways[row] * high + low)
    return int(counts[family.root])


def members(family: Diagram) -> Iterator[Array]:
    """For each size, from the smallest, a table with the components of one set in each row."""
    rounds = list(_rounds(family))
    counts = [len(complete) for complete, _, _ in rounds]
    sizes = np.repeat(np.arange(len(rounds)), counts)[::-1]  # the largest sets first
    starts = sizes.cumsum() - sizes
    flat = np.empty(sizes.sum(), np.min_scalar_type(len(family.order)))
    sets = np.empty(0, np.intp)
    for size, (complete, earlier, added) in reversed(list(enumerate(rounds))):
        flat[starts[: len(sets)] + size] = added[sets]
        sets = np.concatenate([earlier[sets], complete])
    end = len(flat)
    for size, count in enumerate(counts):
        yield flat[end - size * count : end].reshape(count, size)
        end -= size * count


def _rounds(family: Diagram) -> Iterator[tuple[Array, Array, Array]]:
    """Sets grow from the empty one, by one member a round.

    A round gives its sets that are complete; and for each set of the next round, the set that it
    grows from and the member that it adds.
    """
    component = np.array([*family.order, 0], np.int32)[family.level]
    nodes = np.array([family.root])
    while len(nodes):
        # A set's next member is at its node, or at any node down the low branches from there.
        sets, complete, grown, by = np.arange(len(nodes), dtype=np.int32), [], [], []
        while len(nodes):
            complete.append(sets[nodes == EMPTY_SET])
            sets, nodes = sets[nodes > EMPTY_SET], nodes[nodes > EMPTY_SET]
            grown.append(sets)
            by.append(nodes)
            nodes = family.low[nodes]
        nodes = np.concatenate(by)
        yield np.concatenate(complete), np.concatenate(grown), component[nodes]
        nodes = family.high[nodes]


def _in_arrays(diagram: Diagram) -> Diagram:
    forest = _Differences(len(diagram.order), limits.ARRAY_BUDGET)
    minimal = np.arange(len(diagram))
    for _, nodes in reversed(diagram.layers):
        without = minimal[diagram.low[nodes]]
        needing = forest.combine(minimal[diagram.high[nodes]], without, np.zeros_like(without))
        minimal[nodes] = forest.nodes(diagram.level[nodes.start], needing, without)
    forest.finish()
    return Diagram.of_forest(forest, minimal[diagram.root], diagram.order)


class _Differences(Forest):
    """The sets of one family that are not in another, as in `_Pairs._difference`."""

    def _needs_node(self, high: Array, low: Array) -> Array:
        return np.asarray(high != NO_SETS)

    def _high_if_not_asked(self, nodes: Array) -> int:
        return NO_SETS

    def _plain_answers(self, a: Array, b: Array, kind: Array) -> tuple[Array, Array, Array]:
        return a, b, np.where(a == b, NO_SETS, np.where(np.minimum(a, b) <= EMPTY_SET, a, MISSING))


class _Pairs(Nodes):
    """One node at a time, which is quicker on a small or narrow diagram."""

    def __init__(self, diagram: Diagram, budget: int) -> None:
        super().__init__(len(diagram.order), budget)
        level, minimal = diagram.level.tolist(), list(range(len(diagram)))
        for node, _, high, low in diagram.upwards:
            # A set needs this component only if it is not a minimal set without it.
            needing = self._difference(minimal[high], minimal[low])
            minimal[node] = self._node(level[node], needing, minimal[low])
        self.result = Diagram.of(self, minimal[diagram.root], diagram.order)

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
