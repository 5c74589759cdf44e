"""What an importance measure returns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from relteach._by_name import ByName
from relteach._errors import unknown
from relteach._results import Table
from relteach.systems._names import Name

if TYPE_CHECKING:
    import pandas as pd


class Importance(ByName[Name]):
    """A read-only mapping from each component to its value under one measure."""

    _ROLE = "component"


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
        """A row for each component and a column for each measure.

        >>> import relteach as rt
        >>> rt.importance.compare(rt.bridge(), 0.9).to_frame().shape
        (5, 7)
        """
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
