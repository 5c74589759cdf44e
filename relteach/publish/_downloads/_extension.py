"""The Sphinx extension that writes each chapter's notebooks, and links to them."""

import json
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes  # type: ignore[import-untyped, unused-ignore]
from sphinx.application import Sphinx

from relteach.course._notebooks import as_bytes, master_notebook, without_solutions
from relteach.publish._downloads._chapter import Chapter
from relteach.publish._downloads._links import Downloads, add_links


def setup(app: Sphinx) -> dict[str, Any]:
    # The name of the PDF that will lie beside the pages, if one is to be made.
    app.add_config_value("relteach_pdf", "", "html")
    app.connect("builder-inited", _add_files)
    app.connect("doctree-resolved", add_links)
    app.connect("html-page-context", _write_notebooks)
    return {"parallel_read_safe": False}


def _add_files(app: Sphinx) -> None:
    app.config.html_static_path.append(str(Path(__file__).with_name("static")))
    app.add_css_file("take-away.css", priority=900)  # on paper it overrules the book's own sheet
    app.add_js_file("take-away.js", loading_method="defer")


def _write_notebooks(
    app: Sphinx, page: str, _template: str, context: dict[str, Any], tree: nodes.document | None
) -> None:
    """The page's HTML is the source of its prose, since only there is every number filled in."""
    if tree is None:
        return
    downloads, site = Downloads.of(app, page), Path(app.outdir)
    if downloads.chapter:
        shown = [
            cell["cell_index"]
            for cell in tree.findall(nodes.container)
            if cell.get("nb_element") == "cell_code"
        ]
        chapter = Chapter(
            book=app.config.project,
            page=f"{page}.html",
            html=context["body"],
            executed=nbformat.read(downloads.executed, as_version=4),
            shown=shown,
            images={f"_images/{name}": app.srcdir / x for x, name in app.builder.images.items()},
        )
        _write(site / downloads.chapter, chapter.notebook())
    if downloads.exercise:
        _write(site / downloads.assignment, without_solutions(master_notebook(downloads.exercise)))


def _write(path: Path, notebook: nbformat.NotebookNode) -> None:
    """Beside the notebook goes a copy as a script, for a site that is opened from a disk."""
    content = as_bytes(notebook)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
    script = f"relteachSave({json.dumps(path.name)}, {json.dumps(content.decode())});\n"
    path.with_name(f"{path.name}.js").write_text(script, "ascii")
