"""The `relteach` command. Each command imports what it needs, so that --help is quick."""

import os
import sys
from collections.abc import Callable
from importlib.metadata import version
from typing import Annotated

import typer

from relteach._errors import InputError
from relteach._own_process import speed_up
from relteach.cli import _anyone, _collect, _export, _instructor, _student
from relteach.cli._output import warn

__all__: list[str] = []

_app = typer.Typer(
    help="A course in reliability engineering: a library, a book and marked assignments.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)
_PANELS: dict[str, list[Callable[..., None]]] = {
    "For anyone": [_anyone.demo, _anyone.book],
    "For students": [_student.start, _student.check],
    "For instructors": [
        _instructor.init,
        _instructor.release,
        _collect.collect,
        _instructor.grade,
        _export.export,
        _instructor.solution,
    ],
}
for _panel, _commands in _PANELS.items():
    for _command in _commands:
        _app.command(rich_help_panel=_panel)(_command)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"relteach {version('relteach')}")
        raise typer.Exit


@_app.callback()
def _options(
    _: Annotated[
        bool,
        typer.Option("--version", help="Show the version.", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    os.environ["MPLBACKEND"] = "agg"  # no command opens a window


def main() -> None:
    """Run the command. Any error is a plain message and exit status 2."""
    speed_up()
    try:
        _app(prog_name="relteach")
    except Exception as error:
        if os.environ.get("RELTEACH_DEBUG"):
            raise
        warn(f"relteach: {_explained(error)}")
        sys.exit(2)


def _explained(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        return f"{error.strerror}: {error.filename2 or error.filename or ''}".rstrip(": ")
    return f"unexpected {type(error).__name__}: {error}. Set RELTEACH_DEBUG=1 to see where."
