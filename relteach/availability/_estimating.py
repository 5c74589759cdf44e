"""One uptime or downtime, estimated from its own part of a log."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import NoMaximumError, NotConvergedError
from relteach._numbers import Floats
from relteach.availability._empirical import staircases
from relteach.availability._log import counted
from relteach.lifedata import Fit, LifeData, compare_fits, fit
from relteach.lifedata._fitting.families import family_name
from relteach.lifetimes import Discrete, Exponential, Lifetime, Mixture

BEST = "best"
_TRIED_FOR_BEST = ("exponential", "weibull", "lognormal", "gamma")
_GROUPED_FROM = 50_000
_GROUP_WIDTH = 1e-3


@dataclass(frozen=True)
class Estimate:
    """A life, the fit behind it if there is one, and what was done otherwise than asked."""

    life: Lifetime | None
    fit: Fit | None = None
    notes: tuple[str, ...] = ()


def as_family(family: Any) -> str | None:
    if family is None or (isinstance(family, str) and family.casefold() == BEST):
        return family and BEST
    return family_name(family)


def from_life_data(data: LifeData, family: str, min_stops: int) -> Estimate:
    """The family's fit. Where that would rest on too little, the exponential, which needs less."""
    if data.failures < min_stops and family != "exponential":
        reason = f"rests on {counted(data.failures, 'stop')}, too few for a shape"
    elif family != "exponential" and _equal_but_for_rounding(data):
        reason = "has times that differ only by rounding, which give no shape"
    else:
        try:
            best = compare_fits(data, _TRIED_FOR_BEST).best if family == BEST else fit(data, family)
            return _fitted(best)
        except (NoMaximumError, NotConvergedError):
            reason = f"has no best {family} fit, as happens when all its times are equal"
    return _fitted(fit(data, Exponential), f"{reason}, so it is exponential")


def _equal_but_for_rounding(data: LifeData) -> bool:
    """Subtraction leaves such times, and a family would follow them with a shape of 10¹⁵."""
    return bool(0 < data.time.max() - data.time[data.event].min() < 1e-9 * data.time.max())


def _fitted(found: Fit, *notes: str) -> Estimate:
    life = found.lifetime
    # A plant thinks in mean times, and not in rates.
    return Estimate(
        Exponential(scale=life.scale) if isinstance(life, Exponential) else life, found, notes
    )


def from_durations(
    times: Floats, family: str | None, min_stops: int, unfinished: Floats | None = None
) -> Estimate:
    """A life from times that may be 0, which no family allows, and from `unfinished` ones."""
    censored = np.empty(0) if unfinished is None else unfinished[unfinished > 0]
    positive = times[times > 0]
    if not positive.size:
        return Estimate(Discrete({0: 1}), notes=("is 0 every time",))
    if family is None:
        ended = np.repeat([0, -1], [len(times), len(censored)])
        return Estimate(staircases(np.append(times, censored), ended, 1, None)[0])
    event = np.arange(len(positive) + len(censored)) < len(positive)
    found = from_life_data(LifeData(np.append(positive, censored), event), family, min_stops)
    if not (zeros := len(times) - len(positive)):
        return found
    share = zeros / (len(times) + len(censored))
    life = Mixture([Discrete({0: 1}), found.life], [share, 1 - share])
    note = f"is 0 in {counted(zeros, 'stop')}, which are kept as a mass at zero"
    return Estimate(life, found.fit, (*found.notes, note))


class Runs:
    """The runs of a log, from which each mode takes its failures and its censored times."""

    def __init__(self, uptime: Floats) -> None:
        self._uptime = uptime
        self._times, self._group = np.unique(uptime, return_inverse=True)
        self.grouped = len(self._times) > _GROUPED_FROM
        if self.grouped:
            # Every mode is censored by nearly every run, so a long log would be read over and over.
            bands = np.floor(np.log(self._times) / _GROUP_WIDTH)
            self._group = np.unique(bands, return_inverse=True)[1][self._group]
        self._counts = np.bincount(self._group)
        self._sums = np.bincount(self._group, uptime)

    def of(self, own: NDArray[np.intp]) -> LifeData:
        """The runs at these positions as failures, and all the others as censored."""
        failures, groups = self._uptime[own], self._group[own]
        counts = self._counts - np.bincount(groups, minlength=len(self._counts))
        left = counts > 0
        if self.grouped:
            sums = self._sums - np.bincount(groups, failures, len(self._counts))
            censored = sums[left] / counts[left]
        else:
            censored = self._times[left]
        event = np.arange(len(own) + len(censored)) < len(own)
        count = np.append(np.ones(len(own), int), counts[left])
        return LifeData(np.append(failures, censored), event, count)


def on_its_own_clock(
    uptime: Floats, own: NDArray[np.intp], family: str | None, min_stops: int
) -> Estimate:
    """A non-competing mode's life: the running time from one of its stops to the next.

    Its age is not known at the start of the log. A run of unknown length censors the life that it
    falls in. To leave such lives out would favour the short ones.
    """
    clock = np.cumsum(np.nan_to_num(uptime))
    if not clock[-1]:
        return Estimate(None, notes=("cannot be seen in this log, so it is taken as endless",))
    stops = int((~np.isnan(uptime[own])).sum()) or len(own)
    steady = Exponential(scale=float(clock[-1]) / stops)
    breaks = np.append(np.flatnonzero(np.isnan(uptime)), len(uptime))
    seen_until = breaks[np.searchsorted(breaks, own, "right")] - 1
    due = np.append(own[1:], len(uptime))
    lives, ended = clock[np.minimum(due, seen_until)] - clock[own], due <= seen_until
    if (whole := int((lives[ended] > 0).sum())) < min_stops:
        few = counted(stops, "stop") if ended[:-1].all() else counted(whole, "whole cycle")
        return Estimate(
            steady, notes=(f"rests on {few}, too few for a shape, so it is exponential",)
        )
    found = from_durations(lives[ended], family, min_stops, lives[~ended])
    if isinstance(found.life, Exponential) and not ended[:-1].all():
        # A regular life that is often censored would seem longer than it is.
        return Estimate(steady, notes=found.notes)
    return found
