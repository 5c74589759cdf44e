"""Numbers as people write them, with a decimal point or comma and marks between thousands.

A column is judged by its *shapes*: its cells with every digit but 0 turned into 9. A million
cells have few shapes, so no pattern is ever matched a million times.
"""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.tables._table import Column, SavedTable

_TO_SHAPE = str.maketrans("12345678", "99999999")
_SPACES = " \u2009\u202f'’"
_OTHER = {".": ",", ",": "."}
_NAMES = {".": "point", ",": "comma"}
_MISSING = {"", "na", "n/a", "n.a.", "nan", "null", "none", "-", "–", "—", ".", "<na>"}
_INFINITE = re.compile(r"[-+−]?(inf|infinity|infinito|végtelen|∞)", re.IGNORECASE)


def _pattern(decimal: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}([{_OTHER[decimal]}{_SPACES}])\d{{3}}(?:\1\d{{3}})*"
    mantissa = rf"(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+"
    return re.compile(rf"[-+−]?(?:{mantissa})", re.ASCII)


_PLAIN = {mark: _pattern(mark) for mark in ".,"}
_SCIENTIFIC = {x: re.compile(rf"[-+−]?(\d+[{x}]?\d*|[{x}]\d+)[eE][-+]?\d+", re.ASCII) for x in ".,"}


def _fits(text: str, decimal: str) -> bool:
    return len(text) < 400 and any(x[decimal].fullmatch(text) for x in (_PLAIN, _SCIENTIFIC))


def is_number(text: str) -> bool:
    return _fits(text, ".") or _fits(text, ",")


def possible_values(text: str) -> set[float]:
    """What the text is worth with either decimal mark."""
    return {float(_for_python(text, mark)) for mark in ".," if _fits(text, mark)}


def _for_python(text: str, decimal: str) -> str:
    for mark in _OTHER[decimal] + _SPACES:
        text = text.replace(mark, "")
    return text.replace(decimal, ".").replace("−", "-")


class _Shapes:
    """The shapes in a column's text, sorted by the decimal mark with which they make a number."""

    def __init__(self, column: Column) -> None:
        self.column = column
        self._joined = "\0".join(column.cells[column.written].tolist())
        every = set(self._each())
        self.missing = {x for x in every if x.casefold() in _MISSING}
        self.infinite = {x for x in every if _INFINITE.fullmatch(x)}
        self.fitting = {mark: {x for x in every if _fits(x, mark)} for mark in ".,"}
        self.numbers = self.fitting["."] | self.fitting[","]
        self.words = every - self.numbers - self.missing - self.infinite
        either = self.fitting["."] & self.fitting[","]
        self.doubtful = {x for x in either if "." in x or "," in x}
        self.proving = {mark: self.fitting[mark] - either for mark in ".,"}

    def _each(self) -> list[str]:
        return self._joined.translate(_TO_SHAPE).split("\0")

    def where(self, shapes: set[str]) -> NDArray[np.bool_]:
        found = np.zeros(len(self.column.cells), bool)
        if shapes and self.column.written.any():
            found[self.column.written] = list(map(shapes.__contains__, self._each()))
        return found

    @cached_property
    def proved(self) -> set[str]:
        return {mark for mark, shapes in self.proving.items() if shapes}

    def look_like_thousands(self) -> bool:
        """Whether the doubtful cells are unlike what a program writes for fractions.

        A program drops the zeros of 1.200, or else pads 850 to 850.000 as well.
        """
        padded = {x for x in self.doubtful if x.endswith("0")}
        bare = self.numbers - self.doubtful
        return padded == self.doubtful or any(padded or len(x) == 3 for x in bare)

    def values(self, decimal: str) -> Floats:
        column = self.column
        values = np.full(len(column.cells), np.nan)
        values[~column.written] = column.cells[~column.written]
        infinite = self.where(self.infinite)
        values[infinite] = [-np.inf if x[0] in "-−" else np.inf for x in column.cells[infinite]]
        finite = column.written & ~infinite & ~self.where(self.missing)
        if finite.any():
            texts = _for_python("\0".join(column.cells[finite].tolist()), decimal).split("\0")
            values[finite] = np.fromiter(map(float, texts), float, len(texts))
        return values


