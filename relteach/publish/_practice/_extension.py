"""The directives {practice}, for a chapter's answer boxes, and {progress}, for the front page."""

import json
import shutil
from concurrent.futures import Future, ThreadPoolExecutor
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes  # type: ignore[import-untyped, unused-ignore]
from sphinx.application import Sphinx
from sphinx.environment import BuildEnvironment
from sphinx.util.docutils import SphinxDirective

from relteach._errors import InputError
from relteach.publish._practice._problems import FOLDER, Practice, practice_of, task_id, typed_tasks
from relteach.publish._practice._words import WORDS
from relteach.tasks._kinds.kind import Json
from relteach.tasks._library import Exercise, exercises

_SCRIPTS = {
    "practice": ["arithmetic", "expressions", "structures", "marking", "slips", "fields", "boxes"],
    "practice-overview": ["overview"],
}
_FIRST_SCRIPTS = ["common", "words", "progress"]

# Sphinx spends most of its time waiting for the pages' kernels, so the problems are made meanwhile.
_maker = ThreadPoolExecutor(max_workers=1)
_practice: dict[str, Future[Practice]] = {}


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("practice", Boxes)
    app.add_directive("progress", Overview)
    app.connect("env-before-read-docs", _begin_making)
    app.connect("doctree-resolved", _list_chapters)
    app.connect("html-page-context", _add_scripts)
    app.connect("build-finished", _write_files)
    return {"parallel_read_safe": False}


class Boxes(SphinxDirective):
    """A box for each task that can be typed, of the assignment that has this page's name."""

    def run(self) -> list[nodes.Node]:
        page = self.env.docname
        if page not in _practice:
            raise InputError(f"It has {{practice}}, but there is no assignment called {page}.")
        assignment = _chapters(self.env)[page].assignment
        problems = {problem["id"]: problem for problem in _practice[page].result().problems}
        boxes, others = [], []
        for number, task in enumerate(assignment.tasks, 1):
            title = WORDS["title"].format(number=number, title=task.title)
            if problem := problems.get(task_id(assignment, task)):
                boxes.append(self._box(problem, title))
            else:
                others.append(nodes.list_item("", nodes.paragraph(text=title)))
        introduction = nodes.paragraph(text=WORDS["introduction"])
        rest = [nodes.paragraph(text=WORDS["notebook_only"]), nodes.bullet_list("", *others)]
        return [introduction, *boxes, *(rest if others else [])]

    def _box(self, problem: Json, title: str) -> nodes.Node:
        name, first = problem["id"], problem["variants"][0]
        html = (
            f'<h3 id="{name}-title" tabindex="-1">{escape(title)}</h3>'
            f'<div class="practice-statement">{first["statement"]}</div>'
            f'<div class="practice-answer"><b>{WORDS["answer"]}</b> {first["answer"]}</div>'
        )
        box = nodes.container("", _raw(html), classes=["practice"], names=[name], is_div=True)
        self.state.document.note_explicit_target(box)
        return box


class Overview(SphinxDirective):
    """Each chapter, with how many of its tasks the reader has solved."""

    def run(self) -> list[nodes.Node]:
        return [nodes.container(classes=["practice-overview"], is_div=True)]


def _raw(html: str) -> nodes.Node:
    return nodes.raw("", html, format="html")


def _chapters(env: BuildEnvironment) -> dict[str, Exercise]:
    named = {exercise.folder.name: exercise for exercise in exercises().values()}
    return {page: exercise for page, exercise in named.items() if page in env.found_docs}


def _begin_making(app: Sphinx, env: BuildEnvironment, _pages: list[str]) -> None:
    for page, exercise in _chapters(env).items():
        _practice[page] = _maker.submit(practice_of, exercise, Path(app.srcdir) / "worked")


def _containers(tree: nodes.document, name: str) -> list[nodes.Element]:
    return [node for node in tree.findall(nodes.container) if name in node["classes"]]


def _list_chapters(app: Sphinx, tree: nodes.document, _page: str) -> None:
    """This waits until every page is read, for the chapters' titles."""
    for overview in _containers(tree, "practice-overview"):
        rows = []
        for page, exercise in _chapters(app.env).items():
            ids = [task_id(exercise.assignment, x) for x in typed_tasks(exercise.assignment)]
            title = escape(f"{int(exercise.number)}. {app.env.titles[page].astext()}")
            rows.append(
                f'<li data-page="{page}.html" data-tasks="{" ".join(ids)}">'
                f'<a href="{page}.html#{ids[0]}">{title}</a>'
                f'<progress value="0" max="{len(ids)}" aria-hidden="true"></progress>'
                '<span class="practice-count"></span></li>'
            )
        overview += _raw(f"<ul>{''.join(rows)}</ul>")


def _add_scripts(
    app: Sphinx, page: str, _template: str, _context: object, tree: nodes.document | None
) -> None:
    for name, scripts in _SCRIPTS.items():
        if tree is not None and _containers(tree, name):
            app.add_css_file("practice/practice.css")
            for script in *_FIRST_SCRIPTS, *scripts, *([page] if name == "practice" else []):
                app.add_js_file(f"practice/{script}.js", loading_method="defer")


def _write_files(app: Sphinx, error: Exception | None) -> None:
    _maker.shutdown(cancel_futures=error is not None)
    if error is not None:
        return
    site = Path(app.outdir)
    static = Path(__file__).with_name("static")
    shutil.copytree(static, site / FOLDER, copy_function=shutil.copyfile, dirs_exist_ok=True)
    (site / FOLDER / "words.js").write_text(as_script("words", WORDS), "utf-8")
    for page, made in _practice.items():
        script = as_script("problems", made.result().problems)
        (site / FOLDER / f"{page}.js").write_text(script, "utf-8")
        for address, content in made.result().files.items():
            (site / address).write_bytes(content)


def as_script(name: str, value: Json) -> str:
    """Data travel as a script, since a page that is opened from disk may not fetch a file."""
    return f"Practice.{name} = {json.dumps(value, allow_nan=False, separators=(',', ':'))};\n"
