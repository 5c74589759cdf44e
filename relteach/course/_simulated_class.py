"""Simulated students of differing ability, for the demo and for benchmarks."""

import json
import re
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

from relteach._numbers import is_by_name
from relteach.course import _cells
from relteach.course._configuration import CODE_STUB, TEXT_STUB
from relteach.course._notebooks import as_bytes, master_notebook
from relteach.course._pages._answer_text import answer_text, model_solution
from relteach.tasks import Assignment, Draw, Function, Task, Written
from relteach.tasks._library import Exercise

_GOLDEN = 0.618034  # its multiples spread evenly over (0, 1), however few are taken
_SLIP = 0.8  # what a slip in the arithmetic does to a number


def simulated_id(n: int) -> str:
    return f"simulated-{n:02}"


def simulated_notebook(exercise: Exercise, n: int, *, failing: str = "") -> bytes:
    """What the n-th simulated student hands in. The first has every answer right.

    The cell of the task named by `failing` stops with an error.
    """
    assignment, student = exercise.assignment, simulated_id(n)
    notebook = json.loads(_master(exercise, (exercise.folder / "assignment.md").read_bytes()))
    cells = {cell["id"]: cell for cell in notebook["cells"]}
    cells[_cells.STUDENT]["source"] = _cells.student_cell(student).source
    for task in assignment.tasks:
        cell = cells[_cells.answer_id(task)]
        source = _attempt(assignment, task, n, model_solution("".join(cell["source"])))
        if task.name == failing:
            source = f"{task.name} = {assignment._data_name(task.name)}.misspelt"
        if isinstance(task, Written):
            cell["source"] = " ".join(source.split())  # typed as one paragraph
        else:
            cell["source"] = f"{_cells.answer_marker(task)}\n{source}"
    return json.dumps(notebook, indent=1).encode() + b"\n"


@lru_cache(maxsize=4)
def _master(exercise: Exercise, _text: bytes) -> bytes:
    """Parsed once for each text of the exercise."""
    return as_bytes(master_notebook(exercise))


def _attempt(assignment: Assignment, task: Task, n: int, solution: str) -> str:
    """Weaker students, and later tasks, go wrong more often."""
    draw = Draw(assignment.number, task.name, simulated_id(n), 0, "simulated")
    weakness = (n - 1) * _GOLDEN % 1
    lateness = assignment._position(task.name) / len(assignment.tasks)
    if draw.integer(0, 99) >= 100 * weakness * (0.55 + 0.5 * lateness):
        return solution
    gives_up = draw.integer(0, 99) < 45 * lateness**2
    if isinstance(task, Written):
        return TEXT_STUB if gives_up else re.split(r"(?<=\.)\s", solution)[0]
    if gives_up:
        return CODE_STUB
    if isinstance(task.kind, Function):
        return f"def {task.name}(*arguments):\n    return 0"
    given = assignment._variant(task.name, simulated_id(n)).given
    if task._mistakes() and draw.integer(1, 5) > 1:
        # Each mistake is a third as common as the one before it.
        weighted = [x for i, x in enumerate(task._mistakes()[:4]) for _ in range(3 ** (3 - i))]
        answer = draw.choice(weighted).answer(task, given)
    else:
        answer = _with_a_slip(task.solve(given))
    return f"{task.name} = {answer_text(answer, task.kind, _runnable)}"


def _with_a_slip(answer: Any) -> Any:
    """One number a little out. An answer that has no number stays right."""
    if is_by_name(answer):
        *_, (key, last) = answer.items()
        return {**answer, key: _with_a_slip(last)}
    is_measured = isinstance(answer, Real) and not isinstance(answer, Integral)
    return _SLIP * float(answer) if is_measured else answer


def _runnable(formula: Any) -> str:
    import sympy

    return f"sp.sympify({sympy.srepr(formula)!r})"
