"""A task: its data, its statement, its right answer and the mistakes that students make."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, TypeVar

from relteach._errors import unknown
from relteach.tasks._draw import Draw
from relteach.tasks._kinds.kind import Kind

Method = TypeVar("Method", bound=Callable[..., Any])


class Given:
    """A student's data for one task, read as attributes. Students can see all of it.

    >>> Given(hours=24).hours
    24
    """

    def __init__(self, **data: Any) -> None:
        vars(self).update(data)

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(unknown("item of data", name, vars(self)))

    def __repr__(self) -> str:
        return f"Given({', '.join(f'{name}={_stable(x)}' for name, x in vars(self).items())})"


def _stable(value: object) -> str:
    """A repr that is the same in every run, which that of a set of words is not."""
    if isinstance(value, set | frozenset):
        return "{" + ", ".join(sorted(map(_stable, value))) + "}"
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_stable(k)}: {_stable(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(_stable, value)) + "]"
    return repr(value.tolist() if hasattr(value, "tolist") else value)


@dataclass(frozen=True)
class Mistake:
    name: str
    hint: str
    answer: Callable[[Task, Given], Any]


def mistake(name: str, hint: str) -> Callable[[Method], Method]:
    """Mark a task's method as giving the answer to which a mistake leads.

    The hint is plain text. It says what went wrong, and never what the answer is.
    """

    def mark(method: Method) -> Method:
        vars(method)["_mistake"] = Mistake(name, hint, method)
        return method

    return mark


class Task:
    """Subclass this, set the attributes, and write `draw`, `solve` and the mistakes."""

    name: ClassVar[str]
    """The variable that holds the student's answer, and the task's column among the grades."""

    title: ClassVar[str]
    points: ClassVar[float]

    skill: ClassVar[Literal["compute", "model", "derive", "program", "explain"]]
    """What earns the points. It is "compute" where one call to the library can."""

    concepts: ClassVar[tuple[str, ...]] = ()
    """The numbers, such as "9.2", of the concepts that it practises."""

    statement: ClassVar[str]
    """Markdown, and a Jinja template of the data. The filter `table` sets out a mapping."""

    kind: ClassVar[Kind]

    shared_data: ClassVar[Callable[[Draw], Any] | None] = None
    """A function of a `Draw`. All the tasks that name it find one result of it in `draw.shared`."""

    def draw(self, draw: Draw) -> Given:
        """A student's data. All chance must come from `draw`."""
        return Given()

    def solve(self, given: Given) -> Any:
        """The right answer, from the library."""
        raise NotImplementedError(f"The task {self.name!r} has no solve().")

    def figure(self, given: Given) -> Any:
        """Override this to return Matplotlib Axes, which are shown under the statement."""
        return None

    def _mistakes(self) -> list[Mistake]:
        members = {name: x for cls in reversed(type(self).__mro__) for name, x in vars(cls).items()}
        return [member._mistake for member in members.values() if hasattr(member, "_mistake")]


class Written(Task):
    """A short answer in words, which the instructor marks."""

    skill = "explain"

    rubric: ClassVar[Mapping[str, float]]
    """What a good answer does, and the points for each. They add up to `points`."""
