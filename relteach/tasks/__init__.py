"""Tasks: how a student's data are drawn, and how an answer is judged. It knows no reliability.

`docs/writing-a-task.md` shows these names at work.
"""

from relteach.tasks._assignment import Assignment
from relteach.tasks._draw import Draw
from relteach.tasks._kinds.collections import Each, Parts, Sets
from relteach.tasks._kinds.formula import Formula
from relteach.tasks._kinds.function import Function
from relteach.tasks._kinds.model import Model
from relteach.tasks._kinds.number import Number
from relteach.tasks._kinds.verdicts import Choice, Ranking, Subset
from relteach.tasks._task import Given, Task, Written, mistake

__all__ = [
    "Assignment",
    "Choice",
    "Draw",
    "Each",
    "Formula",
    "Function",
    "Given",
    "Model",
    "Number",
    "Parts",
    "Ranking",
    "Sets",
    "Subset",
    "Task",
    "Written",
    "mistake",
]
