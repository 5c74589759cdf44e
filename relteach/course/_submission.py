"""Marking the folder that one student handed in. Whatever is in it, there is a result."""

import hashlib
import json
from pathlib import Path

from nbformat import NotebookNode

import relteach
from relteach._files import visible_files
from relteach.course._directory import Course
from relteach.course._finding import find_notebook
from relteach.course._marked_notebook import marked_notebook, not_marked
from relteach.course._marking import mark
from relteach.course._origins import read_origin
from relteach.course._reading import Unmarkable
from relteach.course._result import Result
from relteach.course._running._host import Host, MachineTrouble
from relteach.course._running._limits import Limits
from relteach.course._timestamps import timestamp_of
from relteach.tasks._assignment import load_assignment


def mark_submission(course: Course, number: str, student: str, host: Host) -> NotebookNode:
    """The notebook for formgrader, with the result in its metadata."""
    folder, tasks = course.submission(number, student), course.released_tasks(number)
    assignment, name = load_assignment(tasks), course.notebook_name(number)
    files = digest = ""
    try:
        files = files_digest(course, number, student)
        digest = run_digest(course, number, student, files, host.containment.limits)
        timestamp_of(folder)
        saved, flags = find_notebook(folder, number, name)
        marked = mark(saved, tasks, host, roster_id=_roster_id(course, number, student))
        marked.result.flags[:0] = flags
        notebook, result = marked_notebook(assignment, marked), marked.result
    except Exception as error:  # no submission may stop the batch, or be given 0 for our fault
        is_plain = isinstance(error, relteach.InputError)
        notebook, result = not_marked(assignment, student, str(error) if is_plain else repr(error))
        if isinstance(error, MachineTrouble) or not isinstance(error, Unmarkable):
            digest = ""  # so it is tried again
    result.files_digest, result.digest = files, digest
    notebook.metadata.relteach.result = result.to_json()
    return notebook


def _roster_id(course: Course, number: str, student: str) -> str | None:
    origin = read_origin(course, number, student)
    return student if origin is None or origin.is_their_id else None


def files_digest(course: Course, number: str, student: str) -> str:
    folder, digest = course.submission(number, student), hashlib.sha256()
    named = {path.relative_to(folder).as_posix(): path for path in visible_files(folder)}
    tasks = course.released_tasks(number)
    for name, path in (tasks.name, tasks), *named.items():
        with path.open("rb") as file:
            digest.update(ascii(name).encode() + hashlib.file_digest(file, "sha256").digest())
    return digest.hexdigest()


def run_digest(course: Course, number: str, student: str, files: str, limits: Limits) -> str:
    parts = relteach.__version__, files, _roster_id(course, number, student), limits
    return hashlib.sha256(ascii(parts).encode()).hexdigest()


def autograded_path(course: Course, number: str, student: str) -> Path:
    return course.root / "autograded" / student / number / course.notebook_name(number)


def stored_result(course: Course, number: str, student: str) -> Result | None:
    """The result in the autograded notebook, by whichever command it was put there."""
    try:
        notebook = json.loads(autograded_path(course, number, student).read_bytes())
        stored = notebook["metadata"]["relteach"]["result"]
    except (OSError, ValueError, KeyError):
        return None
    return Result.from_json(stored)
