"""What the grader runs inside a student's kernel. It judges nothing: it only writes out answers."""

import json
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any, NoReturn

from relteach.tasks._assignment import load_assignment
from relteach.tasks._task import Given

_MOST_MEMORY = 4 * 2**30


def prepare(tasks: str, student: str) -> None:
    """Draw the student's data before any of their code has run.

    Also make exit() end a cell and not the kernel, and a huge allocation an ordinary error.
    """
    from IPython.core.getipython import get_ipython

    assignment = load_assignment(Path(tasks))
    for task in assignment.tasks:
        assignment._variant(task.name, student)

    def leave_cell() -> NoReturn:
        raise SystemExit("exit() was called")

    shell: Any = get_ipython()
    shell.ask_exit = leave_cell
    if sys.platform == "linux":
        import resource

        with suppress(ValueError):  # a lower limit is in force already
            resource.setrlimit(resource.RLIMIT_DATA, (_MOST_MEMORY, _MOST_MEMORY))


def data(tasks: str, student: str, name: str) -> Given:
    return load_assignment(Path(tasks))._variant(name, student).fresh_data()


def hand_over(tasks: str, student: str, name: str, destination: str) -> None:
    variant = load_assignment(Path(tasks))._variant(name, student)
    answer = vars(sys.modules["__main__"]).get(name, ...)
    Path(destination).write_text(json.dumps(variant.hand_over(answer, "grading")), "ascii")
