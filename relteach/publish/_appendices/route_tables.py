"""The tables of the page of routes. The page chooses the sections, and all else is worked out."""

from collections.abc import Sequence
from itertools import groupby
from typing import Any

from relteach.publish._appendices import routes
from relteach.publish._appendices.routes import Section, chapters

_WORDS: dict[str, Any] = {
    "prerequisites": ["Chapter", "Needs", "Hours to study", "Hours for tasks"],
    "timetable": ["Study", "Tasks", "Hours"],
    "goals": ["Goal", "Chapters, in order", "Hours to study", "Hours with tasks"],
    "total": "Total",
    "left out": "This route skips {}.",
}
_NONE = "—"


def prerequisites_as_myst() -> str:
    rows = [
        [_titled(x.number), _linked(routes.needs(x.number)), x.hours, x.assignment_hours]
        for x in chapters().values()
    ]
    return _table(_WORDS["prerequisites"], rows, sums=2)


def timetable_as_myst(unit: str, lines: list[str]) -> str:
    """A line for each week or day: `sections | assignments | what it is about`."""
    rows: list[list[Any]] = []
    taken: list[Section] = []
    for position, line in enumerate(lines, 1):
        reading, assigned, note = map(str.strip, line.split("|"))
        sections = routes.sections_in(reading)
        assignments = sorted({number for number, _ in routes.sections_in(assigned)})
        hours = routes.reading_hours(sections) + _assignment_hours(assignments)
        study = f"{_linked(sections)}: {note}" if sections else note
        tasks = ", ".join(f"{number:02}" for number in assignments) or _NONE
        rows.append([str(position), study, tasks, round(2 * hours) / 2])
        taken += sections
    skipped = [
        x for chapter in chapters().values() for x in chapter.all_sections() if x not in taken
    ]
    table = _table([unit, *_WORDS["timetable"]], rows, sums=1)
    return f"{table}\n\n{_WORDS['left out'].format(_linked(skipped))}" if skipped else table


def goals_as_myst(lines: list[str]) -> str:
    """A line for each goal: `the goal | the chapters that teach it`."""
    rows = []
    for line in lines:
        goal, teaching = map(str.strip, line.split("|"))
        ends = {number for number, _ in routes.sections_in(teaching)}
        path = sorted(ends.union(*map(routes.leading_to, ends)))
        sections = [x for number in path for x in chapters()[number].all_sections()]
        hours = sum(chapters()[number].hours for number in path)
        rows.append([goal, _linked(sections), hours, hours + _assignment_hours(path)])
    return _table(_WORDS["goals"], rows, sums=0)


def _assignment_hours(numbers: list[int]) -> float:
    return sum(chapters()[number].assignment_hours for number in numbers)


def _titled(number: int) -> str:
    return f"{{ref}}`{number}. {chapters()[number].title} <{chapters()[number].label}>`"


def _linked(sections: list[Section]) -> str:
    """A whole chapter as its number, and neighbouring sections as a run, such as 4.1–4.3."""
    links = []
    runs = groupby(enumerate(sections), key=lambda x: (x[1][0], x[1][1] - x[0]))
    for (number, _), members in runs:
        chapter, run = chapters()[number], [position for _, (_, position) in members]
        text = "–".join(f"{number}.{position}" for position in sorted({run[0], run[-1]}))
        if len(run) == len(chapter.sections):
            links.append(f"{{ref}}`{number} <{chapter.label}>`")
        else:
            links.append(f"{{ref}}`{text} <{chapter.sections[run[0] - 1]}>`")
    return ", ".join(links) or _NONE


def _table(headers: Sequence[str], rows: list[list[Any]], *, sums: int) -> str:
    """The last `sums` columns are added up in a final row."""
    if sums:
        totals = [sum(column) for column in list(zip(*rows, strict=True))[-sums:]]
        rows = [*rows, [f"**{_WORDS['total']}**", *[""] * (len(headers) - sums - 1), *totals]]
    rule = ["---" if isinstance(cell, str) else "--:" for cell in rows[0]]
    cells = [[x if isinstance(x, str) else f"{round(x, 1):g}" for x in row] for row in rows]
    return "\n".join(f"| {' | '.join(row)} |" for row in [headers, rule, *cells])
