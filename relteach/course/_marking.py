"""Marking a notebook: its cells run in a kernel, and its answers are judged here, outside it."""

import json
import re
import shutil
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import fill
from typing import Any

from nbformat import NotebookNode
from nbformat.v4 import new_output

from relteach.course import _cells
from relteach.course._kernel import Kernel
from relteach.course._reading import SavedNotebook, Unmarkable
from relteach.course._restore import Place, Restored, is_an_answer, named_student
from relteach.course._result import Result
from relteach.tasks import Assignment, Task, Written
from relteach.tasks._assignment import load_assignment
from relteach.tasks._draw import student_key
from relteach.tasks._library import tasks_file_name
from relteach.tasks._variant import Verdict

SECONDS_A_CELL = 30
_SECONDS_FOR_OUR_CELLS = 300  # a busy machine must not cost a student marks
_MOST_ANSWER_BYTES = 2**20
_MOST_MODULE_BYTES = 2**20
_CHECK_CALL = re.compile(r"""check\(\s*["'](\w+)["']""")

OnProgress = Callable[[int, int], None]
"""Is told the steps done and the steps in all."""


def no_progress(done: int, total: int) -> None:
    """For callers that show none."""


@dataclass(frozen=True)
class Marked:
    """The notebook as it was run, and what it earned."""

    notebook: NotebookNode
    result: Result


def mark(
    saved: SavedNotebook,
    tasks: Path,
    *,
    roster_id: str | None = None,
    seconds_a_cell: float = SECONDS_A_CELL,
    on_progress: OnProgress = no_progress,
) -> Marked:
    """Mark the variant that the notebook names. Python modules beside it can be imported."""
    assignment = load_assignment(tasks)
    restored = Restored(saved, assignment)
    student, id_flags = _whose_variant(named_student(saved), roster_id)
    result = Result(assignment.number, student, {}, id_flags + restored.flags)
    with TemporaryDirectory(prefix="rt-", ignore_cleanup_errors=True) as name:
        private = Path(name)
        folder = _working_folder(private, saved.folder, tasks, assignment.number)
        with closing(Kernel(folder, private, seconds_a_cell)) as kernel:
            _Marker(assignment, kernel, private, result).run(restored.places, on_progress)
    result.verdicts = {task.name: result.verdicts[task.name] for task in assignment.tasks}
    cells = [cell for place in restored.places for cell in _shown(place, result)]
    return Marked(_cells.notebook_of(cells, assignment.number), result)


def not_marked(assignment: Assignment, student: str, reason: str) -> Marked:
    """Stands in for a submission that could not be marked, so that points can be given by hand."""
    cells = [_cells.text_cell(f"This submission was not marked.\n\n    {reason}", "text-0")]
    for task in assignment.tasks:
        is_written = isinstance(task, Written)
        cells.append(_cells.heading_cell(assignment, task))
        cells.append(_cells.answer_cell(task, "") if is_written else _cells.check_cell(task))
    verdicts = {task.name: Verdict("unmarked", None, task.points, "") for task in assignment.tasks}
    result = Result(assignment.number, student, verdicts, review=reason)
    return Marked(_cells.notebook_of(cells, assignment.number), result)


def _whose_variant(named: str | None, roster_id: str | None) -> tuple[str, list[str]]:
    if named is None:
        if roster_id is None:
            raise Unmarkable('The notebook names no student. Its first cell needs STUDENT = "id".')
        return roster_id, ["no id in the notebook; marked with the roster's"]
    if roster_id is not None and student_key(named) != student_key(roster_id):
        return named, [f"id {named!r} differs from the roster's"]
    return named, []


def _working_folder(private: Path, beside: Path, tasks: Path, number: str) -> Path:
    """A scratch folder, so that a notebook's own files never land among the originals."""
    folder = private / "work"
    folder.mkdir()
    for module in beside.glob("*.py"):
        if (
            module.is_file()
            and not module.is_symlink()
            and module.stat().st_size < _MOST_MODULE_BYTES
        ):
            shutil.copyfile(module, folder / module.name)
    for copy in folder / tasks_file_name(number), private / "tasks.py":
        shutil.copyfile(tasks, copy)
    return folder


