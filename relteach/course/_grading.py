"""Grading a class. Each submission is stored as it is marked, so a run can resume anywhere."""

from collections.abc import Callable
from contextlib import closing

from nbgrader.api import InvalidEntry
from sqlalchemy.exc import DBAPIError

from relteach._errors import InputError
from relteach.course._directory import Course
from relteach.course._grades import Row, read_rows, write_grades
from relteach.course._lock import locked
from relteach.course._marking import OnProgress, no_progress
from relteach.course._nbgrader import open_gradebook
from relteach.course._pages._rendering import book_address
from relteach.course._recording import record
from relteach.course._results import write_results
from relteach.course._running._limits import Limits
from relteach.course._settings import read_settings
from relteach.course._submission import run_digest
from relteach.course._workers import Batch, mark_all

_WORKER_LOST = "The process that was marking it ended, perhaps for want of memory. Grade again."


def grade(
    course: Course,
    number: str,
    *,
    jobs: int = 1,
    force: bool = False,
    answers: bool = False,
    on_progress: OnProgress = no_progress,
    on_warning: Callable[[str], None] = lambda warning: None,
) -> list[Row]:
    """Mark what is new or changed, or with `force` everything. Returns the class's rows."""
    config = course.config()
    settings, unrecorded = read_settings(config), {}
    book_address(course)  # a fault in it should show before the marking, not after
    with locked(course):
        rows = read_rows(course, number)
        done = set() if force else _unchanged(course, number, rows, settings.limits)
        if students := [x for x in course.submitters(number) if x not in done]:
            containment, warning = settings.containment(course.root)
            if warning:
                on_warning(warning)
            write_grades(course, number, rows)  # so that a kill leaves no old score in it
            results = mark_all(Batch(course, number, containment), students, jobs)
            on_progress(0, len(students))
            with open_gradebook(config, number) as gradebook, closing(results):
                for count, (student, marked) in enumerate(results, 1):
                    try:
                        if marked is None:
                            raise InputError(_WORKER_LOST)
                        record(course, gradebook, number, student, marked)
                    except (InputError, InvalidEntry, OSError) as error:
                        gradebook.db.rollback()
                        unrecorded[student] = f"Its marks could not be stored: {error}"
                    except DBAPIError as error:
                        raise InputError(
                            f"The gradebook cannot be written: {error.orig}. Close whatever else "
                            "has it open, and grade again. The marks so far are kept."
                        ) from None
                    on_progress(count, len(students))
        return write_results(course, number, answers=answers, unrecorded=unrecorded)


def _unchanged(course: Course, number: str, rows: list[Row], limits: Limits) -> set[str]:
    return {
        row.student
        for row in rows
        if row.result
        and row.result.digest
        == run_digest(course, number, row.student, row.result.files_digest, limits)
    }
