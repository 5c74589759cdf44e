"""One self-contained page of feedback for each student. It never shows a right answer."""

from functools import cache
from pathlib import Path

import jinja2

from relteach._concepts import concepts
from relteach._files import replace_file
from relteach.course._directory import Course
from relteach.course._grades import Row
from relteach.tasks._assignment import load_assignment


def feedback_path(course: Course, number: str, student: str) -> Path:
    """Where nbgrader keeps feedback, so that its `release_feedback` can send it out."""
    name = Path(course.notebook_name(number)).with_suffix(".html")
    return course.root / "feedback" / student / number / name


def write_feedback(course: Course, number: str, row: Row, *, answers: bool = False) -> None:
    if row.status == "missing":
        return
    page = _template().render(
        assignment=load_assignment(course.released_tasks(number)),
        row=row,
        concepts=concepts(),
        book=course.state().get("book"),
    )
    path = feedback_path(course, number, row.student)
    replace_file(path, page.encode("utf-8", "replace"))
    # nbgrader matches feedback to a submission by its timestamp.
    timestamp = course.submission(number, row.student) / "timestamp.txt"
    if timestamp.is_file():
        replace_file(path.with_name(timestamp.name), timestamp.read_bytes())


@cache
def _template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["points"] = lambda value: "–" if value is None else f"{value:g}"
    return environment.get_template("feedback.html.jinja")
