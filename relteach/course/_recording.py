"""Storing one submission's marks where nbgrader keeps them, so that a kill loses nothing.

The gradebook is written first, in one transaction, and the autograded notebook last. A submission
counts as graded only when both agree with each other and with what was handed in.
"""

import json
from contextlib import suppress
from pathlib import Path
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import writes
from nbgrader.api import MissingEntry

from relteach._errors import InputError
from relteach._files import replace_file, visible_files
from relteach.course._directory import EXCHANGE_FILES, Course
from relteach.course._fingerprints import changed_answers
from relteach.course._reading import Unmarkable
from relteach.course._result import Result
from relteach.course._submission import autograded_path
from relteach.course._timestamps import timestamp_of

_PICTURES = (".png", ".jpg", ".jpeg")


def record(course: Course, gradebook: Any, number: str, student: str, marked: NotebookNode) -> None:
    """Do what `nbgrader autograde` does with a marked notebook, on a gradebook that is open."""
    if set(student) & set('<>"'):  # formgrader puts ids in its pages as they stand
        raise InputError("a student's folder may not have <, > or \" in its name. Rename it.")
    folder, path = course.submission(number, student), autograded_path(course, number, student)
    try:
        submission = gradebook.find_submission(number, student)
    except MissingEntry:
        gradebook.update_or_create_student(student)
        submission = gradebook.add_submission(number, student)
    submission.timestamp = None
    with suppress(Unmarkable):  # it is under review for that
        submission.timestamp = timestamp_of(folder)
    store_marks(gradebook, submission, path.parent, marked)
    # A written answer may show a picture that came with it.
    copies = {
        path.parent / x.relative_to(folder): x
        for x in visible_files(folder)
        if x.name in EXCHANGE_FILES or x.suffix.lower() in _PICTURES
    }
    for stale in set(visible_files(path.parent)) - {path, *copies}:
        stale.unlink()
    for copy, original in copies.items():
        replace_file(copy, original.read_bytes())
    replace_file(path, f"{writes(marked)}\n".encode("utf-8", "replace"))


def store_marks(gradebook: Any, submission: Any, folder: Path, marked: NotebookNode) -> None:
    """Set the automatic scores and comments. Those entered by hand stay, and still count."""
    result = Result.from_json(marked.metadata.relteach.result)
    before = _previous_result(folder)
    changed = changed_answers(before, result) if before else set()
    if before and result.review and not changed:
        result.fingerprints = before.fingerprints
    (notebook,) = submission.notebooks
    grades = {grade.name: grade for grade in notebook.grades}
    comments = {comment.name: comment for comment in notebook.comments}
    for name, verdict in result.verdicts.items():
        grade = grades[name]
        grade.auto_score = verdict.score
        if grade.manual_score is None:
            grade.needs_manual_grade = verdict.score is None
        elif name in changed or (before and name in before.outdated and grade.needs_manual_grade):
            grade.needs_manual_grade = True  # formgrader clears this when it is marked again
            result.outdated.append(name)
        if comment := comments.get(f"{name}-answer"):  # a written answer has no automatic one
            comment.auto_comment = verdict.explanation
    notebook.flagged |= bool(result.review)
    gradebook.db.commit()
    replace_file(_memory_of(folder), json.dumps(result.to_json()).encode())
    marked.metadata.relteach.result = result.to_json()


def _memory_of(folder: Path) -> Path:
    # Beside the autograded folder, which nbgrader empties before it marks again.
    return folder.with_name(f".{folder.name}-previous.json")


def _previous_result(folder: Path) -> Result | None:
    path = _memory_of(folder)
    return Result.from_json(json.loads(path.read_bytes())) if path.is_file() else None
