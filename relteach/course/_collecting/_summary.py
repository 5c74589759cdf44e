"""Telling the instructor what was collected, and what is left for them to settle."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from datetime import tzinfo
from pathlib import Path

from relteach._errors import listed
from relteach._files import replace_file
from relteach.course._collecting._attempts import Outcome
from relteach.course._collecting._folders import Place
from relteach.course._collecting._matching import Directory
from relteach.course._collecting._roster import Roster
from relteach.course._collecting._senders import Download, Sender
from relteach.course._directory import Course
from relteach.course._people import Person

_MOST_LINES = 10
_COUNTED = {"new": "new", "replaced": "resubmitted", "unchanged": "unchanged", "older": "older"}


@dataclass
class Summary:
    course: Course
    number: str
    download: Download
    zone: tzinfo | None
    roster: Roster | None = None
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    moves: list[tuple[str, str, str]] = field(default_factory=list)
    """The assignment, the old folder and the new one."""
    unmatched: dict[str, str] = field(default_factory=dict)
    """By folder, a sentence on why."""
    absent: list[str] = field(default_factory=list)
    dropped: list[str] = field(default_factory=list)
    has_clash: bool = False
    """Whether work could not go to its owner, who has some already."""
    _has_roster: bool = False

    def list_unmatched(self, number: str, places: dict[Sender, Place], known: Directory) -> None:
        """Write the list for one assignment, or remove it once all is settled."""
        self._has_roster = bool(known.people)
        unmatched = {x.folder: _why(y, x, known) for y, x in places.items() if x.is_unmatched}
        is_this = number == self.number
        if is_this:
            self.unmatched = unmatched
        path = self.course.root / "unmatched" / f"{number}.txt"
        if not is_this and not (unmatched or any(x[0] == number for x in self.moves)):
            return
        lines = self._to_settle(number, unmatched, self.download.strays if is_this else {}, None)
        text = "".join(f"{_printable(line)}\n" for line in lines).encode()
        if not text:
            path.unlink(missing_ok=True)
        elif not path.is_file() or path.read_bytes() != text:
            replace_file(path, text)

    def count_absent(self, people: list[Person], before: dict[str, Person]) -> None:
        submitters = set(self.course.submitters(self.number))
        present = {person.id for person in people if not person.has_left}
        self.absent = sorted(present - submitters)
        moved = {old for _, old, _ in self.moves}
        self.dropped = sorted({x.id for x in before.values() if not x.has_left} - present - moved)

    def lines(self) -> Iterator[str]:
        yield from self._on_the_roster()
        yield from self._on_the_work()
        yield from self._on_moves()
        if self.absent:
            yield f"Nothing from {len(self.absent)} on the roster: {listed(self.absent)}."
        if self.unmatched or self.download.strays:
            yield ""
            yield from self._to_settle(
                self.number, self.unmatched, self.download.strays, _MOST_LINES
            )
            yield f"The whole list is in unmatched/{self.number}.txt.\n"
        yield f"Next: relteach grade {self.number}"

    def _on_the_roster(self) -> Iterator[str]:
        if self.roster:
            ids = f"ids from the column {self.roster.id_column!r}"
            ids = ids if self.roster.id_column else "names but no ids"
            yield f"The roster has {_some(len(self.roster.people), 'student')}, with {ids}."
            yield from _first(self.roster.notes)
        if self.dropped:
            yield f"No longer on the roster: {listed(self.dropped)}. Any work of theirs is kept."

    def _on_the_work(self) -> Iterator[str]:
        platform = self.download.platform
        kinds = Counter[str](outcome.kind for outcome in self.outcomes.values())
        counts = ", ".join(
            f"{kinds[kind]} {word}" for kind, word in _COUNTED.items() if kinds[kind]
        )
        source = "a plain folder" if platform == "folder" else platform.capitalize()
        yield f"{_some(len(self.outcomes), 'submission')} from {source}: {counts}."
        if again := sum(len(sender.attempts) > 1 for sender in self.download.senders):
            yield f"{again} had earlier attempts, which are in attempts/STUDENT/{self.number}/."
        if platform == "blackboard" and not self.zone and kinds["new"] + kinds["replaced"]:
            yield "Times were read in this computer's time zone. For another, use --timezone."
        kept = [(x, y, self._shown(y.kept)) for x, y in self.outcomes.items() if y.kept]
        for student, outcome, where in kept:
            if outcome.was_by_hand:
                yield f"  {student}: new work replaced what was put there by hand, now in {where}."
        yield from _first(
            f"  {student}: the work that was replaced is in {where}."
            for student, outcome, where in kept
            if outcome.kind == "replaced" and not outcome.was_by_hand
        )
        yield from _first(
            f"  {student}: this is older than the work in submitted/, and is kept in {where}."
            for student, outcome, where in kept
            if outcome.kind == "older"
        )
        if kinds["older"]:
            yield (
                f"To mark such work after all, move submitted/STUDENT/{self.number}/ out of the "
                "course and collect again."
            )

    def _on_moves(self) -> Iterator[str]:
        if self.moves:
            yield "Moved to another id, with any marks and comments:"
            yield from _first(f"  {number}: {old} to {new}" for number, old, new in self.moves)
        for number in sorted({x[0] for x in self.moves} - {self.number}):
            yield f"Run `relteach grade {number}` again, so that its grades have the new ids."

    def _to_settle(
        self, number: str, unmatched: dict[str, str], strays: dict[str, str], most: int | None
    ) -> Iterator[str]:
        if unmatched:
            yield f"Not matched to a student ({len(unmatched)}). Each will be marked, and flagged:"
            yield from _first((f"  {x}: {why}" for x, why in sorted(unmatched.items())), most)
            yield (
                f'Collect {number} again with a corrected --roster, or with --match "FOLDER=ID". '
                "Marks move with the work."
                if self._has_roster
                else f"Name each of these files by its student's id, and collect {number} again."
            )
            if self.has_clash:
                yield (
                    "Where someone has two submissions, put the one to mark in the folder of their "
                    "id, and delete the unmatched folder. `nbgrader db student remove FOLDER "
                    "--force` then deletes that folder's marks, for every assignment."
                )
        if strays:
            yield f"Not collected ({len(strays)}):"
            yield from _first((f"  {x}: {why}." for x, why in strays.items()), most)

    def _shown(self, folder: Path) -> str:
        return f"{folder.relative_to(self.course.root).as_posix()}/"


def _why(sender: Sender, place: Place, known: Directory) -> str:
    if not sender.typed_id:
        return f"{place.flag}."
    owners = [person.name for person in known.with_id(sender.typed_id) if person.name]
    whose = f", which is that of {owners[0]}" if len(owners) == 1 else ""
    return f"{place.flag}. The notebook has the id {sender.typed_id!r}{whose}."


def _first(lines: Iterable[str], most: int | None = _MOST_LINES) -> list[str]:
    every = list(lines)
    if most is None or len(every) <= most + 1:
        return every
    return [*every[:most], f"  and {len(every) - most:,} more."]


def _some(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'s' * (count != 1)}"


def _printable(line: str) -> str:
    return "".join(x if x.isprintable() else " " for x in line)
