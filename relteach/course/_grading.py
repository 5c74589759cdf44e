"""Grading a class: nbgrader records the marks, and then the table and the feedback are written."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

from nbgrader.converters import Autograde
from nbgrader.utils import parse_utc

from relteach._errors import InputError
from relteach.course._autograde import ALREADY_MARKED
from relteach.course._directory import Course
from relteach.course._feedback import write_feedback
from relteach.course._grades import Row, read_rows, write_grades
from relteach.course._kernel import STOP
from relteach.course._marking import Marked, OnProgress, no_progress
from relteach.course._nbgrader import convert, open_gradebook
from relteach.course._submission import (
    mark_submission,
    seconds_a_cell,
    stored_result,
    submission_digest,
)


def grade(
    course: Course,
    number: str,
    *,
    jobs: int = 1,
    force: bool = False,
    on_progress: OnProgress = no_progress,
) -> list[Row]:
    """Mark what is new or changed, or with `force` everything. Returns the class's rows."""
    config = course.config()
    seconds = seconds_a_cell(config)
    with open_gradebook(config) as gradebook:
        entries = [x for x in gradebook.assignments if x.name == number]
        if not entries:
            raise InputError(f"The gradebook has no assignment {number}. Run `relteach release`.")
        recorded = {submission.student_id for submission in entries[0].submissions}

    def is_unchanged(student: str) -> bool:
        result = stored_result(course, number, student) if student in recorded else None
        if result is None or result.review:
            return False
        return result.digest == submission_digest(course, number, student, seconds)

    students = [x for x in course.submitters(number) if force or not is_unchanged(x)]
    unrecorded = {}
    on_progress(0, len(students))
    # The kernels do the work in processes of their own, so threads are enough to drive them.
    pool = ThreadPoolExecutor(jobs)
    try:
        results = pool.map(lambda x: mark_submission(course, number, x, seconds), students)
        for done, (student, marked) in enumerate(zip(students, results, strict=True), 1):
            if reason := _record(course, config, number, student, marked):
                unrecorded[student] = reason
            on_progress(done, len(students))
    finally:
        STOP.set()
        pool.shutdown(cancel_futures=True)
        STOP.clear()
    rows = read_rows(course, number, unrecorded)
    write_grades(course, number, rows)
    for row in rows:
        write_feedback(course, number, row)
    return rows


class _AnyFolder(Autograde):  # type: ignore[misc]
    """nbgrader passes over a folder with no *.ipynb at its top, but that is a submission too."""

    def init_notebooks(self) -> None:
        folder = self._format_source(self.coursedir.assignment_id, self.coursedir.student_id)
        self.assignments = {folder: [f"{folder}/to-be-found.ipynb"]}


def _record(course: Course, config: Any, number: str, student: str, marked: Marked) -> str | None:
    """Have nbgrader store the marks. Returns the reason if it could not."""
    timestamp = course.submission(number, student) / "timestamp.txt"
    try:
        if timestamp.is_file():
            parse_utc(timestamp.read_text().strip())
    except (ValueError, OverflowError):
        return "timestamp.txt cannot be read as a date and time."
    token = ALREADY_MARKED.set(marked)
    try:
        convert(_AnyFolder, config, number, student)
    except (InputError, OSError) as error:
        return str(error)
    finally:
        ALREADY_MARKED.reset(token)
    return None
