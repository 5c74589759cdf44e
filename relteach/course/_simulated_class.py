"""A small simulated class: notebooks that are all right, have named mistakes, or are blank."""

from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Any

from nbformat import NotebookNode

from relteach._files import create_file
from relteach._numbers import is_symbolic
from relteach.course import _cells
from relteach.course._directory import Course
from relteach.course._notebooks import as_bytes, solved_notebook, student_notebook
from relteach.tasks import Function, Written
from relteach.tasks._library import Exercise


def hand_in_simulated_work(course: Course, exercise: Exercise) -> None:
    """Put the class's notebooks in `submitted/`, leaving any that are there already."""
    makers: dict[str, Callable[[str], NotebookNode]] = {
        "simulated-right": lambda student: solved_notebook(exercise, student),
        "simulated-mistakes-1": lambda student: with_mistakes(exercise, student, turn=0),
        "simulated-mistakes-2": lambda student: with_mistakes(exercise, student, turn=1),
        "simulated-blank": lambda student: student_notebook(exercise, student),
    }
    for student, make in makers.items():
        path = course.submission(exercise.number, student) / exercise.notebook_name
        if not path.exists():
            notebook = make(student)
            for cell in notebook.cells:  # a student would not copy out the rubric
                cell.source = cell.source.partition(f"\n\n{_cells.RUBRIC_HEADING}")[0]
            create_file(path, as_bytes(notebook))


def with_mistakes(exercise: Exercise, student: str, turn: int) -> NotebookNode:
    """The solved notebook, with a named mistake in every other task."""
    assignment, notebook = exercise.assignment, solved_notebook(exercise, student)
    by_id = {cell.id: cell for cell in notebook.cells}
    for task in assignment.tasks[turn::2]:
        if not (isinstance(task, Written) or isinstance(task.kind, Function)):
            given = assignment._variant(task.name, student).given
            answer = task._mistakes()[0].answer(task, given)
            source = f"{_cells.answer_marker(task)}\n{task.name} = {_as_code(answer)}"
            by_id[_cells.answer_id(task)].source = source
    return notebook


def _as_code(answer: Any) -> str:
    if hasattr(answer, "minimal_paths"):
        return f"rt.from_paths({_as_code(answer.minimal_paths())})"
    if is_symbolic(answer):
        import sympy

        return f"sp.sympify({sympy.srepr(answer)!r})"
    if isinstance(answer, Mapping):
        return "{" + ", ".join(f"{key!r}: {_as_code(x)}" for key, x in answer.items()) + "}"
    if isinstance(answer, set | frozenset):
        return "{" + ", ".join(sorted(map(_as_code, answer))) + "}"
    if isinstance(answer, Iterable) and not isinstance(answer, str):
        return "[" + ", ".join(map(_as_code, answer)) + "]"
    if isinstance(answer, Real) and not isinstance(answer, Integral):
        return (
            f"float('{float(answer)}')" if abs(answer) == float("inf") else f"{float(answer):.9g}"
        )
    return repr(answer)
