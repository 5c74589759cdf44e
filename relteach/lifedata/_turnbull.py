"""Turnbull's estimate of reliability, for any censoring."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._numbers import Floats, Value, as_floats, unwrapped
from relteach._results import Table, as_text
from relteach.lifedata._columns import frozen
from relteach.lifedata._data import LifeData, as_life_data
from relteach.lifedata._masses import Spans, most_likely_masses
from relteach.lifedata._tabled import Tabled, table_of


def turnbull(data: Any) -> Turnbull:
    """The most likely of all lifetime laws, for exact, right-, left- and interval-censored data.

    It maximises Σ count × ln P(lower < T ≤ upper). All its probability lies in the innermost
    intervals: those from some row's lower end to some row's upper end, with no other end between.
    The conditions for a maximum are checked to ten digits, or `NotConvergedError` is raised.

    With right censoring alone this is the Kaplan–Meier estimate. With one inspection for each unit
    it is the isotonic regression of the shares found failed. A left-censored unit may have failed
    at 0 itself.

    >>> data = LifeData.from_intervals([0, 10, 20], [10, 20, None], count=[1, 3, 16])
    >>> turnbull(data).table()
    lower  upper  probability  reliability
        0     10         0.05         0.95
       10     20         0.15          0.8
       20      ∞          0.8            0
    """
    data = as_life_data(data)
    used = data.count > 0
    lower, upper, first, stop = _innermost(data.lower[used], data.upper[used])
    spans = Spans.merged(first, stop, data.count[used], len(lower))
    masses = most_likely_masses(spans)
    kept = (frozen(column[masses > 0]) for column in (lower, upper, masses))
    lower, upper, probability = kept
    return Turnbull(data, lower, upper, probability, spans.log_likelihood(masses))


@dataclass(frozen=True, repr=False, eq=False)
class Turnbull(Tabled):
    """A law with some `probability` in each interval (`lower`, `upper`], and none elsewhere.

    Equal ends are a single time. In `log_likelihood` an exact failure counts with its probability
    and not with a density, so where there are any it cannot be compared with a model's.
    """

    data: LifeData
    lower: Floats
    upper: Floats
    probability: Floats
    log_likelihood: float

    def reliability(self, t: Value) -> Value:
        """R(t), as a step function that drops at the upper end of each interval.

        Inside an interval the data cannot say when R drops, and this is the highest that it can
        be. That holds after a last, censored, observation too.

        >>> data = LifeData.from_intervals([0, 10], [10, None])
        >>> turnbull(data).reliability([5, 10, 99]).tolist()
        [1.0, 0.5, 0.5]
        """
        return self._at(t, self._reliability())

    def unreliability(self, t: Value) -> Value:
        """F(t) = 1 − R(t), which keeps its digits when it is tiny.

        >>> turnbull(LifeData.from_intervals([0, 10], [10, None])).unreliability(10)
        0.5
        """
        summed = np.append(0.0, np.cumsum(self.probability))
        return self._at(t, np.where(summed < 0.5, summed, 1 - self._reliability()))

    def table(self) -> Table:
        """One row for each interval that holds probability, with R at its upper end.

        >>> turnbull(LifeData.from_intervals([0, 5], [10, 20])).table().rows
        ((5.0, 10.0, 1.0, 0.0),)
        """
        return table_of(self._columns())

    def _reliability(self) -> Floats:
        later = np.cumsum(self.probability[:0:-1])[::-1]
        return np.concatenate([[1.0], np.minimum(later, 1.0), [0.0]])

    def _at(self, t: Value, steps: Floats) -> Value:
        passed = np.searchsorted(self.upper[self.upper < np.inf], as_floats(t, "t"), "right")
        return unwrapped(np.asarray(steps[passed]))

    def _columns(self) -> dict[str, NDArray[Any]]:
        return {
            "lower": self.lower,
            "upper": self.upper,
            "probability": self.probability,
            "reliability": self._reliability()[1:],
        }

    def _headline(self) -> str:
        return f"Turnbull's estimate from {self.data._headline()}"

    def _notes(self) -> list[str]:
        return [f"Log-likelihood {as_text(self.log_likelihood)}."]


def _innermost(
    lower: Floats, upper: Floats
) -> tuple[Floats, Floats, NDArray[np.intp], NDArray[np.intp]]:
    """The ends of the innermost intervals, and the slice first:stop of them that each row holds."""
    times, place = np.unique(np.append(lower, upper), return_inverse=True)
    # At one time, the rows that include it open first. Then rows close, and then the others open.
    included = (lower == upper) | ((lower == 0) & (upper < np.inf))
    opens = 3 * place[: len(lower)] + np.where(included, 0, 2)
    closes = 3 * place[len(lower) :] + 1
    ends = np.flatnonzero(np.bincount(np.append(opens, closes)))
    closing = ends % 3 == 1
    inner = np.flatnonzero(~closing[:-1] & closing[1:])
    left, right = ends[inner], ends[inner + 1]
    first, stop = np.searchsorted(left, opens), np.searchsorted(right, closes, "right")
    return times[left // 3], times[right // 3], first, stop
