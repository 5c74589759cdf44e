"""Putting drawings together: in a row, in a stack, in a frame."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from relteach.plot._drawing import Drawing, Point, Shape, Sheet, note
from relteach.plot._style import NOTE_SIZE, text_size

ROW_WIDTH = 620.0  # about a page of the book
GAP = 10.0
_LINK = 14.0
_TALLEST_STACK = 460.0
_MOST_SPOKES = 9


def in_series(parts: Sequence[Drawing], link: float = _LINK) -> Drawing:
    """One after another. A long series runs on in the next row, as a line of text does."""
    parts = [inner for part in parts for inner in part.in_series or [part]]
    rows = [_chain(row, link) for row in _rows(parts, link)]
    return replace(rows[0] if len(rows) == 1 else _wrapped(rows), in_series=tuple(parts))


def _chain(parts: Sequence[Drawing], link: float) -> Drawing:
    sheet = Sheet()
    end = sheet.put(parts[0], 0)
    for part in parts[1:]:
        sheet.join(end, end + link)
        end = sheet.put(part, end + link)
    return sheet.finished(end)


def _rows(parts: Sequence[Drawing], gap: float) -> list[list[Drawing]]:
    """As few rows as fit the page, and as even as they can be."""

    def filled(width: float) -> list[list[Drawing]]:
        rows: list[list[Drawing]] = []
        used = math.inf
        for part in parts:
            used += gap + part.exit.real
            if used > width:
                rows.append([])
                used = part.exit.real
            rows[-1].append(part)
        return rows

    # Beside a part that is wider than the page, a few small ones need no row of their own.
    page = max(ROW_WIDTH, max(part.exit.real for part in parts) + ROW_WIDTH / 4)
    fewest = len(filled(page))
    narrower = (filled(page * percent / 100) for percent in range(50, 100, 2))
    return next((rows for rows in narrower if len(rows) == fewest), filled(page))


def _wrapped(rows: Sequence[Drawing]) -> Drawing:
    sheet = Sheet()
    sheet.join(0, _LINK)
    end, floor = sheet.put(rows[0], _LINK), rows[0].bounds.bottom
    for row in rows[1:]:
        turn, back = end.real + _LINK, floor - GAP
        start = complex(_LINK, back - GAP - row.bounds.top)
        way_back = complex(turn, back), complex(_LINK / 3, back), complex(_LINK / 3, start.imag)
        sheet.join(end, end + _LINK, *way_back, start)
        end, floor = sheet.put(row, start), start.imag + row.bounds.bottom
    exit = complex(max(row.exit.real for row in rows) + 2.5 * _LINK, end.imag)
    sheet.join(end, exit)
    return sheet.finished(exit)


def in_parallel(parts: Sequence[Drawing]) -> Drawing:
    """One above another, between two rails."""
    if _height(parts) > (2 if any(part.wires for part in parts) else 1) * _TALLEST_STACK:
        return replace(_in_columns(parts), in_parallel=tuple(parts))
    sheet = Sheet()
    exit = complex(_width(parts) + 2 * _LINK)
    for part, start in zip(parts, _stacked(parts), strict=True):
        end = sheet.put(part, start + _LINK)
        sheet.join(0, start.imag * 1j, start + _LINK, needs=part.needs)
        sheet.join(end, exit + end.imag * 1j, exit, needs=part.needs)
    return replace(sheet.finished(exit), in_parallel=tuple(parts))


def voting(k: int, parts: Sequence[Drawing]) -> Drawing:
    """Parts side by side that feed a voter, which passes the flow when k of them do."""
    sheet = Sheet()
    text = f"{k}/{len(parts)}"
    diameter = max(26.0, text_size(text, NOTE_SIZE)[0] + 10)
    if len(parts) > _MOST_SPOKES:
        end = sheet.put(in_parallel(parts), 0)
        centre = end + _LINK + diameter / 2
        sheet.join(end, centre)
    else:
        bend = _width(parts) + 1.7 * _LINK
        centre = complex(bend + diameter / 2 + max(_LINK, _height(parts) / 6))
        for part, start in zip(parts, _stacked(parts), strict=True):
            end = sheet.put(part, start + _LINK)
            sheet.join(0, start.imag * 1j, start + _LINK, needs=part.needs)
            sheet.join(end, complex(bend, end.imag), centre, needs=part.needs)
    sheet.join(centre, centre + diameter / 2)
    sheet.shapes.append(Shape("voter", centre, complex(diameter, diameter), text))
    return sheet.finished(centre + diameter / 2)


def _width(parts: Sequence[Drawing]) -> float:
    return max(part.exit.real for part in parts)


def _height(parts: Sequence[Drawing]) -> float:
    return sum(part.bounds.height + GAP for part in parts) - GAP


def _stacked(parts: Sequence[Drawing]) -> list[Point]:
    """The entry of each part, centred in a stack whose outermost entries lie evenly about 0."""
    entries, floor, width = [], 0.0, _width(parts)
    for part in parts:
        entries.append(complex((width - part.exit.real) / 2, floor - part.bounds.top))
        floor -= part.bounds.height + GAP
    middle = (entries[0].imag + entries[-1].imag) / 2
    return [entry - middle * 1j for entry in entries]


def _in_columns(parts: Sequence[Drawing]) -> Drawing:
    """Too many for one stack: a rail on top feeds several, and a rail below gathers them."""
    pitch = _width(parts) + 2.5 * GAP
    count = max(2, round(math.sqrt(1.6 * _height(parts) / pitch)))
    size = math.ceil(len(parts) / count)
    columns = [parts[i : i + size] for i in range(0, len(parts), size)]
    exit = complex(len(columns) * pitch, -max(map(_height, columns)) - 2 * GAP)
    sheet = Sheet()
    for i, column in enumerate(columns):
        feed, drain = i * pitch, (i + 1) * pitch - GAP
        entries = _stacked(column)
        corner = complex(feed + 0.75 * GAP, -GAP - column[0].bounds.top - entries[0].imag)
        for part, entry in zip(column, entries, strict=True):
            start = corner + entry
            end = sheet.put(part, start)
            sheet.join(0, feed, complex(feed, start.imag), start, needs=part.needs)
            down = complex(drain, end.imag), complex(drain, exit.imag)
            sheet.join(end, *down, exit, needs=part.needs)
    return sheet.finished(exit)


def unwired(parts: Sequence[Drawing]) -> Drawing:
    """In reading order, with no wire from one to the next."""
    sheet, floor = Sheet(), 0.0
    for row in _rows(parts, GAP):
        at = complex(0, floor - max(part.bounds.top for part in row))
        floor = at.imag + min(part.bounds.bottom for part in row) - GAP
        for part in row:
            sheet.put(part, at)
            at += part.exit.real + GAP
    return sheet.finished()


def framed(inside: Drawing, caption: str) -> Drawing:
    """A block whose rule no wiring can show, so that a caption has to state it."""
    words, bounds = note(caption), inside.bounds.grown(0.8 * GAP)
    size = complex(max(bounds.width, words.size.real), bounds.height)
    sheet = Sheet()
    sheet.put(inside, size.real / 2 - bounds.centre)
    above = complex(size.real / 2, (size.imag + words.size.imag) / 2 + 2)
    sheet.shapes += [Shape("frame", size.real / 2, size), replace(words, centre=above)]
    return sheet.finished(size.real)


def fenced(drawing: Drawing) -> Drawing:
    """In a frame, with the wires running through."""
    inside = _with_leads(drawing, GAP)
    bounds = inside.bounds
    frame = Shape("frame", bounds.centre, complex(bounds.width, bounds.height + 1.4 * GAP))
    return replace(inside, shapes=(*inside.shapes, frame))


def with_beneath(drawing: Drawing, extra: Drawing) -> Drawing:
    """Add something that is joined to nothing, and lengthen the wires if it is the wider."""
    drawing = _with_leads(drawing, max(0.0, extra.bounds.width - drawing.exit.real) / 2)
    return above(drawing, extra)


def above(drawing: Drawing, extra: Drawing) -> Drawing:
    sheet = Sheet()
    sheet.put(drawing, 0)
    x = drawing.exit.real / 2 - extra.bounds.centre.real
    sheet.put(extra, complex(x, drawing.bounds.bottom - GAP - extra.bounds.top))
    return sheet.finished(drawing.exit)


def between_terminals(drawing: Drawing) -> Drawing:
    drawing = _with_leads(drawing, 1.4 * _LINK)
    terminals = (Shape("terminal", at, 6 + 6j) for at in (0j, drawing.exit))
    return replace(drawing, shapes=(*drawing.shapes, *terminals))


def _with_leads(drawing: Drawing, length: float) -> Drawing:
    sheet = Sheet()
    end = sheet.put(drawing, length)
    sheet.join(0, length)
    sheet.join(end, end + length)
    return sheet.finished(end + length)
