"""The book's index of concepts, made from `concepts.toml` and the assignments' tasks."""

from itertools import groupby

from relteach._concepts import Concept, concepts
from relteach.publish._appendices import names
from relteach.publish._appendices.routes import chapters
from relteach.publish._practice._problems import task_id, typed_tasks
from relteach.tasks import Assignment, Task
from relteach.tasks._library import exercises

_WORDS = {
    "library": "Library",
    "no library": "none is needed",
    "tasks": "Tasks",
    "notebook": "in the notebook only",
}


def index_as_myst() -> str:
    parts = []
    for number, taught in groupby(concepts().values(), key=lambda concept: concept.chapter):
        parts += [f"## {number}. {chapters()[number].title}", *map(_entry, taught)]
    return "\n\n".join(parts)


def _entry(concept: Concept) -> str:
    tasks = [
        _task(exercise.assignment, position, task)
        for exercise in exercises().values()
        for position, task in enumerate(exercise.assignment.tasks, 1)
        if concept.number in task.concepts
    ]
    functions = ", ".join(map(_function, concept.functions)) or _WORDS["no library"]
    title = concept.title[0].upper() + concept.title[1:]
    return (
        f"{{ref}}`{concept.number} {title} <{concept.section}>`\n"
        f": {concept.covers}\n"
        f": **{_WORDS['library']}:** {functions}\n"
        f": **{_WORDS['tasks']}:** {'; '.join(tasks)}"
    )


def _function(name: str) -> str:
    """A method is shown with its class alone, as the reference shows it."""
    owner, _, member = name.rpartition(".")
    if f"rt.{name}" in names.public_names():
        return f"{{py:obj}}`rt.{name}`"
    target = f"rt.{name}" if f"rt.{owner}" in names.public_names() else name
    return f"{{py:obj}}`{owner.rpartition('.')[2]}.{member} <{target}>`"


def _task(assignment: Assignment, position: int, task: Task) -> str:
    text = f"{assignment.number}.{position} {task.title}"
    if task not in typed_tasks(assignment):
        return f"{text} ({_WORDS['notebook']})"
    return f"{{ref}}`{text} <{task_id(assignment, task)}>`"
