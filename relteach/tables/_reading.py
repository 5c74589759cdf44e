"""Reading a table as people save it."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, listed
from relteach.tables import _delimited, _layout
from relteach.tables._asides import IsData, asides
from relteach.tables._encodings import decoded
from relteach.tables._frames import frame_cells, is_frame
from relteach.tables._grid import Grid, is_empty, is_value, quoted, refuse_if_empty
from relteach.tables._layout import IsKey
from relteach.tables._sources import Content, content_of
from relteach.tables._summaries import without_side_summary
from relteach.tables._table import Column, Form, SavedTable
from relteach.tables._workbooks import Workbook


def read_table(
    source: Any,
    *,
    is_key: IsKey = lambda name: False,
    is_data: IsData = lambda row: False,
    sheet: str | int | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    skip_rows: Iterable[int] | None = None,
) -> SavedTable:
    """The named columns in a path, an open file or a DataFrame.

    `is_key` recognises the name of a column that the caller needs, which helps to find the header
    and the sheet. `is_data` recognises a row that is no footer. `header` is a row's number, or
    False. Rows are numbered as in a spreadsheet.

    >>> import io
    >>> text = "Stock\\n\\nPart;Mass (kg)\\nbolt;0,2\\nnut;0,1\\nTotal;0,3"
    >>> table = read_table(io.StringIO(text))
    >>> table.names, table.rows.tolist(), table.form.delimiter
    (['Part', 'Mass (kg)'], [4, 5], ';')
    """
    _check_options(delimiter, decimal, header)
    names = None
    with _as_sentence():
        if is_frame(source):
            names, grid = frame_cells(source)
            form = Form("a DataFrame")
        elif (content := content_of(source)).is_workbook:
            grid, form = _from_workbook(content, sheet, is_key)
        else:
            grid, form = _from_text(content, encoding, delimiter, decimal)
        refuse_if_empty(grid, form.name if names is None else "The DataFrame")
    if sheet is not None and form.sheet is None:
        raise InputError(
            f"sheet={sheet!r} was given, but {form.name} is no workbook. Leave it out."
        )
    unwanted = np.isin(grid.rows, _row_numbers(skip_rows, grid))
    skipped = tuple((row, "as asked") for row in grid.rows[unwanted].tolist())
    grid, form = grid.taking(~unwanted) if skipped else grid, replace(form, skipped=skipped)
    refuse_if_empty(grid, f"Without skip_rows, {form.name}")
    if names is None or (header is not False and _header_is_inside(names, grid, header, is_key)):
        grid, labels = without_side_summary(grid)
        if labels:
            note = f"A summary beside the table was left out: {listed(labels, 5)}."
            form = replace(form, notes=(*form.notes, note))
        names, grid, form = _below_header(grid, form, header, is_key)
    return _table(names, grid, form, is_data, ask=skip_rows is None)


@contextmanager
def _as_sentence() -> Iterator[None]:
    """An open file may have no name, and a message may begin with what stands for one."""
    try:
        yield
    except InputError as error:
        error.args = (re.sub("^the file ", "The file ", str(error)),)
        raise


def _check_options(delimiter: Any, decimal: Any, header: Any) -> None:
    if decimal not in (None, ".", ","):
        raise InputError(f"decimal must be '.' or ',', not {decimal!r}.")
    if delimiter is not None and (
        not isinstance(delimiter, str) or len(delimiter) > 1 or delimiter in ('"', "\n", "\r")
    ):
        raise InputError(
            f"delimiter must be one character, such as ';', or '' for a file of one column, not "
            f"{delimiter!r}."
        )
    if header is not None and header is not False and not _is_row_number(header):
        raise InputError(
            f"header must be the number of a row, counted from 1, or False, not {header!r}."
        )


def _is_row_number(value: Any) -> bool:
    return isinstance(value, Integral) and int(value) >= 1


def _row_numbers(skip_rows: Any, grid: Grid) -> list[int]:
    if skip_rows is None:
        return []
    rows = list(skip_rows) if isinstance(skip_rows, Iterable) else None
    if rows is None or not all(_is_row_number(row) and row <= grid.rows[-1] for row in rows):
        raise InputError(
            f"skip_rows must be a list of row numbers from 1 to {grid.rows[-1]}, not {skip_rows!r}."
        )
    return rows


def _from_text(
    content: Content, encoding: str | None, delimiter: str | None, decimal: str | None
) -> tuple[Grid, Form]:
    if isinstance(content.data, str):
        text, encoding = content.data, None
    else:
        text, encoding = decoded(content.data, encoding, content.name)
    grid, delimiter = _delimited.split(text, delimiter, decimal, content.name)
    return grid, Form(content.name, encoding, delimiter)


def _from_workbook(content: Content, sheet: str | int | None, is_key: IsKey) -> tuple[Grid, Form]:
    assert isinstance(content.data, bytes)
    book = Workbook(content.data, content.name)
    chosen = _only_sheet(book, is_key, content.name) if sheet is None else book.sheet_called(sheet)
    others = [name for name in book.sheets if name != chosen] if sheet is None else []
    grid, notes = book.whole(chosen)
    notes += [f"Sheets not read: {listed(others)}."] if others else []
    return grid, Form(content.name, sheet=chosen, notes=tuple(notes))


def _only_sheet(book: Workbook, is_key: IsKey, name: str) -> str:
    sheets = book.visible_sheets or book.sheets
    if len(sheets) == 1:
        return sheets[0]
    promise = {x: _promise(book.grid(x, 5 * _layout.ROWS_SEARCHED), is_key) for x in sheets}
    best = [sheet for sheet in sheets if promise[sheet] == max(promise.values())]
    if len(best) != 1:
        raise InputError(
            f"In {name} the table may be on any of the sheets {listed(best)}. Choose one with "
            "sheet=" + (f"{best[0]!r}." if best else ".")
        )
    return best[0]


def _promise(grid: Grid, is_key: IsKey) -> int:
    """3 for numbers under a wanted name, 2 for other numbers, 1 for words and 0 for nothing."""
    if not len(grid):
        return 0
    position = _layout.header_position(grid, is_key)
    below = range(0 if position is None else position + 1, len(grid))
    if not any(is_value(cell) or cell[:1] == "=" for x in below for cell in grid.row(x)):
        return 1
    return 3 if position is not None and any(map(is_key, grid.row(position))) else 2


def _header_is_inside(names: list[str], grid: Grid, header: int | None, is_key: IsKey) -> bool:
    """Whether pandas took a title for the header, and left the header among the rows."""
    if header is not None:
        return True
    if sum(bool(name) and not name.isdigit() for name in names) > 1:
        return False
    position = _layout.header_position(grid, is_key)
    return position is not None and any(map(is_key, grid.row(position)))


def _below_header(
    grid: Grid, form: Form, header: int | None, is_key: IsKey
) -> tuple[list[str], Grid, Form]:
    position = _header_position(grid, header, is_key)
    if position is None:
        first = _titles(grid)
        names, above, header_row = [""] * len(grid.columns), range(first), None
    else:
        position, first, names = _header_rows(grid, position)
        above, header_row = range(position), int(grid.rows[position])
        names = [" ".join(name.split()) for name in names]
        _refuse_long_rows(grid, position, first, form)
    skipped = [(int(grid.rows[x]), f"above the table: {quoted(grid.row(x))}") for x in above]
    if position is not None and _layout.is_row_of_units(grid, first):
        units = map(_layout.as_unit_text, grid.row(first))
        names = [
            f"{x} ({unit})".strip() if unit else x for x, unit in zip(names, units, strict=True)
        ]
        skipped.append((int(grid.rows[first]), "units, added to the names"))
        first += 1
    if position is not None and first > position + 1 and len(skipped) == len(above):
        skipped.append((int(grid.rows[first - 1]), "the second row of the header"))
    form = replace(
        form,
        header_row=header_row,
        skipped=(*form.skipped, *skipped),
        remarks=_remarks(grid, above),
    )
    return names, grid.taking(slice(first, None)), form


def _header_rows(grid: Grid, position: int) -> tuple[int, int, list[str]]:
    """Where the header begins, where the rows below it do, and its names."""
    for top in position, position - 1:
        if names := _layout.two_row_names(grid, top):
            return top, top + 2, names
    return position, position + 1, grid.row(position)


def _remarks(grid: Grid, positions: Iterable[int]) -> tuple[tuple[int, str], ...]:
    return tuple((int(grid.rows[x]), " ".join(filter(None, grid.row(x)))) for x in positions)


def _header_position(grid: Grid, header: int | None, is_key: IsKey) -> int | None:
    if header is None:
        return _layout.header_position(grid, is_key)
    if header is False:
        return None
    if header not in grid.rows:
        raise InputError(f"header={header} was given, but that row is empty. Rows count from 1.")
    return int(np.searchsorted(grid.rows, header))


def _titles(grid: Grid) -> int:
    """How many lone texts stand above a table that has no header."""
    if _layout.usual_width(grid) == 1:
        return 0
    for position in range(len(grid)):
        filled = [cell for cell in grid.row(position) if cell]
        if len(filled) > 1 or is_value(filled[0]):
            return position
    return 0


def _refuse_long_rows(grid: Grid, header: int, first: int, form: Form) -> None:
    """A cell too many shifts its neighbours, as an unquoted 1,5 does among commas."""
    if grid.widths is None:
        return
    width = grid.widths[header:first].max()
    beyond = [~is_empty(column[header:]) for column in grid.columns[width:]]
    for position in (header + np.flatnonzero(np.any(beyond, axis=0))).tolist():
        row = grid.row(position)
        if any(map(is_value, row)):
            raise InputError(
                f"Row {grid.rows[position]}, {quoted(row)}, has {grid.widths[position]} cells, but "
                f"the header in row {grid.rows[header]} has {width}. Put quotes round any number "
                f"or text that holds {form.delimiter!r}, and give every column a name. If the "
                "header or the delimiter was mistaken, pass header= or delimiter=."
            )


def _table(names: list[str], body: Grid, form: Form, is_data: IsData, ask: bool) -> SavedTable:
    found = asides(body, names, ask, is_data)
    skipped = [(int(body.rows[x]), f"{what}: {quoted(body.row(x))}") for x, what in found.items()]
    footnotes = _remarks(body, (x for x, what in found.items() if what == "a note"))
    if ask and len(body) - 1 not in found:
        _refuse_cut_row(names, body, form)
    if found:
        body = body.taking(np.delete(np.arange(len(body)), list(found)))
    if not len(body):
        raise InputError(
            f"There are no rows of data in {form.name}, only the header {quoted(names)}. Check "
            "that it was saved in full."
        )
    columns: dict[str, Column] = {}
    merged = {place for row, place in body.merged if row >= body.rows[0]}
    for place, (name, cells) in enumerate(zip(names, body.columns, strict=True), 1):
        if name or not is_empty(cells).all():
            name = name or f"column {place}"
            while name in columns:
                name = f"{name} (column {place})"
            columns[name] = Column(name, cells, body.rows, place - 1 in merged)
    skipped = sorted([*form.skipped, *skipped])
    form = replace(form, skipped=tuple(skipped), remarks=form.remarks + footnotes)
    notes = (
        _notes_on_short_rows(names, body)
        if len(columns) > 1
        else _notes_on_empty_rows(body.rows, form)
    )
    return SavedTable(tuple(columns.values()), replace(form, notes=(*form.notes, *notes)))


def _refuse_cut_row(names: list[str], body: Grid, form: Form) -> None:
    if body.widths is None or not body.is_unfinished or len(body) < 2:
        return
    if body.widths[-1] < min(body.widths[:-1].min(), len(names)):
        raise InputError(
            f"Row {body.rows[-1]}, {quoted(body.row(-1))}, is shorter than all others, and "
            f"{form.name} stops in it. It may have been cut short: save or download it again. If "
            "it is whole, pass skip_rows=[]."
        )


def _notes_on_short_rows(names: list[str], body: Grid) -> list[str]:
    named = max((place for place, name in enumerate(names, 1) if name), default=0)
    if body.widths is None or not (short := body.rows[body.widths < named].tolist()):
        return []
    return [f"Rows that end early were taken to end in empty cells: {listed(short, 5)}."]


def _notes_on_empty_rows(rows: NDArray[np.intp], form: Form) -> list[str]:
    """In a table of one column, an empty row may be a missing value."""
    span = np.arange((form.header_row or rows[0]) + 1, rows[-1])
    empty = span[~np.isin(span, rows) & ~np.isin(span, [row for row, _ in form.skipped])].tolist()
    return [f"Empty rows were passed over: {listed(empty, 5)}."] if empty else []
