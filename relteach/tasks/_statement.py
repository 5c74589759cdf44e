"""A task's statement, with one student's numbers in it."""

import base64
from collections.abc import Callable, Mapping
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
    task, data = variant.task, vars(variant.given)
    text = _filled_in(variant, data=data_name, in_notebook=True)
    if isinstance(task, Written):
        closing = "Write your answer in the text cell below. Your instructor marks it."
    else:
        closing = f"Store your answer in `{task.name}`. Give {task.kind._form()}."
    if data:
        closing += f" Your data are in {', '.join(f'`{data_name}.{name}`' for name in data)}."
    return f"{text}\n\n*{closing}*"


def statement_in_book(variant: Variant, download: Callable[[str, Any], str]) -> str:
    """Markdown for a reader with no notebook. `download` makes a file of data, and links to it."""
    return _filled_in(variant, download=download, in_notebook=False)


def _filled_in(variant: Variant, **place: Any) -> str:
    import jinja2

    task = variant.task
    try:
        return str(_template(task.statement).render(vars(variant.given), **place)).strip()
    except jinja2.TemplateError as error:
        raise InputError(f"The statement of {task.name!r} has an error: {error}") from error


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
    environment.filters["table"] = table
    return environment


def table(values: Mapping[Any, Any], heading: str, label: str, *more: Any) -> str:
    """A column for each key. Further rows follow as a label and a mapping."""
    rows = [(label, values), *zip(more[::2], more[1::2], strict=True)]
    lines = [[heading, *values], [":--", *["--:"] * len(values)]]
    lines += [[name, *(row[key] for key in values)] for name, row in rows]
    return "\n".join("| " + " | ".join(map(str, line)) + " |" for line in lines)
