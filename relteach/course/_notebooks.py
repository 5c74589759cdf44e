"""The notebooks made from an exercise: the master, a student's copy and the solved copy."""

import re

import jupytext
import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_output
from traitlets.config import Config

from relteach._errors import InputError
from relteach.course import _cells
from relteach.course._cells import Cell
from relteach.course._configuration import CODE_STUB, TEXT_STUB
from relteach.tasks import Assignment, Task, Written
from relteach.tasks._draw import student_key
from relteach.tasks._library import Exercise
from relteach.tasks._statement import statement_outputs


def stubs() -> Config:
    """What nbgrader leaves in place of a solution. Unlike its own stub, it lets Run All end."""
    return Config(ClearSolutions={"code_stub": {"python": CODE_STUB}, "text_stub": TEXT_STUB})


def master_notebook(exercise: Exercise, student: str = "") -> NotebookNode:
    """The author's text and solutions, with each task's heading, statement and check put in."""
    assignment = exercise.assignment
    introduction, *authored = _authored_cells(exercise)
    cells = [
        _cells.student_cell(student),
        _cells.text_cell(f"{introduction.source}\n\n{_cells.HOW_IT_WORKS}", "text-0"),
        _cells.setup_cell(assignment, exercise.has_own_tasks()),
    ]
    for i, cell in enumerate(authored, 1):
        if "task" in cell.metadata:
            cells += _task_cells(assignment, assignment.task(cell.metadata.task), cell.source)
        elif cell.cell_type == "code":
            cells.append(_cells.code_cell(cell.source, f"code-{i}"))
        else:
            cells.append(_cells.text_cell(cell.source, f"text-{i}"))
    cells.append(
        _cells.text_cell(_cells.HANDING_IN.format(name=exercise.notebook_name), "text-end")
    )
    return _cells.notebook_of(cells, assignment.number)


def student_notebook(exercise: Exercise, student: str) -> NotebookNode:
    """The blank notebook, with the statements already shown."""
    return without_solutions(_with_statements(exercise, student))


def without_solutions(notebook: NotebookNode) -> NotebookNode:
    """A master as it is released, made by nbgrader's own steps."""
    # nbgrader is slow to import, and checking a notebook has no need of it.
    from nbgrader.preprocessors import ClearSolutions, ComputeChecksums, LockCells

    for step in LockCells, ClearSolutions, ComputeChecksums:
        notebook, _ = step(config=stubs()).preprocess(notebook, {})
    return notebook


def solved_notebook(exercise: Exercise, student: str) -> NotebookNode:
    notebook = _with_statements(exercise, student)
    for cell in notebook.cells:
        cell.source = re.sub(r"(?m)^[ \t]*### (BEGIN|END) SOLUTION\n?", "", cell.source).rstrip()
    return notebook


def as_bytes(notebook: NotebookNode) -> bytes:
    return (str(nbformat.writes(notebook)) + "\n").encode("utf-8")


def _with_statements(exercise: Exercise, student: str) -> NotebookNode:
    student_key(student)
    assignment, notebook = exercise.assignment, master_notebook(exercise, student.strip())
    by_id = {cell.id: cell for cell in notebook.cells}
    for task in assignment.tasks:
        variant, data_name = (
            assignment._variant(task.name, student),
            assignment._data_name(task.name),
        )
        by_id[_cells.statement_id(task)].outputs = [
            new_output("display_data", data, metadata=metadata)
            for data, metadata in statement_outputs(variant, data_name)
        ]
    return notebook


def _task_cells(assignment: Assignment, task: Task, solution: str) -> list[Cell]:
    opening = [_cells.heading_cell(assignment, task), _cells.statement_cell(assignment, task)]
    if isinstance(task, Written):
        return [*opening, _cells.answer_cell(task, f"{solution}\n\n{_cells.rubric_text(task)}")]
    if "BEGIN SOLUTION" not in solution:
        solution = f"### BEGIN SOLUTION\n{solution}\n### END SOLUTION"
    answer = _cells.answer_cell(task, f"{_cells.answer_marker(task)}\n{solution}")
    return [*opening, answer, _cells.check_cell(task)]


def _authored_cells(exercise: Exercise) -> list[Cell]:
    path = exercise.folder / "assignment.md"
    try:
        text = path.read_text("utf-8-sig")
        cells: list[Cell] = jupytext.reads(text, fmt="md:myst").cells
    except UnicodeDecodeError:
        raise InputError(f"{path} is not UTF-8. Save it again in that encoding.") from None
    except Exception as error:  # jupytext has no one class for what it cannot parse
        raise InputError(f"{path} cannot be read as a MyST notebook: {error}") from error
    found = [(cell.metadata.task, cell.cell_type) for cell in cells if "task" in cell.metadata]
    wanted = [
        (task.name, "markdown" if isinstance(task, Written) else "code")
        for task in exercise.assignment.tasks
    ]
    if found != wanted:
        raise InputError(
            f"{path} needs one solution cell for each task, in the order of tasks.py. "
            f"It needs {wanted}, but it has {found}."
        )
    if cells[0].cell_type != "markdown" or "task" in cells[0].metadata:
        raise InputError(f"{path} must open with its title and introduction.")
    return cells
