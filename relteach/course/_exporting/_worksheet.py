"""Reading Moodle's offline grading worksheet.

Its headers are in the instructor's language, but its order is the same in all of them: the
participant, their name and other details unless marking is anonymous, the status, the grade, the
maximum grade or the scale, and at the end the feedback comments.
"""

import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

from relteach._errors import InputError, listed
from relteach.course._exporting._matching import Account
from relteach.course._exporting._sheet import AGAIN, Sheet, as_number, read_sheet, tidy
from relteach.tables._numbers import is_number

_PARTICIPANT = re.compile(r"([^\d,;|\t@]+?)\s*(\d{1,18})")
_IDENTIFIER = ("Identifier", "Identificador")
_EMAIL = ("Email address", "Dirección de correo")
_GRADE = ("Grade", "Calificación")
_MAXIMUM = ("Maximum grade", "Calificación máxima")
_NAME = ("Full name", "Nombre completo")
_COMMENTS = ("Feedback comments", "Comentarios de retroalimentación")
_EXPECTED = (
    "a Moodle grading worksheet, whose rows begin like 'Participant 4711' under a header. On the "
    "assignment's page of submissions, choose 'Download grading worksheet'."
)


@dataclass(frozen=True)
class Worksheet:
    sheet: Sheet
    accounts: list[Account]
    """One for each row."""

    participant: str
    """Moodle's word for a student, which is also their name while marking is anonymous."""

    grade_column: int
    maximum: float
    decimal: str
    read_back: frozenset[int]
    """The columns that Moodle takes from an upload, in which no character may change."""


def read_worksheet(path: Path, column: str | None = None) -> Worksheet:
    sheet = read_sheet(path, _header_row, _EXPECTED)
    if not sheet.rows:
        raise InputError(f"{sheet.name} has a header and no participants. {AGAIN}")
    in_use = [i for i, name in enumerate(sheet.header) if tidy(name)]
    first = (sheet.headed(*_IDENTIFIER) or in_use)[0]
    participants = [_participant(cell, sheet) for cell in sheet.column(first)]
    grade = _grade_column(sheet) if column is None else sheet.chosen(column)
    maximum_column = next(iter(sheet.headed(*_MAXIMUM)), grade + 1)
    maximum = _maximum(sheet, grade, maximum_column)
    details = range(first + 1, grade)
    names = _names(sheet, details)
    accounts = map(Account, [x for _, x in participants], names, _keys(sheet, details, names))
    has_comma = any(re.search(r",\d+$", cell) for cell in sheet.column(maximum_column))
    has_comma |= any(re.search(r",\d+$", cell) for cell in sheet.column(grade))
    read_back = frozenset({first, grade, *(sheet.headed(*_COMMENTS) or in_use[-1:])})
    decimal = "," if has_comma else "."  # Moodle reads a point in every language.
    return Worksheet(sheet, list(accounts), participants[0][0], grade, maximum, decimal, read_back)


def _header_row(rows: list[list[str]]) -> int | None:
    """The last row without a number before the first participant. Each of theirs has a maximum."""
    header = None
    for i, row in enumerate(rows):
        cells = list(filter(None, map(tidy, row)))
        if len(cells) > 2 and set(map(str.capitalize, cells)).intersection(_IDENTIFIER):
            return i
        if header is not None and len(row) > 2 and _PARTICIPANT.fullmatch(cells[0]):
            return header
        if len(cells) > 2 and not any(map(is_number, cells)):
            header = i
    return None


def _participant(cell: str, sheet: Sheet) -> tuple[str, str]:
    found = _PARTICIPANT.fullmatch(cell)
    if not found:
        raise InputError(f"{sheet.name} has {cell!r} where a participant should be. {AGAIN}")
    return found[1], str(int(found[2]))


def _grade_column(sheet: Sheet) -> int:
    if len(named := sheet.headed(*_GRADE)) == 1:
        return named[0]
    columns = range(1, len(sheet.header))
    fitting = [i for i in columns if not _words_in(sheet, i) and _constant(sheet, i + 1)]
    # Where all have the same grade, an empty column before it fits too.
    fitting = [i for i in fitting if i + 1 not in fitting]
    if len(fitting) == 1:
        return fitting[0]
    if not fitting:
        raise InputError(
            f"{sheet.name} has no column of numbers followed by a maximum grade. If the "
            "assignment is graded on a scale of words, set its grade type to points in Moodle "
            "and download the worksheet again. Otherwise name the grade with --column NAME."
        )
    raise InputError(
        f"In {sheet.name} the grade could be {listed(sheet.header[i] for i in fitting)}. "
        "Name its column with --column NAME."
    )


def _words_in(sheet: Sheet, column: int) -> list[str]:
    cells = dict.fromkeys(sheet.column(column))
    return [cell for cell in cells if cell not in ("", "-") and not is_number(cell)]


def _constant(sheet: Sheet, column: int) -> float | None:
    """The number that every row has in this column, if there is one."""
    values = set(map(as_number, sheet.column(column))) if column < len(sheet.header) else set()
    return values.pop() if len(values) == 1 else None


def _maximum(sheet: Sheet, grade: int, column: int) -> float:
    maximum = _constant(sheet, column)
    if maximum is None or maximum <= 0 or column == grade:
        beside = dict.fromkeys(sheet.column(column) if column < len(sheet.header) else [])
        raise InputError(
            f"In {sheet.name}, {sheet.header[grade]!r} is not followed by one maximum grade, but "
            f"by {listed(beside, 3) or 'nothing'}. Marks cannot be put on a scale of words: set "
            "the assignment's grade type to points in Moodle, and download the worksheet again."
        )
    if words := _words_in(sheet, grade):
        raise InputError(
            f"In {sheet.name}, {sheet.header[grade]!r} holds {listed(words, 3)}, where only "
            "numbers belong. Correct that, or name the column of grades with --column NAME."
        )
    return maximum


def _names(sheet: Sheet, details: range) -> list[str]:
    if named := sheet.headed(*_NAME):
        return sheet.column(named[0])
    # With anonymous marking the status comes first, and it is the same for many.
    names = sheet.column(details[0]) if len(details) > 1 else []
    return names if 2 * len(set(names)) > len(sheet.rows) else [""] * len(sheet.rows)


def _keys(sheet: Sheet, details: range, names: list[str]) -> list[frozenset[str]]:
    """The addresses, and the cells of any column that tells everyone apart."""
    keys: list[set[str]] = [set() for _ in sheet.rows]
    for column in {*details, *sheet.headed(*_EMAIL)}:
        cells = [cell.casefold() for cell in sheet.column(column)]
        is_distinct = set(Counter(filter(None, cells)).values()) == {1}
        for own, cell, name in zip(keys, cells, names, strict=True):
            is_one_word = cell not in ("", name.casefold()) and " " not in cell
            if is_one_word and (is_distinct or "@" in cell):
                own.add(cell)
    return list(map(frozenset, keys))
