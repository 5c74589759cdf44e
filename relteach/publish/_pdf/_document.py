"""The one HTML document that is printed: a title page, the contents, and every page."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path

from bs4 import Tag
from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from relteach.publish._pdf._pages import Book, Page
from relteach.publish._pdf._words import WORDS


@dataclass(frozen=True)
class Entry:
    """A line of the contents."""

    kind: str
    target: str
    number: str
    title: Markup


@dataclass(frozen=True)
class Chapter:
    id: str
    kind: str
    head: str
    is_subpage: bool
    entries: list[Entry]
    html: Markup


class Document:
    def __init__(self, book: Book) -> None:
        self.title, self._language = book.front.heading.get_text(), book.language
        subtitle = book.front.article.select_one("p.subtitle")
        self._subtitle = subtitle.extract().get_text() if subtitle else ""
        book.front.heading.find_all(string=True)[-1].replace_with(WORDS["introduction"])
        self._front = _chapter(book.front, in_part=False)
        self._parts = [
            (f"part-{i}", part.title, [_chapter(page, bool(part.title)) for page in part.pages])
            for i, part in enumerate(book.parts, 1)
        ]

    @property
    def contents(self) -> list[Entry]:
        entries = self._front.entries[:1]
        for target, title, chapters in self._parts:
            entries += [Entry("part", target, "", Markup.escape(title))] if title else []
            entries += [entry for chapter in chapters for entry in chapter.entries]
        return entries

    def html(self, page_numbers: Mapping[str, int]) -> str:
        """The document, with these page numbers in its contents. They change no layout."""
        templates = Environment(autoescape=True, undefined=StrictUndefined)
        templates.filters["css"] = _css_string
        template = Path(__file__).with_name("book.html").read_text("utf-8")
        return templates.from_string(template).render(
            language=self._language,
            title=self.title,
            subtitle=self._subtitle,
            words=WORDS,
            version=version("relteach"),
            contents=self.contents,
            page_numbers=page_numbers,
            front=self._front,
            parts=self._parts,
        )


def _chapter(page: Page, in_part: bool) -> Chapter:
    entries = [_entry("chapter", page.id, page.heading), *_sections(page)]
    if page.is_subpage:
        entries = [_entry("section", page.id, page.heading)]
    head = page.heading.get_text()
    kind = _kind(page) if in_part else "chapter"
    for heading in page.article.find_all(re.compile(r"^h[1-5]$")):
        level = int(heading.name[1])
        heading["class"] = f"level-{level}"
        heading.name = f"h{min(level + in_part + page.is_subpage, 6)}"  # these become bookmarks
    return Chapter(
        page.id, kind, head, page.is_subpage, entries, Markup(page.article.decode_contents())
    )


def _kind(page: Page) -> str:
    if page.heading.select_one(".section-number"):
        return "chapter"
    return "reference-pages" if page.article.select_one("dl.py") else "appendix"


def _sections(page: Page) -> Iterator[Entry]:
    """The numbered ones. The contents have no use for a glossary's A, B and C."""
    for heading in page.article.select("section[id] > h2:has(.section-number)"):
        assert heading.parent is not None
        yield _entry("section", str(heading.parent["id"]), heading)


def _entry(kind: str, target: str, heading: Tag) -> Entry:
    number = heading.select_one(".section-number")
    words = (
        part if isinstance(part, Tag) and part.name != "a" else Markup.escape(part.get_text())
        for part in heading.children
        if part is not number and part.get_text()
    )
    title = Markup("".join(map(str, words)))
    return Entry(kind, target, number.get_text().strip(". ") if number else "", title)


def _css_string(text: str) -> Markup:
    escaped = "".join(c if c.isalnum() else f"\\{ord(c):06x}" for c in text)
    return Markup(f'"{escaped}"')
