"""A class through the real commands and real nbgrader."""

import csv
import json
import shutil
import zipfile

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from nbgrader.api import Gradebook
from support.tiny import NAME, Work, grades, run, write_exercise

from relteach.course._directory import Course
from relteach.course._submission import stored_result

pytestmark = pytest.mark.xdist_group("round-trip")

MARKUP = "<script>alert(1)</script>"


def gradebook(course):
    return Gradebook(f"sqlite:///{course / 'gradebook.db'}", "reliability")


def stored_scores(course):
    with gradebook(course) as book:
        return {
            (submission.student_id, grade.name): (grade.auto_score, grade.needs_manual_grade)
            for submission in book.assignment_submissions("T1")
            for grade in submission.notebooks[0].grades
        }


def handed_in(course):
    return {x: x.read_bytes() for x in (course / "submitted").rglob("*") if x.is_file()}


@pytest.fixture(scope="module")
def ungraded(tmp_path_factory):
    course = tmp_path_factory.mktemp("course") / "curso de año"
    assert run("init", course, cwd=course.parent).returncode == 0
    exercise = write_exercise(course / "exercises")
    assert run("release", "T1", cwd=course).returncode == 0

    def path(student, name=NAME):
        (course / "submitted" / student / "T1").mkdir(parents=True)
        return course / "submitted" / student / "T1" / name

    Work(exercise, "ana").save(path("ana"))
    copied = Work(exercise, "ana")
    copied.notebook.metadata.kernelspec.name = "conda-env-mine-py"
    copied.save(path("copier"))
    with zipfile.ZipFile(path("zipper", "hw.zip"), "w") as archive:
        archive.writestr("work/hw (1).ipynb", nbformat.writes(Work(exercise, "zipper").notebook))
    shutil.copyfile(course / "release" / "T1" / NAME, path("blank"))
    mistaken = (
        Work(exercise, "Muñoz").set("total-answer", "total = task1.a - task1.b").paste("total")
    )
    mistaken.set("powers-answer", f"powers = {MARKUP!r}\nexit()").set("why", MARKUP).delete(
        "double"
    )
    mistaken.save(path("Muñoz", "hw (1).ipynb"), "cp1252")
    Work(exercise, "=1+1").strip_metadata().save(path("=1+1"), "utf-8-sig")
    path("corrupt").write_text('{"cells": [')
    path("empty").write_text("")
    path("pdf", "hw.pdf").write_bytes(b"%PDF-1.7")
    Work(exercise, "other").set("setup", 'relteach.notebook.begin("09", student="x")').save(
        path("other")
    )
    with gradebook(course) as book:
        book.add_student("absent")
    return course


@pytest.fixture(scope="module")
def graded(ungraded, tmp_path_factory):
    course = shutil.copytree(ungraded, tmp_path_factory.mktemp("graded") / "course")
    before = handed_in(course)
    done = run("grade", "T1", "--jobs", 2, cwd=course)
    assert done.returncode == 0 and "6 graded, 4 for review, 1 missing" in done.stdout
    assert "Warning" not in done.stderr
    assert handed_in(course) == before
    return course


def test_the_table_of_grades(graded):
    rows = grades(graded, "T1")
    columns = [
        "student",
        "score",
        "max_score",
        "status",
        "flags",
        "total",
        "double",
        "powers",
        "why",
    ]
    assert list(rows["ana"]) == columns
    assert {student: (row["status"], row["score"]) for student, row in rows.items()} == {
        "ana": ("graded", "9"),
        "copier": ("graded", "9"),
        "zipper": ("graded", "9"),
        "'=1+1": ("graded", "9"),
        "Muñoz": ("graded", "3"),
        "blank": ("graded", "0"),
        **dict.fromkeys(["corrupt", "empty", "pdf", "other"], ("review", "")),
        "absent": ("missing", ""),
    }
    assert [rows["ana"][x] for x in ("max_score", "powers", "why")] == ["10", "4", ""]
    assert rows["corrupt"]["total"] == "" and rows["blank"]["why"] == "0"
    for student, flag in [
        ("ana", "written answer why awaits"),
        ("ana", "id shared with copier"),
        ("copier", "differs from the roster's"),
        ("corrupt", "damaged"),
        ("empty", "is empty"),
        ("pdf", "hw.pdf"),
        ("other", "assignment 09"),
    ]:
        assert flag in rows[student]["flags"]


def test_feedback(graded):
    pages = {x.parts[-3]: x.read_text("utf-8") for x in graded.glob("feedback/*/T1/*.html")}
    assert len(pages) == 10 and "absent" not in pages
    page = pages["Muñoz"]
    assert "subtracting" in page and "Add them." in page and "Birnbaum importance" in page
    assert "<script" not in page and "&lt;script&gt;" in page and "SystemExit" in page
    assert "This is not a zero" in pages["corrupt"]


