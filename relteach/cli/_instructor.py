"""The commands for instructors."""

from __future__ import annotations

import os
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from relteach.cli._course import Answers, course_here
from relteach.cli._output import progress, say, warn
from relteach.cli._student import Number, Out, Student

if TYPE_CHECKING:
    from relteach.course._directory import Course
    from relteach.course._grades import Row


def init(folder: Annotated[Path, typer.Argument(help="Where to make it.", metavar="DIR")]) -> None:
    """Make an nbgrader course with an editable copy of the exercises. Existing files are kept."""
    from relteach.course._directory import init_course

    course, added, kept = init_course(folder)
    say(f"The course is in {course.root} ({len(added)} files added).")
    for path in kept:
        say(f"Kept your version of {path.relative_to(course.root)}.")
    _warn_if_unconfigured(course)
    say("Next, in that directory: relteach release")


def release(
    numbers: Annotated[
        list[str] | None,
        typer.Argument(help="Such as 09; all if none is named.", metavar="[ASSIGNMENT]..."),
    ] = None,
    force: Annotated[
        bool,
        typer.Option(
            "--force",
            help="Go on even if students' numbers change, and move edited files to replaced/.",
        ),
    ] = False,
) -> None:
    """Turn exercises/ into the notebooks in release/ that you hand out. Run it in the course."""
    with course_here() as course:
        release_all(course, numbers or [], force)
    _warn_if_unconfigured(course)


def release_all(course: Course, numbers: list[str], force: bool = False) -> None:
    from relteach.course import _release
    from relteach.tasks._library import exercises, find_exercise, tasks_file_name

    chosen = [find_exercise(x, course.exercises) for x in numbers or exercises(course.exercises)]
    lines = [] if chosen else [f"There are no exercises in {course.exercises}."]
    try:
        with progress("Releasing") as advance:
            for done, exercise in enumerate(chosen):
                advance(done, len(chosen))
                lines += _release.release(course, exercise, force=force)
                also = f" with {tasks_file_name(exercise.number)}" * exercise.has_own_tasks()
                name = course.notebook_name(exercise.number)
                lines.append(f"Hand out release/{exercise.number}/{name}{also}")
            advance(len(chosen), len(chosen))
    finally:
        for line in lines:
            say(line)


def grade(
    number: Number,
    jobs: Annotated[
        int | None,
        typer.Option(help="Notebooks to run at once; one a core unless set.", metavar="N", min=1),
    ] = None,
    force: Annotated[
        bool, typer.Option("--force", help="Run unchanged submissions again too.")
    ] = False,
    answers: Answers = False,
) -> None:
    """Mark submitted/STUDENT/ASSIGNMENT/, and write grades/ and feedback/. Run it in the course.

    It runs only what is new or changed, so if it is stopped, run it again.
    """
    from relteach.course._pages._report import report_path

    with course_here() as course:
        number = course.find_released(number)
        try:
            rows = grade_all(course, number, jobs, force, answers)
        except KeyboardInterrupt:
            warn(f"Stopped. The marks so far are kept, and `relteach grade {number}` goes on.")
            raise
    counts = Counter(row.status for row in rows)
    for row in rows:
        if row.status == "review":
            say(f"Look at {row.student}: {row.flags[0]}")
        if row.outdated:
            say(f"Look at {row.student}: {', '.join(row.outdated)} changed after you marked it.")
    if not course.submitters(number):
        say(f"Nothing has been handed in. Run `relteach collect {number} DOWNLOAD.zip`.")
    say(f"{counts['graded']} graded, {counts['review']} for review, {counts['missing']} missing.")
    if awaiting := sum(len(row.awaiting) for row in rows):
        say(f"Written answers to mark: {awaiting}. Run `jupyter lab`, and open Formgrader.")
    say(f"Grades: grades/{number}.csv   Feedback: feedback/STUDENT/{number}/")
    say(f"Report: {report_path(course, number).relative_to(course.root)}")


def grade_all(
    course: Course, number: str, jobs: int | None = None, force: bool = False, answers: bool = False
) -> list[Row]:
    from relteach.course import _grading

    with progress(f"Grading {number}") as advance:
        return _grading.grade(
            course,
            number,
            jobs=jobs or _cores(),
            force=force,
            answers=answers,
            on_progress=advance,
            on_warning=warn,
        )


def solution(number: Number, student: Student, out: Out = None) -> None:
    """Write the solved notebook for one student's numbers. It never overwrites a file."""
    from relteach.course._students import write_notebook

    for path in write_notebook(number, student, out, solved=True):
        say(f"Wrote {path}.")


def _cores() -> int:
    """Those that this process may use. A container sees all, though it may be rationed to a few."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    try:
        ration, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
    except (OSError, ValueError):
        return cores or 1
    return max(1, min(cores or 1, round(ration / period)))


def _warn_if_unconfigured(course: Course) -> None:
    if not course.is_configured():
        warn(
            "To let plain `nbgrader autograde` mark these assignments, add to nbgrader_config.py:\n"
            "    import relteach.course\n    relteach.course.configure(c)"
        )
