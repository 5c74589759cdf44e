"""A CSV file downloaded from a platform, with every cell as it was written.

The reader in `relteach.tables` tidies cells. These go back to the platform, which would take a
tidied comment for a new one.
"""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

from relteach._errors import InputError, unknown
from relteach.tables import _limits
from relteach.tables._encodings import decoded
from relteach.tables._grid import visible
from relteach.tables._headers import folded
from relteach.tables._numbers import possible_values
from relteach.tables._sources import content_of
from relteach.tables._writing import BYTE_ORDER_MARK, joined

DELIMITERS = {",": "comma", ";": "semicolon", "\t": "tab"}
AGAIN = "Download it again, and give it as it comes."

HeaderFinder = Callable[[list[list[str]]], int | None]


@dataclass(frozen=True)
class Sheet:
    name: str
    header: list[str]
    rows: list[list[str]]
    delimiter: str
    encoding: str
    has_mark: bool
    line_end: str

    def column(self, index: int) -> list[str]:
        return [tidy(row[index]) for row in self.rows]

    def headed(self, *names: str) -> list[int]:
        """The columns with one of these names, whatever their case and accents."""
        wanted = set(map(folded, names))
        return [i for i, name in enumerate(self.header) if folded(tidy(name)) in wanted]

    def chosen(self, name: str) -> int:
        """The column that the instructor named."""
        exact = [i for i, header in enumerate(self.header) if tidy(header) == tidy(name)]
        found = exact or self.headed(name)
        if len(found) > 1:
            raise InputError(f"{self.name} has {len(found)} columns named {name!r}. {AGAIN}")
        if not found:
            raise InputError(f"{self.name}: {unknown('column', name, self.header)}")
        return found[0]

    def saved_with(self, rows: Iterable[Sequence[str]]) -> bytes:
        """The file in the form that it came in, with these rows under the header."""
        text = joined([self.header, *rows], self.delimiter, self.line_end)
        return (BYTE_ORDER_MARK * self.has_mark + text).encode(self.encoding)


def tidy(cell: str) -> str:
    return visible(cell).strip()


def as_number(cell: str) -> float | None:
    """Both platforms take a single point or comma for the decimal mark, as in 10,000."""
    return min(possible_values(tidy(cell)), default=None)


def read_sheet(path: Path, find_header: HeaderFinder, expected: str) -> Sheet:
    """The delimiter is the one with which `find_header` knows the table."""
    content = content_of(path)
    name = content.name
    if content.is_workbook or isinstance(content.data, str):
        raise InputError(f"{name} is a workbook, and the platform takes only CSV. {AGAIN}")
    try:
        text, encoding = decoded(content.data, None, name)
    except InputError:
        raise InputError(f"{name} is not text in one encoding throughout. {AGAIN}") from None
    has_mark, text = text.startswith(BYTE_ORDER_MARK), text.lstrip(BYTE_ORDER_MARK)
    text = text.rstrip("\0\x1a")
    splits = {delimiter: _split(text, delimiter) for delimiter in DELIMITERS}
    starts = {x: i for x, (rows, _) in splits.items() if (i := find_header(rows)) is not None}
    if not starts:
        raise InputError(f"{name} is not {expected}")
    # With a wrong delimiter, a line of someone's text further down can look like the table.
    delimiter = min(starts, key=starts.__getitem__)
    (rows, broken_line), start = splits[delimiter], starts[delimiter]
    if broken_line:
        raise InputError(
            f"{name} is cut short, or has a stray quotation mark, in line {broken_line}. {AGAIN}"
        )
    if len(rows[-1]) < len(rows[start]) and not text.endswith(("\n", "\r")):
        raise InputError(f"{name} is cut short in its last row. {AGAIN}")
    header, *body = _of_one_width(rows[start:], name)
    line_end = found[0] if (found := re.search(r"\r\n|\n|\r", text)) else "\r\n"
    return Sheet(name, header, body, delimiter, encoding, has_mark, line_end)


def _split(text: str, delimiter: str) -> tuple[list[list[str]], int]:
    """The rows that are not empty, and the line at which the rest could not be read, if any."""
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter, strict=True)
    rows: list[list[str]] = []
    lines_read = 0
    usual_limit = csv.field_size_limit(_limits.MOST_BYTES)  # a student's text can hold pictures
    try:
        for row in reader:
            lines_read = reader.line_num
            if any(map(tidy, row)):
                rows.append(row)
    except csv.Error:
        return rows, lines_read + 1
    finally:
        csv.field_size_limit(usual_limit)
    return rows, 0


def _of_one_width(rows: list[list[str]], name: str) -> list[list[str]]:
    width = len(rows[0])
    for row in rows:
        if any(map(tidy, row[width:])):
            raise InputError(
                f"In {name}, the row of {row[0]!r} has {len(row)} cells under {width} headers. "
                + AGAIN
            )
    return [(row + [""] * width)[:width] for row in rows]
