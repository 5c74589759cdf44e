"""From a circuit to its diagram: several orders are tried, on growing budgets."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cache

import numpy as np

from relteach._errors import TooLargeError
from relteach.systems._engine import builder as limits
from relteach.systems._engine.attempts import (
    Attempt,
    FromTheRoot,
    InWaves,
    PairByPair,
    RuleDiagrams,
)
from relteach.systems._engine.builder import WORKS, over_budget
from relteach.systems._engine.circuit import Block, Circuit
from relteach.systems._engine.diagram import Diagram
from relteach.systems._engine.orders import depth_first_orders, searched_orders
from relteach.systems._engine.rules import ALL, ANY, InARow
from relteach.systems._engine.simplifying import tidied

_FIRST_BUDGET, _STEPS_PER_PART = 20_000, 20
# How many orders take part, the divisor of their budget, and the most visits to levels in arrays.
_ROUNDS = (12, 25, 12_000), (4, 5, 50_000), (2, 1, 150_000)


def rule_diagrams() -> RuleDiagrams:
    """A store in which equal blocks, such as 20 bridges, share one diagram."""
    return cache(lambda rule, n: rule.diagram(n))


def build(circuit: Circuit, wanted: Sequence[int], rules: RuleDiagrams) -> list[Diagram]:
    """The diagrams of the `wanted` wires, all in one order of the inputs' wires."""
    size = sum(
        len(parts) if rule in (ALL, ANY) else len(rules(rule, len(parts)))
        for rule, parts in circuit.blocks.values()
    )
    if 3 * size > limits.BUDGET:  # each node of a rule takes a node and two steps
        raise over_budget(limits.BUDGET)
    budget = min(_FIRST_BUDGET + _STEPS_PER_PART * size, limits.BUDGET // 50)
    tried = set()
    for order in depth_first_orders(circuit):
        if order not in tried:
            tried.add(order)
            with suppress(TooLargeError):
                return PairByPair(circuit, order, rules).run(wanted, budget)
    return _race(circuit, wanted, rules)


def parts_are_equal(circuit: Circuit) -> bool:
    """Whether the root's two parts agree in every state. One order gives one diagram."""
    # Under this rule, which means parallel too, tidying leaves both parts in place.
    pair = Block(InARow(1, WORKS), circuit.blocks[circuit.root].parts)
    circuit = tidied(Circuit(circuit.blocks | {circuit.root: pair}, circuit.root))
    a, b = circuit.blocks[circuit.root].parts
    if a == b:
        return True
    first, second = build(Circuit(dict(circuit.inner()), circuit.root), [a, b], rule_diagrams())
    columns = (first.level, second.level), (first.high, second.high), (first.low, second.low)
    return first.root == second.root and all(np.array_equal(*pair) for pair in columns)


def _race(circuit: Circuit, wanted: Sequence[int], rules: RuleDiagrams) -> list[Diagram]:
    """The orders that get furthest on one budget go on to the next."""
    orders = searched_orders(circuit)
    visits = InWaves(circuit, orders[0], rules).visits
    ranked = {"down": orders, "up": orders}  # an order for one direction may not suit the other
    for entrants, divisor, most_visits in _ROUNDS:
        methods: list[type[Attempt]] = [InWaves]
        if visits > most_visits:
            methods = [FromTheRoot, PairByPair]
        for method in methods:
            budget = (limits.ARRAY_BUDGET if method is InWaves else limits.BUDGET) // divisor
            direction, progress = "down" if method is FromTheRoot else "up", {}
            for order in ranked[direction][:entrants]:
                attempt = method(circuit, order, rules)
                with suppress(TooLargeError):
                    return attempt.run(wanted, budget)
                progress[order] = attempt.progress
            # An order can go far and then explode, so the most promising one always stays in.
            first, *others = sorted(progress, key=progress.__getitem__, reverse=True)
            ranked[direction] = list(dict.fromkeys([first, orders[0], *others]))
    raise over_budget(budget)
