"""Small frozen results that show well in a notebook and turn into a DataFrame."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING, Any

import numpy as np

from relteach._numbers import is_symbolic

if TYPE_CHECKING:
    import pandas as pd

PICTURES: dict[str, Callable[[Any], Any]] = {}
"""How each class, by its name, is drawn in a notebook. The package's root fills this in."""

_ROWS_SHOWN = 64


def as_text(value: object, digits: int = 6) -> str:
    """So many significant digits, and more near 1, where the last ones are those that matter."""
    if isinstance(value, float):
        nines = int(-np.log10(1 - value)) if 0.999 < value < 1 else 0
        return f"{value:.{max(digits, min(nines + 4, 16))}g}".replace("inf", "∞")
    if isinstance(value, np.ndarray):
        return np.array2string(value, threshold=8, precision=6)
    return str(value)


def _as_html(value: object, digits: int = 6) -> str:
    if is_symbolic(value):
        import sympy

        return rf'<span class="math">\(\displaystyle {escape(sympy.latex(value))}\)</span>'
    return escape(as_text(value, digits))


@dataclass(frozen=True, repr=False)
class Table:
    """Rows under named columns. Iterating gives the rows."""

    columns: tuple[str | int, ...]
    rows: tuple[tuple[Any, ...], ...]
    _digits: int = 6

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[tuple[Any, ...]]:
        return iter(self.rows)

    def to_frame(self) -> pd.DataFrame:
        """The table as a pandas DataFrame.

        >>> import relteach as rt
        >>> rt.series("A", "B").truth_table().to_frame().shape
        (4, 3)
        """
        import pandas as pd

        return pd.DataFrame(list(self.rows), columns=list(self.columns))

    def __repr__(self) -> str:
        lines = [
            [as_text(x, self._digits) for x in row]
            for row in (self.columns, *self.rows[:_ROWS_SHOWN])
        ]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        text = ["  ".join(map(str.rjust, line, widths)) for line in lines]
        return "\n".join([*text, self._rest()]).rstrip()

    def _repr_html_(self) -> str:
        head = "".join(f"<th>{_as_html(column)}</th>" for column in self.columns)
        body = "".join(
            "<tr>" + "".join(f"<td>{_as_html(x, self._digits)}</td>" for x in row) + "</tr>"
            for row in self.rows[:_ROWS_SHOWN]
        )
        return (
            f'<div><table class="dataframe"><thead><tr>{head}</tr></thead>'
            f"<tbody>{body}</tbody></table>{self._rest()}</div>"
        )

    def _rest(self) -> str:
        hidden = len(self.rows) - _ROWS_SHOWN
        return f"… and {hidden:,} more rows; to_frame() has them all." if hidden > 0 else ""


class Shown(ABC):
    """A result that shows as sentences and tables, one below the other."""

    @abstractmethod
    def _sections(self) -> list[Table | str]: ...

    def __repr__(self) -> str:
        return "\n".join(x if isinstance(x, str) else repr(x) for x in self._sections())

    def _repr_html_(self) -> str:
        parts = (
            f"<p>{escape(x)}</p>" if isinstance(x, str) else x._repr_html_()
            for x in self._sections()
        )
        return f"<div>{''.join(parts)}</div>"
