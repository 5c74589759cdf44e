"""Tests of goodness of fit, with p-values that allow for the parameters being estimated.

A fitted curve lies closer to its own data than the true curve does, so the usual tables give
p-values that are far too high. Here samples are drawn from the fit, and each is fitted afresh.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from relteach._errors import InputError, TooLargeError, UndefinedError
from relteach._numbers import Floats, Seed, as_count, as_generator
from relteach._results import Table
from relteach.lifedata._data import LifeData
from relteach.lifedata._fit import Fit, fit
from relteach.lifedata._risk import RiskTable
from relteach.lifedata._ties import tally
from relteach.lifetimes._logs import weighted
from relteach.lifetimes._times import Times

if TYPE_CHECKING:
    import pandas as pd

_MOST_LIVES = 100_000_000


@dataclass(frozen=True, repr=False)
class GoodnessOfFit:
    """A distance between the data and a fit, and how often the fit's own samples are as far."""

    test: str
    statistic: float
    p_value: float
    samples: int
    """The simulated samples behind the p-value. Any that had no maximum are not among them."""

    def to_frame(self) -> pd.DataFrame:
        """The result as a pandas DataFrame.

        >>> import relteach as rt
        >>> fitted = rt.fit(rt.datasets.bulbs(), rt.Exponential)
        >>> rt.anderson_darling(fitted, samples=99).to_frame().columns.tolist()
        ['test', 'statistic', 'p-value', 'simulated samples']
        """
        return self._table().to_frame()

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()

    def _table(self) -> Table:
        row = self.test, self.statistic, round(self.p_value, 6), self.samples
        return Table(("test", "statistic", "p-value", "simulated samples"), (row,))


def kolmogorov_smirnov(fitted: Fit, *, samples: int = 999, rng: Seed = 0) -> GoodnessOfFit:
    """D = the largest gap between the observed F(t) and the fitted one.

    With right censoring, the observed F is Kaplan–Meier's, up to the last time. The p-value has a
    simulation error of about √(p(1 − p)/samples); the default seed makes it repeatable.

    >>> import relteach as rt
    >>> test = kolmogorov_smirnov(rt.fit(rt.datasets.bulbs(), rt.Weibull), samples=99)
    >>> round(test.statistic, 4), test.p_value > 0.05
    (0.1541, True)
    """
    return _tested("Kolmogorov–Smirnov", _largest_gap, fitted, samples, rng)


def anderson_darling(fitted: Fit, *, samples: int = 999, rng: Seed = 0) -> GoodnessOfFit:
    """A² = n ∫ (observed F − F)² / (F(1 − F)) dF, which weighs the tails more than D does.

    Censoring and the p-value are as in `kolmogorov_smirnov`.

    >>> import relteach as rt
    >>> anderson_darling(rt.fit(rt.datasets.bulbs(), rt.Lognormal), samples=99).p_value < 0.05
    True
    """
    return _tested("Anderson–Darling", _weighted_area, fitted, samples, rng)


def _largest_gap(fitted: Fit) -> float:
    observed, _, log_f = _steps(fitted)
    model = np.exp(log_f)
    return float(np.max([observed - model[:-1], model[1:] - observed]))


def _weighted_area(fitted: Fit) -> float:
    """On a step at height c, the integral is c² ln F − (1 − c)² ln R − F between its ends."""
    observed, log_r, log_f = _steps(fitted)
    early, late = (
        weighted(observed**2, np.diff(log_f)),
        weighted((1 - observed) ** 2, np.diff(log_r)),
    )
    return fitted.data.units * float(np.sum(early - late) - np.exp(log_f[-1]))


def _steps(fitted: Fit) -> tuple[Floats, Floats, Floats]:
    """The heights of the observed steps, and the fit's ln R and ln F at their ends."""
    data = fitted.data
    table = RiskTable.of(data._in_order())
    ends = np.append(table.times, table.exit_times[-1])
    log_r, log_f = fitted.lifetime._log_chances(Times.at(ends))
    if not table.survivors[-1]:
        log_r[-1], log_f[-1] = -np.inf, 0
    return np.append(0, table.unreliability()), np.append(0, log_r), np.append(-np.inf, log_f)


def _tested(
    name: str, distance: Callable[[Fit], float], fitted: Fit, samples: int, rng: Seed
) -> GoodnessOfFit:
    _check(name, fitted, samples)
    generator, distances = as_generator(rng), []
    with np.errstate(all="ignore"):
        observed, draw_ends = distance(fitted), _ends_of_watch(fitted.data, generator)
        for _ in range(samples):
            lives = fitted.lifetime.sample(fitted.data.units, rng=generator)
            with suppress(InputError):
                distances.append(distance(_refitted(fitted, lives, draw_ends())))
    if len(distances) < samples / 2:
        raise UndefinedError(
            f"Only {len(distances)} of {samples} samples from this fit could be fitted in turn, "
            "too few for a p-value. The data hold too little to test this model."
        )
    as_far = int(np.sum(np.array(distances) >= observed * (1 - 1e-9)))
    return GoodnessOfFit(name, observed, (as_far + 1) / (len(distances) + 1), len(distances))


def _check(name: str, fitted: Fit, samples: int) -> None:
    if not isinstance(fitted, Fit):
        raise InputError(
            f"The {name} test takes what rt.fit returns, not a {type(fitted).__name__}."
        )
    fitted.data._need_exact_times(
        f"The {name} test", "Compare the families with rt.compare_fits and on probability paper."
    )
    if as_count(samples, "samples") < 19:
        raise InputError(f"samples is {samples}, but a p-value as low as 0.05 needs 19 or more.")
    if samples * fitted.data.units > _MOST_LIVES:
        raise TooLargeError(
            f"{samples:,} samples of {fitted.data.units:,} units are over the limit of "
            f"{_MOST_LIVES:,} simulated lives. Lower samples=, or judge the fit on probability "
            "paper: with so many units, a test rejects even harmless departures."
        )


def _ends_of_watch(data: LifeData, generator: np.random.Generator) -> Callable[[], Floats]:
    """A way to draw how long each unit would have been watched.

    A censored unit keeps its own time. One that failed draws a time no earlier from Kaplan–Meier's
    estimate of the censoring. In a test stopped at one time, all units get that time.
    """
    time, failed = np.repeat(data.lower, data.count), np.repeat(data.event, data.count)
    if failed.all():
        return lambda: np.full(len(time), np.inf)
    # A unit that failed at t was gone before the censoring at t, and so not at risk of it.
    earlier, began = np.where(failed, np.nextafter(time, 0), time), ~failed | (time > 0)
    censoring = RiskTable.of(tally(earlier[began], failed[began], None))
    watched = censoring.reliability()
    so_far = np.append(1, watched)[np.searchsorted(censoring.times, time)]
    ends = np.append(censoring.times, np.inf)

    def draw() -> Floats:
        level = so_far * generator.random(len(time))
        return np.where(failed, ends[np.searchsorted(-watched, -level)], time)

    return draw


def _refitted(fitted: Fit, lives: Floats, ends: Floats) -> Fit:
    time, fixed = np.minimum(lives, ends), fitted.fixed
    if fitted.family == "normal":  # Its lives can be negative, and a shift changes no distance.
        shift = -2 * min(float(time.min()), 0)
        time = time + shift
        fixed = {name: value + shift * (name == "mu") for name, value in fixed.items()}
    return fit(LifeData(time, lives <= ends), fitted.family, **fixed)
