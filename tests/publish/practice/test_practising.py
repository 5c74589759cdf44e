"""A reader practises in the built book, opened from disk."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect
from support.tools import chromium, new_page

pytestmark = pytest.mark.xdist_group("book")

CHAPTER = "09-importance.html"
BLACKOUTS, UPGRADE = "practice-09-vesely-fussell", "practice-09-upgrade"
STORED = Path(__file__).with_name("progress-format-1.json")
KEY = "relteach-progress"


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def visit(browser, built_book):
    """Opens a page in a browser that has stored nothing, and fails on any error of a script."""
    page, errors = new_page(browser), []
    page.on("pageerror", lambda error: errors.append(error))

    def visit(name, with_formulas=False):
        if not with_formulas:  # they take most of a page's time
            page.route("**/tex-svg-full.js", lambda route: route.fulfill(body=""), times=1)
        page.goto((built_book / "en" / name).as_uri())
        return page

    yield visit
    page.close()
    assert errors == []


def in_words(tag):
    return " ".join(tag.text_content().split())


def answer(page, name, text):
    box = page.locator(f"#{name}")
    box.get_by_role("textbox").fill(text)
    page.keyboard.press("Enter")
    return in_words(box.get_by_role("status"))


def total(page):
    return in_words(page.locator(".practice-total"))


def test_a_whole_round_of_practice_by_keyboard_alone(visit, problems):
    page, problem = visit(CHAPTER, with_formulas=True), problems[UPGRADE]
    box, keys = page.locator(f"#{UPGRADE}"), page.keyboard
    first, second = problem["variants"][:2]

    def tab_to(control):
        for _ in range(12):
            if control.evaluate("x => x === document.activeElement"):
                return
            keys.press("Tab")
        pytest.fail(f"Tab does not reach {control}")

    def enter(handed):
        box.get_by_role("heading").focus()
        for menu, [name] in zip(
            box.get_by_role("combobox").all(), handed["entries"]["order"]["value"], strict=True
        ):
            tab_to(menu)
            keys.press("Home")
            for _ in range(menu.locator("option").all_text_contents().index(name)):
                keys.press("ArrowDown")
        tab_to(box.get_by_label("gain"))
        keys.press("Control+a")
        keys.type(f"{100 * handed['entries']['gain']['value']:.6f} %".replace(".", ","))
        keys.press("Enter")
        return in_words(box.get_by_role("status"))

    mistake = problem["mistakes"][2]
    assert enter(first["mistaken"][2]) == (
        f"Partly right. This looks like “{mistake['name']}”. {mistake['hint']}"
    )
    tab_to(box.locator("summary"))
    keys.press("Enter")
    expect(box.locator(".practice-solution mjx-container").first).to_be_visible(timeout=60_000)
    assert "take new numbers to make it count" in enter(first["right"])
    assert "Solved" not in in_words(box.locator(".practice-standing"))

    before = in_words(box.locator(".practice-statement"))
    tab_to(box.get_by_role("button", name="New numbers"))
    keys.press("Space")
    assert in_words(box.locator(".practice-statement")) != before
    expect(box.locator("summary + div")).to_be_empty()
    assert enter(second["right"]) == "Right."
    assert in_words(box.locator(".practice-standing")) == "Numbers 2 of 20 · Solved"

    visit("index.html")
    assert total(page).startswith(f"You have solved 1 of {len(problems)} practice tasks.")
    assert in_words(page.locator(f"[data-page='{CHAPTER}'] .practice-count")) == "1 of 7"
    next_box = page.get_by_role("link", name="Go on").get_attribute("href")
    assert next_box == f"{CHAPTER}#practice-09-structural"


def test_typed_text_stays_text_and_outlasts_a_reload(visit):
    page, markup = visit(CHAPTER), "<img src=x onerror=undefined_name>"
    assert answer(page, BLACKOUTS, "") == "There is no answer yet."
    assert answer(page, BLACKOUTS, "1,234").startswith("Wrong.")
    expect(page.locator(f"#{BLACKOUTS} .practice-echo")).to_have_text("Read as 1.234")
    assert answer(page, BLACKOUTS, "(" * 2000).startswith("Not marked.")
    page.locator(f"#{BLACKOUTS}").get_by_role("button", name="New numbers").click()
    assert answer(page, BLACKOUTS, markup).startswith("Not marked. It cannot be read from “<img")
    assert page.locator(f"#{BLACKOUTS} form img").count() == 0
    visit("index.html")
    visit(CHAPTER)
    expect(page.locator(f"#{BLACKOUTS}").get_by_role("textbox")).to_have_value(markup)
    expect(page.locator(f"#{BLACKOUTS} .practice-standing")).to_have_text("Numbers 2 of 20")


def test_a_solution_that_was_read_stays_read_and_printing_reads_none(visit, problems):
    page, variants = visit(CHAPTER), problems[BLACKOUTS]["variants"]
    box = page.locator(f"#{BLACKOUTS}")
    new_numbers = box.get_by_role("button", name="New numbers")
    box.locator("summary").click()
    expect(box.locator("summary + div")).not_to_be_empty()
    new_numbers.evaluate("button => { for (let i = 0; i < 20; i++) button.click() }")
    assert "You have seen" in answer(page, BLACKOUTS, str(variants[0]["right"]))
    new_numbers.click()
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    on_paper = in_words(box.locator(":scope > .practice-answer")).removeprefix("Answer: ")
    assert float(on_paper) == pytest.approx(variants[1]["right"], rel=1e-5)
    assert answer(page, BLACKOUTS, on_paper) == "Right."


def test_stored_progress_opens_and_travels_in_a_file(visit, problems, tmp_path):
    page, stored = visit("index.html"), json.loads(STORED.read_text("utf-8"))
    assert set(stored["tasks"]) <= set(problems), "Readers' progress is kept under these ids."
    solved = sum(bool(task.get("solved")) for task in stored["tasks"].values())
    picker, notice = page.locator("[type=file]"), page.locator(".practice-overview [role=status]")

    (tmp_path / "photo.json").write_bytes(b"\x89PNG")
    picker.set_input_files(tmp_path / "photo.json")
    expect(notice).to_contain_text("photo.json: The saved progress cannot be read")
    picker.set_input_files(STORED)
    expect(page.locator(".practice-total")).to_contain_text(f"solved {solved} of")
    with page.expect_download() as saved:
        page.get_by_role("button", name="Save to a file").click()
    again = json.loads(Path(saved.value.path()).read_text("utf-8"))
    assert again == {
        "format": 1,
        "tasks": {x: {"seen": []} | y for x, y in stored["tasks"].items()},
    }

    visit(CHAPTER)
    expect(page.locator(f"#{UPGRADE} .practice-standing")).to_have_text("Numbers 4 of 20 · Solved")
    expect(page.locator(f"#{UPGRADE}").get_by_label("gain")).to_have_value("0,02")
    visit("index.html")
    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Start again").click()
    assert total(page).startswith("You have solved 0 of")


def test_progress_from_a_later_book_is_left_whole(visit, problems):
    page, later = visit("index.html"), '{"format": 2, "chapters": []}'
    page.evaluate("([key, text]) => localStorage.setItem(key, text)", [KEY, later])
    visit(CHAPTER)
    assert answer(page, BLACKOUTS, str(problems[BLACKOUTS]["variants"][0]["right"])) == "Right."
    expect(page.locator(f"#{BLACKOUTS} .practice-standing")).to_contain_text("newer edition")
    assert page.evaluate("key => localStorage.getItem(key)", KEY) == later


def test_practice_works_where_nothing_can_be_stored(visit, problems):
    page = visit("index.html")
    page.add_init_script(
        "Storage.prototype.setItem = key => { if (/^relteach/.test(key)) throw 1 }"
    )
    visit(CHAPTER)
    assert answer(page, BLACKOUTS, str(problems[BLACKOUTS]["variants"][0]["right"])) == "Right."
    expect(page.locator(f"#{BLACKOUTS} .practice-standing")).to_contain_text("is not kept")


def test_mathjax_can_set_every_formula_of_every_variant(visit, problems):
    texts = (
        variant[part]
        for problem in problems.values()
        for variant in problem["variants"]
        for part in ("statement", "solution", "answer")
    )
    formulas = re.findall(r"(?s)\\\((.*?)\\\)|\\\[(.*?)\\\]", " ".join(texts))
    # Those that differ in their numbers alone stand or fall together.
    shapes = {re.sub(r"\d+(\.\d+)?", "0", "".join(x)): "".join(x) for x in formulas}
    page = visit("index.html")
    page.add_script_tag(url="_static/mathjax/tex-svg-full.js")
    faulty = page.evaluate(
        """async formulas => {
            await MathJax.startup.promise;
            const plain = x => new DOMParser().parseFromString(x, "text/html").body.textContent;
            const isFaulty = tex => /<merror|mathcolor="red"/.test(MathJax.tex2mml(tex));
            return plain(formulas.join("§§")).split("§§").filter(isFaulty);
        }""",
        [r"\frak{", r"\nosuchmacro", *shapes.values()],
    )
    assert faulty == [r"\frak{", r"\nosuchmacro"]
