"""A life that runs on another life's clock."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._numbers import Floats
from relteach.lifetimes._inverse import first_reaching
from relteach.lifetimes._lifetime import Lifetime
from relteach.lifetimes._logs import LogChances, from_the_right, log_complement
from relteach.lifetimes._times import Landmarks, Times

_LAST_READINGS = np.array([1e200, 1e250])


class Composed(Lifetime):
    """H(t) = H_outer(H_clock(t)): `outer` is what an exponential of rate 1 would turn into.

    Any distortion R ↦ q̄(R) has this form, with q̄(exp(−t)) as the outer life's reliability.
    """

    def __init__(self, outer: Lifetime, clock: Lifetime, text: str) -> None:
        self._outer, self._clock, self._text = outer, clock, text

    def __repr__(self) -> str:
        return self._text

    def _parts(self) -> list[Lifetime]:
        return [self._clock]

    def _parameters(self) -> list[Any]:
        return [*self._outer._parameters(), *self._clock._parameters()]

    def _has_quick_formulas(self) -> bool:
        return self._clock._is_exponential() and self._outer._has_quick_formulas()

    def _support(self) -> tuple[float, float]:
        return self._ends

    @cached_property
    def _ends(self) -> tuple[float, float]:
        with np.errstate(all="ignore"):
            start, end = self._clock._time_at(np.array(self._outer._support())).tolist()
        return start, end

    @cached_property
    def _landmarks(self) -> Landmarks:
        outer = self._outer._landmarks
        corners = Landmarks.corners(self._clock._time_at(outer.origins[outer.origins > 0]))
        return Landmarks.joined([self._clock._landmarks, self._own_landmarks(), corners])

    # Numbers.

    def _on_the_clock(self, t: Times) -> Times:
        return Times.at(self._clock._cumulative_hazard(t))

    def _log_chances(self, t: Times) -> LogChances:
        used = self._on_the_clock(t)
        log_r, log_f = self._outer._log_chances(used)
        if (late := self._is_off_the_clock(t, used)).any():
            log_r[late] = -self._carried_on(t[late].since())[0]
            log_f[late] = log_complement(log_r[late])
        return log_r, log_f

    def _is_off_the_clock(self, t: Times, used: Times) -> NDArray[np.bool_]:
        """Where the clock's H overflows. Under a heavy outer tail, the life is not over by then."""
        late = (used.offset > _LAST_READINGS[1]) & (t.since(self._clock._support()[1]) < 0)
        return np.asarray(late & bool(late.any() and np.isfinite(self._last_trend).all()))

    @cached_property
    def _last_trend(self) -> Floats:
        """At the clock's last reading: t, H, t h(t), and the power of t at which that grows."""
        times, used = self._clock._time_at(_LAST_READINGS), Times.at(_LAST_READINGS)
        slopes = (
            times * hazard_however_late(self._clock, Times.at(times)) * self._outer._hazard(used)
        )
        growth = np.log(slopes[1] / slopes[0]) / np.log(times[1] / times[0])
        return np.array([times[1], self._outer._cumulative_hazard(used)[1], slopes[1], growth])

    def _carried_on(self, times: Floats) -> tuple[Floats, Floats]:
        """H and h if that trend goes on, as with a power tail on a Weibull or Gompertz clock."""
        from scipy.special import exprel

        last, used, slope, growth = self._last_trend
        x = np.log(times / last)
        return used + slope * x * exprel(growth * x), slope * np.exp(growth * x) / times

    def _hazard(self, t: Times) -> Floats:
        def product(t: Times) -> Floats:
            own = hazard_however_late(self._clock, t)
            waiting = (own == 0) & (t.since(self._clock._support()[0]) != 0)
            return np.where(waiting, 0.0, self._outer._hazard(self._on_the_clock(t)) * own)

        hazard = from_the_right(product, t)
        if (late := self._is_off_the_clock(t, self._on_the_clock(t))).any():
            hazard[late] = self._carried_on(t[late].since())[1]
        return hazard

    def _time_at(self, cumulative_hazard: Floats) -> Floats:
        used = self._outer._time_at(cumulative_hazard)
        times = self._clock._time_at(used)
        if (late := (used > _LAST_READINGS[1]) & (cumulative_hazard < np.inf)).any():
            ends = self._clock._support()
            times[late] = first_reaching(
                lambda t: self._cumulative_hazard(Times.at(t)), cumulative_hazard[late], *ends
            )
        return times

    def _mean(self) -> float:
        if self._clock._is_exponential():
            return self._outer._mean() * self._clock._mean()
        return super()._mean()

    def _variance(self) -> float:
        if self._clock._is_exponential():
            return self._outer._variance() * self._clock._variance()
        return super()._variance()

    def _mean_left(self, t: Times) -> Floats:
        if not self._clock._is_exponential():
            return super()._mean_left(t)
        left = self._outer._mean_left(self._on_the_clock(t)) * self._clock._mean()
        return left - np.minimum(t.since(), 0)

    def _draw(self, size: int, generator: np.random.Generator) -> Floats:
        return self._clock._time_at(self._outer._draw(size, generator))

    # Formulas.

    def _reliability_formula(self, t: Any) -> Any:
        return self._outer._reliability_formula(self._clock._cumulative_hazard_formula(t))

    def _hazard_formula(self, t: Any) -> Any:
        used = self._clock._cumulative_hazard_formula(t)
        return self._outer._hazard_formula(used) * self._clock._hazard_formula(t)

    def _mean_formula(self) -> Any:
        if self._clock._is_exponential():
            return self._outer._mean_formula() * self._clock._mean_formula()
        return super()._mean_formula()


def hazard_however_late(life: Lifetime, t: Times) -> Floats:
    """h(t). Some lives give none once H is huge, and there it comes from the slope of ln H."""
    hazard = life._hazard(t)
    if (late := np.isnan(hazard) & (t.since(life._support()[1]) < 0)).any():
        times = t[late].since()
        near = np.outer(1 + 1e-3 * np.arange(-2, 3), times)
        used = life._cumulative_hazard(Times.at(near.ravel())).reshape(near.shape)
        hazard[late] = used[2] * (np.array([1, -8, 0, 8, -1]) @ np.log(used)) / (12e-3 * times)
    return hazard
