"""For every component, the probability that some minimal set that holds it is complete.

There are two methods. One serves all components with a single diagram, and is far quicker on a
network. On some fault trees its states multiply, and the other takes over.
"""

from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from relteach._errors import TooLargeError
from relteach.systems._engine.arrays import Array, Indices
from relteach.systems._engine.builder import BUDGET, FAILED, WORKS, Builder, over_budget
from relteach.systems._engine.diagram import Diagram
from relteach.systems._engine.evaluation import ByLevels
from relteach.systems._engine.families import EMPTY_SET, NO_SETS

Evaluate: TypeAlias = Callable[[Diagram, Callable[[ByLevels], Array]], Array]

_MOST_STATES = 2_000_000
_WIDEST = 4_000  # nodes open at one level
_MOST_WORK = 1e10  # bytes combined in all


def union_probabilities(sets: Diagram, evaluate: Evaluate) -> Array:
    """A row for each component. In `evaluate`, p is the probability of "yes"."""
    try:
        diagram, starts = _all_together(sets)
    except TooLargeError:
        return np.array([evaluate(x, lambda at: at.reliability) for x in _one_by_one(sets)])
    return evaluate(diagram, lambda at: at.arithmetic.multiply(at.p, at.reliability_from(starts)))


def _one_by_one(sets: Diagram) -> Iterator[Diagram]:
    """A reduced diagram for each component in turn."""
    builder, shared = Builder(len(sets.order)), {NO_SETS: FAILED, EMPTY_SET: WORKS}
    nodes = list(zip(sets.level.tolist(), sets.high.tolist(), sets.low.tolist(), strict=True))
    for level in np.argsort(sets.order).tolist():
        if len(builder.level) > BUDGET // 20:  # drop the nodes of earlier components
            builder, shared = Builder(len(sets.order)), {NO_SETS: FAILED, EMPTY_SET: WORKS}
        yield Diagram.of(builder, _union(nodes, sets.root, builder, shared, level), sets.order)


def _union(
    nodes: list[tuple[int, int, int]],
    root: int,
    builder: Builder,
    shared: dict[int, int],
    wanted: int,
) -> int:
    """Below the wanted level every set counts, so all components use the results in `shared`."""
    holding: dict[int, int] = {}

    def result(node: int) -> int | None:
        return FAILED if nodes[node][0] > wanted else holding.get(node)

    pending = [root] if nodes[root][0] <= wanted else []
    while pending:
        node = pending[-1]
        level, high, low = nodes[node]
        with_it = result(high) if level < wanted else shared.get(high)
        without = result(low) if level <= wanted else shared.get(low)
        if with_it is None:
            pending.append(high)
        elif without is None:
            pending.append(low)
        else:
            table = holding if level <= wanted else shared
            table[pending.pop()] = builder.node(
                level, builder.choose(with_it, WORKS, without), without
            )
    return holding.get(root, FAILED)


