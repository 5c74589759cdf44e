"""One assignment's marks as they stand, and which of them may go to a platform."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Decimal

from relteach.course._grades import Row
from relteach.course._origins import Platform


@dataclass(frozen=True)
class Marks:
    number: str
    title: str
    points: dict[str, float]
    """What each task is worth."""

    rows: list[Row]
    provisional: bool = False
    """Whether a score may be sent while a written answer awaits marking."""

    withdrawn: frozenset[str] = frozenset()
    """Students with a score in the gradebook for work that was taken out of `submitted/`."""

    @property
    def heading(self) -> str:
        return f"{self.number} {self.title}"

    @property
    def max_score(self) -> float:
        return sum(self.points.values())

    @property
    def handed_in(self) -> list[Row]:
        return [x for x in self.rows if x.status != "missing" and x.student not in self.withdrawn]

    def can_send(self, row: Row) -> bool:
        is_ready = row.score is not None and (self.provisional or not row.awaiting)
        return is_ready and not row.outdated and row.student not in self.withdrawn

    def scaled(self, row: Row, maximum: float) -> Decimal:
        """The score out of another maximum, to the two decimals that platforms show."""
        assert row.score is not None
        exact = Decimal(str(row.score)) * Decimal(str(maximum)) / Decimal(str(self.max_score))
        return exact.quantize(Decimal("0.01"), ROUND_HALF_UP)

    def scaling(self, maximum: float) -> list[str]:
        """A line that says that the marks were scaled, if they were."""
        line = f"The marks are scaled from {self.max_score:g} points to its maximum of {maximum:g}."
        return [line] * (maximum != self.max_score)


@dataclass(frozen=True)
class Export:
    """A file for `exports/`, and what to tell the instructor about it."""

    name: str
    content: bytes
    summary: str
    notes: list[str] = field(default_factory=list)


def platform_id(row: Row, platform: Platform) -> str:
    """The platform's own number for this student, if their work was collected from it."""
    return row.origin.platform_id if row.origin and row.origin.platform == platform else ""


def who(row: Row) -> str:
    return f"{row.name} ({row.student})" if row.name not in ("", row.student) else row.student


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'s' * (count != 1)}"


def listing(label: str, names: Iterable[str], most: int | None = None) -> list[str]:
    """A line that names them, or no line if there are none."""
    names = list(names)
    shown = names[:most]
    rest = f"; and {len(names) - len(shown)} more" * (len(shown) < len(names))
    return [f"{label} ({len(names)}): {'; '.join(shown)}{rest}."] if names else []
