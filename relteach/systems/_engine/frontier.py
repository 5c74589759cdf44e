"""The frontier method for two-terminal networks.

Edges are decided one at a time. All that the future needs of the past is which vertices of the
frontier, those with edges both decided and still to come, are joined to each other, to the
source or to the target. Histories that agree on this share a node.

Reference: G. Hardy, C. Lucet and N. Limnios, IEEE Transactions on Reliability 56 (2007), 506–515.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import TypeAlias

from relteach.systems._engine.builder import over_budget

Edge: TypeAlias = tuple[Hashable, Hashable]
Layer: TypeAlias = list[tuple[int, int]]

APART, JOINED = 0, 1
_SOURCE, _TARGET = 0, 1  # the labels of the groups that hold the terminals


def edge_order(edges: Sequence[Edge], source: Hashable, target: Hashable) -> list[int]:
    """The best of a few orders of the edges: the one whose frontier stays narrowest."""
    neighbours: dict[Hashable, list[Hashable]] = defaultdict(list)
    for u, v in edges:
        neighbours[u].append(v)
        neighbours[v].append(u)
    candidates = [list(range(len(edges)))]
    for start in source, target:
        for visit in _breadth_first, _narrowest_first:
            place: dict[Hashable, int] = defaultdict(lambda: len(neighbours))
            place.update((vertex, i) for i, vertex in enumerate(visit(neighbours, start)))
            for later_end_first in False, True:
                keys = [sorted((place[u], place[v]), reverse=later_end_first) for u, v in edges]
                candidates.append(sorted(range(len(edges)), key=keys.__getitem__))
    return min(candidates, key=lambda order: _cost([edges[i] for i in order]))


def _breadth_first(neighbours: dict[Hashable, list[Hashable]], start: Hashable) -> list[Hashable]:
    visited, seen = [start], {start}
    for vertex in visited:
        fresh = [other for other in dict.fromkeys(neighbours[vertex]) if other not in seen]
        seen.update(fresh)
        visited += fresh
    return visited


def _narrowest_first(neighbours: dict[Hashable, list[Hashable]], start: Hashable) -> list[Hashable]:
    """Take next the vertex that opens the fewest edges, and the latest one found on a tie."""
    visited: dict[Hashable, None] = {}
    opens = {start: 0}
    while opens:
        vertex = min(reversed(opens), key=opens.__getitem__)
        del opens[vertex]
        visited[vertex] = None
        for other in neighbours[vertex]:
            if other not in visited:
                opens[other] = opens.get(other, len(neighbours[other])) - 2
    return list(visited)


def _cost(edges: Sequence[Edge]) -> int:
    left = Counter(vertex for edge in edges for vertex in edge)
    frontier: set[Hashable] = set()
    cost = 0
    for edge in edges:
        left.subtract(edge)
        frontier.update(edge)
        frontier.difference_update(vertex for vertex in edge if not left[vertex])
        cost += 3 ** len(frontier)
    return cost


def connections(
    edges: Sequence[Edge], source: Hashable, target: Hashable, budget: int
) -> list[Layer]:
    """A layer for each edge: where each state leads if the edge is present, and if it is absent.

    It leads to APART, to JOINED, or to 2 + the number of a state of the next layer.
    """
    last = {vertex: i for i, edge in enumerate(edges) for vertex in edge}
    frontier = [source, target]
    states: dict[tuple[int, ...], int] = {(_SOURCE, _TARGET): 2}
    layers, total = [], 0
    for i, (u, v) in enumerate(edges):
        entering = [vertex for vertex in dict.fromkeys((u, v)) if vertex not in frontier]
        fresh_labels = tuple(range(-len(entering), 0))
        frontier += entering
        at_u, at_v = frontier.index(u), frontier.index(v)
        staying = [at for at, vertex in enumerate(frontier) if last.get(vertex, -1) > i]
        following: dict[tuple[int, ...], int] = {}
        layer = []
        for state in states:
            groups = state + fresh_labels
            a, b = groups[at_u], groups[at_v]
            absent = _outcome([groups[at] for at in staying], following)
            if {a, b} == {_SOURCE, _TARGET}:
                present = JOINED
            else:
                kept, merged = (a, b) if a in (_SOURCE, _TARGET) else (b, a)
                joined = [kept if groups[at] == merged else groups[at] for at in staying]
                present = _outcome(joined, following)
            layer.append((present, absent))
        if (total := total + len(following)) > budget:
            raise over_budget(budget)
        layers.append(layer)
        frontier, states = [frontier[at] for at in staying], following
    return layers


def _outcome(groups: list[int], states: dict[tuple[int, ...], int]) -> int:
    if _SOURCE not in groups or _TARGET not in groups:  # a terminal's group can grow no more
        return APART
    labels = {_SOURCE: _SOURCE, _TARGET: _TARGET}
    state = tuple([labels.setdefault(group, len(labels)) for group in groups])
    return states.setdefault(state, len(states) + 2)
