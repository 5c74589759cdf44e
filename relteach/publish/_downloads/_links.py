"""Which downloads a page has, and the lines that offer them."""

import re
from dataclasses import dataclass
from html import escape
from pathlib import Path

from docutils import nodes  # type: ignore[import-untyped, unused-ignore]
from sphinx.application import Sphinx
from sphinx.util.osutil import relative_uri

from relteach.publish._downloads._words import WORDS
from relteach.tasks._library import Exercise, exercises

_ASSIGNMENT_SECTION = "your-assignment"


@dataclass(frozen=True)
class Downloads:
    """A page's downloads, by their places in the edition. One that it lacks is empty."""

    executed: Path
    chapter: str
    exercise: Exercise | None
    pdf: str

    @classmethod
    def of(cls, app: Sphinx, page: str) -> "Downloads":
        executed = Path(app.outdir).with_name("jupyter_execute") / f"{page}.ipynb"
        is_chapter = bool(re.match(r"\d+-", page)) and executed.is_file()
        return cls(
            executed,
            chapter=f"notebooks/chapter-{page}.ipynb" if is_chapter else "",
            exercise=next((x for x in exercises().values() if x.folder.name == page), None),
            pdf=app.config.relteach_pdf if is_chapter or page == app.config.root_doc else "",
        )

    @property
    def assignment(self) -> str:
        return f"notebooks/{self.exercise.notebook_name}" if self.exercise else ""


def add_links(app: Sphinx, tree: nodes.document, page: str) -> None:
    downloads, top = Downloads.of(app, page), tree.next_node(nodes.section)
    offers = {"chapter": downloads.chapter, "assignment": downloads.assignment}
    links = [
        _link(page, target, WORDS[kind])
        for kind, target in (offers | {"pdf": downloads.pdf}).items()
        if target
    ]
    if links and top is not None:
        line = _line(f"{escape(WORDS['download'])} {' · '.join(links)}", "take-away offers")
        top.insert(_after_the_titles(top), line)
    if downloads.exercise and (section := tree.ids.get(_ASSIGNMENT_SECTION)) is not None:
        link = _link(page, downloads.assignment, WORDS["start link"])
        words = escape(WORDS["start"]).format(link=link, command="<code>relteach start</code>")
        commands = section.first_child_matching_class(nodes.literal_block)
        section.insert(commands or len(section), _line(words, "take-away"))


def _after_the_titles(section: nodes.section) -> int:
    has_subtitle = len(section) > 1 and "subtitle" in section[1].get("classes", ())
    return 1 + has_subtitle


def _link(page: str, target: str, words: str) -> str:
    return f'<a href="{escape(relative_uri(page, target))}" download>{escape(words)}</a>'


def _line(html: str, classes: str) -> nodes.raw:
    return nodes.raw("", f'<p class="{classes}">{html}</p>\n', format="html")
