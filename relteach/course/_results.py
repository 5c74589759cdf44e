"""All that is written afresh from the gradebook: the table, the feedback and the report."""

from collections.abc import Mapping

from relteach.course._directory import Course
from relteach.course._grades import Row, read_rows, write_grades
from relteach.course._pages._feedback import write_feedback
from relteach.course._pages._report import write_report


def write_results(
    course: Course, number: str, *, answers: bool = False, unrecorded: Mapping[str, str] = {}
) -> list[Row]:
    """With `answers` the feedback shows the right answers. Returns the class's rows."""
    rows = read_rows(course, number, unrecorded)
    write_grades(course, number, rows)
    for row in rows:
        write_feedback(course, number, row, answers=answers)
    write_report(course, number, rows)
    return rows
