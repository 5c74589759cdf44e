"""Taking out of a built edition what the theme ships and no reader needs."""

import re
import shutil
from pathlib import Path

from sphinx.application import Sphinx

_UNUSED = (
    "**/*.map",
    "*webpack-macros.html",
    "locales",  # their words are in the pages already
    "images/logo_*",  # of notebook services that the book does not link to
    "vendor/fontawesome/webfonts/*.ttf",  # browsers take the WOFF2 files beside them
    "scripts/fontawesome.js*",
)
# It redraws icons that the font already shows, and searches each new formula for more.
_ICON_SCRIPT = re.compile(r'<script[^>]* src="[^"]*/scripts/fontawesome\.js[^"]*"></script>')
_SEARCH_SCRIPTS = re.compile(
    r'<script src="(?:\.\./)*(?:_static/searchtools|_static/language_data|searchindex)\.js">'
    r"</script>"
)


def trim(app: Sphinx, error: Exception | None) -> None:
    if error is not None or app.builder.format != "html":
        return
    edition = Path(app.outdir)
    for pattern in _UNUSED:
        for path in list((edition / "_static").glob(pattern)):
            if path.is_dir():
                shutil.rmtree(path)
            else:
                path.unlink()
    for page in edition.rglob("*.html"):
        html = _ICON_SCRIPT.sub("", page.read_text("utf-8"))
        if page != edition / "search.html":
            html = _SEARCH_SCRIPTS.sub("", html)
        page.write_text(html, "utf-8")
