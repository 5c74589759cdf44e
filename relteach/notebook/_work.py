"""The assignment that is open in this kernel."""

import os
import sys
from html import escape
from pathlib import Path

from relteach._errors import InputError
from relteach.tasks import Assignment, Given, Written
from relteach.tasks._assignment import load_assignment
from relteach.tasks._draw import student_key
from relteach.tasks._library import tasks_beside
from relteach.tasks._statement import statement_outputs
from relteach.tasks._variant import Verdict

_COLOURS = {"right": "#009e73", "partly right": "#e69f00", "wrong": "#d55e00"}

_open: tuple[Assignment, str] | None = None


class NotebookError(InputError):
    """Shows in a notebook as its message alone."""

    def _render_traceback_(self) -> list[str]:
        return [str(self)]


def begin(assignment: str, *, student: str | int, own_tasks: bool = False) -> None:
    """Open an assignment with this student's numbers.

    With `own_tasks`, the instructor's tasks file must lie beside the notebook.
    """
    global _open
    _open = None
    if student == "":
        raise NotebookError(
            'Type your id in the first cell, as in STUDENT = "ab123". Run that cell, then this one.'
        )
    try:
        student_key(student)
        tasks = tasks_beside(Path.cwd(), assignment, required=own_tasks)
        _open = load_assignment(tasks), str(student)
    except InputError as error:
        raise NotebookError(str(error)) from None


def show(task: str) -> Given:
    """Display a task's statement, and return the student's data for it."""
    from IPython.display import display

    assignment, student = _current()
    variant = assignment._variant(task, student)
    for data, metadata in statement_outputs(variant, assignment._data_name(task)):
        display(data, metadata=metadata, raw=True)
    return variant.fresh_data()


def check(task: str) -> None:
    """Say whether the variable named after the task is right, or which mistake it shows."""
    from IPython.display import display

    run_by = os.environ.get("NBGRADER_EXECUTION")
    if run_by == "autograde":  # stock nbgrader gives full marks to any cell that does not fail
        raise NotebookError(
            "This course's nbgrader_config.py does not call relteach.course.configure(c), so "
            "nbgrader cannot mark this notebook. Add that call, or use `relteach grade`."
        )
    assignment, student = _current()
    if isinstance(assignment.task(task), Written):
        raise NotebookError("A written answer has no check. Your instructor marks it.")
    variant = assignment._variant(task, student)
    answer = sys._getframe(1).f_globals.get(task, ...)
    verdict = variant.judge(variant.hand_over(answer, "practice"), "practice")
    display({"text/plain": str(verdict), "text/html": _as_html(verdict)}, raw=True)
    if run_by == "validate" and verdict.outcome != "right":
        raise NotebookError(str(verdict))


def _current() -> tuple[Assignment, str]:
    if _open is None:
        raise NotebookError("Run the cells at the top of the notebook first.")
    return _open


def _as_html(verdict: Verdict) -> str:
    colour = _COLOURS.get(verdict.outcome, "#888")
    return (
        f'<div class="tex2jax_ignore" style="border-left: 4px solid {colour}; padding: 4px 12px">'
        f"<b>{escape(verdict.headline)}</b> {escape(verdict.explanation)}</div>"
    )
