"""All the explorers on one page of a tiny book, driven by keyboard in Chromium."""

import re

import pytest
import yaml
from support.tools import browser_page, served

from relteach._paths import content_directory
from relteach.explorers._extension import EXPLORERS
from relteach.publish import BookError
from relteach.publish._build import _run_sphinx

pytestmark = pytest.mark.xdist_group("explorers")

AWKWARD = "</script><i>$jam$"
SET_UP = f"""---
file_format: mystnb
kernelspec: {{name: python3, display_name: Python 3}}
---
# Play
```{{code-cell}} ipython3
import relteach as rt
life, vote = rt.Weibull(shape=1, scale=8), rt.k_out_of_n(2, 1, 2, 3)
tests = {{2: rt.LifeData([1, 2, 2, 2], [1, 0, 0, 0]), 4: rt.LifeData([1, 3, 4, 4], [1, 1, 0, 0])}}
systems = {{"bridge": rt.bridge(), "bypass": rt.parallel(1, rt.series(2, 3))}}
lives = {{i: rt.Exponential(rate=i) for i in (1, 2, 3)}}
repair = rt.Exponential(scale=2)
line = rt.Line([rt.FailureMode(name, life, repair) for name in ({AWKWARD!r}, "glue")])
```
"""
USING = {
    "weibull-shape": "shapes=[0.5, 1, 2], start=life, until=20",
    "end-of-test": "tests=tests, truth=life, start=2",
    "failing-components": "systems=systems",
    "rank-reversal": "system=vote, lives=lives, times=[0.1, 1], start=0.1",
    "inherited-hazard": "systems=systems, shapes=[1, 1.4], start=life, until=24",
    "cured-modes": "line=line",
}


def explorer(name, figure, using):
    return f"\n```{{explorer}} {name}\n:figure: {figure}\n:using: {using}\n\nTry it.\n```\n"


@pytest.fixture(scope="module")
def tiny_book(tmp_path_factory):
    """The site, and the builder's complaints about the three faulty explorers at its end."""
    scratch = tmp_path_factory.mktemp("explorers")
    page = SET_UP
    for name, using in USING.items():
        page += f"\n```{{figure}} still.svg\n:name: {name}\n:alt: A still.\n\nA caption.\n```\n"
        page += explorer(name, name, using)
    page += explorer("kaleidoscope", "cured-modes", "line=line")
    page += explorer("cured-modes", "fig-lost", "line=line")
    page += explorer("cured-modes", "cured-modes", "line=lien")
    files = {
        "_config.yml": "sphinx: {extra_extensions: [relteach.explorers._extension]}",
        "_toc.yml": "format: jb-book\nroot: index\nchapters:\n- file: play\n",
        "index.md": "# Tiny\n",
        "play.md": page,
        "still.svg": '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="60"/>',
    }
    (scratch / "book").mkdir()
    for name, text in files.items():
        (scratch / "book" / name).write_text(text, "utf-8")
    with pytest.raises(BookError) as caught:
        _run_sphinx(scratch, None)
    return scratch / "html", str(caught.value)


def test_each_part_of_the_book_has_an_explorer():
    book, used = content_directory("book"), []
    parts = yaml.safe_load((book / "_toc.yml").read_text("utf-8"))["parts"]
    for part in (part for part in parts if part["caption"].startswith("Part")):
        text = "".join((book / f"{x['file']}.md").read_text("utf-8") for x in part["chapters"])
        names = re.findall(r"\{explorer\} (\S+)", text)
        assert names, part["caption"]
        used += names
    assert set(used) == set(EXPLORERS) == set(USING)


def test_a_faulty_explorer_fails_the_build_and_says_why(tiny_book):
    unknown, no_figure, misspelt = tiny_book[1].splitlines()[1:]
    assert "no explorer 'kaleidoscope'. Choose from weibull-shape" in unknown
    assert "No figure above this explorer is named 'fig-lost'" in no_figure
    assert re.match(r"play\.md:\d+.*NameError: name 'lien'", misspelt)


def test_only_pages_with_explorers_load_their_script(tiny_book):
    site = tiny_book[0]
    assert "explorers.js" in (site / "play.html").read_text("utf-8")
    assert "explorers." not in (site / "index.html").read_text("utf-8")
    assert "greenwood" not in (site / "searchindex.js").read_text("utf-8")


@pytest.fixture(scope="module")
def page(tiny_book):
    with served(tiny_book[0]) as (address, _), browser_page() as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(f"{address}play.html")
        yield page
    assert not errors


