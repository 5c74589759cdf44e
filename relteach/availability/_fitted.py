"""A line that was fitted to a stop log, and knows how well it matches that log."""

from __future__ import annotations

from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np

from relteach._errors import InputError, UndefinedError
from relteach._numbers import Seed
from relteach._results import Table
from relteach.availability._bootstrap import Bootstrap, bootstrap
from relteach.availability._empirical import staircases
from relteach.availability._fitting import Choices, Fitting
from relteach.availability._line import Line
from relteach.availability._log import Flags, StopLog, counted
from relteach.availability._mode import FailureMode
from relteach.availability._results import ByMode
from relteach.lifetimes import Discrete, Gamma, Weibull

_PLANNED_STEPS = 200


def fit_line(
    log: StopLog,
    *,
    uptime: Any = Weibull,
    downtime: Any = Gamma,
    ties: Any = "random",
    non_competing: Any = (),
    min_stops: int = 5,
) -> FittedLine:
    """The line that a stop log shows, with a mode for each cause of its failures.

    A mode's uptimes are censored by the other modes and by planned stops. Its downtimes are
    complete. Uptimes of 0 are false starts, which give each R(0) under the rule for `ties`.

    `uptime` and `downtime` are a family as for `fit`, "best" for the lowest AIC, or None for no
    family at all. A mapping gives some modes their own, and leaves the rest at the default. Only a
    downtime's mean enters the availability, and a gamma fit keeps the log's mean whatever the true
    law. A mode with fewer than `min_stops` stops is exponential, and the result's `notes` say so.
    `non_competing` names the modes that keep their age through the stops of the others.

    >>> import relteach as rt
    >>> fitted = fit_line(rt.datasets.seven_mode_line().simulate(20_000, rng=1))
    >>> round(fitted["F6"].start_probability, 2), round(fitted.availability(), 2)
    (0.89, 0.81)
    """
    return FittedLine(log, Choices.checked(log, uptime, downtime, ties, non_competing, min_stops))


class FittedLine(Line):
    """A `Line` with the log and the fits behind it. `fit_line` makes one."""

    def __init__(self, log: StopLog, choices: Choices) -> None:
        fitting = Fitting(log, choices)
        super().__init__(fitting.modes(), fitting.ties)
        self._log, self._choices, self._notes = log, choices, fitting.notes()
        self._uptime_fits = {name: each.fit for name, each in fitting.uptimes.items()}
        self._downtime_fits = {name: each.fit for name, each in fitting.downtimes.items()}

    @property
    def log(self) -> StopLog:
        """What was fitted."""
        return self._log

    @property
    def uptime_fits(self) -> ByMode:
        """The `Fit` behind each uptime, with its errors and bounds, or None if there is none."""
        return ByMode("fit of its uptime", self._uptime_fits)

    @property
    def downtime_fits(self) -> ByMode:
        """The same for each downtime."""
        return ByMode("fit of its downtime", self._downtime_fits)

    @property
    def notes(self) -> tuple[str, ...]:
        """Where the fit fell back on something simpler, and what it left out."""
        return self._notes

    def comparison(self) -> Table:
        """The model's MTBF, MTTR and availability beside those observed in the log.

        The model runs with no planned stops. But each of those renews the line and brings one more
        start, so a log that has them gets a further column: the model, stopped as the log was. A
        gap in the record counts as one.

        >>> import relteach as rt
        >>> log = StopLog([30, 0, 45, 25], [5, 2, 10, 8], ["jam"] * 4)
        >>> fit_line(log, uptime=None, downtime=None).comparison()
                      model  observed
                MTBF     25        25
                MTTR   6.25      6.25
        availability    0.8       0.8
        """
        columns = {"model": _figures(self)}
        if self._cut_short[self._log.uptime > 0].any():
            columns["model with the planned stops"] = self._with_planned_stops
        columns["observed"] = _figures(self._log)
        rows = zip(("MTBF", "MTTR", "availability"), *columns.values(), strict=True)
        return Table(("", *columns), tuple(rows))

    def bootstrap(self, samples: int = 200, *, rng: Seed = 0) -> Bootstrap:
        """Draw the log's rows afresh, with replacement, and fit each new log in the same way.

        >>> import relteach as rt
        >>> fitted = fit_line(rt.datasets.seven_mode_line().simulate(500, rng=1))
        >>> bounds = fitted.bootstrap(20).availability(confidence=0.8)
        >>> bounds.lower < fitted.availability() < bounds.upper
        True
        """
        return bootstrap(self, self._log, self._choices, samples, rng)

    @cached_property
    def _cut_short(self) -> Flags:
        """The runs that no failure ended, but for one that ends with the log."""
        return np.append(~self._log.failed[:-1], self._log.planned[-1])

    @cached_property
    def _with_planned_stops(self) -> tuple[float, float, float]:
        """Planned stops become one more mode, which costs no time and counts as no failure."""
        ran = self._log.uptime > 0
        # A failure at the very time of a planned stop comes first.
        time = np.where(self._cut_short, np.nextafter(self._log.uptime, np.inf), self._log.uptime)
        ended = np.where(self._cut_short[ran], 0, -1)
        (life,) = staircases(time[ran], ended, 1, None, _PLANNED_STEPS)
        name = "planned" + "'" * max(len(str(name)) for name in self.names)
        line = self.with_mode(FailureMode(name, life, Discrete({0: 1})))
        failing = sum(line.stop_probabilities()[name] for name in self.names)
        return line.mtbf() / failing, line.mttr() / failing, line.availability()

    def _headline(self) -> str:
        return f"{super()._headline()}, fitted to {counted(int(self._log.failed.sum()), 'failure')}"

    def _sections(self) -> list[Table | str]:
        try:
            compared: Table | str = self.comparison()
        except InputError as error:
            compared = str(error)
        return [*super()._sections(), "The model beside the log:", compared, *self._notes]

    def _table(self, digits: int = 4) -> Table:
        modes, counts = super()._table(digits), self._log.summary().rows
        rows = (x[:2] + y[1:] for x, y in zip(counts, modes.rows, strict=True))
        return Table(("mode", "stops", "R(0)", *modes.columns[2:]), tuple(rows), digits)


def _figures(source: Line | StopLog) -> tuple[float, ...]:
    figures = []
    for find in source.mtbf, source.mttr, source.availability:
        figures.append(np.nan)
        with suppress(UndefinedError):
            figures[-1] = find()
    return tuple(figures)
