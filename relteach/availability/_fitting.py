"""From a stop log to the failure modes that made it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, UndefinedError, listed, unknown
from relteach._numbers import as_count
from relteach.availability._empirical import MOST_STEPS, staircases
from relteach.availability._estimating import (
    Estimate,
    Runs,
    as_family,
    from_durations,
    from_life_data,
    on_its_own_clock,
)
from relteach.availability._inverse import chances_of_striking
from relteach.availability._log import StopLog, counted
from relteach.availability._mode import FailureMode, finite_mean
from relteach.availability._results import Name
from relteach.availability._ties import Order, Ties, as_ties, order_of
from relteach.lifetimes import Exponential

_FAR_OFF = 0.1


@dataclass(frozen=True)
class Choices:
    """How a log is to be fitted. The bootstrap fits each of its samples in the same way."""

    uptime: Mapping[Name, str | None]
    downtime: Mapping[Name, str | None]
    ties: Ties
    non_competing: frozenset[Name]
    min_stops: int

    @classmethod
    def checked(
        cls, log: StopLog, uptime: Any, downtime: Any, ties: Any, non_competing: Any, least: int
    ) -> Choices:
        if not isinstance(log, StopLog):
            raise InputError(
                f"Give a StopLog, not {type(log).__name__}. rt.read_stop_log makes one from a "
                "file or a DataFrame."
            )
        if not (names := log.modes):
            raise UndefinedError("This log has no failure, so there is no mode to fit.")
        non_competing = () if non_competing is None else non_competing
        several = isinstance(non_competing, Iterable) and not isinstance(non_competing, str)
        return cls(
            _families(uptime, names, "weibull"),
            _families(downtime, names, "gamma"),
            as_ties(ties, names),
            frozenset(_known(non_competing if several else [non_competing], names)),
            max(1, as_count(least, "min_stops")),
        )


class Fitting:
    """The three parts of each mode: its downtime, its start probability and its uptime."""

    def __init__(self, log: StopLog, choices: Choices) -> None:
        if np.isnan(log.uptime[log.failed]).all():
            raise UndefinedError(
                "No failure in this log has a known uptime, so none can be fitted."
            )
        self._log, self._choices, self._names = log, choices, log.modes
        self._competing = np.array([name not in choices.non_competing for name in self._names])
        self._mode = np.where(log.failed, np.searchsorted(log._mode_codes, log._codes), -1)
        self._ran = log.uptime > 0
        # For each row, the competing mode that ended it, or −1.
        self._rival = np.where(self._competing[self._mode], self._mode, -1)

    @cached_property
    def ties(self) -> Ties:
        ties = self._choices.ties
        return ties if isinstance(ties, str) else tuple(x for x in ties if x in self._names)

    def modes(self) -> list[FailureMode]:
        return [
            FailureMode(
                name,
                self.uptimes[name].life,
                self.downtimes[name].life,
                start,
                competing=bool(competing),
            )
            for name, start, competing in zip(
                self._names, self._start_probabilities(), self._competing, strict=True
            )
        ]

    @cached_property
    def downtimes(self) -> dict[Name, Estimate]:
        """Every repair is seen to its end, so these times are complete."""
        found, downtime = {}, self._log.downtime
        timed = np.where(np.isnan(downtime), -1, self._mode)
        for name, rows in zip(self._names, self._rows_by_mode(timed), strict=True):
            if rows.size:
                family = self._choices.downtime[name]
                found[name] = from_durations(downtime[rows], family, self._choices.min_stops)
            else:
                usual = from_durations(np.array([self._log.mttr()]), "exponential", 1).life
                found[name] = Estimate(usual, notes=("was never seen, so it has the log's mean",))
        return found

    @cached_property
    def uptimes(self) -> dict[Name, Estimate]:
        """A run that one mode ended is a censored time for each of the others."""
        found, choices = {}, self._choices
        everywhere, after_start = map(self._rows_by_mode, (self._mode, self._mode[self._ran]))
        for i, name in enumerate(self._names):
            family = choices.uptime[name]
            if not self._competing[i]:
                uptime = self._log.uptime
                found[name] = on_its_own_clock(uptime, everywhere[i], family, choices.min_stops)
            elif not after_start[i].size:
                found[name] = self._never_seen_running(everywhere[i])
            elif family is None:
                found[name] = Estimate(self._staircases[i])
            else:
                data = self._runs.of(after_start[i])._described(unit=self._log.unit)
                found[name] = from_life_data(data, family, choices.min_stops)
        return found

    def notes(self) -> tuple[str, ...]:
        """What was done otherwise than asked, with the modes that share a note named together."""
        sharing: dict[tuple[str, str], list[Name]] = {}
        for part, estimates in ("uptime", self.uptimes), ("downtime", self.downtimes):
            for name, estimate in estimates.items():
                for note in estimate.notes:
                    sharing.setdefault((part, note), []).append(name)
        notes = [
            f"The {part} of {'each of ' * (len(names) > 1)}{listed(names, len(names))} {note}."
            for (part, note), names in sharing.items()
        ]
        return (*notes, *self._notes_on_mean_downtimes(), *self._notes_on_the_log())

    def _notes_on_mean_downtimes(self) -> Iterable[str]:
        """Availability takes only the mean of a downtime, and a family that fits ill misses it."""
        off = []
        for name, *_, seen in self._log.summary().rows:
            fitted = self._mean_downtime(name)
            if abs(fitted - seen) > _FAR_OFF * seen:
                off.append(f"{name!r} ({fitted:.3g} against {seen:.3g})")
        if off:
            yield (
                f"The fitted mean downtime is far from the log's for {', '.join(off)}. With "
                "downtime=rt.Gamma or None, each mode keeps the log's mean."
            )

    def _notes_on_the_log(self) -> Iterable[str]:
        log, choices = self._log, self._choices
        for part, times in ("uptime", log.uptime), ("downtime", log.downtime[log.failed]):
            if unknown_times := int(np.isnan(times).sum()):
                yield f"Left out: {counted(unknown_times, f'unknown {part}')}."
        if "_runs" in vars(self) and self._runs.grouped:
            yield "Censored uptimes within 0.1 % of each other were fitted at their mean."
        if None in choices.uptime.values():
            yield "Past the longest run, a staircase goes on with its mean hazard so far."
        unfitted = None in (*choices.uptime.values(), *choices.downtime.values())
        if unfitted and len(log) > MOST_STEPS:
            yield f"A staircase has at most {MOST_STEPS:,} steps: close times share their mean."

    def _start_probabilities(self) -> list[float]:
        """The inverse problem, on the shares of the attempts to start that each mode spoilt."""
        spoilt = self._rival[(self._log.uptime == 0) & (self._rival >= 0)]
        attempts = max(1, len(spoilt) + int(self._ran.sum()))
        observed = np.bincount(spoilt, minlength=len(self._names)) / attempts
        return list((1 - chances_of_striking(observed[:, np.newaxis], self._order)[:, 0]).tolist())

    def _never_seen_running(self, rows: NDArray[np.intp]) -> Estimate:
        running = float(np.nansum(self._log.uptime))
        if not running or (self._log.uptime[rows] == 0).any():
            return Estimate(None, notes=("is endless, since it struck only at a start",))
        # It did stop the line, and leaving it out would hide it from every ranking.
        note = "was never seen, so it is exponential, with its stops spread over the running time"
        return Estimate(Exponential(scale=running / len(rows)), notes=(note,))

    @cached_property
    def _order(self) -> Order:
        return order_of(self.ties, self._names, map(self._mean_downtime, self._names))

    def _mean_downtime(self, name: Name) -> float:
        life = self.downtimes[name].life
        assert life is not None
        return float(finite_mean(life, f"downtime of {name!r}"))

    @cached_property
    def _runs(self) -> Runs:
        return Runs(self._log.uptime[self._ran])

    @cached_property
    def _staircases(self) -> list[Any]:
        time, mode = self._log.uptime[self._ran], self._rival[self._ran]
        return staircases(time, mode, len(self._names), self._order)

    def _rows_by_mode(self, mode: NDArray[np.intp]) -> list[NDArray[np.intp]]:
        rows = np.argsort(mode, kind="stable")
        return np.split(rows, np.searchsorted(mode[rows], np.arange(len(self._names))))[1:]


def _families(given: Any, names: tuple[Name, ...], default: str) -> dict[Name, str | None]:
    if not isinstance(given, Mapping):
        return dict.fromkeys(names, as_family(given))
    return dict.fromkeys(names, default) | {x: as_family(given[x]) for x in _known(given, names)}


def _known(given: Iterable[Any], names: tuple[Name, ...]) -> list[Name]:
    chosen = list(given)
    for name in chosen:
        if name not in names:
            raise InputError(unknown("mode", name, names))
    return chosen
