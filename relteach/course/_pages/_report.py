"""The class report: one self-contained page for the instructor."""

import os
import re
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from relteach.course._directory import Course
from relteach.course._grades import Row
from relteach.course._pages import _class_figures as figures
from relteach.course._pages._rendering import (
    SERVED_BOOK,
    book_address,
    render,
    sections_of,
    seen_from_grades,
    write_if_changed,
)
from relteach.tasks._assignment import load_assignment

_FAILED_CELLS = re.compile(r"\d+ cells? failed")

# The kinds of reason to look at a submission, the most urgent first, with the words that show each.
_NOT_MARKED, _FAILED, _OTHER = "No mark", "Cells failed", "Unusual"
_URGENCY = {
    _NOT_MARKED: None,
    "Mark again": r"changed after",
    "Check the id": r"^id shared with|differs from the roster|namesake",
    _FAILED: None,
    _OTHER: None,
    "Late": r"\blate\b",
}


@dataclass(frozen=True)
class _Case:
    """A submission to look at, under the most urgent of its reasons."""

    row: Row
    kind: str
    reasons: list[str]


def report_path(course: Course, number: str) -> Path:
    return course.root / "grades" / f"{number}-report.html"


def write_report(course: Course, number: str, rows: list[Row]) -> None:
    """Write the page. It holds no date, so the same rows give the same bytes."""
    assignment, book = load_assignment(course.released_tasks(number)), book_address(course)
    tasks, rows = assignment.tasks, sorted(rows, key=lambda row: row.student)
    graded = [row for row in rows if row.status == "graded"]
    page_name = Path(course.notebook_name(number)).with_suffix(".html").name
    to_mark = {x: [row for row in graded if row.scores.get(x.name) is None] for x in tasks}
    page = render(
        "report.html.jinja",
        assignment=assignment,
        graded=graded,
        review=[row for row in rows if row.status == "review"],
        missing=[row for row in rows if row.status == "missing"],
        to_mark={task: waiting for task, waiting in to_mark.items() if waiting},
        spread=figures.spread(tasks, graded),
        difficulties=figures.difficulties(tasks, graded),
        fewest_to_correlate=figures.FEWEST_TO_CORRELATE,
        mistakes=figures.common_mistakes(tasks, graded),
        sections={task: sections_of(task, seen_from_grades(book)) for task in tasks},
        needs_server=book == SERVED_BOOK,
        cases=_cases(rows),
        containment=Counter(row.containment for row in rows if row.containment),
        feedback=lambda row: _link("..", "feedback", row.student, number, page_name),
    )
    write_if_changed(report_path(course, number), page.encode())


def _link(*names: str) -> str:
    return "/".join(quote(os.fsencode(name), safe="") for name in names)


def _cases(rows: list[Row]) -> list[_Case]:
    cases, order = [], list(_URGENCY)
    for row in rows:
        problems = row.result.problems if row.result else []
        # Naming the cells says more than the flag that counts them.
        flags = [x for x in row.concerns if not (problems and _FAILED_CELLS.fullmatch(x))]
        reasons = [(_kind_of(flag), flag) for flag in flags] + [(_FAILED, x) for x in problems]
        if row.status == "review":
            cases.append(_Case(row, _NOT_MARKED, [text for _, text in reasons]))
        elif reasons and row.status == "graded":
            reasons.sort(key=lambda reason: order.index(reason[0]))
            cases.append(_Case(row, reasons[0][0], [text for _, text in reasons]))
    return sorted(cases, key=lambda case: order.index(case.kind))


def _kind_of(flag: str) -> str:
    return next((kind for kind, x in _URGENCY.items() if x and re.search(x, flag)), _OTHER)
