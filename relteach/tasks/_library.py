"""Finding assignments in a folder of exercises, or beside a notebook."""

from dataclasses import dataclass
from pathlib import Path

from relteach._errors import InputError, unknown
from relteach._paths import content_directory
from relteach.tasks._assignment import Assignment, load_assignment


@dataclass(frozen=True)
class Exercise:
    """A folder such as `09-importance`, with `tasks.py` and `assignment.md`."""

    folder: Path

    @property
    def number(self) -> str:
        return self.folder.name.partition("-")[0]

    @property
    def tasks_path(self) -> Path:
        return self.folder / "tasks.py"

    @property
    def notebook_name(self) -> str:
        return f"{self.folder.name}.ipynb"

    @property
    def assignment(self) -> Assignment:
        assignment = load_assignment(self.tasks_path)
        if assignment.number != self.number:
            raise InputError(
                f"{self.tasks_path} calls itself assignment {assignment.number!r}, but its "
                f"folder's name starts with {self.number!r}. Make them agree."
            )
        return assignment

    def has_own_tasks(self) -> bool:
        """Whether the tasks differ from those that a student's relteach comes with."""
        packaged = exercises().get(self.number)
        return packaged is None or _lines(packaged.tasks_path) != _lines(self.tasks_path)


def _lines(path: Path) -> list[bytes]:
    return path.read_bytes().splitlines()


def exercises(folder: Path | None = None) -> dict[str, Exercise]:
    """The exercises in a folder by number; by default, those that come with relteach."""
    found: dict[str, Exercise] = {}
    for path in sorted((folder or content_directory("exercises")).glob("*/tasks.py")):
        exercise = Exercise(path.parent)
        if exercise.number in found:
            raise InputError(
                f"{found[exercise.number].folder} and {exercise.folder} are both assignment "
                f"{exercise.number}. Rename or move one."
            )
        found[exercise.number] = exercise
    return found


def find_exercise(number: str, folder: Path | None = None) -> Exercise:
    """The exercise called "09", "9" or "09-importance"."""
    available = exercises(folder)
    for exercise in available.values():
        if number.zfill(2) in (exercise.number, exercise.folder.name) or number == exercise.number:
            return exercise
    raise InputError(unknown("assignment", number, available))


def tasks_file_name(number: str) -> str:
    """What a course's own copy of the tasks is called where it travels with the notebook."""
    return f"tasks_{number}.py"


def tasks_beside(folder: Path, number: str, *, required: bool) -> Path:
    """The tasks file next to a notebook if there is one, and else relteach's own."""
    beside = folder / tasks_file_name(number)
    if beside.is_file():
        return beside
    if required:
        raise InputError(
            f"Your instructor has changed this assignment, so it needs the file {beside.name} "
            f"that came with it. Put that file next to the notebook, in {folder}."
        )
    return find_exercise(number).tasks_path
