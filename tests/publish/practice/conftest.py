import json
from pathlib import Path

import pytest
from support.tools import browser_page

from relteach.publish import _practice
from relteach.publish._practice._extension import as_script
from relteach.publish._practice._words import WORDS

SCRIPTS = Path(_practice.__file__).with_name("static")


@pytest.fixture(scope="module")
def scripts():
    """An empty page with the scripts that read and mark an answer."""
    with browser_page() as page:
        page.add_script_tag(path=SCRIPTS / "common.js")
        page.add_script_tag(content=as_script("words", WORDS))
        for name in "arithmetic", "expressions", "structures", "marking", "slips":
            page.add_script_tag(path=SCRIPTS / f"{name}.js")
        yield page


@pytest.fixture(scope="session")
def problems(built_book):
    """Every problem of the built book, by its id."""
    paths = sorted((built_book / "en" / "_static" / "practice").glob("[0-9]*.js"))
    texts = (path.read_text("utf-8").partition(" = ")[2].rstrip(";\n") for path in paths)
    return {problem["id"]: problem for text in texts for problem in json.loads(text)}