def _all_together(sets: Diagram) -> tuple[Diagram, Indices]:
    """Follow all the minimal sets down their diagram at once.

    A state is the set of nodes that the answers so far leave open, kept as a row of bits.
    *Searching* states follow every set. At its own level, a component starts a *finishing* state,
    which follows only the sets that hold it. Returns the diagram of states, and the finishing
    state that each searching state starts.
    """
    branches = list(_branches(sets))
    searching, finishing = _packed(np.ones((1, 1), bool)), _packed(np.zeros((0, 1), bool))
    ends = np.array([FAILED, WORKS])
    columns = [(np.full(2, len(branches)), ends, ends, np.zeros(2, int))]
    made, work = 2, 0
    for level, ((high, low), covered) in enumerate(zip(branches, _covered(branches), strict=True)):
        size = len(searching) + len(finishing)
        made, work = made + size, work + size * len(high) * len(covered) // 64
        if made > _MOST_STATES or work > _MOST_WORK:
            raise over_budget(_MOST_STATES)
        alone = np.eye(len(covered), dtype=bool)
        alone[[NO_SETS, EMPTY_SET]] = False  # a set that is complete can take in nothing more
        covered[:, NO_SETS] = False
        alone, covered = _packed(alone), _packed(covered)

        started = _following(searching, covered[high])
        searching, (search_high, search_low) = _distinct(_both(searching, alone[high], alone[low]))
        finishing, (finish_high, finish_low, start) = _distinct(
            [*_both(finishing, covered[high], covered[low]), started]
        )
        # Number the next level's states. One that holds the empty set has arrived.
        arrived = (finishing[:, 0] >> EMPTY_SET) & 1 == 1
        going_on = ~arrived & finishing.any(axis=1)
        numbers = made + len(searching) + np.cumsum(going_on) - 1
        finish = np.where(going_on, numbers, np.where(arrived, WORKS, FAILED))
        search = (made + np.arange(len(searching))) * (level + 1 < len(branches))
        finishing = finishing[going_on]
        columns.append(
            (
                np.full(size, level),
                np.concatenate([search[search_high], finish[finish_high]]),
                np.concatenate([search[search_low], finish[finish_low]]),
                np.concatenate([finish[start], np.full(len(finish_low), FAILED)]),
            )
        )
    levels, high, low, starts = map(np.concatenate, zip(*columns, strict=True))
    return Diagram(sets.order, levels, high, low, 2 if branches else FAILED), starts


def _branches(sets: Diagram) -> Iterator[tuple[Indices, Indices]]:
    """For each level, where its open nodes lead, as places among the next level's open nodes."""
    level, high, low = sets.level, sets.high, sets.low
    nodes = np.array([sets.root])
    for here in range(len(sets.order)):
        asked = level[nodes] == here
        with_it, without = np.where(asked, high[nodes], NO_SETS), np.where(asked, low[nodes], nodes)
        nodes = np.unique(np.concatenate([[NO_SETS, EMPTY_SET], with_it, without]))
        if len(nodes) > _WIDEST:
            raise over_budget(_WIDEST)
        yield np.searchsorted(nodes, with_it), np.searchsorted(nodes, without)


def _covered(branches: list[tuple[Indices, Indices]]) -> list[Array]:
    """Below each level, `[a, b]` is true if a set of node a is complete whenever one of b is.

    A state that holds a may as well hold b. Adding all such nodes lets equal states meet.
    """
    tables = [np.array([[True, False], [True, True]])]
    for high, low in reversed(branches[1:]):
        below = tables[-1]
        with_it = below[np.ix_(high, high)] | below[np.ix_(low, high)]
        tables.append(below[np.ix_(low, low)] & with_it)
    return tables[::-1][: len(branches)]


def _packed(bits: Array) -> Array:
    """Rows of bits as rows of 64-bit words."""
    padded = np.pad(bits, ((0, 0), (0, -bits.shape[1] % 64)))
    return np.packbits(padded, axis=1, bitorder="little").view("<u8")


def _following(states: Array, leads_to: Array) -> Array:
    """The union of `leads_to[node]` over each state's nodes, looked up eight nodes at a time."""
    result = np.zeros((len(states), leads_to.shape[1]), leads_to.dtype)
    for first in range(0, len(leads_to), 8):
        table = np.zeros_like(leads_to[:1])
        for row in leads_to[first : first + 8]:
            table = np.concatenate([table, table | row])
        result |= table.take(states.view(np.uint8)[:, first // 8], axis=0)
    return result


def _both(states: Array, high: Array, low: Array) -> list[Array]:
    """The next states after "yes", which leaves both branches open, and after "no"."""
    after_no = _following(states, low)
    return [after_no | _following(states, high), after_no]


def _distinct(groups: list[Array]) -> tuple[Array, list[Indices]]:
    """The distinct states, and where each group's states are among them."""
    states = np.concatenate(groups)
    rows = states.view(f"V{states.itemsize * states.shape[1]}").ravel()
    _, first, places = np.unique(rows, return_index=True, return_inverse=True)
    return states[first], np.split(places, np.cumsum([len(group) for group in groups[:-1]]))
