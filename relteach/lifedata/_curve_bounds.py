"""Confidence bounds around a Kaplan–Meier curve, from R and Greenwood's sum σ² at each step."""

from __future__ import annotations

from math import inf, sqrt

import numpy as np

from relteach._errors import InputError, unknown
from relteach._numbers import Floats
from relteach._results import Table
from relteach.lifedata._bounds import Bounds

_METHODS = ("log-log", "plain")


class QuantileBounds(Bounds):
    """Bounds read off a curve. They have no standard error, and ∞ means "not reached"."""

    def _table(self) -> Table:
        full = super()._table()
        kept = [i for i, name in enumerate(full.columns) if name != "standard error"]
        rows = tuple(tuple(row[i] for i in kept) for row in full)
        return Table(tuple(full.columns[i] for i in kept), rows)

    def _in_words(self) -> Table:
        table = self._table()
        rows = tuple(tuple("not reached" if x == inf else x for x in row) for row in table)
        return Table(table.columns, rows)

    def __repr__(self) -> str:
        return repr(self._in_words())

    def _repr_html_(self) -> str:
        return self._in_words()._repr_html_()


def pointwise(
    reliability: Floats, greenwood: Floats, score: float, method: str
) -> tuple[Floats, Floats]:
    """Bounds `score` standard errors from R, or from ln(−ln R), at each step."""
    if method not in _METHODS:
        raise InputError(unknown("method", method, _METHODS))
    spread = score * np.sqrt(greenwood)
    if method == "plain":
        return _within_range(reliability, reliability * (1 - spread), reliability * (1 + spread))
    with np.errstate(all="ignore"):  # At R = 1 the power is 0/0, and 1 to any power is 1.
        power = np.exp(spread / -np.log(reliability))
        return _within_range(reliability, reliability**power, reliability ** (1 / power))


def hall_wellner(
    reliability: Floats, greenwood: Floats, units: int, confidence: float
) -> tuple[Floats, Floats]:
    """R ± k (1 + nσ²) R/√n at each step.

    The error of the curve over (1 + nσ²) R/√n is nearly a Brownian bridge, which has run for a
    time nσ²/(1 + nσ²). So k is the size that such a bridge stays within.
    """
    stretch = 1 + units * greenwood
    last = units * float(greenwood[-1])
    k = _bridge_limit(1.0 if reliability[-1] == 0 else last / (1 + last), confidence)
    half_width = k * stretch * reliability / sqrt(units)
    return _within_range(reliability, reliability - half_width, reliability + half_width)


def _within_range(reliability: Floats, lower: Floats, upper: Floats) -> tuple[Floats, Floats]:
    if reliability[-1] == 0:
        # Greenwood's error is 0 here, which is no certainty. But R cannot have risen.
        lower[-1], upper[-1] = 0.0, upper[-2]
    return np.clip(lower, 0, 1), np.clip(upper, 0, 1)


def _bridge_limit(end: float, confidence: float) -> float:
    """The k for which a Brownian bridge stays within ±k from 0 to `end`, with that probability."""
    from scipy.optimize import brentq
    from scipy.special import kolmogi, ndtr

    if end > 1 - 1e-9:
        return float(kolmogi(1 - confidence))
    j = np.arange(-40, 41)  # The sum is over reflections in the two walls.
    deviation = sqrt(end * (1 - end))

    def excess(k: float) -> float:
        centres = 2 * j * k * (1 - end)
        between = ndtr((k - centres) / deviation) - ndtr((-k - centres) / deviation)
        return float(((-1.0) ** j * np.exp(-2 * (j * k) ** 2)) @ between) - confidence

    return float(brentq(excess, 0.12 * sqrt(end), 9 * sqrt(end), xtol=1e-13 * sqrt(end)))
