"""A production line: failure modes in series, any one of which stops it."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from math import inf
from typing import TYPE_CHECKING, Any

import numpy as np

from relteach._errors import DivergentError, InputError, UndefinedError, listed, unknown
from relteach._numbers import Seed, Value
from relteach._results import Shown, Table
from relteach.availability._cycle import Cycle
from relteach.availability._formulas import ExactCycle, has_formulas, has_symbols, in_kind
from relteach.availability._log import StopLog, counted
from relteach.availability._mode import FailureMode, Never
from relteach.availability._results import ByMode, Gains, Name, title_of_stops
from relteach.availability._showing import brief
from relteach.availability._simulation import simulate
from relteach.availability._ties import Order, Ties, as_ties, order_of
from relteach.lifetimes import CompetingRisks, Lifetime

if TYPE_CHECKING:
    import pandas as pd

CHANGEABLE = ("uptime", "downtime", "start_probability", "competing")


class Line(Shown):
    """A line that runs until one of its modes stops it, is repaired, and is started again.

    Modes that strike at the same instant tie, as they may at a start, and the stop goes to one of
    them. `ties` is "random"; "longest_repair", for the longest mean downtime; "order", for the
    first in `modes`; or a list of the names, from the most dominant down.

    >>> import relteach as rt
    >>> line = rt.datasets.seven_mode_line()
    >>> round(line.mtbf(), 4), round(line.mttr(), 4), round(line.availability(), 4)
    (27.1563, 6.3516, 0.8104)
    """

    def __init__(self, modes: Iterable[FailureMode], ties: Any = "random") -> None:
        given = list(modes) if isinstance(modes, Iterable) else []
        if not given or not all(isinstance(mode, FailureMode) for mode in given):
            raise InputError(f"Give a list of one FailureMode or more, not {reprlib.repr(modes)}.")
        self._modes, self._by_name = tuple(given), {mode.name: mode for mode in given}
        if len(self._by_name) < len(given):
            names = [mode.name for mode in given]
            twice = [name for name in self._by_name if names.count(name) > 1]
            raise InputError(
                f"More than one mode is named {listed(twice)}. Give each its own name."
            )
        self._ties = as_ties(ties, self.names)

    @property
    def modes(self) -> tuple[FailureMode, ...]:
        """Its failure modes. `line["jam"]` gives one of them."""
        return self._modes

    @property
    def names(self) -> tuple[Name, ...]:
        """The names of its modes."""
        return tuple(self._by_name)

    @property
    def ties(self) -> Ties:
        """The rule for ties."""
        return self._ties

    @cached_property
    def lifetime(self) -> Lifetime:
        """The time from an attempt to start until the next stop: R_sys(t) = Π Rᵢ(t)."""
        lives = {mode.name: mode.lifetime for mode in self._modes}
        return CompetingRisks(lives) if lives else Never()

    def mtbf(self) -> Value:
        """The mean uptime, ∫ R_sys(t) dt. A false start counts as an uptime of 0.

        >>> import relteach as rt
        >>> from fractions import Fraction
        >>> life = rt.Exponential(scale=50)
        >>> Line([FailureMode("jam", life, life, start_probability=Fraction(9, 10))]).mtbf()
        Fraction(45, 1)
        """
        return self._answer(self._mtbf())

    def mttr(self) -> Value:
        """The mean downtime: each mode's own, weighted by its chance of causing the stop.

        >>> import relteach as rt
        >>> round(rt.datasets.seven_mode_line(ties="longest_repair").mttr(), 4)
        6.3921
        """
        if (stopping := sum(self._chances("any"))) == 0:
            raise UndefinedError("This line never stops, so it has no MTTR.")
        # The chances add up to 1, unless the line may run for ever.
        return self._answer(sum(self._losses()) / (stopping if self._may_never_stop() else 1))

    def availability(self) -> Value:
        """MTBF/(MTBF + MTTR): the share of a long time for which the line runs.

        >>> import relteach as rt
        >>> from fractions import Fraction
        >>> jam = FailureMode("jam", rt.Exponential(scale=45), rt.Exponential(scale=Fraction(5)))
        >>> Line([jam]).availability()
        Fraction(9, 10)
        """
        lost = sum(self._losses())
        try:
            return self._answer(_share_running(self._mtbf(), lost))
        except DivergentError:
            return self._answer(1)

    def stop_probabilities(self, when: str = "any") -> ByMode:
        """The chance that each mode causes the next stop.

        `when="start"` gives the part that is false starts, and `when="running"` the rest, which is
        ∫ hᵢ(t) R_sys(t) dt.

        >>> import relteach as rt
        >>> round(rt.datasets.seven_mode_line().stop_probabilities("start")["F6"], 6)
        0.100655
        """
        return self._by_mode(title_of_stops(when), self._chances(when))

    def lost_time_shares(self) -> ByMode:
        """Each mode's share of the downtime: its chance of causing a stop, times its own MTTR.

        >>> import relteach as rt
        >>> round(rt.datasets.seven_mode_line().lost_time_shares()["F6"], 3)
        0.42
        """
        losses = self._losses()
        if (total := sum(losses)) == 0:
            raise UndefinedError("This line loses no time, so there is none to share out.")
        return self._by_mode("share of lost time", [loss / total for loss in losses])

    def gains(self) -> Gains:
        """The availability gained by removing each mode alone. The gains do not add up.

        A gain is negative where a mode's short stops renew the others before they wear out.

        >>> import relteach as rt
        >>> rt.datasets.seven_mode_line().gains().ranking()[:3]
        (('F6',), ('F7',), ('F5',))
        """
        return self._gains

    def without(self, *names: Name) -> Line:
        """The line that is left once these modes are gone.

        >>> import relteach as rt
        >>> round(rt.datasets.seven_mode_line().without("F6").availability(), 4)
        0.9238
        """
        gone = {self[name].name for name in names}
        return self._with([mode for mode in self._modes if mode.name not in gone])

    def changed(self, name: Name, **changes: Any) -> Line:
        """The line with a new `uptime`, `downtime` or `start_probability` for one mode.

        >>> import relteach as rt
        >>> line = rt.datasets.seven_mode_line()
        >>> round(line.changed("F6", downtime=line["F4"].downtime).availability(), 4)
        0.8534
        """
        need_changeable(changes)
        return self.with_mode(replace(self[name], **changes))

    def with_mode(self, mode: FailureMode) -> Line:
        """The line with this mode, perhaps another line's, in place of its namesake or added.

        Under a given order for ties, an added mode comes last.

        >>> import relteach as rt
        >>> line = rt.datasets.seven_mode_line()
        >>> line.without("F1").with_mode(line["F1"]).names[-1]
        'F1'
        """
        if not isinstance(mode, FailureMode):
            raise InputError(f"Give a FailureMode, such as other_line['jam'], not {mode!r}.")
        return self._with(list((self._by_name | {mode.name: mode}).values()))

    def simulate(self, stops: int, *, rng: Seed = None, unit: str | None = None) -> StopLog:
        """Run the line, event by event, until it has stopped so many times.

        A mode that is not competing keeps its own clock here, and needs no stand-in. `unit`
        names the unit of time, for the log's tables and figures.

        >>> import relteach as rt
        >>> log = rt.datasets.seven_mode_line().simulate(100_000, rng=1)
        >>> round(log.availability(), 2)
        0.81
        """
        if has_symbols(self._modes):
            raise InputError("A line with symbols cannot be simulated. Give numbers.")
        return simulate(self._modes, self._order, stops, rng)._described(unit)

    def to_frame(self) -> pd.DataFrame:
        """The modes as a pandas DataFrame.

        >>> import relteach as rt
        >>> float(rt.datasets.seven_mode_line().to_frame()["start probability"][0])
        0.98
        """
        return self._table().to_frame()

    def __getitem__(self, name: Name) -> FailureMode:
        if not isinstance(name, str | int | np.integer) or name not in self._by_name:
            raise InputError(unknown("mode", name, self._by_name))
        return self._by_name[name]

    def __contains__(self, name: object) -> bool:
        return name in self.names

    __iter__ = None  # Python would otherwise try line[0], line[1], … Use `modes` or `names`.

    def _headline(self) -> str:
        rules = {"random": "at random", "longest_repair": "to the longest repair"}
        ranked = self.names if isinstance(self._ties, str) else self._ties
        rule = rules.get(str(self._ties), f"in the order {listed(ranked)}")
        return f"A line with {counted(len(self._modes), 'mode')}, whose ties go {rule}"

    def _sections(self) -> list[Table | str]:
        return [self._headline(), self._table()]

    def _table(self, digits: int = 7) -> Table:
        def row(mode: FailureMode) -> tuple[Any, ...]:
            uptime = brief(mode.uptime, digits) + ", not competing" * (not mode.competing)
            return mode.name, mode.start_probability, uptime, brief(mode.downtime, digits)

        columns = "mode", "start probability", "uptime", "downtime"
        return Table(columns, tuple(map(row, self._modes)))

    def _with(self, modes: Sequence[FailureMode]) -> Line:
        """Another line with the same rule for ties. It may have no mode left."""
        line = Line.__new__(Line)
        line._modes, line._by_name = tuple(modes), {mode.name: mode for mode in modes}
        line._ties = self._ties
        if not isinstance(self._ties, str):
            line._ties = tuple(x for x in dict.fromkeys(self._ties + line.names) if x in line.names)
        return line

    @cached_property
    def _order(self) -> Order:
        return order_of(self._ties, self.names, (mode.mttr() for mode in self._modes))

    @cached_property
    def _cycle(self) -> Cycle | ExactCycle:
        return (ExactCycle if has_formulas(self._modes) else Cycle)(self._modes, self._order)

    @cached_property
    def _gains(self) -> Gains:
        if not self._modes or isinstance(self._cycle, ExactCycle):
            without = []
            for rest in map(self.without, self.names):
                # It stays exact even if the last Fraction left with the mode.
                rest._cycle = ExactCycle(rest._modes, rest._order)
                without.append(rest.availability())
        else:
            with np.errstate(all="ignore"):
                up, down = self._cycle.without_each(np.array(self._repairs()))
            without = list(map(_share_running, up.tolist(), down.tolist()))
        return Gains(self.availability(), self._by_mode("", without))

    def _mtbf(self) -> Value:
        with np.errstate(all="ignore"):
            return self._cycle.mtbf if self._modes else inf

    def _may_never_stop(self) -> bool:
        try:
            return _is_infinite(self._mtbf())
        except DivergentError:
            return False

    def _chances(self, when: str) -> list[Value]:
        if not self._modes:
            return []
        with np.errstate(all="ignore"):
            if when == "any":
                return list(np.add(self._cycle.at_start, self._cycle.after_start))
            return list(self._cycle.at_start if when == "start" else self._cycle.after_start)

    def _repairs(self) -> list[Value]:
        if isinstance(self._cycle, ExactCycle):
            return self._cycle.repairs
        return [float(mode.mttr()) for mode in self._modes]

    def _losses(self) -> list[Value]:
        """The downtime that each mode adds to the mean cycle."""
        return [p * mean for p, mean in zip(self._chances("any"), self._repairs(), strict=True)]

    def _answer(self, value: Value) -> Value:
        return in_kind(value, self._modes) if isinstance(self._cycle, ExactCycle) else float(value)

    def _by_mode(self, title: str, values: Iterable[Value]) -> ByMode:
        return ByMode(title, dict(zip(self.names, map(self._answer, values), strict=True)))


def as_line(line: object) -> Line:
    if not isinstance(line, Line):
        hint = " rt.fit_line(log) makes one from a log." * isinstance(line, StopLog)
        raise InputError(f"Give a Line, not {type(line).__name__}.{hint}")
    return line


def need_changeable(parts: Iterable[str]) -> None:
    for part in parts:
        if part not in CHANGEABLE:
            raise InputError(unknown("part of a mode called", part, CHANGEABLE))


def _is_infinite(value: Value) -> bool:
    return bool(value == inf)


def _share_running(uptime: Value, downtime: Value) -> Value:
    if _is_infinite(uptime):
        return 1
    if uptime + downtime == 0:
        raise UndefinedError(
            "A line that never starts and is repaired at once has no availability."
        )
    return uptime / (uptime + downtime)
