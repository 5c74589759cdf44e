"""The passes over a narrow diagram at a single point, where Python's loops beat NumPy's calls."""

from functools import cached_property

import numpy as np

from relteach.systems._engine.arrays import Array
from relteach.systems._engine.builder import FAILED, WORKS
from relteach.systems._engine.evaluation import CANCELLED, ByLevels

WIDEST = 30
"""The nodes a level, on average, at which the two take about as long."""


class ByNodes(ByLevels):
    @property
    def reliability(self) -> Array:
        return np.array([self._chances(WORKS)[self.diagram.root]])

    @property
    def unreliability(self) -> Array:
        return np.array([self._chances(FAILED)[self.diagram.root]])

    @cached_property
    def birnbaum(self) -> Array:
        p, q = self.p[:, 0].tolist(), self.q[:, 0].tolist()
        working, failing = self._chances(WORKS), self._chances(FAILED)
        reach, values, terms = [0.0] * len(working), [0.0] * len(p), [0.0] * len(p)
        reach[self.diagram.root] = 1.0
        for node, row, high, low in reversed(self.diagram.upwards):
            reach[high] += reach[node] * p[row]
            reach[low] += reach[node] * q[row]
            if failing[low] < working[high]:
                larger, smaller = failing[low], failing[high]
            else:
                larger, smaller = working[high], working[low]
            values[row] += reach[node] * (larger - smaller)
            terms[row] += reach[node] * larger
        if any(value < CANCELLED * term for value, term in zip(values, terms, strict=True)):
            return self._without_subtracting()
        return np.array(values)[:, np.newaxis]

    def _chances(self, end: int) -> list[float]:
        p, q = self.p[:, 0].tolist(), self.q[:, 0].tolist()
        chances = [0.0] * len(self.diagram)
        chances[end] = 1.0
        for node, row, high, low in self.diagram.upwards:
            chances[node] = p[row] * chances[high] + q[row] * chances[low]
        return chances
