"""The twelve steps of Tan and Rosen's Example I, as tables, for any line."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from html import escape
from typing import TYPE_CHECKING, Any

from relteach._errors import InputError
from relteach._numbers import Value, as_count
from relteach._results import Table
from relteach.availability._false_starts import false_start_recursion
from relteach.availability._formulas import has_symbols
from relteach.availability._line import Line, as_line
from relteach.availability._results import ByMode, Name

if TYPE_CHECKING:
    import pandas as pd

_SHARES_OF_RUNS = (0.25, 0.5, 0.75, 0.9, 0.99)
_TITLES = (
    "The modes, with a non-competing one as an exponential",
    "The chance of a good start",
    "The reliability of the line",
    "The MTBF of the line",
    "The chance that each mode stops it after a start",
    "The chance that each mode stops it at a start",
    "The chance that each mode stops it",
    "The MTTR of each mode",
    "The MTTR of the line",
    "The availability",
    "The line without one mode",
    "The gain from removing each mode",
)


@dataclass(frozen=True, repr=False, eq=False)
class Step:
    """One step of the method."""

    number: int
    title: str
    table: Table

    def to_frame(self) -> pd.DataFrame:
        """The table as a pandas DataFrame.

        >>> import relteach as rt
        >>> rt.availability.worksheet(rt.datasets.seven_mode_line())[10].to_frame().columns.tolist()
        ['MTBF', 'MTTR', 'availability']
        """
        return self.table.to_frame()

    def __repr__(self) -> str:
        return f"Step {self.number}. {self.title}\n{self.table!r}"

    def _repr_html_(self) -> str:
        title = f"<strong>Step {self.number}.</strong> {escape(self.title)}"
        return f"<div><p>{title}</p>{self.table._repr_html_()}</div>"


class Worksheet(Mapping[int, Step]):
    """The steps by their numbers, from 1 to 12."""

    def __init__(self, steps: list[Step]) -> None:
        self._steps = {step.number: step for step in steps}

    def __getitem__(self, number: int) -> Step:
        if number not in self._steps:
            raise KeyError(f"There is no step {number!r}. They run from 1 to {len(self)}.")
        return self._steps[number]

    def __iter__(self) -> Iterator[int]:
        return iter(self._steps)

    def __len__(self) -> int:
        return len(self._steps)

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self.values()))

    def _repr_html_(self) -> str:
        return "".join(step._repr_html_() for step in self.values())


def worksheet(line: Line, *, remove: Name | None = None, digits: int = 6) -> Worksheet:
    """Every step from a line's modes to their ranking, each as a table.

    Step 11 removes the mode with the largest gain, or the one named by `remove`. The tables show
    so many significant `digits`, and keep them all.

    >>> import relteach as rt
    >>> worksheet(rt.datasets.seven_mode_line(), digits=10)[10]
    Step 10. The availability
           MTBF         MTTR  availability
    27.15633196  6.351616179  0.8104444906
    """
    if has_symbols(as_line(line).modes) or not line.modes:
        raise InputError("A worksheet needs a line with at least one mode, given in numbers.")
    if not 1 <= as_count(digits, "digits") <= 17:
        raise InputError(f"digits is {digits}, but a float has from 1 to 17.")
    gains = line.gains()
    removed = gains.ranking()[0][0] if remove is None else line[remove].name
    starts = ByMode("R(0)", {mode.name: mode._reliability_at_start() for mode in line.modes})
    running, starting = line.stop_probabilities("running"), line.stop_probabilities("start")
    tables = (
        _as_competing(line)._table(),
        Table(("mode", "R(0)"), (*starts.items(), ("product", line.lifetime.reliability(0)))),
        _reliabilities(line),
        Table(("MTBF",), ((line.mtbf(),),)),
        _summed(line, {"after a start": running}),
        false_start_recursion(line).table,
        _summed(line, {"after a start": running, "at a start": starting, **_chances(line)}),
        Table(("mode", "downtime", "MTTR"), _repairs(line)),
        _summed(line, _losses(line), unsummed="MTTR"),
        Table(("MTBF", "MTTR", "availability"), (_figures(line),)),
        _without(line, removed),
        gains._table(),
    )
    titles = (title.replace("one mode", str(removed)) for title in _TITLES)
    return Worksheet(
        [
            Step(number, title, replace(table, _digits=digits))
            for number, (title, table) in enumerate(zip(titles, tables, strict=True), 1)
        ]
    )


def _as_competing(line: Line) -> Line:
    for mode in line.modes:
        if not mode.competing and mode.uptime is not None:
            line = line.changed(mode.name, uptime=mode._running, competing=True)
    return Line(line.modes, line.ties)


def _reliabilities(line: Line) -> Table:
    """Each R at 0, and at round times across the runs that start well."""
    life, times = line.lifetime, [0.0]
    if started := float(life.reliability(0)):
        ends = life.quantile([1 - started * (1 - share) for share in _SHARES_OF_RUNS])
        times = sorted({0.0, *(float(f"{end:.1g}") for end in ends)})
    rows = [(mode.name, *mode.lifetime.reliability(times).tolist()) for mode in line.modes]
    product = ("product", *life.reliability(times).tolist())
    return Table(("mode", *(f"R({t:g})" for t in times)), (*rows, product))


def _repairs(line: Line) -> tuple[tuple[Any, ...], ...]:
    laws = (row[-1] for row in line._table())
    return tuple((x.name, law, x.mttr()) for x, law in zip(line.modes, laws, strict=True))


def _chances(line: Line) -> dict[str, Mapping[Name, Value]]:
    return {"chance": line.stop_probabilities()}


def _losses(line: Line) -> dict[str, Mapping[Name, Value]]:
    chances, means = line.stop_probabilities(), {mode.name: mode.mttr() for mode in line.modes}
    products = {name: chances[name] * mean for name, mean in means.items()}
    return {"chance": chances, "MTTR": means, "chance × MTTR": products}


def _summed(line: Line, columns: Mapping[str, Mapping[Name, Value]], unsummed: str = "") -> Table:
    rows = ((name, *(column[name] for column in columns.values())) for name in line.names)
    sums = ("" if title == unsummed else sum(x.values()) for title, x in columns.items())
    # A sum that is 1 but for rounding would show as a row of nines.
    tidy = (1.0 if isinstance(x, float) and abs(x - 1) < 1e-14 else x for x in sums)
    return Table(("mode", *columns), (*rows, ("sum", *tidy)))


def _figures(line: Line) -> tuple[Value, Value, Value]:
    stops = any(line.stop_probabilities().values())
    return line.mtbf(), line.mttr() if stops else "", line.availability()


def _without(line: Line, removed: Name) -> Table:
    """Steps 2 to 10 again, with the line before and after side by side."""
    both = line, line.without(removed)
    chances = [dict(each.stop_probabilities()) for each in both]
    rows = (
        ("R(0)", *(each.lifetime.reliability(0) for each in both)),
        *((f"chance of {name}", *(x.get(name, 0) for x in chances)) for name in line.names),
        *zip(("MTBF", "MTTR", "availability"), *map(_figures, both), strict=True),
    )
    return Table(("", f"with {removed}", f"without {removed}"), rows)
