"""Rows among the data that are no data: totals, notes, rules, and the header again."""

import math
import re
from collections.abc import Callable
from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach.tables._grid import Grid, as_text, is_value, quoted
from relteach.tables._headers import folded
from relteach.tables._numbers import possible_values
from relteach.tables._summaries import says_mean, says_statistic, says_total

_NOTE = re.compile(
    r"#\s|\*|```|(notes?|source|notas?|fuente|megjegyz[eé]s|forr[aá]s)\s*:|\(\d+ rows?\b",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_:+ ]{3,}|```")
_CLUES = ("total", "sum", "ssze", "mean", "avg", "average", "promedio", "tlag", "---", "===", "# ")
_FOOT = 30  # Rows at the end that may be a footer.

IsData = Callable[[list[str]], bool]
"""Whether a row has something that no footer has, whatever its numbers add up to."""


def asides(body: Grid, header: list[str], ask: bool, is_data: IsData) -> dict[int, str]:
    """The positions of the rows to leave out, each with what it is.

    A row that may be either data or a total is an error if `ask`, and data otherwise.
    """
    search = _Search(body)
    search.found = dict.fromkeys(_repeats(body, header), "the header again")
    for position in sorted(_clued(body) - set(search.found)):
        search.judge_anywhere(position)
    for position in range(len(body) - 1, max(0, len(body) - _FOOT), -1):
        if is_data(body.row(position)) or not search.judge_at_foot(position):
            break
    doubtful = search.settle()
    if ask and doubtful:
        rows = body.rows[doubtful].tolist()
        raise InputError(
            f"Row {rows[0]}, {quoted(body.row(doubtful[0]))}, may sum up other rows. Pass "
            f"skip_rows={rows[:_FOOT]} to leave out such rows, or skip_rows=[] if they are data."
        )
    return search.found


def _repeats(body: Grid, header: list[str]) -> list[int]:
    named = [place for place, name in enumerate(header) if name]
    if not named or body.columns[named[0]].dtype.kind != "O":
        return []
    name, column = header[named[0]], body.columns[named[0]]
    spellings = {name, name.lower(), name.upper(), name.capitalize()}
    alike = np.flatnonzero(list(map(spellings.__contains__, column.tolist()))).tolist()
    wanted = list(map(folded, header))
    return [position for position in alike if list(map(folded, body.row(position))) == wanted]


def _clued(body: Grid) -> set[int]:
    """The rows worth a closer look, found without a loop over a column that has none."""
    positions = set(np.flatnonzero(np.isin(body.rows, list(body.sums))).tolist())
    for column in body.columns:
        if column.dtype.kind != "O":
            continue
        cells = column.tolist()
        try:
            text = "\0".join(cells).lower()
        except TypeError:
            text = "\0".join(x for x in cells if isinstance(x, str)).lower()
        if any(clue in text for clue in _CLUES):
            telling = {x for x in set(cells) if isinstance(x, str) and _is_telling(x)}
            positions.update(place for place, cell in enumerate(cells) if cell in telling)
    return positions


def _is_telling(cell: str) -> bool:
    if not any(clue in cell.lower() for clue in _CLUES):
        return False
    return bool(_RULE.fullmatch(cell) or cell[:2] == "# " or says_total(cell) or says_mean(cell))


def _label(row: list[str]) -> str:
    return next((cell for cell in row if cell and not is_value(cell)), "")


def _leads(row: list[str]) -> bool:
    """Whether a word comes before any number, as a total's label does and a comment does not."""
    return not is_value(next(filter(None, row)))


def _sums_up(label: str) -> bool:
    return says_total(label) or says_statistic(label)


def _counts_rows_above(row: list[str], position: int) -> bool:
    """ "N" is also the fourteenth of units A, B, C."""
    counts = {str(rows) for rows in range(max(2, position - 10), position + 1)}
    return folded(_label(row)) == "n" and not counts.isdisjoint(row)


class _Search:
    """A word is never enough: "Total" may be a kind of failure, and "Media" a level of load."""

    def __init__(self, body: Grid) -> None:
        self._body = body
        self.found: dict[int, str] = {}
        self._doubtful: set[int] = set()
        self._summing: dict[str, list[int]] = {}
        self._not_summing: dict[str, list[int]] = {}
        self._means: dict[str, list[int]] = {}
        rows = [x for x in map(body.row, range(min(len(body), 200))) if any(map(is_value, x))]
        rows = [x for x in rows if not _sums_up(_label(x))]
        columns = list(enumerate(zip(*rows, strict=True)))
        self._numeric = [
            place for place, x in columns if 2 * sum(map(is_value, x)) > sum(map(bool, x))
        ]
        self._worded = [place for place, x in columns if all(x) and place not in self._numeric]

    def judge_anywhere(self, position: int) -> None:
        row = self._body.row(position)
        filled, label = [cell for cell in row if cell], _label(row)
        if all(map(_RULE.fullmatch, filled)) and len(row) > 1:
            self.found[position] = "a rule"
        elif filled[0].startswith("# ") and not any(map(is_value, filled)):
            self.found[position] = "a note"
        elif formulas := self._only_formulas_over_column(position):
            is_typed = [bool(cell) and place not in formulas for place, cell in enumerate(row)]
            if (
                any(is_typed)
                and not (_leads(row) and _sums_up(label))
                and not self._is_unlike_data(row)
            ):
                self._doubtful.add(position)  # =MAX(...) may be when the test was stopped.
            else:
                self.found[position] = "a total"
        elif says_mean(label) and len(row) > 1:
            self._means.setdefault(label, []).append(position)
        elif says_total(label) and len(row) > 1:
            if _leads(row) and self._is_unlike_data(row):
                self.found[position] = "a total"
            elif label not in self._not_summing and self._adds_up(position, fewest=2):
                self.found[position] = "a total"
                self._summing.setdefault(label, []).append(position)
            else:
                self._not_summing.setdefault(label, []).append(position)

    def judge_at_foot(self, position: int) -> bool:
        """Whether the row may belong to a footer, so that the one above it may too."""
        row = self._body.row(position)
        label = _label(row)
        if position in self.found or label in self._not_summing:
            return position in self.found or len(self._not_summing[label]) == 1
        if self._is_note(position):
            self.found[position] = "a note"
            return True
        if label:
            is_named = says_statistic(label) or _counts_rows_above(row, position)
            sums_up = len(row) > 1 and is_named and self._is_unique(row, label)
        elif self._is_odd_one_out(position) and self._is_mean(position, 0):
            self._doubtful.add(position)
            return True
        else:
            # Among plain numbers, one is often the sum of two others by chance.
            stands_out = self._worded or self._is_odd_one_out(position)
            fewest = 2 if stands_out else 3 if len(self._numeric) > 1 else 4
            sums_up = self._adds_up(position, fewest)
        if sums_up and self._is_unlike_data(row) and (not label or _leads(row)):
            self.found[position] = "a summary"
        elif sums_up:
            self._doubtful.add(position)
        return sums_up

    def settle(self) -> list[int]:
        """The doubtful rows. A label that is common and never adds up is plain data."""
        for label, positions in self._not_summing.items():
            summing = self._summing.get(label, [])
            for position in summing:
                del self.found[position]
            if summing or len(positions) == 1 or folded(label).startswith("subtotal"):
                self._doubtful.update(summing, positions)
        for positions in self._means.values():
            starts = [0, *(position + 1 for position in positions[:-1])]
            if all(map(self._is_mean, positions, starts)):
                self._doubtful.update(set(positions) - set(self.found))
        return sorted(self._doubtful) if self._numeric else []

    def _only_formulas_over_column(self, position: int) -> set[int]:
        """Their places, if the row has such formulas and no number of its own."""
        row = self._body.row(position)
        places = self._body.sums.get(self._body.rows[position], set()) & set(range(len(row)))
        own = any(is_value(cell) for place, cell in enumerate(row) if place not in places)
        return set() if own else places

    def _is_odd_one_out(self, position: int) -> bool:
        row, above = self._body.row(position), self._body.row(position - 1)
        set_apart = self._body.rows[position] > self._body.rows[position - 1] + 1
        return bool(set_apart or any(x and not y for x, y in zip(above, row, strict=True)))

    def _is_mean(self, position: int, start: int) -> bool:
        """Whether each number in the row is, as rounded, the mean of those from `start` to it."""
        row = self._body.row(position)
        places = [place for place in self._numeric if possible_values(row[place])]
        for place in places:
            cells = self._body.columns[place][start:position].tolist()
            above = [x for cell in cells if (x := possible_values(as_text(cell)))]
            decimals = len(re.split("[.,]", row[place])[-1]) if not row[place].isdigit() else 0
            slack = 0.51 * 10.0**-decimals
            if len(above) < 2 or not any(
                math.isclose(choose(possible_values(row[place])), mean, abs_tol=slack)
                for choose in (min, max)
                for mean in [sum(map(choose, above)) / len(above)]
            ):
                return False
        return bool(places)

    def _is_unlike_data(self, row: list[str]) -> bool:
        """Whether it has a word where data have a number, or nothing where they have a word."""
        label = _label(row)
        misplaced = bool(label) and row.index(label) in self._numeric
        return misplaced or not all(row[place] for place in self._worded)

    def _is_unique(self, row: list[str], label: str) -> bool:
        return int(np.count_nonzero(self._body.columns[row.index(label)] == label)) == 1

    def _is_note(self, position: int) -> bool:
        row = self._body.row(position)
        filled = [cell for cell in row if cell]
        if not self._numeric:
            return len(filled) == 1 and bool(_NOTE.match(filled[0]))
        if _NOTE.match(filled[0]):
            return not any(is_value(row[place]) for place in self._numeric)
        rows = self._body.rows
        set_apart = rows[position] > rows[position - 1] + 1
        # A digit begins a mistyped number, or "18 more still running".
        lone = (
            len(filled) == 1 < len(row) and not is_value(filled[0]) and not filled[0][0].isdigit()
        )
        return lone and (set_apart or len(filled[0].split()) > 2)

    def _adds_up(self, position: int, fewest: int) -> bool:
        """Whether each number in the row is the sum of those above it."""
        row = self._body.row(position)
        places = [place for place in self._numeric if possible_values(row[place])]
        # 1.200 has two values, and the column's decimal mark is not yet decided.
        return bool(places) and all(
            any(self._is_sum(place, position, fewest, choose) for choose in (min, max))
            for place in places
        )

    def _is_sum(self, place: int, position: int, fewest: int, choose: Any) -> bool:
        """Adding upwards, the sum must be met at the top or just below an earlier total."""
        column = self._body.columns[place]
        totals = possible_values(as_text(column[position]))
        running, terms = 0.0, 0
        for above in range(position - 1, -2, -1):
            if above < 0 or above in self.found:
                if terms >= fewest and any(x and math.isclose(x, running) for x in totals):
                    return True
                continue
            running += choose(possible_values(as_text(column[above])), default=0)
            terms += 1
            if running > 1.001 * max(totals):
                break
        return False
