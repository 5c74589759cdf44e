"""A file for the Import button of Canvas's gradebook.

Canvas takes an empty cell as an order to erase a grade, and an old cell as an order to put the old
grade back. So the file has one assignment, and only the students who get a mark.
"""

from collections import defaultdict

from relteach.course._exporting._gradebook import POINTS_POSSIBLE, STUDENT_COLUMNS, Gradebook
from relteach.course._exporting._marks import Export, Marks, counted, listing, platform_id, who
from relteach.course._exporting._matching import Account, match
from relteach.course._exporting._sheet import as_number, tidy
from relteach.course._people import Person
from relteach.tables._writing import Cell, csv_bytes

_EXCUSED = "ex"


def canvas_ids(term: list[Marks], people: dict[str, Person]) -> dict[str, set[str]]:
    """Every id that the roster or any download gives each student. There should be one."""
    ids = defaultdict(set, {x.id: {x.canvas_id} for x in people.values() if x.canvas_id})
    for row in (row for marks in term for row in marks.rows):
        if identifier := platform_id(row, "canvas"):
            ids[row.student].add(identifier)
    return dict(ids)


def _settled(marks: Marks, known: dict[str, set[str]]) -> tuple[dict[str, str], dict[str, str]]:
    """Each student's id, or why it is in doubt. The account that handed the work in comes first."""
    ids, doubts = {}, {}
    for row in marks.handed_in:
        own = platform_id(row, "canvas")
        candidates = [own] if own else sorted(known.get(row.student, ()))
        if len(candidates) == 1:
            ids[row.student] = candidates[0]
        elif candidates:
            doubts[row.student] = f"they have had the Canvas ids {' and '.join(candidates)}"
    return ids, doubts


def new_column(marks: Marks, known: dict[str, set[str]], people: dict[str, Person]) -> Export:
    """An import under the assignment's own title."""
    ids, doubts = _settled(marks, known)
    for row in marks.handed_in:
        if row.student not in ids:
            doubts.setdefault(row.student, "their Canvas id is not known. Add --canvas GRADEBOOK")
    matching = match(marks, [Account(x) for x in set(ids.values())], ids, people, doubts)
    rows = []
    for row in marks.rows:
        if row.student in matching.accounts and marks.can_send(row):
            person = people.get(row.student, Person(row.student))
            if person.canvas_id not in ("", ids[row.student]):
                person = Person(row.student)  # Canvas falls back on the SIS columns
            details = [person.sis_user_id, person.sis_login_id, person.section]
            score = float(marks.scaled(row, marks.max_score))
            rows.append(([row.name or row.student, ids[row.student], *details], score))
    advice = (
        "Unless an assignment has that very name, Canvas offers to make one. To fill in one that "
        "it has, add --canvas GRADEBOOK --column NAME."
    )
    return _import(marks, marks.heading, marks.max_score, rows, [advice, *matching.notes(marks)])


def existing_column(
    marks: Marks,
    gradebook: Gradebook,
    column: int,
    known: dict[str, set[str]],
    people: dict[str, Person],
) -> Export:
    """An import for one of the columns of a downloaded gradebook."""
    maximum, accounts = gradebook.maximum(column) or marks.max_score, gradebook.accounts
    ids, doubts = _settled(marks, known)
    matching = match(marks, accounts, ids, people, doubts)
    places, grades = {x.id: i for i, x in enumerate(accounts)}, gradebook.sheet.column(column)
    rows, replaced, excused = [], [], []
    for row in marks.rows:
        if row.student in matching.accounts and marks.can_send(row):
            place, score = places[matching.accounts[row.student].id], marks.scaled(row, maximum)
            if grades[place].casefold() == _EXCUSED:
                excused.append(who(row))
                continue
            if grades[place] and as_number(grades[place]) != float(score):
                replaced.append(f"{who(row)} from {grades[place]} to {score}")
            rows.append((gradebook.students[place], float(score)))
    unscaled = f"It had no {POINTS_POSSIBLE}, so check that the column is out of {maximum:g}."
    notes = [
        *(marks.scaling(maximum) if gradebook.points else [unscaled]),
        *listing("Excused in Canvas, and left so", excused),
        *listing("Changed from the gradebook's grade", replaced),
        *matching.notes(marks),
    ]
    return _import(marks, tidy(gradebook.sheet.header[column]), maximum, rows, notes)


def _import(
    marks: Marks, header: str, maximum: float, rows: list[tuple[list[str], float]], notes: list[str]
) -> Export:
    table: list[list[Cell]] = [
        [*STUDENT_COLUMNS, header],
        [POINTS_POSSIBLE, *[""] * (len(STUDENT_COLUMNS) - 1), maximum],
    ]
    for (name, *details), score in rows:
        # Canvas takes any row with those words in its name for the row of points.
        table.append([name.replace(POINTS_POSSIBLE, POINTS_POSSIBLE.lower()), *details, score])
    summary = f"{counted(len(rows), 'mark')} for {header!r}. " + (
        "In Canvas, open Grades and choose Import." if rows else "There is nothing to import yet."
    )
    return Export(f"{marks.number}-canvas.csv", csv_bytes(table, for_excel=True), summary, notes)
