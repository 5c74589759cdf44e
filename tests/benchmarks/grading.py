"""Grading against nbgrader as it comes, and how it grows with the class.

python tests/benchmarks/grading.py versus [--students 100] [--assignment 09]
python tests/benchmarks/grading.py growth [--students 1000] [--assignment 09]
"""

import argparse
import csv
import os
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import psutil

from relteach.cli._instructor import _cores
from relteach.course._directory import init_course
from relteach.course._release import release
from relteach.course._running._sandbox import find_sandbox
from relteach.course._simulated_class import simulated_id, simulated_notebook
from relteach.tasks._library import find_exercise

# Neither side should spend its time compiling, or on threads that have no core to run on.
ENVIRONMENT = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "OMP_NUM_THREADS": "1"}


def simulated_course(folder, number, students):
    course, *_ = init_course(folder)
    exercise = find_exercise(number, course.exercises)
    release(course, exercise)
    for n in range(1, students + 1):
        path = course.submission(number, simulated_id(n)) / exercise.notebook_name
        path.parent.mkdir(parents=True)
        path.write_bytes(simulated_notebook(exercise, n))
    return folder


def copy_with(course, name, students):
    copy = shutil.copytree(course, course.with_name(name))
    for folder in (copy / "submitted").iterdir():
        if folder.name not in students:
            shutil.rmtree(folder)
    return copy


def timed(command, courses, *, watch_memory=False):
    """The seconds until it has ended in every course, and the most MB that it held at once."""
    began, peak = time.perf_counter(), 0
    runs = [
        psutil.Popen(
            [sys.executable, "-m", *command],
            cwd=course,
            env=ENVIRONMENT,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        for course in courses
    ]
    while watch_memory and runs[0].poll() is None:
        with suppress(psutil.Error):
            family = [runs[0], *runs[0].children(recursive=True)]
            peak = max(peak, sum(x.memory_full_info().pss for x in family))
        time.sleep(1)
    assert [run.wait() for run in runs] == [0] * len(runs)
    return time.perf_counter() - began, peak / 2**20


def graded(course, number):
    with (course / "grades" / f"{number}.csv").open(encoding="utf-8-sig", newline="") as file:
        return sum(row["status"] == "graded" for row in csv.DictReader(file))


def versus(course, number, ids):
    """nbgrader has no option for more cores, so one copy a core takes a share of the class."""
    shares = [copy_with(course, f"stock-{i}", ids[i :: _cores()]) for i in range(_cores())]
    for share in shares:
        (share / "nbgrader_config.py").write_text('c.CourseDirectory.course_id = "reliability"\n')
    stock, _ = timed(["nbgrader", "autograde", number], shares)
    assert sum(len(list(x.glob("autograded/*/*/*.ipynb"))) for x in shares) == len(ids)
    ours, _ = timed(["relteach", "grade", number], [course])
    again, _ = timed(["relteach", "grade", number], [course])
    assert graded(course, number) == len(ids)
    print(f"nbgrader  {stock:7.1f} s  {len(ids) / stock:5.2f} submissions a second")
    print(f"relteach  {ours:7.1f} s  {len(ids) / ours:5.2f}: {stock / ours:.2f} times as many")
    print(f"again, with nothing changed: {again:.1f} s")


def growth(course, number, ids):
    measured = []
    for size in len(ids) // 10, len(ids):
        copy = copy_with(course, f"class-{size}", ids[:size])
        seconds, memory = timed(["relteach", "grade", number], [copy], watch_memory=True)
        again, _ = timed(["relteach", "grade", number], [copy])
        assert graded(copy, number) == size
        measured.append((seconds, memory))
        print(f"{size:5} submissions  {seconds:6.1f} s  {memory:5.0f} MB  again: {again:.1f} s")
    time_ratio, memory_ratio = (large / small for small, large in zip(*measured, strict=True))
    print(f"Ten times the class takes {time_ratio:.2f} times as long, in {memory_ratio:.2f} times")
    print("the memory (the proportional set size of all its processes, sampled every second).")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("which", choices=["versus", "growth"])
    parser.add_argument("--students", type=int)
    parser.add_argument("--assignment", default="09")
    asked = parser.parse_args()
    students = asked.students or {"versus": 100, "growth": 1000}[asked.which]
    find_sandbox()  # the figures are for contained grading, so stop here if there is none
    print(f"Assignment {asked.assignment}, {students} simulated students, {_cores()} cores")
    with tempfile.TemporaryDirectory() as folder:
        course = simulated_course(Path(folder) / "course", asked.assignment, students)
        ids = [simulated_id(n) for n in range(1, students + 1)]
        globals()[asked.which](course, asked.assignment, ids)
