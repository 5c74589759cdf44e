"""The book on paper."""

import io
import re
import shutil
import sys
import unicodedata

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader
from support.tiny import run
from support.tiny_book import WITH_DOWNLOADS, cell, snapshot, tiny_book
from support.tools import browser_page, lacking

from relteach.publish import PDF_NAME
from relteach.publish._build import build_from
from relteach.publish._pdf._browser import VARIABLE, Browser, PdfError, find_browser
from relteach.publish._pdf._printing import write_pdf

pytestmark = pytest.mark.xdist_group("book")

# The whole book takes minutes.
SAMPLE = "09-importance.html", "reference/index.html", "reference/commands.html"


@pytest.fixture(scope="module")
def browser():
    try:
        return find_browser()
    except PdfError:
        lacking("Chromium is not installed")


@pytest.fixture(scope="module")
def printed(built_book, browser, tmp_path_factory):
    """The real front page, with a menu cut down to the sample, and its PDF."""
    edition = tmp_path_factory.mktemp("sample") / "en"
    shutil.copytree(built_book / "en", edition, copy_function=shutil.copyfile)
    front = read(edition / "index.html")
    for entries in front.select("ul.bd-sidenav:not(.bd-sidenav__home-link)"):
        for entry in entries.select("li"):
            if entry.a["href"] not in SAMPLE:
                entry.extract()
        if not entries.li:
            entries.extract()
    (edition / "index.html").write_text(str(front), "utf-8")
    write_pdf(edition, edition / PDF_NAME, browser)
    return PdfReader(edition / PDF_NAME)


@pytest.fixture(scope="module")
def texts(printed):
    return [letters(page.extract_text()) for page in printed.pages]


@pytest.fixture(scope="module")
def chapter(built_book):
    return read(built_book / "en" / SAMPLE[0]).article


def read(path):
    return BeautifulSoup(path.read_text("utf-8"), "html.parser")


def letters(text):
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text))


def opening(element):
    """Its first few words, which no formula and no end of a page comes into."""
    return letters(next(x for x in element.stripped_strings if "\\" not in x))[:25]


def bookmarks(pdf, outline=None):
    for item in pdf.outline if outline is None else outline:
        if isinstance(item, list):
            yield from bookmarks(pdf, item)
        else:
            yield item.title, pdf.get_destination_page_number(item)


def program(path, code):
    path.write_text(f"#!{sys.executable}\n{code}")
    path.chmod(0o755)
    return path


def test_pages_are_a4_with_numbers_and_running_heads(printed, texts):
    millimetres = {
        (round(x.mediabox.width * 25.4 / 72), round(x.mediabox.height * 25.4 / 72))
        for x in printed.pages
    }
    assert millimetres == {(210, 297)}
    assert texts[0].startswith("ReliabilityEngineering")
    starts = dict(bookmarks(printed))
    assert starts["9. Importance at one moment"] == starts["Part IV. Importance"] + 1
    for index in range(starts["9. Importance at one moment"], starts["Appendices"]):
        margins = f"PartIVImportance9Importanceatonemoment{index + 1}"
        assert margins in texts[index]


def test_the_contents_and_the_bookmarks_lead_to_each_section(printed, texts, chapter):
    starts = dict(bookmarks(printed))
    headings = [x.text.rstrip("#") for x in chapter.select("h1, h2")]
    assert len(headings) > 5
    for heading in headings:
        assert letters(heading) in texts[starts[heading]]
        assert f"{letters(heading)}{starts[heading] + 1}" in texts[1]


def test_a_page_under_another_has_its_bookmark_there(printed):
    *_, appendices = printed.outline
    reference, inside = appendices
    assert reference.title == "Library reference"
    assert inside[-2].title == "Commands and tasks"


def test_every_link_leads_to_a_place_in_the_pdf(printed):
    links = [x.get_object() for page in printed.pages for x in page.get("/Annots", ())]
    assert len(links) > 30
    assert {link.get("/Dest") for link in links} <= set(printed.named_destinations)


def test_what_is_folded_is_printed_but_not_drawing_code_or_controls(texts, chapter):
    text = "".join(texts)
    folded = chapter.select(".sd-summary-content, .solution section, .practice-statement")
    assert len(folded) > 7
    assert [opening(x) for x in folded if opening(x) not in text] == []
    assert text.count("Answer") >= len(chapter.select(".question, .practice"))
    assert "Fontosságmértékek" in text and "kritikusságmérték" in text
    assert "layoutconstrained" in letters(chapter.text)
    for unwanted in "layoutconstrained", "Showthecode", "Download", "mathbf", "Workedsolution":
        assert unwanted not in text


