"""Life data made ready for a likelihood: sorted by kind, on a centred axis."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from math import log
from typing import Any, NamedTuple

import numpy as np

from relteach._numbers import Floats
from relteach.lifedata._data import LifeData
from relteach.lifedata._fitting import links

MANY_ROWS = 20_000
"""Beyond this, a search begins on a thinned sample."""

_BLOCK = 8192
_BINS, _BINS_A_SIDE, _ROWS_DRAWN = 512, 96, 5000


@dataclass(frozen=True)
class Axis:
    """y = ln(t/centre), or (t − centre)/unit where a unit is given.

    Either way y is the same in hours as in nanoseconds, and times close together keep their digits.
    """

    centre: float
    unit: float | None = None

    def place(self, t: Floats) -> Floats:
        if self.unit is not None:
            return (t - self.centre) / self.unit
        y = np.log(t)
        y -= log(self.centre)
        near = np.nonzero((y > -1e-2) & (y < 1e-2))
        y[near] = np.log1p((t[near] - self.centre) / self.centre)
        return y

    def width(self, lower: Floats, upper: Floats) -> Floats:
        return (upper - lower) / self.unit if self.unit else np.log1p((upper - lower) / lower)

    def log_stretch(self, y: Floats, weight: Floats) -> float:
        """Σ ln(dy/dt), which turns densities of y into densities of time."""
        if self.unit is not None:
            return -log(self.unit) * float(weight.sum())
        return -float(weight @ y + log(self.centre) * weight.sum())

    def link(self, origin: float = 0.0) -> links.Link:
        """From y back to time."""
        if self.unit is not None:
            return links.linear(self.centre, self.unit)
        return links.exponential(log(self.centre), origin)


class Rows(NamedTuple):
    """Rows of one kind. An interval runs from y to y + width."""

    y: Floats
    weight: Floats
    stresses: Floats
    """One line for each stress, and none for a plain fit."""
    width: Floats | None = None

    def chosen(self, rows: Any) -> Rows:
        width = None if self.width is None else self.width[rows]
        return Rows(self.y[rows], self.weight[rows], self.stresses[:, rows], width)

    def blocks(self) -> Iterator[Rows]:
        """Some thousands of rows at a time. Their arrays then stay in the processor's cache."""
        for start in range(0, len(self.y), _BLOCK):
            yield self.chosen(slice(start, start + _BLOCK))


@dataclass(frozen=True)
class Sample:
    axis: Axis
    exact: Rows
    right: Rows
    left: Rows
    between: Rows
    log_stretch: float

    @classmethod
    def of(cls, axis: Axis, data: LifeData, stresses: Floats | None = None) -> Sample:
        """Rows with a count of 0, and units last seen at time 0, say nothing and are left out."""
        lower, upper = data.lower, data._failed_by
        ended, begun, inspected = data._event, lower > 0, data._inspected()
        columns = np.empty((0, len(lower))) if stresses is None else stresses

        def rows(kind: Any, times: Floats, with_width: bool = False) -> Rows:
            at = np.flatnonzero(data._counted(kind))
            y = axis.place(times[at]) if len(at) else np.empty(0)
            width = axis.width(lower[at], upper[at]) if with_width else None
            weight = data.count[at].astype(float) if data._has_counts else np.ones(len(at))
            return Rows(y, weight, columns.take(at, axis=1), width)

        failures = rows(ended & ~inspected, lower)
        return cls(
            axis,
            failures,
            rows(~ended & begun, lower),
            rows(inspected & ~begun, upper),
            _merged(rows(inspected & begun, lower, with_width=True)),
            axis.log_stretch(failures.y, failures.weight),
        )

    def __iter__(self) -> Iterator[Rows]:
        return iter((self.exact, self.right, self.left, self.between))

    def __len__(self) -> int:
        return sum(len(rows.y) for rows in self)

    @property
    def failures(self) -> float:
        return float(self.exact.weight.sum() + self.left.weight.sum() + self.between.weight.sum())

    @property
    def is_inspected(self) -> bool:
        return bool(len(self.left.y) or len(self.between.y))

    @property
    def is_one_sided(self) -> bool:
        """Whether each unit was looked at only once, and found working or failed."""
        return not (len(self.exact.y) or len(self.between.y))

    def pooled(self) -> tuple[Rows, Any]:
        """All rows as points, with an interval at its middle, and which of them failed."""
        points = [x.y if x.width is None else x.y + x.width / 2 for x in self]
        failed = [np.full(len(x.y), x is not self.right) for x in self]
        weight, stresses = (
            np.hstack([x.weight for x in self]),
            np.hstack([x.stresses for x in self]),
        )
        return Rows(np.hstack(points), weight, stresses), np.hstack(failed)

    def thinned(self, grain: float | None = None) -> Sample:
        """A few thousand weighted rows with nearly the same likelihood, to begin a search on.

        With a `grain`, detail is kept near y = 0, down to that size.
        """
        if len(self) <= MANY_ROWS:
            return self
        exact, right, left, between = (_thinned(rows, grain) for rows in self)
        return replace(self, exact=exact, right=right, left=left, between=between)


def _merged(rows: Rows) -> Rows:
    """Many units inspected on one schedule share a few intervals. Make each of those one row."""
    if len(rows.y) <= MANY_ROWS or len(rows.stresses) or rows.width is None:
        return rows
    starts, widths = np.unique(rows.y), np.unique(rows.width)
    if len(starts) * len(widths) > 4 * len(rows.y):
        return rows
    cell = np.searchsorted(starts, rows.y) * len(widths) + np.searchsorted(widths, rows.width)
    weight: Any = np.bincount(cell, rows.weight)
    used = np.flatnonzero(weight)
    start, width = np.divmod(used, len(widths))
    return Rows(starts[start], weight[used], np.empty((0, len(used))), widths[width])


def _thinned(rows: Rows, grain: float | None) -> Rows:
    if len(rows.y) <= 2 * _BINS:
        return rows
    if len(rows.stresses):
        drawn = rows.chosen(np.random.default_rng(0).integers(len(rows.y), size=_ROWS_DRAWN))
        return drawn._replace(weight=drawn.weight * (rows.weight.sum() / drawn.weight.sum()))

    def warped(y: Floats) -> Floats:
        return y if grain is None else np.arcsinh(y / grain)

    key = warped(rows.y)
    if rows.width is not None:
        cell = _bins(key, _BINS_A_SIDE) * _BINS_A_SIDE
        cell += _bins(warped(rows.y + rows.width), _BINS_A_SIDE)
        weight, y, width = _means(cell, rows.weight, rows.y, rows.width)
        return Rows(y, weight, np.empty((0, len(y))), width)
    # Two points for each bin, with its mean and its variance.
    weight, mean, square = _means(_bins(key, _BINS), rows.weight, key, key * key)
    deviation = np.sqrt(np.maximum(square - mean * mean, 0))
    key = np.hstack([mean - deviation, mean + deviation])
    y = key if grain is None else grain * np.sinh(key)
    return Rows(y, np.tile(weight / 2, 2), np.empty((0, len(y))))


def _bins(x: Floats, number: int) -> Any:
    least, span = x.min(), np.ptp(x)
    return ((x - least) * ((number - 0.5) / (span or 1))).astype(np.intp)


def _means(cell: Any, weight: Floats, *columns: Floats) -> list[Any]:
    """The weight of each cell that has any, and each column's mean in it."""
    total = np.bincount(cell, weight)
    used = total > 0
    return [total[used], *(np.bincount(cell, weight * x)[used] / total[used] for x in columns)]
