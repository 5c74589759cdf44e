"""The class report."""

from pathlib import Path

from relteach.course._directory import Course
from relteach.course._grades import Row


def report_path(course: Course, number: str) -> Path:
    return course.root / "grades" / f"{number}-report.html"


def write_report(course: Course, number: str, rows: list[Row]) -> None:
    pass
