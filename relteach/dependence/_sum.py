"""The sum of two independent lives, whose density is the convolution ∫ f_A(a) f_B(t − a) da."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import TooLargeError
from relteach._numbers import Floats
from relteach.dependence._tabulated import Tabulated, corners_of, marks_of, reach_of
from relteach.lifetimes import Lifetime
from relteach.lifetimes._closed_forms import no_formula
from relteach.lifetimes._quadrature import log_areas_along_rays
from relteach.lifetimes._times import Landmarks, Times

MOST_CORNERS = 64
_MOST_ROWS = 12
_TIMES_AT_ONCE = 500


class Sum(Tabulated):
    def __init__(self, first: Lifetime, second: Lifetime, text: str) -> None:
        self._first, self._second, self._text = first, second, text

    def __repr__(self) -> str:
        return self._text

    def _parts(self) -> list[Lifetime]:
        return [self._first, self._second]

    def _has_quick_formulas(self) -> bool:
        return False

    def _support(self) -> tuple[float, float]:
        return self._ends

    @cached_property
    def _ends(self) -> tuple[float, float]:
        (a, b), (c, d) = self._first._support(), self._second._support()
        return a + c, b + d

    @cached_property
    def _terms(self) -> tuple["_Term", "_Term"]:
        return _Term(self._first), _Term(self._second)

    def _reach(self) -> tuple[float, float]:
        a, b = self._terms
        return min(a.reach[0], b.reach[0]), a.reach[1] + b.reach[1]

    @cached_property
    def _rough_landmarks(self) -> Landmarks:
        """A corner of one with a corner of the other; and so for their quantiles, roughly."""
        (a, b), (start, end) = self._terms, self._support()
        sums = np.unique(np.add.outer(a.corners, b.corners))
        sums = sums[np.append(True, np.diff(sums) > 1e-7 * (sums[1:] - start))]
        sums[-1] = end if np.isfinite(end) else sums[-1]
        if len(sums) > MOST_CORNERS:
            raise TooLargeError(
                f"The stages' lives have so many corners that the density of {self!r} would have "
                f"over {MOST_CORNERS}, which is the limit. Use simulate, or smoother lives."
            )
        rows = (a.rows[:, np.newaxis] + b.rows).reshape(-1, a.rows.shape[1])
        rows = rows[np.unique(np.linspace(0, len(rows) - 1, _MOST_ROWS).round().astype(int))]
        return Landmarks.joined(
            [Landmarks.corners(sums), Landmarks(np.full(len(rows), start), rows)]
        )

    # Numbers.

    def _integrated_log_density(self, ages: Floats) -> Floats:
        batches = np.array_split(ages, len(ages) // _TIMES_AT_ONCE + 1)
        return np.concatenate([self._convolved(batch) for batch in batches])

    def _convolved(self, ages: Floats) -> Floats:
        """The ways to split each age between A and B are cut wherever either has a corner."""
        first, second = self._terms
        t, ones = ages[:, np.newaxis], np.ones((len(ages), 1))
        a = np.hstack([ones * first.ages, t - second.ages])
        b = np.hstack([t - first.ages, ones * second.ages])
        order = np.lexsort((-b, a), axis=1)
        a, b = np.take_along_axis(a, order, 1), np.take_along_axis(b, order, 1)
        # The smaller of the two ages has the more digits for the gap between two cuts.
        gaps = np.where(a[:, 1:] < b[:, :-1], np.diff(a), -np.diff(b))
        possible = (a[:, :-1] >= 0) & (b[:, 1:] >= 0) & (gaps > 0)
        possible &= (a[:, 1:] <= first.span) & (b[:, :-1] <= second.span)
        owner, cut = np.nonzero(possible)
        lengths, ways = np.tile(gaps[owner, cut] / 2, 2), np.repeat([1.0, -1.0], len(owner))
        owner, cut = np.tile(owner, 2), np.append(cut, cut + 1)
        a, b = a[owner, cut], b[owner, cut]
        from_a, from_b = first.times(a), second.times(b)

        def log_integrand(ray: NDArray[np.intp], distance: Floats) -> Floats:
            step = ways[ray] * distance
            return first.log_density(from_a[ray], step) + second.log_density(from_b[ray], -step)

        marks = np.hstack([first.marks - a[:, np.newaxis], b[:, np.newaxis] - second.marks])
        return log_areas_along_rays(
            log_integrand, lengths, ways[:, np.newaxis] * marks, owner, len(ages)
        )

    def _mean(self) -> float:
        return self._first._mean() + self._second._mean()

    def _variance(self) -> float:
        return self._first._variance() + self._second._variance()

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        return self._first._draw(size, generator) + self._second._draw(size, generator)

    # Formulas.

    def _reliability_formula(self, t: Any) -> Any:
        raise no_formula(f"the reliability of {self!r}, since its stages are not exponential")

    def _mean_formula(self) -> Any:
        return self._first._mean_formula() + self._second._mean_formula()

    def _variance_formula(self) -> Any:
        return self._first._variance_formula() + self._second._variance_formula()


class _Term:
    """One of the two lives, with its ages counted from its own start."""

    def __init__(self, life: Lifetime) -> None:
        start, end = life._support()
        self._life, self.span = life, end - start
        if isinstance(life, Sum):  # whose own landmarks would take a second table
            landmarks, self.corners, self.reach = (
                life._rough_landmarks,
                life._corners,
                life._reach(),
            )
        else:
            landmarks, self.corners, self.reach = life._landmarks, corners_of(life), reach_of(life)
        self.ages, self.marks = self.corners - start, marks_of(landmarks, start)
        busy = np.nan_to_num(landmarks.offsets).any(axis=1)
        self.rows = np.maximum((landmarks.origins - start)[:, np.newaxis] + landmarks.offsets, 0)[
            busy
        ]

    def times(self, ages: Floats) -> Times:
        """Each age, measured from the nearest corner."""
        nearest = np.abs(ages[:, np.newaxis] - self.ages).argmin(axis=1)
        return Times(self.corners[nearest], ages - self.ages[nearest])

    def log_density(self, t: Times, step: Floats) -> Floats:
        moved = Times(t.origin, t.offset + step)
        return (
            self._life._log_curve(moved)
            if isinstance(self._life, Sum)
            else self._life._log_density(moved)
        )
