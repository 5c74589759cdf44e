"""The words that the PDF has and the site has not."""

WORDS = {
    "contents": "Contents",
    "introduction": "Introduction",
    "made by": "Made with relteach {version}",
    "about": (
        "Every figure and result was computed when this book was built. Its site also has practice "
        "that marks itself, figures to play with, the code that draws each figure, and every "
        "chapter and assignment as a notebook."
    ),
    "practice": (
        "These tasks are those of the assignment, with other numbers. Each is followed by its "
        "answer. The book’s site marks what you type, shows the working, gives new numbers, and "
        "has the files that some tasks name."
    ),
}
