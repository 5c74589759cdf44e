"""Exponential lives whose rate, and not its logarithm, is linear in the stresses."""

from typing import Any

import numpy as np

from relteach._errors import InputError, NoMaximumError, UndefinedError
from relteach._numbers import Floats
from relteach.lifedata._fitting import links
from relteach.lifedata._fitting.laws import ExtremeValue, log_mean_exp
from relteach.lifedata._fitting.newton import NoPeakError
from relteach.lifedata._fitting.regression import Regression, Shifted, ShiftedLife
from relteach.lifedata._fitting.sample import Sample
from relteach.lifedata._fitting.slices import Slice, Tie, Top
from relteach.lifedata._fitting.terms import Terms
from relteach.lifedata._fitting.totals import Totals, totals
from relteach.lifedata._fitting.uncertainty import Quantity
from relteach.lifetimes import Exponential, Lifetime


class _Rated(Shifted):
    """Here the position is the rate. Survival allows a negative one, so that a climb never jams."""

    def terms(self, which: str, y: Floats, stresses: Floats) -> Terms:
        rate, t = self.position(stresses), np.exp(y)
        if which == "survival":
            return Terms.of_two(-rate * t, m=-t, s=0, mm=0, ms=0, ss=0)
        if which == "density":
            value, slope, bend = np.log(rate) + y - rate * t, 1 / rate - t, -1 / rate**2
        else:
            slope = t / np.expm1(rate * t)
            value, bend = np.log(-np.expm1(-rate * t)), -slope * (t + slope)
        return Terms.of_two(value, m=slope, s=0, mm=bend, ms=0, ss=0)


class LinearRate(Regression):
    def objective(self, sample: Sample, theta: Floats) -> Totals:
        return totals(_Rated(ExtremeValue(0.0), theta[:-1]), sample)

    def life(self, stresses: Any = ()) -> "RatedLife":
        return RatedLife(self, np.append(1.0, stresses))

    def log_ratio(self, longer: Floats, shorter: Floats) -> Quantity:
        slow, fast = np.append(1, longer), np.append(1, shorter)
        return Quantity(
            lambda theta: np.log((fast @ theta[:-1]) / (slow @ theta[:-1])),
            links.exponential(),
            lambda v: Slice(tie=Tie(fast * np.exp(-v / 2) - slow * np.exp(v / 2), lambda s: 0.0)),
        )

    def _top(self) -> Top:
        top = super()._top()
        rates = (
            _Rated(ExtremeValue(0.0), top.theta[:-1]).position(x.stresses) for x in self.sample
        )
        if any((rate <= 0).any() for rate in rates):
            raise NoPeakError
        return top

    def _start(self, sample: Sample, held: Slice) -> Floats:
        """The same rate at every stress."""
        rows, _ = sample.pooled()
        rate = sample.failures / rows.weight.sum() / np.exp(log_mean_exp(rows.y, rows.weight))
        return np.append(rate, np.zeros(self.size))

    def _no_peak(self) -> InputError:
        return NoMaximumError(
            "The best straight line for the rate reaches 0 at a tested condition where nothing "
            "failed, so there is no maximum with a positive rate. Use rate='log-linear', which is "
            "always positive."
        )


class RatedLife(ShiftedLife):
    def lifetime(self, theta: Floats) -> Lifetime:
        rate = float(self.at @ theta[:-1]) / self.model.sample.axis.centre
        if rate <= 0:
            raise UndefinedError(
                f"The straight line gives a rate of {rate:.4g} under these conditions, and a rate "
                "must be positive. Use rate='log-linear', which always is."
            )
        return Exponential(rate=rate)

    def _m(self, theta: Floats) -> float:
        return -float(np.log(self.at @ theta[:-1]))

    def _held(self, m: Any) -> Slice:
        return Slice(tie=Tie(self.at, lambda s: float(np.exp(-m(s)))))
