"""A page's HTML as Markdown that JupyterLab shows without a plug-in.

Two elements are our own: <cell index=…> marks a code cell, and <note markdown=…> is ready text.
"""

import re
from collections.abc import Callable, Iterator
from html import escape

from bs4 import Tag
from markdownify import ATX, MarkdownConverter

from relteach.publish._downloads._words import WORDS

# A line that ends a text cell. A number after it is that of the code cell which goes there.
_BREAK = "\ue000"
_BREAK_LINE = re.compile(rf"(?m)^ *({_BREAK}\d*)$")


def pieces(markdown: str) -> Iterator[str | int]:
    """The text of each text cell, and between them the index of each code cell."""
    for piece in map(str.strip, _BREAK_LINE.split(markdown)):
        if piece and piece != _BREAK:
            yield int(piece[1:]) if piece.startswith(_BREAK) else piece


class Markdown(MarkdownConverter):
    """`convert_x` gets an element <x>, and the Markdown of what is inside it."""

    def __init__(self) -> None:
        super().__init__(heading_style=ATX, bullets="-", wrap=True, wrap_width=None)

    def escape(self, text: str, parent_tags: set[str]) -> str:
        text = re.sub(r"[\\*_`<\[\]|~]", r"\\\g<0>", text)
        return text.replace("$", r"\\$")  # one backslash for Markdown, and one for MathJax

    def convert_cell(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return _block(f"{_BREAK}{el['index']}")

    def convert_note(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return _block(str(el["markdown"]))

    def convert_section(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        has_heading = el.find(re.compile(r"^h\d$"), recursive=False) is not None
        return _block(f"{_BREAK}\n\n{text.strip()}" if has_heading else text)

    def convert_a(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        """The notebook does not know where the site is, so a reference keeps only its words."""
        address = str(el.get("href", ""))
        return f"[{text}](<{address}>)" if re.match("https?://", address) else text

    def convert_img(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        words = self.escape(" ".join(str(el.get("alt", "")).split()), parent_tags)
        return _block(f"![{words}]({el['src']})")

    def convert_em(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if el.has_attr("lang") and el.find_parent(class_="terms"):
            term, asterisk = text.removesuffix(r"\*"), "∗" if el.abbr else ""
            return f"{str(el['lang']).upper()} *{term}*{asterisk}"
        return f"*{text}*"

    def convert_dt(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return f"\n\n**{text.strip()}:** "

    def convert_dd(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return f"{text.strip()}\n\n"

    def convert_span(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "math" in el.get_attribute_list("class"):
            return _formula(el)
        is_figure_number = "caption-number" in el.get_attribute_list("class")
        return f"**{text.strip()}.** " if is_figure_number and "figcaption" in parent_tags else text

    def convert_p(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        classes = el.get_attribute_list("class")
        if "admonition-title" in classes:
            return "" if _is_folded(el.parent) else _block(_bold(text))
        if "subtitle" in classes:
            return _block(f"*{text.strip()}*")
        if el.parent is not None and el.parent.get("id") == "proof":
            text = re.sub(r"^(\w+\.)", r"**\1**", text) if not el.find_previous_sibling() else text
        return f" {text.strip()} " if "_inline" in parent_tags else _block(text)  # as in a table

    def convert_div(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        if "math" in el.get_attribute_list("class"):
            return _formula(el)
        if _is_folded(el):
            return _folded(el.select_one(".admonition-title"), text)
        if "admonition" in el.get_attribute_list("class") and el.get("id") != "proof":
            return _each_piece(text, lambda piece, _: re.sub(r"(?m)^", "> ", piece))
        return _block(text)

    def convert_summary(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return ""

    def convert_details(self, el: Tag, text: str, parent_tags: set[str]) -> str:
        return _folded(el.summary, text)


def _is_folded(box: Tag | None) -> bool:
    return box is not None and {"admonition", "dropdown"} <= set(box.get_attribute_list("class"))


def _block(text: str) -> str:
    return f"\n\n{text.strip()}\n\n" if text.strip() else ""


def _bold(text: str) -> str:
    return f"**{' '.join(text.split())}**"


def _formula(element: Tag) -> str:
    """On one line, because Jupyter would take the > of a quoted line as part of the formula."""
    written = "".join(element.find_all(string=True, recursive=False))
    tex = " ".join(re.sub(r"(?<!\\)%.*", "", written.strip()[2:-2]).split())
    if element.name == "span":
        return f"${tex}$"
    number = element.select_one(".eqno")
    tag = rf" \tag{{{number.get_text().strip('()')}}}" if number else ""
    return _block(f"$${tex}{tag}$$")


def _folded(title: Tag | None, text: str) -> str:
    """Nothing can fold across a code cell, so each stretch of text is folded by itself."""
    words = " ".join(title.get_text().split()) if title else ""

    def fold(piece: str, is_first: bool) -> str:
        summary = escape(words if is_first else WORDS["continued"].format(title=words))
        return f"<details>\n<summary><b>{summary}</b></summary>\n\n{piece}\n\n</details>"

    return _each_piece(text, fold)


def _each_piece(text: str, wrap: Callable[[str, bool], str]) -> str:
    wrapped: list[str] = []
    for piece in pieces(text):
        is_first = all(earlier.startswith(_BREAK) for earlier in wrapped)
        wrapped.append(wrap(piece, is_first) if isinstance(piece, str) else f"{_BREAK}{piece}")
    return _block("\n\n".join(wrapped))
