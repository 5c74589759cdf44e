"""What a block does with its parts, as a diagram that asks about the parts."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from relteach.systems._engine.builder import FAILED, WORKS, Builder, check_size
from relteach.systems._engine.diagram import Diagram
from relteach.systems._engine.frontier import network_diagram


class Rule(ABC):
    symmetric: ClassVar[bool] = False
    """Whether the parts may change places."""

    @abstractmethod
    def diagram(self, n: int) -> Diagram:
        """The block's diagram over its n parts."""


@dataclass(frozen=True)
class AtLeast(Rule):
    """At least k parts work. With no k, all of them."""

    k: int | None
    symmetric = True

    def diagram(self, n: int) -> Diagram:
        k = n if self.k is None else self.k
        if not 0 < k <= n:
            return Diagram.of_columns(range(n), [], WORKS if k == 0 else FAILED)
        check_size(k * (n - k + 1))
        # A node is a cell of a table: so many parts have worked so far, and so many have failed.
        worked, failed = np.divmod(np.arange(k * (n - k + 1)), n - k + 1)
        by_level = np.argsort(worked + failed, kind="stable")
        worked, failed = worked[by_level], failed[by_level]
        table = np.full((k + 1, n - k + 2), FAILED)
        table[k] = WORKS
        table[worked, failed] = np.arange(2, len(worked) + 2)
        columns = worked + failed, table[worked + 1, failed], table[worked, failed + 1]
        return Diagram.of_columns(range(n), [columns], 2)


ALL, ANY = AtLeast(None), AtLeast(1)


@dataclass(frozen=True)
class InARow(Rule):
    """The block takes the state `end` when k neighbours have that state."""

    k: int
    end: int

    def diagram(self, n: int) -> Diagram:
        # after[r] is the block's state given a run of r just before the parts taken so far.
        builder, after = Builder(n), [FAILED if self.end == WORKS else WORKS] * self.k
        for level in reversed(range(n)):
            longer, broken = [*after[1 : level + 2], self.end][: level + 1], after[0]
            if self.end == WORKS:
                after = [builder.node(level, run, broken) for run in longer]
            else:
                after = [builder.node(level, broken, run) for run in longer]
        return Diagram.of(builder, after[0], range(n))


@dataclass(frozen=True)
class Joined(Rule):
    """Working edges join vertex 0 to vertex 1. In the dual, failed edges must not."""

    edges: tuple[tuple[int, int], ...]
    is_dual: bool

    def diagram(self, n: int) -> Diagram:
        diagram = network_diagram(self.edges)
        return diagram.dual() if self.is_dual else diagram
