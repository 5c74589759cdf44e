"""Courses and rows for testing the feedback and the report, with no gradebook and no kernel."""

from bs4 import BeautifulSoup

from relteach._files import replace_file
from relteach.course._directory import Course
from relteach.course._grades import Row
from relteach.course._notebooks import as_bytes, master_notebook
from relteach.course._result import Result
from relteach.tasks._variant import Verdict

POINTS = {"total": 2, "double": 3, "powers": 4, "why": 1}  # of the tiny assignment
HOSTILE = "\"'><script>alert(1)</script><img src=x onerror=alert(2)>`<b>`{{ 7*7 }}\u202e\ud800\0"


def course_with(root, exercise, **state):
    """As much of a released course as the pages read."""
    course = Course(root)
    course.save_state({"format": 1, "written": {}, **state})
    tasks = course.released_tasks(exercise.number)
    replace_file(tasks, exercise.tasks_path.read_bytes())
    replace_file(tasks.with_name(exercise.notebook_name), as_bytes(master_notebook(exercise)))
    return course


def graded(student, *, variant=None, problems=(), verdicts=None, scores=None, **fields):
    """A row of the tiny assignment, with full marks but for the scores that are given."""
    scores = POINTS | (scores or {})
    plain = {
        name: Verdict("right" if x == POINTS[name] else "wrong", x, POINTS[name], "")
        for name, x in scores.items()
    }
    result = Result("T1", variant or student, plain | (verdicts or {}), problems=list(problems))
    return Row(student, "graded", 10, result=result, scores=scores, **fields)


def parsed(html):
    return BeautifulSoup(html, "html.parser")


def words(element):
    return " ".join(element.get_text().split())


def assert_inert(page):
    tags = page.find_all()
    assert not {tag.name for tag in tags} & {"script", "img", "link", "iframe", "object", "form"}
    assert not [name for tag in tags for name in tag.attrs if name.startswith(("on", "src"))]
    assert "default-src 'none'" in page.find("meta", {"http-equiv": True})["content"]
    assert "url(" not in page.style.string and not set("\u202e\ud800\0") & set(str(page))
