"""A result that shows as a headline, the first rows of a table, and notes."""

from __future__ import annotations

from abc import ABC, abstractmethod
from html import escape
from typing import TYPE_CHECKING, Any

from numpy.typing import NDArray

from relteach._results import Table

if TYPE_CHECKING:
    import pandas as pd

_ROWS_SHOWN = 30


def table_of(columns: dict[str, NDArray[Any]], most: int | None = None) -> Table:
    values = (column[:most].tolist() for column in columns.values())
    return Table(tuple(columns), tuple(zip(*values, strict=True)))


class Tabled(ABC):
    def to_frame(self) -> pd.DataFrame:
        """The whole table as a pandas DataFrame.

        >>> import relteach as rt
        >>> rt.kaplan_meier([10, 20]).to_frame()["reliability"].tolist()
        [0.5, 0.0]
        """
        import pandas as pd

        return pd.DataFrame(self._columns())

    def __repr__(self) -> str:
        table, notes = self._shown()
        return "\n".join([self._headline(), repr(table), *notes])

    def _repr_html_(self) -> str:
        table, notes = self._shown()
        return (
            f"<div><p>{escape(self._headline())}</p>{table._repr_html_()}"
            f"<p>{'<br>'.join(map(escape, notes))}</p></div>"
        )

    @abstractmethod
    def _columns(self) -> dict[str, NDArray[Any]]: ...

    @abstractmethod
    def _headline(self) -> str: ...

    def _notes(self) -> list[str]:
        return []

    def _shown(self) -> tuple[Table, list[str]]:
        columns = self._columns()
        hidden = len(next(iter(columns.values()))) - _ROWS_SHOWN
        rest = [f"… and {hidden:,} more rows; to_frame() has them all."] if hidden > 0 else []
        return table_of(columns, _ROWS_SHOWN), [*rest, *self._notes()]
