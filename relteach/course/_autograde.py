"""The hooks by which nbgrader's own commands and formgrader's buttons do as relteach does.

`nbgrader autograde` converts each notebook twice: from `submitted/` to tidy it, and then in
`autograded/` to run and score it. Here the first pass marks it, and the second stores the marks in
the gradebook. nbgrader's reading of test cells' outputs is never used.
"""

import weakref
from functools import cached_property, partial
from pathlib import Path
from typing import Any

from nbconvert.exporters import HTMLExporter, NotebookExporter
from nbformat import NotebookNode
from nbgrader.api import Gradebook
from nbgrader.preprocessors import AssignLatePenalties, ClearSolutions

from relteach.course._directory import Course
from relteach.course._grades import Row, read_rows
from relteach.course._lock import locked
from relteach.course._notebooks import stubs
from relteach.course._pages._feedback import feedback_page
from relteach.course._recording import store_marks
from relteach.course._running._host import Host
from relteach.course._settings import read_settings
from relteach.course._submission import mark_submission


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
    _host: Host | None = None

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        path = Path(filename)
        course = _course_of(path)
        if course is None:
            return super().from_filename(filename, resources, **options)
        self._preprocessors = []  # nbgrader registers its own afresh before every pass
        number, student = resources["nbgrader"]["assignment"], resources["nbgrader"]["student"]
        if path.parents[2].name == "submitted":
            marked = mark_submission(course, number, student, self._host_for(course, number))
            return self.from_notebook_node(marked, resources, **options)
        self.register_preprocessor(partial(_save_marks, path.parent), enabled=True)
        self.register_preprocessor(AssignLatePenalties, enabled=True)
        with locked(course):
            return super().from_filename(filename, resources, **options)

    def _host_for(self, course: Course, number: str) -> Host:
        if self._host is None:
            containment, warning = read_settings(self.config).containment(course.root)
            if warning:
                self.log.warning(warning)
            self._host = Host(containment, course.released_tasks(number))
            weakref.finalize(self, self._host.close)
        return self._host


def _save_marks(folder: Path, notebook: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
    where = resources["nbgrader"]
    with Gradebook(where["db_url"]) as gradebook:
        submission = gradebook.find_submission(where["assignment"], where["student"])
        store_marks(gradebook, submission, folder, notebook)
    return notebook, resources


class ReleasingExporter(NotebookExporter):
    """Leaves the stubs that `relteach release` leaves, in relteach's assignments alone."""

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        path, usual = Path(filename).absolute(), self._preprocessors
        if Course(path.parents[2]).released_tasks(path.parent.name).is_file():
            ours = ClearSolutions(parent=self, **stubs().ClearSolutions)
            self._preprocessors = [ours if isinstance(x, ClearSolutions) else x for x in usual]
        try:
            return super().from_filename(filename, resources, **options)
        finally:
            self._preprocessors = usual


class FeedbackExporter(HTMLExporter):
    """nbgrader's own page would show the rubric, and would take an unknown score for 0."""

    @cached_property
    def _rows(self) -> dict[str, dict[str, Row]]:
        """By assignment and student."""
        return {}

    def from_filename(self, filename: str, resources: Any = None, **options: Any) -> Any:
        course = _course_of(Path(filename))
        if course is None:
            return super().from_filename(filename, resources, **options)
        number, student = resources["nbgrader"]["assignment"], resources["nbgrader"]["student"]
        if number not in self._rows:
            with locked(course):
                self._rows[number] = {row.student: row for row in read_rows(course, number)}
        page = feedback_page(course, number, self._rows[number][student])
        return page, resources | {"output_extension": self.file_extension}
