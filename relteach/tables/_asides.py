"""Rows among the data that are no data: totals, notes, rules, and the header again."""

import math
import re
from typing import Any

import numpy as np

from relteach._errors import InputError
from relteach.tables._grid import Grid, as_text, is_value, quoted
from relteach.tables._headers import folded
from relteach.tables._numbers import possible_values

_TOTAL_WORDS = "(sub|grand )?total(s|es)?|sum|suma|(mind)?osszesen|(resz|veg)?osszeg"
_TOTAL = re.compile(rf"({_TOTAL_WORDS})( \w+){{0,3}}|(\w+ ){{1,2}}({_TOTAL_WORDS})")
_STATISTIC = re.compile(
    r"(mean|average|avg|median|min|max|minimum|maximum|count|sd|std|stdev|std dev|mttf|mtbf"
    r"|standard deviation|media|promedio|mediana|minimo|maximo|recuento|atlag|szoras)( \w+)?"
)
_NOTE = re.compile(
    r"#\s|\*|```|(notes?|source|notas?|fuente|megjegyz[eé]s|forr[aá]s)\s*:|\(\d+ rows?\b",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_:+ ]{3,}|```")
_CLUES = ("total", "sum", "ssze", "---", "===", "# ")
_FOOT = 30  # Rows at the end that may be a footer.


def asides(body: Grid, header: list[str], ask: bool) -> dict[int, str]:
    """The positions of the rows to leave out, each with what it is.

    A row that may be either data or a total is an error if `ask`, and data otherwise.
    """
    search = _Search(body)
    search.found = dict.fromkeys(_repeats(body, header), "the header again")
    for position in sorted(_clued(body) - set(search.found)):
        search.judge_anywhere(position)
    for position in range(len(body) - 1, max(0, len(body) - _FOOT), -1):
        if not search.judge_at_foot(position):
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
    alike = np.flatnonzero(body.columns[named[0]] == header[named[0]]).tolist()
    return [position for position in alike if body.row(position) == header]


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
    return bool(_RULE.fullmatch(cell) or cell.startswith("# ") or _says(_TOTAL, cell))


def _says(pattern: re.Pattern[str], cell: str) -> bool:
    return pattern.fullmatch(folded(cell[:80])) is not None


def _label(row: list[str]) -> str:
    return next((cell for cell in row if cell and not is_value(cell)), "")


class _Search:
    """A word is never enough: "Total" may be a kind of failure, and "Media" a level of load."""

    def __init__(self, body: Grid) -> None:
        self._body = body
        self.found: dict[int, str] = {}
        self._doubtful: set[int] = set()
        self._summing: dict[str, list[int]] = {}
        self._not_summing: dict[str, list[int]] = {}
        rows = [x for x in map(body.row, range(min(len(body), 200))) if any(map(is_value, x))]
        rows = [x for x in rows if not any(_says(kind, _label(x)) for kind in (_TOTAL, _STATISTIC))]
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
        elif self._body.rows[position] in self._body.sums:
            self.found[position] = "a total"
        elif _says(_TOTAL, label) and len(row) > 1:
            if self._is_unlike_data(row):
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
            sums_up = len(row) > 1 and _says(_STATISTIC, label) and self._is_unique(row, label)
        else:
            sums_up = self._adds_up(position, fewest=2 if self._worded else 4)
        if sums_up and self._is_unlike_data(row):
            self.found[position] = "a summary"
        elif sums_up and (label or all(row[place] for place in self._numeric)):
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
        return sorted(self._doubtful) if self._numeric else []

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
        lone = len(filled) == 1 < len(row) and not is_value(filled[0])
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
