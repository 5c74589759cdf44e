"""A course directory: nbgrader's standard layout, with an editable copy of the exercises."""

from __future__ import annotations

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from relteach._errors import InputError, unknown
from relteach._files import create_file, replace_file
from relteach.course._configuration import configure
from relteach.tasks._library import exercises, tasks_file_name

COURSE_FORMAT = 1
STATE_FILE = "relteach.json"
CONFIG_FILE = "nbgrader_config.py"
EXCHANGE_FILES = ("timestamp.txt", "submission_secret.txt")  # nbgrader matches feedback by these

_CONFIG = '''\
"""nbgrader's settings for this course. relteach never overwrites this file."""

from pathlib import Path

import relteach.course

c = get_config()  # noqa: F821
c.CourseDirectory.course_id = "reliability"
c.CourseDirectory.root = str(Path(__file__).resolve().parent)

# What a submission may use. The first is the seconds for one cell.
c.Execute.timeout = 30
c.Relteach.seconds = 600
c.Relteach.memory_mb = 2048
c.Relteach.processes = 64
c.Relteach.files_mb = 100

# "auto" uses bubblewrap where it works, "required" runs nothing without it, "off" never uses it.
c.Relteach.sandbox = "auto"

# The share of its score that late work loses for each day begun, once there is a due date.
c.Relteach.late_percent_a_day = 0

# Keep this line. It has answers judged outside the student's process.
relteach.course.configure(c)
'''


@dataclass(frozen=True)
class Course:
    root: Path

    @classmethod
    def around(cls, folder: Path) -> Course | None:
        """The course that this folder is in, if any."""
        folder = folder.resolve()
        return next((cls(x) for x in (folder, *folder.parents) if (x / STATE_FILE).is_file()), None)

    @classmethod
    def here(cls) -> Course:
        course = cls.around(Path.cwd())
        if course is None:
            raise InputError(
                f"{Path.cwd()} is not a course directory. Go to yours, or make one with "
                "`relteach init DIR`."
            )
        course.state()
        return course

    @property
    def exercises(self) -> Path:
        return self.root / "exercises"

    def state(self) -> dict[str, Any]:
        """The format's version, and a digest of each file that `release` wrote."""
        path = self.root / STATE_FILE
        try:
            state: dict[str, Any] = json.loads(path.read_bytes())
            is_newer = state["format"] > COURSE_FORMAT
            state["written"] = dict(state["written"])
        except (ValueError, KeyError, TypeError) as error:
            raise InputError(
                f"{path} is damaged ({error}). Delete it and run `relteach init .`; no marks or "
                "exercises are kept in it."
            ) from None
        if is_newer:
            raise InputError(f"{self.root} was made by a newer relteach. Upgrade to open it.")
        return state

    def save_state(self, state: dict[str, Any]) -> None:
        replace_file(self.root / STATE_FILE, json.dumps(state, indent=1).encode() + b"\n")

    def released_tasks(self, number: str) -> Path:
        """The tasks as they were released. Marks come from these, not from later edits."""
        return self.root / "source" / number / tasks_file_name(number)

    def released(self) -> list[str]:
        folders = sorted(self.root.glob("source/*/"))
        return [x.name for x in folders if self.released_tasks(x.name).is_file()]

    def find_released(self, number: str) -> str:
        for candidate in number, number.zfill(2), number.partition("-")[0]:
            if candidate in self.released():
                return candidate
        if number.zfill(2) in exercises(self.exercises):
            raise InputError(
                f"Assignment {number} is not released. Run `relteach release {number}`."
            )
        raise InputError(unknown("released assignment", number, self.released()))

    def students(self) -> list[str]:
        """Everyone with a folder in `submitted/`."""
        folders = (self.root / "submitted").glob("*/")
        return sorted(x.name for x in folders if not x.name.startswith((".", "__")))

    def submission(self, number: str, student: str) -> Path:
        return self.root / "submitted" / student / number

    def submitters(self, number: str) -> list[str]:
        return [x for x in self.students() if self.submission(number, x).is_dir()]

    def notebook_name(self, number: str) -> str:
        notebooks = sorted(self.root.glob(f"source/{number}/*.ipynb"))
        if len(notebooks) != 1:
            raise InputError(f"source/{number} must hold one notebook, not {len(notebooks)}.")
        return notebooks[0].name

    def own_config(self) -> Any:
        """The instructor's nbgrader settings, as they stand."""
        from traitlets.config.loader import Config, PyFileConfigLoader

        if not (self.root / CONFIG_FILE).is_file():
            return Config()
        try:
            return PyFileConfigLoader(CONFIG_FILE, str(self.root)).load_config()
        except Exception as error:  # it is Python, and can raise anything
            raise InputError(f"{self.root / CONFIG_FILE} has an error: {error!r}") from error

    def is_configured(self) -> bool:
        """Whether plain `nbgrader autograde` will mark as relteach does."""
        return "relteach" in str(self.own_config().Autograde.get("exporter_class"))

    def config(self) -> Any:
        config = self.own_config()
        config.CourseDirectory.root = str(self.root)
        configure(config)
        for step in "source", "release", "submitted", "autograded", "feedback":
            if config.CourseDirectory.get(f"{step}_directory", step) != step:
                raise InputError(f"relteach needs nbgrader's usual name for the {step} directory.")
        return config


def init_course(folder: Path) -> tuple[Course, list[Path], list[Path]]:
    """Add what is missing and touch nothing else. Returns the files added, and the edited ones."""
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder} is a file. Name a directory for the course.")
    course = Course(folder.resolve())
    files = {course.root / CONFIG_FILE: _CONFIG.encode()}
    for exercise in exercises().values():
        for path in exercise.folder.iterdir():
            if path.is_file():
                files[course.exercises / exercise.folder.name / path.name] = path.read_bytes()
    if (course.root / STATE_FILE).exists():
        course.state()
    else:
        course.save_state({"format": COURSE_FORMAT, "written": {}})
    added = [path for path in files if not path.exists()]
    for path in added:
        create_file(path, files[path])
    for step in "source", "release", "submitted":
        (course.root / step).mkdir(exist_ok=True)
    return course, added, [path for path in files if path.read_bytes() != files[path]]
