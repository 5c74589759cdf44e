"""Courses as earlier releases stored them. Add to `stored/`, and never change what is there."""

import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from relteach.course._directory import Course
from relteach.course._grades import read_rows
from relteach.course._grading import grade


@pytest.mark.parametrize(
    "stored", sorted((Path(__file__).parent / "stored").iterdir()), ids=lambda x: x.name
)
def test_a_stored_course_opens_whole_and_marks_the_same_again(stored, tmp_path):
    course = Course(shutil.copytree(stored, tmp_path / "course"))
    with closing(sqlite3.connect(course.root / "gradebook.db")) as database:
        database.executescript((stored / "gradebook.sql").read_text("utf-8"))
    # The notebook's answers are typed numbers, so they are right for one variant only.
    for (row,) in read_rows(course, "T1", {}), grade(course, "T1", force=True):
        assert (row.status, row.flags) == ("graded", [])
        assert row.scores == {"total": 2, "double": 3, "powers": 2, "why": 0.5}
