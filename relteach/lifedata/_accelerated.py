"""Accelerated life tests: a regression of life on stress."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from html import escape
from math import log
from typing import TYPE_CHECKING, Any

import numpy as np

from relteach._errors import ExtrapolationWarning, InputError, UndefinedError, listed, unknown
from relteach._results import Table
from relteach.lifedata._bounds import Bounds
from relteach.lifedata._conditions import Conditions
from relteach.lifedata._data import LifeData, as_life_data
from relteach.lifedata._estimates import EstimatedLife, Estimates, bounds_of
from relteach.lifedata._fitting import existence, links
from relteach.lifedata._fitting.families import FAMILIES, family_name
from relteach.lifedata._fitting.linear_rate import LinearRate
from relteach.lifedata._fitting.preparing import checked_fixed, prepared
from relteach.lifedata._fitting.regression import Regression
from relteach.lifedata._fitting.uncertainty import Quantity
from relteach.lifedata._stresses import Stress

if TYPE_CHECKING:
    import pandas as pd

    from relteach.lifetimes import Lifetime

_RATES = {"log-linear": Regression, "linear": LinearRate}
_FAMILIES = ("exponential", "weibull", "lognormal", "gamma")


class Prediction(EstimatedLife):
    """The life that an accelerated model gives under some conditions, with its bounds."""

    def __init__(self, model: Regression, conditions: Conditions, given: dict[str, Any]) -> None:
        self._model, self._given = model, given
        self._life = model.life(conditions.point(given))
        self._warning = conditions.extrapolation(given)
        with np.errstate(all="ignore"):
            self._lifetime = self._life.lifetime(model.top.theta)

    @property
    def conditions(self) -> dict[str, Any]:
        """The value of each stress."""
        return dict(self._given)

    @property
    def warning(self) -> str | None:
        """How the conditions lie outside those tested. None if they do not."""
        return self._warning

    def to_frame(self) -> pd.DataFrame:
        """The B10, median and mean lives with their 95 % Wald bounds, as a pandas DataFrame.

        >>> import relteach as rt
        >>> data = rt.datasets.insulation()
        >>> model = rt.fit_accelerated(data, rt.Weibull, {"celsius": rt.arrhenius})
        >>> len(model.predict(celsius=180).to_frame())
        3
        """
        return self._table().to_frame()

    def __repr__(self) -> str:
        return "\n".join(filter(None, [self._headline(), repr(self._table()), self.warning]))

    def _repr_html_(self) -> str:
        over, under = escape(self._headline()), escape(self.warning or "")
        return f"<div><p>{over}</p>{self._table()._repr_html_()}<p>{under}</p></div>"

    def _headline(self) -> str:
        return "At " + ", ".join(f"{name} = {value}" for name, value in self._given.items())

    def _table(self) -> Table:
        lives = self.quantile_bounds(0.1), self.quantile_bounds(0.5), self.mean_bounds()
        named = zip(("B10", "median", "mean"), lives, strict=True)
        rows = tuple((name, x.estimate, x.standard_error, x.lower, x.upper) for name, x in named)
        return Table(("life", "estimate", "standard error", "lower 95 %", "upper 95 %"), rows)


class AcceleratedFit(Estimates):
    """A regression of life on stresses. `fit_accelerated` makes one.

    Its `parameters` are "intercept", a coefficient for each stress, and the shape or sigma.
    """

    _model: Regression

    def __init__(self, data: LifeData, model: Regression, conditions: Conditions) -> None:
        super().__init__(data, model.family.name, model, model.fixed)
        self._conditions = conditions

    @property
    def stresses(self) -> dict[str, Stress]:
        """How each stress acts."""
        return dict(self._conditions.stresses)

    @property
    def rate(self) -> str:
        """How the rate depends on the stresses: "log-linear" or "linear"."""
        return "linear" if isinstance(self._model, LinearRate) else "log-linear"

    @property
    def tested_range(self) -> dict[str, tuple[float, float]]:
        """The lowest and the highest value of each stress that is a number."""
        return dict(self._conditions.ranges)

    @property
    def notes(self) -> tuple[str, ...]:
        """What to bear in mind about this fit. They are shown under its table."""
        return tuple(self._conditions.entangled())

    def at(self, conditions: Mapping[str, Any] | None = None, /, **stresses: Any) -> Lifetime:
        """The life under these conditions, given as keywords or as one mapping.

        Outside what was tested, it gives an `ExtrapolationWarning`.

        >>> import relteach as rt
        >>> model = fit_accelerated(rt.datasets.insulation(), rt.Weibull, {"celsius": rt.arrhenius})
        >>> round(model.at(celsius=180).quantile(0.5))
        2940
        """
        return self._predicted(_merged(conditions, stresses)).lifetime

    def predict(
        self, conditions: Mapping[str, Any] | None = None, /, **stresses: Any
    ) -> Prediction:
        """As `at`, but with confidence bounds on R(t), on quantiles and on the mean.

        >>> import relteach as rt
        >>> model = fit_accelerated(rt.datasets.insulation(), rt.Weibull, {"celsius": rt.arrhenius})
        >>> round(model.predict(celsius=180).quantile_bounds(0.1).lower)
        1215
        """
        return self._predicted(_merged(conditions, stresses))

    def acceleration_factor(self, *, use: Mapping[str, Any], test: Mapping[str, Any]) -> float:
        """How many hours under `use` one hour under `test` is worth: the ratio of the two scales.

        >>> import relteach as rt
        >>> model = fit_accelerated(rt.datasets.insulation(), rt.Weibull, {"celsius": rt.arrhenius})
        >>> round(model.acceleration_factor(use={"celsius": 150}, test={"celsius": 220}), 1)
        26.1
        """
        factor = self._factor(self._predicted(_merged(use)), self._predicted(_merged(test)))
        return float(factor.link.back(factor.of(self._model.top.theta)))

    def acceleration_bounds(
        self,
        confidence: float = 0.95,
        *,
        use: Mapping[str, Any],
        test: Mapping[str, Any],
        side: str = "both",
        method: str = "wald",
    ) -> Bounds:
        """Bounds on the acceleration factor. Wald's are made on its logarithm.

        >>> import relteach as rt
        >>> model = fit_accelerated(rt.datasets.insulation(), rt.Weibull, {"celsius": rt.arrhenius})
        >>> round(model.acceleration_bounds(use={"celsius": 150}, test={"celsius": 220}).lower, 1)
        16.5
        """
        factor = self._factor(self._predicted(_merged(use)), self._predicted(_merged(test)))
        return bounds_of(self._model, lambda _: factor, None, confidence, side, method)

    def residuals(self) -> LifeData:
        """Each time over the fitted scale at its own stresses, censored as it was.

        If the model is right, they are one sample of scale 1 (for the lognormal, of median 1).

        >>> import relteach as rt
        >>> model = fit_accelerated(rt.datasets.insulation(), rt.Weibull, {"celsius": rt.arrhenius})
        >>> round(rt.fit(model.residuals(), rt.Weibull).lifetime.scale, 6)
        1.0
        """
        data, theta = self.data, self._model.top.theta
        line = theta[0] + theta[1:-1] @ self._conditions.matrix
        if self.rate == "log-linear":
            line = np.exp(self._model.family.lag * theta[-1] - line)
        rate = np.abs(line) / self._model.sample.axis.centre
        moved = data.from_intervals(
            data.lower * rate, data.upper * rate, data.count, data.covariates
        )
        return moved._described(rows=data._origin.rows)

    def _predicted(self, given: dict[str, Any]) -> Prediction:
        prediction = Prediction(self._model, self._conditions, given)
        if prediction.warning:
            warnings.warn(prediction.warning, ExtrapolationWarning, stacklevel=3)
        return prediction

    def _factor(self, use: Prediction, test: Prediction) -> Quantity:
        points = (self._conditions.point(each.conditions) for each in (use, test))
        return self._model.log_ratio(*points)

    def _quantities(self) -> dict[str, Quantity]:
        """The coefficients in the user's units, from those of the centred terms."""
        model, conditions = self._model, self._conditions
        time = model.sample.axis.centre
        if self.rate == "linear":
            of_slope = of_intercept = links.linear(unit=1 / time)
        else:
            of_slope, of_intercept = links.linear(), links.linear(log(time))
        at_zero = np.append(1, -conditions.centre / conditions.scale)
        named = {"intercept": model.combination(at_zero, of_intercept, model.family.lag)}
        for term, unit, scale in zip(
            conditions.terms, np.eye(model.size)[1:], conditions.scale, strict=True
        ):
            named[term] = model.combination(unit / scale, of_slope)
        return named | model.shape()

    def _headline(self) -> str:
        what = (
            "rate" if self.rate == "linear" else "mu" if self.family == "lognormal" else "ln scale"
        )
        terms = ", ".join(f"{name} ({how.name})" for name, how in self.stresses.items())
        return (
            f"{self.family.capitalize()}, with {what} linear in {terms}, fitted to {self._counts()}"
        )


