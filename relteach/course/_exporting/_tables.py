"""The plain tables: one assignment by task, and the whole term by assignment."""

from relteach.course._exporting._marks import Export, Marks, counted, listing, who
from relteach.course._grades import Row
from relteach.tables._writing import Cell, csv_bytes

TERM_FILE = "term.csv"
_MOST_NAMED = 10  # The table itself has them all.


def task_table(marks: Marks) -> Export:
    table: list[list[Cell]] = [
        ["student", "name", "score", "max_score", "status", "flags", *marks.points, "late_penalty"]
    ]
    for row in marks.rows:
        standing: list[Cell] = [row.score, row.max_score, row.status, "; ".join(row.flags)]
        by_task = map(row.scores.get, marks.points)
        table.append([row.student, row.name, *standing, *by_task, row.late_penalty or None])
    summary = f"{counted(len(marks.rows), 'student')} by task, for a spreadsheet."
    return Export(f"{marks.number}.csv", csv_bytes(table, for_excel=True), summary, _unsent(marks))


def _unsent(marks: Marks) -> list[str]:
    groups = {
        "No score, to review": [x for x in marks.rows if x.status == "review"],
        "No score, nothing handed in": [x for x in marks.rows if x.status == "missing"],
        "Taken out of submitted/, so sent to no platform": [
            x for x in marks.rows if x.student in marks.withdrawn
        ],
        "NOT SENT, as your marks are for an earlier answer. In formgrader, change them, empty "
        "them or press Resolve": [x for x in marks.rows if x.outdated and x.score is not None],
        "With a score, but flagged": [x for x in marks.rows if marks.can_send(x) and x.concerns],
        "Not final, a written answer awaits marking": [x for x in marks.rows if x.awaiting],
    }
    notes = [
        x for label, rows in groups.items() for x in listing(label, map(who, rows), _MOST_NAMED)
    ]
    if any(row.result is None and row.score is None for row in marks.handed_in):
        notes.append(f"Not all of the work has been run: `relteach grade {marks.number}`.")
    if any(row.awaiting for row in marks.rows):
        notes.append(
            "Those scores go to the platform as they stand, without the written answers' points."
            if marks.provisional
            else "Those scores go to no platform. Mark the answers in formgrader and export "
            "again, or add --provisional."
        )
    return notes


def term_table(term: list[Marks]) -> Export:
    by_student: dict[str, dict[str, Row]] = {}
    for marks in term:
        for row in marks.rows:
            by_student.setdefault(row.student, {})[marks.number] = row
    headings = [f"{x.heading} (out of {x.max_score:g})" for x in term]
    total = f"total (out of {sum(x.max_score for x in term):g})"
    table: list[list[Cell]] = [["student", "name", *headings, total, "flags"]]
    for student, own in sorted(by_student.items()):
        rows = [own.get(marks.number) for marks in term]
        name = next((row.name for row in own.values() if row.name), "")
        scores = [row.score if row else None for row in rows]
        flags = [f"{x.number} {why}" for x in term if (why := _why_open(own.get(x.number)))]
        table.append([student, name, *scores, _total(list(own.values())), "; ".join(flags)])
    summary = f"the whole term so far, {counted(len(term), 'assignment')}, for a spreadsheet."
    return Export(TERM_FILE, csv_bytes(table, for_excel=True), summary)


def _why_open(row: Row | None) -> str:
    if row is None or row.status == "missing":
        return "missing"
    if row.status == "review":
        return "to review"
    return "awaits marking" * bool(row.awaiting or row.outdated)


def _total(rows: list[Row]) -> float | None:
    """Unknown while any work that was handed in is not fully marked."""
    if any(row.status == "review" or row.awaiting or row.outdated for row in rows):
        return None
    scores = [row.score for row in rows if row.score is not None]
    return sum(scores) if scores else None
