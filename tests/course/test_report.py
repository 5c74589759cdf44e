import re
from urllib.parse import unquote

import numpy as np
import pytest
from support.pages import HOSTILE, POINTS, assert_inert, course_with, graded, parsed, words
from support.tiny import write_exercise

from relteach import InputError
from relteach.cli._anyone import _summarise
from relteach.course._grades import Row
from relteach.course._pages._class_figures import Spread
from relteach.course._pages._feedback import feedback_path
from relteach.course._pages._report import report_path, write_report
from relteach.course._simulated_download import SOUND
from relteach.tasks._variant import Verdict


@pytest.fixture(scope="module")
def course(tmp_path_factory):
    exercise = write_exercise(tmp_path_factory.mktemp("exercises"))
    return course_with(tmp_path_factory.mktemp("course"), exercise, book="../../../book/en")


def report(course, rows):
    write_report(course, "T1", rows)
    return parsed(report_path(course, "T1").read_text("utf-8"))


def random_class(size):
    rng = np.random.default_rng(7)
    ability = rng.uniform(size=(size, 1))
    marks = rng.binomial(2, ability, (size, 4)) / 2 * list(POINTS.values())
    scores = [dict(zip(POINTS, x, strict=True)) for x in marks.tolist()]
    return marks, [graded(f"s{i}", scores=x) for i, x in enumerate(scores)]


def test_the_figures_agree_with_numpy(course):
    marks, rows = random_class(200)
    page = report(course, [*rows, Row("held", "review", 10), Row("away", "missing", 10)])
    totals = marks.sum(axis=1)
    assert [x.string for x in page.select(".counts b")] == ["201", "200", "1", "1", "0", "1"]
    bars = [int(words(x) or 0) for x in page.select(".histogram b")]
    assert bars == np.histogram(totals, range(11))[0].tolist()
    said = re.findall(r"\d+(?:\.\d+)?", words(page.find(id="spread").find_next("p")))
    expected = [np.median(totals), totals.mean(), *np.percentile(totals, [0, 100, 25, 75])]
    assert list(map(float, said[1:7])) == pytest.approx(expected, abs=0.0501)
    for line, x, most in zip(page.select(".tasks tbody tr"), marks.T, POINTS.values(), strict=True):
        counts, share, discrimination = map(words, line("td"))
        right, wrong = sum(x == most), sum(x == 0)
        assert counts == f"{right} right {200 - right - wrong} partly right {wrong} wrong"
        assert share.endswith(f" {x.mean() / most:.0%}")
        assert discrimination.endswith(f" {np.corrcoef(x, totals - x)[0, 1]:.2f}")


@pytest.mark.parametrize("out_of", [0.3, 1, 7.5, 21, 22, 25, 100, 1_000])
def test_every_mark_is_in_one_bar(out_of):
    marks = [round(out_of * i / 30, 6) for i in range(31)]
    bars = Spread([*marks, out_of + 1], out_of, []).bars  # extra credit goes in the last
    assert 3 <= len(bars) <= 12 and bars[-1].high == pytest.approx(out_of)
    for bar in bars[:-1]:
        assert bar.students == sum(bar.low - 1e-9 <= x < bar.high - 1e-9 for x in marks)
    assert sum(bar.students for bar in bars) == 32


def test_an_unknown_score_is_never_a_zero(course):
    blank = {"why": Verdict("blank", 0, 1, "")}
    rows = [graded("a", scores={"why": None}), graded("b", scores={"why": 0}, verdicts=blank)]
    page = report(course, [*rows, Row("c", "review", 10), Row("d", "missing", 10)])
    assert "Marks are partial: 1 answer still" in words(page)
    assert "Of 9 points, the median is 9 and the mean 9." in words(page)
    assert re.search("1 blank 1 to mark Mean share of its points –$", words(page.select("tr")[4]))
    assert words(page.find(id="to-mark").find_next("ul")) == "a"
    rows[0] = graded("a", late_penalty=2)
    marked = words(report(course, rows))
    assert "partial" not in marked and "Of 10 points, the median is 8.5" in marked


