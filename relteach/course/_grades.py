"""The table of grades. Scores come from the gradebook, so marks entered by hand count."""

from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

from relteach._files import visible_files
from relteach.course._directory import Course
from relteach.course._lateness import settle_penalties
from relteach.course._nbgrader import open_gradebook, submissions_with_marks
from relteach.course._origins import Origin, read_origin
from relteach.course._people import read_people
from relteach.course._reading import Unmarkable, read_notebook
from relteach.course._result import Result
from relteach.course._submission import files_digest, stored_result
from relteach.tables._writing import write_csv
from relteach.tasks._assignment import load_assignment
from relteach.tasks._draw import student_key


@dataclass
class Row:
    """One student's standing. A score that is not known is None, never 0."""

    student: str
    status: Literal["graded", "review", "missing"]
    max_score: float
    result: Result | None = None
    flags: list[str] = field(default_factory=list)
    scores: dict[str, float | None] = field(default_factory=dict)
    by_hand: set[str] = field(default_factory=set)
    outdated: list[str] = field(default_factory=list)
    comments: dict[str, str] = field(default_factory=dict)
    late_penalty: float = 0
    name: str = ""
    origin: Origin | None = None
    containment: str = ""

    @property
    def awaiting(self) -> list[str]:
        """The written answers that the instructor has still to mark."""
        unknown = [name for name, score in self.scores.items() if score is None]
        return unknown if self.status == "graded" else []

    @property
    def concerns(self) -> list[str]:
        """The flags that are a reason to look at this submission."""
        return [flag for flag in self.flags if not flag.startswith("written answer ")]

    @property
    def score(self) -> float | None:
        """The points known so far."""
        if self.status != "graded":
            return None
        return round(max(0, sum(x or 0 for x in self.scores.values()) - self.late_penalty), 6)


def read_rows(course: Course, number: str, unrecorded: Mapping[str, str] = {}) -> list[Row]:
    """A row for everyone in the gradebook or in `submitted/`, with penalties as they now stand."""
    max_score = sum(task.points for task in load_assignment(course.released_tasks(number)).tasks)
    submitters, rows = set(course.submitters(number)), []
    strays, config = _strays(course, number), course.config()
    with open_gradebook(config, number) as gradebook:
        settle_penalties(gradebook, number, config)
        submissions = submissions_with_marks(gradebook, number)
        for student in sorted({x.id for x in gradebook.students}.union(course.students(), strays)):
            result = stored_result(course, number, student) if student in submissions else None
            reason = unrecorded.get(student)
            if student in submitters and not reason:
                reason = _why_not_current(course, submissions.get(student), result, student)
            if reason:
                rows.append(Row(student, "review", max_score, flags=[reason]))
            elif result:
                rows.append(_marked_row(submissions[student], result, max_score))
                rows[-1].flags += ["no longer in submitted/"] * (student not in submitters)
            else:
                rows.append(Row(student, "review" if student in strays else "missing", max_score))
            if student in strays:
                rows[-1].flags.append(f"{strays[student]} is not in submitted/STUDENT/{number}/")
    people = read_people(course)
    for row in rows:
        row.origin = read_origin(course, number, row.student)
        known = people.get(row.student) or row.origin
        row.name = known.name if known else ""
        row.flags += row.origin.flags if row.origin else []
    _flag_shared_ids(rows)
    return rows


def _why_not_current(
    course: Course, submission: Any, result: Result | None, student: str
) -> str | None:
    """Marks for other work than what is in `submitted/` now must not pass for this work's."""
    if result is None:
        return "It has not been graded yet."
    stored = {x.name: x.auto_score for x in submission.notebooks[0].grades}
    if stored != {name: verdict.score for name, verdict in result.verdicts.items()}:
        return "Its grading was interrupted."
    try:
        if result.files_digest in ("", files_digest(course, result.assignment, student)):
            return None
    except OSError as error:
        return f"It cannot be read: {error.strerror}."
    return "It has not been graded since it or the tasks changed."


def _strays(course: Course, number: str) -> dict[str, str]:
    """Notebooks for this assignment that lie outside its folders, by the student or file."""
    submitted, strays = course.root / "submitted", {}
    for path in visible_files(submitted):
        parts = path.relative_to(submitted).parts
        is_in_place = len(parts) > 2 and (course.root / "source" / parts[1]).is_dir()
        if path.suffix == ".ipynb" and not is_in_place:
            with suppress(Unmarkable, OSError):
                if read_notebook(path).assignment == number:
                    strays[parts[0]] = "/".join(parts)
    return strays


def _marked_row(submission: Any, result: Result, max_score: float) -> Row:
    row = Row(submission.student_id, "graded", max_score, result)
    # A platform renames nearly every file, and that would bury the flags that matter.
    row.flags = [flag for flag in result.flags if not flag.startswith("file is named ")]
    row.containment = result.containment
    (notebook,) = submission.notebooks
    for grade in notebook.grades:
        is_known = grade.auto_score is not None or grade.manual_score is not None
        row.scores[grade.name] = grade.score if is_known else None
        if grade.manual_score is not None or grade.extra_credit:
            row.by_hand.add(grade.name)
        if (grade.manual_score or 0) > grade.max_score:
            row.flags.append(f"the mark by hand for {grade.name} is above its {grade.max_score:g}")
        if grade.name in result.outdated and grade.needs_manual_grade and grade.name in row.by_hand:
            row.outdated.append(grade.name)
            row.flags.append(f"answer {grade.name} changed after it was marked by hand")
    row.comments = {
        x.name.removesuffix("-answer"): x.manual_comment
        for x in notebook.comments
        if x.manual_comment
    }
    unknown = [name for name in result.verdicts if row.scores[name] is None]
    if result.review and unknown:
        row.status = "review"
        row.flags.insert(0, result.review)
    else:
        row.flags += [f"written answer {name} awaits marking" for name in unknown]
    if result.problems:
        row.flags.append(f"{len(result.problems)} cell{'s' * (len(result.problems) > 1)} failed")
    if submission.total_seconds_late > 0:
        row.late_penalty = notebook.late_submission_penalty or 0
        row.flags.append(f"late by {submission.total_seconds_late / 3600:.1f} h")
    return row


def _flag_shared_ids(rows: list[Row]) -> None:
    by_id = defaultdict(list)
    for row in rows:
        if row.result and not row.result.review:
            by_id[student_key(row.result.student)].append(row)
    for sharing in by_id.values():
        for row in sharing:
            if others := [other.student for other in sharing if other is not row]:
                row.flags.append(f"id shared with {', '.join(others)}")


def grades_path(course: Course, number: str) -> Path:
    return course.root / "grades" / f"{number}.csv"


def write_grades(course: Course, number: str, rows: list[Row]) -> None:
    names = [task.name for task in load_assignment(course.released_tasks(number)).tasks]
    header = ["student", "score", "max_score", "status", "flags", *names]
    lines = [
        [x.student, x.score, x.max_score, x.status, "; ".join(x.flags), *map(x.scores.get, names)]
        for x in rows
    ]
    write_csv(grades_path(course, number), [header, *lines])
