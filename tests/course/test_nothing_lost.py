"""`grade` when it is killed, run twice at once, or run again after changes."""

import json
import os
import shutil
import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from datetime import datetime

import psutil
import pytest
from nbgrader.api import Gradebook
from support.tiny import NAME, Work, grades, run, write_exercise
from support.tools import assert_ended

from relteach import InputError
from relteach._files import replace_file
from relteach.course import _recording, _workers
from relteach.course._directory import Course, init_course
from relteach.course._grades import read_rows
from relteach.course._grading import grade
from relteach.course._lock import locked
from relteach.course._release import release
from relteach.course._results import write_results
from relteach.course._running._host import Host, MachineTrouble
from relteach.course._timestamps import timestamp_of
from relteach.tasks._library import find_exercise

pytestmark = pytest.mark.xdist_group("nothing-lost")

STUDENTS = [f"s{i}" for i in range(8)]
PLACE = "T1-tiny", "T1"


@pytest.fixture(scope="module")
def ungraded(tmp_path_factory):
    course, *_ = init_course(tmp_path_factory.mktemp("ungraded"))
    shutil.rmtree(course.exercises)
    exercise = write_exercise(course.exercises)
    release(course, exercise)
    for i, student in enumerate(STUDENTS):
        work = Work(exercise, student).set("why", f"Reason {i}.")
        if i % 2:
            work.set("total-answer", "total = task1.a - task1.b")
        if i % 3 == 2:
            work.set("powers-answer", "powers = [task3.x**2, np.random.random()]\n1 / 0")
        work.save(course.submission("T1", student) / NAME)
    return course


@pytest.fixture(scope="module", autouse=True)
def _one_host():
    """In this process each run would otherwise wait seconds for a keeper's imports."""
    made = {}

    class Shared(Host):
        def close(self):
            pass

    def host(containment, tasks):
        return made.get(containment.limits) or made.setdefault(
            containment.limits, Shared(containment)
        )

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(_workers, "Host", host)
        yield
    for shared in made.values():
        Host.close(shared)


def copy_of(course, folder):
    return Course(shutil.copytree(course.root, folder / "course"))


@pytest.fixture(scope="module")
def reference(ungraded, tmp_path_factory):
    course = copy_of(ungraded, tmp_path_factory.mktemp("reference"))
    assert [row.score for row in grade(course, "T1")] == [9, 7, 7, 7, 9, 5, 9, 7]
    return course


@pytest.fixture
def graded(reference, tmp_path):
    return copy_of(reference, tmp_path)


def gradebook(course):
    return Gradebook(f"sqlite:///{course.root / 'gradebook.db'}", "reliability")


def everything(course):
    """The gradebook without its random ids, and the files that are written from it."""
    with closing(sqlite3.connect(course.root / "gradebook.db")) as database:
        assert database.execute("pragma integrity_check").fetchall() == [("ok",)]
    with gradebook(course) as book:
        stored = sorted(
            (
                submission.student_id,
                notebook.flagged,
                sorted(
                    (x.name, x.auto_score, x.manual_score, x.needs_manual_grade)
                    for x in notebook.grades
                ),
                sorted((x.name, x.auto_comment, x.manual_comment) for x in notebook.comments),
            )
            for submission in book.assignment_submissions("T1")
            for notebook in submission.notebooks
        )
    written = [*course.root.glob("grades/[!.]*"), *course.root.glob("feedback/*/*/[!.]*")]
    return stored, {x.relative_to(course.root): x.read_bytes() for x in written}


def start_grading(course):
    command = [sys.executable, "-m", "relteach", "grade", "T1", "--jobs", "2"]
    return psutil.Popen(
        command, cwd=course.root, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True
    )


def marked_so_far(course):
    return {x: x.stat().st_mtime_ns for x in course.root.glob("autograded/*/T1/*.ipynb")}


def edit(course, student, old, new):
    path = course.submission("T1", student) / NAME
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")


def row_of(rows, student):
    return next(row for row in rows if row.student == student)


def test_killed_and_then_run_twice_at_once(ungraded, reference, tmp_path):
    course = copy_of(ungraded, tmp_path)
    with start_grading(course) as killed:
        while len(marked_so_far(course)) < 2:
            assert killed.poll() is None
            time.sleep(0.01)
        family = killed.children(recursive=True)
        killed.kill()
    assert_ended(family)
    before = marked_so_far(course)
    assert len(before) < len(STUDENTS)
    assert sum(row.score is not None for row in read_rows(course, "T1")) == len(before)
    with locked(course):  # so that both are surely under way before either can work
        both = [start_grading(course), start_grading(course)]
        assert all("Waiting for another" in x.stderr.readline() for x in both)
    for process in both:
        with process:
            process.communicate()
        assert process.returncode == 0
    assert everything(course) == everything(reference)
    assert before.items() <= marked_so_far(course).items()


class Killed(BaseException):
    pass


def kill_at_write(patch, number):
    """Stop just before the given one of the run's commits and file writes."""
    from sqlalchemy.orm import Session

    count = 0

    def counted(function):
        def write(*arguments):
            nonlocal count
            count += 1
            if count == number:
                raise Killed
            return function(*arguments)

        return write

    patch.setattr(Session, "commit", counted(Session.commit))
    patch.setattr(_recording, "replace_file", counted(replace_file))


