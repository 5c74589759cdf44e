"""Everyone whose work was ever collected, so that a better roster mends earlier weeks too."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from relteach._errors import InputError, unknown
from relteach.course._collecting._folders import folder_key, shared_names, stable_name
from relteach.course._collecting._matching import Directory
from relteach.course._collecting._moving import Mover
from relteach.course._collecting._names import same_key
from relteach.course._collecting._senders import Sender
from relteach.course._directory import Course
from relteach.course._origins import Origin, read_origin


class Term:
    def __init__(self, course: Course, gradebook: Any, directory: Directory) -> None:
        self.senders: dict[str, list[Sender]] = {}
        """By assignment."""
        self._origins: dict[Sender, Origin] = {}
        self._directory = directory
        for number in course.released():
            for student in course.students():
                if (origin := read_origin(course, number, student)) and origin.moving_to:
                    Mover(course, gradebook, number).finish(student)
            for student in course.students():
                if x := read_origin(course, number, student):
                    sender = Sender(x.platform, x.name, x.platform_id, [], x.typed_id, x.matched_to)
                    self._origins[sender := replace(sender, folder=student)] = x
                    self.senders.setdefault(number, []).append(sender)

    def shared_names(self) -> set[str]:
        return {key for senders in self.senders.values() for key in shared_names(senders)}

    def add(self, number: str, new: list[Sender]) -> None:
        """Each takes the place of the same sender from an earlier download."""
        earlier, keys = self.senders.get(number, []), {sender.key for sender in new}
        by_key = {sender.key: sender for sender in earlier}
        # Work that matched nobody may come again, under the name that it should have had.
        by_work = {
            self._origins[x].attempt: x
            for x in earlier
            if x.platform == "folder" and x.key not in keys and self._is_unknown(x)
        }
        for sender in new:
            work = sender.attempts[-1].identity
            if known := by_key.get(sender.key) or by_work.pop(work, None):
                earlier.remove(known)
                sender.folder, sender.matched_to = known.folder, known.matched_to
                sender.was_renamed = known.key != sender.key
                if work in self._origins[known].seen:
                    sender.typed_id = known.typed_id
        self.senders[number] = new + earlier
        if not self._directory.people:
            self._refuse_doubles(new, earlier)

    def _refuse_doubles(self, new: list[Sender], earlier: list[Sender]) -> None:
        """Without a roster, one class in two layouts would be taken for two classes."""
        folders = {self._origins[x].attempt.partition("@")[0]: same_key(x.folder) for x in earlier}
        doubles = [
            x
            for x in new
            if not x.folder and folders.get(x.attempts[-1].digest, folder_key(x)) != folder_key(x)
        ]
        if len(doubles) > max(1, len(new) / 2):
            raise InputError(
                f"{len(doubles)} of these submissions were collected before under other names, and "
                "would be counted twice. Give --roster, so that each student has one folder."
            )

    def _is_unknown(self, sender: Sender) -> bool:
        if self._directory.people:
            return self._directory.match(sender).person is None
        return sender.is_nameless and not self._origins[sender].is_their_id

    def follow(self, number: str, matches: Mapping[str, str]) -> None:
        """What the instructor says of a sender holds all term, unless they have a namesake."""
        told = [self._follow_one(number, folder, student) for folder, student in matches.items()]
        shared = self.shared_names()
        lasting = {
            x: (x.platform, stable_name(x))
            for senders in self.senders.values()
            for x in senders
            if x.platform in ("canvas", "blackboard")
            or not (x.is_nameless or folder_key(x) in shared or self._directory.called(x.name)[1:])
        }
        ids = {lasting[x]: x.matched_to for x in (*lasting, *told) if x in lasting and x.matched_to}
        for sender, key in lasting.items():
            sender.matched_to = ids.get(key, "")

    def _follow_one(self, number: str, folder: str, student: str) -> Sender:
        if not self._directory.people:
            raise InputError("--match needs a roster. Give one with --roster.")
        people, senders = self._directory.with_id(student), self.senders[number]
        if len(people) != 1:
            ids = (person.id for person in self._directory.people)
            raise InputError(unknown("id on the roster", student, ids))
        found = [x for x in senders if same_key(x.folder) == same_key(folder)]
        found = found or [x for x in senders if not x.folder and folder_key(x) == same_key(folder)]
        found = found or [x for x in senders if x.matched_to == people[0].id]  # it was done before
        if len(found) != 1:
            folders = (x.folder for x in senders if x.folder)
            raise InputError(unknown("collected folder", folder, folders))
        found[0].matched_to = people[0].id
        return found[0]
