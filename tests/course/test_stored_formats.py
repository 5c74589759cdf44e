"""Courses as earlier releases stored them. Add to `stored/`, and never change what is there."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

from relteach.course._directory import Course
from relteach.course._grades import read_rows
from relteach.course._grading import grade
from relteach.course._people import read_people


def opened(name, tmp_path):
    course = Course(shutil.copytree(Path(__file__).parent / "stored" / name, tmp_path / "course"))
    with closing(sqlite3.connect(course.root / "gradebook.db")) as database:
        database.executescript((course.root / "gradebook.sql").read_text("utf-8"))
    return course


def test_a_stored_course_opens_whole_and_marks_the_same_again(tmp_path):
    course = opened("format-1", tmp_path)
    # The notebook's answers are typed numbers, so they are right for one variant only.
    for (row,) in read_rows(course, "T1"), grade(course, "T1", force=True):
        assert (row.status, row.flags) == ("graded", [])
        assert row.scores == {"total": 2, "double": 3, "powers": 2, "why": 0.5}


def test_a_stored_course_keeps_its_roster_origins_and_penalties(tmp_path):
    course = opened("format-1-collected", tmp_path)
    assert read_people(course)["s2"].email == "s2@example.edu"
    for late, absent in read_rows(course, "T1"), grade(course, "T1", force=True):
        assert (late.name, late.score, late.late_penalty) == ("Simulated Número Uno", 9, 1)
        assert (late.origin.platform, late.origin.platform_id) == ("blackboard", "s1")
        assert late.comments == {"why": "Good."} and absent.status == "missing"
