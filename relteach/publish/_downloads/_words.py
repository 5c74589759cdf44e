"""All that a reader is told about downloads. `{name}` stands for a link or a file."""

WORDS = {
    "download": "Download:",
    "chapter": "this chapter as a notebook",
    "assignment": "its assignment",
    "pdf": "the whole book as a PDF",
    "start": (
        "{link}, type your id in its first cell, and run it. It needs relteach on your computer. "
        "The command {command} writes the same notebook, with your id filled in."
    ),
    "start link": "Download the assignment’s notebook",
    "opening": (
        "*This notebook is a chapter of {book}, and needs relteach installed. Choose "
        "**Run ▸ Run All Cells** to see its results and figures. Drawing code and the code of "
        "solutions are folded: click a folded cell to open it. Numbers in the text are those of "
        "the book, and do not follow your changes.*"
    ),
    "practice": "*Practice that marks itself is on the book’s site, on the page {page}.*",
    "explorer": "*You can play with this figure on the book’s site, on the page {page}.*",
    "continued": "{title}, continued",
}