def fit_accelerated(
    data: LifeData,
    family: Any,
    stresses: Mapping[str, Any],
    *,
    rate: str = "log-linear",
    **fixed: float,
) -> AcceleratedFit:
    """Fit ln scale = intercept + Σ coefficient × g(stress), with one shape at every stress.

    `stresses` gives g for each covariate: `arrhenius`, `power_law`, `linear`, `categorical` or a
    function of your own. For the lognormal the line gives mu. The exponential's scale is its mean,
    so ln rate has the same coefficients with the opposite signs; with `rate="linear"` the line
    gives the rate itself. A keyword fixes the shape or sigma.

    >>> import relteach as rt
    >>> model = fit_accelerated(rt.datasets.insulation(), rt.Weibull, {"celsius": rt.arrhenius})
    >>> round(model.parameters["celsius"], 3), round(model.parameters["shape"], 3)
    (0.838, 3.073)
    """
    data, name = as_life_data(data), family_name(family)
    if name not in _FAMILIES:
        raise UndefinedError(
            f"An accelerated model stretches time by one scale, which {name!r} does not have. "
            f"Choose from: {listed(_FAMILIES)}."
        )
    if rate not in _RATES:
        raise InputError(unknown("rate", rate, _RATES))
    if rate == "linear" and name != "exponential":
        raise InputError("rate='linear' is for rt.Exponential, whose hazard is one number.")
    chosen = FAMILIES[name]
    given = checked_fixed(fixed, [chosen.shape] if chosen.shape else [])
    with np.errstate(all="ignore"):  # A search may step where a probability is 0, and step back.
        existence.need_failures_and_survival(data)
        conditions = Conditions(data, stresses)
        if clash := {"intercept", chosen.shape} & set(conditions.terms):
            raise InputError(f"A stress cannot be named {listed(clash)}, as a parameter is.")
        sample = prepared(data, chosen, given, conditions.matrix)
        existence.need_overlap(sample, conditions.terms, bool(chosen.shape and not given))
        return AcceleratedFit(data, _RATES[rate](chosen, sample, given), conditions)


def _merged(mapping: Any, keywords: Mapping[str, Any] | None = None) -> dict[str, Any]:
    if mapping is not None and not hasattr(mapping, "keys"):
        raise InputError(f"Name each stress, as in {{'celsius': 130}}, not {mapping!r}.")
    return {**({} if mapping is None else mapping), **(keywords or {})}
