"""The two hooks by which `nbgrader autograde` marks relteach's assignments.

nbgrader converts each notebook twice: from `submitted/` to tidy it, and then in `autograded/` to
run and score it. Here the first pass marks it, and the second stores the marks in the gradebook.
nbgrader's reading of test cells' outputs is never used.
"""

import json
from contextvars import ContextVar
from functools import partial
from pathlib import Path
from typing import Any

from nbconvert.exporters import NotebookExporter
from nbformat import NotebookNode
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.preprocessors import AssignLatePenalties

from relteach._files import replace_file
from relteach.course._directory import Course
from relteach.course._marking import Marked
from relteach.course._result import Result
from relteach.course._submission import mark_submission, seconds_a_cell

ALREADY_MARKED: ContextVar[Marked | None] = ContextVar("already_marked", default=None)
"""`relteach grade` runs several kernels at once, and passes each result to nbgrader here."""


def _course_of(path: Path) -> Course | None:
    """The course of STEP/STUDENT/ASSIGNMENT/NOTEBOOK, if the assignment is one of relteach's."""
    course = Course(path.absolute().parents[3])
    return course if course.released_tasks(path.parent.name).is_file() else None


def expect_one_notebook(*, notebooks: list[str], **_: object) -> None:
    """nbgrader skips a file that was renamed. Have it ask for the released name instead."""
    first = Path(notebooks[0])
    if course := _course_of(first):
        notebooks[:] = [str(first.with_name(course.notebook_name(first.parent.name)))]


class MarkingExporter(NotebookExporter):
    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        path = Path(filename)
        course = _course_of(path)
        if course is None:
            return super().from_filename(filename, resources, **options)
        self._preprocessors = []  # nbgrader registers its own afresh before every pass
        where = resources["nbgrader"]
        if path.parents[2].name == "submitted":
            marked = ALREADY_MARKED.get() or mark_submission(
                course, where["assignment"], where["student"], seconds_a_cell(self.config)
            )
            return self.from_notebook_node(marked.notebook, resources, **options)
        self.register_preprocessor(partial(_save_marks, path.parent), enabled=True)
        self.register_preprocessor(AssignLatePenalties, enabled=True)
        return super().from_filename(filename, resources, **options)


def _save_marks(folder: Path, notebook: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
    """Set the automatic scores and comments. Those entered by hand stay, and still count."""
    result, where = Result.from_json(notebook.metadata.relteach.result), resources["nbgrader"]
    place = where["notebook"], where["assignment"], where["student"]
    changed = _changed_answers(folder, result)
    with Gradebook(where["db_url"]) as gradebook:
        for name, verdict in result.verdicts.items():
            grade = gradebook.find_grade(name, *place)
            grade.auto_score = verdict.score
            if grade.manual_score is None:
                grade.needs_manual_grade = verdict.score is None
            elif name in changed and (changed[name] or grade.needs_manual_grade):
                grade.needs_manual_grade = True  # formgrader clears this when it is marked again
                result.outdated.append(name)
            try:
                gradebook.find_comment(f"{name}-answer", *place).auto_comment = verdict.explanation
            except MissingEntry:  # a written answer has no automatic comment
                continue
        gradebook.find_submission_notebook(*place).flagged |= bool(result.review)
        gradebook.db.commit()
    _remember_answers(folder, result)
    notebook.metadata.relteach.result = result.to_json()
    return notebook, resources


def _memory_of(folder: Path) -> Path:
    # Beside the autograded folder, which nbgrader empties before it marks again.
    return folder.with_name(f".{folder.name}-previous.json")


def _remember_answers(folder: Path, result: Result) -> None:
    replace_file(_memory_of(folder), json.dumps(result.to_json()).encode())


def _changed_answers(folder: Path, result: Result) -> dict[str, bool]:
    """True for answers that differ from the last run's, and False for those outdated before."""
    if not _memory_of(folder).is_file():
        return {}
    previous = Result.from_json(json.loads(_memory_of(folder).read_bytes()))
    return dict.fromkeys(previous.outdated, False) | {
        name: True
        for name, verdict in result.verdicts.items()
        if name in previous.verdicts and verdict.answer != previous.verdicts[name].answer
    }