def test_plain_nbgrader_gives_the_same_marks(ungraded, graded, tmp_path):
    course = shutil.copytree(ungraded, tmp_path / "course")
    assert run("autograde", "T1", cwd=course, module="nbgrader").returncode == 0
    # nbgrader passes over a folder that has no notebook, and so gives it no marks.
    expected = {
        key: x for key, x in stored_scores(graded).items() if key[0] not in ("pdf", "zipper")
    }
    assert stored_scores(course) == expected
    assert expected["ana", "powers"] == (4, False) and expected["corrupt", "total"] == (None, True)
    assert run("grade", "T1", cwd=course).returncode == 0
    assert grades(course, "T1") == grades(graded, "T1")


def test_nbgrader_s_export_shows_no_unknown_score_as_zero(graded):
    assert run("export", "--to", "all.csv", cwd=graded, module="nbgrader").returncode == 0
    with (graded / "all.csv").open(encoding="utf-8", newline="") as file:
        scores = {row["student_id"]: row["score"] for row in csv.DictReader(file)}
    assert [scores[x] for x in ("ana", "blank", "corrupt", "absent")] == ["9", "0", "", ""]


def test_marks_by_hand_count_and_outlast_grading_again(graded, tmp_path):
    course = shutil.copytree(graded, tmp_path / "course")
    with gradebook(course) as book:
        place = "T1-tiny", "T1"
        book.find_grade("why", *place, "ana").manual_score = 0.5
        book.find_comment("why", *place, "ana").manual_comment = "Half <right>."
        for name in "total", "double", "powers", "why":
            book.find_grade(name, *place, "pdf").manual_score = 1
        book.db.commit()
    path = course / "submitted" / "ana" / "T1" / NAME
    path.write_text(path.read_text("utf-8").replace("task1.a + task1.b", "0"), "utf-8")
    untouched = (course / "autograded" / "copier" / "T1" / NAME).stat().st_mtime_ns
    assert run("grade", "T1", cwd=course).returncode == 0
    rows = grades(course, "T1")
    assert (rows["ana"]["score"], rows["pdf"]["score"], rows["pdf"]["status"]) == (
        "7.5",
        "4",
        "graded",
    )
    assert "awaits" not in rows["ana"]["flags"]
    assert "Half &lt;right&gt;." in (course / "feedback/ana/T1/T1-tiny.html").read_text("utf-8")
    assert (course / "autograded" / "copier" / "T1" / NAME).stat().st_mtime_ns == untouched


def test_check_agrees_with_the_grader(graded):
    def check(student):
        (path,) = (graded / "submitted" / student / "T1").iterdir()
        done = run("check", path, "--json", cwd=graded)
        result = json.loads(done.stdout)
        stored = stored_result(Course(graded), "T1", student)
        assert result.get("problems", []) == stored.problems
        assert bool(stored.problems) == (student == "Muñoz")
        return done.returncode, result["score"], result["max_score"]

    assert [check(x) for x in ("ana", "Muñoz", "corrupt")] == [
        (0, 9, 9),
        (1, 3, 9),
        (2, None, None),
    ]


def test_without_its_hook_nbgrader_gives_no_free_marks(ungraded, tmp_path):
    course = shutil.copytree(ungraded, tmp_path / "course")
    config = course / "nbgrader_config.py"
    config.write_text(config.read_text().replace("relteach.course.configure(c)", ""))
    assert "relteach.course.configure(c)" in run("init", ".", cwd=course).stderr
    run("autograde", "T1", "--student", "blank", cwd=course, module="nbgrader")
    assert {score for score, _ in stored_scores(course).values()} == {0}


def test_an_ordinary_nbgrader_assignment_works_in_the_same_course(ungraded, tmp_path):
    course = shutil.copytree(ungraded, tmp_path / "course")
    roles = {"schema_version": 3, "grade_id": "t", "grade": True, "solution": False, "locked": True}
    cell = new_code_cell("assert 1 + 1 == 2", metadata={"nbgrader": roles | {"points": 5}})
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    (course / "source" / "quiz").mkdir()
    nbformat.write(
        new_notebook(cells=[cell], metadata={"kernelspec": kernel}), course / "source/quiz/q.ipynb"
    )
    assert run("generate_assignment", "quiz", cwd=course, module="nbgrader").returncode == 0
    shutil.copytree(course / "release" / "quiz", course / "submitted" / "ana" / "quiz")
    assert run("autograde", "quiz", cwd=course, module="nbgrader").returncode == 0
    with gradebook(course) as book:
        assert book.find_submission("quiz", "ana").score == 5
