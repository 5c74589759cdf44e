"""Printing an edition twice: once to learn the page numbers, and once with them in the contents."""

import re
import shutil
from collections.abc import Callable
from importlib.util import find_spec
from pathlib import Path

from pypdf import PdfReader

from relteach.publish._pdf._browser import Browser, PdfError
from relteach.publish._pdf._document import Document
from relteach.publish._pdf._pages import read_book

_SECONDS_A_PRINTING = 1800
STEPS = 3


def write_pdf(
    edition: Path,
    pdf: Path,
    browser: Browser,
    on_step: Callable[[int], None] = lambda done: None,
) -> None:
    """Print the built pages in `edition`. `on_step` is told how many of the `STEPS` are done."""
    document = Document(read_book(edition))
    with browser.folder() as folder:
        _gather_files(edition, folder)
        page = folder / "book.html"

        def print_with(numbers: dict[str, int], *options: str) -> dict[str, int]:
            page.write_text(document.html(numbers), "utf-8")
            printed = browser.print(page, *options, seconds=_SECONDS_A_PRINTING)
            return _page_numbers(printed, document)

        on_step(1)
        numbers = print_with({}, "--disable-pdf-tagging")
        on_step(2)
        if print_with(numbers) != numbers:
            raise PdfError("The PDF was not made: its pages moved between two printings.")
        shutil.copyfile(page.with_suffix(".pdf"), pdf)
    on_step(STEPS)


def _gather_files(edition: Path, folder: Path) -> None:
    """The fonts are those that come with Matplotlib, so they are the same on every computer."""
    for name in "_images", "_static":
        if (edition / name).is_dir():
            shutil.copytree(edition / name, folder / name, copy_function=shutil.copyfile)
    for name in "paper.css", "typeset.js":
        shutil.copyfile(Path(__file__).with_name(name), folder / name)
    matplotlib = find_spec("matplotlib")
    assert matplotlib is not None and matplotlib.origin is not None
    fonts = Path(matplotlib.origin).with_name("mpl-data") / "fonts" / "ttf"
    for name in re.findall(r"url\((\S+\.ttf)\)", (folder / "paper.css").read_text("utf-8")):
        if not (fonts / name).is_file():
            raise PdfError(f"{fonts} lacks the font {name}. Install Matplotlib again with pip.")
        shutil.copyfile(fonts / name, folder / name)


def _page_numbers(printed: PdfReader, document: Document) -> dict[str, int]:
    title = printed.metadata.title if printed.metadata else None
    if title != document.title:
        raise PdfError(f"The PDF was not made. {title}")
    places = {name.lstrip("/"): place for name, place in printed.named_destinations.items()}
    return {
        entry.target: (printed.get_destination_page_number(places[entry.target]) or 0) + 1
        for entry in document.contents
    }
