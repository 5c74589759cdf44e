"""A stop log: the runs of a line, and the stops that ended them."""

from __future__ import annotations

import reprlib
from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, UndefinedError, unknown
from relteach._numbers import Floats
from relteach._results import Shown, Table, as_text
from relteach.availability._results import ByMode, Name, as_name, title_of_stops
from relteach.lifedata import LifeData, _columns

if TYPE_CHECKING:
    import pandas as pd

Flags = NDArray[np.bool_]
NO_STOP = -1
"""The code of a row whose record breaks off while the line still runs."""


class StopLog(Shown):
    """One row for each run of a line, in order: its uptime, and the stop that ended it.

    An uptime of 0 before a failure is a false start. A time that is not known is NaN or None. A
    cause of None says that the record breaks off with the line still running. `planned` lists the
    causes that are no failures, or is True or False for each row. Such rows censor their run.
    `unit` names the unit of time, for tables and figures.

    >>> log = StopLog([30, 0, 45, 20], [5, 2, 10, 60], ["jam", "jam", "label", "lunch"], ["lunch"])
    >>> log.summary()
     mode  stops  false starts  downtime  mean downtime
      jam      2             1         7            3.5
    label      1             0        10             10
    """

    def __init__(
        self,
        uptime: Any,
        downtime: Any,
        cause: Any,
        planned: Iterable[Any] = (),
        *,
        unit: str | None = None,
    ) -> None:
        up = _durations(uptime, "uptime", None)
        codes, names = _coded(_columns._column(cause, "cause", len(up)))
        down = _durations(downtime, "downtime", len(up))
        _columns._refuse((codes == NO_STOP) & (down > 0), down, "downtime", "0, as it has no cause")
        _columns.need_one_order({"uptime": uptime, "downtime": downtime, "cause": cause}, None)
        self._keep(up, down, codes, names, _planned_rows(planned, codes, names))
        self._described(unit)

    @classmethod
    def _of(
        cls,
        uptime: Floats,
        downtime: Floats,
        codes: NDArray[np.intp],
        names: Sequence[Name],
        planned: Flags | None = None,
    ) -> StopLog:
        """From columns that are known to be sound. A row's cause is `names[code]`."""
        log = cls.__new__(cls)
        planned = np.zeros(len(codes), bool) if planned is None else planned
        log._keep(uptime, downtime, codes, names, planned)
        return log

    def _keep(
        self, up: Floats, down: Floats, codes: NDArray[np.intp], names: Sequence[Name], plan: Flags
    ) -> None:
        self._uptime = _columns.frozen(up)
        self._downtime = _columns.frozen(np.where(codes == NO_STOP, 0.0, down))
        self._codes, self._names = _columns.frozen(codes), tuple(names)
        self._planned: Flags = _columns.frozen(plan & (codes != NO_STOP))
        self._unit: str | None = None
        self._reading: Any = None

    def _described(self, unit: str | None = None, reading: Any = None) -> StopLog:
        if not isinstance(unit, str | None):
            raise InputError(f"unit is {unit!r}, but it must be a word, such as 'minutes'.")
        self._unit, self._reading = unit, reading
        return self

    @property
    def uptime(self) -> Floats:
        """How long each run lasted."""
        return self._uptime

    @property
    def downtime(self) -> Floats:
        """How long the line stood after each run."""
        return self._downtime

    @property
    def cause(self) -> NDArray[np.object_]:
        """What ended each run."""
        return np.array([*self._names, None], object)[self._codes]

    @property
    def planned(self) -> Flags:
        """Whether each run ended in a planned stop."""
        return self._planned

    @cached_property
    def failed(self) -> Flags:
        """Whether each run ended in a failure, which may be a false start."""
        failed: Flags = (self._codes != NO_STOP) & ~self._planned
        return _columns.frozen(failed)

    @property
    def modes(self) -> tuple[Name, ...]:
        """The causes of its failures."""
        return tuple(self._names[code] for code in self._mode_codes)

    @property
    def unit(self) -> str | None:
        """The unit of time, if it was given or the file shows it."""
        return self._unit

    @property
    def reading(self) -> Any:
        """What `read_stop_log` did with the file's columns and rows. None for other logs."""
        return self._reading

    def mtbf(self) -> float:
        """The running time for each failure, over the runs whose length is known.

        >>> StopLog([30, 0, 45], [5, 2, 11], ["jam", "jam", "label"]).mtbf()
        25.0
        """
        failures = self.failed & ~np.isnan(self._uptime)
        return float(np.nansum(self._uptime) / _some(failures, "failure after a known uptime"))

    def mttr(self) -> float:
        """The mean downtime of a failure. Planned stops are left out.

        >>> StopLog([30, 0, 45], [5, 2, 11], ["jam", "jam", "label"]).mttr()
        6.0
        """
        repairs = self.failed & ~np.isnan(self._downtime)
        return float(self._downtime[repairs].sum() / _some(repairs, "failure of known downtime"))

    def availability(self) -> float:
        """MTBF/(MTBF + MTTR): the share of time spent running, with planned stops left out.

        >>> StopLog([30, 0, 42], [5, 2, 11], ["jam", "jam", "label"]).availability()
        0.8
        """
        if not self.failed.any() and np.nansum(self._uptime) > 0:
            return 1.0
        if not (cycle := self.mtbf() + self.mttr()):
            raise UndefinedError("No time passes in this log, so it has no availability.")
        return self.mtbf() / cycle

    def stop_probabilities(self, when: str = "any") -> ByMode:
        """Each mode's share of the failures. "start" and "running" give the two parts of it.

        Those two are shares of the failures whose uptime is known.

        >>> StopLog([30, 0, 45, 9], [5, 2, 11, 1], ["jam"] * 4).stop_probabilities("start")["jam"]
        0.25
        """
        title = title_of_stops(when)
        among = self.failed if when == "any" else self.failed & ~np.isnan(self._uptime)
        chosen = among if when == "any" else among & ((self._uptime == 0) == (when == "start"))
        return self._by_mode(title, self._totals(chosen) / _some(among, "failure to count"))

    def lost_time_shares(self) -> ByMode:
        """Each mode's share of the time that failures are known to have cost.

        >>> StopLog([30, 0, 45], [4, 2, 18], ["jam", "jam", "label"]).lost_time_shares()["label"]
        0.75
        """
        lost = self._totals(self.failed, np.nan_to_num(self._downtime))
        if not lost.sum():
            raise UndefinedError("No failure in this log cost any time.")
        return self._by_mode("share of lost time", lost / lost.sum())

    def uptimes(self, mode: Name) -> LifeData:
        """What the runs say of one competing mode: a run that ended otherwise is censored.

        False starts and runs of unknown length are left out.

        >>> data = StopLog([30, 0, 45], [5, 2, 11], ["jam", "jam", "label"]).uptimes("jam")
        >>> data.time.tolist(), data.event.tolist()
        ([30.0, 45.0], [True, False])
        """
        own, ran = self._rows_of(mode), self._uptime > 0
        _some(ran, "run of known length")
        return LifeData(self._uptime[ran], own[ran])._described(unit=self._unit)

    def downtimes(self, mode: Name) -> Floats:
        """The known downtimes of one mode, those of its false starts among them.

        >>> StopLog([30, 0, 45], [5, 2, 11], ["jam", "jam", "label"]).downtimes("jam").tolist()
        [5.0, 2.0]
        """
        return self._downtime[self._rows_of(mode) & ~np.isnan(self._downtime)]

    def with_planned(self, *causes: Name) -> StopLog:
        """The same log, with the stops for these causes taken as planned too.

        >>> StopLog([30, 45], [5, 60], ["jam", "lunch"]).with_planned("lunch").modes
        ('jam',)
        """
        planned = self._planned | _planned_rows(causes, self._codes, self._names)
        log = StopLog._of(self._uptime, self._downtime, self._codes, self._names, planned)
        return log._described(self._unit, self._reading)

    def summary(self) -> Table:
        """A row for each mode: its stops, the false starts among them, and the time they cost.

        >>> StopLog([30, 0], [5, 2], ["jam", "jam"]).summary().rows
        (('jam', 2, 1, 7.0, 3.5),)
        """
        lost = self._totals(self.failed, np.nan_to_num(self._downtime))
        timed = self._totals(self.failed & ~np.isnan(self._downtime))
        columns = (
            self._totals(self.failed),
            self._totals(self.failed & (self._uptime == 0)),
            lost,
            lost / np.where(timed > 0, timed, np.nan),
        )
        rows = zip(self.modes, *(column.tolist() for column in columns), strict=True)
        return Table(("mode", "stops", "false starts", "downtime", "mean downtime"), tuple(rows))

    def to_frame(self) -> pd.DataFrame:
        """The rows as a pandas DataFrame.

        >>> StopLog([30], [5], ["jam"]).to_frame().columns.tolist()
        ['uptime', 'downtime', 'cause', 'planned']
        """
        import pandas as pd

        names = "uptime", "downtime", "cause", "planned"
        return pd.DataFrame({name: getattr(self, name) for name in names})

    def __len__(self) -> int:
        return len(self._codes)

    def __getitem__(self, rows: Any) -> StopLog:
        """Some of the rows, by a slice, a mask or a list of positions."""
        try:
            chosen = np.atleast_1d(np.arange(len(self))[rows])
        except (IndexError, TypeError):
            if isinstance(rows, int | np.integer):
                raise IndexError(f"The log has {len(self):,} rows, and no row {rows}.") from None
            raise InputError(
                f"Choose among the log's {len(self):,} rows by a slice, a mask or a list of "
                f"positions, not by {reprlib.repr(rows)}. to_frame() has its columns, and "
                "uptimes() and downtimes() have one mode's times."
            ) from None
        if not chosen.size:
            raise InputError(f"That chooses none of the log's {len(self):,} rows.")
        up, down, codes = self._uptime[chosen], self._downtime[chosen], self._codes[chosen]
        log = StopLog._of(up, down, codes, self._names, self._planned[chosen])
        return log._described(self._unit)

    def _sections(self) -> list[Table | str]:
        notes = ["Its .reading says what was done with the file's rows."] if self._reading else []
        return [self._headline(), self.summary(), *notes]

    def _headline(self) -> str:
        running = f"{as_text(float(np.nansum(self._uptime)))} {self._unit or ''}".strip()
        return (
            f"Stop log: {counted(int(self.failed.sum()), 'failure')} and "
            f"{counted(int(self._planned.sum()), 'planned stop')}, in a running time of {running}"
        )

    @cached_property
    def _mode_codes(self) -> NDArray[np.intp]:
        return np.flatnonzero(np.bincount(self._codes[self.failed], minlength=len(self._names)))

    def _totals(self, rows: Flags, weights: Floats | None = None) -> NDArray[Any]:
        """For each mode, how many of these failures are its own, or the sum of their weights."""
        chosen = None if weights is None else weights[rows]
        return np.bincount(self._codes[rows], chosen, len(self._names))[self._mode_codes]

    def _by_mode(self, title: str, values: Floats) -> ByMode:
        return ByMode(title, dict(zip(self.modes, values.tolist(), strict=True)))

    def _rows_of(self, mode: Name) -> Flags:
        if mode not in self.modes:
            raise InputError(unknown("mode", mode, self.modes))
        return np.asarray(self.failed & (self._codes == self._names.index(mode)))


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def _some(rows: Flags, what: str) -> int:
    if not rows.any():
        raise UndefinedError(f"This log has no {what}.")
    return int(rows.sum())


