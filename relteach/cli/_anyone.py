"""The commands for anyone: the demo and the book."""

from pathlib import Path
from typing import Annotated

import typer

from relteach._errors import InputError
from relteach.cli._instructor import grade_all, release_all
from relteach.cli._output import progress, say

_DEMO_ASSIGNMENT = "09"
_EDITIONS = ("en",)


def demo(
    folder: Annotated[Path, typer.Argument(help="Where to make it.", metavar="[DIR]")] = Path(
        "relteach-demo"
    ),
) -> None:
    """Make a course, release it, grade a small simulated class, and build the book."""
    from relteach.course._directory import STATE_FILE, Course, init_course
    from relteach.course._feedback import feedback_path
    from relteach.course._grades import grades_path
    from relteach.course._simulated_class import hand_in_simulated_work
    from relteach.tasks._library import find_exercise

    is_demo = (folder / STATE_FILE).is_file() and Course(folder).state().get("demo")
    if folder.is_dir() and any(folder.iterdir()) and not is_demo:
        raise InputError(f"{folder} holds other files. Name a new or empty directory for the demo.")
    course, *_ = init_course(folder)
    course.save_state(course.state() | {"demo": True, "book": "../../../book/en"})
    release_all(course, [])
    exercise = find_exercise(_DEMO_ASSIGNMENT, course.exercises)
    hand_in_simulated_work(course, exercise)
    rows = grade_all(course, exercise.number)
    say(f"\nThe simulated class in assignment {exercise.number}:")
    for row in rows:
        score = row.status if row.score is None else f"{row.score:g} of {row.max_score:g}"
        say(f"  {row.student:<22} {score:>11}   {'; '.join(row.flags)}".rstrip())
    if failed := [row for row in rows if row.status == "review"]:
        raise InputError(f"{failed[0].student} could not be marked: {failed[0].flags[0]}")
    say()
    index = _build(course.root / "book")
    say("\nOpen these:")
    say(f"  The book         {index}")
    say(f"  The grades       {grades_path(course, exercise.number)}")
    say(f"  A feedback page  {feedback_path(course, exercise.number, 'simulated-mistakes-1')}")
    say(f"To try the assignment yourself: relteach start {exercise.number} --student YOUR-NAME")


def book(
    out: Annotated[Path, typer.Option(help="Where to build it.", metavar="DIR")] = Path(
        "relteach-book"
    ),
    lang: Annotated[str, typer.Option(help="The edition: en, or all that there are.")] = "en",
    serve: Annotated[bool, typer.Option("--serve", help="Then serve it on this computer.")] = False,
    port: Annotated[int, typer.Option(help="The port for --serve.", min=1, max=65535)] = 8000,
) -> None:
    """Build the book as a web site, running every page. DIR/index.html opens it."""
    if lang not in (*_EDITIONS, "all"):
        raise InputError(f"There is no {lang!r} edition. The book is in: {', '.join(_EDITIONS)}.")
    say(f"Open {_build(out)}")
    if serve:
        from relteach import publish

        say(f"Serving it at http://127.0.0.1:{port}/ until you press Ctrl+C.")
        publish.serve(out, port)


def _build(out: Path) -> Path:
    from relteach import publish

    with progress("Building the book") as advance:
        return publish.build_book(out, on_page=advance)
