"""Marking the folder that one student handed in. Whatever is in it, there is a result."""

import hashlib
import json
from pathlib import Path
from typing import Any

import relteach
from relteach._files import visible_files
from relteach.course._directory import Course
from relteach.course._marking import SECONDS_A_CELL, Marked, mark, not_marked
from relteach.course._reading import find_notebook
from relteach.course._result import Result
from relteach.tasks._assignment import load_assignment


def seconds_a_cell(config: Any) -> float:
    """nbgrader's own setting, in which None or a negative number means no limit."""
    seconds = config.Execute.get("timeout", SECONDS_A_CELL)
    return float("inf") if seconds is None or seconds <= 0 else float(seconds)


def mark_submission(course: Course, number: str, student: str, seconds: float) -> Marked:
    folder, tasks = course.submission(number, student), course.released_tasks(number)
    assignment, name = load_assignment(tasks), course.notebook_name(number)
    try:
        digest = submission_digest(course, number, student, seconds)
        saved, flags = find_notebook(folder, number, name)
        marked = mark(saved, tasks, roster_id=student, seconds_a_cell=seconds)
    except Exception as error:  # no submission may stop the batch, or be given 0 for our fault
        is_plain = isinstance(error, relteach.InputError)
        marked = not_marked(assignment, student, str(error) if is_plain else repr(error))
    else:
        marked.result.flags[:0] = flags
        marked.result.digest = digest
    marked.notebook.metadata.relteach.result = marked.result.to_json()
    return marked


def submission_digest(course: Course, number: str, student: str, seconds: float) -> str:
    folder = course.submission(number, student)
    digest = hashlib.sha256(f"{relteach.__version__} {seconds}".encode())
    for path in course.released_tasks(number), *visible_files(folder):
        with path.open("rb") as file:
            digest.update(ascii(path.name).encode() + hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def stored_result(course: Course, number: str, student: str) -> Result | None:
    """The result in the autograded notebook, by whichever command it was put there."""
    path: Path = course.root / "autograded" / student / number / course.notebook_name(number)
    try:
        stored = json.loads(path.read_bytes())["metadata"]["relteach"]["result"]
    except (OSError, ValueError, KeyError):
        return None
    return Result.from_json(stored)