def _durations(values: Any, name: str, rows: int | None) -> Floats:
    column = _columns._numbers(values, name, rows)
    _columns._refuse((column < 0) | np.isinf(column), column, name, "a finite time, 0 or more")
    return np.abs(column)


def _coded(causes: NDArray[Any]) -> tuple[NDArray[np.intp], list[Name]]:
    """Each row's place among the causes, which are listed as they first appear."""
    labels = np.where(_columns.missing(causes), np.array(None), causes.astype(object)).tolist()
    names = [label for label in dict.fromkeys(labels) if label is not None]
    places = {None: NO_STOP} | {label: place for place, label in enumerate(names)}
    codes = np.fromiter(map(places.__getitem__, labels), np.intp, len(labels))
    # A column of fault codes turns into floats as soon as one is missing.
    return codes, [as_name(int(x) if isinstance(x, float) and x % 1 == 0 else x) for x in names]


def _planned_rows(planned: Any, codes: NDArray[np.intp], names: Sequence[Name]) -> Flags:
    given = list(planned) if np.iterable(planned) and not isinstance(planned, str) else [planned]
    if given and isinstance(given[0], bool | np.bool_):
        flags = _columns._column(given, "planned", len(codes))
        if flags.dtype.kind != "b":
            raise InputError("planned must be True or False in every row, or a list of causes.")
        return flags
    for cause in given:
        if cause not in names:
            raise InputError(unknown("cause", cause, names))
    return np.isin(codes, [names.index(cause) for cause in given])
