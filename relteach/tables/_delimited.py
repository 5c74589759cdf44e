"""Splitting text into cells."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace

from relteach._errors import InputError
from relteach.tables import _limits
from relteach.tables._grid import Grid, grid_of, is_value, visible
from relteach.tables._headers import as_unit
from relteach.tables._numbers import is_number

ONE_COLUMN = ""
_DELIMITERS = "\t;|,"  # In order of preference: a comma has other uses.
_DECLARATION = re.compile(r'"?sep=(.)"?[;,\t ]*(?=\n)', re.IGNORECASE)
_NUMBER_BESIDE_DELIMITER = re.compile(r"^[\d.]+ *[;\t|]|[;\t|] *[\d.]+$")
_MARKUP = re.compile(r'\s*(<(\?xml|!doctype|html|table)|\[?\s*\{\s*")', re.IGNORECASE)
_LINES_SAMPLED = 200
_END = "\0"  # No text holds it, so it can show whether the last quote was closed.


def split(text: str, delimiter: str | None, decimal: str | None, name: str) -> tuple[Grid, str]:
    """The cells, and the delimiter between them."""
    _refuse_gaps(text, name)
    text = visible(text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    _limits.check_shape(text.count("\n"), 0, name)
    if _MARKUP.match(text):
        raise InputError(f"{name} is HTML, XML or JSON. Save the table as CSV or xlsx.")
    if declared := _DECLARATION.match(text):
        text = text[declared.end() :]
        delimiter = declared[1] if delimiter is None else delimiter
    if delimiter is None:
        lines = [line for line in text[:1_000_000].split("\n") if line.strip()]
        delimiter = _delimiter_of(lines[:_LINES_SAMPLED], decimal, name)
    if delimiter == " ":
        text = re.sub(" {2,}", " ", text.replace("\t", " "))
        text = text.replace("\n ", "\n").replace(" \n", "\n").strip(" ")
    if delimiter:
        _limits.check_shape(0, text.count(delimiter), name)
    grid = grid_of(*_cells(text, delimiter, name), name)
    return replace(grid, is_unfinished=not text.endswith("\n")), delimiter


def _refuse_gaps(text: str, name: str) -> None:
    """A failed write leaves zero bytes in the text. After the last line they are padding."""
    written = text.rstrip("\0")
    if "\0\0" in (written if written.endswith(("\n", "\r")) or not written else text):
        line = text.count("\n", 0, text.index("\0\0")) + 1
        raise InputError(
            f"{name} is damaged: line {line} has a run of zero bytes. Save or copy it again."
        )


def _records(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter or "\x1f", skipinitialspace=True)


def _cells(text: str, delimiter: str, name: str) -> tuple[list[str], list[int]]:
    # One flat list: a million small ones would keep the garbage collector busy.
    cells: list[str] = []
    widths: list[int] = []
    try:
        for record in _records(io.StringIO(f"{text}\n{_END}"), delimiter):
            cells += record
            widths.append(len(record))
    except csv.Error:
        raise _open_quote(len(widths) + 1, name) from None
    if cells.pop() != _END:
        raise _open_quote(len(widths), name)
    widths.pop()
    if len(widths) <= text.count("\n"):
        _refuse_swallowed_rows(cells, widths, delimiter, name)
    return list(map(str.strip, cells)), widths


def _refuse_swallowed_rows(cells: list[str], widths: list[int], delimiter: str, name: str) -> None:
    """Two stray quotes, such as ditto marks, make one cell of all the rows between them."""
    start = 0
    for row, width in enumerate(widths, 1):
        for cell in cells[start : start + width]:
            if "\n" in cell:
                parts = cell.partition("\n")[2].split(delimiter or "\n")
                is_ditto = delimiter and cell[0] == delimiter and cell[-1] in ("\n", delimiter)
                if is_ditto or (len(parts) >= width and any(is_value(x.strip()) for x in parts)):
                    raise _open_quote(row, name)
        start += width


def _open_quote(row: int, name: str) -> InputError:
    return InputError(
        f'In row {row} of {name} a quotation mark (") opens a cell that runs on over the rows '
        "below, or a cell is far too long. Close the quotation or remove the mark."
    )


def _delimiter_of(lines: list[str], decimal: str | None, name: str) -> str:
    lines = [line[:10_000] for line in lines]
    split_by = {delimiter: _lines_split(lines, delimiter) for delimiter in _DELIMITERS}
    best = max(split_by, key=split_by.__getitem__)
    header, body = _header_and_body(lines)
    if best != "," and split_by[best] > len(body) / 2:
        return best
    if sum(map(_is_one_number, body)) > len(body) / 2:
        return _between_digits(header, body, decimal, name)
    if "," not in header and _is_aligned([header, *body] if header else body):
        return " "
    return best if split_by[best] else ONE_COLUMN


def _lines_split(lines: list[str], delimiter: str) -> int:
    """How many lines the delimiter splits without leaving another one beside a number."""
    rows = (next(_records([line], delimiter)) for line in lines)
    return sum(
        len(row) > 1 and not any(_NUMBER_BESIDE_DELIMITER.search(x.strip()) for x in row)
        for row in rows
    )


def _header_and_body(lines: list[str]) -> tuple[str, list[str]]:
    """A first guess: the body is the lines with numbers, after the last opening line without."""
    numeric = [any(map(is_value, re.split(r'[\s;|,"]+', line))) for line in lines]
    if not any(numeric):
        return "", lines
    alone = [_is_one_number(line) for line in lines]
    marks = alone if 2 * sum(alone) > sum(numeric) else numeric
    first = marks.index(True)
    body = [line for line, has in zip(lines[first:], numeric[first:], strict=True) if has]
    return lines[first - 1] if first else "", body or lines


def _is_one_number(line: str) -> bool:
    return is_number(line.strip().removeprefix('"').removesuffix('"').strip("+<>"))


def _between_digits(header: str, body: list[str], decimal: str | None, name: str) -> str:
    """Lines such as `12,5` or `1 200` are one number or two. The header tells which."""
    bare = [line.strip() for line in body if '"' not in line]
    names = next(_records([re.sub(r"\(.*?\)|\[.*?\]", "", header)], ","), [])
    with_comma = [line for line in bare if "," in line]
    if with_comma and (not header or (len(names) == 2 and _is_unit_after_comma(names, header))):
        if decimal is None and (header or len(with_comma) == len(body)):
            raise _one_or_two(with_comma[0], ",", name)
        return ONE_COLUMN if decimal != "." else ","
    if len(names) > 1 and (with_comma or not _is_unit_after_comma(names, header)):
        return ","
    words = names[0].split() if names else []
    if bare and all(len(line.split()) == 2 for line in bare) and len(words) in (0, 2):
        raise _one_or_two(bare[0], " ", name)
    return ONE_COLUMN


def _is_unit_after_comma(names: list[str], header: str) -> bool:
    return ", " in header and as_unit(names[-1]) is not None


def _one_or_two(line: str, delimiter: str, name: str) -> InputError:
    return InputError(
        f"In {name}, {line!r} may be one number or two columns. Pass delimiter='' if the file "
        f"has one column, or delimiter={delimiter!r} if it has more."
    )


def _is_aligned(lines: list[str]) -> bool:
    """Whether runs of spaces split every line alike, with a number in all but the header."""
    rows = [next(_records([" ".join(line.split())], " ")) for line in lines]
    if len({len(row) for row in rows}) != 1 or len(rows[0]) < 2:
        return False
    if any(re.search(r"(?<!\d),|,(?!\d)", line) for line in lines):
        return False
    return len(rows) > 1 and all(any(is_number(x.rstrip("+")) for x in row) for row in rows[1:])
