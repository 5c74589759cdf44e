"""Moving work to another student's folder, with its marks, once the roster shows whose it is."""

import shutil
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from nbgrader.api import MissingEntry

from relteach.course._collecting._attempts import attempts_folder, keep_folder, kept_attempts
from relteach.course._collecting._gradebook import strike_off
from relteach.course._collecting._names import same_key, unused
from relteach.course._directory import Course
from relteach.course._origins import origin_path, read_origin, write_origin


class Mover:
    def __init__(self, course: Course, gradebook: Any, number: str) -> None:
        self._course, self._gradebook, self._number = course, gradebook, number

    def move_all(self, wanted: dict[str, str]) -> dict[str, str]:
        """Returns where each went. One stays where it is if other work is in the way."""
        now, waiting = {old: old for old in wanted}, dict(wanted)
        while waiting:
            ready = [old for old, new in waiting.items() if self._is_free(new)]
            for old in ready:
                self._move(now[old], waiting[old])
                now[old] = waiting.pop(old)
            if not ready:
                following = {now[old]: new for old, new in waiting.items()}
                old = next((x for x in waiting if _is_in_a_ring(now[x], following)), "")
                if not old:
                    break
                spare = unused(old, {same_key(x) for x in (*self._course.students(), *following)})
                self._move(now[old], spare)
                now[old] = spare
        return {old: new for old, new in now.items() if old != new}

    def _is_free(self, student: str) -> bool:
        folder = self._course.submission(self._number, student)
        has_origin = origin_path(self._course, self._number, student).exists()
        return not (has_origin or any(folder.glob("*")) or self._submission(student))

    def _submission(self, student: str) -> Any:
        with suppress(MissingEntry):
            return self._gradebook.find_submission(self._number, student)
        return None

    def _move(self, old: str, new: str) -> None:
        origin = read_origin(self._course, self._number, old)
        assert origin is not None
        write_origin(self._course, self._number, old, replace(origin, moving_to=new))
        self.finish(old)

    def finish(self, old: str) -> None:
        """Each step may be repeated, and the note of the move is the last thing to go."""
        course, number = self._course, self._number
        origin = read_origin(course, number, old)
        assert origin is not None
        new = origin.moving_to
        if submission := self._submission(old):
            submission.student = self._gradebook.update_or_create_student(new)
            self._gradebook.db.commit()
        for step in "autograded", "feedback":
            # These bear the old id, and `grade` makes them again. Its notes beside them go along.
            shutil.rmtree(course.root / step / old / number, ignore_errors=True)
            for note in (course.root / step / old).glob(f".{number}-*"):
                _rename(note, course.root / step / new / note.name)
        for kept in kept_attempts(course, number, old):
            keep_folder(course, number, new, kept)
        if course.submission(number, old).exists():
            _remove_if_empty(course.submission(number, new))
            _rename(course.submission(number, old), course.submission(number, new))
        write_origin(course, number, new, replace(origin, moving_to=""))
        _remove_if_empty(attempts_folder(course, number, old))
        for step in "attempts", "autograded", "feedback":
            _remove_if_empty(course.root / step / old)
        home = course.submission(number, old).parent
        rest = (x.name for x in home.iterdir() if x != origin_path(course, number, old))
        if all(name == ".DS_Store" or name.endswith(".partial") for name in rest):
            strike_off(self._gradebook, {old})
            # In one step, since an empty folder would count as a student who is missing.
            shutil.rmtree(gone := home.with_name(".moved"), ignore_errors=True)
            shutil.rmtree(home.rename(gone))
        else:
            origin_path(course, number, old).unlink()


def _is_in_a_ring(start: str, following: dict[str, str]) -> bool:
    """Whether each waits for the next one's folder, as when two ids were swapped."""
    at = following[start]
    for _ in following:
        if at != start:
            at = following.get(at, "")
    return at == start


def _rename(old: Path, new: Path) -> None:
    new.parent.mkdir(parents=True, exist_ok=True)
    old.replace(new)


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()
