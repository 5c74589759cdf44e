"""The cells that every assignment's notebook has. They follow from its tasks alone.

A cell's id says what it is for, and is also its nbgrader id. Notebooks that students hold are
recognised by these ids and sources, so they are part of the notebook format.
"""

import json
import re
from collections.abc import Sequence
from typing import Any, TypeAlias

from nbformat import NotebookNode
from nbformat.v4 import new_notebook

from relteach.tasks import Assignment, Task, Written

Cell: TypeAlias = NotebookNode

NOTEBOOK_FORMAT = 1
STUDENT, SETUP = "student", "setup"
RUBRIC_HEADING = "**Rubric**"
IMPORTS = (
    "import math\n\nimport numpy as np\nimport sympy as sp\n\n"
    "import relteach as rt\nimport relteach.notebook\n"
)

HOW_IT_WORKS = """\
**How this works.** Run the cell above and the one below. For each task, run the cell that shows
your version of it, write your answer in the next cell, and run the check. The check says right,
wrong, or which mistake you have made, as often as you like. Add cells wherever you need them."""

HANDING_IN = """\
## Before you hand in

The grader runs this notebook from top to bottom in a fresh kernel. So choose *Restart Kernel and
Run All Cells*, look over the checks, and save. In a terminal, `relteach check {name}` marks the
saved file just as the grader will, all but the written answers."""


def is_course_text(assignment: Assignment, source: str, ids: Sequence[str]) -> bool:
    """Whether a text cell is surely as it was released, and so holds no answer."""
    opening, _, ending = HANDING_IN.partition("{name}")
    source = source.strip()
    return (
        source in (heading_cell(assignment, task).source for task in assignment.tasks)
        or source.endswith(HOW_IT_WORKS)
        or (source.startswith(opening) and source.endswith(ending))
        or any(re.fullmatch(r"text-[1-9]\d*", x) for x in ids)  # an author's words between tasks
    )


def statement_id(task: Task) -> str:
    return f"{task.name}-statement"


def answer_id(task: Task) -> str:
    """A written answer carries its own points. Other answers' points are on the check cell."""
    return task.name if isinstance(task, Written) else f"{task.name}-answer"


def answer_marker(task: Task) -> str:
    return f"# Your answer goes in `{task.name}`."


def student_cell(student: str) -> Cell:
    source = (
        "# Your id decides your numbers. Use the one that your instructor knows you by.\n"
        f"STUDENT = {json.dumps(student, ensure_ascii=False)}"
    )
    return code_cell(source, STUDENT)


def setup_cell(assignment: Assignment, own_tasks: bool) -> Cell:
    own = ", own_tasks=True" if own_tasks else ""
    source = f'{IMPORTS}\nrelteach.notebook.begin("{assignment.number}", student=STUDENT{own})'
    return _for_nbgrader(code_cell(source, SETUP), locked=True)


def heading_cell(assignment: Assignment, task: Task) -> Cell:
    points = f"{task.points:g} point{'s' * (task.points != 1)}"
    source = f"## Task {assignment._position(task.name)}. {task.title} ({points})"
    return text_cell(source, f"{task.name}-heading")


def statement_cell(assignment: Assignment, task: Task) -> Cell:
    source = f'{assignment._data_name(task.name)} = relteach.notebook.show("{task.name}")'
    return _for_nbgrader(code_cell(source, statement_id(task)), locked=True)


def answer_cell(task: Task, source: str) -> Cell:
    if isinstance(task, Written):
        cell = text_cell(source, answer_id(task))
        return _for_nbgrader(cell, solution=True, grade=True, points=task.points)
    return _for_nbgrader(code_cell(source, answer_id(task)), solution=True)


def check_cell(task: Task) -> Cell:
    cell = code_cell(f'relteach.notebook.check("{task.name}")', task.name)
    return _for_nbgrader(cell, locked=True, grade=True, points=task.points)


def rubric_text(task: Written) -> str:
    lines = [f"- ({points:g}) {criterion}" for criterion, points in task.rubric.items()]
    return "\n".join([RUBRIC_HEADING, "", *lines])


def code_cell(source: str, identifier: str) -> Cell:
    return _cell("code", source, identifier, execution_count=None, outputs=[])


def text_cell(source: str, identifier: str) -> Cell:
    return _cell("markdown", source, identifier)


def _cell(kind: str, source: str, identifier: str, **more: Any) -> Cell:
    # nbformat's own makers check each cell against its schema, which slows grading by a twentieth.
    return NotebookNode(
        cell_type=kind, id=identifier, source=source, metadata=NotebookNode(), **more
    )


def notebook_of(cells: list[Cell], assignment: str) -> NotebookNode:
    metadata = {
        "kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"},
        "relteach": {"format": NOTEBOOK_FORMAT, "assignment": assignment},
    }
    notebook: NotebookNode = new_notebook(cells=cells, metadata=metadata)
    return notebook


def _for_nbgrader(cell: Cell, **roles: Any) -> Cell:
    defaults = {"grade": False, "solution": False, "locked": False, "task": False}
    cell.metadata["nbgrader"] = {"schema_version": 3, "grade_id": cell.id, **defaults, **roles}
    return cell
