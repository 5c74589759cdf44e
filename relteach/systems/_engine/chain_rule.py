"""Probabilities on a tree of modules. To its parent, a module is a component."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from relteach.systems._engine.arrays import Array
from relteach.systems._engine.by_nodes import ByNodes, is_quicker_by_nodes
from relteach.systems._engine.diagram import Diagram, batches
from relteach.systems._engine.evaluation import LOGARITHMS, Arithmetic, ByLevels, Evaluation
from relteach.systems._engine.modules import Modules


def evaluate(
    system: Modules | Diagram,
    p: Array,
    q: Array,
    arithmetic: Arithmetic,
    quantity: Callable[[Any], Array],
) -> Array:
    """A quantity of an `Evaluation` at every point, a batch of points at a time."""
    if isinstance(system, Modules) and system.is_one_diagram:
        system = system.joined

    def at(batch: slice) -> Evaluation:
        if isinstance(system, Modules):
            return ByModules(system, p[:, batch], q[:, batch], arithmetic)
        return _on_diagram(system, p[:, batch], q[:, batch], arithmetic)

    parts = [quantity(at(batch)) for batch in batches(len(system), p.shape[1])]
    return parts[0] if len(parts) == 1 else np.concatenate(parts, axis=-1)


def _on_diagram(diagram: Diagram, p: Array, q: Array, arithmetic: Arithmetic) -> ByLevels:
    plain = p.dtype == float and arithmetic is not LOGARITHMS
    kind = ByNodes if plain and is_quicker_by_nodes(diagram, p.shape[1]) else ByLevels
    return kind(diagram, p, q, arithmetic)


class ByModules(Evaluation):
    """Chances go up the tree, and importance comes down it by the chain rule."""

    def __init__(self, modules: Modules, p: Array, q: Array, arithmetic: Arithmetic) -> None:
        super().__init__(p, q, arithmetic)
        self._rows = modules.components + len(modules.each)
        self._each: list[tuple[int, list[int], ByLevels]] = []
        working, failed = list(p), list(q)
        for row, (diagram, inputs) in enumerate(modules.each, modules.components):
            own = _chosen(inputs, p, working), _chosen(inputs, q, failed)
            at = _on_diagram(diagram, *own, arithmetic)
            self._each.append((row, inputs, at))
            if row < self._rows - 1:
                reliability, unreliability = at.both()
                working.append(reliability)
                failed.append(unreliability)
        self._top = at

    @property
    def reliability(self) -> Array:
        return self._top.reliability

    @property
    def unreliability(self) -> Array:
        return self._top.unreliability

    def both(self) -> tuple[Array, Array]:
        return self._top.both()

    @property
    def birnbaum(self) -> Array:
        return self._importance[: len(self.p)]

    @cached_property
    def unreliability_if_working(self) -> Array:
        """It fails even with the module working, or the module is critical and fails."""
        add, multiply = self.arithmetic.add, self.arithmetic.multiply
        values = self._filled(self._rows)
        values[:-1] = self.unreliability  # what holds for a module that is a constant
        for row, inputs, at in reversed(self._each):
            through_module = multiply(self._importance[row], at.unreliability_if_working)
            values[inputs] = add(values[row], through_module)
        return values[: len(self.p)]

    @cached_property
    def _importance(self) -> Array:
        values = self._filled(self._rows)
        values[-1] = self.arithmetic.one
        for row, inputs, at in reversed(self._each):
            values[inputs] = self.arithmetic.multiply(values[row], at.birnbaum)
        return values


def _chosen(inputs: list[int], components: Array, rows: list[Array]) -> Array:
    """The inputs' rows as a table. Components that lie together need no copying."""
    first = inputs[0] if inputs else 0
    if inputs == list(range(first, min(first + len(inputs), len(components)))):
        return components[first : first + len(inputs)]
    return np.array([rows[i] for i in inputs], components.dtype)
