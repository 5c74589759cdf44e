"""The notebooks that a reader downloads."""

import json
import os
import re
from base64 import b64decode

import jupytext
import nbformat
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin
from nbclient import NotebookClient
from support.tiny import run
from support.tiny_book import WITH_DOWNLOADS, cell, tiny_book
from support.tools import browser_page, served

from relteach._paths import content_directory
from relteach.course._configuration import CODE_STUB, TEXT_STUB
from relteach.course._notebooks import solved_notebook
from relteach.publish._build import build_from
from relteach.tasks._library import exercises, find_exercise

pytestmark = pytest.mark.xdist_group("book")

CHAPTERS = [exercise.folder.name for exercise in exercises().values()]
MARKDOWN = MarkdownIt("commonmark").enable("table").use(dollarmath_plugin, double_inline=True)


@pytest.fixture
def edition(built_book):
    return built_book / "en"


def download(edition, name):
    notebook = nbformat.read(edition / "notebooks" / f"{name}.ipynb", as_version=4)
    nbformat.validate(notebook)
    return notebook


def sources(notebook, kind):
    return [cell.source.strip() for cell in notebook.cells if cell.cell_type == kind]


def article(edition, name):
    return BeautifulSoup((edition / f"{name}.html").read_text("utf-8"), "html.parser").article


def run_in(folder, notebook):
    as_in_jupyter = {name: value for name, value in os.environ.items() if name != "MPLBACKEND"}
    NotebookClient(notebook, timeout=300).execute(cwd=folder, env=as_in_jupyter)
    return [output for cell in notebook.cells for output in cell.get("outputs", ())]


def letters(text):
    return re.sub(r"[\W_]", "", text)


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_has_the_code_that_the_build_ran_and_no_other(edition, name):
    written = jupytext.read(content_directory("book") / f"{name}.md", fmt="md:myst")
    code = sources(download(edition, f"chapter-{name}"), "code")
    assert code and code == sources(written, "code")


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_says_what_its_page_says_in_plain_markdown(edition, name):
    cells = sources(download(edition, f"chapter-{name}"), "markdown")
    shown = BeautifulSoup("".join(map(MARKDOWN.render, cells)), "html.parser")
    page = article(edition, name)
    for left_out in page.select(
        "section:has(> .practice), .explorer-to-try, .take-away, .cell_input, details.hide, "
        ".output.text_html, .terms, .headerlink"
    ):
        left_out.extract()
    # Each stretch of words, each computed number and each formula is there, in the same order.
    said, position = letters(shown.text), 0
    for block in page.select("h1, h2, h3, p, summary, div.math:not(.output)"):
        for words in (x for x in block.find_all(string=True) if not x.find_parent(class_="eqno")):
            position = said.find(letters(words), position)
            assert position >= 0, words
    assert len(shown.select("summary")) >= len(page.select("details, .solution")) > 0
    for literal in shown.select(".math, code"):
        literal.extract()
    assert re.findall(r".{0,30}(?:\{[a-z:-]+\}|:::|\*\*|[$\\`\ue000]).{0,30}", shown.text) == []
    assert f"{name}.html" in "".join(cells)  # where the practice is


def test_a_chapter_runs_in_an_empty_folder_and_gives_the_books_results(edition, tmp_path):
    outputs = run_in(tmp_path, download(edition, "chapter-09-importance"))
    page = article(edition, "09-importance")
    printed = "".join(output.get("text", "") for output in outputs)
    assert printed.split() == " ".join(x.text for x in page.select(".output.stream")).split()
    pictures = [output for output in outputs if "image/png" in output.get("data", ())]
    assert len(pictures) == len(page.select(".cell_output img")) > 0


