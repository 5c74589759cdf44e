"""The record of how a table of life data was read."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from relteach._errors import listed
from relteach._results import Table
from relteach.tables._report import TableReading

if TYPE_CHECKING:
    import pandas as pd

_SKIPPED_SHOWN = 6


@dataclass(frozen=True, repr=False)
class Reading(TableReading):
    """Which columns `read_life_data` used and how it read them. What does not apply is None."""

    status: str
    """What each value of the status meant, or what was done without one."""
    covariates: tuple[str, ...]
    skipped: tuple[tuple[int, str], ...]
    """The number of each row that held something but was left out, and why."""
    notes: tuple[str, ...]

    def to_frame(self) -> pd.DataFrame:
        r"""The whole record as a pandas DataFrame.

        >>> import io
        >>> import relteach as rt
        >>> data = rt.read_life_data(io.StringIO("hours,status\n120,failed\n300,censored"))
        >>> data.reading.to_frame().shape[1]
        2
        """
        return Table(("what", "how"), tuple(self._lines(len(self.skipped)))).to_frame()

    def _lines(self, most_skipped: int = _SKIPPED_SHOWN) -> list[tuple[str, str]]:
        lines = [
            *self._first_lines(),
            ("Status", self.status),
        ]
        if self.covariates:
            lines.append(("Covariates", listed(self.covariates, 12)))
        lines += [(f"Left out row {row}", why) for row, why in self.skipped[:most_skipped]]
        if (rest := len(self.skipped) - most_skipped) > 0:
            lines.append(("Left out", f"{rest:,} more rows; .reading.skipped has them all"))
        return lines + [("Note", note) for note in self.notes]
