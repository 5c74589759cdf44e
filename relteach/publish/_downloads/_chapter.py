"""A chapter as a plain notebook: its page's prose, around the cells that the build ran."""

import mimetypes
import re
from base64 import b64encode
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from bs4 import BeautifulSoup, Tag
from nbformat import NotebookNode

from relteach.course._cells import Cell, code_cell, text_cell
from relteach.publish._downloads._markdown import Markdown, pieces
from relteach.publish._downloads._words import WORDS

_LEFT_OUT = ["take-away", "explorer-to-try", "headerlink", "sd-summary-state-marker"]
_HIDING_TAGS = {"hide-input", "hide-cell", "remove-input", "remove-cell"}
_KERNEL = {"name": "python3", "display_name": "Python 3", "language": "python"}


@dataclass(frozen=True)
class Chapter:
    """`shown` has the place in `executed` of each cell in `html`. `images` has their files."""

    book: str
    page: str
    html: str
    executed: NotebookNode
    shown: Sequence[int]
    images: Mapping[str, Path]

    def notebook(self) -> NotebookNode:
        cells = list(self._cells())
        for position, cell in enumerate(cells, 1):
            cell.id = f"cell-{position}"  # the same in every build
        metadata = NotebookNode(kernelspec=_KERNEL, language_info={"name": "python"})
        return NotebookNode(cells=cells, metadata=metadata, nbformat=4, nbformat_minor=5)

    def _cells(self) -> Iterator[Cell]:
        page = BeautifulSoup(_without_colours(self.html), "html.parser")
        in_solutions = self._mark_cells(page)
        self._simplify(page)
        waiting = [i for i, cell in enumerate(self.executed.cells) if cell.cell_type == "code"]
        for piece in pieces(Markdown().convert_soup(page)):
            if isinstance(piece, str):
                yield self._text_cell(piece)
                continue
            # Cells that the page does not show ran all the same, in their turn.
            while waiting and waiting[0] <= piece:
                yield self._code_cell(waiting.pop(0), in_solutions)
        yield from (self._code_cell(index, in_solutions) for index in waiting)

    def _mark_cells(self, page: BeautifulSoup) -> set[int]:
        """Put a mark and its captions in each cell's place, and say which are folded away."""
        in_solutions = set()
        for cell, index in zip(page.find_all("div", class_="cell"), self.shown, strict=True):
            if cell.css.closest("details, .dropdown"):
                in_solutions.add(index)
            mark = page.new_tag("cell", index=str(index))
            notes = [self._note(page, "explorer") for _ in cell.find_all(class_="explorer")]
            cell.replace_with(mark, *cell.find_all("figcaption"), *notes)
        return in_solutions

    def _simplify(self, page: BeautifulSoup) -> None:
        for section in page.find_all("section"):
            if not section.find(class_="practice", recursive=False):
                continue
            # The words around the boxes are about them, and go with them.
            for element in section.select(":scope > :not(h2, h3, cell, section)"):
                element.extract()
            section.append(self._note(page, "practice"))
        for element in page.find_all(class_=_LEFT_OUT):
            element.extract()
        if title := page.find("p", class_="subtitle") or page.h1:
            title.insert_after(self._note(page, "opening"))

    def _note(self, page: BeautifulSoup, name: str) -> Tag:
        words = WORDS[name].format(book=self.book, page=f"`{self.page}`")
        return page.new_tag("note", markdown=words)

    def _text_cell(self, text: str) -> Cell:
        """A picture that no cell draws travels inside the notebook."""
        cell = text_cell(text, "")
        for address in re.findall(r"\]\((_images/[^)]+)\)", text):
            path, name = self.images[address], Path(address).name
            picture = {mimetypes.guess_type(name)[0]: b64encode(path.read_bytes()).decode()}
            cell.setdefault("attachments", {})[name] = picture
            cell.source = cell.source.replace(f"]({address})", f"](attachment:{name})")
        return cell

    def _code_cell(self, index: int, in_solutions: set[int]) -> Cell:
        ran = self.executed.cells[index]
        cell = code_cell(ran.source, "")
        if index in in_solutions or _HIDING_TAGS.intersection(ran.metadata.get("tags", ())):
            cell.metadata["jupyter"] = {"source_hidden": True}
        return cell


def _without_colours(html: str) -> str:
    """Most of a page's tags only colour its code, and reading them would be time lost."""
    return re.sub(r"(?s)<pre>.*?</pre>", lambda code: re.sub("</?span[^>]*>", "", code[0]), html)
