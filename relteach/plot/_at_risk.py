"""The table of numbers at risk under a Kaplan–Meier plot. It follows the ticks as they change."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import Bbox, IdentityTransform

from relteach._numbers import Floats
from relteach.plot._style import GREY, NOTE_SIZE, POINTS_PER_INCH, plain, text_size
from relteach.plot._ticks import places, rounded, within

_LINE = 1.3 * NOTE_SIZE
_GAP = 5.0
_MARGIN = 48.0  # about what the labels of the y axis take, in points
_AXIS_LABEL = 15.0  # which subplots with no layout engine leave no room for
_LONGEST_NAME = 28


@dataclass(frozen=True)
class Row:
    name: str
    colour: str
    number_at_risk: Callable[[Floats], Any]


def add_row(ax: Axes, row: Row) -> None:
    if (table := _table_of(ax)) is None:
        ax.add_artist(table := AtRiskTable())
        for other in ax.get_shared_y_axes().get_siblings(ax):
            if other.get_axes_locator() is None:
                other.set_axes_locator(_RoomForTables(other))
    table.rows.append(row)


def _table_of(ax: Axes) -> AtRiskTable | None:
    return next((each for each in ax.artists if isinstance(each, AtRiskTable)), None)


class AtRiskTable(Artist):
    """Its texts are made afresh at each drawing, under the axis's label, wherever that is."""

    def __init__(self) -> None:
        super().__init__()
        self.set(gid="at risk", clip_on=False)
        self.rows: list[Row] = []

    def height(self) -> float:
        """In points."""
        lines = 1 + len(self.rows) * (1 if self._names_fit_the_margin() else 2)
        return _GAP + _LINE * lines if self.get_visible() else 0.0

    def texts(self, renderer: Any = None) -> list[Text]:
        ax: Any = self.axes
        times, columns = self._columns()
        beside = self._names_fit_the_margin()
        cells = [(0.0, 0, "number at risk", GREY, "left", "heading")]
        for i, (row, numbers) in enumerate(zip(self.rows, columns, strict=True), 1):
            line = i if beside else 2 * i
            name = (-self._overhang(), line) if beside else (0.0, line - 1)
            cells.append((*name, _name(row), row.colour, "right" if beside else "left", "name"))
            for x, number in zip(places(ax.xaxis, times), numbers, strict=True):
                cells.append((x, line, number, row.colour, "center", "number"))
        renderer = renderer or ax.figure.figure._get_renderer()
        labels = ax.xaxis.get_tightbbox(renderer)
        top = min(ax.bbox.y0, ax.bbox.y0 if labels is None else labels.y0)
        return [self._text(top, *cell) for cell in cells if cell[2]]

    def draw(self, renderer: Any) -> None:
        if self.get_visible():
            for text in self.texts(renderer):
                text.draw(renderer)

    def get_window_extent(self, renderer: Any = None) -> Bbox:
        return Bbox.union([text.get_window_extent(renderer) for text in self.texts(renderer)])

    def _text(
        self, top: float, x: float, line: int, words: str, colour: str, align: str, gid: str
    ) -> Text:
        ax: Any = self.axes
        dots = ax.figure.dpi / POINTS_PER_INCH
        y = top - dots * (_GAP + _LINE * line + 0.75 * NOTE_SIZE)
        text = Text(ax.bbox.x0 + dots * x, y, plain(words), color=colour, ha=align)
        text.set(fontsize=NOTE_SIZE, gid=gid, figure=ax.figure, transform=IdentityTransform())
        return text

    def _columns(self) -> tuple[Floats, list[list[str]]]:
        """The ticks, or every second or third if the numbers are wide, and each row's numbers."""
        ax: Any = self.axes
        ticks = within(rounded(ax.get_xticks()), *sorted(ax.get_xlim()))
        ticks = np.sort(ticks[ticks >= 0])
        nearest = np.diff(places(ax.xaxis, ticks)).min(initial=np.inf)
        ticks = ticks[:: int((self._widest_number() + _GAP) / max(nearest, 1)) + 1]
        return ticks, [[f"{n:,}" for n in row.number_at_risk(ticks).tolist()] for row in self.rows]

    def _widest_number(self) -> float:
        most = max(row.number_at_risk(np.zeros(1))[0] for row in self.rows)
        return text_size(f"{most:,}", NOTE_SIZE)[0]

    def _overhang(self) -> float:
        return self._widest_number() / 2 + _GAP + 1

    def _names_fit_the_margin(self) -> bool:
        widest = max(text_size(_name(row), NOTE_SIZE)[0] for row in self.rows)
        return not widest or widest + self._overhang() <= _MARGIN


def _name(row: Row) -> str:
    name = " ".join(row.name.split())
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"


class _RoomForTables:
    """Where no layout engine makes room, the Axes give up their own foot to the table.

    Axes beside them on the same y axis give up as much, to stay level.
    """

    def __init__(self, ax: Axes) -> None:
        self._ax = ax

    def get_subplotspec(self) -> Any:
        return self._ax.get_subplotspec()

    def __call__(self, ax: Axes, renderer: Any) -> Bbox:
        box = ax.get_position(original=True)
        if ax.figure.figure.get_layout_engine() is not None:
            return box
        level = [
            table.height() + _AXIS_LABEL
            for other in ax.get_shared_y_axes().get_siblings(ax)
            if (table := _table_of(other)) and other.get_position(original=True).y0 == box.y0
        ]
        foot = max(level, default=0) * ax.figure.dpi / POINTS_PER_INCH / ax.figure.bbox.height
        return Bbox.from_extents(box.x0, box.y0 + min(foot, 0.7 * box.height), box.x1, box.y1)
