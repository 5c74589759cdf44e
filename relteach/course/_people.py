"""The class, as the last roster gave it. A course need not have one."""

import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass, field

from relteach._errors import InputError
from relteach._files import replace_file
from relteach.course._directory import Course

ROSTER_FORMAT = 1
ROSTER_FILE = "roster.json"


@dataclass(frozen=True)
class Person:
    id: str
    """What the student types in a notebook, and the name of their folder in `submitted/`."""

    name: str = ""
    email: str = ""
    canvas_id: str = ""
    sis_user_id: str = ""
    sis_login_id: str = ""
    section: str = ""
    username: str = ""
    first_name: str = ""
    last_name: str = ""
    other_ids: list[str] = field(default_factory=list, hash=False)
    """Whatever else the roster knows them by."""

    is_their_id: bool = True
    """False if the roster gives them no id, or one that cannot be the name of a folder."""

    has_left: bool = False
    """Whether they are only on an earlier roster, and are kept because they handed in work."""


def read_people(course: Course) -> dict[str, Person]:
    path = course.root / ROSTER_FILE
    if not path.is_file():
        return {}
    try:
        stored = json.loads(path.read_bytes())
        if stored["format"] <= ROSTER_FORMAT:
            return {person["id"]: Person(**person) for person in stored["people"]}
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(
            f"{path} is damaged ({error}). Delete it, and give `collect` the roster again."
        ) from None
    raise InputError(f"{path} was written by a newer relteach. Upgrade to read it.")


def write_people(course: Course, people: Iterable[Person]) -> None:
    stored = {"format": ROSTER_FORMAT, "people": [asdict(person) for person in people]}
    text = json.dumps(stored, indent=1, ensure_ascii=False)
    replace_file(course.root / ROSTER_FILE, text.encode() + b"\n")
