"""The kinds of block from which every system is put together.

Each says when it works, in `_state`, which is its definition; and which of the engine's rules
says the same, in `_block`. The tests hold one against the other.
"""

from __future__ import annotations

from collections.abc import Hashable, Mapping, Sequence
from functools import cached_property
from typing import Literal

import numpy as np

from relteach._numbers import Floats
from relteach.systems._engine.builder import FAILED, WORKS
from relteach.systems._engine.circuit import Block, constant
from relteach.systems._engine.edge_order import Edge, edge_order
from relteach.systems._engine.rules import ALL, AtLeast, InARow, Joined
from relteach.systems._system import Part, System


class Gate(System):
    """Works when at least k parts work. Series is k = n, and parallel is k = 1."""

    def __init__(self, k: int, parts: Sequence[Part]) -> None:
        super().__init__(parts)
        self._k = k

    def _state(self, parts: list[Floats]) -> Floats:
        return np.asarray(np.sort(parts, axis=0)[-self._k])  # the k-th largest

    def _block(self, parts: list[int]) -> Block:
        return Block(ALL if self._k == len(parts) else AtLeast(self._k), tuple(parts))

    def _dual_of(self, parts: list[Part]) -> System:
        return Gate(len(parts) - self._k + 1, parts)

    def _settled(self, parts: list[Part]) -> Part:
        needed = self._k - sum(state_of(part) is True for part in parts)
        open_parts = [part for part in parts if state_of(part) is None]
        if not 0 < needed <= len(open_parts):
            return Constant(needed <= 0)
        return open_parts[0] if len(open_parts) == 1 else Gate(needed, open_parts)

    def _text(self, parts: list[str]) -> str:
        if self._k in (1, len(parts)):
            return f"{'series' if self._k == len(parts) else 'parallel'}({', '.join(parts)})"
        return f"k_out_of_n({self._k}, {', '.join(parts)})"


class Constant(System):
    """Always works, or never does, whatever its components do."""

    def __init__(self, works: bool) -> None:
        super().__init__(())
        self._works = works

    def _state(self, parts: list[Floats]) -> Floats:
        return np.array(np.inf if self._works else 0.0)

    def _block(self, parts: list[int]) -> Block:
        return constant(self._works)

    def _dual_of(self, parts: list[Part]) -> System:
        return Constant(not self._works)

    def _settled(self, parts: list[Part]) -> Part:
        return Constant(self._works)

    def _text(self, parts: list[str]) -> str:
        return "from_cuts([])" if self._works else "from_paths([])"


def state_of(part: Part) -> bool | None:
    """True or False for a part that is settled, and None for one that is still open."""
    return part._works if isinstance(part, Constant) else None


class Consecutive(System):
    """A row that works when k neighbours work (G), or fails when k neighbours fail (F)."""

    def __init__(self, k: int, parts: Sequence[Part], kind: Literal["F", "G"]) -> None:
        super().__init__(parts)
        self._k, self._kind = k, kind

    def _state(self, parts: list[Floats]) -> Floats:
        windows = np.lib.stride_tricks.sliding_window_view(np.array(parts), self._k, axis=0)
        if self._kind == "G":
            return np.asarray(windows.min(axis=-1).max(axis=0))
        return np.asarray(windows.max(axis=-1).min(axis=0))

    def _block(self, parts: list[int]) -> Block:
        return Block(InARow(self._k, WORKS if self._kind == "G" else FAILED), tuple(parts))

    def _dual_of(self, parts: list[Part]) -> System:
        return Consecutive(self._k, parts, "F" if self._kind == "G" else "G")

    def _settled(self, parts: list[Part]) -> Part:
        if all(state_of(part) is None for part in parts):
            return Consecutive(self._k, parts, self._kind)
        windows = [parts[i : i + self._k] for i in range(len(parts) - self._k + 1)]
        inner, outer = (self._k, 1) if self._kind == "G" else (1, len(windows))
        settled = [Gate(inner, window)._settled(window) for window in windows]
        return Gate(outer, settled)._settled(settled)

    def _text(self, parts: list[str]) -> str:
        return f"consecutive({self._k}, {', '.join(parts)}, kind={self._kind!r})"


