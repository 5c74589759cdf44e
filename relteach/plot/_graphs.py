"""The few facts about graphs that drawing a network needs."""

from collections.abc import Hashable, Iterable, Sequence
from typing import TypeAlias

Vertex: TypeAlias = Hashable
Edge: TypeAlias = tuple[Vertex, Vertex]


def reached(edges: Iterable[Edge], start: Vertex, avoiding: Iterable[Vertex] = ()) -> list[Vertex]:
    """The vertices that can be reached from `start`, the nearest first."""
    neighbours: dict[Vertex, list[Vertex]] = {}
    for u, v in edges:
        neighbours.setdefault(u, []).append(v)
        neighbours.setdefault(v, []).append(u)
    seen = set(avoiding)
    found = [] if start in seen else [start]
    seen.add(start)
    for vertex in found:
        for neighbour in neighbours.get(vertex, ()):
            if neighbour not in seen:
                seen.add(neighbour)
                found.append(neighbour)
    return found


def bottlenecks(edges: Sequence[Edge], source: Vertex, target: Vertex) -> list[Vertex]:
    """The vertices that every route passes, in order from the source to the target."""
    return [v for v in reached(edges, source) if target not in reached(edges, source, [v])]


def on_a_route(edges: Sequence[Edge], source: Vertex, target: Vertex) -> list[bool]:
    """Whether each edge lies on a route that visits no vertex twice.

    It does not if the loss of one vertex can part it from both terminals: it is then a dead end.
    """
    joined = reached(edges, source)
    if target not in joined:
        return [False] * len(edges)
    useful, closed = set(joined), [*edges, (source, target)]
    for vertex in joined:
        useful &= {vertex, *reached(closed, target if vertex == source else source, [vertex])}
    return [u != v and u in useful and v in useful for u, v in edges]
