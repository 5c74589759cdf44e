"""The process that runs Sphinx, turning ./book into ./html.

Its one argument is the name of the PDF to link to, which is empty if there will be none.
It reports to its parent in lines of JSON: {"pages": [done, total]} and {"problem": text}.
"""

import io
import json
import os
import re
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from jupyter_book.config import get_final_config
from sphinx.application import Sphinx
from sphinx.util.console import nocolor
from sphinx.util.docutils import docutils_namespace, patch_docutils

# Jupyter Book always adds these, and they exist to reach other sites.
_ONLINE_EXTENSIONS = ("sphinx_thebe", "sphinx_comments", "sphinx.ext.intersphinx")

# These are promises of the build, so no _config.yml can switch them off.
_STRICT = {
    "nb_execution_mode": "inline",  # in step with the prose, which {eval} needs
    "nb_execution_raise_on_error": True,
    "nb_execution_allow_errors": False,
    "nb_eval_name_regex": ".+",
    "nb_merge_streams": True,
    "nitpicky": True,
}


class Pages:
    """Follows Sphinx through the pages, and reports each one as it is done."""

    def __init__(self, report: Callable[..., None]) -> None:
        self.current: str | None = None
        self._report = report
        self._done = self._total = 0

    def follow(self, app: Sphinx) -> None:
        app.connect("env-before-read-docs", self._count)
        app.connect("source-read", self._begin)
        app.connect("doctree-read", self._finish, priority=900)

    def _count(self, _app: Sphinx, _env: object, names: list[str]) -> None:
        self._total = len(names)
        self._report(pages=[0, self._total])

    def _begin(self, app: Sphinx, name: str, _source: object) -> None:
        self.current = str(app.env.doc2path(name, base=False))

    def _finish(self, _app: Sphinx, _tree: object) -> None:
        self.current = None
        self._done += 1
        self._report(pages=[self._done, self._total])


def build(book: Path, html: Path, pages: Pages, pdf: str = "") -> str:
    """Build the site, and return the warnings."""
    warnings = io.StringIO()
    with patch_docutils(None), docutils_namespace():
        app = Sphinx(
            srcdir=book,
            confdir=None,
            outdir=html,
            doctreedir=html.with_name("doctrees"),
            buildername="html",
            confoverrides=_configuration(book) | ({"relteach_pdf": pdf} if pdf else {}),
            status=None,
            warning=warnings,
        )
        pages.follow(app)
        app.build()
    return warnings.getvalue().strip()


def _configuration(book: Path) -> dict[str, Any]:
    config, _ = get_final_config(
        user_yaml=book / "_config.yml",
        cli_config={"latex_individualpages": False, "external_toc_path": str(book / "_toc.yml")},
        sourcedir=book,
        raise_on_invalid=True,
    )
    extensions = [name for name in config["extensions"] if name not in _ONLINE_EXTENSIONS]
    config.pop("comments_config", None)
    return {**config, **_STRICT, "extensions": [*extensions, "relteach.publish._extension"]}


def _explain(error: BaseException, page: str | None) -> str:
    where = f"{page}: " if page else ""
    cause = error.__cause__
    if cause is not None and hasattr(cause, "ename") and hasattr(cause, "evalue"):
        return f"{where}a cell raised {cause.ename}: {cause.evalue}{_quoted_cell(cause)}"
    cause = cause or error
    return f"{where}{type(cause).__name__}: {cause}"


def _quoted_cell(error: BaseException) -> str:
    cell = re.search(r"^-{18}\n(.*?)\n-{5}", str(error), re.DOTALL | re.MULTILINE)
    return "\nThe cell:\n" + re.sub(r"(?m)^", "    ", cell[1]) if cell else ""


def main() -> None:
    # The channel to the parent is kept apart from whatever libraries and kernels print.
    channel = os.fdopen(os.dup(sys.stdout.fileno()), "w")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def report(**event: object) -> None:
        print(json.dumps(event), file=channel, flush=True)

    # On first use Matplotlib announces its font cache, which inside a page would be a warning.
    import_module("matplotlib.font_manager")
    nocolor()
    book, pages = Path("book").resolve(), Pages(report)
    try:
        warnings = build(book, book.with_name("html"), pages, *sys.argv[1:])
        problem = f"Warnings count as errors:\n{warnings}" if warnings else None
    except Exception as error:
        problem = _explain(error, pages.current)
    if problem:
        report(problem=problem.replace(f"{book}{os.sep}", ""))
