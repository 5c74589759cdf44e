"""Finding the header among titles, notes on the export and a row of units."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from itertools import groupby

from relteach.tables._grid import Grid, is_value
from relteach.tables._headers import as_unit

IsKey = Callable[[str], bool]
"""Whether a name belongs to a column that the caller is looking for."""

ROWS_SEARCHED = 200
_NO_UNIT = re.compile(r"[-–—]*|[(\[][-–— ]*[)\]]")
_IN_BRACKETS = re.compile(r"[(\[].*[)\]]")


@dataclass(frozen=True)
class _Row:
    position: int
    cells: list[str]
    filled: int
    values: int
    keyed: bool


def header_position(grid: Grid, is_key: IsKey) -> int | None:
    """Where the header is, or None if the table has none."""
    rows = [_row(grid, position, is_key) for position in range(min(len(grid), ROWS_SEARCHED))]
    width = usual_width(grid)
    with_numbers = any(row.values for row in rows)
    blocks = [list(block) for _, block in groupby(rows, lambda row: row.values > 0)]
    candidates = []
    for block, below in zip(blocks, [*blocks[1:], []], strict=True):
        wide = [row for row in block if not row.values and _may_head(row, width, grid)]
        if not wide:
            continue
        # Of equals, the header is the one next to the numbers, or the first in a table of words.
        nearest = 1 if with_numbers and len(block) < 20 else -1
        best = max(wide, key=lambda row: (row.keyed, row.filled, nearest * row.position))
        if best.keyed and best.filled >= width - 1 and len(below) > 1:
            return best.position
        candidates.append(best)
    if not any(row.keyed for row in candidates):
        # A header may name a column by a number, such as a year.
        candidates += [x for x in rows if x.keyed and x.filled >= max(width, 2 * x.values + 1)][:1]
    if not candidates:
        return None
    best = max(candidates, key=lambda row: (row.keyed, row.filled))
    data_above = any(row.values == row.filled >= width for row in rows[: best.position])
    is_footer = with_numbers and not any(row.values for row in rows[best.position :])
    return None if not best.keyed and (data_above or is_footer) else best.position


def usual_width(grid: Grid) -> int:
    """How many cells a row of data fills. Titles come first, so the later rows are asked."""
    last = min(len(grid), ROWS_SEARCHED)
    rows = [grid.row(position) for position in range(last // 2, last)]
    data = [row for row in rows if any(map(is_value, row))] or rows
    widths = Counter(sum(map(bool, row)) for row in data)
    return max(widths, key=lambda width: (widths[width], width))


def is_row_of_units(grid: Grid, position: int) -> bool:
    """Whether the row has units above the numbers, and nothing of weight above the words."""
    if not 0 < position < len(grid) - 1:
        return False
    cells, below = grid.row(position), grid.row(position + 1)
    if any(is_value(as_unit_text(cell)) for cell in cells):
        return False
    if len(cells) > 1 and not any(map(as_unit_text, cells)):
        return True
    pairs = [(x, is_value(y)) for x, y in zip(cells, below, strict=True) if as_unit_text(x)]
    return any(
        over_number and (as_unit(cell) or _IN_BRACKETS.fullmatch(cell))
        for cell, over_number in pairs
    ) and all(over_number or _IN_BRACKETS.fullmatch(cell) for cell, over_number in pairs)


def two_row_names(grid: Grid, position: int) -> list[str] | None:
    """The names, if a heading in this row spans several in the next, as "Time" does From and To."""
    if not 0 <= position < len(grid) - 2 or grid.rows[position + 1] != grid.rows[position] + 1:
        return None
    upper, lower = grid.row(position), grid.row(position + 1)
    if any(map(is_value, upper + lower)) or not any(map(is_value, grid.row(position + 2))):
        return None
    names, heading, spans, tall = [], "", False, False
    for top, bottom in zip(upper, lower, strict=True):
        if bottom in ("", top):
            heading, tall = "", tall or bool(top)
            names.append(top)
        else:
            heading, spans = top or heading, spans or bool(heading and not top)
            names.append(f"{heading} {bottom}".strip())
    return names if spans and tall else None


def as_unit_text(cell: str) -> str:
    """A cell of a row of units without its brackets, or nothing if it stands for no unit."""
    return "" if _NO_UNIT.fullmatch(cell) else cell.strip("()[] ")


def _row(grid: Grid, position: int, is_key: IsKey) -> _Row:
    cells = grid.row(position)
    words = [cell for cell in cells if cell and not is_value(cell)]
    filled = sum(map(bool, cells))
    return _Row(position, cells, filled, filled - len(words), any(map(is_key, words)))


def _may_head(row: _Row, width: int, grid: Grid) -> bool:
    if row.filled < min(2, width) or 2 * row.filled < width:
        # One name will do above a column of numbers beside an index that has none.
        return width == 2 and row.keyed and not row.cells[0]
    if not is_row_of_units(grid, row.position):
        return True
    above = grid.row(row.position - 1)
    covered = all(name or not cell for name, cell in zip(above, row.cells, strict=True))
    return width == 1 or not covered or any(map(is_value, above))
