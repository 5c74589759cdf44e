"""Fitting a family to life data by maximum likelihood."""

from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach.lifedata._data import LifeData, as_life_data
from relteach.lifedata._estimates import EstimatedLife, Estimates
from relteach.lifedata._fitting import existence
from relteach.lifedata._fitting.families import FAMILIES, MINIMUM_LIFE, MIXTURE, Family, family_name
from relteach.lifedata._fitting.minimum_life import MinimumLife
from relteach.lifedata._fitting.mixture import TwoWeibulls
from relteach.lifedata._fitting.model import Life, Model
from relteach.lifedata._fitting.preparing import checked_fixed, prepared
from relteach.lifedata._fitting.regression import Regression
from relteach.lifetimes import Weibull

_TITLES = {MINIMUM_LIFE: "Three-parameter Weibull", MIXTURE: "Mixture of two Weibulls"}


class Fit(Estimates, EstimatedLife):
    """A family fitted to life data. `fit` makes one."""

    def __init__(
        self, data: LifeData, family: str, model: Model, life: Life, fixed: dict[str, float]
    ) -> None:
        super().__init__(data, family, model, fixed)
        self._life, self._lifetime = life, life.lifetime(model.top.theta)

    def _headline(self) -> str:
        return f"{_TITLES.get(self.family, self.family.capitalize())}, fitted to {self._counts()}"


def fit(data: Any, family: Any, **fixed: float) -> Fit:
    """The member of a family that makes the data most probable: the maximum of `log_likelihood`.

    `data` is `LifeData`, or a list of failure times. `family` is `Exponential`, `Weibull`,
    `Lognormal`, `Gamma` or `Normal`, or its name. Two more go by name alone: "weibull3" fits a
    minimum life too, and "weibull_mixture" two populations. A keyword fixes a parameter, as in
    `shape=3` or `location=100`. Where there is no maximum, `NoMaximumError` says why.

    >>> import relteach as rt
    >>> data = rt.LifeData([12, 25, 31, 47, 60, 60], event=[1, 1, 1, 1, 0, 0])
    >>> fitted = fit(data, rt.Weibull)
    >>> round(fitted.lifetime.shape, 4), round(fitted.standard_errors["shape"], 4)
    (1.5936, 0.694)
    """
    data, name = as_life_data(data), family_name(family)
    with np.errstate(all="ignore"):  # A search may step where a probability is 0, and step back.
        if name in FAMILIES:
            model = _plain(data, FAMILIES[name], fixed)
            return Fit(data, name, model, model.life(), model.fixed)
        if fixed:
            raise InputError(
                f"A {name!r} fit cannot fix {', '.join(fixed)}. With a known minimum life, use "
                "rt.fit(data, rt.Weibull, location=...)."
            )
        single = _plain(data, FAMILIES["weibull"], {})
        richer: MinimumLife | TwoWeibulls
        if name == MIXTURE:
            richer = TwoWeibulls(single.sample, single.top)
        else:
            start = single.life().lifetime(single.top.theta)
            assert isinstance(start, Weibull)
            richer = MinimumLife(data, start)
        return Fit(data, name, richer, richer, {})


def _plain(data: LifeData, family: Family, given: dict[str, float]) -> Regression:
    own = {"rate": ["rate", "scale"], "scale": ["shape", "scale", "rate"], "mu": ["mu", "sigma"]}
    names = own[family.position] + ["location"] * family.is_logarithmic
    fixed = checked_fixed(given, names)
    free_shape = family.shape is not None and family.shape not in fixed
    free_position = not fixed.keys() & {"scale", "mu"}
    if not (free_shape or free_position):
        raise InputError(
            "Every parameter is fixed, so nothing is left to fit. For the likelihood of a given "
            "life, use rt.log_likelihood(data, life)."
        )
    sample = prepared(data, family, fixed)
    if free_shape and free_position:
        existence.need_spread(sample, fixed.get("location", 0.0))
    return Regression(family, sample, fixed)
