"""What the feedback and the report share: their templates, and their links into the book."""

import posixpath
import re
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any
from urllib.parse import quote

import jinja2
from markupsafe import Markup

from relteach._concepts import concepts
from relteach._errors import InputError
from relteach._files import replace_file
from relteach.course._directory import STATE_FILE, Course
from relteach.tasks import Task

SERVED_BOOK = "http://127.0.0.1:8000/en"
"""Where `relteach book --serve` shows the book."""

_ADDRESS = re.compile(r"(?i)(https?://[^/\\?#\s]+(?=/|$)|(?!//)(?![^/]*:))[^\\?#\x00-\x1f]*")
# Control codes, halves of surrogate pairs, and the codes that make text run backwards.
_UNSHOWABLE = re.compile("[\0-\b\v\f\x0e-\x1f\x7f-\x9f\ud800-\udfff\u202a-\u202e\u2066-\u2069]")


@dataclass(frozen=True)
class Section:
    """A section of the book."""

    chapter: int
    title: str
    link: str


def book_address(course: Course) -> str:
    """The course's copy of the book. A relative address starts from a page of feedback."""
    book = course.state().get("book")
    if book in (None, ""):
        return SERVED_BOOK
    if not (isinstance(book, str) and _ADDRESS.fullmatch(book.strip())):
        raise InputError(
            f'"book" in {course.root / STATE_FILE} is {book!r}. Give the folder of the book\'s '
            'pages, as an http, https or relative address such as "https://example.edu/book/en".'
        )
    return book.strip().removesuffix("/index.html").rstrip("/")


def seen_from_grades(book: str) -> str:
    """The same address, for a page in `grades/`."""
    if book.lower().startswith(("http://", "https://", "/")) or not book:
        return book
    return posixpath.normpath(f"../feedback/student/assignment/{book}")


def sections_of(task: Task, book: str) -> list[Section]:
    """The sections that teach the task's concepts, each once."""
    titles: dict[tuple[int, str], list[str]] = {}
    for concept in filter(None, map(concepts().get, task.concepts)):
        link = f"{book}/{quote(concept.page)}.html#{quote(concept.section)}"
        titles.setdefault((concept.chapter, link), []).append(concept.title)
    return [Section(chapter, "; ".join(x), link) for (chapter, link), x in titles.items()]


def render(template: str, **values: Any) -> str:
    return _UNSHOWABLE.sub("\ufffd", _templates().get_template(template).render(values))


def write_if_changed(path: Path, content: bytes) -> None:
    if not (path.is_file() and path.read_bytes() == content):
        replace_file(path, content)


@cache
def _templates() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        auto_reload=False,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"points": _points, "counted": _counted, "code": _with_code, "cut": _cut}
    return environment


def _points(value: float | None) -> str:
    return "–" if value is None else f"{value:g}"


def _counted(number: float, noun: str) -> str:
    return f"{number:,g} {noun}{'s' * (number != 1)}"


def _with_code(text: str) -> Markup:
    """The text, escaped, with whatever stands between backticks shown as code."""
    pieces = re.split(r"`([^`\n]+)`", text)
    return Markup().join(
        Markup("<code>{}</code>").format(piece) if i % 2 else piece
        for i, piece in enumerate(pieces)
    )


def _cut(text: str, most: int) -> str:
    return text if len(text) <= most else f"{text[:most]}… ({len(text) - most:,} more characters)"