@pytest.mark.parametrize("name", CHAPTERS)
def test_an_assignment_has_no_solution(edition, name):
    notebook = download(edition, name)
    answers = [x for x in notebook.cells if x.metadata.get("nbgrader", {}).get("solution")]
    assert len(answers) == len(find_exercise(name).assignment.tasks)
    for answer in answers:
        assert (CODE_STUB if answer.cell_type == "code" else TEXT_STUB) in answer.source
    text = "\n".join(cell.source for cell in notebook.cells)
    assert not re.search(r"(BEGIN|END) SOLUTION|\*\*Rubric", text)
    assert not any(cell.get("outputs") for cell in notebook.cells)


def test_an_assignment_is_worked_and_marked_once_it_has_an_id(edition, tmp_path):
    notebook, exercise = download(edition, "09-importance"), find_exercise("09")
    first = exercise.assignment.tasks[0]
    notebook.cells[0].source = notebook.cells[0].source.replace('""', '"Győző"')
    solved = {cell.id: cell.source for cell in solved_notebook(exercise, "Győző").cells}
    cells = {cell.id: cell for cell in notebook.cells}
    cells[f"{first.name}-answer"].source = solved[f"{first.name}-answer"]

    run_in(tmp_path, notebook)
    nbformat.write(notebook, tmp_path / "09-importance.ipynb")
    marked = json.loads(run("check", "09-importance.ipynb", "--json", cwd=tmp_path).stdout)

    assert cells[first.name].outputs[0].data["text/plain"].startswith("Right")
    assert (marked["status"], marked["student"], marked["flags"]) == ("graded", "Győző", [])
    assert marked["score"] == first.points


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_page_offers_its_own_notebooks(edition, name):
    html = (edition / f"{name}.html").read_text("utf-8")
    top, end = html.split('id="your-assignment"')
    assert f'href="notebooks/chapter-{name}.ipynb"' in top[: top.index('class="cell')]
    assert f'href="notebooks/{name}.ipynb"' in top and f'href="notebooks/{name}.ipynb"' in end


def test_the_links_save_the_notebooks_from_a_disk_and_from_a_host(built_book, edition):
    with served(built_book) as (address, _), browser_page() as page:
        for site in edition.as_uri(), f"{address}en":
            page.goto(f"{site}/09-importance.html")
            saved = {}
            for link in page.locator('.take-away a[href$=".ipynb"]').all():
                with page.expect_download() as started:
                    link.click()
                saved[started.value.suggested_filename] = started.value.path().read_bytes()
            names = "chapter-09-importance.ipynb", "09-importance.ipynb"
            assert saved == {name: (edition / "notebooks" / name).read_bytes() for name in names}


def test_hidden_cells_pictures_and_awkward_text_survive(tmp_path):
    drawing = b'<svg xmlns="http://www.w3.org/2000/svg"/>'
    chapter = [
        cell("rate = 2", tag="remove-cell"),
        cell("cost = 3 * rate", tag="remove-input"),
        "It costs {eval}`cost`, or a\\*b\\*c \\<b> \\[x](y).\n\n![A pump](pump.svg)",
        "| Sign | Size |\n|---|---|\n| a \\| b | 1 |",
        cell("print(cost)"),
        cell("del rate", tag="remove-output"),
    ]
    book = tiny_book(tmp_path / "book", "\n\n".join(chapter), WITH_DOWNLOADS)
    (book / "pump.svg").write_bytes(drawing)
    edition = build_from(book, tmp_path / "out").with_name("en")

    notebook = download(edition, "chapter-12-pumps")
    assert sources(notebook, "code") == ["rate = 2", "cost = 3 * rate", "print(cost)", "del rate"]
    text = notebook.cells[3]
    shown = BeautifulSoup(MARKDOWN.render(text.source), "html.parser")
    assert shown.p.text == "It costs 6, or a*b*c <b> [x](y)."
    assert [td.text for td in shown.select("td")] == ["a | b", "1"]
    assert shown.img["src"] == "attachment:pump.svg"
    assert b64decode(text.attachments["pump.svg"]["image/svg+xml"]) == drawing
    assert not (edition / "notebooks" / "12-pumps.ipynb").exists()  # it has no assignment
