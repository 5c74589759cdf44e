"""A term's round by nbgrader's own exchange, with the written answers marked in a real browser."""

import base64
import io
import json
import os
import shutil
import subprocess
import sys
import time
from contextlib import suppress

import nbformat
import psutil
import pytest
from nbgrader.api import Gradebook
from nbgrader.converters import GenerateAssignment
from PIL import Image
from support.tiny import NAME, Work, grades, run, write_exercise
from support.tools import browser_page

from relteach.course._directory import init_course
from relteach.course._grading import grade
from relteach.course._nbgrader import convert
from relteach.course._release import release
from relteach.course._results import write_results

pytestmark = pytest.mark.xdist_group("formgrader")

ACTIVE = "<img src=x onerror='window.ran = 1'><script>window.ran = 1</script>"
HOSTILE_TEXT = f"""**Because** $a<b$. {ACTIVE}

![drawn](attachment:my%20plot.png) ![lost](attachment:gone.png)
 ![" onload="window.ran = 1](attachment:a.png) ![x](attachment:b.svg)
[link](javascript:window.ran=1) ![far](http://127.0.0.1:9/seen.png) [ref][r]

[r]: javascript:window.ran=1

```mermaid
{ACTIVE}
```

# &lt;script&gt;window.ran = 1&lt;/script&gt;

$$&lt;img src=x onerror='window.ran = 1'&gt; \\href{{javascript:1}}{{x}}$$
"""
HOSTILE_CODE = f"""
for kind in "text/html", "text/markdown", "text/latex", "image/svg+xml", "image/png", "text/plain":
    display({{kind: {ACTIVE!r}}}, raw=True)
display({{"application/javascript": "window.ran = 1"}}, raw=True)
print({ACTIVE!r})
powers = {ACTIVE!r}
raise ValueError({ACTIVE!r})
"""


def picture():
    Image.new("RGB", (40, 20), "teal").save(file := io.BytesIO(), "png")
    return base64.b64encode(file.getvalue()).decode()


@pytest.fixture(scope="module")
def home(tmp_path_factory):
    return tmp_path_factory.mktemp("formgrader")


def nbgrader(home, *arguments, cwd):
    where = f"--Exchange.root={home / 'exchange'}", f"--Exchange.cache={home / 'cache'}"
    done = run(*arguments, *where, "--course=reliability", cwd=cwd, module="nbgrader")
    assert done.returncode == 0, done.stderr


@pytest.fixture(scope="module")
def course(home):
    """One student hands in through the exchange. Another's text and output try to run scripts."""
    course, *_ = init_course(home / "course")
    shutil.rmtree(course.exercises)
    exercise = write_exercise(course.exercises)
    release(course, exercise)
    for folder in "exchange", "student":
        (home / folder).mkdir()
    nbgrader(home, "release_assignment", "T1", cwd=course.root)
    nbgrader(home, "fetch_assignment", "T1", cwd=home / "student")
    fetched = home / "student" / "T1" / NAME
    work = Work(exercise, "ana")
    work.notebook = nbformat.read(fetched, 4)
    work.cells = work.notebook.cells
    work.set("student", 'STUDENT = "ana"').set("total-answer", "total = task1.a + task1.b")
    work.set("why", "It follows.").save(fetched)
    nbgrader(home, "submit", "T1", "--student=ana", cwd=home / "student")
    nbgrader(home, "collect", "T1", cwd=course.root)

    hostile = Work(exercise, "bea").set("why", HOSTILE_TEXT).set("powers-answer", HOSTILE_CODE)
    hostile.cell("why").attachments = {
        "my plot.png": {"image/png": picture()},
        "a.png": {"image/png": picture()},
        "b.svg": {"image/png": f'"{ACTIVE}', "image/svg+xml": ACTIVE},
    }
    hostile.save(course.submission("T1", "bea") / NAME)
    assert [(row.student, row.score) for row in grade(course, "T1")] == [("ana", 2), ("bea", 5)]
    return course


