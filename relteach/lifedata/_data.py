"""Life data: what is known of the lives of some units."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from html import escape
from types import MappingProxyType
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, UndefinedError, listed, unknown
from relteach._numbers import Floats
from relteach._results import Table
from relteach.lifedata import _columns
from relteach.lifedata._columns import Origin
from relteach.lifedata._ties import Counts, Flags, Tally, has_many_ties, tally

if TYPE_CHECKING:
    import pandas as pd

KINDS = ("failed", "right-censored", "left-censored", "interval-censored")
_ROWS_SHOWN = 8


class LifeData:
    """Rows that each say: `count` units had a life in (`lower`, `upper`].

    A failure has lower = upper. A unit still working, which is right-censored, has upper = ∞. One
    found already failed, which is left-censored, has lower = 0.

    `event` is 1 for a failure at `time` and 0 for a unit still working then; without it, all
    failed. `covariates` are further columns by name, such as a group or a temperature.

    >>> data = LifeData([12, 25, 60], event=[1, 1, 0], count=[1, 1, 8])
    >>> data.units, data.failures
    (10, 2)
    """

    def __init__(
        self,
        time: Any,
        event: Any = None,
        count: Any = None,
        covariates: Mapping[str, Any] | None = None,
    ) -> None:
        times = _columns.times(time, "time")
        failed = np.ones(len(times), bool) if event is None else _columns.events(event, len(times))
        self._keep(times, failed, _columns.counts(count, len(times)), covariates)
        _columns.need_one_order({"time": time, "event": event, "count": count}, covariates)

    @classmethod
    def from_intervals(
        cls,
        lower: Any,
        upper: Any,
        count: Any = None,
        covariates: Mapping[str, Any] | None = None,
    ) -> LifeData:
        """Lives known to lie in (lower, upper], as inspections give them.

        A missing bound (None or NaN) is 0 below and ∞ above. Equal bounds are an exact failure.

        >>> LifeData.from_intervals([0, 10, 20], [10, 20, None], count=[1, 3, 16]).kinds.tolist()
        ['left-censored', 'interval-censored', 'right-censored']
        """
        data = cls.__new__(cls)
        data._keep_intervals(*_columns.intervals(lower, upper), count, covariates)
        _columns.need_one_order({"lower": lower, "upper": upper, "count": count}, covariates)
        return data

    def _keep(self, lower: Floats, event: Flags, count: Counts | None, covariates: Any) -> None:
        self._lower, self._event = _columns.frozen(lower), _columns.frozen(event)
        self._failed_by = lower  # `upper` in the rows that failed. The others are not to be read.
        self._has_counts, self._has_intervals = count is not None, False
        if count is not None:
            self._count = _columns.frozen(count)
        self._covariates = _columns.covariates(covariates, len(lower))
        self._origin = Origin()

    def _keep_intervals(self, lower: Floats, upper: Floats, count: Any, covariates: Any) -> None:
        self._keep(lower, upper < np.inf, _columns.counts(count, len(lower)), covariates)
        self._failed_by = self._upper = _columns.frozen(upper)
        self._has_intervals = bool(self._inspected().any())

    # Where these two columns were not given, they are made only if something needs them.

    @cached_property
    def _upper(self) -> Floats:
        return _columns.frozen(np.where(self._event, self._lower, np.inf))

    @cached_property
    def _count(self) -> NDArray[np.int64]:
        return _columns.frozen(np.ones(len(self), np.int64))

    @property
    def lower(self) -> Floats:
        """The last time at which each row was known to work."""
        return self._lower

    @property
    def upper(self) -> Floats:
        """The first time at which each row was known to have failed; ∞ if it never was."""
        return self._upper

    @property
    def count(self) -> NDArray[np.int64]:
        """How many units each row stands for."""
        return self._count

    @property
    def covariates(self) -> Mapping[str, NDArray[Any]]:
        """The further columns, by name."""
        return MappingProxyType(self._covariates)

    @property
    def time(self) -> Floats:
        """When each row failed or was last seen working. Inspection data have no such column."""
        self._need_exact_times("A single time")
        return self._lower

    @property
    def event(self) -> NDArray[np.bool_]:
        """Whether each row is known to have failed."""
        return self._event.copy()

    @property
    def kinds(self) -> NDArray[np.str_]:
        """For each row: failed, right-censored, left-censored or interval-censored."""
        return np.array(KINDS)[self._kind_numbers()]

    @property
    def units(self) -> int:
        """The number of units, which counts can make larger than the number of rows."""
        return int(self._count.sum()) if self._has_counts else len(self)

    @property
    def failures(self) -> int:
        """The number of units known to have failed, exactly or within an interval."""
        return int(self._count @ self._event if self._has_counts else np.count_nonzero(self._event))

    @property
    def unit(self) -> str | None:
        """The unit of time, if the file or the data set names it."""
        return self._origin.unit

    @property
    def credit(self) -> str | None:
        """Who published a data set, or that the data are simulated."""
        return self._origin.credit

    @property
    def reading(self) -> Any:
        """Which columns `read_life_data` used and how it read them. None for other data."""
        return self._origin.reading

    def groups(self, by: str) -> dict[Any, LifeData]:
        """The data for each value of a covariate, in sorted order.

        >>> data = LifeData([3, 5, 4], covariates={"make": ["B", "A", "B"]})
        >>> {make: part.units for make, part in data.groups("make").items()}
        {'A': 1, 'B': 2}
        """
        labels, index = self._labels(by)
        ends = np.cumsum(np.bincount(index))[:-1]
        parts = np.split(np.argsort(index, kind="stable"), ends)
        return {
            label: self[rows]
            for label, rows in zip(labels, parts, strict=True)
            if self._count[rows].any()
        }

    def summary(self, by: str | None = None) -> Table:
        """How many units there are of each kind, in all or for each value of a covariate.

        >>> LifeData([12, 25, 60], [1, 1, 0], count=[1, 1, 8]).summary()
        units  failed  right-censored  left-censored  interval-censored
           10       2               8              0                  0
        """
        if by is None:
            return Table(("units", *KINDS), (self._tally(),))
        rows = tuple((label, *part._tally()) for label, part in self.groups(by).items())
        return Table((by, "units", *KINDS), rows)

    def to_frame(self) -> pd.DataFrame:
        """The rows as a pandas DataFrame.

        >>> list(LifeData([12, 60], [1, 0]).to_frame())
        ['time', 'event', 'count']
        """
        import pandas as pd

        return pd.DataFrame(self._named_columns())

    def __len__(self) -> int:
        return len(self._lower)

    __iter__ = None  # Brackets choose rows; to go through them, use to_frame().

    def __getitem__(self, rows: Any) -> LifeData:
        """Some of the rows, chosen by a mask, a slice or a list of positions."""
        if isinstance(rows, str):
            raise InputError(f"Brackets choose rows. For a column, write .covariates[{rows!r}].")
        chosen = np.atleast_1d(np.arange(len(self))[rows])
        if not self._count[chosen].any():
            raise InputError("No unit meets this choice of rows, and life data need at least one.")
        part = LifeData.__new__(LifeData)
        others = {name: column[chosen] for name, column in self._covariates.items()}
        part._keep_intervals(self._lower[chosen], self._upper[chosen], self._count[chosen], others)
        part._origin = self._origin.of_rows(chosen)
        return part

    def __repr__(self) -> str:
        return "\n".join([self._headline(), repr(self._first_rows()), *self._footnotes()])

    def _repr_html_(self) -> str:
        notes = "<br>".join(escape(line) for note in self._footnotes() for line in note.split("\n"))
        return (
            f"<div><p>{escape(self._headline())}</p>{self._first_rows()._repr_html_()}"
            f"<p><small>{notes}</small></p></div>"
        )

    def _described(self, **origin: Any) -> LifeData:
        """Record where new data came from. The keywords are the fields of `Origin`."""
        self._origin = replace(self._origin, **origin)
        return self

    def _row_name(self, position: int) -> str:
        return self._origin.row_name(position)

    def _inspected(self) -> NDArray[np.bool_]:
        """The rows that failed at a time known only within bounds."""
        return (self._lower < self._failed_by) & self._event

    def _counted(self, rows: Flags) -> Flags:
        """Those of these rows that stand for at least one unit."""
        return rows & (self._count > 0) if self._has_counts else rows

    def _need_exact_times(self, what: str, remedy: str = "Use .lower and .upper.") -> None:
        if not self._has_intervals:
            return
        if (rows := np.flatnonzero(self._counted(self._inspected()))).size:
            first = int(rows[0])
            raise UndefinedError(
                f"{what} needs exact failures and right-censored units, but "
                f"{self._row_name(first)} failed somewhere between {self._lower[first]:g} and "
                f"{self._upper[first]:g}. {remedy}"
            )

    def _in_order(self, rows: Any = slice(None)) -> Tally:
        """These rows by time, with equal ones merged. It is not for inspection data."""
        count = self._count[rows] if self._has_counts else None
        return tally(self._lower[rows], ~self._event[rows], count)

    def _condensed(self) -> LifeData:
        """The same lives in fewer rows, where that is worth while. Covariates may be dropped."""
        if self._has_intervals or not has_many_ties(self._lower):
            return self
        time, censored, units = self._in_order()
        merged = LifeData.__new__(LifeData)
        merged._keep(time, ~censored, units, None)
        return merged

    def _column(self, name: str) -> NDArray[Any]:
        """A covariate that has a value in every row."""
        if name not in self._covariates:
            raise InputError(unknown("covariate", name, self._covariates))
        column = self._covariates[name]
        if (gaps := np.flatnonzero(_columns.missing(column))).size:
            raise InputError(
                f"The covariate {name!r} has no value in {self._row_name(int(gaps[0]))}. "
                "Fill it in, or leave the row out."
            )
        return column

    def _labels(self, name: str) -> tuple[list[Any], NDArray[np.intp]]:
        """A covariate's distinct values in order, and each row's place among them."""
        try:
            return _columns.distinct(self._column(name))
        except TypeError:
            values = dict.fromkeys(self._covariates[name].tolist())
            raise InputError(
                f"The covariate {name!r} mixes numbers and text: {listed(values)}."
            ) from None

    def _kind_numbers(self) -> NDArray[np.intp]:
        cases = [self._lower == self._upper, self._upper == np.inf, self._lower == 0]
        return np.select(cases, [0, 1, 2], 3)

    def _tally(self) -> tuple[int, ...]:
        return self.units, *map(int, np.bincount(self._kind_numbers(), self._count, len(KINDS)))

    def _named_columns(self) -> dict[str, NDArray[Any]]:
        own: dict[str, NDArray[Any]] = {"time": self._lower, "event": self.event.astype(int)}
        if self._has_intervals:
            own = {"lower": self._lower, "upper": self._upper}
        own["count"] = self._count
        others = self._covariates.items()
        return own | {f"{name} (covariate)" if name in own else name: x for name, x in others}

    def _headline(self) -> str:
        units, *of_each = self._tally()
        kinds = ", ".join(f"{n:,} {kind}" for kind, n in zip(KINDS, of_each, strict=True) if n)
        unit = f" Times in {self.unit}." if self.unit else ""
        return f"{units:,} unit{'s' * (units != 1)}: {kinds}.{unit}"

    def _first_rows(self) -> Table:
        columns = self._named_columns()
        if (self._count == 1).all():
            del columns["count"]
        first = (column[:_ROWS_SHOWN].tolist() for column in columns.values())
        return Table(tuple(columns), tuple(zip(*first, strict=True)))

    def _footnotes(self) -> list[str]:
        hidden = len(self) - _ROWS_SHOWN
        rest = f"… and {hidden:,} more rows; to_frame() has them all." if hidden > 0 else None
        return [str(note) for note in (rest, self.credit, self.reading) if note is not None]


def as_life_data(data: Any) -> LifeData:
    """Life data as they are, or a plain list of times as failures."""
    if isinstance(data, LifeData):
        return data
    if isinstance(data, str | Mapping) or hasattr(data, "columns") or hasattr(data, "__fspath__"):
        raise InputError(
            f"Expected life data or a list of failure times, not a {type(data).__name__}. "
            "Read a file or a DataFrame with rt.read_life_data(...) first."
        )
    return LifeData(data)
