"""The commands for anyone: the demo and the book."""

from __future__ import annotations

from collections import Counter
from dataclasses import astuple
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from relteach._errors import InputError
from relteach.cli._instructor import grade_all, release_all
from relteach.cli._output import progress, say, warn

if TYPE_CHECKING:
    from relteach.course._directory import Course
    from relteach.course._grades import Row

_DEMO_ASSIGNMENT = "09"
_DEMO_STUDENT = 5  # one with several named mistakes
_EDITIONS = ("en",)


def demo(
    folder: Annotated[Path, typer.Argument(help="Where to make it.", metavar="[DIR]")] = Path(
        "relteach-demo"
    ),
) -> None:
    """Make a course, release it, grade a simulated class, and build the book."""
    from relteach.course._directory import STATE_FILE, Course, init_course
    from relteach.course._grades import grades_path
    from relteach.course._lock import locked
    from relteach.course._pages._feedback import feedback_path
    from relteach.course._pages._report import report_path
    from relteach.course._simulated_class import simulated_id

    is_demo = (folder / STATE_FILE).is_file() and Course(folder).state().get("demo")
    if folder.is_dir() and any(folder.iterdir()) and not is_demo:
        raise InputError(f"{folder} holds other files. Name a new or empty directory for the demo.")
    course, *_ = init_course(folder)
    course.save_state(course.state() | {"demo": True, "book": "../../../book/en"})
    number = _DEMO_ASSIGNMENT
    with locked(course, lambda: warn("Waiting for another relteach command in this course.")):
        release_all(course, [])
        _teach_simulated_class(course, number)
    index = _build(course.root / "book")
    say("\nOpen these:")
    say(f"  The class report  {report_path(course, number)}")
    say(f"  A feedback page   {feedback_path(course, number, simulated_id(_DEMO_STUDENT))}")
    say(f"  The grades        {grades_path(course, number)}")
    say(f"  To upload         {course.root / 'exports'}")
    say(f"  The book          {index}")
    say(f"To try the assignment yourself: relteach start {number} --student YOUR-NAME")


def _teach_simulated_class(course: Course, number: str) -> None:
    """What an instructor does with a download from Moodle: collect, grade and export."""
    from relteach.course._collecting._collect import collect
    from relteach.course._exporting._export import Request, export
    from relteach.course._simulated_download import write_downloads
    from relteach.tasks._library import find_exercise

    files = write_downloads(find_exercise(number, course.exercises), course.root / "downloads")
    download, roster, worksheet = (x.relative_to(course.root).as_posix() for x in astuple(files))
    say(f"\nA simulated class hands in assignment {number}. In the course, this does the same:")
    say(f"  relteach collect {number} {download} --roster {roster}")
    say(f"  relteach grade {number}")
    say(f"  relteach export {number} --moodle {worksheet} --provisional")
    collect(course, number, files.submissions, roster=files.roster)
    _summarise(grade_all(course, number))
    export(course, Request((number,), moodle=files.worksheet, provisional=True))


def _summarise(rows: list[Row]) -> None:
    """Say how the class did, or fail if a sound notebook of it has no mark."""
    from relteach.course._simulated_download import SOUND

    if unmarked := sorted(SOUND - {row.student for row in rows if row.status == "graded"}):
        flags = [flag for row in rows if row.student == unmarked[0] for flag in row.flags]
        raise InputError(f"{unmarked[0]} could not be marked: {'; '.join(flags) or 'not found'}")
    counts = Counter(row.status for row in rows)
    scores = [row.score for row in rows if row.score is not None]
    say(f"\n{counts['graded']} graded, {counts['review']} for review, {counts['missing']} missing.")
    say(f"Marks so far run from {min(scores):g} to {max(scores):g} of {rows[0].max_score:g}.")
    say(f"{sum(len(row.awaiting) for row in rows)} written answers await an instructor.")
    say("These went wrong on purpose:")
    for row in rows:
        if row.concerns or row.status == "missing":
            say(f"  {row.student}  {'; '.join(row.concerns) or 'handed nothing in'}")


def book(
    out: Annotated[Path, typer.Option(help="Where to build it.", metavar="DIR")] = Path(
        "relteach-book"
    ),
    lang: Annotated[str, typer.Option(help="The edition: en, or all that there are.")] = "en",
    pdf: Annotated[
        bool, typer.Option("--pdf", help="Also make one PDF. Needs Chromium, Chrome or Edge.")
    ] = False,
    serve: Annotated[bool, typer.Option("--serve", help="Then serve it on this computer.")] = False,
    port: Annotated[int, typer.Option(help="The port for --serve.", min=1, max=65535)] = 8000,
) -> None:
    """Build the book as a web site, running every page. DIR/index.html opens it."""
    if lang not in (*_EDITIONS, "all"):
        raise InputError(f"There is no {lang!r} edition. The book is in: {', '.join(_EDITIONS)}.")
    from relteach import publish

    index = _build(out, pdf=pdf)
    say(f"Open {index}")
    if pdf:
        say(f"The PDF is {index.parent / 'en' / publish.PDF_NAME}")
    if serve:
        say(f"Serving it at http://127.0.0.1:{port}/ until you press Ctrl+C.")
        publish.serve(out, port)


def _build(out: Path, *, pdf: bool = False) -> Path:
    from relteach import publish

    with progress("Building the book") as advance:
        return publish.build_book(out, pdf=pdf, on_page=advance)
