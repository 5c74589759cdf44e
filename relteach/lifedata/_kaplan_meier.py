"""The Kaplan–Meier, or product-limit, estimate of reliability."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import UndefinedError
from relteach._numbers import Floats, Value, as_floats, as_probabilities, unwrapped
from relteach._results import Table, as_text
from relteach.lifedata._area import Area
from relteach.lifedata._bounds import Bounds, critical_score
from relteach.lifedata._curve_bounds import QuantileBounds, hall_wellner, pointwise
from relteach.lifedata._data import LifeData, as_life_data
from relteach.lifedata._risk import RiskTable
from relteach.lifedata._tabled import Tabled, table_of
from relteach.lifedata._ties import Counts

_ROUNDING = float(np.finfo(float).eps)
_ENOUGH_AT_RISK = 10


def kaplan_meier(data: Any) -> KaplanMeier:
    """Estimate R(t) with no model, from failures and right-censored units.

    R(t) = Π (1 − dᵢ/nᵢ) over the failure times tᵢ ≤ t, where dᵢ units fail at tᵢ out of nᵢ at
    risk. A unit censored at tᵢ is at risk at tᵢ. At a failure time the curve has already dropped.

    If the last observation is censored, the curve never reaches 0. Its last value is then carried
    on for later times, but the data do not support it there: the truth may be anywhere below.

    >>> curve = kaplan_meier(LifeData([10, 20, 30, 40], event=[1, 0, 1, 0]))
    >>> curve.reliability([5, 10, 30]).tolist()
    [1.0, 0.75, 0.375]
    """
    data = as_life_data(data)
    data._need_exact_times("Kaplan–Meier", "Use rt.turnbull(data), which takes any censoring.")
    return KaplanMeier(data, RiskTable.of(data._in_order()))


@dataclass(frozen=True, repr=False, eq=False)
class KaplanMeier(Tabled):
    """A step function that estimates R(t). Its methods take a number or an array."""

    data: LifeData
    _risk: RiskTable

    @property
    def times(self) -> Floats:
        """The distinct failure times tᵢ, in order."""
        return self._risk.times

    @property
    def at_risk(self) -> Counts:
        """The number of units nᵢ at risk at each failure time."""
        return self._risk.at_risk

    @property
    def failures(self) -> Counts:
        """The number of failures dᵢ at each failure time."""
        return self._risk.failures

    def reliability(self, t: Value) -> Value:
        """R(t) = Π (1 − dᵢ/nᵢ) over tᵢ ≤ t.

        >>> kaplan_meier([10, 20, 30, 40]).reliability(10)
        0.75
        """
        return self._at(t, self._reliability)

    def unreliability(self, t: Value) -> Value:
        """F(t) = 1 − R(t), which keeps its digits when it is tiny.

        >>> kaplan_meier([10, 20, 30, 40]).unreliability(10)
        0.25
        """
        return self._at(t, self._unreliability)

    def standard_error(self, t: Value) -> Value:
        """Greenwood's error of R(t): R(t) σ, with σ² = Σ dᵢ/(nᵢ (nᵢ − dᵢ)). It is 0 once R is 0.

        >>> kaplan_meier([10, 20, 30, 40]).standard_error(20)
        0.25
        """
        return self._at(t, self._standard_error)

    def cumulative_hazard(self, t: Value) -> Value:
        """H(t) = −ln R(t). It is ∞ once R is 0.

        >>> round(kaplan_meier([10, 20, 30, 40]).cumulative_hazard(20), 4)
        0.6931
        """
        return self._at(t, self._cumulative_hazard)

    def nelson_aalen(self, t: Value) -> Value:
        """The other estimate of H(t): Σ dᵢ/nᵢ over tᵢ ≤ t. It is always finite.

        >>> round(kaplan_meier([10, 20, 30, 40]).nelson_aalen(20), 4)
        0.5833
        """
        return self._at(t, np.append(0.0, np.cumsum(self.failures / self.at_risk)))

    def number_at_risk(self, t: Value) -> Value:
        """How many units had neither failed nor been censored before t.

        >>> kaplan_meier([10, 20, 30, 40]).number_at_risk(20)
        3
        """
        return unwrapped(self._risk.number_at_risk(as_floats(t, "t")))

    def reliability_bounds(
        self, t: Value, confidence: float = 0.95, method: str = "log-log", *, side: str = "both"
    ) -> Bounds:
        """Bounds on R(t) that hold at each time taken alone.

        "log-log" gives R^exp(±zσ/ln R), and "plain" gives R (1 ± zσ) cut to [0, 1]. Before the
        first failure both are [1, 1], because Greenwood's formula has nothing to go on. Once R is
        0, they run from 0 to the upper bound of the step before.

        >>> bounds = kaplan_meier([10, 20, 30, 40]).reliability_bounds(20)
        >>> round(bounds.lower, 4), round(bounds.upper, 4)
        (0.0578, 0.8449)
        """
        lower, upper = self._pointwise(confidence, method, side)
        return self._bounds(t, self._at(t, lower), self._at(t, upper), confidence)

    def band(self, t: Value, confidence: float = 0.95) -> Bounds:
        """Hall and Wellner's band, which holds at all times at once: R ± k (1 + nσ²) R/√n.

        With no censoring it is Kolmogorov's band. It rests on a large sample, and can be too narrow
        with few failures or heavy random censoring. Where censoring has left fewer than 10 units at
        risk, the lower edge is 0: the formula would claim far too much there.

        >>> band = kaplan_meier(range(1, 101)).band(50)
        >>> round(band.lower, 4), round(band.upper, 4)
        (0.3642, 0.6358)
        """
        critical_score(confidence)
        if not self.times.size:
            raise UndefinedError("A confidence band needs a failure, and no unit has failed.")
        times = as_floats(t, "t")
        lower, upper = hall_wellner(
            self._reliability, self._greenwood, self._risk.units, float(confidence)
        )
        censored = self.data.lower[~self.data.event & (self.data.count > 0)]
        few = self._risk.number_at_risk(times) < _ENOUGH_AT_RISK
        unsupported = few & (times > censored.min(initial=inf))
        lower_edge = unwrapped(np.where(unsupported, 0.0, self._at(times, lower)))
        return self._bounds(times, lower_edge, self._at(times, upper), confidence)

    def quantile(self, p: Value) -> Value:
        """The first time at which R ≤ 1 − p, or `math.inf` if the curve never falls so far.

        Where R equals 1 − p along a step, this is the step's start; some programs give its middle.

        >>> kaplan_meier(LifeData([10, 20, 30, 40], [1, 0, 0, 0])).quantile([0.25, 0.5]).tolist()
        [10.0, inf]
        """
        shares = as_probabilities(p, "p")
        wanted = shares.ravel() * (1 - 2 * _ROUNDING)  # A float such as 0.1 is itself rounded.
        doubt = 4 * _ROUNDING * len(self._unreliability)
        steps = np.searchsorted(self._unreliability, wanted * (1 - doubt))
        certain = np.searchsorted(self._unreliability, wanted * (1 + doubt))
        for i in np.flatnonzero(steps < certain):
            while steps[i] < certain[i] and self._exact_unreliability(steps[i]) < wanted[i]:
                steps[i] += 1
        return self._start_of(steps.reshape(shares.shape))

    def median(self) -> float:
        """The first time at which R ≤ 1/2, or `math.inf` if that is not reached.

        >>> kaplan_meier([10, 20, 30, 40]).median()
        20.0
        """
        return float(self.quantile(0.5))

    def quantile_bounds(
        self, p: Value, confidence: float = 0.95, method: str = "log-log", *, side: str = "both"
    ) -> Bounds:
        """The first times at which the lower and the upper bound of R fall to 1 − p.

        A bound that is not reached is `math.inf`. No standard error goes into these: it is NaN.

        >>> kaplan_meier([10, 20, 30, 40]).quantile_bounds(0.5)
          p  estimate  lower 95 %   upper 95 %
        0.5        20          10  not reached
        """
        shares = as_probabilities(p, "p")
        lower, upper = (
            self._start_of(np.searchsorted(np.maximum.accumulate(1 - edge), shares))
            for edge in self._pointwise(confidence, method, side)
        )
        no_error = unwrapped(np.full(shares.shape, np.nan))
        at = "p", unwrapped(shares)
        return QuantileBounds(self.quantile(p), lower, upper, no_error, float(confidence), at)

    def mean(self, horizon: float | None = None) -> float:
        """The area under the curve, up to `horizon` or else up to the last observation.

        If the curve has not reached 0 by then, this is a restricted mean, E min(T, horizon), which
        is less than the mean life. So it is whenever the last observation is censored.

        >>> curve = kaplan_meier([10, 20, 30, 40])
        >>> curve.mean(), curve.mean(horizon=20)
        (25.0, 17.5)
        """
        return Area.under(self._risk, horizon).mean

    def mean_bounds(
        self,
        horizon: float | None = None,
        *,
        confidence: float = 0.95,
        side: str = "both",
        corrected: bool = False,
    ) -> Bounds:
        """That area ± z standard errors. The table names the horizon if the mean is restricted.

        The variance is Σ Aᵢ² dᵢ/(nᵢ (nᵢ − dᵢ)), where Aᵢ is the area after tᵢ. `corrected=True`
        multiplies it by m/(m − 1) for m failures, which with no censoring gives the usual s²/n.

        >>> round(kaplan_meier([10, 20, 30, 40]).mean_bounds(corrected=True).standard_error, 4)
        6.455
        """
        return Area.under(self._risk, horizon).bounds(confidence, side, corrected)

    def table(self, confidence: float = 0.95) -> Table:
        """One row for each failure time, with log-log bounds on R.

        >>> kaplan_meier([10, 20, 20, 40]).table().rows[1][:4]
        (20.0, 3, 2, 0.25)
        """
        return table_of(self._columns(confidence))

    def intervals(self) -> Table:
        """Estimates of the density and the hazard, from each failure time to the next.

        fᵢ = (R(tᵢ₋₁) − R(tᵢ))/(tᵢ − tᵢ₋₁), and hᵢ is fᵢ over the mean of those two values of R.
        The first interval starts at 0. Failures at 0 take no time, so they belong to no interval.

        >>> kaplan_meier([10, 30]).intervals()
        start  end  density     hazard
            0   10     0.05  0.0666667
           10   30    0.025        0.1
        """
        later = self.times > 0
        start, end = np.append(0.0, self.times)[:-1][later], self.times[later]
        before, after = self._reliability[:-1][later], self._reliability[1:][later]
        density = before * (self.failures / self.at_risk)[later] / (end - start)
        hazard = 2 * density / (before + after)
        return table_of({"start": start, "end": end, "density": density, "hazard": hazard})

    # Each array below has a value for every step: before the first failure, and after each.

    @cached_property
    def _reliability(self) -> Floats:
        return np.append(1.0, self._risk.reliability())

    @cached_property
    def _unreliability(self) -> Floats:
        return np.append(0.0, self._risk.unreliability())

    @cached_property
    def _cumulative_hazard(self) -> Floats:
        with np.errstate(divide="ignore"):
            early, late = -np.log1p(-self._unreliability), -np.log(self._reliability)
        return np.where(self._reliability > 0.5, early, late)

    @cached_property
    def _greenwood(self) -> Floats:
        return np.append(0.0, np.cumsum(self._risk.greenwood_terms()))

    @cached_property
    def _standard_error(self) -> Floats:
        return np.asarray(self._reliability * np.sqrt(self._greenwood))

    def _at(self, t: Value, steps: Floats) -> Value:
        return unwrapped(np.asarray(steps[np.searchsorted(self.times, as_floats(t, "t"), "right")]))

    def _start_of(self, steps: Any) -> Value:
        return unwrapped(np.asarray(np.concatenate([[0.0], self.times, [inf]])[steps]))

    def _exact_unreliability(self, step: int) -> float:
        return self._risk.exact_unreliability(step - 1) if step else 0.0

    def _pointwise(self, confidence: float, method: str, side: str) -> tuple[Floats, Floats]:
        score = critical_score(confidence, side)
        lower, upper = pointwise(self._reliability, self._greenwood, score, method)
        return lower * (side != "upper"), np.maximum(upper, side == "lower")

    def _bounds(self, t: Value, lower: Value, upper: Value, confidence: float) -> Bounds:
        at = "t", unwrapped(as_floats(t, "t"))
        error = self.standard_error(t)
        return Bounds(self.reliability(t), lower, upper, error, float(confidence), at)

    def _columns(self, confidence: float = 0.95) -> dict[str, NDArray[Any]]:
        lower, upper = self._pointwise(confidence, "log-log", "both")
        return {
            "time": self.times,
            "at risk": self.at_risk,
            "failures": self.failures,
            "reliability": self._reliability[1:],
            "standard error": self._standard_error[1:],
            f"lower {100 * confidence:g} %": lower[1:],
            f"upper {100 * confidence:g} %": upper[1:],
            "cumulative hazard": self._cumulative_hazard[1:],
        }

    def _headline(self) -> str:
        return f"Kaplan–Meier estimate from {self.data._headline()}"

    def _notes(self) -> list[str]:
        median = "not reached" if self.median() == inf else as_text(self.median())
        mean, last = as_text(self.mean()), as_text(float(self._risk.exit_times[-1]))
        if self._reliability[-1] == 0:
            return [f"Median {median}. Mean {mean}."]
        return [
            f"Median {median}. Mean {mean}, restricted to {last}.",
            f"The last observation is censored: the data do not show R beyond {last}.",
        ]
