"""An assignment: the tasks of one `tasks.py`."""

import hashlib
import inspect
import keyword
import math
import re
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

from relteach._errors import InputError, unknown
from relteach.tasks._draw import Draw, student_key
from relteach.tasks._task import Task, Written
from relteach.tasks._variant import Seed, Variant, sharing_variants

# The other columns of the grades, and the names that every notebook defines.
_TAKEN = {"student", "score", "max_score", "status", "flags"}
_TAKEN |= {"setup", "math", "np", "sp", "rt", "relteach"}

_VARIANTS_KEPT = 1_024  # every task for a class of a hundred
_LOADED: dict[bytes, "Assignment"] = {}


class Assignment:
    """The tasks of a chapter, in order. A `tasks.py` stores one in the variable `assignment`."""

    def __init__(self, number: str, title: str, tasks: Sequence[type[Task]]) -> None:
        if not (isinstance(number, str) and re.fullmatch(r"[A-Za-z0-9]+", number)):
            raise InputError(f"An assignment's number is text such as '09', not {number!r}.")
        self.number, self.title = number, title
        self.tasks = tuple(_checked(task)() for task in tasks)
        names = [task.name for task in self.tasks]
        if not names or len(set(names)) < len(names):
            raise InputError(f"An assignment needs tasks, each with a name of its own: {names}.")
        self._variant = lru_cache(maxsize=_VARIANTS_KEPT)(self._make_variant)
        self._sharing = lru_cache(maxsize=64)(self._make_sharing)

    def task(self, name: str) -> Task:
        """The task with this name."""
        for task in self.tasks:
            if task.name == name:
                return task
        raise InputError(unknown("task", name, [task.name for task in self.tasks]))

    def _position(self, name: str) -> int:
        return self.tasks.index(self.task(name)) + 1

    def _data_name(self, name: str) -> str:
        """The notebook's variable for a task's data."""
        return f"task{self._position(name)}"

    def _make_variant(self, name: str, student: str) -> Variant:
        return self._variant_of_key(name, student_key(student))

    def _practice_variant(self, name: str, index: int) -> Variant:
        """A variant for the book. No student's id can hold a line break, so it is nobody's."""
        return self._variant_of_key(name, f"practice\n{index}")

    def _variant_of_key(self, name: str, key: str) -> Variant:
        task = self.task(name)
        with _blamed_on(f"The task {name!r} of assignment {self.number}"):
            if source := type(task).shared_data:
                return self._sharing(source, key)[name]
            return Variant(task, Seed(self.number, key))

    def _make_sharing(self, source: Callable[[Draw], Any], student: str) -> dict[str, Variant]:
        tasks = [task for task in self.tasks if type(task).shared_data is source]
        return sharing_variants(self.number, source, tasks, student)


def _checked(task: type[Task]) -> type[Task]:
    if not (isinstance(task, type) and issubclass(task, Task)):
        raise InputError(f"List the subclasses of Task themselves, not {task!r}.")
    own = "rubric" if issubclass(task, Written) else "kind"
    for attribute in "name", "title", "points", "skill", "statement", own:
        if not hasattr(task, attribute):
            raise InputError(f"The task {task.__name__} has no `{attribute}`.")
    is_variable = re.fullmatch(r"[a-z][a-z0-9_]{0,39}", task.name) and not keyword.iskeyword(
        task.name
    )
    if not is_variable or task.name in _TAKEN or re.fullmatch(r"task\d+", task.name):
        raise InputError(f"{task.name!r} cannot name a task. Choose another lower-case variable.")
    if task.shared_data is not None and not inspect.isfunction(task.shared_data):
        raise InputError(
            f"`shared_data` of {task.name!r} must be a function, not {task.shared_data!r}."
        )
    if not 0 < task.points < math.inf:
        raise InputError(f"The task {task.name!r} is worth {task.points}; it must be more than 0.")
    if issubclass(task, Written) and not math.isclose(sum(task.rubric.values()), task.points):
        raise InputError(
            f"The rubric of {task.name!r} does not add up to its {task.points} points."
        )
    return task


def load_assignment(path: Path) -> Assignment:
    """Run a `tasks.py` and take its assignment."""
    source = path.read_bytes()
    if source not in _LOADED:  # copies of one file share their variants
        _LOADED[source] = _load(source, str(path))
    return _LOADED[source]


def _load(source: bytes, path: str) -> Assignment:
    module = ModuleType(f"_tasks_{hashlib.sha256(source).hexdigest()[:12]}")
    sys.modules[module.__name__] = module  # dataclasses look their module up
    with _blamed_on(path):
        exec(compile(source, path, "exec"), vars(module))
    assignment = getattr(module, "assignment", None)
    if not isinstance(assignment, Assignment):
        raise InputError(f"{path} must end with `assignment = Assignment(...)`.")
    return assignment


@contextmanager
def _blamed_on(what: str) -> Iterator[None]:
    """Report an error in an author's code by its line, in place of a traceback."""
    try:
        yield
    except Exception as error:
        lines = [
            f", at line {line}"
            for frame, line in traceback.walk_tb(error.__traceback__)
            if str(frame.f_globals.get("__name__")).startswith("_tasks_")
        ]
        if isinstance(error, InputError) and not lines:
            raise
        where = lines[-1] if lines else ""
        raise InputError(f"{what} has an error{where}: {type(error).__name__}: {error}") from error