def _call(module: str, function: str, *arguments: str, **named: str) -> str:
    """Code for the kernel that neither needs nor changes any of the student's variables."""
    listed = [*map(ascii, arguments), *(f"{name}={value!a}" for name, value in named.items())]
    return f"__import__({module!r}, fromlist=['_']).{function}({', '.join(listed)})"


@dataclass
class _Marker:
    assignment: Assignment
    kernel: Kernel
    private: Path
    result: Result
    hung: set[str] = field(default_factory=set)

    def run(self, places: list[Place], on_progress: OnProgress) -> None:
        self._run_ours(self._helper("prepare"))
        student = self.result.student
        self._run_ours(_call("relteach.notebook", "begin", self.assignment.number, student=student))
        last_problem = None
        for done, place in enumerate(places):
            on_progress(done, len(places))
            if place.role == "setup":
                self._run_ours(_cells.IMPORTS)
            elif place.task is None:
                last_problem = self._run_theirs(place) or last_problem
                self._read_answers(_CHECK_CALL.findall(place.cell.source), last_problem)
            elif place.role == "statement":
                self._give_data(place.task, place.cell)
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

    def _helper(self, function: str, *arguments: str) -> str:
        tasks = str(self.private / "tasks.py")
        return _call("relteach.tasks._handover", function, tasks, self.result.student, *arguments)

    def _run_ours(self, code: str) -> None:
        if problem := self.kernel.run(code, seconds=_SECONDS_FOR_OUR_CELLS).problem:
            raise Unmarkable(f"One of the course's own cells {problem}")

    def _give_data(self, task: Task, cell: NotebookNode) -> None:
        self._run_ours(
            f"{self.assignment._data_name(task.name)} = {self._helper('data', task.name)}"
        )
        # The statement is only for the instructor to read, so no mark depends on its showing.
        show = _call("relteach.notebook", "show", task.name) + ";"
        cell.outputs = self.kernel.run(show, replay=False).outputs

    def _run_theirs(self, place: Place) -> str | None:
        if place.cell.cell_type != "code" or not place.cell.source.strip():
            return None
        run = self.kernel.run(place.cell.source)
        place.cell.outputs = run.outputs
        if run.problem is None:
            return None
        lines = [line.strip() for line in place.cell.source.splitlines() if line.strip()]
        opening = next((line for line in lines if not line.startswith("#")), lines[0])[:40]
        problem = f"Cell {place.number}, which starts `{opening}`, {run.problem.rstrip(':. ')}."
        self.result.problems.append(problem)
        return problem

    def _judge(self, task: Task) -> Verdict:
        variant = self.assignment._variant(task.name, self.result.student)
        path = self.private / "answer.json"
        path.unlink(missing_ok=True)
        run = self.kernel.run(self._helper("hand_over", task.name, str(path)), replay=False)
        if path.is_file():
            return variant.judge(_read_answer(path), "grading")
        if run.lost_kernel or run.timed_out:
            self.hung.add(task.name)
            return variant.judge({"unreadable": f"Trying it {run.problem}."}, "grading")
        # Errors in an answer are caught in the kernel, so this one is not the answer's fault.
        raise Unmarkable(f"The kernel could not hand over the answer to {task.name}.")


def _merit(verdict: Verdict) -> tuple[float, bool]:
    return verdict.score or 0, verdict.outcome != "blank"


def _read_answer(path: Path) -> Any:
    try:
        if path.stat().st_size <= _MOST_ANSWER_BYTES:
            return json.loads(path.read_bytes())
    except (ValueError, RecursionError):
        pass
    return None


def _written(task: Task, text: str) -> Verdict:
    if is_an_answer(text):
        return Verdict("awaiting", None, task.points, "", answer=text)
    return Verdict("blank", 0.0, task.points, "There is no written answer.")


def _shown(place: Place, result: Result) -> list[NotebookNode]:
    """The cell as the instructor sees it in formgrader: with its verdict, or its rubric."""
    if place.role == "check" and place.task:
        place.cell.outputs = [
            new_output("stream", text=fill(str(result.verdicts[place.task.name]), 100))
        ]
    if place.role == "written" and isinstance(place.task, Written):
        rubric = _cells.text_cell(_cells.rubric_text(place.task), f"{place.task.name}-rubric")
        return [place.cell, rubric]
    return [place.cell]