class Network(System):
    """Works when working edges join the source to the target. Part i is the edge `_edges[i]`.

    Its dual, marked by `_is_dual`, fails when *failed* edges join them.
    """

    def __init__(
        self,
        parts: Sequence[Part],
        edges: Sequence[Edge],
        source: Hashable,
        target: Hashable,
        is_dual: bool = False,
    ) -> None:
        super().__init__(parts)
        self._edges, self._source, self._target = tuple(edges), source, target
        self._is_dual = is_dual

    def _state(self, parts: list[Floats]) -> Floats:
        # A route is as good as its worst edge, and a vertex as good as its best route.
        # No route is as bad as a failure at 0, or as the earliest, if a normal life ends before 0.
        dead = np.minimum(np.min(parts, axis=0), 0.0)
        along, best, start, unreached = np.minimum, np.maximum, np.inf, dead
        if self._is_dual:
            along, best, start, unreached = best, along, unreached, start  # type: ignore[assignment]
        reached = {self._source: np.full_like(parts[0], start)}
        improved = True
        while improved:
            improved = False
            for i in (*self._edge_order, *reversed(self._edge_order)):
                for u, v in self._edges[i], self._edges[i][::-1]:
                    before = reached.get(v, unreached)
                    reached[v] = best(before, along(reached.get(u, unreached), parts[i]))
                    improved |= bool(np.any(reached[v] != before))
        return np.asarray(reached.get(self._target, unreached))

    @cached_property
    def _edge_order(self) -> list[int]:
        return edge_order(self._edges, self._source, self._target)

    def _block(self, parts: list[int]) -> Block:
        number = {self._source: 0, self._target: 1}
        edges = [
            (number.setdefault(u, len(number)), number.setdefault(v, len(number)))
            for u, v in map(self._edges.__getitem__, self._edge_order)
        ]
        in_order = tuple([parts[i] for i in self._edge_order])
        return Block(Joined(tuple(edges), self._is_dual), in_order)

    def _dual_of(self, parts: list[Part]) -> System:
        return Network(parts, self._edges, self._source, self._target, not self._is_dual)

    def _settled(self, parts: list[Part]) -> Part:
        """An edge that is sure to join its ends merges them; one that is sure not to, goes."""
        joins = not self._is_dual
        merged = {vertex: vertex for edge in self._edges for vertex in edge}
        merged |= {self._source: self._source, self._target: self._target}
        for part, (u, v) in zip(parts, self._edges, strict=True):
            if state_of(part) is joins:
                merged = _merge(merged, u, v, keep=(self._source, self._target))
        if merged[self._source] == merged[self._target]:
            return Constant(joins)
        left = [
            (part, (merged[u], merged[v]))
            for part, (u, v) in zip(parts, self._edges, strict=True)
            if state_of(part) is None and merged[u] != merged[v]
        ]
        if not left:
            return Constant(not joins)
        open_parts, edges = zip(*left, strict=True)
        return Network(open_parts, edges, self._source, self._target, self._is_dual)

    def _text(self, parts: list[str]) -> str:
        edges = ", ".join(f"{part}: {edge}" for part, edge in zip(parts, self._edges, strict=True))
        text = f"network({{{edges}}}, source={self._source!r}, target={self._target!r})"
        return text + ".dual()" * self._is_dual


def _merge(
    merged: Mapping[Hashable, Hashable], u: Hashable, v: Hashable, keep: tuple[Hashable, ...]
) -> dict[Hashable, Hashable]:
    stays, goes = (merged[v], merged[u]) if merged[v] in keep else (merged[u], merged[v])
    return {vertex: stays if group == goes else group for vertex, group in merged.items()}
