"""What each chapter needs and how long it takes, and the sums for a route through the course.

Both are read from the chapters' "Before you start" boxes and the assignments' introductions, so
the routes cannot disagree with them.
"""

import re
from dataclasses import dataclass
from functools import cache

from relteach._errors import InputError
from relteach._paths import content_directory

Section = tuple[int, int]

_NUMBERS = ["one", "two", "three", "four", "five", "six", "seven", "eight"]
_TIME = re.compile(
    rf"(?i)\b(\d+|an|{'|'.join(_NUMBERS)})( and a half)? (hour|minute)s?( and a half)?"
)


@dataclass(frozen=True)
class Chapter:
    number: int
    title: str
    label: str
    sections: tuple[str, ...]
    needed_labels: tuple[str, ...]
    hours: float
    assignment_hours: float

    def all_sections(self) -> list[Section]:
        return [(self.number, i) for i in range(1, len(self.sections) + 1)]


def hours_in(text: str) -> float:
    """The first length of time in a passage.

    >>> hours_in("About two and a half hours."), hours_in("Allow about 90 minutes.")
    (2.5, 1.5)
    """
    if not (found := _TIME.search(" ".join(text.split()))):
        raise InputError(f"{text[:80]!r} gives no time. Write one as in 'about three hours'.")
    word = found[1].lower()
    amount = int(word) if word.isdigit() else 1 if word == "an" else _NUMBERS.index(word) + 1
    return (amount + 0.5 * bool(found[2] or found[4])) / (60 if found[3] == "minute" else 1)


@cache
def chapters() -> dict[int, Chapter]:
    pages = sorted(content_directory("book").glob("[0-9][0-9]-*.md"))
    return {int(page.name[:2]): _chapter(page.stem, page.read_text("utf-8")) for page in pages}


def _chapter(name: str, text: str) -> Chapter:
    heading = re.search(r"(?m)^\((ch-.+)\)=\n# (.+)", text)
    box = re.search(r"(?ms)^You need\n(.+?)^You will be able to\n.+?^Time\n(.+?)^:::", text)
    if not (heading and box):
        raise InputError(f"{name}.md needs a labelled title and a box like that of chapter 9.")
    assignment = (content_directory("exercises") / name / "assignment.md").read_text("utf-8")
    # A chapter can be read without what only a remark or one example in it uses.
    needs = re.sub(r"\b(remarks?|[Oo]ne\s+example)\b[^.]*", "", box[1])
    return Chapter(
        number=int(name[:2]),
        title=heading[2],
        label=heading[1],
        sections=tuple(re.findall(r"(?m)^\((sec-.+)\)=\n## ", text)),
        needed_labels=tuple(re.findall(r"[`<]((?:sec|ch)-[\w-]+)", needs)),
        hours=hours_in(box[2]),
        assignment_hours=hours_in(assignment),
    )


def needs(number: int) -> list[Section]:
    """The sections of earlier chapters that a chapter asks for."""
    wanted = chapters()[number].needed_labels
    return [
        section
        for other in chapters().values()
        for section, label in zip(other.all_sections(), other.sections, strict=True)
        if other.number < number and (label in wanted or other.label in wanted)
    ]


def leading_to(number: int) -> set[int]:
    """The chapters that this one needs, directly or through others."""
    direct = {chapter for chapter, _ in needs(number)}
    return direct.union(*map(leading_to, direct))


def arrows() -> list[tuple[int, int]]:
    """Pairs (earlier, later), less those that follow from the others."""
    return [
        (earlier, later)
        for later in chapters()
        for earlier in sorted(leading_to(later))
        if not any(earlier in leading_to(between) for between in leading_to(later))
    ]


def sections_in(text: str) -> list[Section]:
    """Whole chapters, single sections and runs of sections.

    >>> sections_in("11, 4.1–4.2, 9.2")
    [(11, 1), (11, 2), (11, 3), (4, 1), (4, 2), (9, 2)]
    """
    sections = []
    for part in filter(None, map(str.strip, text.split(","))):
        run = re.fullmatch(r"(\d+)(?:\.(\d+)(?:–\1\.(\d+))?)?", part)
        whole = chapters()[int(run[1])].all_sections() if run and int(run[1]) in chapters() else []
        first, last = (int(run[2]), int(run[3] or run[2])) if run and run[2] else (1, len(whole))
        if not 1 <= first <= last <= len(whole):
            raise InputError(f"The book has no {part!r}. Write a chapter or sections: 4, 4.1–4.3.")
        sections += whole[first - 1 : last]
    return sections


def reading_hours(sections: list[Section]) -> float:
    """Each section counts as an equal share of its chapter."""
    return sum(chapters()[n].hours / len(chapters()[n].sections) for n, _ in sections)
