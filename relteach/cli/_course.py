"""The course that an instructor's command works on."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Annotated

import typer

from relteach.cli._output import warn

if TYPE_CHECKING:
    from relteach.course._directory import Course

Answers = Annotated[bool, typer.Option("--answers", help="Show the right answers in the feedback.")]


@contextmanager
def course_here() -> Iterator[Course]:
    """The course around the working directory, once no other command is changing it."""
    from relteach.course._directory import Course
    from relteach.course._lock import locked

    course = Course.here()
    with locked(course, lambda: warn("Waiting for another relteach command in this course.")):
        yield course
