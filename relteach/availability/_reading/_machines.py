"""Choosing one machine's rows from a log of several."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError, listed, unknown
from relteach.availability._reading import _headers as headers
from relteach.availability._reading._causes import spelling_key
from relteach.availability._reading._cells import counts_rows
from relteach.availability._reading._options import texts
from relteach.availability._reading._report import Journal
from relteach.tables._table import Column, SavedTable


def one_machine(
    table: SavedTable, machine: Any, named: Collection[Column], journal: Journal
) -> tuple[SavedTable, list[str]]:
    """The table of that machine's rows, and the headers of the columns that name machines."""
    if machine is False:
        return table, []
    columns = [x for x in table if headers.names_machine(x.name) and x not in named]
    columns = [x for x in columns if not counts_rows(x)]
    if isinstance(machine, Mapping):
        wanted = {table.column(header): value for header, value in machine.items()}
    else:
        wanted = {} if machine is None else {_column_with(machine, columns): machine}
    kept = np.ones(len(table.rows), bool)
    for column, value in wanted.items():
        own = _rows_of(column, value)
        others = np.array(column.distinct[0], object)[column.distinct[1][kept & ~own]]
        journal.record(table.rows[kept & ~own], "left out", "it is of {!r}", others)
        kept &= own
    if not kept.any():
        raise InputError(f"No row is of machine={machine!r}. Check it against the log.")
    if not isinstance(machine, Mapping):
        _refuse_several(columns, wanted, kept)
    if not kept.all():
        rows = table.rows[kept]
        chosen = tuple(replace(x, cells=x.cells[kept], rows=rows) for x in table)
        table = replace(table, columns=chosen)
    return table, [column.name for column in wanted]


def _values(column: Column, among: NDArray[np.bool_] | slice = slice(None)) -> dict[str, str]:
    written, places = column.distinct
    present = np.flatnonzero(np.bincount(places[among])).tolist()
    return {spelling_key(written[x]): written[x] for x in present if spelling_key(written[x])}


def _column_with(machine: Any, columns: list[Column]) -> Column:
    if not columns:
        raise InputError(
            f"machine={machine!r} was given, but no header names a machine or a line. Name the "
            f"column too, as in machine={{'Asset': {machine!r}}}."
        )
    keys = set(map(spelling_key, texts(machine) or ()))
    found = [column for column in columns if keys & set(_values(column))]
    if len(found) > 1:
        raise InputError(
            f"{machine!r} is in each of {listed(x.name for x in found)}. Name the column too, as "
            f"in machine={{{found[0].name!r}: {machine!r}}}."
        )
    return (found or columns)[0]


def _rows_of(column: Column, machine: Any) -> NDArray[np.bool_]:
    values, names = _values(column), texts(machine) or [""]
    for name in names:
        if name and spelling_key(name) not in values:
            raise InputError(unknown("machine", name, values.values()))
    if "" not in names:
        remedy = "Fill it in, or to keep such rows add '' to a list of machines."
        column.refuse(column.empty, "the name of a machine", remedy)
    keys = set(map(spelling_key, names))
    written, places = column.distinct
    return np.array([spelling_key(text) in keys for text in written])[places]


def _refuse_several(
    columns: list[Column], wanted: Mapping[Column, Any], kept: NDArray[np.bool_]
) -> None:
    """Once a line is chosen, its machines are its parts."""
    if any(headers.names_line(column.name) for column in wanted):
        return
    for column in sorted(columns, key=lambda column: not headers.names_line(column.name)):
        if column in wanted or len(values := list(_values(column, kept).values())) < 2:
            continue
        choice = {x.name: value for x, value in wanted.items()} | {column.name: values[0]}
        raise InputError(
            f"The column {column.name!r} names several machines or lines: {listed(values)}. Choose "
            f"one, as in machine={choice if wanted else values[0]!r}. If all are parts of one "
            f"line, pass machine=False, or cause={column.name!r} to take each as a failure mode."
        )
