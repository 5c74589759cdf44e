"""One self-contained page of feedback for each student.

It shows right answers only when asked to. It never shows the grader's probes, or the flags, which
are for the instructor and may name other students.
"""

import json
import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path

from relteach._errors import InputError
from relteach.course import _cells
from relteach.course._directory import EXCHANGE_FILES, Course
from relteach.course._grades import Row
from relteach.course._pages._answer_text import answer_text, model_solution, plain_prose
from relteach.course._pages._rendering import (
    SERVED_BOOK,
    Section,
    book_address,
    render,
    sections_of,
    write_if_changed,
)
from relteach.course._pages._standing import Standing, standing
from relteach.tasks import Assignment, Function, Task, Written
from relteach.tasks._assignment import load_assignment
from relteach.tasks._draw import student_key
from relteach.tasks._variant import Verdict

_LATE = re.compile(r"late by ([\d.]+) h")

# A reason for review quotes names of files and folders, so the student is told only its gist.
_GISTS = {
    "it is a PDF": "What you handed in is a PDF, and not a notebook.",
    "is not a notebook": "The file that you handed in could not be read as a notebook.",
    "is empty": "The file that you handed in is empty.",
    "is larger than": "The file that you handed in is too large.",
    "is a notebook for assignment": "The notebook that you handed in is for another assignment.",
    "Several notebooks": "You handed in several notebooks, and it is not clear which to mark.",
    "No notebook": "There is no notebook among the files that you handed in.",
}


@dataclass
class _Marks:
    """What the page says of one task."""

    task: Task
    score: float | None
    standing: Standing
    answer: str = ""
    mistake: str | None = None
    message: str = ""
    reread: list[tuple[Section, int]] = field(default_factory=list)
    """Each section, with the number of the first task that leads to it."""

    right: str = ""

    @property
    def lost_points(self) -> bool:
        return self.standing in ("partly right", "wrong", "blank")

    @property
    def is_written(self) -> bool:
        return isinstance(self.task, Written)

    @property
    def is_function(self) -> bool:
        return not self.is_written and isinstance(self.task.kind, Function)


def feedback_path(course: Course, number: str, student: str) -> Path:
    """Where nbgrader keeps feedback, so that its `release_feedback` can send it out."""
    name = Path(course.notebook_name(number)).with_suffix(".html")
    return course.root / "feedback" / student / number / name


def write_feedback(course: Course, number: str, row: Row, *, answers: bool = False) -> None:
    """Bring the student's page up to date. One who handed nothing in has none."""
    path = feedback_path(course, number, row.student)
    if row.status == "missing":
        _remove(path)
        return
    write_if_changed(path, feedback_page(course, number, row, answers=answers).encode())
    for name in EXCHANGE_FILES:
        original = course.submission(number, row.student) / name
        if original.is_file() and not original.is_symlink():
            write_if_changed(path.with_name(name), original.read_bytes())
        else:
            path.with_name(name).unlink(missing_ok=True)


def feedback_page(course: Course, number: str, row: Row, *, answers: bool = False) -> str:
    """The page as HTML. With `answers`, a task that lost points shows its right answer."""
    assignment, book = load_assignment(course.released_tasks(number)), book_address(course)
    marks = [_marks(task, row) for task in assignment.tasks] if row.status == "graded" else []
    first_task: dict[str, int] = {}
    for position, x in enumerate(marks, 1):
        if x.lost_points:
            sections = sections_of(x.task, book)
            x.reread = [(s, first_task.setdefault(s.link, position)) for s in sections]
            x.right = _right_answer(course, assignment, x, row) if answers else ""
    review = (row.result and row.result.review) or ""
    return render(
        "feedback.html.jinja",
        assignment=assignment,
        row=row,
        marks=marks,
        awaiting=sum(x.task.points for x in marks if x.score is None),
        gist=next((gist for words, gist in _GISTS.items() if words in review), ""),
        hours_late=next((late[1] for late in map(_LATE.match, row.flags) if late), ""),
        is_late_on_canvas="Canvas calls it late" in row.flags,
        has_another_id=_has_another_id(row),
        needs_server=book == SERVED_BOOK and bool(first_task),
    )


def _remove(page: Path) -> None:
    for name in page.name, *EXCHANGE_FILES:
        page.with_name(name).unlink(missing_ok=True)
    with suppress(OSError):  # they stay if they hold anything else
        page.parent.rmdir()
        page.parent.parent.rmdir()


def _marks(task: Task, row: Row) -> _Marks:
    marks = _Marks(task, row.scores.get(task.name), standing(task, row))
    if verdict := row.result and row.result.verdicts.get(task.name):
        marks.answer = verdict.answer
        if marks.lost_points:
            marks.mistake = verdict.mistake
            marks.message = _about_a_function(verdict) if marks.is_function else verdict.message
    return marks


def _about_a_function(verdict: Verdict) -> str:
    """The message, less any remark that quotes a result, for a result may repeat its probe."""
    if verdict.mistake:
        return verdict.message
    count, found, remark = verdict.message.partition(" inputs. ")
    if found and re.search(r"""[\d'"(\[{]""", remark):
        return f"{count} inputs."
    return verdict.message.replace("returns nothing yet", "returns nothing")


def _has_another_id(row: Row) -> bool:
    if row.result is None or (row.origin and not row.origin.is_their_id):
        return False
    with suppress(InputError):  # a folder's name need not be fit for an id
        return student_key(row.result.student) != student_key(row.student)
    return False


def _right_answer(course: Course, assignment: Assignment, marks: _Marks, row: Row) -> str:
    task, number = marks.task, assignment.number
    if marks.is_written or marks.is_function:
        master = course.root / "source" / number / course.notebook_name(number)
        solution = _model_solutions(master.read_bytes()).get(_cells.answer_id(task), "")
        return plain_prose(solution) if marks.is_written else solution
    if row.result is None or row.result.review:
        return ""  # no notebook was read, so nobody knows which numbers the student had
    given = assignment._variant(task.name, row.result.student).given
    return answer_text(task.solve(given), task.kind)


@lru_cache(maxsize=1)
def _model_solutions(master: bytes) -> dict[str, str]:
    return {
        cell["metadata"]["nbgrader"]["grade_id"]: model_solution("".join(cell["source"]))
        for cell in json.loads(master)["cells"]
        if cell["metadata"].get("nbgrader", {}).get("solution")
    }
