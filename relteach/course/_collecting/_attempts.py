"""Putting the last attempt in `submitted/`, and every other one in `attempts/`.

Folders are filled under a hidden name and then renamed, and the origin is written after them. So
a run that was killed leaves only whole folders, which the next run knows by their content.
"""

import shutil
import sys
from dataclasses import dataclass, replace
from datetime import UTC, tzinfo
from pathlib import Path
from typing import Literal

from relteach._files import replace_file
from relteach.course._archives import Allowance, folder_members
from relteach.course._collecting._senders import TIMESTAMP, Attempt, Sender, digest_of
from relteach.course._directory import Course
from relteach.course._origins import Origin


@dataclass(frozen=True)
class Outcome:
    kind: Literal["new", "unchanged", "replaced", "older"]
    kept: Path | None = None
    """Where the work is that was replaced, or that was too old to replace anything."""
    was_by_hand: bool = False
    """Whether what was replaced had been put there, or changed, by hand."""


def attempts_folder(course: Course, number: str, student: str) -> Path:
    return course.root / "attempts" / student / number


def kept_attempts(course: Course, number: str, student: str) -> list[Path]:
    folders = attempts_folder(course, number, student).glob("*")
    return sorted((x for x in folders if x.name.isdecimal()), key=lambda x: int(x.name))


def _next_place(course: Course, number: str, student: str) -> Path:
    last = max((int(x.name) for x in kept_attempts(course, number, student)), default=0)
    return attempts_folder(course, number, student) / str(last + 1)


def keep_folder(course: Course, number: str, student: str, folder: Path) -> Path:
    place = _next_place(course, number, student)
    place.parent.mkdir(parents=True, exist_ok=True)
    return Path(shutil.move(folder, place))


class Shelf:
    """One student's work on one assignment. With no `zone`, times are in this computer's."""

    def __init__(self, course: Course, number: str, student: str, zone: tzinfo | None) -> None:
        self._where, self._zone = (course, number, student), zone
        self._folder = course.submission(number, student)

    def take(self, sender: Sender, origin: Origin) -> tuple[Origin, Outcome]:
        *earlier, last = sender.attempts
        is_there = any(self._folder.glob("*"))
        outcome = Outcome("new")
        if is_there and last.identity == origin.attempt:
            outcome = Outcome("unchanged")
        elif is_there and _is_older(last, sender, origin):
            earlier.append(last)
            outcome = Outcome("older")
        elif is_there and not self._holds(self._folder, last):
            was_by_hand = _digest(self._folder) != origin.attempt.partition("@")[0]
            outcome = Outcome("replaced", keep_folder(*self._where, self._folder), was_by_hand)
        for attempt in earlier:
            if attempt.identity not in origin.seen and not self._kept(attempt):
                self._write(attempt, _next_place(*self._where))
        seen = list(dict.fromkeys([*origin.seen, *(x.identity for x in sender.attempts)]))
        origin = replace(origin, seen=seen)
        if outcome.kind == "older":
            return origin, Outcome("older", self._kept(last) or attempts_folder(*self._where))
        if outcome.kind == "unchanged":
            return self._refreshed(origin, sender), outcome
        if not any(self._folder.glob("*")):
            self._write(last, self._folder)
        elif last.time and not _stamp_in(self._folder):
            replace_file(self._folder / TIMESTAMP, self._stamp(last).encode())
        return replace(
            origin,
            typed_id=sender.typed_id,
            attempt=last.identity,
            attempt_flags=last.flags,
            order=last.order,
            ordered_by=_scale(sender),
            timestamp=self._stamp(last),
        ), outcome

    def _refreshed(self, origin: Origin, sender: Sender) -> Origin:
        """The files are the same, but a due date may have moved or a time zone been given."""
        last = sender.attempts[-1]
        if _scale(sender) != origin.ordered_by:
            return origin
        if last.is_order_sure and last.order >= origin.order:
            origin = replace(origin, order=last.order, attempt_flags=last.flags)
        stamp = self._stamp(last)
        if self._zone and stamp != origin.timestamp:
            if _stamp_in(self._folder) == origin.timestamp:  # and so is not the instructor's
                replace_file(self._folder / TIMESTAMP, stamp.encode())
            origin = replace(origin, timestamp=stamp)
        return origin

    def _stamp(self, attempt: Attempt) -> str:
        if attempt.time is None:
            return ""
        return f"{attempt.time.replace(tzinfo=self._zone).astimezone(UTC):%Y-%m-%d %H:%M:%S} UTC"

    def _holds(self, folder: Path, attempt: Attempt) -> bool:
        is_same_time = not attempt.time or _stamp_in(folder) in ("", self._stamp(attempt))
        return is_same_time and _digest(folder) == attempt.digest

    def _kept(self, attempt: Attempt) -> Path | None:
        return next((x for x in kept_attempts(*self._where) if self._holds(x, attempt)), None)

    def _write(self, attempt: Attempt, folder: Path) -> None:
        partial = folder.with_name(f".{folder.name}-partial")
        shutil.rmtree(partial, ignore_errors=True)
        for name, member in attempt.files.items():
            (partial / name).parent.mkdir(parents=True, exist_ok=True)
            with (partial / name).open("xb") as file:
                file.writelines(member.pieces())
        if attempt.time:
            (partial / TIMESTAMP).write_bytes(self._stamp(attempt).encode())
        if folder.exists():
            folder.rmdir()
        partial.rename(folder)


def _is_older(attempt: Attempt, sender: Sender, origin: Origin) -> bool:
    is_comparable = _scale(sender) == origin.ordered_by
    if is_comparable and attempt.is_order_sure and attempt.order != origin.order:
        return attempt.order < origin.order
    return attempt.identity in origin.seen or (is_comparable and attempt.order < origin.order)


def _digest(folder: Path) -> str:
    members = folder_members(folder, Allowance(sys.maxsize, sys.maxsize))
    return digest_of({member.name: member for member in members if not member.danger})


def _stamp_in(folder: Path) -> str:
    path = folder / TIMESTAMP
    return path.read_text("utf-8", "replace").strip() if path.is_file() else ""


def _scale(sender: Sender) -> str:
    """What the order of the last attempt is measured in."""
    return sender.platform if sender.attempts[-1].is_order_sure else "dates"
