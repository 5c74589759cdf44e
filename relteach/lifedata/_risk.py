"""Who is at risk, and who fails, at each time. Every estimate without a model starts here."""

from __future__ import annotations

from dataclasses import dataclass
from math import prod

import numpy as np

from relteach._numbers import Floats
from relteach.lifedata._columns import frozen
from relteach.lifedata._ties import Counts, Tally


@dataclass(frozen=True, eq=False)
class RiskTable:
    """The distinct failure times in order, with the units at risk and the failures at each.

    A unit is at risk at t if it has not left before t. So one censored at t is at risk at t.
    """

    times: Floats
    at_risk: Counts
    failures: Counts
    exit_times: Floats
    """When units left, in order. A time at which some failed and some did not is here twice."""
    remaining: Counts
    """The units that remain before each exit, and then 0."""

    @classmethod
    def of(cls, rows: Tally) -> RiskTable:
        remaining = np.zeros(len(rows.units) + 1, np.int64)
        np.cumsum(rows.units[::-1], out=remaining[-2::-1])
        # At one time the failures come first, so the units censored then still remain.
        failed = np.flatnonzero(~rows.censored)
        times, at_risk, failures = rows.time[failed], remaining[failed], rows.units[failed]
        return cls(frozen(times), frozen(at_risk), frozen(failures), rows.time, remaining)

    @property
    def units(self) -> int:
        return int(self.remaining[0])

    @property
    def survivors(self) -> Counts:
        return self.at_risk - self.failures

    def number_at_risk(self, t: Floats) -> Counts:
        return np.asarray(self.remaining[np.searchsorted(self.exit_times, t)])

    def weights(self, extra: int = 0) -> Floats:
        """How many of the original units each unit at risk stands for.

        A censored unit hands its weight on to those still at risk, among whom are `extra` more
        that never leave. With no censoring every weight is exactly 1, so nothing is rounded.
        """
        before_censoring = np.append(self.units, self.survivors)[:-1]
        return np.cumprod((before_censoring + extra) / (self.at_risk + extra))

    def reliability(self) -> Floats:
        """The product of (1 − dᵢ/nᵢ) up to each failure time."""
        return np.minimum(self.survivors * self.weights() / self.units, 1.0)

    def unreliability(self) -> Floats:
        """One minus that product. While it is small it is its own sum, and keeps its digits."""
        summed = np.cumsum(self.failures * self.weights()) / self.units
        return np.where(summed < 0.75, summed, 1 - self.reliability())

    def greenwood_terms(self) -> Floats:
        """dᵢ/(nᵢ (nᵢ − dᵢ)), the variance that each time adds to ln R; 0 where none survives."""
        return self.failures / self.at_risk / np.where(self.survivors > 0, self.survivors, np.inf)

    def exact_unreliability(self, row: int) -> float:
        """The same at one failure time, worked in whole numbers and rounded only once."""
        above, below = self.survivors[: row + 1], self.at_risk[: row + 1]
        kept = above[:-1] != below[1:]  # The other factors cancel.
        numerator = _product(above[np.append(kept, True)].tolist())
        denominator = _product(below[np.append(True, kept)].tolist())
        return (denominator - numerator) / denominator


def _product(factors: list[int]) -> int:
    # In pairs, because multiplying one long number by each short one takes quadratic time.
    while len(factors) > 1:
        factors = [prod(factors[i : i + 2]) for i in range(0, len(factors), 2)]
    return factors[0]
