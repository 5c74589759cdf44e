"""The record of how a stop log was read."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import listed
from relteach.tables._report import TableReading

if TYPE_CHECKING:
    import pandas as pd

Rows = NDArray[np.intp]
_ROWS_SHOWN = 5
_LINES_SHOWN = 20


@dataclass(frozen=True, eq=False)
class Change:
    """One thing that was done to some rows. Each {} in `why` stands for the row's own detail."""

    rows: Rows
    done: str
    why: str
    details: NDArray[Any] | None = None

    def reasons(self, most: int | None = None) -> list[str]:
        if self.details is None:
            return [self.why] * len(self.rows[:most])
        return [self.why.format(detail) for detail in self.details[:most].tolist()]

    def line(self) -> tuple[str, str]:
        rows = self.rows[:_ROWS_SHOWN].tolist()
        rest = f" and {len(self.rows) - len(rows):,} more" * (len(self.rows) > len(rows))
        which = f"Row{'s' * (len(rows) > 1)} {', '.join(map(str, rows))}{rest}"
        first = f"row {rows[0]}: " * (self.details is not None and len(rows) > 1)
        return which, f"{self.done} ({first}{self.reasons(1)[0]})"


@dataclass
class Journal:
    """What the steps of reading have done so far."""

    changes: list[Change] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def record(self, rows: Rows, done: str, why: str, details: NDArray[Any] | None = None) -> None:
        """Row 0 stands for a stop that is in no row, such as a night, and is passed over."""
        order = np.argsort(rows, kind="stable")
        if (order := order[rows[order] > 0]).size:
            chosen = None if details is None else details[order]
            self.changes.append(Change(rows[order], done, why, chosen))


@dataclass(frozen=True, repr=False, eq=False)
class StopReading(TableReading):
    """How `read_stop_log` read a table. What does not apply is None."""

    shape: str
    """What a row gives: "durations", "stops" or "states"."""
    unused: tuple[str, ...]
    """The columns that played no part."""
    states: str | None
    """Which values meant running, and which stopped."""
    planned: tuple[str, ...]
    """The causes of the stops that were taken as planned."""
    seen_once: tuple[str, ...]
    """The causes of one failure only. They are kept, but are too few to fit."""
    notes: tuple[str, ...]
    _changes: tuple[Change, ...]

    def to_frame(self) -> pd.DataFrame:
        r"""Every row that was not taken as it stood: its `row`, what was `done`, and `why`.

        >>> import io
        >>> import relteach as rt
        >>> file = io.StringIO("uptime,downtime,cause\n30,5,jam\n45,2,label")
        >>> rt.read_stop_log(file).reading.to_frame().columns.tolist()
        ['row', 'done', 'why']
        """
        import pandas as pd

        frame = pd.DataFrame(
            {
                "row": np.concatenate([np.zeros(0, np.intp), *(x.rows for x in self._changes)]),
                "done": [x.done for x in self._changes for _ in range(len(x.rows))],
                "why": [reason for x in self._changes for reason in x.reasons()],
            }
        )
        return frame.sort_values("row", kind="stable", ignore_index=True)

    def _lines(self) -> list[tuple[str, str]]:
        lines = [
            *self._first_lines(),
            ("Not used", listed(self.unused, 12)),
            ("States", self.states or ""),
            ("Planned", listed(self.planned, 30) or "none, so every stop is a failure"),
            ("Seen once", listed(self.seen_once)),
            *(change.line() for change in self._changes[:_LINES_SHOWN]),
            ("More", "to_frame() has every row" * (len(self._changes) > _LINES_SHOWN)),
            *(("Note", note) for note in self.notes),
        ]
        return [(what, how) for what, how in lines if how]
