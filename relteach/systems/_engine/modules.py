"""A system as a tree of modules, each with a diagram of its own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from relteach.systems._engine.arrays import Array
from relteach.systems._engine.builder import FAILED, WORKS, check_size
from relteach.systems._engine.building import build, rule_diagrams
from relteach.systems._engine.circuit import Block, Circuit, constant
from relteach.systems._engine.diagram import Diagram
from relteach.systems._engine.splitting import split

_FEW_COMPONENTS = 10  # looking for modules would take longer than doing without


class Module(NamedTuple):
    """Its diagram's level i asks about row `inputs[i]`."""

    diagram: Diagram
    inputs: list[int]


@dataclass(frozen=True, eq=False)
class Modules:
    """Rows 0 to n − 1 are the components. The modules follow, each after its inputs.

    The last is the system. A module that turns out to be a constant is no input of its parent,
    which is built with the constant in its place.
    """

    components: int
    each: list[Module]

    @classmethod
    def of(cls, circuit: Circuit, components: int) -> Modules:
        whole = components <= _FEW_COMPONENTS or len(circuit.blocks) == 1
        rules, each, row = rule_diagrams(), list[Module](), dict[int, int]()
        constants: dict[int, Block] = {}
        for core in [circuit] if whole else split(circuit):
            if constants:
                settled = {wire: constants[wire] for wire in core.walk() if wire in constants}
                core = Circuit(core.blocks | settled, core.root)
            rule, wires = core.blocks[core.root]
            if len(core.blocks) == 1 and len(set(wires)) == len(wires):
                diagram = rules(rule, len(wires))
            else:
                (diagram,) = build(core, [core.root], rules)
                diagram, wires = diagram.asking(range(len(diagram.order))), diagram.order
            if diagram.root in (FAILED, WORKS):
                constants[core.root] = constant(diagram.root == WORKS)
            row[core.root] = components + len(each)
            each.append(Module(diagram, [row.get(wire, wire) for wire in wires]))
        return cls(components, each)

    def __len__(self) -> int:
        """The nodes in all."""
        return sum([len(module.diagram) for module in self.each])

    @property
    def is_one_diagram(self) -> bool:
        return len(self.each) == 1 and len(self.each[0].inputs) == self.components

    def dual(self) -> Modules:
        dual = cache(Diagram.dual)
        return Modules(self.components, [Module(dual(x), inputs) for x, inputs in self.each])

    def relevant(self) -> set[int]:
        """The rows that the system's state depends on."""
        rows = {self.components + len(self.each) - 1}
        for row, (diagram, inputs) in reversed(list(enumerate(self.each, self.components))):
            if row in rows:
                rows.update([inputs[level] for level, _ in diagram.layers])
        return rows

    @cached_property
    def joined(self) -> Diagram:
        """One diagram of the whole system, with a copy of a module at each node that asks it."""
        diagram, inputs = self.each[-1]
        if self.is_one_diagram:
            return diagram.asking(inputs)
        rows: list[int] = []
        branches: list[tuple[Array, Array]] = []
        size = 2

        def copy(
            module: Module, ends: Array, roots: Array
        ) -> Iterator[tuple[Module, Array, Array]]:
            """Copy it once for each column of ends. It yields the inner modules to copy first."""
            nonlocal size
            diagram, copies = module.diagram, ends.shape[1]
            check_size(size + (len(diagram) - 2) * copies)
            number = np.empty((len(diagram), copies), np.intp)
            number[:2] = ends
            for level, nodes in reversed(diagram.layers):
                high, low = number[diagram.high[nodes]].ravel(), number[diagram.low[nodes]].ravel()
                row, made = module.inputs[level], number[nodes].reshape(-1)
                if row >= self.components:
                    yield self.each[row - self.components], np.array([low, high]), made
                    continue
                made[:] = np.arange(size, size := size + len(made))
                rows.append(row)
                branches.append((high, low))
            roots[:] = number[diagram.root]

        root = np.empty(1, np.intp)
        pending = [copy(self.each[-1], np.array([[FAILED], [WORKS]]), root)]
        while pending:
            inner = next(pending[-1], None)
            pending[-1:] = [] if inner is None else [pending[-1], copy(*inner)]
        irrelevant = sorted(set(range(self.components)).difference(rows))
        if not rows:
            return Diagram.of_columns(irrelevant, [], diagram.root)
        branches += [(root[:0], root[:0])] * len(irrelevant)
        return Diagram.from_the_bottom([*irrelevant, *reversed(rows)], branches, root[0])
