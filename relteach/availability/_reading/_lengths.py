"""Columns that say how long something lasted, and the log that is made of two of them."""

from dataclasses import dataclass, replace

import numpy as np

from relteach._errors import InputError, listed
from relteach._numbers import Floats
from relteach.availability._log import Flags
from relteach.availability._reading import _headers as headers
from relteach.availability._reading._options import Options
from relteach.availability._reading._report import Journal
from relteach.tables._durations import written_seconds
from relteach.tables._headers import SECONDS_IN, as_unit, bracketed
from relteach.tables._numbers import NumberReader
from relteach.tables._table import Column

USUAL_UNIT = "minutes"


@dataclass(frozen=True)
class Lengths:
    """NaN is unknown. The unit is None for bare numbers."""

    column: Column
    values: Floats
    unit: str | None
    is_written_out: bool = False

    def in_unit(self, unit: str | None) -> Floats:
        if self.unit in (None, unit):
            return self.values
        if self.unit not in SECONDS_IN or unit not in SECONDS_IN:
            raise InputError(
                f"The column {self.column.name!r} is in {self.unit}, which cannot be turned into "
                f"{unit}. Give all times in one of {listed(SECONDS_IN)}, and head them so."
            )
        return self.values * SECONDS_IN[self.unit] / SECONDS_IN[unit]


def read_lengths(
    column: Column, reader: NumberReader, options: Options, journal: Journal
) -> Lengths:
    lengths = _as_typed(_as_written(column, reader, options), options)
    wrong = (lengths.values < 0) | np.isinf(lengths.values)
    refuse_or_forget(column, wrong, "a finite time, 0 or more", options, journal)
    return replace(lengths, values=np.where(wrong, np.nan, np.abs(lengths.values)))


def refuse_or_forget(
    column: Column, wrong: Flags, wanted: str, options: Options, journal: Journal, hint: str = ""
) -> None:
    """An impossible time is an error, unless the caller would have it taken as unknown."""
    if options.impossible != "unknown":
        remedy = "Correct it, or pass impossible='unknown' to take such times as unknown."
        column.refuse(wrong, wanted, f"{remedy} {hint}".strip())
    journal.record(column.rows[wrong], "time taken as unknown", f"{column.name!r} is not {wanted}")


def _as_written(column: Column, reader: NumberReader, options: Options) -> Lengths:
    unit = headers.unit_in(column.name)
    short_form = options.clock or headers.short_form_in(column.name)
    if column.cells.dtype.kind == "m":
        return Lengths(column, written_seconds(column, None, None), "seconds", True)
    worded = reader.non_numbers(column)
    if not worded.any():
        return Lengths(column, reader.numbers(column), unit or _odd_unit(column.name))
    texts = replace(column, cells=np.where(worded, column.cells, ""))
    seconds = written_seconds(texts, short_form, options.decimal)
    bare = reader.numbers(replace(column, cells=np.where(worded, "", column.cells)))
    if unit not in SECONDS_IN:
        column.refuse(np.abs(bare) > 0, "written with its unit, like others in the column")
    seconds = np.where(worded, seconds, bare * SECONDS_IN.get(unit or "", 1))
    return Lengths(column, seconds, "seconds", True)


def _as_typed(lengths: Lengths, options: Options) -> Lengths:
    """A spreadsheet takes 5:30 for hours and minutes, even under a header that says mm:ss."""
    column, known = lengths.column, lengths.values[lengths.values > 0]
    if headers.short_form_in(column.name) != "m:ss" or options.clock == "h:mm":
        return lengths
    if not (known >= 3600).any() or (known % 60).any():
        return lengths
    if not all(text.count(":") == 2 for text in column.sample):
        return lengths
    if options.clock is None:
        raise InputError(
            f"The column {column.name!r} holds {column.text(int(np.nanargmax(lengths.values)))}, "
            "and never any seconds. If minutes and seconds were typed, and a spreadsheet took them "
            "for hours and minutes, pass clock='m:ss'. If the cells are right, pass clock='h:mm'."
        )
    return replace(lengths, values=lengths.values / 60)


def _odd_unit(header: str) -> str | None:
    """Brackets that hold "1000 h" or "shifts" must not be passed over."""
    inside = bracketed(header)
    return inside if inside and ":" not in inside else None


def shared_unit(columns: list[Lengths], asked: str | None, is_dated: bool = False) -> str | None:
    """The unit of the result. Bare numbers are taken to be in the one that was asked for."""
    if asked is not None:
        return as_unit(asked) or asked
    known = [x for x in columns if x.unit is not None]
    bare = [x for x in columns if x.unit is None and (x.values > 0).any()]
    if bare and (known or is_dated):
        raise InputError(
            f"The column {bare[0].column.name!r} has no unit, so it cannot be set beside the other "
            "times. Say which it is in, as in unit='minutes'."
        )
    units = [x.unit for x in known if not x.is_written_out]
    if is_dated or (known and not units):
        return USUAL_UNIT
    return units[-1] if units else None
