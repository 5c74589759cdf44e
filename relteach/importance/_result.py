"""What an importance measure returns."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np

from relteach._errors import InputError, unknown
from relteach._numbers import Value, is_symbolic
from relteach._results import Table
from relteach.systems._names import Name

if TYPE_CHECKING:
    import pandas as pd


class Importance(Mapping[Name, Value]):
    """A read-only mapping from each component to its value under one measure."""

    def __init__(self, measure: str, values: Mapping[Name, Value]) -> None:
        self._measure, self._values = measure, dict(values)

    @property
    def measure(self) -> str:
        """The measure's name."""
        return self._measure

    def __getitem__(self, name: Name) -> Value:
        if name not in self._values:
            raise KeyError(unknown("component", name, self._values))
        return self._values[name]

    def __contains__(self, name: object) -> bool:
        return name in self._values

    def __iter__(self) -> Iterator[Name]:
        return iter(self._values)

    def __len__(self) -> int:
        return len(self._values)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        return self.keys() == other.keys() and all(np.array_equal(self[x], other[x]) for x in self)

    def ranking(self) -> tuple[tuple[Name, ...], ...]:
        """The components from most to least important, with ties (to 10 digits) grouped.

        >>> import relteach as rt
        >>> rt.importance.structural(rt.series(rt.parallel("A", "B"), "C")).ranking()
        (('C',), ('A', 'B'))
        """
        if any(np.ndim(x) or (is_symbolic(x) and not x.is_number) for x in self.values()):
            raise InputError("Arrays and formulas have no one ranking. Give one number each.")
        groups: list[list[Name]] = []
        for name in sorted(self, key=self.__getitem__, reverse=True):
            if groups and math.isclose(self[name], self[groups[-1][0]], rel_tol=1e-10):
                groups[-1].append(name)
            else:
                groups.append([name])
        position = {name: i for i, name in enumerate(self)}
        return tuple(tuple(sorted(group, key=position.__getitem__)) for group in groups)

    def to_frame(self) -> pd.DataFrame:
        """A DataFrame with the components as its index."""
        return self._table().to_frame().set_index("component")

    def _table(self) -> Table:
        return Table(("component", self.measure), tuple(self.items()))

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()


class Comparison(Mapping[str, Importance]):
    """Several measures of one system, by the name of the function that gives each."""

    def __init__(self, measures: Mapping[str, Importance]) -> None:
        self._measures = dict(measures)

    def __getitem__(self, measure: str) -> Importance:
        if measure not in self._measures:
            raise KeyError(unknown("measure", measure, self._measures))
        return self._measures[measure]

    def __iter__(self) -> Iterator[str]:
        return iter(self._measures)

    def __len__(self) -> int:
        return len(self._measures)

    def to_frame(self) -> pd.DataFrame:
        """A row for each component and a column for each measure."""
        return self._table().to_frame().set_index("component")

    def _table(self) -> Table:
        columns = list(self.values())
        rows: tuple[tuple[Any, ...], ...] = tuple(
            (name, *(column[name] for column in columns)) for name in columns[0]
        )
        return Table(("component", *(column.measure for column in columns)), rows)

    def __repr__(self) -> str:
        return repr(self._table())

    def _repr_html_(self) -> str:
        return self._table()._repr_html_()