@pytest.mark.parametrize(("size", "columns"), [(0, 0), (1, 3), (29, 3), (30, 4)])
def test_a_small_class_gets_no_figure_that_it_cannot_support(course, size, columns):
    page = report(course, [graded(f"s{i}") for i in range(size)])
    assert len(page.select(".tasks thead th")) == columns
    assert bool(page.figure) == (size > 1) and not re.search(r"\bnan\b", words(page.main))
    assert ("Nothing has been handed in" in words(page)) == (size == 0)
    assert all(page.find(id=x["href"][1:]) for x in page.select("a[href^='#']"))


def test_a_mistake_counts_where_it_cost_points(course):
    verdicts = {"total": Verdict("wrong", 0, 2, "Add them.", "subtracting")}
    rows = [
        graded(f"s{i}", scores={"total": x}, verdicts=verdicts) for i, x in enumerate([0, 1, 2])
    ]
    (line,) = report(course, rows).select(".mistakes tbody tr")
    assert words(line).startswith("2 of 3 Subtracting, in task 1. Add Add them. Chapter 9")
    assert line.a["href"].startswith("../book/en/09-importance.html#")


def test_the_most_urgent_submissions_come_first(course):
    rows = [
        graded("a", flags=["late by 2.0 h"]),
        graded("b", flags=["cell total was edited"]),
        graded("c", flags=["1 cell failed"], problems=["Cell 3 crashed Python."]),
        graded("d", flags=["late by 1.0 h", "id shared with z"]),
        graded("e", flags=["answer why changed after it was marked by hand"]),
        Row("f#1 é%", "review", 10, flags=["hw.ipynb is empty."]),
        graded("g", flags=["written answer why awaits marking"]),
    ]
    lines = report(course, rows).select(".cases tbody tr")
    assert [words(x.th)[0] for x in lines] == list("fedcba")
    assert [words(lines[i].ul) for i in (0, 3)] == ["hw.ipynb is empty.", "Cell 3 crashed Python."]
    link = course.root / "grades" / unquote(lines[0].a["href"].partition("#")[0])
    assert link.resolve() == feedback_path(course, "T1", "f#1 é%").resolve()


def test_a_long_list_is_folded_and_loses_nobody(course):
    page = report(course, [Row(f"s{i}", "review", 10, flags=["x" * 9_000]) for i in range(60)])
    assert len(page.select(".cases a")) == 60 and len(str(page)) < 60_000


@pytest.mark.parametrize("other", ["bubblewrap", "limits only", ""])
def test_it_warns_of_notebooks_that_ran_outside_a_sandbox(course, other):
    page = report(course, [graded("a", containment="bubblewrap"), graded("b", containment=other)])
    assert ("1 notebook ran with limits only, outside" in words(page)) == (other == "limits only")
    assert ("2 notebooks ran in bubblewrap" in words(page)) == (other == "bubblewrap")


def test_students_text_stays_text(course):
    row = graded("<i>", name=HOSTILE, flags=[HOSTILE], problems=[HOSTILE], scores={"why": None})
    page = report(course, [row, Row(HOSTILE, "missing", 10)])
    assert_inert(page)
    assert words(page).count("<script>alert(1)</script>") == 5 and not page.i


def test_the_same_rows_give_the_same_bytes(course):
    _, rows = random_class(40)
    for row in rows[::3]:
        row.flags.append("cell metadata lost")
    assert str(report(course, rows)) == str(report(course, rows[::-1]))


def test_the_demo_fails_if_a_sound_notebook_has_no_mark():
    rows = [graded(student) for student in sorted(SOUND)]
    rows[3] = Row(rows[3].student, "review", 10, flags=["Python could not be started."])
    with pytest.raises(InputError, match="simulated-04 could not be marked: Python could not"):
        _summarise(rows)
