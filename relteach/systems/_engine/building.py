"""From a circuit to its diagram: several orders are tried, on growing budgets."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import reduce
from typing import TypeAlias

import numpy as np

from relteach._errors import TooLargeError
from relteach.systems._engine import builder as limits
from relteach.systems._engine.builder import FAILED, WORKS, Builder, over_budget
from relteach.systems._engine.circuit import Circuit
from relteach.systems._engine.diagram import Diagram
from relteach.systems._engine.forest import MOST_VISITS, Functions
from relteach.systems._engine.orders import Order, depth_first_orders, searched_orders
from relteach.systems._engine.rules import ALL, ANY, Rule

RuleDiagrams: TypeAlias = Callable[[Rule, int], Diagram]

_FIRST_BUDGET, _STEPS_PER_PART = 20_000, 20
_ROUNDS = (25, 12), (5, 4), (1, 2)  # the budget's divisor, and how many orders take part


def rule_diagrams() -> RuleDiagrams:
    """A store in which equal blocks, such as 20 bridges, share one diagram."""
    made: dict[tuple[Rule, int], Diagram] = {}

    def diagram(rule: Rule, n: int) -> Diagram:
        if (rule, n) not in made:
            made[rule, n] = rule.diagram(n)
        return made[rule, n]

    return diagram


def build(circuit: Circuit, wanted: Sequence[int], rules: RuleDiagrams) -> list[Diagram]:
    """The diagrams of the `wanted` wires, all in one order of the inputs' wires."""
    size = sum(
        len(parts) if rule in (ALL, ANY) else len(rules(rule, len(parts)))
        for rule, parts in circuit.blocks.values()
    )
    if 3 * size > limits.BUDGET:  # each node of a rule takes a node and two steps
        raise over_budget(limits.BUDGET)
    budget = _FIRST_BUDGET + _STEPS_PER_PART * size
    tried = set()
    for order in depth_first_orders(circuit):
        if order not in tried:
            tried.add(order)
            with suppress(TooLargeError):
                builder = Builder(len(order), min(budget, limits.BUDGET // 50))
                return _pair_by_pair(builder, circuit, wanted, order, rules)
    return _race(circuit, wanted, rules)


def are_equal(circuit: Circuit, a: int, b: int) -> bool:
    """Whether two wires agree in every state. Built together, equal functions are one node."""
    first, second = build(circuit, [a, b], rule_diagrams())
    columns = (first.level, second.level), (first.high, second.high), (first.low, second.low)
    return first.root == second.root and all(np.array_equal(*pair) for pair in columns)


def _race(circuit: Circuit, wanted: Sequence[int], rules: RuleDiagrams) -> list[Diagram]:
    """The orders that get furthest on one budget go on to the next."""
    orders = searched_orders(circuit)
    promising = orders[0]
    for divisor, entrants in _ROUNDS:
        progress = {}
        for order in orders[:entrants]:
            plan = _Plan(circuit, order, rules)
            in_arrays = max(plan.waves) * len(order) <= MOST_VISITS
            budget = (limits.ARRAY_BUDGET if in_arrays else limits.BUDGET) // divisor
            try:
                if in_arrays:
                    return plan.run(wanted, budget)
                return _pair_by_pair(Builder(len(order), budget), circuit, wanted, order, rules)
            except TooLargeError:
                progress[order] = plan.progress
        # An order can go far and then explode, so the most promising one always stays in.
        first, *others = sorted(progress, key=progress.__getitem__, reverse=True)
        orders = list(dict.fromkeys([first, promising, *others]))
    raise over_budget(budget)


def _pair_by_pair(
    builder: Builder, circuit: Circuit, wanted: Sequence[int], order: Order, rules: RuleDiagrams
) -> list[Diagram]:
    def joined(parts: list[int], end: int) -> int:
        if end == WORKS:
            return reduce(lambda rest, part: builder.choose(part, WORKS, rest), parts)
        return reduce(lambda rest, part: builder.choose(part, rest, FAILED), parts)

    nodes = {wire: builder.node(level, WORKS, FAILED) for level, wire in enumerate(order)}
    _compose(circuit, nodes, rules, builder.level, builder.choose, joined)
    return [Diagram.of(builder, nodes[wire], order) for wire in wanted]


def _compose(
    circuit: Circuit,
    nodes: dict[int, int],
    rules: RuleDiagrams,
    level: list[int],
    choose: Callable[[int, int, int], int],
    joined: Callable[[list[int], int], int],
) -> None:
    """Give each block its node, by putting its parts' nodes into its rule's diagram."""
    for wire, (rule, wires) in circuit.inner():
        parts = [nodes[part] for part in wires]
        if rule.symmetric:  # from the deepest part up, each is only put on top of the rest
            parts.sort(key=level.__getitem__)
        if parts and rule in (ALL, ANY):
            nodes[wire] = joined(parts[::-1], WORKS if rule == ANY else FAILED)
            continue
        diagram = rules(rule, len(parts))
        made = list(range(len(diagram)))
        for node, row, high, low in diagram.upwards:
            made[node] = choose(parts[row], made[high], made[low])
        nodes[wire] = made[diagram.root]


class _Plan:
    """A circuit as operations on two results each, in waves that can be done all at once.

    Results 0 and 1 are the ends, then come the inputs, and then the operations' own.
    """

    def __init__(self, circuit: Circuit, order: Order, rules: RuleDiagrams) -> None:
        self._order, n = order, len(order)
        self._levels, self.waves = [n, n, *range(n)], [0] * (n + 2)
        self._operations = [(0, 0, 0)] * (n + 2)
        self._results = {wire: level + 2 for level, wire in enumerate(order)}
        self.progress = 0.0
        """The share of the work that `run` got through."""
        _compose(circuit, self._results, rules, self._levels, self._choose, self._joined)

    def run(self, wanted: Sequence[int], budget: int) -> list[Diagram]:
        n, waves, operations = len(self._order), np.array(self.waves), np.array(self._operations)
        forest, nodes = Functions(n, budget), np.arange(len(waves))
        for level in range(n):
            forest.nodes(level, np.array([WORKS]), np.array([FAILED]))
        for wave in range(1, waves.max() + 1):
            now = (waves == wave).nonzero()[0]
            a, b, kind = operations[now].T
            try:
                nodes[now] = forest.combine(nodes[a], nodes[b], kind)
            finally:
                self.progress = (wave - 1 + forest.depth / n) / waves.max()
        forest.finish()
        return [Diagram.of_forest(forest, nodes[self._results[x]], self._order) for x in wanted]

    def _choose(self, condition: int, then: int, otherwise: int) -> int:
        # In a monotone system, `then` holds wherever `otherwise` does.
        return self._operation(self._operation(condition, then, FAILED), otherwise, WORKS)

    def _joined(self, parts: list[int], end: int) -> int:
        while len(parts) > 1:  # neighbours in pairs, so that there are few waves
            pairs = zip(parts[::2], parts[1::2], strict=False)
            parts = [self._operation(a, b, end) for a, b in pairs] + parts[len(parts) // 2 * 2 :]
        return parts[0]

    def _operation(self, a: int, b: int, end: int) -> int:
        if min(a, b) <= WORKS:
            return end if end in (a, b) else max(a, b)
        self._operations.append((a, b, end))
        self._levels.append(min(self._levels[a], self._levels[b]))
        self.waves.append(1 + max(self.waves[a], self.waves[b]))
        return len(self.waves) - 1
