"""The record of how a table of life data was read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING

from relteach._errors import listed
from relteach._results import Table

if TYPE_CHECKING:
    import pandas as pd

_SKIPPED_SHOWN = 6


@dataclass(frozen=True, repr=False)
class Reading:
    """Which columns `read_life_data` used and how it read them. What does not apply is None."""

    source: str
    """The file's name and form, in words."""
    encoding: str | None
    delimiter: str | None
    sheet: str | None
    header_row: int | None
    decimal: str | None
    """The decimal mark, if any number was written with one."""
    _columns: tuple[tuple[str, str], ...]
    status: str
    """What each value of the status meant, or what was done without one."""
    covariates: tuple[str, ...]
    skipped: tuple[tuple[int, str], ...]
    """The number of each row that held something but was left out, and why."""
    notes: tuple[str, ...]

    @property
    def columns(self) -> Mapping[str, str]:
        """The header of the column that was used for each of time, event, count and so on."""
        return dict(self._columns)

    def to_frame(self) -> pd.DataFrame:
        """The whole record as a pandas DataFrame."""
        return Table(("what", "how"), tuple(self._lines(len(self.skipped)))).to_frame()

    def __repr__(self) -> str:
        return "\n".join(f"{what}: {how}" for what, how in self._lines(_SKIPPED_SHOWN))

    def _repr_html_(self) -> str:
        rows = "".join(
            f'<tr><th>{escape(what)}</th><td style="text-align: left">{escape(how)}</td></tr>'
            for what, how in self._lines(_SKIPPED_SHOWN)
        )
        return f'<table class="dataframe tex2jax_ignore mathjax_ignore">{rows}</table>'

    def _lines(self, most_skipped: int) -> list[tuple[str, str]]:
        mark = {".": ", with decimal points", ",": ", with decimal commas", None: ""}[self.decimal]
        lines = [
            ("Read from", self.source + mark),
            ("Columns", ", ".join(f"{role}={name!r}" for role, name in self._columns)),
            ("Status", self.status),
        ]
        if self.covariates:
            lines.append(("Covariates", listed(self.covariates, 12)))
        lines += [(f"Left out row {row}", why) for row, why in self.skipped[:most_skipped]]
        if (rest := len(self.skipped) - most_skipped) > 0:
            lines.append(("Left out", f"{rest:,} more rows; .reading.skipped has them all"))
        return lines + [("Note", note) for note in self.notes]
