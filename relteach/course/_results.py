"""All that is written afresh from the gradebook: the table, the feedback and the report."""

import secrets
from collections.abc import Mapping

from relteach.course._directory import EXCHANGE_FILES, Course
from relteach.course._grades import Row, read_rows, write_grades
from relteach.course._pages._feedback import feedback_path, write_feedback
from relteach.course._pages._report import write_report


def write_results(
    course: Course, number: str, *, answers: bool = False, unrecorded: Mapping[str, str] = {}
) -> list[Row]:
    """With `answers` the feedback shows the right answers. Returns the class's rows."""
    rows = read_rows(course, number, unrecorded)
    write_grades(course, number, rows)
    for row in rows:
        write_feedback(course, number, row, answers=answers)
    _let_the_exchange_release(course, number, rows)
    write_report(course, number, rows)
    return rows


def _let_the_exchange_release(course: Course, number: str, rows: list[Row]) -> None:
    """`nbgrader release_feedback` stops at a page for work that did not come by the exchange."""
    pages = [feedback_path(course, number, row.student) for row in rows if row.status != "missing"]
    timestamp, secret = EXCHANGE_FILES
    if any(page.with_name(secret).exists() for page in pages):
        for page in pages:
            page.with_name(timestamp).touch()
            if not page.with_name(secret).exists():
                page.with_name(secret).write_text(secrets.token_hex())  # so nobody can fetch it
