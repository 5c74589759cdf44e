"""Writing a table so that a spreadsheet keeps text as text."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from relteach._files import replace_file

Cell = str | float | None

BYTE_ORDER_MARK = "\ufeff"
"""Without it Excel reads UTF-8 as the local code page, and spoils every accent."""

_SIGNS = "=+-@＝＋－＠"
_LEAD_IN = r'[\s"\0\ufeff\u200b]'
_FORMULA = re.compile(rf"[\t\r]|{_LEAD_IN}*+[{re.escape(_SIGNS)}]")
# The look-behind starts each run once, which keeps a long run of spaces from taking for ever.
_RUN_BEFORE_SIGN = re.compile(
    rf"(?<![;,])(?<!{_LEAD_IN})(?:[;,]|{_LEAD_IN})++(?=[{re.escape(_SIGNS)}])"
)


def write_csv(path: Path, rows: Iterable[Sequence[Cell]]) -> None:
    """UTF-8 with commas. None is an empty cell."""
    replace_file(path, csv_bytes(rows))


def csv_bytes(rows: Iterable[Sequence[Cell]], *, for_excel: bool = False) -> bytes:
    text = joined([_as_text(cell) for cell in row] for row in rows)
    return (BYTE_ORDER_MARK * for_excel + text).encode("utf-8", "replace")


def joined(rows: Iterable[Sequence[str]], delimiter: str = ",", line_end: str = "\r\n") -> str:
    """The cells just as they are, quoted where they need it."""
    lines = []
    for row in rows:
        # Some versions of `csv` quote a line break only if it is part of their own line end.
        line = io.StringIO()
        csv.writer(line, delimiter=delimiter).writerow(row)
        lines.append(line.getvalue().removesuffix("\r\n") + line_end)
    return "".join(lines)


def inert(text: str, delimiter: str = ",") -> str:
    """The text, with an apostrophe wherever a spreadsheet could see a formula begin.

    That is not only at its start. Excel splits lines on the delimiter of its own language, and
    quotation marks that were put there for another delimiter do not stop it.

    >>> inert("=1+1"), inert("Ana;=1+1"), inert("Ana López-Díaz")
    ("'=1+1", "Ana;'=1+1", 'Ana López-Díaz')
    """
    if text == "-":
        return text
    breaks = set(";,\t\r\n") - {delimiter}
    text = "'" * bool(_FORMULA.match(text)) + text
    return _RUN_BEFORE_SIGN.sub(lambda run: run[0] + "'" * bool(breaks & set(run[0])), text)


def _as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return inert(cell)
    return "" if cell is None else f"{cell:.10g}"
