"""The command that brings submissions in."""

from datetime import tzinfo
from pathlib import Path
from typing import Annotated

import typer

from relteach._errors import InputError, unknown
from relteach.cli._course import course_here
from relteach.cli._output import progress, say
from relteach.cli._student import Number


def collect(
    number: Number,
    source: Annotated[
        Path,
        typer.Argument(
            help="From Moodle, Canvas or Blackboard, or a folder of work.", metavar="ZIP_OR_DIR"
        ),
    ],
    roster: Annotated[
        Path | None,
        typer.Option(help="The class, as CSV or xlsx. It is remembered.", metavar="FILE"),
    ] = None,
    id_column: Annotated[
        str | None,
        typer.Option(help="The roster's column with the ids that students type.", metavar="HEADER"),
    ] = None,
    match: Annotated[
        list[str] | None,
        typer.Option(
            help="Say whose an unmatched folder is. May be repeated.", metavar="FOLDER=ID"
        ),
    ] = None,
    timezone: Annotated[
        str | None,
        typer.Option(
            help="Of Blackboard's times, such as Europe/Madrid; this computer's unless set. It is "
            "remembered.",
            metavar="ZONE",
        ),
    ] = None,
) -> None:
    """Put a download's submissions in submitted/STUDENT/ASSIGNMENT/. Run it in the course."""
    from relteach.course._collecting import _collect

    if id_column and not roster:
        raise InputError("--id-column names a column of the roster. Give that with --roster.")
    matches = dict(map(_pair, match or []))
    with course_here() as course:
        number = course.find_released(number)
        timezone = timezone or course.state().get("timezone")
        if zone := _zone(str(timezone)) if timezone else None:
            course.save_state(course.state() | {"timezone": str(zone)})
        with progress(f"Collecting {number}") as advance:
            summary = _collect.collect(
                course,
                number,
                source,
                roster=roster,
                id_column=id_column,
                matches=matches,
                zone=zone,
                on_progress=advance,
            )
    for line in summary.lines():
        say(line)


def _pair(text: str) -> tuple[str, str]:
    folder, _, student = (part.strip() for part in text.partition("="))
    if not folder or not student:
        raise InputError(f'--match takes a folder and an id, as in "Ana López=s123", not {text!r}.')
    return folder, student


def _zone(name: str) -> tzinfo:
    from zoneinfo import ZoneInfo, available_timezones

    known = {zone.casefold(): zone for zone in sorted(available_timezones())}
    if name.casefold() not in known:
        raise InputError(unknown("time zone", name, known.values()))
    return ZoneInfo(known[name.casefold()])
