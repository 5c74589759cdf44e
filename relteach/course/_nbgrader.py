"""Calling nbgrader's converters quietly, and hearing why when they fail."""

import logging
import warnings
from pathlib import Path
from typing import Any

from nbgrader.api import Assignment, Gradebook, SubmittedAssignment, SubmittedNotebook
from nbgrader.converters.base import NbGraderException
from nbgrader.coursedir import CourseDirectory
from sqlalchemy.orm import selectinload
from traitlets.config import LoggingConfigurable

from relteach._errors import InputError

_SECONDS_TO_WAIT = 60  # while formgrader, or another program, writes


class _Errors(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.ERROR)
        self.causes: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if (text := record.getMessage().strip()).startswith("Traceback"):
            self.causes.append(text.splitlines()[-1])


def convert(converter: Any, config: Any, assignment: str) -> None:
    """Run a converter such as GenerateAssignment, replacing whatever it made before."""
    errors, log = _Errors(), logging.Logger("nbgrader")
    log.addHandler(errors)
    parent = LoggingConfigurable(config=config.copy(), log=log)
    parent.logfile = None  # type: ignore[attr-defined]
    folders = CourseDirectory(parent=parent, assignment_id=assignment)
    try:
        converter(coursedir=folders, parent=parent, force=True).start()
    except NbGraderException as error:
        raise InputError(f"nbgrader stopped: {' '.join(errors.causes) or error}") from None


def open_gradebook(config: Any, needing: str | None = None) -> Any:
    """`needing` is an assignment that must be in it."""
    folders = CourseDirectory(config=config)
    # SQLAlchemy remarks on the order in which nbgrader adds its rows. They all arrive.
    warnings.filterwarnings("ignore", "Object of type <.*> not in session")
    url = folders.db_url
    if url.startswith("sqlite:") and "?" not in url:
        url += f"?timeout={_SECONDS_TO_WAIT}"
    try:
        gradebook = Gradebook(url, folders.course_id or "default_course")
    except Exception as error:  # each database driver has errors of its own
        cause = str(error).splitlines()[0]
        raise InputError(
            f"The gradebook in {Path(folders.root)} cannot be opened: {cause}"
        ) from None
    if needing and not gradebook.db.query(Assignment.id).filter_by(name=needing).first():
        gradebook.close()
        raise InputError(f"The gradebook has no assignment {needing}. Run `relteach release`.")
    return gradebook


def submissions_with_marks(gradebook: Any, number: str) -> dict[str, Any]:
    """By student, in a few queries. The gradebook has no index that would make one each quick."""
    marks = selectinload(SubmittedAssignment.notebooks).options(
        selectinload(SubmittedNotebook.grades), selectinload(SubmittedNotebook.comments)
    )
    found = gradebook.db.query(SubmittedAssignment).join(Assignment).filter_by(name=number)
    return {submission.student_id: submission for submission in found.options(marks)}
