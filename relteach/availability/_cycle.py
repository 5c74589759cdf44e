"""The mean cycle of a line, in floats: an attempt to start, a run, and the stop that ends it.

A mode stops the line in one of two ways. Between jumps, with the density hᵢ(t) R_sys(t). Or at an
instant where its R jumps, as every R may at a start, and there the rule for ties shares the stop.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from relteach._errors import DivergentError, NotConvergedError
from relteach._numbers import Floats
from relteach.availability._mode import FailureMode
from relteach.availability._ties import Order, cost_without_each, of_the_others, shares
from relteach.lifetimes import Lifetime
from relteach.lifetimes._quadrature import log_area_up_to
from relteach.lifetimes._times import Landmarks, Times

_VALUES_AT_ONCE = 2_000_000
_SPENT = 40.0  # past this H, what is left of a life is below a float's last digit
_LOG_SMALLEST = np.log(1e-290)


@dataclass(frozen=True)
class Cycle:
    """The integrals of a line. Each has a version for all the lines that lack one of its modes."""

    modes: Sequence[FailureMode]
    order: Order

    @cached_property
    def at_start(self) -> Floats:
        """The chance that each mode stops the line at a start."""
        return shares(self._failing_at_start[:, np.newaxis], self.order)[:, 0]

    @cached_property
    def after_start(self) -> Floats:
        """The chance that each mode stops the line after a start: ∫ hᵢ(t) R_sys(t) dt."""

        def log_integrand(t: Times) -> Floats:
            log_r = self._log_reliabilities(t)
            return np.asarray(self._log_hazards(t, log_r) + log_r.sum(axis=0))

        chances = self._smooth_area(log_integrand)
        for log_reaching, q in self._steps():
            chances += shares(q, self.order) @ np.exp(log_reaching.sum(axis=0))
        # Their sum is the chance of a good start that ends some day, which takes no integral.
        started, lasted = self._log_reliabilities(Times.at([0.0, np.inf])).sum(axis=0)
        stopped = np.exp(started) * -np.expm1(lasted - started) if started > -np.inf else 0.0
        if not abs(chances.sum() - stopped) <= 2e-9 * stopped + 1e-280:
            raise NotConvergedError(
                f"The modes' chances of stopping the line add up to {chances.sum():.10g} and not "
                f"to {stopped:.10g}. An uptime has a spike that is too narrow for floats to follow."
            )
        return chances

    @cached_property
    def mtbf(self) -> float:
        """∫ R_sys(t) dt."""
        mean = float(self._mean_uptimes(lambda logs: logs.sum(axis=0, keepdims=True))[0])
        if mean == np.inf and self._log_reliabilities(Times.at(np.inf)).sum() == -np.inf:
            raise DivergentError(
                "The line surely stops, but the tails of its uptimes are so heavy that its MTBF "
                "is infinite. In the long run its availability is 1."
            )
        return mean

    def without_each(self, repairs: Floats) -> tuple[Floats, Floats]:
        """The mean uptime and the mean downtime of a cycle, without each mode in turn."""
        log_repairs = np.log(repairs)[:, np.newaxis]

        def log_integrand(t: Times) -> Floats:
            log_r = self._log_reliabilities(t)
            losing = of_the_others(np.logaddexp, log_repairs + self._log_hazards(t, log_r))
            return losing + of_the_others(np.add, log_r)

        down = cost_without_each(self._failing_at_start[:, np.newaxis], repairs, self.order)[:, 0]
        down += self._smooth_area(log_integrand, spare=1)
        for log_reaching, q in self._steps(spare=1):
            reaching = np.exp(of_the_others(np.add, log_reaching))
            down += (reaching * cost_without_each(q, repairs, self.order)).sum(axis=1)
        return self._mean_uptimes(lambda logs: of_the_others(np.add, logs), spare=1), down

    # The modes' curves, a row for each.

    @cached_property
    def _lives(self) -> list[Lifetime]:
        return [mode._running for mode in self.modes]

    @cached_property
    def _starting(self) -> Floats:
        return np.array([float(mode.start_probability) for mode in self.modes])

    @cached_property
    def _failing_at_start(self) -> Floats:
        """1 − Rᵢ(0), to which an uptime that can be 0 adds."""
        refusing = np.array([float(1 - mode.start_probability) for mode in self.modes])
        at_once = np.exp([life._log_chances(Times.at(0.0))[1][0] for life in self._lives])
        return np.asarray(np.minimum(refusing + self._starting * at_once, 1))

    def _log_reliabilities(self, t: Times) -> Floats:
        used = np.array([life._cumulative_hazard(t) for life in self._lives])
        return np.asarray(np.log(self._starting)[:, np.newaxis] - used)

    def _log_hazards(self, t: Times, log_r: Floats) -> Floats:
        """ln h between the jumps. A mode that has surely struck already has none."""
        logs = np.array([life._log_density(t) for life in self._lives])
        logs += np.log(self._starting)[:, np.newaxis] - log_r
        return np.where(log_r > -np.inf, logs, -np.inf)

    # Sums and areas. With `spare=1` they go on for as long as all modes but one may last.

    def _mean_uptimes(self, joined: Callable[[Floats], Floats], spare: int = 0) -> Floats:
        """The area under each R whose logarithm is `joined` from the modes' own."""
        endless = joined(self._log_reliabilities(Times.at(np.inf))) > -np.inf
        means = self._smooth_area(
            lambda t: np.where(endless, -np.inf, joined(self._log_reliabilities(t))), spare
        )
        # Until some hazard begins, every R is a staircase.
        jumps, smooth = self._jumps(spare), self._smooth_from
        last = [smooth] if smooth < np.inf else []
        edges = np.concatenate([[0.0], jumps[jumps < smooth], last])
        for part in self._batches(len(edges) - 1):
            heights = np.exp(joined(self._log_reliabilities(Times.at(edges[:-1][part]))))
            means += heights @ np.diff(edges)[part]
        return np.where(endless[:, 0], np.inf, means)

    def _smooth_area(self, log_integrand: Callable[[Times], Floats], spare: int = 0) -> Floats:
        start, end = self._smooth_from, _smallest([x._support()[1] for x in self._lives], spare)
        if start >= end:
            return np.zeros(len(log_integrand(Times.at(1.0))))
        jumps = self._jumps(spare)
        areas = log_area_up_to(
            log_integrand,
            start,
            Times.at(end),
            Landmarks.joined(life._landmarks for life in self._lives),
            jumps=jumps[jumps >= start],
            negligible=_LOG_SMALLEST,
            rows=len(self.modes),
        )
        return np.exp(areas[:, 0])

    def _steps(self, spare: int = 0) -> Iterator[tuple[Floats, Floats]]:
        """At the jumps after 0: each mode's ln P(T ≥ t), and its chance of striking there."""
        jumps = self._jumps(spare)
        for part in self._batches(len(jumps)):
            t, just_before = Times.at(jumps[part]), Times.at(np.nextafter(jumps[part], 0))
            stepped = np.array([[life._has_jumps()] for life in self._lives])
            log_r = self._log_reliabilities(t)
            log_reaching = np.where(stepped, self._log_reliabilities(just_before), log_r)
            yield log_reaching, np.clip(np.nan_to_num(-np.expm1(log_r - log_reaching)), 0, 1)

    @cached_property
    def _smooth_from(self) -> float:
        return max(0.0, min(life._hazard_begins() for life in self._lives))

    def _jumps(self, spare: int) -> Floats:
        if not any(life._has_jumps() for life in self._lives):
            return np.empty(0)
        end = _smallest(self._spent_at, spare)
        times = np.unique(np.concatenate([life._jumps(0.0, end) for life in self._lives]))
        return times[times > 0]

    @cached_property
    def _spent_at(self) -> list[float]:
        return [float(life._time_at(np.array([_SPENT]))[0]) for life in self._lives]

    def _batches(self, times: int) -> Iterator[slice]:
        size = max(1, _VALUES_AT_ONCE // len(self.modes))
        return (slice(start, start + size) for start in range(0, times, size))


def _smallest(values: Sequence[float], spare: int) -> float:
    return sorted([*values, np.inf])[spare]
