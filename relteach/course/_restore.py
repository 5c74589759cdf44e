"""Putting a submitted notebook back in order, while keeping every line that the student wrote."""

import ast
import re
from dataclasses import dataclass, field
from typing import Literal

from relteach._errors import InputError
from relteach.course import _cells
from relteach.course._cells import SETUP, Cell
from relteach.course._configuration import TEXT_STUB
from relteach.course._reading import SavedCell, SavedNotebook, Unmarkable
from relteach.tasks import Assignment, Task, Written
from relteach.tasks._draw import student_key

Role = Literal["own", "setup", "statement", "check", "written", "course text"]

_ID_LINE = re.compile(r"(?m)^[ \t]*STUDENT[ \t]*(?::[ \t]*str[ \t]*)?=(.*)$")


@dataclass
class Place:
    """A cell of the restored notebook. `number` is its place in the student's own file."""

    cell: Cell
    role: Role = "own"
    task: Task | None = None
    number: int | None = None


@dataclass
class Restored:
    places: list[Place] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)

    def index(self, identifier: str) -> int | None:
        return next((i for i, x in enumerate(self.places) if x.cell.id == identifier), None)


def named_student(saved: SavedNotebook) -> str | None:
    """The id in the first cell that sets one. It is read as text; nothing is run to find it."""
    named = None
    for cell in saved.cells:
        if named and "notebook.begin(" in cell.source:
            break
        for text in _ID_LINE.findall(cell.source) if cell.kind == "code" else ():
            try:
                value = ast.literal_eval(text.strip()[:500])
                student_key(value)
            except (InputError, ValueError, SyntaxError, TypeError, RecursionError, MemoryError):
                continue
            named = str(value).strip()
    return named


def restore(saved: SavedNotebook, assignment: Assignment) -> Restored:
    """One copy of each of the course's cells, as it was released, among the student's own."""
    locked = _locked_cells(assignment, saved.mentions("own_tasks=True"))
    found = [_identify(cell, locked, assignment) for cell in saved.cells]
    if saved.assignment is None and not any(x in locked for x in found if x):
        raise Unmarkable(f"This notebook has none of the cells of assignment {assignment.number}.")
    restored = Restored()
    for i, (cell, identifier) in enumerate(zip(saved.cells, found, strict=True)):
        # Data must come before any use of them, and an answer counts as it was last checked.
        is_first = identifier not in found[:i]
        is_last = identifier not in found[i + 1 :]
        if identifier and not is_first and is_last:
            restored.flags.append(f"cell {identifier} appears more than once")
        if identifier in locked:
            ours = locked[identifier]
            _add_locked(restored, cell, ours, is_last if ours.role == "check" else is_first)
        else:
            restored.places.append(_own(cell, identifier if is_last else None, assignment))
    _add_missing(restored, assignment, locked)
    for task in assignment.tasks:
        if isinstance(task, Written):
            _settle_written(
                restored,
                task,
                [c for c, x in zip(saved.cells, found, strict=True) if x == task.name],
            )
    if any(
        x in locked and x not in cell.ids for cell, x in zip(saved.cells, found, strict=True) if x
    ):
        restored.flags.append("cell metadata lost")
    return restored


def _locked_cells(assignment: Assignment, own_tasks: bool) -> dict[str, Place]:
    places = [Place(_cells.setup_cell(assignment, own_tasks), "setup")]
    for task in assignment.tasks:
        places.append(Place(_cells.statement_cell(assignment, task), "statement", task))
        if not isinstance(task, Written):
            places.append(Place(_cells.check_cell(task), "check", task))
    return {place.cell.id: place for place in places}


