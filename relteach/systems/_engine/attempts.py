"""One try at a circuit's diagram in one order, by one of three methods."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import reduce
from typing import TypeAlias

import numpy as np

from relteach.systems._engine.builder import FAILED, WORKS, Builder, over_budget
from relteach.systems._engine.circuit import Block, Circuit
from relteach.systems._engine.diagram import Diagram
from relteach.systems._engine.forest import Functions
from relteach.systems._engine.orders import Order
from relteach.systems._engine.rules import ALL, ANY, Rule

RuleDiagrams: TypeAlias = Callable[[Rule, int], Diagram]


class Attempt(ABC):
    def __init__(self, circuit: Circuit, order: Order, rules: RuleDiagrams) -> None:
        self._circuit, self._order, self._rules = circuit, order, rules
        self._results = {wire: level + 2 for level, wire in enumerate(order)}
        self.progress = 0.0
        """How far `run` got. It only compares attempts of one kind."""

    @abstractmethod
    def run(self, wanted: Sequence[int], budget: int) -> list[Diagram]:
        """The diagrams of these wires, or TooLargeError."""

    @abstractmethod
    def _choose(self, condition: int, then: int, otherwise: int) -> int: ...

    @abstractmethod
    def _joined(self, parts: list[int], end: int) -> int:
        """The parts in series if `end` is FAILED, and else in parallel. The deepest comes first."""

    def _compose(self, levels: list[int]) -> None:
        """Give each block its result, from the inputs up."""
        for wire, (rule, parts) in self._circuit.inner():
            self._results[wire] = self._applied(rule, [self._results[x] for x in parts], levels)

    def _applied(self, rule: Rule, parts: list[int], levels: list[int]) -> int:
        """Put the parts' results into the rule's diagram."""
        if rule.symmetric:  # from the deepest part up, each is only put on top of the rest
            parts.sort(key=levels.__getitem__)
        if rule in (ALL, ANY):
            return self._joined(parts[::-1], WORKS if rule == ANY else FAILED)
        diagram = self._rules(rule, len(parts))
        made = list(range(len(diagram)))
        for node, row, high, low in diagram.upwards:
            made[node] = self._choose(parts[row], made[high], made[low])
        return made[diagram.root]


class PairByPair(Attempt):
    """Results are the nodes of a `Builder`."""

    def run(self, wanted: Sequence[int], budget: int) -> list[Diagram]:
        self._builder = builder = Builder(len(self._order), budget)
        for level in range(len(self._order)):
            builder.node(level, WORKS, FAILED)
        try:
            self._compose(builder.level)
        finally:
            self.progress = len(self._results)
        return [Diagram.of(builder, self._results[wire], self._order) for wire in wanted]

    def _choose(self, condition: int, then: int, otherwise: int) -> int:
        return self._builder.choose(condition, then, otherwise)

    def _joined(self, parts: list[int], end: int) -> int:
        if end == WORKS:
            return reduce(lambda rest, part: self._choose(part, WORKS, rest), parts)
        return reduce(lambda rest, part: self._choose(part, rest, FAILED), parts)


class FromTheRoot(PairByPair):
    """For deep nesting, where building from the inputs up would redo all the work at each block.

    A state is what remains to be decided: a function of inputs, and of blocks not yet opened. A
    block is opened by putting its rule in its place, and an input splits each state in two.
    """

    def run(self, wanted: Sequence[int], budget: int) -> list[Diagram]:
        wires = self._wires_from_the_root()
        self._builder = builder = Builder(len(wires), budget)
        self._results = {wire: builder.node(i, WORKS, FAILED) for i, wire in enumerate(wires)}
        return [self._diagram(self._results[wire], wires) for wire in wanted]

    def _wires_from_the_root(self) -> list[int]:
        """The inputs in order, each after the blocks above it. Blocks of constants come last."""
        upwards = {x: Block(ANY, tuple(parents)) for x, parents in self._circuit.parents().items()}
        below_all = max(upwards.keys() | self._circuit.blocks) + 1
        upwards[below_all] = Block(ANY, (*self._order, *self._circuit.blocks))
        return list(Circuit(upwards, below_all).walk())[:-1]

    def _diagram(self, start: int, wires: list[int]) -> Diagram:
        builder, states, layers, work = self._builder, [FAILED, WORKS, start], [], 0
        for level, wire in enumerate(wires):
            self.progress = level
            if (work := work + len(states)) > 4 * builder.budget:  # a state costs less than a step
                raise over_budget(builder.budget)
            branches = [
                (builder.high[x], builder.low[x]) if builder.level[x] == level else (x, x)
                for x in states[2:]
            ]
            if wire in self._circuit.blocks:
                rule, parts = self._circuit.blocks[wire]
                block = self._applied(rule, [self._results[x] for x in parts], builder.level)
                states[2:] = [self._choose(block, high, low) for high, low in branches]
                continue
            number = {FAILED: FAILED, WORKS: WORKS}
            layer = [number.setdefault(x, len(number)) for pair in branches for x in pair]
            layers.append(np.array(layer, np.int32).reshape(-1, 2).T)
            states = list(number)
        layers[-1] = np.array(states)[layers[-1]]  # by now, every state is an end
        return Diagram.reduced(layers).asking(self._order)


class InWaves(Attempt):
    """A plan of operations on two results each, in waves that a `Forest` does all at once.

    Results 0 and 1 are the ends, then come the inputs, and then the operations' own.
    """

    def __init__(self, circuit: Circuit, order: Order, rules: RuleDiagrams) -> None:
        super().__init__(circuit, order, rules)
        n = len(order)
        self._levels, self._waves = [n, n, *range(n)], [0] * (n + 2)
        self._operations = [(0, 0, 0)] * (n + 2)
        self._compose(self._levels)
        self.visits = max(self._waves) * n
        """At most, each wave visits each level."""

    def run(self, wanted: Sequence[int], budget: int) -> list[Diagram]:
        n, waves, operations = len(self._order), np.array(self._waves), np.array(self._operations)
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
        self._waves.append(1 + max(self._waves[a], self._waves[b]))
        return len(self._waves) - 1
