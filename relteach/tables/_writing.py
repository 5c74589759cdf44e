"""Writing a table so that a spreadsheet keeps text as text."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path

from relteach._files import replace_file

Cell = str | float | None


def write_csv(path: Path, rows: Iterable[Sequence[Cell]]) -> None:
    """UTF-8 with commas. None is an empty cell."""
    text = io.StringIO()
    csv.writer(text).writerows([_inert(cell) for cell in row] for row in rows)
    replace_file(path, text.getvalue().encode("utf-8", "replace"))


def _inert(cell: Cell) -> str:
    if not isinstance(cell, str):
        return "" if cell is None else f"{cell:.10g}"
    # A spreadsheet would run text that starts like a formula.
    return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) else cell
