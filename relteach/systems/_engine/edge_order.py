"""An order for a network's edges in which few vertices are half done at any time."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from itertools import accumulate
from typing import TypeAlias

Edge: TypeAlias = tuple[Hashable, Hashable]

FEW_EDGES = 8
"""With no more than this, any order will do."""


def edge_order(edges: Sequence[Edge], source: Hashable, target: Hashable) -> list[int]:
    """The best of a few orders of the edges: the one whose frontier stays narrowest."""
    if len(edges) <= FEW_EDGES:
        return list(range(len(edges)))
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
    first = {vertex: i for i in reversed(range(len(edges))) for vertex in edges[i]}
    last = {vertex: i for i, edge in enumerate(edges) for vertex in edge}
    changes = [0] * len(edges)
    for vertex, i in first.items():
        changes[i] += 1
        changes[last[vertex]] -= 1
    return sum(3**width for width in accumulate(changes))
