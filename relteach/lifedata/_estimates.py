"""What every fitted model offers: parameters with their errors, and bounds on a life."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from relteach._errors import InputError, unknown
from relteach._numbers import Floats, Value, as_floats, as_probabilities, unwrapped
from relteach._results import Table
from relteach.lifedata._bounds import Bounds, critical_score
from relteach.lifedata._data import LifeData
from relteach.lifedata._fitting.model import Life, Model
from relteach.lifedata._fitting.uncertainty import Quantity

if TYPE_CHECKING:
    import pandas as pd

    from relteach.lifetimes import Lifetime

_METHODS = ("wald", "likelihood")


class Estimates(ABC):
    """The parameters at a maximum of the likelihood."""

    def __init__(self, data: LifeData, family: str, model: Model, fixed: dict[str, float]) -> None:
        self._data, self._family, self._model, self._fixed = data, family, model, fixed

    @property
    def data(self) -> LifeData:
        """What was fitted."""
        return self._data

    @property
    def family(self) -> str:
        """The family's name, such as "weibull"."""
        return self._family

    @property
    def parameters(self) -> dict[str, float]:
        """The estimates, by name. Parameters that were fixed are in `fixed`."""
        return dict(self._estimates)

    @property
    def fixed(self) -> dict[str, float]:
        """The parameters that were given and not estimated."""
        return dict(self._fixed)

    @property
    def standard_errors(self) -> dict[str, float]:
        """From the observed information: the curvature of ln L at its maximum."""
        return dict(
            zip(self._estimates, np.hypot.reduce(np.abs(self._root), 1).tolist(), strict=True)
        )

    @property
    def covariance(self) -> Floats:
        """The covariance matrix of the estimates, in the order of `parameters`."""
        return self._root @ self._root.T

    @property
    def log_likelihood(self) -> float:
        """ln L at the maximum. Densities are of time itself, so all families can be compared."""
        return float(self._model.top.value)

    @property
    def aic(self) -> float:
        """Akaike's criterion: 2 × (parameters estimated) − 2 ln L. Lower is better."""
        return 2 * len(self._quantities()) - 2 * self.log_likelihood

    @property
    def notes(self) -> tuple[str, ...]:
        """What to bear in mind about this fit. They are shown under its table."""
        return self._model.notes

    def parameter_bounds(
        self, name: str, confidence: float = 0.95, *, side: str = "both", method: str = "wald"
    ) -> Bounds:
        """Confidence bounds on one parameter.

        "wald" gives estimate ± z × error, on the logarithm of a parameter that must be positive.
        "likelihood" gives the values at which the best ln L has fallen by z²/2, and is the more
        accurate when failures are few. `side` is "both", "lower" or "upper".

        >>> import relteach as rt
        >>> shape = rt.fit(rt.datasets.fans(), rt.Weibull).parameter_bounds("shape")
        >>> round(shape.lower, 3), round(shape.upper, 3)
        (0.644, 1.739)
        """
        named = self._quantities()
        if name not in named:
            raise InputError(unknown("estimated parameter", name, named))
        return bounds_of(self._model, lambda _: named[name], None, confidence, side, method)

    def to_frame(self) -> pd.DataFrame:
        """The parameters, their errors and their 95 % Wald bounds, as a pandas DataFrame.

        >>> import relteach as rt
        >>> rt.fit([4, 7, 11], rt.Weibull).to_frame()["parameter"].tolist()
        ['shape', 'scale']
        """
        return self._table().to_frame()

    def __repr__(self) -> str:
        return "\n".join([self._headline(), repr(self._table()), *self._footnotes()])

    def _repr_html_(self) -> str:
        over, under = escape(self._headline()), "<br>".join(map(escape, self._footnotes()))
        return f"<div><p>{over}</p>{self._table()._repr_html_()}<p>{under}</p></div>"

    @abstractmethod
    def _headline(self) -> str: ...

    def _quantities(self) -> dict[str, Quantity]:
        return self._model.parameters()

    @cached_property
    def _estimates(self) -> dict[str, float]:
        theta = self._model.top.theta
        return {name: float(x.link.back(x.of(theta))) for name, x in self._quantities().items()}

    @cached_property
    def _root(self) -> Floats:
        top, quantities = self._model.top, self._quantities().values()
        return np.array([x.link.slope(x.of(top.theta)) * x.slopes(top) for x in quantities])

    def _table(self) -> Table:
        each = {name: self.parameter_bounds(name) for name in self._estimates}
        rows = tuple(
            (name, x.estimate, x.standard_error, x.lower, x.upper) for name, x in each.items()
        )
        return Table(("parameter", "estimate", "standard error", "lower 95 %", "upper 95 %"), rows)

    def _counts(self) -> str:
        given = "".join(f", with {name} fixed at {value:g}" for name, value in self._fixed.items())
        return f"{self._data.units:,} units, of which {self._data.failures:,} failed{given}"

    def _footnotes(self) -> list[str]:
        return [f"log-likelihood {self.log_likelihood:.4f}, AIC {self.aic:.4f}", *self.notes]


