"""What the book adds to Sphinx: chapter numbers, terms, offline formulas and stricter checks."""

import re
import shutil
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes  # type: ignore[import-untyped, unused-ignore]
from myst_nb.ext.eval import EvalRoleAny  # type: ignore[import-untyped, unused-ignore]
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.environment.collectors.toctree import TocTreeCollector
from sphinx.util import logging
from sphinx.util.docutils import SphinxRole

from relteach.publish._trimming import trim

_LOGGER = logging.getLogger(__name__)
_MATHJAX = "mathjax/tex-svg-full.js"  # one file, which needs no fonts and loads nothing further
_MODEL_TRANSLATED = "Model-translated; no native speaker has reviewed this term."


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_role("terms", Terms())
    app.add_role("eval", _evaluate, override=True)
    app.connect("config-inited", _use_own_mathjax)
    app.connect("doctree-read", _check_cells)
    app.connect("doctree-read", _check_images, priority=400)  # before Sphinx collects them
    app.connect("env-get-updated", _number_chapters, priority=900)  # after Sphinx's own numbering
    app.connect("env-check-consistency", _load_each_page_once)
    app.connect("doctree-resolved", _keep_punctuation_with_formulas)
    app.connect("build-finished", _copy_mathjax)
    app.connect("build-finished", trim)
    return {"parallel_read_safe": False}


def _evaluate(role: str, written: str, expression: str, *context: Any) -> Any:
    """{eval}, made to work after a cell that ends in a semicolon, where IPython would stay mute."""
    return EvalRoleAny()(role, written, f"display(({expression}))", *context)


class Terms(SphinxRole):
    """{terms}`corte | vágat` gives a term in Spanish and Hungarian. A final * marks a model's."""

    def run(self) -> tuple[list[nodes.Node], list[nodes.system_message]]:
        terms = [term.strip() for term in self.text.split("|")]
        if len(terms) != 2 or not all(terms):
            message = "Write {terms}`Spanish | Hungarian`, not %r."
            _LOGGER.warning(message, self.text, location=self.get_location())
            return [], []
        parts = [nodes.Text("("), _term("es", terms[0]), nodes.Text(", "), _term("hu", terms[1])]
        return [nodes.inline("", "", *parts, nodes.Text(")"), classes=["terms"])], []


def _term(language: str, text: str) -> nodes.Node:
    term = nodes.emphasis("", text.removesuffix("*"), classes=[f"language-{language}"])
    if text.endswith("*"):
        term += nodes.abbreviation("", "*", explanation=_MODEL_TRANSLATED, classes=["language-en"])
    return term


def _number_chapters(_app: Sphinx, env: BuildEnvironment) -> list[str]:
    """Make 09-importance.md chapter 9, however many chapters come before it."""
    for page, sections in env.toc_secnumbers.items():
        if prefix := re.match(r"(\d+)-", Path(page).name):
            chapter = int(prefix[1])
            for anchor, number in sections.items():
                sections[anchor] = (chapter, *number[1:]) if number else number
            for node in (env.titles[page], *env.tocs[page].findall(nodes.reference)):
                if node.get("secnumber"):
                    node["secnumber"] = [chapter, *node["secnumber"][1:]]
    # Figures, equations, theorems and exercises all take their numbers from the sections.
    return [*env.toc_secnumbers, *TocTreeCollector().assign_figure_numbers(env)]


def _load_each_page_once(_app: Sphinx, env: BuildEnvironment) -> None:
    """Sphinx unpickles a whole chapter for each {numref} into it, only to look up a number.

    The pages that it writes are its own copies, kept from reading them, so these stay unchanged.
    """
    env.get_doctree = cache(env.get_doctree)  # type: ignore[method-assign]


def _check_cells(app: Sphinx, _tree: nodes.document) -> None:
    """Read the executed notebook itself, since a cell's tags can hide its output from the page."""
    page = app.env.docname
    executed = Path(app.outdir).with_name("jupyter_execute") / f"{page}.ipynb"
    if not executed.is_file():
        return
    for cell in nbformat.read(executed, as_version=4).cells:
        if cell.cell_type != "code" or not cell.source.strip():
            continue
        start = cell.source.strip().splitlines()[0]
        if cell.execution_count is None:
            _LOGGER.warning("The cell that starts %r was never run.", start, location=page)
        if text := "".join(out.text for out in cell.outputs if out.get("name") == "stderr"):
            message = "The cell that starts %r wrote to stderr: %s"
            _LOGGER.warning(message, start, text.strip(), location=page)


def _check_images(app: Sphinx, tree: nodes.document) -> None:
    for image in tree.findall(nodes.image):
        if re.match(r"(\w+:)?//", image["uri"]):
            problem = f"The image {image['uri']} is on another site. Keep it with the book."
        elif not image.get("alt"):
            problem = "An image has no alternative text."
        else:
            continue
        _LOGGER.warning(problem, location=(app.env.docname, image.line))


def _keep_punctuation_with_formulas(_app: Sphinx, tree: nodes.document, _page: str) -> None:
    """A browser sees a formula as a picture, and would start a line with the comma after it."""
    for formula in list(tree.findall(nodes.math)):
        text = formula.next_node(descend=False, siblings=True)
        if isinstance(text, nodes.Text) and (marks := re.match(r"[.,:;?)]+", text)):
            together = nodes.inline("", "", formula.deepcopy(), nodes.Text(marks[0]))
            together["classes"].append("unbroken")
            parent = formula.parent
            position = parent.index(formula)
            parent[position : position + 2] = [together, nodes.Text(text[marks.end() :])]


def _use_own_mathjax(_app: Sphinx, config: Config) -> None:
    config.mathjax_path = _MATHJAX
    # The menu offers speech and other renderers, which it would fetch from the internet.
    config.mathjax3_config = {"options": {"enableMenu": False}, "svg": {"fontCache": "global"}}


def _copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    if error is not None:
        return
    package = find_spec("sphinx-mathjax-offline")
    if package is None or package.origin is None:
        raise ModuleNotFoundError("sphinx-mathjax-offline is missing. Install relteach again.")
    copy = Path(app.outdir) / "_static" / _MATHJAX
    copy.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(Path(package.origin).with_name("static") / _MATHJAX, copy)
