"""An estimate with its confidence bounds."""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Real
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from relteach._errors import InputError, unknown
from relteach._numbers import Value
from relteach._results import Table

if TYPE_CHECKING:
    import pandas as pd

_SIDES = ("both", "lower", "upper")


@dataclass(frozen=True, repr=False, eq=False)
class Bounds:
    """An estimate, its standard error and its bounds: numbers, or arrays if arrays went in.

    With one bound asked for, the other is the end of the quantity's range, such as 0, 1 or ∞.
    """

    estimate: Value
    lower: Value
    upper: Value
    standard_error: Value
    confidence: float
    _at: tuple[str, Value] | None = None
    """The name and the values of what went in, such as the times, for the table."""

    def to_frame(self) -> pd.DataFrame:
        """The bounds as a pandas DataFrame.

        >>> import relteach as rt
        >>> fitted = rt.fit(rt.datasets.bulbs(), rt.Weibull)
        >>> len(fitted.reliability_bounds([1, 2, 3]).to_frame())
        3
        """
        return self._table().to_frame()

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()

    def _table(self) -> Table:
        level = f"{100 * self.confidence:g} %"
        columns = dict([self._at] if self._at else []) | {
            "estimate": self.estimate,
            "standard error": self.standard_error,
            f"lower {level}": self.lower,
            f"upper {level}": self.upper,
        }
        values = (np.ravel(column).tolist() for column in columns.values())
        return Table(tuple(columns), tuple(zip(*values, strict=True)))


def critical_score(confidence: float, side: str = "both") -> float:
    """How many standard errors a bound lies from its estimate: 1.96 for 95 % on both sides."""
    if side not in _SIDES:
        raise InputError(unknown("side", side, _SIDES))
    least = 0 if side == "both" else 0.5
    if not isinstance(confidence, Real) or not least < confidence < 1:
        raise InputError(
            f"confidence is {confidence!r}, but it must lie between {least} and 1 "
            "(write 95 % as 0.95)."
        )
    return -NormalDist().inv_cdf((1 - float(confidence)) / (2 if side == "both" else 1))