def test_each_figure_is_on_the_page_of_its_caption(printed, texts, chapter):
    captions = [
        letters(x.text) + opening(x.find_next_sibling())
        for x in chapter.select("figcaption .caption-number")
    ]
    assert sum(caption in text for caption in captions for text in texts) == len(captions) > 5
    for page, text in zip(printed.pages, texts, strict=True):
        pictures = page["/Resources"].get("/XObject", {}).values()
        count = sum(x.get_object()["/Subtype"] == "/Image" for x in pictures)
        assert count >= sum(caption in text for caption in captions)


def test_no_font_comes_from_this_computer(printed):
    fonts = {
        font.get_object()["/BaseFont"].partition("+")[2].partition("-")[0]
        for page in printed.pages
        for font in page["/Resources"]["/Font"].values()
    }
    assert "STIXGeneral" in fonts and fonts <= {"STIXGeneral", "DejaVuSans", "DejaVuSansMono"}


def test_one_page_prints_unfolded_and_is_then_as_it_was(built_book, chapter):
    with browser_page() as page:
        page.emulate_media(color_scheme="dark")
        page.goto((built_book / "en" / SAMPLE[0]).as_uri())
        page.evaluate("MathJax.startup.promise")
        pdf = PdfReader(io.BytesIO(page.pdf()))
        assert page.locator("article details.sd-dropdown[open]").count() == 0
        assert page.get_attribute("html", "data-theme") == "dark"
    text = letters("".join(page.extract_text() for page in pdf.pages))
    for folded in chapter.select(".sd-summary-content, .solution section"):
        assert opening(folded) in text
    assert "layoutconstrained" not in text and "Download" not in text


def test_a_pdf_comes_and_goes_with_its_links_and_a_failure_changes_nothing(tmp_path, browser):
    out, steps = tmp_path / "a könyv #1", []
    pdf, chapter = out / "en" / PDF_NAME, out / "en" / "12-pumps.html"
    words = "Año, hűtő: $x^2$, β ≤ ∞ ∎.\n"
    book = tiny_book(tmp_path / "good", words + cell("truth = 1", "hide-input"), WITH_DOWNLOADS)
    build_from(book, out, pdf=True, on_page=lambda *step: steps.append(step))
    text = PdfReader(pdf).pages[-1].extract_text()
    assert "Año, hűtő:" in text and "β ≤ ∞ ∎" in text and "x^2" not in text
    assert "truth = 1" in text and "Show" not in text  # folded, but it draws nothing
    assert steps == [(done, 5) for done in range(6)]
    assert read(out / "en" / "index.html").select_one(".take-away a")["href"] == PDF_NAME

    before = snapshot(out)
    with pytest.raises(PdfError, match=r'formula in "12\. Pumps".*\\nonesuch'):
        build_from(tiny_book(tmp_path / "bad", r"$\nonesuch$", WITH_DOWNLOADS), out, pdf=True)
    assert snapshot(out) == before

    assert PDF_NAME in chapter.read_text("utf-8")
    build_from(book, out)
    assert not pdf.exists() and PDF_NAME not in chapter.read_text("utf-8")


def test_without_a_browser_the_command_says_what_to_install_and_builds_nothing(
    tmp_path, monkeypatch
):
    monkeypatch.setenv(VARIABLE, str(tmp_path / "no-chrome"))
    done = run("book", "--pdf", cwd=tmp_path)
    assert done.returncode and "no-chrome" in done.stderr and "Traceback" not in done.stderr
    assert list(tmp_path.iterdir()) == []

    monkeypatch.delenv(VARIABLE)
    monkeypatch.setattr(shutil, "which", lambda _: None)
    book = tiny_book(tmp_path / "book", "")
    with pytest.raises(PdfError, match="Install Chromium, Google Chrome or Microsoft Edge"):
        build_from(book, tmp_path / "out", pdf=True, on_page=lambda *_: pytest.fail("It began."))


def test_a_browser_is_found_where_windows_keeps_it(tmp_path, monkeypatch):
    folder = tmp_path / "Microsoft" / "Edge" / "Application"
    folder.mkdir(parents=True)
    edge = program(folder / "msedge.exe", "")
    monkeypatch.delenv(VARIABLE, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("PROGRAMFILES(X86)", str(tmp_path))
    assert find_browser().program == edge


@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("raise SystemExit('libnss3.so is missing')", "(?s)made no PDF.*libnss3.so is missing"),
        (
            "import sys, pypdf\npdf = pypdf.PdfWriter()\npdf.add_blank_page(9, 9)\n"
            "pdf.write(sys.argv[-2].partition('=')[2])",
            "too old.*version 131",
        ),
    ],
)
def test_a_browser_that_cannot_print_the_book_is_found_out(tmp_path, code, said):
    with pytest.raises(PdfError, match=said):
        Browser(program(tmp_path / "chrome", code)).check()


def test_a_browser_that_hangs_is_stopped(tmp_path):
    browser = Browser(program(tmp_path / "chrome", "import time\ntime.sleep(600)"))
    with pytest.raises(PdfError, match="printed nothing"):
        browser.print(tmp_path / "page.html", seconds=0.1)
