"""The demo's simulated class, as an instructor would download it from Moodle."""

import io
import zipfile
from dataclasses import dataclass
from pathlib import Path

from relteach._files import replace_file
from relteach.course._simulated_class import simulated_id, simulated_notebook
from relteach.tables._writing import write_csv
from relteach.tasks._library import Exercise

_CLASS = range(1, 17)
_FAILING, _COPYING, _CORRUPT, _MISSING = 6, 11, 13, 15  # the students with a mishap
_COPIED = 3

SOUND = frozenset(simulated_id(n) for n in _CLASS if n not in (_CORRUPT, _MISSING))
"""The students whose notebooks must get a mark."""


@dataclass(frozen=True)
class Downloads:
    submissions: Path
    roster: Path
    worksheet: Path


def write_downloads(exercise: Exercise, folder: Path) -> Downloads:
    """The same three files every time."""
    names = "submissions.zip", "roster.csv", "worksheet.csv"
    files = Downloads(*(folder / f"simulated-{name}" for name in names))
    replace_file(files.submissions, _submissions(exercise))
    write_csv(files.roster, [["Username", "Name"], *([simulated_id(n), _name(n)] for n in _CLASS)])
    header = ["Identifier", "Full name", "Status", "Grade", "Maximum grade", "Feedback comments"]
    most = sum(task.points for task in exercise.assignment.tasks)
    lines = [[f"Participant {_participant(n)}", _name(n), _status(n), "", most, ""] for n in _CLASS]
    write_csv(files.worksheet, [header, *lines])
    return files


def _submissions(exercise: Exercise) -> bytes:
    work = {n: simulated_notebook(exercise, n) for n in _CLASS if n != _MISSING}
    first_task = exercise.assignment.tasks[0].name
    work[_FAILING] = simulated_notebook(exercise, _FAILING, failing=first_task)
    work[_COPYING] = work[_COPIED]
    work[_CORRUPT] = work[_CORRUPT][:2_000]  # an upload that broke off
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for n, notebook in work.items():
            name = f"{_name(n)}_{_participant(n)}_assignsubmission_file/{exercise.notebook_name}"
            archive.writestr(zipfile.ZipInfo(name), notebook)  # with no date of today's
    return content.getvalue()


def _name(n: int) -> str:
    return f"Simulated Student {n:02}"


def _participant(n: int) -> int:
    return 4_700 + n


def _status(n: int) -> str:
    return "No submission" if n == _MISSING else "Submitted for grading"
