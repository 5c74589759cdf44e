"""How a student stands on a task, once marks entered by hand are counted."""

from typing import Literal, TypeAlias

from relteach.course._grades import Row
from relteach.tasks import Task

Standing: TypeAlias = Literal["right", "partly right", "wrong", "blank", "to mark"]


def standing(task: Task, row: Row) -> Standing:
    score = row.scores.get(task.name)
    if score is None:
        return "to mark"
    if score > 0:
        return "right" if score >= task.points else "partly right"
    verdict = row.result.verdicts.get(task.name) if row.result else None
    return "blank" if verdict and verdict.outcome == "blank" else "wrong"
