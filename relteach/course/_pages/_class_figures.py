"""The figures of the class report. They cover the graded rows, and no unknown score enters one."""

import math
import statistics
from collections import Counter
from dataclasses import dataclass
from itertools import count
from typing import get_args

from relteach.course._grades import Row
from relteach.course._pages._standing import Standing, standing
from relteach.tasks import Task

FEWEST_TO_CORRELATE = 30  # with fewer, a correlation's standard error is about 0.2 or more
_MOST_BARS = 12


@dataclass(frozen=True)
class Bar:
    """The marks from `low` up to `high`. Only the last bar includes its upper end."""

    low: float
    high: float
    students: int


@dataclass(frozen=True)
class Spread:
    marks: list[float]
    out_of: float
    left_out: list[Task]
    """The tasks that somebody has no mark for yet."""

    @property
    def mean(self) -> float:
        return statistics.fmean(self.marks)

    @property
    def median(self) -> float:
        return statistics.median(self.marks)

    @property
    def quartiles(self) -> list[float]:
        return statistics.quantiles(self.marks, n=4, method="inclusive")

    @property
    def bars(self) -> list[Bar]:
        widths = (step * 10.0**power for power in count(-1) for step in (1, 2, 5))
        width = next(x for x in widths if self.out_of / x <= _MOST_BARS)
        size = math.ceil(round(self.out_of / width, 6))
        counts = Counter(min(max(0, int(round(x / width, 6))), size - 1) for x in self.marks)
        return [Bar(i * width, min((i + 1) * width, self.out_of), counts[i]) for i in range(size)]


@dataclass(frozen=True)
class Difficulty:
    task: Task
    counts: dict[Standing, int]
    share: float | None
    """The mean share of the task's points, once everybody has a mark for it."""

    discrimination: float | None


@dataclass(frozen=True)
class CommonMistake:
    task: Task
    name: str
    hint: str
    students: int


def marks_by_task(tasks: tuple[Task, ...], rows: list[Row]) -> dict[Task, list[float]]:
    """Everybody's marks, for each task that everybody has a mark for.

    Blank written answers are marked at once and the others later, so a mean of those known
    would be too low.
    """
    known = {x: [s for row in rows if (s := row.scores.get(x.name)) is not None] for x in tasks}
    return {task: marks for task, marks in known.items() if rows and len(marks) == len(rows)}


def spread(tasks: tuple[Task, ...], rows: list[Row]) -> Spread | None:
    """The final marks; or, while some are partial, the totals of the tasks marked for all."""
    marked = marks_by_task(tasks, rows)
    if not marked:
        return None
    left_out = [task for task in tasks if task not in marked]
    marks = _totals(marked) if left_out else [x.score for x in rows if x.score is not None]
    return Spread(sorted(marks), sum(task.points for task in marked), left_out)


def difficulties(tasks: tuple[Task, ...], rows: list[Row]) -> list[Difficulty]:
    marked, found = marks_by_task(tasks, rows), []
    totals = _totals(marked)
    for task in tasks:
        counts, marks = Counter(standing(task, row) for row in rows), marked.get(task)
        share = statistics.fmean(marks) / task.points if marks else None
        discrimination = _discrimination(marks, totals) if marks else None
        ordered = {x: counts[x] for x in get_args(Standing)}
        found.append(Difficulty(task, ordered, share, discrimination))
    return found


def _totals(marked: dict[Task, list[float]]) -> list[float]:
    return [round(sum(marks), 6) for marks in zip(*marked.values(), strict=True)]


def _discrimination(marks: list[float], totals: list[float]) -> float | None:
    """The correlation of the marks for a task with the marks for the rest."""
    rest = [round(total - mark, 6) for mark, total in zip(marks, totals, strict=True)]
    if len(marks) < FEWEST_TO_CORRELATE or 1 in (len(set(marks)), len(set(rest))):
        return None
    return statistics.correlation(marks, rest)


def common_mistakes(tasks: tuple[Task, ...], rows: list[Row]) -> list[CommonMistake]:
    """The named mistakes that cost points: the commonest first, and else in the tasks' order."""
    found = []
    for task in tasks:
        made = Counter(
            verdict.mistake
            for row in rows
            if row.result and (verdict := row.result.verdicts.get(task.name))
            if standing(task, row) != "right"
        )
        found += [CommonMistake(task, x.name, x.hint, made[x.name]) for x in task._mistakes()]
    return sorted((x for x in found if x.students), key=lambda x: -x.students)