def _identify(cell: SavedCell, locked: dict[str, Place], assignment: Assignment) -> str | None:
    """The id of the released cell that this one is: by its text, or else by its metadata."""
    for identifier, place in locked.items():
        if cell.kind == "code" and cell.source.strip() == place.cell.source:
            return identifier
    answers = {_cells.answer_id(task): task for task in assignment.tasks}
    for identifier in cell.ids:
        if identifier in locked or identifier in answers:
            return identifier
    marked = (
        x for x, task in answers.items() if cell.source.startswith(_cells.answer_marker(task))
    )
    return next(marked, None)


def _add_locked(restored: Restored, cell: SavedCell, ours: Place, counts: bool) -> None:
    edited = cell.kind != "code" or cell.source.strip() != ours.cell.source
    if edited:
        restored.flags.append(f"cell {ours.cell.id} was edited")
    # An edited cell may hold the student's work, so it stays, as a cell of their own.
    theirs = [_own(cell)] if edited or not (counts or ours.role == "check") else []
    official = [Place(ours.cell, ours.role, ours.task, cell.number)] if counts else []
    restored.places += theirs + official if ours.role == "check" else official + theirs


def _own(
    cell: SavedCell, identifier: str | None = None, assignment: Assignment | None = None
) -> Place:
    for task in assignment.tasks if assignment else ():
        if identifier == _cells.answer_id(task):
            if isinstance(task, Written):
                return Place(_text(cell, _cells.answer_cell(task, cell.source)), "written", task)
            if cell.kind == "code":
                return Place(_cells.answer_cell(task, cell.source), number=cell.number)
    if cell.kind == "code":
        return Place(_cells.code_cell(cell.source, f"cell-{cell.number}"), number=cell.number)
    is_ours = cell.source.startswith(("## Task ", "## Before you hand in"))
    text = _text(cell, _cells.text_cell(cell.source, f"cell-{cell.number}"))
    return Place(text, "course text" if is_ours else "own", number=cell.number)


def _text(saved: SavedCell, cell: Cell) -> Cell:
    if saved.attachments:
        cell["attachments"] = saved.attachments
    return cell


def _add_missing(restored: Restored, assignment: Assignment, locked: dict[str, Place]) -> None:
    missing = [place for identifier, place in locked.items() if restored.index(identifier) is None]
    restored.flags += [f"cell {place.cell.id} is missing" for place in missing]
    # A check goes as late as it can: just before the next task.
    for place in missing:
        if place.role == "check" and place.task:
            later = assignment.tasks[assignment._position(place.task.name) :]
            starts = [restored.index(_cells.statement_id(task)) for task in later]
            at = next((i for i in starts if i is not None), len(restored.places))
            restored.places.insert(at, place)
    # Data go as early as they can.
    if (setup := restored.index(SETUP)) is None:
        restored.places.insert(setup := 0, locked[SETUP])
    restored.places[setup + 1 : setup + 1] = [x for x in missing if x.role == "statement"]


def _settle_written(restored: Restored, task: Written, copies: list[SavedCell]) -> None:
    """Make one cell hold the answer. It is left as the stub only if there is surely no answer."""
    statement = restored.index(_cells.statement_id(task))
    assert statement is not None
    near = []
    for place in restored.places[statement + 1 :]:
        if place.role not in ("own", "written"):
            break
        near.append(place.cell.source)
    if restored.places[statement].number is None:  # it was put back, so nothing near it counts
        near = []
    written = [text for cell in copies if is_an_answer(text := cell.source)]
    texts = list(dict.fromkeys(written or filter(is_an_answer, near)))
    if not (texts or copies or near):
        texts = ["*The cell for this answer is missing. Look for it elsewhere in the notebook.*"]
    if (at := restored.index(task.name)) is None:
        restored.flags.append(f"cell {task.name} is missing")
        at = statement + 1
        restored.places.insert(at, Place(_cells.answer_cell(task, ""), "written", task))
    restored.places[at].cell.source = "\n\n".join(texts) or TEXT_STUB


def is_an_answer(text: str) -> bool:
    return text.strip() not in ("", TEXT_STUB)
