"""How much a fitted line owes to the luck of its log."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from relteach._errors import InputError, UndefinedError
from relteach._numbers import Floats, Seed, as_count, as_floats, as_generator
from relteach._results import Shown, Table
from relteach.availability._fitting import Choices, Fitting
from relteach.availability._line import Line
from relteach.availability._log import StopLog
from relteach.availability._results import ByMode, Name
from relteach.lifedata._bounds import Bounds, critical_score

if TYPE_CHECKING:
    import pandas as pd

_LEAST_SAMPLES = 20


class Bootstrap(Shown):
    """The lines fitted to many resampled logs. Its bounds are percentiles over them.

    A mode that a resampled log happens to lack is absent from that line, and gains 0 there.
    """

    def __init__(self, line: Line, lines: Sequence[Line]) -> None:
        self._line, self._lines = line, tuple(lines)

    @property
    def line(self) -> Line:
        """The line fitted to the log itself, which gives the estimates."""
        return self._line

    @property
    def lines(self) -> tuple[Line, ...]:
        """The line fitted to each resampled log."""
        return self._lines

    def bounds(self, quantity: Callable[[Line], float], confidence: float = 0.95) -> Bounds:
        """Bounds on any number that a function finds from a line.

        >>> import relteach as rt
        >>> again = rt.fit_line(rt.datasets.seven_mode_line().simulate(300, rng=1)).bootstrap(20)
        >>> mttr = again.bounds(lambda line: line.mttr())
        >>> mttr.lower < mttr.estimate < mttr.upper
        True
        """
        critical_score(confidence)
        if not callable(quantity):
            raise InputError(f"Give a function of a line, such as rt.Line.mtbf, not {quantity!r}.")
        values = as_floats([quantity(line) for line in self._lines], "The quantity")
        return _percentiles(float(quantity(self._line)), values, confidence)

    def availability(self, confidence: float = 0.95) -> Bounds:
        """Bounds on the availability.

        >>> import relteach as rt
        >>> again = rt.fit_line(rt.datasets.seven_mode_line().simulate(300, rng=1)).bootstrap(20)
        >>> again.availability().confidence
        0.95
        """
        return self.bounds(Line.availability, confidence)

    def gain(self, mode: Name, confidence: float = 0.95) -> Bounds:
        """Bounds on the gain from removing one mode.

        >>> import relteach as rt
        >>> again = rt.fit_line(rt.datasets.seven_mode_line().simulate(300, rng=1)).bootstrap(20)
        >>> again.gain("F6").lower > 0
        True
        """
        i = self._line.names.index(self._line[mode].name)
        return _percentiles(self._line.gains()[mode], self._gains[:, i], confidence)

    def chances_of_first(self) -> ByMode:
        """The share of the resampled logs in which each mode has the largest gain.

        >>> import relteach as rt
        >>> again = rt.fit_line(rt.datasets.seven_mode_line().simulate(300, rng=1)).bootstrap(20)
        >>> again.chances_of_first()["F2"]
        0.0
        """
        first = self._ranks == 1
        shares = (first / first.sum(axis=1, keepdims=True)).mean(axis=0).tolist()
        return ByMode("first in", dict(zip(self._line.names, shares, strict=True)))

    def table(self, confidence: float = 0.95) -> Table:
        """The gains in order, with bounds on each gain and on its rank.

        >>> import relteach as rt
        >>> again = rt.fit_line(rt.datasets.seven_mode_line().simulate(300, rng=1)).bootstrap(20)
        >>> again.table(0.9).columns
        ('mode', 'gain', 'lower 90 %', 'upper 90 %', 'best rank', 'worst rank', 'first in')
        """
        critical_score(confidence)
        best = np.quantile(self._ranks, (1 - confidence) / 2, axis=0, method="lower").tolist()
        worst = np.quantile(self._ranks, (1 + confidence) / 2, axis=0, method="higher").tolist()
        first, rows = self.chances_of_first(), []
        for i, name in enumerate(self._line.names):
            gain = self.gain(name, confidence)
            rows.append(
                (name, gain.estimate, gain.lower, gain.upper, best[i], worst[i], first[name])
            )
        level = f"{100 * confidence:g} %"
        bounds = f"lower {level}", f"upper {level}", "best rank", "worst rank"
        rows.sort(key=lambda row: -row[1])
        return Table(("mode", "gain", *bounds, "first in"), tuple(rows))

    def to_frame(self) -> pd.DataFrame:
        """The table as a pandas DataFrame.

        >>> import relteach as rt
        >>> again = rt.fit_line(rt.datasets.seven_mode_line().simulate(300, rng=1)).bootstrap(20)
        >>> again.to_frame().shape[1]
        7
        """
        return self.table().to_frame()

    def _sections(self) -> list[Table | str]:
        return [self._headline(), self.table()]

    def _headline(self) -> str:
        found = self.availability()
        return (
            f"Availability {found.estimate:.4f}, with 95 % bounds {found.lower:.4f} to "
            f"{found.upper:.4f} from {len(self._lines):,} resampled logs"
        )

    @cached_property
    def _gains(self) -> Floats:
        """A row for each resampled log, and a column for each mode."""
        each = (dict(line.gains()) for line in self._lines)
        return np.array([[gains.get(name, 0.0) for name in self._line.names] for gains in each])

    @cached_property
    def _ranks(self) -> Floats:
        """1 for the largest gain. Equal gains share the better rank."""
        return np.array([np.searchsorted(np.sort(-row), -row) + 1 for row in self._gains])


def bootstrap(line: Line, log: StopLog, choices: Choices, samples: int, rng: Seed) -> Bootstrap:
    """A row is a whole cycle, so drawing rows keeps each uptime with its cause and its downtime."""
    if as_count(samples, "samples") < _LEAST_SAMPLES:
        raise InputError(f"samples is {samples}, but bounds need {_LEAST_SAMPLES} or more.")
    generator, lines = as_generator(rng), []
    for _ in range(samples):
        try:
            fitting = Fitting(log[generator.integers(len(log), size=len(log))], choices)
            lines.append(Line(fitting.modes(), fitting.ties))
        except UndefinedError as error:
            raise UndefinedError(
                f"The log is too short for a bootstrap. One resample could not be fitted: {error}"
            ) from None
    return Bootstrap(line, lines)


def _percentiles(estimate: float, values: Floats, confidence: float) -> Bounds:
    critical_score(confidence)
    # The kth smallest of n values has, on average, the share k/(n + 1) of the law below it.
    tails = [(1 - confidence) / 2, (1 + confidence) / 2]
    method = "weibull" if np.isfinite(values).all() else "nearest"
    lower, upper = np.quantile(values, tails, method=method).tolist()  # type: ignore[call-overload]
    spread = float(values.std(ddof=1)) if np.isfinite(values).all() else np.inf
    return Bounds(estimate, lower, upper, spread, float(confidence))