@pytest.fixture(scope="module")
def page(course, home):
    """Logged in to `jupyter lab`, started in the course as the guide says."""
    folders = {f"JUPYTER_{x}_DIR": str(home / x) for x in ("CONFIG", "DATA", "RUNTIME")}
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--port=0"]
    with browser_page() as page:
        server = psutil.Popen(
            [*command, "--ip=127.0.0.1", "--LabApp.extension_manager=readonly"],
            cwd=course.root,
            env=os.environ | folders,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        try:
            about = None
            while about is None:
                assert server.poll() is None
                time.sleep(0.2)
                with suppress(StopIteration, ValueError):
                    about = json.loads(next(home.glob("RUNTIME/jpserver-*.json")).read_bytes())
            page.base = about["url"]
            page.goto(f"{page.base}formgrader/gradebook?token={about['token']}")
            yield page
        finally:
            server.kill()
            server.wait()


def open_submission(page, course, student):
    with Gradebook(f"sqlite:///{course.root / 'gradebook.db'}", "reliability") as book:
        identifier = book.find_submission_notebook("T1-tiny", "T1", student).id
    page.goto(f"{page.base}formgrader/submissions/{identifier}/")
    page.wait_for_function("document.querySelector('#total').placeholder !== ''")


def enter(page, field, text, api):
    with page.expect_response(lambda x: x.request.method == "PUT" and f"/api/{api}/" in x.url):
        page.locator(field).press_sequentially(text)
        page.locator(field).blur()


def test_a_written_answer_is_marked_and_its_feedback_fetched(course, page, home):
    open_submission(page, course, "ana")
    shown = page.inner_text("body")
    assert "It follows." in shown and "Says why." in shown and "Store your answer in" in shown
    enter(page, "#why", "0,5", "grade")
    enter(page, "#why-comment", "Say <more>.", "comment")
    for rows in write_results(course, "T1"), grade(course, "T1", force=True):
        assert (rows[0].score, rows[0].comments) == (2.5, {"why": "Say <more>."})
    assert "awaits" not in grades(course.root, "T1")["ana"]["flags"]

    (ours,) = course.root.glob("feedback/ana/T1/*.html")
    page_of_ours = ours.read_bytes()
    shutil.rmtree(course.root / "feedback")
    assert run("generate_feedback", "T1", cwd=course.root, module="nbgrader").returncode == 0
    assert ours.read_bytes() == page_of_ours
    write_results(course, "T1")
    nbgrader(home, "release_feedback", "T1", cwd=course.root)
    nbgrader(home, "fetch_feedback", "T1", "--student=ana", cwd=home / "student")
    (fetched,) = home.glob("student/T1/feedback/*/*.html")
    assert "Say &lt;more&gt;." in fetched.read_text("utf-8")


def test_formgrader_s_generate_button_writes_what_release_wrote(course):
    before = (course.root / "release" / "T1" / NAME).read_bytes()
    convert(GenerateAssignment, course.config(), "T1")
    assert (course.root / "release" / "T1" / NAME).read_bytes() == before


def test_a_student_s_text_and_output_are_inert(course, page):
    open_submission(page, course, "bea")
    notebook = page.locator("#notebook-container")
    assert page.evaluate("window.ran") is None
    active = "script:not(#relteach), svg, [onerror], [onload], a[href^=javascript]"
    assert notebook.locator(active).count() == 0
    sources = notebook.locator("img").evaluate_all("all => all.map(x => x.getAttribute('src'))")
    assert sources.count(f"data:image/png;base64,{picture()}") == 2
    assert all(source.startswith("data:image/png") for source in sources)
    assert notebook.locator("strong", has_text="Because").count() == 1

    # The same text as the student wrote it does run there, so the checks above can fail.
    path = course.root / "autograded" / "bea" / "T1" / NAME
    stored = nbformat.read(path, 4)
    next(cell for cell in stored.cells if cell.id == "why").source = ACTIVE
    nbformat.write(stored, path)
    open_submission(page, course, "bea")
    assert page.evaluate("window.ran") == 1
