"""The passes over a diagram one node at a time, for where gathering a level does not pay.

A node's value is a float if there is one point, and else a row of points.
"""

from functools import cached_property
from typing import Any

import numpy as np

from relteach.systems._engine.arrays import Array
from relteach.systems._engine.builder import FAILED, WORKS
from relteach.systems._engine.diagram import Diagram
from relteach.systems._engine.evaluation import ByLevels

_FEW_GAPS = 100


def is_quicker_by_nodes(diagram: Diagram, points: int) -> bool:
    """It is where levels have few nodes, or where the rows are long."""
    return points >= 800 or len(diagram) <= (40 if points == 1 else 7) * len(diagram.order)


class ByNodes(ByLevels):
    @property
    def reliability(self) -> Array:
        return self._as_row(self._chances(0.0, 1.0)[self.diagram.root])

    @property
    def unreliability(self) -> Array:
        return self._as_row(self._chances(1.0, 0.0)[self.diagram.root])

    def both(self) -> tuple[Array, Array]:
        return self._as_row(self._reaches[WORKS]), self._as_row(self._reaches[FAILED])

    def _is_likely_to_work(self) -> Array:
        return self._as_row(self._reaches[WORKS] > self._reaches[FAILED])

    def _differences(self, to_failure: Array) -> tuple[Array, Array]:
        (p, q), reach, last = self._given, self._reaches, self.diagram.highest_parents
        counted = self._unpacked(to_failure[np.newaxis] * 1.0)[0]
        chances = {FAILED: counted, WORKS: 1 - counted}
        values = self._unpacked(self._filled(len(p)))
        for node, row, high, low in self.diagram.upwards:
            # A row that is no longer needed is let go, so that the rest stay in the cache.
            if_working = chances.pop(high) if last[high] == node else chances[high]
            if_failed = chances.pop(low) if last[low] == node else chances[low]
            chances[node] = p[row] * if_working + q[row] * if_failed
            values[row] += reach[node] * (if_working - if_failed)
        return np.abs(values).reshape(self.p.shape), self._as_row(chances[self.diagram.root])

    def _without_subtracting(self, points: Array) -> Array:
        gaps, places = self.diagram.gaps
        p, q = self.p.compress(points, axis=1), self.q.compress(points, axis=1)
        if len(gaps) > _FEW_GAPS:
            return ByLevels(self.diagram, p, q, self.arithmetic)._without_subtracting(
                points[points]
            )
        gap = ByNodes(gaps, p, q, self.arithmetic)._chances(0.0, 1.0)
        at = ByNodes(self.diagram, p, q, self.arithmetic)
        values = at._unpacked(at._filled(len(p)))
        for node, row, _, _ in self.diagram.upwards:
            values[row] += at._reaches[node] * gap[places[node]]
        return np.array(values).reshape(p.shape)

    def _chances(self, if_failed: Any, if_working: Any) -> list[Any]:
        p, q = self._given
        chances = [if_failed, if_working] + [0.0] * (len(self.diagram) - 2)
        for node, row, high, low in self.diagram.upwards:
            chances[node] = p[row] * chances[high]
            chances[node] += q[row] * chances[low]
        return chances

    @cached_property
    def _reaches(self) -> list[Any]:
        p, q = self._given
        reach = [0.0] * len(self.diagram)
        reach[self.diagram.root] = 1.0
        for node, row, high, low in reversed(self.diagram.upwards):
            reach[high] += reach[node] * p[row]
            reach[low] += reach[node] * q[row]
        return reach

    @cached_property
    def _given(self) -> tuple[list[Any], list[Any]]:
        return self._unpacked(self.p), self._unpacked(self.q)

    def _unpacked(self, table: Array) -> list[Any]:
        return list(table[:, 0].tolist() if table.shape[1] == 1 else table)

    def _as_row(self, value: Any) -> Array:
        return value if isinstance(value, np.ndarray) else np.full(self.p.shape[1], value)
