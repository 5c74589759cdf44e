"""Practice."""

from typing import Any

from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective


class Boxes(SphinxDirective):
    def run(self) -> list[Any]:
        return []


def setup(app: Sphinx) -> dict[str, Any]:
    app.add_directive("practice", Boxes)
    return {"parallel_read_safe": False}
