"""A course to collect into, and a look at what is in it. No kernel runs."""

import json
import shutil
from functools import cache

from relteach.course._collecting._collect import collect
from relteach.course._directory import Course, init_course
from relteach.course._nbgrader import open_gradebook
from relteach.course._origins import read_origin
from relteach.course._release import release
from relteach.tasks._library import Exercise
from support.downloads import save
from support.tiny import write_exercise


def notebook(student, answer="1", assignment="T1"):
    begin = f'relteach.notebook.begin("{assignment}", student=STUDENT)'
    sources = f"STUDENT = {student!r}", begin, f"total = {answer}"
    return json.dumps({"cells": [{"cell_type": "code", "source": x} for x in sources]}).encode()


def files_in(folder):
    paths = (x for x in folder.rglob("*") if x.is_file())
    return {x.relative_to(folder).as_posix(): x.read_bytes() for x in paths}


@cache
def _released(base):
    course = init_course(base / "released-course")[0]
    folder = write_exercise(course.exercises).folder
    second = shutil.copytree(folder, folder.with_name("T2-tiny")) / "tasks.py"
    second.write_text(second.read_text().replace('"T1"', '"T2"'))
    for exercise in folder, second.parent:
        release(course, Exercise(exercise))
    return course.root


class Desk:
    """An instructor's course with T1 and T2 released, and a place for downloads beside it."""

    def __init__(self, tmp_path_factory):
        self.outside = tmp_path_factory.mktemp("desk")
        self.root = self.outside / "course"
        ignore = shutil.ignore_patterns("exercises")
        shutil.copytree(_released(tmp_path_factory.getbasetemp()), self.root, ignore=ignore)
        self.course = Course(self.root)

    def collect(self, entries, roster=None, number="T1", date=None, **options):
        """`entries` may be a path. `roster` is the text of one. Returns what would be printed."""
        if isinstance(entries, dict):
            entries = save(
                self.outside / "download.zip", entries, **({"date": date} if date else {})
            )
        if isinstance(roster, str):
            (self.outside / "roster.csv").write_text(roster, "utf-8")
            roster = self.outside / "roster.csv"
        return "\n".join(collect(self.course, number, entries, roster=roster, **options).lines())

    def work(self, number="T1"):
        students = self.course.submitters(number)
        return {x: files_in(self.course.submission(number, x)) for x in students}

    def notebooks(self, number="T1"):
        return {student: files.get("hw.ipynb") for student, files in self.work(number).items()}

    def attempts(self):
        return files_in(self.root / "attempts")

    def origin(self, student, number="T1"):
        return read_origin(self.course, number, student)

    def gradebook(self):
        return open_gradebook(self.course.config())

    def enrolled(self):
        with self.gradebook() as book:
            return {student.id for student in book.students}

    def mark(self, student, score, number="T1"):
        with self.gradebook() as book:
            book.update_or_create_student(student)
            book.add_submission(number, student)
            book.find_grade("why", f"{number}-tiny", number, student).manual_score = score
            book.db.commit()

    def marks(self, number="T1"):
        with self.gradebook() as book:
            return {x.student_id: x.score for x in book.assignment_submissions(number)}

    def everything(self):
        files = files_in(self.root)
        kept = {x: y for x, y in files.items() if x != "gradebook.db" and "__pycache__" not in x}
        return kept, self.course.students(), self.enrolled(), self.marks()
