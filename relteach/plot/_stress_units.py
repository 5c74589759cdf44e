"""The units of an accelerated test as points against one stress, with the other stresses held."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relteach._numbers import Floats
from relteach.lifedata import AcceleratedFit, LifeData
from relteach.plot import _marks as marks
from relteach.plot._conditions import predicted_or_none, quantiles_of
from relteach.plot._samples import counted
from relteach.plot._style import tint

_MOST_COUNTS = 12


class Units:
    """The rows to draw, with their times moved to the conditions held."""

    def __init__(self, model: AcceleratedFit, name: str, held: dict[str, Any]) -> None:
        data = model.data[model.data.count > 0]
        self.rows = len(data)
        if self.rows > marks.MOST_POINTS:
            order = np.lexsort((data.lower, data.covariates[name].astype(float)))
            data = data[order[np.linspace(0, self.rows - 1, marks.MOST_POINTS).astype(int)]]
        factor = _factors(model, data, held)
        self.x, self.kinds = data.covariates[name].astype(float), data.kinds
        self.lower, self.upper, self.count = data.lower * factor, data.upper * factor, data.count

    def draw(self, ax: Axes, pen: marks.Pen) -> None:
        size = 6 if len(self.x) <= 200 else 3.5
        looks = {
            "failed": (self.lower, pen.points(len(self.x)) | {"zorder": 3.5}),
            "right-censored": (self.lower, pen.hollow("^", ms=size)),
            "left-censored": (self.upper, pen.hollow("v", ms=size)),
        }
        for kind, (times, look) in looks.items():
            rows = (self.kinds == kind) & (times > 0)
            if rows.any() and not marks.is_drawn(ax, kind, self.x[rows], times[rows]):
                ax.plot(self.x[rows], times[rows], gid=kind, **look)
                marks.explain(ax, kind, "last key", **look)
                if self.rows == len(self.x):
                    self._count_ties(ax, rows, times, on_the_left=kind != "right-censored")
        if (rows := self.kinds == "interval-censored").any():
            bars = self.x[rows], self.lower[rows], self.upper[rows]
            ax.vlines(*bars, color=pen.colour, lw=3.5, alpha=0.5, gid="interval-censored")
            marks.explain(ax, "interval-censored", "last key", color=tint(pen.colour, 0.5), lw=3.5)
        self._note_the_rest(ax)

    def _count_ties(self, ax: Axes, rows: Any, times: Any, on_the_left: bool) -> None:
        """Units with one time share one mark, which would hide how many they are."""
        places, index = np.unique([self.x[rows], times[rows]], axis=1, return_inverse=True)
        units = np.bincount(index.ravel(), self.count[rows]).astype(int)
        if (units > 1).sum() <= _MOST_COUNTS:
            for (x, y), number in zip(places.T[units > 1], units[units > 1], strict=True):
                marks.write_count(ax, x, y, number, on_the_left)

    def _note_the_rest(self, ax: Axes) -> None:
        at_zero = (self.lower == 0) & ((self.upper == 0) | (self.upper == np.inf))
        if number := int(self.count[at_zero].sum()):
            marks.note(ax, f"{counted(number, 'unit')} at time 0, off this scale")
        if number := int(self.count[np.isnan(self.lower)].sum()):
            marks.note(ax, f"{counted(number, 'unit')} left out, where the model gives no life")
        if self.rows > len(self.x):
            marks.note(ax, f"{len(self.x):,} of {self.rows:,} rows are drawn")


def _factors(model: AcceleratedFit, data: LifeData, held: dict[str, Any]) -> Floats:
    """Every quantile scales alike, so the ratio of two medians is the acceleration factor."""
    if not held:
        return np.ones(len(data))
    rows = list(zip(*(data.covariates[name].tolist() for name in model.stresses), strict=True))
    factors = {}
    for row in set(rows):
        own = dict(zip(model.stresses, row, strict=True))
        moved, tested = (quantiles_of(predicted_or_none(model, c), 0.5) for c in (own | held, own))
        factors[row] = moved / tested
    return np.array([factors[row] for row in rows])
