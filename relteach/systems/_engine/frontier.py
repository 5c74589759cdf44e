"""The frontier method for two-terminal networks.

Edges are decided one at a time. All that the future needs of the past is which vertices of the
frontier, those with edges both decided and still to come, are joined to each other, to the
source or to the target. Histories that agree on this share a node.

Reference: G. Hardy, C. Lucet and N. Limnios, IEEE Transactions on Reliability 56 (2007), 506–515.
"""

from collections.abc import Sequence

import numpy as np

from relteach.systems._engine.arrays import Array, distinct
from relteach.systems._engine.builder import FAILED, WORKS, Builder, check_size
from relteach.systems._engine.diagram import Diagram
from relteach.systems._engine.edge_order import FEW_EDGES

_SOURCE, _TARGET = 0, 1


def network_diagram(edges: Sequence[tuple[int, int]]) -> Diagram:
    """Whether working edges join vertex 0 to vertex 1. It asks about the edges in turn."""
    if len(edges) <= FEW_EDGES:
        return _from_truth_table(edges)
    return Diagram.reduced(_layers(edges))


def _layers(edges: Sequence[tuple[int, int]]) -> list[Array]:
    """For each edge, where each state leads if it works (row 0) and if it has failed (row 1).

    It leads to FAILED, to WORKS, or to 2 + the number of a state of the next layer.

    A state is a column that gives the group of the vertex in each seat. A group is named after
    the seat of the member that leaves last, so equal groupings are equal columns. The terminals'
    groups have the two names after the seats'.
    """
    last = {vertex: i for i, edge in enumerate(edges) for vertex in edge}
    if _SOURCE not in last or _TARGET not in last:
        return [np.full((2, 0 if i else 1), FAILED) for i in range(len(edges))]
    seat = _seats(edges, last)
    seats = max(seat.values()) + 1
    source, target = seats, seats + 1
    states = np.arange(seats, dtype=np.min_scalar_type(target))[:, np.newaxis]
    states[seat[_SOURCE]], states[seat[_TARGET]] = source, target
    leaves = np.full(seats + 2, 2 * len(edges))
    layers, total = [], 0
    for i, (u, v) in enumerate(edges):
        for vertex in u, v:  # of two that leave with one edge, its second end counts as the later
            leaves[seat[vertex]] = 2 * last[vertex] + (vertex == edges[last[vertex]][1])
        a, b = states[seat[u]], states[seat[v]]
        a_stays = leaves[a] > leaves[b]
        kept, merged = np.where(a_stays, a, b), np.where(a_stays, b, a)
        following = np.concatenate([np.where(states == merged, kept, states), states], axis=1)
        for vertex in u, v:
            if last[vertex] == i:
                following[seat[vertex]] = seat[vertex]
        layer = np.full(following.shape[1], FAILED, np.int32)
        layer[: len(a)][(merged >= source) & (merged != kept)] = WORKS
        # Once a terminal's group has left the frontier, nothing can join it.
        undecided = (following == source).any(axis=0) & (following == target).any(axis=0)
        states, places = _distinct_columns(following.compress(undecided, axis=1), target + 1)
        layer[undecided] = places + 2
        layers.append(layer.reshape(2, -1))
        total += states.shape[1]
        check_size(max(total, states.size // 2))
    return layers


def _seats(edges: Sequence[tuple[int, int]], last: dict[int, int]) -> dict[int, int]:
    """A vertex has a seat from its first edge to its last. The terminals' are taken at once."""
    seat, free, seats = {_SOURCE: 0, _TARGET: 1}, list[int](), 2
    for i, edge in enumerate(edges):
        for vertex in edge:
            if vertex not in seat:
                seat[vertex] = free.pop() if free else seats
                seats = max(seats, seat[vertex] + 1)
        free += [seat[vertex] for vertex in set(edge) if last[vertex] == i]
    return seat


def _distinct_columns(states: Array, base: int) -> tuple[Array, Array]:
    if base ** len(states) < 2**63:  # a column can be read as the digits of one number
        keys = base ** np.arange(len(states)) @ states
    else:
        keys = np.ascontiguousarray(states.T).view(f"V{states.itemsize * len(states)}").ravel()
    keys, places = distinct(keys)
    examples = np.empty(len(keys), np.intp)
    examples[places] = np.arange(len(places))
    return states.take(examples, axis=1), places


def _from_truth_table(edges: Sequence[tuple[int, int]]) -> Diagram:
    """A small network is quicker in all its 2ⁿ states at once, each a bit of one whole number."""
    n = len(edges)
    always = (1 << 2**n) - 1
    # Edge 0 works in the upper half of the states, edge 1 in the upper half of each half, …
    works = [always - always // ((1 << (2**n >> i + 1)) + 1) for i in range(n)]
    reached, before = {_SOURCE: always}, None
    while reached != before:
        before = dict(reached)
        for (u, v), working in zip(edges, works, strict=True):
            at_u, at_v = reached.get(u, 0), reached.get(v, 0)
            reached[u], reached[v] = at_u | at_v & working, at_v | at_u & working
    builder = Builder(n)

    def node(level: int, table: int) -> int:
        half = 2**n >> level + 1
        if table == 0 or table & 1:  # it never works, or works even if all the rest fail
            return WORKS if table else FAILED
        high, low = divmod(table, 1 << half)
        return builder.node(level, node(level + 1, high), node(level + 1, low))

    return Diagram.of(builder, node(0, reached.get(_TARGET, 0)), range(n))
