"""Reading the gradebook that Canvas exports."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

from relteach._errors import InputError, listed
from relteach.course._exporting._marks import Marks
from relteach.course._exporting._matching import Account
from relteach.course._exporting._sheet import AGAIN, Sheet, as_number, read_sheet, tidy
from relteach.tables._headers import folded

STUDENT_COLUMNS = ("Student", "ID", "SIS User ID", "SIS Login ID", "Section")
POINTS_POSSIBLE = "Points Possible"

_ASSIGNMENT = re.compile(r"(.*?)\s*\(\d+\)", re.DOTALL)
_EXPECTED = (
    "a Canvas gradebook, whose header begins 'Student,ID'. In Canvas, open Grades and choose "
    "Export."
)


@dataclass(frozen=True)
class Gradebook:
    sheet: Sheet
    """The students' rows alone."""

    points: list[str] | None
    """The row of Points Possible."""

    students: list[list[str]]
    """Each row's cells for STUDENT_COLUMNS."""

    @property
    def accounts(self) -> list[Account]:
        return [
            Account(identifier, name, frozenset(x.casefold() for x in (user, login) if x))
            for name, identifier, user, login, _ in self.students
        ]

    @property
    def assignments(self) -> dict[int, str]:
        """The name of each assignment, without the id that follows it, by column."""
        names = {}
        for i, header in enumerate(map(tidy, self.sheet.header)):
            if with_id := _ASSIGNMENT.fullmatch(header):
                names[i] = with_id[1]
            elif self.points and as_number(self.points[i]) is not None:
                names[i] = header
        return names

    def column_for(self, marks: Marks) -> int | None:
        """Only a column with the assignment's own title. 'Quiz 9' need not be assignment 09."""
        titles = {folded(marks.heading), folded(marks.title), folded(marks.heading).lstrip("0")}
        found = [i for i, name in self.assignments.items() if folded(name) in titles]
        return found[0] if len(found) == 1 else None

    def column_named(self, name: str) -> int:
        found = [i for i, title in self.assignments.items() if folded(title) == folded(name)]
        column = self.sheet.chosen(name) if not found else found[0]
        if len(found) > 1 or column not in self.assignments:
            raise InputError(
                f"{name!r} is not one assignment in {self.sheet.name}. Give --column one of: "
                f"{self.choices(found)}."
            )
        return column

    def choices(self, columns: list[int] | None = None) -> str:
        return listed((self.sheet.header[i] for i in columns or self.assignments), 40) or "none"

    def maximum(self, column: int) -> float | None:
        if self.points is None:
            return None
        maximum = as_number(self.points[column])
        if maximum is None or maximum <= 0:
            raise InputError(
                f"In {self.sheet.name}, {self.sheet.header[column]!r} has "
                f"{self.points[column]!r} for its {POINTS_POSSIBLE}. Give the assignment its "
                "points in Canvas, and export the gradebook again."
            )
        return maximum


def read_gradebook(path: Path) -> Gradebook:
    sheet = read_sheet(path, _header_row, _EXPECTED)
    points, rows = None, []
    id_column = sheet.chosen("ID")
    for row in sheet.rows:
        # pandas saves ids as 1234.0, because the row of points has none.
        identifier = row[id_column] = tidy(row[id_column]).removesuffix(".0")
        words = set(map(folded, row)) - {""}
        if re.fullmatch("[0-9]+", identifier):
            rows.append(row)
        elif not identifier and folded(POINTS_POSSIBLE) in words:
            points = row
        elif identifier or not all(x.startswith(("muted", "manual posting")) for x in words):
            raise InputError(
                f"In {sheet.name}, the row of {row[0]!r} has {identifier!r} for its ID, which is "
                f"not one of Canvas's. {AGAIN}"
            )
    if not rows:
        raise InputError(f"{sheet.name} has a header and no students. {AGAIN}")
    sheet = replace(sheet, rows=rows)
    names, *others = (_cells(sheet, name) for name in STUDENT_COLUMNS)
    if not sheet.headed("Student"):
        parts = zip(_cells(sheet, "LastName"), _cells(sheet, "FirstName"), strict=True)
        names = [f"{last}, {first}" for last, first in parts]
    return Gradebook(sheet, points, [list(x) for x in zip(names, *others, strict=True)])


def _header_row(rows: list[list[str]]) -> int | None:
    for i, row in enumerate(rows):
        names = {folded(tidy(cell)) for cell in row}
        if "id" in names and names & {"student", "lastname"}:
            return i
    return None


def _cells(sheet: Sheet, name: str) -> list[str]:
    columns = sheet.headed(name)
    return sheet.column(columns[0]) if columns else [""] * len(sheet.rows)
