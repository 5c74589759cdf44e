"""A chapter's practice problems: the variants of its tasks, with all that the page needs."""

import csv
import io
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from hashlib import sha256
from html import escape
from pathlib import Path
from typing import Any

from relteach._errors import InputError
from relteach._pictures import png
from relteach.publish._practice._forms import answer_as_html, can_be_typed, form_of
from relteach.publish._practice._markup import as_html
from relteach.publish._practice._worked import Worked, read_worked
from relteach.tasks import Assignment, Task, Written
from relteach.tasks._kinds.kind import Json
from relteach.tasks._library import Exercise
from relteach.tasks._statement import statement_in_book
from relteach.tasks._variant import Variant

VARIANTS = 20
FOLDER = "_static/practice"
_MOST_DRAWS = 10 * VARIANTS


@dataclass
class Practice:
    """The problems as JSON, and the figures and data to which they link, by their addresses."""

    problems: list[Json] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)

    def keep(self, name: str, content: bytes) -> str:
        stem, _, suffix = name.rpartition(".")
        address = f"{FOLDER}/{stem}-{sha256(content).hexdigest()[:8]}.{suffix}"
        self.files[address] = content
        return address

    def download(self, name: str, data: Any) -> str:
        """A link to bytes or text as they are, or to columns or rows as CSV."""
        return f"[{name}]({self.keep(name, _as_bytes(data))})"


def typed_tasks(assignment: Assignment) -> list[Task]:
    return [x for x in assignment.tasks if not isinstance(x, Written) and can_be_typed(x.kind)]


def task_id(assignment: Assignment, task: Task) -> str:
    """A box's anchor. Readers' progress is stored under it, so it must not change."""
    return f"practice-{assignment.number}-{task.name.replace('_', '-')}"


def practice_of(exercise: Exercise, worked_folder: Path) -> Practice:
    assignment, practice = exercise.assignment, Practice()
    tasks = typed_tasks(assignment)
    worked = read_worked(exercise, tasks, worked_folder / f"{exercise.folder.name}.md")
    for task in tasks:
        try:
            variants = [
                _variant_as_json(variant, worked[task.name], practice)
                for variant in practice_variants(assignment, task)
            ]
        except Exception as error:  # an author's code may raise anything
            where = f"The practice for {task.name!r} of assignment {assignment.number}"
            raise InputError(f"{where} failed: {type(error).__name__}: {error}") from None
        practice.problems.append(
            {
                "id": task_id(assignment, task),
                "points": task.points,
                "mistakes": [{"name": x.name, "hint": x.hint} for x in task._mistakes()],
                "variants": variants,
            }
        )
    return practice


def practice_variants(assignment: Assignment, task: Task) -> Iterator[Variant]:
    """`VARIANTS` variants, no two with the same data, and no two in a row with one answer."""
    seen: set[str] = set()
    last_answer = None
    for index in range(_MOST_DRAWS):
        variant = assignment._practice_variant(task.name, index)
        data, answer = repr(variant.given), variant._keys["practice"].right
        if data not in seen and answer != last_answer:
            seen.add(data)
            last_answer = answer
            yield variant
        if len(seen) == VARIANTS:
            return
    raise InputError(f"It has {len(seen)} different variants, not {VARIANTS}. Widen its draw.")


def _variant_as_json(variant: Variant, worked: Worked, practice: Practice) -> Json:
    task, key = variant.task, variant._keys["practice"]
    told = worked.tell(variant)
    statement = as_html(statement_in_book(variant, practice.download))
    return {
        "statement": statement + _figure(variant, told.figure, practice),
        "form": form_of(task.kind, task.solve(variant.given), key.probes),
        "right": key.right,
        "mistaken": [mistaken for _, mistaken in key.mistakes],
        "solution": as_html(told.solution),
        "answer": answer_as_html(task.kind, told.answer),
    }


def _figure(variant: Variant, description: str, practice: Practice) -> str:
    task = variant.task
    if type(task).figure is Task.figure:
        return ""
    if not description:
        raise InputError('Its worked solution must open with "Figure: " and alternative text.')
    image, width, height = png(lambda: task.figure(variant.given))
    address = practice.keep(f"{task.name}.png", image)
    tag = f'<img src="{address}" width="{width}" height="{height}" alt="{escape(description)}">'
    return f'<a class="image-reference" href="{address}">{tag}</a>'  # to enlarge it on a phone


def _as_bytes(data: Any) -> bytes:
    if isinstance(data, bytes):
        return data
    if isinstance(data, str):
        return data.encode("utf-8")
    rows = [data, *zip(*data.values(), strict=True)] if isinstance(data, Mapping) else data
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode("utf-8")
