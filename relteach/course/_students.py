"""What a student does outside a notebook: starting one, and checking it."""

from contextlib import closing
from dataclasses import replace
from pathlib import Path

from relteach._errors import InputError
from relteach._files import create_file
from relteach.course._directory import Course
from relteach.course._marking import OnProgress, mark, no_progress
from relteach.course._notebooks import as_bytes, solved_notebook, student_notebook
from relteach.course._reading import Unmarkable, read_notebook
from relteach.course._result import Result
from relteach.course._running._host import Host
from relteach.course._settings import Settings, read_settings
from relteach.tasks import Written
from relteach.tasks._assignment import load_assignment
from relteach.tasks._library import find_exercise, tasks_beside, tasks_file_name
from relteach.tasks._variant import Verdict


def write_notebook(number: str, student: str, out: Path | None, *, solved: bool) -> list[Path]:
    """Write a student's notebook, from the course's exercises when run inside a course."""
    course = Course.around(Path.cwd())
    exercise = find_exercise(number, course.exercises if course else None)
    name = exercise.notebook_name.replace(".ipynb", "-solution.ipynb" if solved else ".ipynb")
    path = Path(name) if out is None else out / name if out.is_dir() else out
    tasks, beside = (
        exercise.tasks_path.read_bytes(),
        path.with_name(tasks_file_name(exercise.number)),
    )
    # A tasks file next to a notebook decides its numbers, so it must be the right one.
    if beside.exists() and beside.read_bytes().splitlines() != tasks.splitlines():
        raise InputError(
            f"{beside} holds other tasks than this notebook's, and would be used in their place. "
            "Delete it if it is an old copy, or choose another folder with --out."
        )
    create_file(
        path, as_bytes((solved_notebook if solved else student_notebook)(exercise, student))
    )
    if beside.exists() or not exercise.has_own_tasks():
        return [path]
    create_file(beside, tasks)
    return [path, beside]


def check_notebook(
    path: Path, seconds: float | None = None, on_progress: OnProgress = no_progress
) -> tuple[Result, dict[str, Verdict]]:
    """Mark a notebook as the grader will. Also returns the verdicts of the auto-graded tasks."""
    if not path.is_file():
        raise InputError(f"There is no file {path}.")
    saved = read_notebook(path)
    if saved.assignment is None:
        raise Unmarkable(
            f"{path.name} is not one of the course's notebooks: it names no assignment."
        )
    course, folder = Course.around(path.parent) or Course.around(Path.cwd()), path.resolve().parent
    is_handed_in = course is not None and folder.is_relative_to(course.root / "submitted")
    has_own = (folder / tasks_file_name(saved.assignment)).is_file() and not is_handed_in
    if course and saved.assignment in course.released() and not has_own:
        tasks = course.released_tasks(saved.assignment)
    else:
        tasks = tasks_beside(folder, saved.assignment, required=saved.mentions("own_tasks=True"))
    settings = read_settings(course.own_config()) if course else Settings()
    if seconds:
        limits = settings.limits
        longer = replace(limits, seconds_a_cell=seconds, seconds=max(limits.seconds, 2 * seconds))
        settings = replace(settings, limits=longer)
    containment, _ = settings.containment(course.root if course else None)
    with closing(Host(containment, tasks.resolve())) as host:
        result = mark(saved, tasks, host, on_progress=on_progress).result
    automatic = [task for task in load_assignment(tasks).tasks if not isinstance(task, Written)]
    return result, {task.name: result.verdicts[task.name] for task in automatic}
