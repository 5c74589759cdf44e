"""Putting a submitted notebook back in order, while keeping every line that the student wrote."""

import ast
import re
from dataclasses import dataclass
from itertools import takewhile
from typing import Literal

from relteach._errors import InputError
from relteach.course import _cells
from relteach.course._cells import SETUP, Cell
from relteach.course._configuration import TEXT_STUB
from relteach.course._reading import SavedCell, SavedNotebook, Unmarkable
from relteach.tasks import Assignment, Task, Written
from relteach.tasks._draw import student_key

Role = Literal["own", "setup", "statement", "check", "written", "course text"]

_ID_LINE = re.compile(r"(?m)^[ \t]*(STUDENT\b[^=\n]*=.*)$")
ELSEWHERE = "*The cell for this answer is empty or missing. It may be elsewhere in the notebook.*"


@dataclass
class Place:
    """A cell of the restored notebook. `number` is its place in the student's own file."""

    cell: Cell
    role: Role = "own"
    task: Task | None = None
    number: int | None = None


def named_student(saved: SavedNotebook) -> str | None:
    """The id with which the assignment was begun. It is read as text; nothing is run to find it."""
    named = None
    for cell in (cell for cell in saved.cells if cell.kind == "code"):
        for line in _ID_LINE.findall(cell.source):
            named = _id_in(line) or named
        if named and "notebook.begin(" in cell.source:
            break
    return named


