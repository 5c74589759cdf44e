"""The built book in a real Chromium, and faulty pages to show that each check can fail."""

import shutil

import pytest
from PIL import Image, ImageDraw
from support.audit import CHECKS, PHONE, Audit, Visitor
from support.tools import chromium, served

pytestmark = pytest.mark.xdist_group("book")


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def findings(browser, built_book):
    # The page at the top only leads to an edition, and is tried below.
    pages = sorted(built_book.glob("*/**/*.html"))
    assert {"index.html", "search.html", "09-importance.html"} <= {page.name for page in pages}
    with Audit(browser, built_book) as audit:
        return audit.run(pages)


@pytest.mark.parametrize("check", CHECKS)
def test_every_page_passes(findings, check):
    assert not findings[check], "\n".join(findings[check])


@pytest.fixture(params=["from disk", "under a sub-path"])
def root(request, built_book, tmp_path):
    if request.param == "from disk":
        yield f"{built_book.as_uri()}/"
        return
    (tmp_path / "courses").mkdir()
    (tmp_path / "courses" / "año 1").symlink_to(built_book)
    (tmp_path / "index.html").touch()
    with served(tmp_path) as (address, _):
        yield f"{address}courses/a%C3%B1o%201/"


def test_a_reader_opens_the_book_searches_it_and_reads_what_was_found(browser, root):
    with Visitor(browser, root) as visitor:
        page = visitor.page
        page.goto(f"{root}index.html", wait_until="commit")
        page.wait_for_url(f"{root}en/index.html")
        page.keyboard.press("Control+k")
        page.keyboard.type("Vesely")
        page.keyboard.press("Enter")
        page.locator("#search-results a[href^='09-importance.html']").first.click()
        page.wait_for_url(f"{root}en/09-importance.html*")
        page.evaluate("MathJax.startup.promise.then(() => {})")
        assert page.locator("article mjx-container").count() > 100
        assert page.locator("article img").first.evaluate("image => image.naturalWidth") > 0
        assert visitor.findings == {}


def test_a_phone_has_the_contents_search_and_both_themes(browser, built_book):
    with Visitor(browser, f"{built_book.as_uri()}/") as visitor:
        page = visitor.page
        visitor.resize(PHONE)
        page.goto(f"{visitor.root}en/bibliography.html")
        for _ in range(3):  # through all the modes, from following the system to dark
            page.locator(".theme-switch-button").click()
            if page.get_attribute("html", "data-theme") == "dark":
                break
        page.locator(".primary-toggle").click()
        page.locator("dialog[open] a[href='index.html']").first.click()
        page.wait_for_url("**/en/index.html")
        assert page.get_attribute("html", "data-theme") == "dark"
        page.locator(".bd-header-article .search-button").click()
        assert page.locator("dialog[open] input[type=search]").is_visible()
        assert visitor.findings == {}


def test_the_themes_dead_weight_is_left_out(built_book):
    static = built_book / "en" / "_static"
    assert [x.name for x in static.rglob("*") if x.suffix in {".map", ".ttf", ".html", ".po"}] == []
    assert not (static / "scripts" / "fontawesome.js").exists()