@dataclass(frozen=True)
class _Choice:
    decimal: str
    why: str


class NumberReader:
    """Reads a table's columns as numbers, and remembers what it decided."""

    def __init__(self, table: SavedTable, decimal: str | None = None) -> None:
        self._table, self._given = table, decimal
        self._shapes: dict[Column, _Shapes] = {}
        self.marks: dict[str, str] = {}
        """The decimal mark of each column that needed one, in the order of reading."""
        self.notes: list[str] = []
        """How each doubt was settled."""

    def numbers(self, column: Column) -> Floats:
        """Floats, with NaN for a missing value. Any other cell that is no number is an error."""
        if column.cells.dtype.kind in "iuf":
            return column.cells.astype(float)
        if column.cells.dtype.kind != "O":
            column.refuse(np.ones(len(column.cells), bool), "a number", "Choose another column.")
        shapes = self._shapes_of(column)
        column.refuse(shapes.where(shapes.words), "a number")
        decimal = self._given or self._decimal(shapes)
        misfits = shapes.where(shapes.numbers - shapes.fitting[decimal])
        column.refuse(
            misfits,
            f"a number with a decimal {_NAMES[decimal]}, "
            + ("as decimal= says" if self._given else "like others in the column"),
            "Write all of the column's numbers in one way.",
        )
        if any("." in x or "," in x for x in shapes.numbers):
            self.marks[column.name] = decimal
        return shapes.values(decimal)

    def non_numbers(self, column: Column) -> NDArray[np.bool_]:
        """The cells of text that are neither a number nor a sign for a missing one."""
        shapes = self._shapes_of(column)
        return shapes.where(shapes.words)

    def holds_codes(self, column: Column) -> bool:
        """Whether numbers would lose something: the zeros of 007, or digits of a long serial."""
        shapes = self._shapes_of(column).numbers
        return any(x.isdigit() and (len(x) > 15 or (x[0] == "0" and len(x) > 1)) for x in shapes)

    def _shapes_of(self, column: Column) -> _Shapes:
        if column not in self._shapes:
            self._shapes[column] = _Shapes(column)
        return self._shapes[column]

    def _decimal(self, shapes: _Shapes) -> str:
        if len(shapes.proved) == 2:  # The cells in the minority will be refused.
            return max(".,", key=lambda mark: shapes.where(shapes.proving[mark]).sum())
        if shapes.proved:
            return next(iter(shapes.proved))
        if not shapes.doubtful:
            return "."
        column, first = shapes.column, int(shapes.where(shapes.doubtful).argmax())
        text = column.text(first)
        as_point, as_comma = (f"{float(_for_python(text, mark)):g}" for mark in ".,")
        choice = self._from_the_file(shapes)
        if choice is None:
            raise InputError(
                f"The number {text!r} in {column.cell_name(first)} is ambiguous, and the file does "
                f"not settle whether the mark is for decimals or thousands. Pass decimal='.' to "
                f"read {as_point}, or decimal=',' to read {as_comma}."
            )
        value = as_point if choice.decimal == "." else as_comma
        self.notes.append(
            f"In {column.name!r}, {text!r} was read as {value}, because {choice.why}. "
            f"If that is wrong, pass decimal={_OTHER[choice.decimal]!r}."
        )
        return choice.decimal

    def _from_the_file(self, shapes: _Shapes) -> _Choice | None:
        """What the other columns and the delimiter say of a column that cannot speak for itself."""
        used = {mark for mark in ".," if any(mark in x for x in shapes.doubtful)}
        witnesses = {
            mark: other.column.name
            for other in map(self._shapes_of, self._table)
            if not other.words
            for mark in other.proved
        }
        usual = {",": ".", ";": ","}.get(self._table.form.delimiter or "")
        if len(witnesses) == 1:
            [(mark, name)] = witnesses.items()
            if mark in used and mark != usual and shapes.look_like_thousands():
                return None
            return _Choice(mark, f"{name!r} has a decimal {_NAMES[mark]}")
        if not witnesses and used == {usual} == {"."} and not shapes.look_like_thousands():
            return _Choice(".", "commas separate the columns")
        return None
