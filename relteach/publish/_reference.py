"""The directives of the appendices and of the page of routes. None of them needs a kernel."""

import shutil
from collections.abc import Callable
from pathlib import Path
from typing import Any

from docutils import nodes  # type: ignore[import-untyped, unused-ignore]
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import SphinxDirective, SphinxRole

from relteach.publish._appendices import route_tables
from relteach.publish._appendices.commands import commands_as_myst
from relteach.publish._appendices.entries import Api
from relteach.publish._index import index_as_myst

_STYLES = Path(__file__).with_name("_appendices") / "reference.css"

# Each is given the directive's argument and the lines inside it.
_WRITERS: dict[str, Callable[[str, list[str]], str]] = {
    "commands": lambda *_: commands_as_myst(),
    "concepts": lambda *_: index_as_myst(),
    "prerequisites": lambda *_: route_tables.prerequisites_as_myst(),
    "timetable": route_tables.timetable_as_myst,
    "goals": lambda _, lines: route_tables.goals_as_myst(lines),
}


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("api", Api)
    for name in _WRITERS:
        app.add_directive(name, Generated)
    for name, language in ("spanish", "es"), ("hungarian", "hu"):
        app.add_role(name, Foreign(language))
    app.connect("config-inited", _copy_code_without_prompts, priority=400)  # before it is read
    app.connect("html-page-context", _add_styles)
    return {"parallel_read_safe": False}


class Generated(SphinxDirective):
    """Stands for the MyST that its writer gives, as if that were typed in its place."""

    has_content = True
    optional_arguments = 1

    def run(self) -> list[nodes.Node]:
        text = _WRITERS[self.name](" ".join(self.arguments), list(filter(None, self.content)))
        # As MyST's own {include} does, so that headings become sections of the page.
        self.state._renderer.nested_render_text(text, self.lineno)  # type: ignore[attr-defined, unused-ignore]
        return []


class Foreign(SphinxRole):
    """{spanish}`paso` marks the language of its words, so that a screen reader can say them."""

    def __init__(self, language: str) -> None:
        self._classes = [f"language-{language}"]

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        return [nodes.emphasis("", self.text, classes=self._classes)], []


def _add_styles(app: Sphinx, page: str, *_: Any) -> None:
    if page.startswith("reference/") or page == "concepts":
        static = Path(app.outdir) / "_static"
        static.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(_STYLES, static / _STYLES.name)
        app.add_css_file(_STYLES.name)


def _copy_code_without_prompts(_app: Sphinx, config: Config) -> None:
    """Where a block has prompts, the button takes only the lines that follow them."""
    config.copybutton_prompt_text = r">>> |\.\.\.(?: |$)"
    config.copybutton_prompt_is_regexp = True