class EstimatedLife:
    """A fitted life, with bounds on what it predicts.

    Each method takes `confidence`, `side` and `method` as `parameter_bounds` does. The bounds hold
    for one time or fraction at once, and only if the model is right.
    """

    _model: Model
    _life: Life
    _lifetime: Lifetime

    @property
    def lifetime(self) -> Lifetime:
        """The life at the estimates."""
        return self._lifetime

    def reliability_bounds(
        self, t: Value, confidence: float = 0.95, *, side: str = "both", method: str = "wald"
    ) -> Bounds:
        """Bounds on R(t). Wald's are made on ln H(t), or on Φ⁻¹(F) for a (log)normal or gamma.

        >>> import relteach as rt
        >>> fans = rt.fit(rt.datasets.fans(), rt.Weibull)
        >>> round(fans.reliability_bounds(5000, side="lower").lower, 3)
        0.756
        """
        at = ("time", as_floats(t, "The time t"))
        return bounds_of(self._model, self._life.failed_by, at, confidence, side, method, True)

    def unreliability_bounds(
        self, t: Value, confidence: float = 0.95, *, side: str = "both", method: str = "wald"
    ) -> Bounds:
        """Bounds on F(t), with all their digits where F is tiny.

        >>> import relteach as rt
        >>> f"{rt.fit([4, 7, 11], rt.Weibull).unreliability_bounds(1e-9).estimate:.1e}"
        '6.0e-29'
        """
        at = ("time", as_floats(t, "The time t"))
        return bounds_of(self._model, self._life.failed_by, at, confidence, side, method)

    def quantile_bounds(
        self, fraction: Value, confidence: float = 0.95, *, side: str = "both", method: str = "wald"
    ) -> Bounds:
        """Bounds on the time by which this fraction has failed. Wald's are made on its logarithm.

        >>> import relteach as rt
        >>> b10 = rt.fit(rt.datasets.fans(), rt.Weibull).quantile_bounds(0.1, method="likelihood")
        >>> round(b10.lower), round(b10.estimate), round(b10.upper)
        (1420, 3137, 5662)
        """
        at = ("fraction", as_probabilities(fraction, "The fraction"))
        return bounds_of(self._model, self._life.quantile, at, confidence, side, method)

    def mean_bounds(
        self, confidence: float = 0.95, *, side: str = "both", method: str = "wald"
    ) -> Bounds:
        """Bounds on the mean life. Wald's are made on its logarithm.

        >>> import relteach as rt
        >>> round(rt.fit([4, 7, 13], rt.Exponential).mean_bounds().estimate, 6)
        8.0
        """
        return bounds_of(self._model, lambda _: self._life.mean(), None, confidence, side, method)


def bounds_of(
    model: Model,
    quantity_at: Callable[[Any], Quantity],
    at: tuple[str, Floats] | None,
    confidence: float,
    side: str,
    method: str,
    complement: bool = False,
) -> Bounds:
    """Bounds on a quantity or, for a probability, on its complement."""
    if method not in _METHODS:
        raise InputError(unknown("method", method, _METHODS))
    score, where = critical_score(confidence, side), np.zeros(()) if at is None else at[1]
    signs = {"both": [-1, 1], "lower": [-1], "upper": [1]}[side]
    signs = [-sign for sign in signs] if complement else signs
    with np.errstate(all="ignore"):  # Quantities are rightly infinite at the ends of a life.
        quantity = quantity_at(where)
        middle, error = np.asarray(quantity.of(model.top.theta)), quantity.error(model.top)
        if method == "likelihood":
            profile = model.profile()
            each = [profile.bounds(quantity_at(x), score, signs) for x in where.ravel()]
            found = list(np.reshape(np.transpose(each), (len(signs), *where.shape)))
        elif at and at[0] == "time" and (special := model.failed_by_bounds(where, score)):
            found = [special[sign > 0] for sign in signs]
        else:
            found = [middle + sign * score * error for sign in signs]
        ends = {sign: np.full_like(middle, sign * np.inf) for sign in (-1, 1)}
        ends |= zip(signs, found, strict=True)
        back = quantity.link.complement if complement else quantity.link.back
        assert back is not None
        lower, upper = (ends[1], ends[-1]) if complement else (ends[-1], ends[1])
        error = np.where(np.isfinite(middle), quantity.link.slope(middle) * error, 0.0)
        values = back(middle), back(lower), back(upper), error
    estimate, low, high, spread = (unwrapped(np.asarray(x)) for x in values)
    return Bounds(estimate, low, high, spread, confidence, at)
