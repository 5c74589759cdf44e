"""The commands, in the words of their own --help."""

import inspect
import re
from importlib import import_module
from typing import Any

from typer.main import get_command

_WORDS = {"required": "Required.", "default": "It is `{}` unless set."}


def commands_as_myst() -> str:
    commands = get_command(import_module("relteach.cli")._app).commands  # type: ignore[attr-defined]
    lines, panel = [], None
    for name, command in commands.items():
        if command.rich_help_panel != panel:
            panel = command.rich_help_panel
            lines.append(f"## {panel}")
        shown = [x for x in command.params if not x.hidden]
        usage = " ".join(["relteach", name, *filter(None, map(_in_usage, shown))])
        if any(x.param_type_name == "option" and not x.required for x in shown):
            usage += " [OPTIONS]"
        lines += [f"(command-{name})=\n### `relteach {name}`", f"```text\n{usage}\n```"]
        lines.append(_as_text(inspect.cleandoc(command.help)))
        lines += [f"`{_written(x)}`\n: {_explained(x)}" for x in shown]
    return "\n\n".join(lines)


def _written(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        name: str = (parameter.metavar or parameter.name.upper()).strip("[].")
        return f"{name}..." if parameter.nargs == -1 else name
    names = " / ".join([*parameter.opts, *parameter.secondary_opts])
    value = parameter.metavar or parameter.name.upper()
    return names if parameter.is_flag else f"{names} {value}"


def _in_usage(parameter: Any) -> str:
    if parameter.required:
        return _written(parameter)
    return f"[{_written(parameter)}]" if parameter.param_type_name == "argument" else ""


def _explained(parameter: Any) -> str:
    sentences = [_as_text(parameter.help or "")]
    if parameter.required and parameter.param_type_name == "option":
        sentences.append(_WORDS["required"])
    elif parameter.default and parameter.show_default:
        sentences.append(_WORDS["default"].format(parameter.default))
    return " ".join(sentences)


def _as_text(words: str) -> str:
    """Help is plain text but for its backticks, so nothing else in it may act as Markdown."""
    pieces = re.sub(r"`[^`]*`|(--[\w-]+)", lambda x: f"`{x[1]}`" if x[1] else x[0], words).split(
        "`"
    )
    pieces[::2] = [re.sub(r"([\\*_$<>\[\]{}#:-])", r"\\\1", piece) for piece in pieces[::2]]
    return "`".join(pieces)