@pytest.mark.parametrize("is_a_resubmission", [False, True])
def test_stopped_before_each_write(ungraded, reference, tmp_path, is_a_resubmission):
    start = copy_of(reference if is_a_resubmission else ungraded, tmp_path)
    for student in STUDENTS[1:]:
        shutil.rmtree(start.root / "submitted" / student)
    if is_a_resubmission:
        with gradebook(start) as book:
            book.find_grade("why", *PLACE, "s0").manual_score = 1
            book.db.commit()
        edit(start, "s0", "Reason 0.", "Another reason.")
        edit(start, "s0", "task1.a + task1.b", "0")
    whole = copy_of(start, tmp_path / "whole")
    final = row_of(grade(whole, "T1"), "s0")
    assert (final.score, final.outdated) == ((8, ["why"]) if is_a_resubmission else (9, []))
    for number in range(1, 100):
        course = copy_of(start, tmp_path / str(number))
        with pytest.MonkeyPatch.context() as patch:
            kill_at_write(patch, number)
            try:
                grade(course, "T1")
            except Killed:
                pass
            else:
                break
        assert row_of(read_rows(course, "T1"), "s0").score in (None, final.score)
        grade(course, "T1")
        assert everything(course) == everything(whole)
    assert 4 < number < 99


def test_only_what_changed_is_run_again(graded):
    (graded.submission("T1", "s7") / NAME).write_text("{")
    grade(graded, "T1")
    before = marked_so_far(graded)
    edit(graded, "s1", "task1.a - task1.b", "task1.a + task1.b")
    stale = row_of(write_results(graded, "T1"), "s1")
    assert (stale.status, stale.score) == ("review", None) and "changed" in stale.flags[0]
    assert row_of(grade(graded, "T1"), "s1").score == 9
    assert [x.parts[-3] for x, _ in marked_so_far(graded).items() - before.items()] == ["s1"]


def mark_by_hand(course, student, points):
    with gradebook(course) as book:
        mark = book.find_grade("why", *PLACE, student)
        mark.manual_score, mark.needs_manual_grade = points, False
        book.db.commit()


def test_a_mark_by_hand_is_flagged_when_a_picture_of_the_same_name_changes(graded):
    def hand_in(attached, beside, total="task1.a + task1.b"):
        work = Work(find_exercise("T1", graded.exercises), "s0").set(
            "total-answer", f"total = {total}"
        )
        work.set("why", "![](attachment:image.png) ![](photo.png)")
        work.cell("why").attachments = {"image.png": {"image/png": attached}}
        work.save(graded.submission("T1", "s0") / NAME).with_name("photo.png").write_text(beside)
        outdated = row_of(grade(graded, "T1"), "s0").outdated
        mark_by_hand(graded, "s0", 0.5)
        return outdated

    assert hand_in("AAAA", "one") == hand_in("AAAA", "one", total="0") == []
    assert hand_in("BBBB", "one") == hand_in("BBBB", "two") == ["why"]


def test_a_run_that_fails_outdates_no_mark_by_hand(graded):
    def fail(*_):
        raise MachineTrouble("Python could not be started.")

    mark_by_hand(graded, "s0", 0.5)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Host, "start_kernel", fail)
        assert {row.score for row in grade(graded, "T1", force=True)} == {None}
    row = row_of(grade(graded, "T1"), "s0")
    assert (row.score, row.flags) == (9.5, [])


def test_a_module_that_is_moved_into_place_is_a_change(graded):
    folder = graded.submission("T1", "s0")
    (folder / "old").mkdir()
    (folder / "old" / "zz.py").write_text("")
    edit(graded, "s0", "total = task1.a", "import zz; total = task1.a")
    assert row_of(grade(graded, "T1"), "s0").score == 7
    (folder / "old" / "zz.py").rename(folder / "zz.py")
    assert row_of(grade(graded, "T1"), "s0").score == 9


def test_a_mark_by_hand_above_a_task_s_new_points_is_flagged(graded):
    for student in STUDENTS[1:]:
        shutil.rmtree(graded.root / "submitted" / student)
    mark_by_hand(graded, "s0", 1)
    exercise = find_exercise("T1", graded.exercises)
    old = exercise.tasks_path.read_text()
    exercise.tasks_path.write_text(
        old.replace('1, "Why?", {"Says why.": 1}', '.5, "Why?", {"A": .5}')
    )
    assert "why is now worth 0.5, not 1" in release(graded, exercise)[0]
    assert row_of(grade(graded, "T1"), "s0").flags == ["the mark by hand for why is above its 0.5"]


def test_a_worker_that_is_lost_costs_one_submission_a_second_run(ungraded, reference, tmp_path):
    course = copy_of(ungraded, tmp_path)

    def kill_a_worker(done, total):
        if done == 1:
            workers = [x for x in psutil.Process().children() if "spawn_main" in str(x.cmdline())]
            workers[0].kill()

    rows = grade(course, "T1", jobs=2, on_progress=kill_a_worker)
    (lost,) = [row for row in rows if row.status != "graded"]
    assert lost.score is None and "Grade again" in lost.flags[0]
    grade(course, "T1")
    assert everything(course) == everything(reference)