SOUND_PAGE = r"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8"><title>Pumps</title><link rel="icon" href="data:,">
<style>
  @media (prefers-color-scheme: dark) {
    html { background: #111; color: #eee }
    a { color: #9cf }
    .paper { background: white }
    .washed { background: white; filter: contrast(0.3) }
    .dim { color: #444 }
  }
  @media (prefers-color-scheme: light) { .faint { color: #bbb } }
</style>
<script defer src="mathjax.js"></script></head>
<body><main><article><section id="top">
<h1>Pumps</h1>
<p>One costs $5 and two cost $9. <a href="sound.html#top">It works</a> with chance
<span class="math">\(p^2\)</span>, or <code>\frac</code>.</p>
<img class="paper" src="ink.png" alt="A rising black line">
<details><summary>More</summary>FAULTS</details>
</section></article></main></body></html>
"""
LONG = "a" * 70
# The check, the fault, and words that the finding must have.
FAULTS = [
    ("console", "<script>console.error('the seal leaks')</script>", "the seal leaks"),
    ("console", "<script>noSuchPump()</script>", "noSuchPump"),
    ("failed requests", "<script src='lost.js'></script>", "lost.js"),
    ("outside requests", "<script src='OTHER_SITE/counter.js'></script>", "counter.js"),
    ("formulas", "<p>The rate $x_1$ is bare.</p>", "raw TeX: $x_1$"),
    ("formulas", r"<p class='math'>\(\frac{1}\)</p>", "MathJax says: Missing argument"),
    ("formulas", r"<p class='math'>\(\hazard(t)\)</p>", r"unknown macro: \hazard"),
    ("formulas", r"<p class='math'>\(x^{2\)</p>", "not drawn in full"),
    (
        "formulas",
        rf"<style>#long svg {{ width: 99px }}</style><p id='long'>\({LONG}\)</p>",
        "shrunk to",
    ),
    ("links", "<p><a href='lost.html'>Lost</a></p>", "lost.html"),
    ("links", "<p><a href='sound.html#nowhere'>Nowhere</a></p>", "#nowhere"),
    ("links", "<p><a href='/sound.html'>From the root</a></p>", "file:///sound.html"),
    ("width", "<p style='width: 500px'>Wide</p>", 'too wide at 375 px: p in #top "Wide"'),
    ("width", f"<pre style='overflow: hidden'>{LONG}</pre>", "cut off at 375 px"),
    ("keyboard", f"<pre style='overflow: auto'>{LONG}</pre>", "takes no focus"),
    ("accessibility", "<button></button>", "button-name"),
    ("accessibility", "<ul><p>No item</p></ul>", "list: ul"),
    ("light colours", "<p class='faint'>Faint</p>", "color-contrast: p.faint"),
    ("dark colours", "<p class='dim'>Dim</p>", "color-contrast: p.dim"),
    ("figures", "<img class='paper' src='ink.png?1' alt='ink.png'>", "?1 is not described"),
    ("figures", "<img src='ink.png?2' alt='Black on nothing'>", "?2 loses"),
    ("figures", "<img class='washed' src='ink.png?3' alt='Behind a filter'>", "?3 loses"),
    ("figures", "<svg aria-label='A pump'><text y='20'>Black</text></svg>", "faint lettering"),
    ("figures", "<svg><text y='20' fill='white'>A</text></svg>", '"A" is not described'),
]
MOUSE_ONLY = "<div class='toggle-hidden' onclick='this.className = null'>Solution</div>"


@pytest.fixture(scope="module")
def trial(browser, built_book, tmp_path_factory):
    """The findings on a sound page and on one with every fault, folded away."""
    folder = tmp_path_factory.mktemp("faulty")
    shutil.copyfile(next(built_book.rglob("tex-svg-full.js")), folder / "mathjax.js")
    ink = Image.new("RGBA", (200, 100))
    ImageDraw.Draw(ink).line([0, 100, 200, 0], fill="black", width=4)
    ink.save(folder / "ink.png")
    (folder / "index.html").touch()
    with served(folder) as (other_site, connections), Audit(browser, folder) as audit:
        faults = "\n".join(html for _, html, _ in FAULTS).replace("OTHER_SITE/", other_site)
        faulty = SOUND_PAGE.replace("FAULTS", faults).replace("</h1>", f"</h1>{MOUSE_ONLY}")
        (folder / "sound.html").write_text(SOUND_PAGE, "utf-8")
        (folder / "faulty.html").write_text(faulty, "utf-8")
        found = audit.run([folder / "sound.html", folder / "faulty.html"])
    assert connections == []
    return found


@pytest.mark.parametrize(
    ("check", "words"),
    [(check, words) for check, _, words in FAULTS] + [("keyboard", "Enter does not open")],
)
def test_a_fault_is_found(trial, check, words):
    assert any(x.startswith("faulty.html") and words in x for x in trial[check]), trial[check]


def test_every_check_is_tried_and_passes_a_sound_page(trial):
    assert set(trial) == {check for check, _, _ in FAULTS} == set(CHECKS)
    assert [x for found in trial.values() for x in found if x.startswith("sound.html")] == []
