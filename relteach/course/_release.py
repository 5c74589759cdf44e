"""Releasing an assignment: from `exercises/` to nbgrader's `source/`, and on to `release/`."""

import hashlib
import itertools
import shutil
from pathlib import Path

import nbformat
from nbgrader.converters import GenerateAssignment

from relteach._errors import InputError, listed
from relteach._files import replace_file, visible_files
from relteach.course._directory import Course
from relteach.course._nbgrader import convert, open_gradebook
from relteach.course._notebooks import as_bytes, master_notebook
from relteach.tasks import Assignment
from relteach.tasks._assignment import load_assignment
from relteach.tasks._library import Exercise
from relteach.tasks._statement import statement_text

_COMPARED_STUDENTS = [f"trial-{i}" for i in range(50)]
_TRIAL_STUDENTS = _COMPARED_STUDENTS[:3]


def release(course: Course, exercise: Exercise, *, force: bool = False) -> list[str]:
    """Release an exercise, and return notes for the instructor.

    A file that was edited by hand is never overwritten. Where the edit stands in the way this
    refuses, or with `force` moves the file to `replaced/`.
    """
    number, written = exercise.number, _Written(course)
    source, released = course.root / "source" / number, course.root / "release" / number
    # Once released, a notebook keeps its name, which the gradebook knows it by.
    name = course.notebook_name(number) if any(source.glob("*.ipynb")) else exercise.notebook_name
    fresh = {
        source / name: as_bytes(master_notebook(exercise)),
        course.released_tasks(number): exercise.tasks_path.read_bytes(),
    }
    _try_out(exercise.assignment)
    is_in_gradebook = _check_gradebook(course, exercise)
    outdated = [x for x in fresh if not (x.exists() and written.matches(x, fresh[x]))]
    is_current = is_in_gradebook and (released / name).exists()
    must_convert = outdated or not (is_current and written.matches(source, _contents(source)))

    edited = [x for x in (*fresh, *_files(released)) if written.is_edited(x, fresh.get(x))]
    in_the_way = [x for x in edited if x in outdated or (must_convert and x not in fresh)]
    if source / name in edited and source / name not in outdated:
        _refuse_other_points(source / name, exercise.assignment)
    if not force:
        _refuse_edits(course, in_the_way)
        if course.released_tasks(number) in outdated:
            _refuse_new_numbers(course, exercise)
    notes = [
        f"Moved your edited file to {_set_aside(course, path)}."
        if path in in_the_way
        else f"Kept your edits in {path.relative_to(course.root)}."
        for path in edited
    ]
    if course.released_tasks(number) in outdated and course.released_tasks(number).exists():
        notes += _new_points(course, exercise)
    for path in outdated:
        replace_file(path, fresh[path])
        written.record(path, fresh[path])
    if must_convert:
        convert(GenerateAssignment, course.config(), number)
        for path in _files(released):
            written.record(path, path.read_bytes())
        written.record(source, _contents(source))
    return notes


class _Written:
    """What `release` last wrote, by which it knows an edit from its own work."""

    def __init__(self, course: Course) -> None:
        self._course, self._state = course, course.state()

    def matches(self, path: Path, content: bytes) -> bool:
        return bool(self._state["written"].get(self._key(path)) == _digest(content))

    def is_edited(self, path: Path, fresh: bytes | None) -> bool:
        if not path.exists():
            return False
        content = path.read_bytes()
        return content != fresh and not self.matches(path, content)

    def record(self, path: Path, content: bytes) -> None:
        self._state["written"][self._key(path)] = _digest(content)
        self._course.save_state(self._state)

    def _key(self, path: Path) -> str:
        return path.relative_to(self._course.root).as_posix()


def _digest(content: bytes) -> str:
    # Version control may change line endings, and that is no edit.
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def _files(folder: Path) -> list[Path]:
    return visible_files(folder) if folder.is_dir() else []


def _contents(folder: Path) -> bytes:
    return b"".join(path.name.encode() + path.read_bytes() for path in _files(folder))


def _try_out(assignment: Assignment) -> None:
    """Meet a broken task here, and not in the students' notebooks."""
    for task, student in itertools.product(assignment.tasks, _TRIAL_STUDENTS):
        statement_text(assignment._variant(task.name, student), assignment._data_name(task.name))


def _check_gradebook(course: Course, exercise: Exercise) -> bool:
    """Whether the assignment is there. Once it has marks, nbgrader cannot change its cells."""
    with open_gradebook(course.config()) as gradebook:
        known = [x for x in gradebook.assignments if x.name == exercise.number and x.notebooks]
        if known and known[0].submissions:
            marked = {cell.name for x in known[0].notebooks for cell in x.grade_cells}
            if marked != {task.name for task in exercise.assignment.tasks}:
                raise InputError(
                    f"Assignment {exercise.number} has marks already, so tasks cannot be added, "
                    "removed or renamed. Copy the exercise to a folder with a new number."
                )
        return bool(known)


def _refuse_edits(course: Course, paths: list[Path]) -> None:
    if paths:
        names = ", ".join(str(path.relative_to(course.root)) for path in paths)
        raise InputError(
            f"Releasing would overwrite your edits in {names}, so nothing was changed. Make the "
            "edits in exercises/ instead. With --force, these files are moved to replaced/."
        )


def _refuse_other_points(master: Path, assignment: Assignment) -> None:
    """Only the tasks are marked, so points given in the master itself would never be earned."""
    roles = [cell.metadata.get("nbgrader", {}) for cell in nbformat.read(master, 4).cells]
    points = {x.get("grade_id"): x.get("points") for x in roles if x.get("grade") or x.get("task")}
    if points != {task.name: task.points for task in assignment.tasks}:
        raise InputError(
            f"The graded cells or their points were changed in {master}. Tasks and points come "
            "from tasks.py: make the change there, and undo it here or delete this file."
        )


def _refuse_new_numbers(course: Course, exercise: Exercise) -> None:
    if not course.released_tasks(exercise.number).exists():
        return
    old, new = load_assignment(course.released_tasks(exercise.number)), exercise.assignment
    shared = {task.name for task in old.tasks} & {task.name for task in new.tasks}
    changed = {
        name
        for name, student in itertools.product(shared, _COMPARED_STUDENTS)
        if repr(old._variant(name, student).given) != repr(new._variant(name, student).given)
    }
    if changed:
        raise InputError(
            f"This change gives students other numbers in {listed(sorted(changed))}, so work on "
            "the released notebook would be marked wrong. If nobody has started, use --force."
        )


def _new_points(course: Course, exercise: Exercise) -> list[str]:
    if not any(course.root.glob(f"autograded/*/{exercise.number}")):
        return []
    old = {x.name: x.points for x in load_assignment(course.released_tasks(exercise.number)).tasks}
    return [
        f"{x.name} is now worth {x.points:g}, not {old[x.name]:g}. Marks that you entered by hand "
        "are not scaled, so look at them again."
        for x in exercise.assignment.tasks
        if old.get(x.name, x.points) != x.points
    ]


def _set_aside(course: Course, path: Path) -> Path:
    for attempt in itertools.count(1):
        kept = Path("replaced", str(attempt), path.relative_to(course.root))
        if not (course.root / kept).exists():
            break
    (course.root / kept).parent.mkdir(parents=True, exist_ok=True)
    shutil.move(path, course.root / kept)
    return kept
