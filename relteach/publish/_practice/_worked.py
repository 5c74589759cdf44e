"""Worked solutions: the assignment's model solution, run on a reader's numbers and told in words.

`book/worked/NN-name.md` has the words, as one template for each task.
"""

import builtins
import copy
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

import jinja2

from relteach._errors import InputError
from relteach.course import _cells
from relteach.course._notebooks import master_notebook
from relteach.publish._practice._markup import as_latex
from relteach.tasks import Task
from relteach.tasks._library import Exercise
from relteach.tasks._statement import table
from relteach.tasks._variant import Variant

_SECTION = re.compile(r"(?ms)^## (\w+)\n(.*?)(?=^## |\Z)")
_OPENING = re.compile(r"(?s)\s*(?:```python\n(.*?)```)?\s*(?:Figure: (.*?)\n\n)?(.*)")


class Told(NamedTuple):
    """A solution as Markdown, its task's figure in words, and the answer that it ends on."""

    solution: str
    figure: str
    answer: Any


@dataclass(frozen=True)
class Worked:
    """The code and the templates of one task."""

    data_name: str
    model_solution: CodeType
    further_steps: CodeType
    figure: jinja2.Template
    solution: jinja2.Template

    def tell(self, variant: Variant) -> Told:
        names = {self.data_name: variant.fresh_data()}
        exec(self.model_solution, names)
        answer = names[variant.task.name]
        if variant.judge(variant.hand_over(answer, "practice"), "practice").outcome != "right":
            raise InputError(f"The model solution and the library disagree on {variant.given}.")
        given = copy.deepcopy(variant.given)
        names = vars(given) | names | {"given": given}
        exec(self.further_steps, names)
        figure = " ".join(self.figure.render(names).split())
        return Told(self.solution.render(names), figure, answer)


def read_worked(exercise: Exercise, tasks: list[Task], path: Path) -> dict[str, Worked]:
    sections = dict(_SECTION.findall(path.read_text("utf-8"))) if path.is_file() else {}
    if list(sections) != (wanted := [task.name for task in tasks]):
        raise InputError(
            f"worked/{path.name} needs a section for each of {wanted}, but has {list(sections)}."
        )
    cells = {cell.id: cell.source for cell in master_notebook(exercise).cells}
    worked = {}
    for task in tasks:
        opening = _OPENING.fullmatch(sections[task.name])
        assert opening is not None  # its last group takes any text
        steps, figure, solution = opening.groups("")
        worked[task.name] = Worked(
            exercise.assignment._data_name(task.name),
            compile(f"{_cells.IMPORTS}\n{cells[_cells.answer_id(task)]}", task.name, "exec"),
            compile(steps, task.name, "exec"),
            _templates().from_string(figure),
            _templates().from_string(solution),
        )
    return worked


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        variable_start_string="<<",  # braces belong to LaTeX
        variable_end_string=">>",
        undefined=jinja2.StrictUndefined,
        finalize=as_latex,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"digits": as_latex, "table": _table}
    environment.globals |= vars(builtins)
    return environment


def _table(values: dict[Any, Any], heading: str, label: str, *more: Any) -> str:
    """The statements' `table`, with its numbers rounded and set as formulas."""

    def shown(row: Any) -> Any:
        if isinstance(row, str):
            return row
        return {key: x if isinstance(x, str) else f"${as_latex(x)}$" for key, x in row.items()}

    return table(shown(values), heading, label, *map(shown, more))
