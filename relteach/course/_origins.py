"""Where a collected submission came from, so that its grade can go back to the same place."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Literal

from relteach._errors import InputError
from relteach._files import replace_file
from relteach.course._directory import Course

ORIGIN_FORMAT = 1

Platform = Literal["moodle", "canvas", "blackboard", "folder"]


@dataclass(frozen=True)
class Origin:
    platform: Platform
    name: str
    """The student, as the download names them."""

    platform_id: str = ""
    """Moodle's participant number (one an assignment), Canvas's user id, Blackboard's username."""

    is_their_id: bool = True
    """Whether the folder in `submitted/` is named by the id that the student should have typed."""

    flags: list[str] = field(default_factory=list)
    """What the instructor should know, such as that the platform calls it late."""

    # The rest is what `collect` remembers for its next run.
    typed_id: str = ""
    """The id in the notebook as it was handed in."""

    matched_to: str = ""
    """The id on the roster that the instructor says is this student's."""

    moving_to: str = ""
    """The folder to which the work is on its way. A run that was killed leaves it set."""

    attempt: str = ""
    """A digest of the attempt in `submitted/`, as it was collected."""

    attempt_flags: list[str] = field(default_factory=list)
    seen: list[str] = field(default_factory=list)
    """The digests of all attempts that were ever collected."""

    order: int = 0
    ordered_by: str = ""
    """What gave `order`: a platform, or the dates of files. A later attempt has a higher one."""

    timestamp: str = ""
    """What `collect` wrote in timestamp.txt."""


def origin_path(course: Course, number: str, student: str) -> Path:
    # Beside the submission and not in it, where a student could hand one in.
    return course.submission(number, student).with_name(f".{number}-origin.json")


def read_origin(course: Course, number: str, student: str) -> Origin | None:
    """None for a submission that `collect` did not bring."""
    path = origin_path(course, number, student)
    if not path.is_file():
        return None
    try:
        stored = json.loads(path.read_bytes())
        if stored.pop("format") <= ORIGIN_FORMAT:
            return Origin(**stored)
    except (ValueError, KeyError, TypeError, AttributeError) as error:
        raise InputError(f"{path} is damaged ({error}). Delete it and collect again.") from None
    raise InputError(f"{path} was written by a newer relteach. Upgrade to read it.")


def write_origin(course: Course, number: str, student: str, origin: Origin) -> None:
    text = json.dumps({"format": ORIGIN_FORMAT, **asdict(origin)}, indent=1)
    replace_file(origin_path(course, number, student), text.encode() + b"\n")
