"""A task's statement, with one student's numbers in it."""

import base64
from collections.abc import Mapping
from functools import cache
from textwrap import dedent
from typing import Any

from relteach._errors import InputError
from relteach._pictures import png
from relteach.tasks._task import Task, Written
from relteach.tasks._variant import Variant

Bundle = tuple[dict[str, str], dict[str, Any]]
"""The data and the metadata of one output in a notebook."""


def statement_text(variant: Variant, data_name: str) -> str:
    """Markdown. `data_name` is the variable that holds the data in the notebook."""
    import jinja2

    task, data = variant.task, vars(variant.given)
    try:
        text = _template(task.statement).render(data, data=data_name)
    except jinja2.TemplateError as error:
        raise InputError(f"The statement of {task.name!r} has an error: {error}") from error
    if isinstance(task, Written):
        closing = "Write your answer in the text cell below. Your instructor marks it."
    else:
        closing = f"Store your answer in `{task.name}`. Give {task.kind._form()}."
    if data:
        closing += f" Your data are in {', '.join(f'`{data_name}.{name}`' for name in data)}."
    return f"{text.strip()}\n\n*{closing}*"


def statement_outputs(variant: Variant, data_name: str, with_figure: bool = True) -> list[Bundle]:
    """The statement, and its figure if it has one."""
    text = statement_text(variant, data_name)
    outputs: list[Bundle] = [({"text/markdown": text, "text/plain": text}, {})]
    if with_figure and type(variant.task).figure is not Task.figure:
        image, width, height = png(lambda: variant.task.figure(variant.given))
        data = {
            "image/png": base64.b64encode(image).decode("ascii"),
            "text/plain": f"Figure: {variant.task.title}",
        }
        outputs.append((data, {"image/png": {"width": width, "height": height}}))
    return outputs


@cache
def _template(statement: str) -> Any:
    return _templates().from_string(dedent(statement))


@cache
def _templates() -> Any:
    import jinja2

    environment = jinja2.Environment(
        undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["table"] = _table
    return environment


def _table(values: Mapping[Any, Any], heading: str, label: str, *more: Any) -> str:
    """A column for each key. Further rows follow as a label and a mapping."""
    rows = [(label, values), *zip(more[::2], more[1::2], strict=True)]
    lines = [[heading, *values], [":--", *["--:"] * len(values)]]
    lines += [[name, *(row[key] for key in values)] for name, row in rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
