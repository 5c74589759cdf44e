"""The words and formulas with which people sum up a table, and summaries that stand beside one."""

import re
from dataclasses import replace

import numpy as np

from relteach.tables._grid import Grid, as_text, is_empty, is_value
from relteach.tables._headers import folded

_TOTAL_WORDS = "(sub|grand )?total(s|es)?|sum|suma|(mind)?osszesen|(resz|veg)?osszeg"
_MEAN_WORDS = "mean|average|avg|promedio|atlag"
_TOTAL = re.compile(rf"({_TOTAL_WORDS})( \w+){{0,3}}|(\w+ ){{1,2}}({_TOTAL_WORDS})")
_MEAN = re.compile(rf"(\w+ ){{0,2}}({_MEAN_WORDS})( \w+){{0,4}}")
_STATISTIC = re.compile(
    r"(weibull |sample )?(median|min|max|minimum|maximum|count|sd|std|stdev|st dev|variance|mttf"
    r"|mtbf|standard (deviation|error)|shape|scale|beta|eta|b \d+ life|media|vida media|mediana"
    r"|minimo|maximo|recuento|varianza|desviacion|forma|escala|atlagos|szoras)( \w+){0,3}"
)
_AGGREGATE = re.compile(
    r"\b(?:SUM|SUBTOTAL|AVERAGE|MEDIAN|MIN|MAX|COUNT|STDEV|VAR)[.A-Z]*\((?:\d+,)?"
    r"(?:([A-Z]+)\d+:\1(\d+)[,)]|\w*\[[^@\[\]]+\]\))"
)
_CHAIN = re.compile(r"=([A-Z]+)\d+(?:\+\1(\d+))+")
_MOST_LABELS = 30


def says_total(cell: str) -> bool:
    return _TOTAL.fullmatch(folded(cell[:80])) is not None


def says_mean(cell: str) -> bool:
    return _MEAN.fullmatch(folded(cell[:80])) is not None


def says_statistic(cell: str) -> bool:
    return says_mean(cell) or _STATISTIC.fullmatch(folded(cell[:80])) is not None


def sums_up_its_column(formula: str, row: int, letters: str) -> bool:
    """Whether a formula sums up the cells above it, or a whole column of an Excel table.

    >>> sums_up_its_column("=ROUND(AVERAGE(B2:B9),1)", 10, "B")
    True
    >>> sums_up_its_column("=B9+100", 10, "B")
    False
    """
    formula = formula.replace("$", "")
    match = _AGGREGATE.search(formula) or _CHAIN.fullmatch(formula)
    return match is not None and (not match[1] or (match[1] == letters and int(match[2]) < row))


def without_side_summary(grid: Grid) -> tuple[Grid, list[str]]:
    """Leave out "Mean | 26.2" and the like, to the right of an empty column. Also their labels."""
    used = [bool(len(x)) and not (is_empty(x[:1])[0] and is_empty(x).all()) for x in grid.columns]
    for place in range(2, len(used)):
        if not used[place] or used[place - 1] or not any(used[:place]):
            continue
        unlabelled = is_empty(grid.columns[place])
        labels = list(map(as_text, grid.columns[place][~unlabelled][: _MOST_LABELS + 1]))
        telling = {x for x in labels if says_total(x) or says_statistic(x)}
        is_list = len(labels) == len(set(labels)) <= _MOST_LABELS and not any(map(is_value, labels))
        if not is_list or 2 * len(telling) < len(labels):
            continue
        if all(is_empty(column[unlabelled]).all() for column in grid.columns[place + 1 :]):
            widths = None if grid.widths is None else np.minimum(grid.widths, place)
            rest = replace(grid, columns=grid.columns[:place], widths=widths)
            return rest.without_empty_rows(), labels
    return grid, []
