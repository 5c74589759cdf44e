"""Plotting positions: where each failure goes on probability paper."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, unknown
from relteach._numbers import Floats
from relteach._results import Table
from relteach.lifedata._columns import frozen
from relteach.lifedata._data import LifeData, as_life_data
from relteach.lifedata._risk import RiskTable
from relteach.lifedata._tabled import Tabled, table_of
from relteach.lifedata._turnbull import turnbull

_MOST_POINTS = 2_000_000


def _median_rank(rank: Floats, n: int) -> Floats:
    from scipy.special import betaincinv

    return np.asarray(betaincinv(rank, n + 1 - rank, 0.5))


_METHODS: dict[str, Callable[[Floats, int], Floats]] = {
    "benard": lambda rank, n: (rank - 0.3) / (n + 0.4),
    "median": _median_rank,
    "mean": lambda rank, n: rank / (n + 1),
    "hazen": lambda rank, n: (rank - 0.5) / n,
}


@dataclass(frozen=True, repr=False, eq=False)
class PlottingPositions(Tabled):
    """The points of a probability plot, in order of time. Inspection data have no `rank`."""

    time: Floats
    rank: Floats | None
    unreliability: Floats
    method: str
    _note: str | None = None

    def table(self) -> Table:
        """One row for each point.

        >>> plotting_positions([7, 3], method="hazen").table().rows
        ((3.0, 1.0, 0.25), (7.0, 2.0, 0.75))
        """
        return table_of(self._columns())

    def _columns(self) -> dict[str, NDArray[Any]]:
        ranks = {} if self.rank is None else {"rank": self.rank}
        return {"time": self.time, **ranks, "unreliability": self.unreliability}

    def _headline(self) -> str:
        return f"Plotting positions by the method {self.method!r}."

    def _notes(self) -> list[str]:
        return [self._note] if self._note else []


def plotting_positions(data: Any, method: str = "benard") -> PlottingPositions:
    """An estimate of F, strictly between 0 and 1, for each failed unit.

    Censored units get no point, but they raise the ranks of later failures. By Johnson's rule each
    failure adds (n + 1 − the rank before)/(1 + the units at risk) to the rank. At equal times,
    failures come before censored units, and take one rank after another. Rank i of n becomes

    - "benard": (i − 0.3)/(n + 0.4), which is close to
    - "median": the median of the beta law with parameters i and n + 1 − i;
    - "mean": i/(n + 1), the mean of that law;
    - "hazen": (i − 0.5)/n.

    Inspection data give a point for each step of Turnbull's estimate F. It lies at the upper end
    of the step's interval, where F is known, and n F takes the place of i. With more than two
    million failures, those at one time share a point, at their mean rank.

    >>> plotting_positions(LifeData([30, 10, 20, 40], event=[1, 1, 0, 1]))
    Plotting positions by the method 'benard'.
    time     rank  unreliability
      10        1       0.159091
      30  2.33333       0.462121
      40  3.66667       0.765152
    """
    if not isinstance(method, str) or method not in _METHODS:
        raise InputError(unknown("method", method, _METHODS))
    data = as_life_data(data)
    inspected = bool(data.count[data._inspected()].any())
    time, rank, note = _from_inspections(data) if inspected else _adjusted_ranks(data)
    positions = _METHODS[method](np.clip(rank, 1, data.units), data.units)
    positions = np.minimum(positions, np.nextafter(1.0, 0.0))
    ranks = None if inspected else frozen(rank)
    return PlottingPositions(frozen(time), ranks, frozen(positions), method, note)


def _adjusted_ranks(data: LifeData) -> tuple[Floats, Floats, str | None]:
    risk = RiskTable.of(data._in_order())
    increments = risk.weights(extra=1)  # Johnson's rule is Kaplan–Meier's with one more unit.
    if data.failures > _MOST_POINTS and risk.failures.max() > 1:
        last = np.cumsum(increments * risk.failures)
        mean = last - increments * (risk.failures - 1) / 2
        return risk.times, mean, "Failures at one time share a point, at their mean rank."
    ranks = np.cumsum(np.repeat(increments, risk.failures))
    return np.repeat(risk.times, risk.failures), ranks, None


def _from_inspections(data: LifeData) -> tuple[Floats, Floats, str]:
    estimate = turnbull(data)
    time = estimate.upper[estimate.upper < np.inf]
    ranks = data.units * estimate.unreliability(time)
    return time, ranks, "Each point is a step of Turnbull's estimate."
