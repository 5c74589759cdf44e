"""Marking a notebook: its cells run in a kernel, and its answers are judged here, outside it."""

import json
import re
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from relteach.course import _cells
from relteach.course._fingerprints import fingerprints
from relteach.course._reading import SavedNotebook, Unmarkable
from relteach.course._restore import Place, Restored, is_an_answer, named_student
from relteach.course._result import Result
from relteach.course._running._host import Host
from relteach.course._running._kernel import Kernel
from relteach.tasks import Assignment, Task, Written
from relteach.tasks._assignment import load_assignment
from relteach.tasks._draw import student_key
from relteach.tasks._library import tasks_file_name
from relteach.tasks._variant import Verdict

_MOST_ANSWER_BYTES = 2**20
_CHECK_CALL = re.compile(r"""check\(\s*["'](\w+)["']""")
_PATIENCE = 3  # a function is tried several times, and is slowed by the watch on library calls
_HANDOVER = "relteach.tasks._handover"

OnProgress = Callable[[int, int], None]
"""Is told the steps done and the steps in all."""


def no_progress(done: int, total: int) -> None:
    """For callers that show none."""


@dataclass(frozen=True)
class Marked:
    """The cells as they were run, and what they earned."""

    places: list[Place]
    result: Result


def mark(
    saved: SavedNotebook,
    tasks: Path,
    host: Host,
    *,
    roster_id: str | None = None,
    on_progress: OnProgress = no_progress,
) -> Marked:
    """Mark the variant that the notebook names. Python modules beside it can be imported."""
    assignment = load_assignment(tasks)
    restored = Restored(saved, assignment)
    student, id_flags = _whose_variant(named_student(saved), roster_id)
    result = Result(assignment.number, student, {}, id_flags + restored.flags)
    result.containment = str(host.containment)
    files = {**saved.files, tasks_file_name(assignment.number): tasks.read_bytes()}
    with closing(Kernel(host, files)) as kernel:
        _Marker(assignment, kernel, result).run(restored.places, on_progress)
    result.verdicts = {task.name: result.verdicts[task.name] for task in assignment.tasks}
    result.fingerprints = fingerprints(restored.places, result, saved.files)
    return Marked(restored.places, result)


def _whose_variant(named: str | None, roster_id: str | None) -> tuple[str, list[str]]:
    if named is None:
        if roster_id is None:
            raise Unmarkable('The notebook names no student. Its first cell needs STUDENT = "id".')
        return roster_id, ["no id in the notebook; marked with the roster's"]
    if roster_id is not None and student_key(named) != student_key(roster_id):
        return named, [f"id {named!r} differs from the roster's"]
    return named, []


def _call(module: str, function: str, *arguments: str, **named: str) -> str:
    """Code for the kernel that neither needs nor changes any of the student's variables."""
    listed = [*map(ascii, arguments), *(f"{name}={value!a}" for name, value in named.items())]
    return f"__import__({module!r}, fromlist=['_']).{function}({', '.join(listed)})"


@dataclass
class _Marker:
    assignment: Assignment
    kernel: Kernel
    result: Result
    hung: set[str] = field(default_factory=set)

    def run(self, places: list[Place], on_progress: OnProgress) -> None:
        self._begin()
        last_problem = None
        for done, place in enumerate(places):
            on_progress(done, len(places))
            if place.role == "setup":
                self._run_ours(_cells.IMPORTS)
            elif place.task is None:
                last_problem = self._run_theirs(place) or last_problem
                self._read_answers(_CHECK_CALL.findall(place.cell.source), last_problem)
            elif place.role == "statement":
                data_name = self.assignment._data_name(place.task.name)
                self._run_ours(f"{data_name} = {_call(_HANDOVER, 'data', place.task.name)}")
                last_problem = None
            elif place.role == "written":
                self.result.verdicts[place.task.name] = _written(place.task, place.cell.source)
            else:
                self._read_answers([place.task.name], last_problem)
        self._read_answers([task.name for task in self.assignment.tasks], None)
        on_progress(len(places), len(places))

    def _read_answers(self, names: list[str], problem: str | None) -> None:
        """An answer is read wherever it is checked, and at the end. The best reading counts.

        So a student earns what Run All showed them, wherever they put their cells.
        """
        for task in self.assignment.tasks:
            before = self.result.verdicts.get(task.name)
            is_settled = task.name in self.hung or (before and before.outcome == "right")
            if task.name not in names or isinstance(task, Written) or is_settled:
                continue
            verdict = self._judge(task)
            if problem and verdict.outcome == "blank":
                verdict = replace(verdict, message=f"{verdict.message} {problem}")
            self.result.verdicts[task.name] = max(before or verdict, verdict, key=_merit)

    def _begin(self) -> None:
        number, student = self.assignment.number, self.result.student
        seeds = {
            x.name: self.assignment._variant(x.name, student).seed for x in self.assignment.tasks
        }
        prepare = _call(_HANDOVER, "prepare", tasks_file_name(number), json.dumps(seeds))
        self._run_ours(f"{prepare}\n{_call('relteach.notebook', 'begin', number, student=student)}")

    def _run_ours(self, code: str) -> None:
        if problem := self.kernel.run_ours(code).problem:
            raise Unmarkable(f"One of the course's own cells {problem}")

    def _run_theirs(self, place: Place) -> str | None:
        if place.cell.cell_type != "code" or not place.cell.source.strip():
            return None
        run = self.kernel.run_theirs(place.cell.source)
        place.cell.outputs = run.outputs
        self.hung -= {name for name in self.hung if _defines(place.cell.source, name)}
        if run.problem is None:
            return None
        lines = [line.strip() for line in place.cell.source.splitlines() if line.strip()]
        opening = next((line for line in lines if not line.startswith("#")), lines[0])[:40]
        problem = f"Cell {place.number}, which starts `{opening}`, {run.problem.rstrip(':. ')}."
        self.result.problems.append(problem)
        return problem

    def _judge(self, task: Task) -> Verdict:
        variant = self.assignment._variant(task.name, self.result.student)
        run = self.kernel.run_theirs(
            _call(_HANDOVER, "hand_over", task.name), replay=False, patience=_PATIENCE
        )
        if run.answer is not None:
            return variant.judge(_read_answer(run.answer), "grading")
        if run.lost_kernel or run.timed_out:
            self.hung.add(task.name)
            self.result.problems.append(f"Trying the answer in `{task.name}` {run.problem}.")
            return variant.judge({"unreadable": f"Trying it {run.problem}."}, "grading")
        # Errors in an answer are caught in the kernel, so this one is not the answer's fault.
        raise Unmarkable(f"The kernel could not hand over the answer to {task.name}.")


def _defines(source: str, name: str) -> bool:
    return bool(re.search(rf"\b(?:def\s+{name}\b|{name}\s*=(?!=)|import\b.*\b{name}\b)", source))


def _merit(verdict: Verdict) -> tuple[float, bool]:
    return verdict.score or 0, verdict.outcome != "blank"


def _read_answer(text: object) -> Any:
    if isinstance(text, str) and len(text) <= _MOST_ANSWER_BYTES:
        with suppress(ValueError, RecursionError):
            return json.loads(text)
    return None


def _written(task: Task, text: str) -> Verdict:
    if is_an_answer(text):
        return Verdict("awaiting", None, task.points, "", answer=text)
    return Verdict("blank", 0.0, task.points, "There is no written answer.")
