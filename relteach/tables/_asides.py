"""Rows among the data that are no data: totals, notes, rules, and the header again."""

import math
import re
import statistics

import numpy as np

from relteach._errors import InputError
from relteach.tables._grid import Grid, as_text, is_empty, is_value, quoted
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
_MOST_TOTALS = 1000  # A word that comes more often is a label in the data.


def asides(body: Grid, header: list[str], ask: bool) -> dict[int, str]:
    """The positions of the rows to leave out, each with what it is.

    A row that may be either data or a total is an error if `ask`, and data otherwise.
    """
    found = dict.fromkeys(_repeats(body, header), "the header again")
    judge = _Judge(body, found)
    for position in sorted({*_clued(body), *range(max(0, len(body) - _FOOT), len(body))}):
        if position not in found and (what := judge.verdict(position)):
            found[position] = what
    last = len(body) - 1
    while last > 0 and (last in found or judge.is_closing_note(last)):
        found.setdefault(last, "a note")
        last -= 1
    if ask and last > 0 and judge.may_be_total(last):
        number = body.rows[last]
        raise InputError(
            f"Row {number}, {quoted(body.row(last))}, may be a total of the rows above it. Pass "
            f"skip_rows=[{number}] to leave it out, or skip_rows=[] if it is data."
        )
    return found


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
            text = "\0".join(x if isinstance(x, str) else "" for x in cells).lower()
        for clue in _CLUES:
            if clue in text:
                rows = [place for place, cell in enumerate(text.split("\0")) if clue in cell]
                positions.update(rows if len(rows) <= max(_MOST_TOTALS, len(cells) // 50) else [])
    return positions


class _Judge:
    """Compares a row with the rest. "Total" may be a kind of failure, and "Media" a load."""

    def __init__(self, body: Grid, found: dict[int, str]) -> None:
        self._body, self._found = body, found
        rows = map(body.row, range(min(len(body), 200)))
        ordinary = [row for row in rows if any(map(is_value, row)) and not _label(row)]
        columns = list(zip(*ordinary, strict=True))
        self._always_filled = [place for place, cells in enumerate(columns) if all(cells)]
        self._numeric = [
            place
            for place, cells in enumerate(columns)
            if 2 * sum(map(is_value, cells)) > sum(map(bool, cells))
        ]

    def verdict(self, position: int) -> str | None:
        row = self._body.row(position)
        filled = [cell for cell in row if cell]
        if all(map(_RULE.fullmatch, filled)) and (len(filled) > 1 or self._has_gaps(row)):
            return "a rule"
        if filled[0].startswith("# ") and not any(map(is_value, filled)):
            return "a note"
        if self._body.rows[position] in self._body.sums:
            return "a total"
        label = _label(row)
        if label is None:
            last = position == len(self._body) - 1
            return (
                "a total" if last and self._has_gaps(row) and self._adds_up(position, 3) else None
            )
        if row.index(label) in self._numeric:
            return "a total" if len(row) > 1 else None
        is_total = _TOTAL.fullmatch(folded(label))
        if self._has_gaps(row) and self._is_rare(row, label):
            return "a total" if is_total or self._only_asides_follow(position) else None
        return "a total" if is_total and self._adds_up(position, 2) else None

    def is_closing_note(self, position: int) -> bool:
        row = self._body.row(position)
        filled = [cell for cell in row if cell]
        if not self._numeric:
            return len(filled) == 1 and bool(_NOTE.match(filled[0]))
        if any(is_value(row[place]) for place in self._numeric):
            return False
        if _NOTE.match(filled[0]):
            return True
        rows = self._body.rows
        set_apart = rows[position] > rows[position - 1] + 1
        return len(filled) == 1 < len(row) and (set_apart or len(filled[0].split()) > 2)

    def may_be_total(self, position: int) -> bool:
        row = self._body.row(position)
        label = _label(row)
        if label is None:
            return all(is_value(cell) for cell in row if cell) and self._adds_up(position, 4)
        if row.index(label) in self._numeric or not self._is_rare(row, label):
            return False
        return bool(_TOTAL.fullmatch(folded(label))) or self._adds_up(position, 2, or_mean=True)

    def _has_gaps(self, row: list[str]) -> bool:
        return not all(row[place] for place in self._always_filled)

    def _is_rare(self, row: list[str], label: str) -> bool:
        """Whether no complete row has the label."""
        alike = np.flatnonzero(self._body.columns[row.index(label)] == label)[:20].tolist()
        return len(alike) == 1 or all(self._has_gaps(self._body.row(x)) for x in alike)

    def _only_asides_follow(self, position: int) -> bool:
        later = range(position + 1, len(self._body))
        return all(_label(self._body.row(x)) or self.is_closing_note(x) for x in later)

    def _adds_up(self, position: int, fewest: int, or_mean: bool = False) -> bool:
        """Whether each number in the row is the sum of those above, or of the last block."""
        row = self._body.row(position)
        places = [place for place in self._numeric if possible_values(row[place])]
        block = max((x + 1 for x in self._found if x < position), default=0)
        return bool(places) and any(
            all(self._sums(place, start, position, fewest, or_mean) for place in places)
            for start in {0, block}
        )

    def _sums(self, place: int, start: int, position: int, fewest: int, or_mean: bool) -> bool:
        column = self._body.columns[place]
        above = np.setdiff1d(np.arange(start, position), list(self._found), assume_unique=True)
        cells = column[above][~is_empty(column[above])]
        totals = possible_values(as_text(column[position]))
        for choose in (min, max):  # 1.200 has two values, and the column is not yet decided.
            values: list[float] = []
            running = 0.0
            for cell in cells:
                values.append(choose(possible_values(as_text(cell)), default=math.nan))
                running += values[-1]
                if not or_mean and not running <= 1.001 * max(totals):
                    break
            results = [running, statistics.fmean(values)] if or_mean and values else [running]
            if len(values) == len(cells) >= fewest and any(
                math.isclose(total, result, rel_tol=1e-3 if or_mean else 1e-9)
                for total in totals
                for result in results
                if total
            ):
                return True
        return False


def _label(row: list[str]) -> str | None:
    """The row's first text, if that names a total or a statistic."""
    text = next((cell for cell in row if cell and not is_value(cell)), "")
    words = folded(text[:80])
    return text if _TOTAL.fullmatch(words) or _STATISTIC.fullmatch(words) else None
