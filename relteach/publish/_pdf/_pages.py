"""The pages of a built edition, in the order of its menu, made fit to share one paper document."""

import posixpath
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup, Tag
from bs4.filter import SoupStrainer

from relteach.publish._pdf._words import WORDS

FRONT_PAGE = "index.html"
_HEADINGS = re.compile(r"^h[1-6]$")
_NOT_ON_PAPER = (
    "script, style, template, form, button, input, select, .headerlink, .toctree-wrapper, "
    ".take-away, .explorer-to-try, .sd-summary-state-marker, details.hide > summary, "
    ".practice-solution, section:has(> .practice-overview)"
)


@dataclass(frozen=True)
class Page:
    name: str
    article: Tag
    is_subpage: bool = False

    @property
    def id(self) -> str:
        return _anchor(self.name, "")

    @property
    def heading(self) -> Tag:
        return self.article.select("h1")[0]


@dataclass(frozen=True)
class Part:
    title: str
    pages: list[Page]


@dataclass(frozen=True)
class Book:
    language: str
    front: Page
    parts: list[Part]

    @property
    def pages(self) -> list[Page]:
        return [self.front, *(page for part in self.parts for page in part.pages)]


def read_book(edition: Path) -> Book:
    front = BeautifulSoup((edition / FRONT_PAGE).read_text("utf-8"), "html.parser")
    parts = [
        Part(title, [_read_page(edition, *page) for page in pages.items()])
        for title, pages in _menu(front)
    ]
    language = str(front.select("html")[0].get("lang", "en"))
    book = Book(language, _read_page(edition, FRONT_PAGE), parts)
    targets = {tag["id"] for page in book.pages for tag in page.article.find_all(id=True)}
    for page in book.pages:
        _link_inside(page, {*targets, *(page.id for page in book.pages)})
    return book


def _menu(front: BeautifulSoup) -> Iterator[tuple[str, dict[str, bool]]]:
    """Each part's title, and for each of its pages whether it comes under another."""
    for entries in front.select("nav.bd-docs-nav ul.bd-sidenav:not(.bd-sidenav__home-link)"):
        caption = entries.find_previous_sibling()
        title = caption.get_text() if caption and caption.css.match(".caption") else ""
        pages: dict[str, bool] = {}
        for link in entries.select("a.internal"):
            name = unquote(urlsplit(str(link["href"])).path)
            pages.setdefault(name, link.find_parent("ul") is not entries)
        yield title, pages


def _read_page(edition: Path, name: str, is_subpage: bool = False) -> Page:
    html = (edition / name).read_text("utf-8")
    article = BeautifulSoup(html, "html.parser", parse_only=SoupStrainer("article")).article
    assert article is not None
    _leave_the_screen_behind(article)
    for label in article.select("section > span[id]:empty"):
        # Left before its heading, a label could stay behind on the page before.
        following = label.find_next_sibling(lambda tag: tag.name != "span")
        if following and _HEADINGS.match(following.name):
            following.insert(0, label)
    for proof in article.find_all(id="proof"):
        _mark_proof(proof)
    for tag in article.find_all(id=True):
        if not tag.find_parent("svg"):  # a drawing refers to its own parts
            tag["id"] = _anchor(name, str(tag["id"]))
    for image in article.find_all("img"):
        image["src"] = _from_the_top(name, str(image["src"]))
        del image["loading"]
    return Page(name, article, is_subpage)


def _leave_the_screen_behind(article: Tag) -> None:
    for element in article.select(_NOT_ON_PAPER):
        element.extract()
    for code in article.select("div.cell > details.hide"):
        if code.parent is not None and code.parent.img:  # other folded code may be the lesson
            code.extract()
        else:
            code.unwrap()
    for words in article.select("section > p:has(+ div.practice)"):  # they tell how to type
        words.string = WORDS["practice"]
    for link in article.select("a.image-reference"):
        link.unwrap()
    # A browser keeps neither a summary with what follows it, nor an open <details> in one piece.
    for element in article.select("details, summary"):
        element["class"] = " ".join([element.name, *element.get_attribute_list("class")])
        element.name = "div"


def _mark_proof(proof: Tag) -> None:
    """Sphinx knows a proof by an id that they all share, and runs its title into its text."""
    proof["class"] = "admonition argument"
    if opening := proof.find(string=re.compile(r"\S")):
        word, stop, rest = opening.partition(".")
        title = Tag(name="em")
        title.string = word + stop
        opening.replace_with(title, rest)
    for ending in proof.find_all(string=re.compile(r"\s∎")):
        ending.replace_with(re.sub(r"\s+∎", "\N{NO-BREAK SPACE}∎", ending))


def _link_inside(page: Page, targets: set[object]) -> None:
    """A link to what is not on paper, such as a download, keeps only its words."""
    for link in page.article.select("a[href]"):
        address = urlsplit(str(link["href"]))
        if address.scheme in ("http", "https", "mailto"):
            continue
        name = _from_the_top(page.name, unquote(address.path)) if address.path else page.name
        target = _anchor(name, unquote(address.fragment))
        if target in targets:
            link["href"] = f"#{target}"
        else:
            link.unwrap()


def _from_the_top(page: str, address: str) -> str:
    if urlsplit(address).scheme:
        return address
    return posixpath.normpath(posixpath.join(posixpath.dirname(page), address))


def _anchor(page: str, fragment: str) -> str:
    """An id that no other page has, in characters that need no quoting in a PDF."""
    name = f"{page.removesuffix('.html')}--{fragment}"
    return re.sub(r"[^A-Za-z0-9_.-]", lambda found: f"_{ord(found[0]):x}", name)
