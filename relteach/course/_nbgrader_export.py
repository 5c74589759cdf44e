"""`nbgrader export`, with an empty score wherever the score is not known."""

from pathlib import Path
from typing import Any

from nbgrader.plugins.export import CsvExportPlugin

from relteach.tables._writing import Cell, write_csv

_COLUMNS = [
    "assignment",
    "duedate",
    "timestamp",
    "student_id",
    "last_name",
    "first_name",
    "email",
    "raw_score",
    "late_submission_penalty",
    "score",
    "max_score",
]


class ExportKnownScores(CsvExportPlugin):  # type: ignore[misc]
    """The same columns as nbgrader's own export, which writes 0 for work that was never marked."""

    def export(self, gradebook: Any) -> None:
        assignments = [x for x in gradebook.assignments if x.name in (self.assignment or [x.name])]
        students = [x for x in gradebook.students if x.id in (self.student or [x.id])]
        rows = [_row(assignment, student) for assignment in assignments for student in students]
        write_csv(Path(self.to or "grades.csv"), [_COLUMNS, *rows])


def _row(assignment: Any, student: Any) -> list[Cell]:
    submission = next((x for x in student.submissions if x.assignment_id == assignment.id), None)
    grades = [x for notebook in submission.notebooks for x in notebook.grades] if submission else []
    # A written answer may wait. A test cell has no score only if the notebook was never marked.
    unmarked = [x for x in grades if x.auto_score is None and x.manual_score is None]
    scores: list[Cell] = [None, None, None]
    if submission and not any(x.cell_type == "code" for x in unmarked):
        penalty = submission.late_submission_penalty
        scores = [submission.score, penalty, max(0, submission.score - penalty)]
    times = [str(x or "") for x in (assignment.duedate, submission and submission.timestamp)]
    names = [student.id, student.last_name, student.first_name, student.email]
    return [assignment.name, *times, *names, *scores, assignment.max_score]