def _id_in(line: str) -> str | None:
    try:
        assignment = ast.parse(line[:500]).body[0]
        value = ast.literal_eval(getattr(assignment, "value", ""))
        student_key(value)
    except (InputError, ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
        return None
    return str(value).strip()


def is_an_answer(text: str) -> bool:
    return text.strip() not in ("", TEXT_STUB)


class Restored:
    """One copy of each of the course's cells, as it was released, among the student's own."""

    def __init__(self, saved: SavedNotebook, assignment: Assignment) -> None:
        self.places: list[Place] = []
        self.flags: list[str] = []
        self._assignment = assignment
        self._locked = _locked_cells(assignment, saved.mentions("own_tasks=True"))
        self._answers = {_cells.answer_id(task): task for task in assignment.tasks}
        self._copies: dict[str, list[SavedCell]] = {}
        for cell in saved.cells:
            if identifier := self._identify(cell):
                self._copies.setdefault(identifier, []).append(cell)
        if saved.assignment is None and not self._copies.keys() & self._locked.keys():
            raise Unmarkable(f"This notebook has no cell of assignment {assignment.number}.")
        self._place(saved.cells)
        self._add_missing()
        for task in assignment.tasks:
            if isinstance(task, Written):
                self._settle_written(task)

    def _identify(self, cell: SavedCell) -> str | None:
        """The id of the released cell that this one is: by its text, or else by its metadata."""
        marked = (
            x for x, t in self._answers.items() if cell.source.startswith(_cells.answer_marker(t))
        )
        candidates = [
            *(x for x in self._locked if self._is_unchanged(cell, x)),
            *(x for x in cell.ids if x in self._locked or x in self._answers),
            *marked,
        ]
        return candidates[0] if candidates else None

    def _is_unchanged(self, cell: SavedCell, identifier: str) -> bool:
        ours = self._locked.get(identifier)
        return ours is not None and cell.kind == "code" and cell.source.strip() == ours.cell.source

    def _place(self, cells: tuple[SavedCell, ...]) -> None:
        # Of several copies, the first unchanged one is the course's. The rest are the student's.
        chosen = {}
        for identifier, copies in self._copies.items():
            cell = next((x for x in copies if self._is_unchanged(x, identifier)), copies[0])
            chosen[cell.number] = identifier
            self.flags += [f"cell {identifier} appears more than once"] * (len(copies) > 1)
        if any(chosen[x.number] not in x.ids for x in cells if x.number in chosen):
            self.flags.append("cell metadata lost")
        for cell in cells:
            known = chosen.get(cell.number)
            if known in self._locked:
                self.places += self._as_locked(cell, self._locked[known])
            else:
                self.places.append(self._as_own(cell, self._answers.get(known or "")))

    def _as_locked(self, cell: SavedCell, ours: Place) -> list[Place]:
        official = Place(ours.cell, ours.role, ours.task, cell.number)
        if self._is_unchanged(cell, ours.cell.id):
            return [official]
        self.flags.append(f"cell {ours.cell.id} was edited")
        # It may hold the student's work, which needs the data before it and the check after it.
        theirs = self._as_own(cell)
        return [theirs, official] if ours.role == "check" else [official, theirs]

    def _as_own(self, cell: SavedCell, answers: Task | None = None) -> Place:
        identifier = f"cell-{cell.number}"
        if isinstance(answers, Written):
            place = Place(_cells.answer_cell(answers, cell.source), "written", answers, cell.number)
        elif cell.kind != "code":
            is_ours = _cells.is_course_text(self._assignment, cell.source, cell.ids)
            text = _cells.text_cell(cell.source, identifier)
            place = Place(text, "course text" if is_ours else "own", number=cell.number)
        elif answers:
            return Place(_cells.answer_cell(answers, cell.source), number=cell.number)
        else:
            return Place(_cells.code_cell(cell.source, identifier), number=cell.number)
        if cell.attachments:
            place.cell["attachments"] = cell.attachments
        return place

    def _index(self, identifier: str) -> int | None:
        return next((i for i, x in enumerate(self.places) if x.cell.id == identifier), None)

    def _add_missing(self) -> None:
        missing = [place for x, place in self._locked.items() if x not in self._copies]
        self.flags += [f"cell {place.cell.id} is missing" for place in missing]
        # A check goes as late as it can: just before the next task.
        for place in missing:
            if place.role == "check" and place.task:
                later = self._assignment.tasks[self._assignment._position(place.task.name) :]
                starts = (self._index(_cells.statement_id(task)) for task in later)
                self.places.insert(
                    next((i for i in starts if i is not None), len(self.places)), place
                )
        # Data go as early as they can.
        if (setup := self._index(SETUP)) is None:
            self.places.insert(setup := 0, self._locked[SETUP])
        self.places[setup + 1 : setup + 1] = [x for x in missing if x.role == "statement"]

    def _settle_written(self, task: Written) -> None:
        """Make one cell hold the answer. It stays the stub only if there is surely no answer."""
        statement = self._index(_cells.statement_id(task))
        assert statement is not None
        was_there = self.places[statement].number is not None
        following = self.places[statement + 1 :] if was_there else []
        near = [x.cell.source for x in takewhile(lambda x: x.role in ("own", "written"), following)]
        copies = [cell.source for cell in self._copies.get(task.name, [])]
        texts = list(filter(is_an_answer, copies)) or list(filter(is_an_answer, near))
        wrote_elsewhere = any(
            x.role == "own" and x.cell.cell_type == "markdown" and is_an_answer(x.cell.source)
            for x in self.places
        )
        if not texts and (wrote_elsewhere or not (copies or near)):
            texts = [ELSEWHERE]
        if (at := self._index(task.name)) is None:
            self.flags += [f"cell {task.name} is missing"] * (not near)
            at = statement + 1
            self.places.insert(at, Place(_cells.answer_cell(task, ""), "written", task))
        self.places[at].cell.source = "\n\n".join(dict.fromkeys(texts)) or TEXT_STUB


def _locked_cells(assignment: Assignment, own_tasks: bool) -> dict[str, Place]:
    places = [Place(_cells.setup_cell(assignment, own_tasks), "setup")]
    for task in assignment.tasks:
        places.append(Place(_cells.statement_cell(assignment, task), "statement", task))
        if not isinstance(task, Written):
            places.append(Place(_cells.check_cell(task), "check", task))
    return {place.cell.id: place for place in places}
