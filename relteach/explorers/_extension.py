"""Figures to play with: {explorer} brings to life a figure that a cell has drawn.

The figure keeps its number, its caption and its picture, which is what shows in print and wherever
scripts do not run.
"""

from pathlib import Path
from typing import Any, ClassVar

from docutils import nodes  # type: ignore[import-untyped, unused-ignore]
from docutils.parsers.rst import directives  # type: ignore[import-untyped, unused-ignore]
from myst_nb.core.variables import RetrievalError  # type: ignore[import-untyped, unused-ignore]
from myst_nb.ext.eval import retrieve_eval_data  # type: ignore[import-untyped, unused-ignore]
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from relteach._errors import InputError

EXPLORERS = {
    "weibull-shape": "_weibull_shape",
    "end-of-test": "_end_of_test",
    "failing-components": "_failing_components",
    "rank-reversal": "_rank_reversal",
    "inherited-hazard": "_inherited_hazard",
    "cured-modes": "_cured_modes",
}
"""Each name's module, whose `explore` returns the scene."""

_LOGGER = logging.getLogger(__name__)
_STATIC = Path(__file__).with_name("static")
_SCRIPTS = "elements.js", "controls.js", "chart.js", "charts.js", "diagram.js", "start.js"


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("explorer", Explorer)
    app.connect("builder-inited", _write_assets)
    app.connect("html-page-context", _link_assets)
    return {"parallel_read_safe": False}


class Explorer(SphinxDirective):
    """`:figure:` names the still, and `:using:` gives keyword arguments in the chapter's Python.

    The content is the things to try. It shows only where they can be tried.
    """

    required_arguments = 1
    has_content = True
    option_spec: ClassVar[dict[str, Any]] = {
        "figure": directives.unchanged_required,
        "using": directives.unchanged_required,
    }

    def run(self) -> list[nodes.Node]:
        try:
            figure, scene = self._figure(), self._scene()
        except InputError as error:
            _LOGGER.warning("%s", error, location=self.get_location())
            return []
        # With no "<" left in it, no name in the scene can close the script.
        data = scene.replace("<", r"\u003c")
        script = f'<script type="application/json" class="explorer-scene">{data}</script>'
        figure["classes"].append("explorer")
        figure.insert(1, nodes.raw("", script, format="html"))
        if not self.content:
            return []
        to_try = nodes.container(classes=["explorer-to-try"])
        self.state.nested_parse(self.content, self.content_offset, to_try)
        return [addnodes.only("", to_try, expr="html")]

    def _figure(self) -> nodes.figure:
        name = self.options.get("figure", "")
        for figure in self.state.document.findall(nodes.figure):
            if name in figure["names"]:
                return figure
        raise InputError(
            f"No figure above this explorer is named {name!r}. Draw its still picture in a cell, "
            "and give that figure's name as :figure:."
        )

    def _scene(self) -> str:
        (name,) = self.arguments
        if name not in EXPLORERS:
            raise InputError(f"There is no explorer {name!r}. Choose from {', '.join(EXPLORERS)}.")
        using = self.options.get("using", "")
        kernel = "__import__('importlib').import_module('relteach.explorers._kernel')"
        try:
            outputs = retrieve_eval_data(
                self.state.document, f"{kernel}.show({EXPLORERS[name]!r}, {using})"
            )
        except RetrievalError as error:
            raise InputError(f"The explorer {name} failed on :using: {using}. {error}") from error
        if len(outputs) > 1:  # as for a cell, a warning fails the build
            raise InputError(f"The explorer {name} printed or warned on :using: {using}.")
        return str(outputs[0].data["text/plain"])


def _write_assets(app: Sphinx) -> None:
    """The scripts go into one function, so that they share names and leave none on the page."""
    if app.builder.format != "html":
        return
    folder = Path(app.outdir) / "_static"
    folder.mkdir(parents=True, exist_ok=True)
    scripts = "\n".join((_STATIC / name).read_text("utf-8") for name in _SCRIPTS)
    (folder / "explorers.js").write_text(f'(() => {{\n"use strict";\n{scripts}}})();\n', "utf-8")
    (folder / "explorers.css").write_bytes((_STATIC / "explorers.css").read_bytes())


def _link_assets(
    app: Sphinx, _page: str, _template: str, _context: object, tree: nodes.document | None
) -> None:
    if tree and any("explorer" in figure["classes"] for figure in tree.findall(nodes.figure)):
        app.add_css_file("explorers.css")
        app.add_js_file("explorers.js", loading_method="defer")
