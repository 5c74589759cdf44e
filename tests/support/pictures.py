"""Remakes the README's pictures from a folder that `relteach demo` made.

cd tests && python -m support.pictures ../relteach-demo
"""

import io
import sys
from pathlib import Path

from PIL import Image

from relteach.cli._anyone import _DEMO_ASSIGNMENT, _DEMO_STUDENT
from relteach.course._directory import Course
from relteach.course._pages._feedback import feedback_path
from relteach.course._simulated_class import simulated_id
from support.tools import browser_page

PICTURES = Path(__file__).parents[2] / "docs" / "pictures"
MOST_BYTES = 200_000


def picture_the_book(page, demo):
    page.set_viewport_size({"width": 1300, "height": 860})
    page.goto((demo / "book" / "en" / "06-structure.html").as_uri())
    page.evaluate("MathJax.startup.promise.then(() => {})")
    explorer = page.locator("figure.explorer").first
    explorer.locator("button.block").first.click()
    page.mouse.move(0, 0)
    explorer.evaluate(
        "x => scrollBy({top: x.getBoundingClientRect().top - 80, behavior: 'instant'})"
    )
    page.locator("#pst-primary-sidebar").evaluate("x => x.scrollTo({top: 0, behavior: 'instant'})")
    save(page, "book.png")


def picture_the_feedback(page, demo):
    page.set_viewport_size({"width": 900, "height": 1000})
    page.goto(feedback_path(Course(demo), _DEMO_ASSIGNMENT, simulated_id(_DEMO_STUDENT)).as_uri())
    save(page, "feedback.png")


def save(page, name):
    small = io.BytesIO()
    with Image.open(io.BytesIO(page.screenshot(animations="disabled"))) as shot:
        colours = shot.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
    colours.save(small, "PNG", optimize=True)
    if small.tell() > MOST_BYTES:
        sys.exit(f"{name} would take {small.tell():,} bytes. Show less of the page.")
    PICTURES.mkdir(exist_ok=True)
    (PICTURES / name).write_bytes(small.getvalue())
    print(f"{PICTURES / name}: {small.tell():,} bytes")


if __name__ == "__main__":
    if len(sys.argv) != 2 or not (Path(sys.argv[1]) / "book").is_dir():
        sys.exit("Name a folder that `relteach demo` made.")
    with browser_page() as page:
        picture_the_book(page, Path(sys.argv[1]).resolve())
        picture_the_feedback(page, Path(sys.argv[1]).resolve())
