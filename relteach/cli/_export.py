"""The command that sends grades out."""

from pathlib import Path
from typing import Annotated

import typer

from relteach.cli._course import Answers, course_here
from relteach.cli._output import say


def export(
    numbers: Annotated[
        list[str] | None,
        typer.Argument(
            help="Such as 09; all that have submissions if none is named.",
            metavar="[ASSIGNMENT]...",
        ),
    ] = None,
    moodle: Annotated[
        Path | None,
        typer.Option(help="Fill in a copy of Moodle's grading worksheet.", metavar="WORKSHEET"),
    ] = None,
    canvas: Annotated[
        Path | None,
        typer.Option(help="Fill in a column of Canvas's exported gradebook.", metavar="GRADEBOOK"),
    ] = None,
    column: Annotated[
        str | None,
        typer.Option(help="The column of that file that takes the marks.", metavar="NAME"),
    ] = None,
    provisional: Annotated[
        bool,
        typer.Option("--provisional", help="Send scores whose written answers await marking too."),
    ] = False,
    answers: Answers = False,
    book: Annotated[
        str | None,
        typer.Option(help="Where the feedback's links find the book. Remembered.", metavar="URL"),
    ] = None,
) -> None:
    """Write marks and feedback to exports/, for a spreadsheet, Canvas or Moodle."""
    from relteach.course._exporting import _export

    request = _export.Request(
        tuple(numbers or ()), moodle, canvas, column, provisional, answers, book
    )
    with course_here() as course:
        for line in _export.export(course, request):
            say(line)