def play(page, name, *keys):
    """Press keys from an explorer's first control on. Gives the figure and its new sentence."""
    figure = page.locator(f"#{name}.explorer[data-ready]")
    before = figure.locator(".explorer-live > div").inner_html()
    figure.locator("input").first.focus()
    for key in keys:
        page.keyboard.press(key)
    assert figure.locator(".explorer-live > div").inner_html() != before
    return figure, figure.get_by_role("status").inner_text()


def test_sliding_the_shape_draws_the_hazard_at_its_place_on_the_axes(page):
    figure, says = play(page, "weibull-shape", "ArrowRight")
    assert says.startswith("With β = 2.0 the hazard rises")
    assert figure.get_by_role("slider", name="Shape β").get_attribute("aria-valuetext") == "2.0"
    chart = figure.get_by_role("img", name="hazard")
    x, y = map(float, chart.locator(".first path").get_attribute("d").split("L")[-1].split())

    def tick(text, coordinate):
        return float(chart.get_by_text(text, exact=True).get_attribute(coordinate))

    share = (2 / 8 * 20 / 8 - 0.2) / (0.4 - 0.2)  # h(20), measured from one tick to the next
    height = tick("0.2", "y") + share * (tick("0.4", "y") - tick("0.2", "y"))
    assert (x, y) == pytest.approx((tick("20", "x"), height), abs=0.1)


def test_a_longer_test_shows_another_failure(page):
    figure, says = play(page, "end-of-test", "End")
    assert "2 failed, 0 withdrawn, 2 still running. The estimate of R(4) is 0.50" in says
    assert figure.get_by_role("img", name="units").locator(".second path").count() == 2


def test_components_are_failed_and_repaired(page):
    figure, says = play(page, "failing-components", "Tab", "Tab", "Space", "Tab", "Tab", "Enter")
    assert says.startswith("Failed: 2, 4. The system works: φ = 1. Critical: 1, 3, 5.")
    assert figure.get_by_role("button", pressed=True).all_inner_texts() == ["2", "4"]
    assert figure.locator("button.critical").all_inner_texts() == ["1", "3", "5"]
    figure.get_by_role("button", name="Repair all").press("Enter")
    assert figure.locator("button.failed, button.critical").count() == 0
    _, says = play(page, "failing-components", "ArrowRight", "Tab", "Space", "Tab", "Space")
    assert says.startswith("Failed: 1, 2. The system has failed")
    assert figure.locator("button.block").count() == 3


def test_the_ranking_reverses(page):
    figure, says = play(page, "rank-reversal", "ArrowRight")
    assert "sensor 3, then sensor 2, then sensor 1. Reversals so far: 3 of 3" in says
    assert figure.get_by_role("img", name=re.compile("1st, sensor 3.*3rd, sensor 1")).is_visible()


def test_wear_hides_the_fall_in_the_hazard_of_the_bypass(page):
    figure, says = play(page, "inherited-hazard", "ArrowRight")
    assert "u from 0.00 to 0.24" in says
    assert "falls from 11.5 years on" in says  # where exp(−t/8) = √5 − 2
    assert figure.get_by_role("img").locator(".shade").count() == 2
    page.keyboard.press("Tab")
    page.keyboard.press("End")
    assert "never falls" in figure.get_by_role("status").inner_text()
    assert figure.get_by_role("img").locator(".shade").count() == 1


def test_a_mode_is_cured_and_its_name_stays_text(page):
    figure, says = play(page, "cured-modes", "Space")
    assert says.startswith(f"Without {AWKWARD}, availability rises by 13.3 points, to 80.0%.")
    assert figure.locator(".explorer-readings b").all_inner_texts() == ["80.0%", "8.0", "2.0"]
    assert figure.locator("i").count() == 0


def test_a_phone_gets_drawings_that_fit(page):
    page.set_viewport_size({"width": 375, "height": 700})
    page.wait_for_function(
        """() => [...document.querySelectorAll(".explorer svg")]
            .every((svg) => svg.getBoundingClientRect().right <= 375)"""
    )
    assert page.evaluate("document.documentElement.scrollWidth") == 375


def test_the_stills_show_in_print_and_without_scripts(page):
    def showing(page):
        parts = ".explorer img", ".explorer-live", ".explorer-to-try", ".explorer figcaption"
        return [page.locator(f"{part}:visible").count() for part in parts]

    assert showing(page) == [0, 6, 6, 6]
    page.emulate_media(media="print")
    on_paper = showing(page)
    page.emulate_media(media="screen")
    assert on_paper == [6, 0, 0, 6]
    with page.context.browser.new_context(java_script_enabled=False) as context:
        plain = context.new_page()
        plain.route(re.compile(r"^(?!http://127\.0\.0\.1:)"), lambda route: route.abort())
        plain.goto(page.url)
        assert showing(plain) == [6, 0, 0, 6]
