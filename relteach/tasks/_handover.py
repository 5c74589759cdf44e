"""What the grader runs inside a student's kernel. It judges nothing, and works out no answer."""

import copy
import json
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from relteach.tasks._assignment import load_assignment
from relteach.tasks._task import Given, Task, Written
from relteach.tasks._variant import Seed, encode_answer

ANSWER_TYPE = "application/x-relteach-answer"
"""Answers travel as an output of this type, so the grader opens no file that a student made."""


@dataclass(frozen=True)
class _Prepared:
    task: Task
    data: Given
    probes: Any


_prepared: dict[str, _Prepared] = {}


def prepare(tasks: str, seeds: str) -> None:
    """Draw the data and the probes, from the seeds that the grader found, before any cell runs."""
    shared: dict[object, Any] = {None: None}
    for task in load_assignment(Path(tasks)).tasks:
        seed, source = Seed(*json.loads(seeds)[task.name]), type(task).shared_data
        if source and source not in shared:
            shared[source] = seed.shared_data(source)
        given = seed.data(task, shared[source])
        probes = None if isinstance(task, Written) else seed.probes(task, given, "grading")
        # The student may change their data, and the probes may be made of the same objects.
        _prepared[task.name] = _Prepared(task, given, copy.deepcopy(probes))


def data(name: str) -> Given:
    return _prepared[name].data


def hand_over(name: str) -> None:
    from IPython.display import publish_display_data

    answer, prepared = vars(sys.modules["__main__"]).get(name, ...), _prepared[name]
    handed = encode_answer(prepared.task, answer, prepared.probes)
    publish_display_data({ANSWER_TYPE: json.dumps(handed)})
