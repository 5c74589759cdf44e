"""A yes or a no, with the grounds for it."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from relteach._errors import unknown
from relteach._results import Shown, Table, as_text
from relteach.ageing._classes import CLASSES, FROM_SPANISH

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, repr=False)
class Counterexample:
    """At `points`, the two sides of `inequality` are `left` and `right`, and so it is false."""

    inequality: str
    points: Mapping[str, float | Fraction]
    left: float | Fraction
    right: float | Fraction

    def __repr__(self) -> str:
        left, right = float(self.left), float(self.right)
        digits = next((n for n in range(4, 17) if as_text(left, n) != as_text(right, n)), 17)
        return (
            f"{self.inequality} fails at {self._where()}:\nthe left side is "
            f"{as_text(left, digits)} and the right {as_text(right, digits)}"
        )

    def _where(self) -> str:
        return ", ".join(f"{name} = {as_text(float(x), 15)}" for name, x in self.points.items())


@dataclass(frozen=True, repr=False)
class Verdict(Shown):
    """Whether `claim` holds, and the `reason`.

    If it is not `proved`, it was checked numerically at points `between` two limits, and a yes
    says nothing of what lies beyond them. A no has a `counterexample`, unless every one is beyond
    the reach of floats.
    """

    claim: str
    holds: bool
    proved: bool
    reason: str
    between: tuple[float, float] | None = None
    counterexample: Counterexample | None = None

    def __bool__(self) -> bool:
        return self.holds

    def _how(self) -> str:
        return "proved" if self.proved else "checked numerically"

    def _sections(self) -> list[Table | str]:
        limits = f" {_from_to(self.between)}" if self.between else ""
        head = f"{self.claim}: {'yes' if self.holds else 'no'}, {self._how()}{limits}."
        broken = [f"{self.counterexample!r}."] if self.counterexample else []
        return [head, self.reason, *broken]

    def _repr_html_(self) -> str:
        # Bare paragraphs would pass for the prose around them.
        style = "border-left: 3px solid #888; padding-left: 0.8em"
        return f'<div style="{style}">{super()._repr_html_()}</div>'


class Verdicts(Shown, Mapping[str, Verdict]):
    """A verdict for each class, or each order. A class also answers to its Spanish name."""

    def __init__(self, role: str, verdicts: Mapping[str, Verdict], note: str = "") -> None:
        self._role, self._verdicts, self._note = role, dict(verdicts), note

    @property
    def note(self) -> str:
        """Any convention that these verdicts rest on, or else an empty text."""
        return self._note

    def holding(self) -> tuple[str, ...]:
        """The names whose verdict is yes.

        >>> import relteach as rt
        >>> rt.ageing.classify(rt.Weibull(shape=2, scale=1)).holding()
        ('ILR', 'IFR', 'IFRA', 'NBU', 'DMRL', 'NBUE')
        """
        return tuple(name for name, verdict in self.items() if verdict.holds)

    def to_frame(self) -> pd.DataFrame:
        """A row for each verdict, with its reason in full.

        >>> import relteach as rt
        >>> int(rt.ageing.classify(rt.Exponential(rate=1)).to_frame()["holds"].sum())
        12
        """
        fields = "holds", "proved", "reason", "between", "counterexample"
        rows = tuple((name, *(getattr(x, field) for field in fields)) for name, x in self.items())
        return Table((self._role, *fields), rows).to_frame().set_index(self._role)

    def __getitem__(self, name: str) -> Verdict:
        english = FROM_SPANISH.get(name, name)
        if english in self._verdicts:
            return self._verdicts[english]
        if english in CLASSES and "IFR" in self._verdicts:
            raise KeyError(
                f"The preservation theorem gives no condition for {name}. For one life, ask "
                "classify(distortion(system).lifetime(life))."
            )
        raise KeyError(unknown(self._role, name, self._verdicts))

    def __iter__(self) -> Iterator[str]:
        return iter(self._verdicts)

    def __len__(self) -> int:
        return len(self._verdicts)

    def _sections(self) -> list[Table | str]:
        rows = tuple(
            (
                name,
                "yes" if x.holds else "no",
                "proved" if x.proved else "numerical",
                f"{x.counterexample.inequality} at {x.counterexample._where()}"
                if x.counterexample
                else "",
            )
            for name, x in self.items()
        )
        return [
            Table((self._role, "holds", "how", "what fails"), rows),
            *ranges_checked(self.values()),
            *filter(None, [self._note]),
        ]


def ranges_checked(verdicts: Iterable[Verdict]) -> list[str]:
    ranges = dict.fromkeys(x.between for x in verdicts if x.between)
    return [f"The numerical checks ran {_from_to(between)}." for between in ranges]


def _from_to(between: tuple[float, float]) -> str:
    return f"from {as_text(between[0], 3)} to {as_text(between[1], 3)}"