def test_an_id_with_markup_never_reaches_formgrader(graded):
    shutil.copytree(graded.submission("T1", "s0"), graded.submission("T1", "<img src=x>"))
    row = row_of(grade(graded, "T1"), "<img src=x>")
    assert row.score is None and "Rename it" in row.flags[0]
    with gradebook(graded) as book:
        assert [student.id for student in book.students] == STUDENTS


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("2027-03-01 09:15:00.000000 UTC", "ascii"),
        ("2027-03-01  10:15 Europe/Madrid\r\n", "utf-16"),
        ("2027-03-01T10:15:00+01:00", "utf-8-sig"),
        ("2027-03-01 9:15", "ascii"),
        ("2027-03-01 04:15:00 -0500", "ascii"),
        ("2027-03-01 22:15:00 NZDT", "ascii"),
    ],
)
def test_ways_to_write_a_timestamp(tmp_path, text, encoding):
    (tmp_path / "timestamp.txt").write_text(text, encoding)
    assert timestamp_of(tmp_path) == datetime(2027, 3, 1, 9, 15)


@pytest.mark.parametrize(
    "text", ["", "01/03/2027 09:15", "2027-03-01", "2027-03-01 09:15 CST", "2027-03-01 9:15 PM"]
)
def test_an_unclear_timestamp_is_not_guessed_at(tmp_path, text):
    (tmp_path / "timestamp.txt").write_text(text)
    with pytest.raises(InputError, match="Write it as"):
        timestamp_of(tmp_path)


def configure(course, *lines):
    with (course.root / "nbgrader_config.py").open("a") as file:
        print(*lines, sep="\n", file=file)


def test_late_penalties_follow_due_dates_extensions_and_marks_by_hand(graded):
    for student, time_ in ("s0", "2027-03-01 23:59"), ("s4", "2027-03-03 00:30"):
        (graded.submission("T1", student) / "timestamp.txt").write_text(f"{time_}:00 Europe/Madrid")
    (graded.submission("T1", "s6") / "timestamp.txt").write_text("some day")
    configure(graded, "c.Relteach.late_percent_a_day = 10")

    def scores():
        rows = write_results(graded, "T1")
        return [row_of(rows, student).score for student in ("s0", "s4", "s1", "s6")]

    grade(graded, "T1")
    assert scores() == [9, 9, 7, None]
    due = ["db", "assignment", "add", "T1", "--duedate=2027-03-01 23:59:00 Europe/Madrid"]
    assert run(*due, cwd=graded.root, module="nbgrader").returncode == 0
    assert scores() == [9, 7.2, 7, None]
    assert "late by 24.5 h" in grades(graded.root, "T1")["s4"]["flags"]
    with gradebook(graded) as book:
        book.find_grade("why", *PLACE, "s4").manual_score = 1
        book.db.commit()
        assert scores()[1] == 8
        book.grant_extension("T1", "s4", days=1)
        assert scores()[1] == 9
    configure(graded, 'c.LateSubmissionPlugin.penalty_method = "zero"')
    assert scores() == [9, 0, 7, None]


def test_without_a_sandbox_it_says_so_once_and_records_it(graded, tmp_path):
    shutil.rmtree(graded.root / "autograded" / "s0")
    shutil.rmtree(graded.root / "autograded" / "s1")
    # No bubblewrap on the PATH, and no fork, as on Windows.
    (tmp_path / "sitecustomize.py").write_text("import os\ndel os.fork, os.forkpty\n")
    done = subprocess.run(
        [sys.executable, "-m", "relteach", "grade", "T1", "--jobs", "2"],
        cwd=graded.root,
        env=os.environ | {"PATH": str(tmp_path), "PYTHONPATH": str(tmp_path)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0 and done.stderr.count("bubblewrap is not installed") == 1
    rows = read_rows(graded, "T1")
    assert [(x.score, x.containment) for x in rows[:2]] == [(9, "limits only"), (7, "limits only")]
    stored = json.loads((graded.root / "autograded" / "s0" / "T1" / NAME).read_bytes())
    assert stored["metadata"]["relteach"]["result"]["containment"] == "limits only"


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('c.Relteach.sandbox = "required"', "Nothing was run.*not installed"),
        ('c.Relteach.sandbox = "requird"', "Did you mean 'required'"),
        ("c.Relteach.memory = 4096", "Did you mean 'memory_mb'"),
        ('c.Relteach.memory_mb = "2G"', "'2G'.*1024 or more"),
        ('c.Execute.timeout = "30"', "number of seconds"),
    ],
)
def test_settings_that_stop_a_run_change_nothing(graded, reference, monkeypatch, line, message):
    monkeypatch.setattr(shutil, "which", lambda program: None)
    configure(graded, line)
    with pytest.raises(InputError, match=message):
        grade(graded, "T1", force=True)
    assert everything(graded) == everything(reference)
