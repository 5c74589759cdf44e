"""The commands for students."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from relteach._errors import InputError
from relteach.cli._output import progress, say

Number = Annotated[str, typer.Argument(help="The assignment, such as 09.", metavar="ASSIGNMENT")]
Student = Annotated[
    str, typer.Option(help="The student's id. It decides the numbers.", metavar="ID")
]
Out = Annotated[Path | None, typer.Option(help="Where to write the notebook.", metavar="FILE")]

_CHECK_FORMAT = 1


def start(number: Number, student: Student, out: Out = None) -> None:
    """Write your notebook for an assignment. It never overwrites a file."""
    from relteach.course._students import write_notebook

    notebook, *others = write_notebook(number, student, out, solved=False)
    say(f"Wrote {notebook}. Open it with `jupyter lab`, and mark it with `relteach check`.")
    for other in others:
        say(f"Keep {other} next to it.")


def check(
    notebook: Annotated[Path, typer.Argument(help="The saved notebook.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print the result as JSON.")] = False,
    timeout: Annotated[
        float | None,
        typer.Option(
            help="The most that a cell may take; 30 unless set.", metavar="SECONDS", min=1
        ),
    ] = None,
) -> None:
    """Mark a notebook as the grader will, all but its written answers.

    The exit status is 0 at full marks, 1 below them, and 2 if the notebook cannot be marked.
    """
    from relteach.course._students import check_notebook

    try:
        with progress("Running cells") as advance:
            result, verdicts = check_notebook(notebook, timeout, advance)
    except InputError as error:
        if as_json:
            _print_json(status="review", score=None, max_score=None, reason=str(error))
        raise
    score = round(sum(verdict.score or 0 for verdict in verdicts.values()), 6)
    max_score = sum(verdict.max_score for verdict in verdicts.values())
    if as_json:
        stored = result.to_json()
        _print_json(
            status="graded",
            score=score,
            max_score=max_score,
            **{key: stored[key] for key in ("assignment", "student", "flags", "problems")},
            tasks={name: stored["verdicts"][name] for name in verdicts},
        )
    else:
        say(f"Assignment {result.assignment}, with the numbers of {result.student}\n")
        for position, (name, verdict) in enumerate(result.verdicts.items(), 1):
            unwritten = "Still to be written." if verdict.outcome == "blank" else "Written."
            shown = verdict if name in verdicts else f"{unwritten} Your instructor marks this one."
            say(f"{position:>2}. {name}: {shown}")
        for note in *result.problems, *result.flags:
            say(f"Note: {note}")
        say(f"\n{score:g} of {max_score:g} auto-graded points")
    raise typer.Exit(0 if all(x.outcome == "right" for x in verdicts.values()) else 1)


def _print_json(**fields: Any) -> None:
    print(json.dumps({"format": _CHECK_FORMAT, **fields}, indent=2))
