"""The area under a Kaplan–Meier curve, which estimates the mean life up to a horizon."""

from __future__ import annotations

from dataclasses import dataclass
from math import inf, sqrt

import numpy as np

from relteach._errors import InputError, UndefinedError
from relteach._numbers import as_floats
from relteach.lifedata._bounds import Bounds, critical_score
from relteach.lifedata._risk import RiskTable


@dataclass(frozen=True)
class Area:
    """The area from 0 to `end`. It is `restricted` if the curve is still above 0 there."""

    mean: float
    standard_error: float
    end: float
    restricted: bool
    failures: int

    @classmethod
    def under(cls, risk: RiskTable, horizon: float | None) -> Area:
        heights = np.append(1.0, risk.reliability())
        end = _end(horizon, float(risk.exit_times[-1]), reaches_zero=heights[-1] == 0)
        edges = np.minimum(np.concatenate([[0.0], risk.times, [end]]), end)
        strips = heights * np.diff(edges)
        mean, after = float(strips.sum()), np.cumsum(strips[::-1])[::-1][1:]
        error = mean * sqrt((after / mean) ** 2 @ risk.greenwood_terms()) if mean else 0.0
        passed = np.searchsorted(risk.times, end, "right")
        return cls(mean, error, end, bool(heights[passed] > 0), int(risk.failures[:passed].sum()))

    def bounds(self, confidence: float, side: str, corrected: bool) -> Bounds:
        error = self.standard_error * (self._correction() if corrected else 1)
        margin = critical_score(confidence, side) * error
        longest = self.end if self.restricted else inf
        lower = 0.0 if side == "upper" else max(self.mean - margin, 0.0)
        upper = longest if side == "lower" else min(self.mean + margin, longest)
        at = ("restricted to", self.end) if self.restricted else None
        return Bounds(self.mean, lower, upper, error, float(confidence), at)

    def _correction(self) -> float:
        if self.failures < 2:
            raise UndefinedError(
                f"corrected=True needs at least 2 failures by {self.end:g}, but the data have "
                f"{self.failures}. Leave it out."
            )
        return sqrt(self.failures / (self.failures - 1))


def _end(horizon: float | None, last: float, reaches_zero: bool) -> float:
    if horizon is None:
        return last
    end = as_floats(horizon, "horizon")
    if end.ndim or end < 0:
        raise InputError(f"horizon is {horizon!r}, but it must be one time, 0 or more.")
    if reaches_zero:
        return min(float(end), last)
    if end == inf:
        raise UndefinedError(
            f"The last observation, at {last:g}, is censored, so the data cannot give the whole "
            "mean life. Give a finite horizon, or fit a model with rt.fit."
        )
    return float(end)
