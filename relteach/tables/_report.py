"""What every reader records of the table that it read."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import Any


@dataclass(frozen=True, repr=False, eq=False)
class TableReading(ABC):
    """The file's form and the columns that were used. What does not apply is None."""

    source: str
    """The file's name and form, in words."""
    encoding: str | None
    delimiter: str | None
    sheet: str | None
    header_row: int | None
    decimal: str | None
    """The decimal mark, if any number was written with one."""
    _columns: tuple[tuple[str, Any], ...]

    @property
    def columns(self) -> Mapping[str, Any]:
        """The header that was used for each part, or a pair of them for a date and a time."""
        return dict(self._columns)

    def __repr__(self) -> str:
        return "\n".join(f"{what}: {how}" for what, how in self._lines())

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th>{escape(what)}</th><td style="text-align: left">{escape(how)}</td></tr>'
            for what, how in self._lines()
        )
        return f'<table class="dataframe tex2jax_ignore mathjax_ignore">{rows}</table>'

    @abstractmethod
    def _lines(self) -> list[tuple[str, str]]: ...

    def _first_lines(self) -> list[tuple[str, str]]:
        mark = {".": ", with decimal points", ",": ", with decimal commas", None: ""}[self.decimal]
        return [
            ("Read from", self.source + mark),
            ("Columns", ", ".join(f"{role}={name!r}" for role, name in self._columns)),
        ]
