"""A legend that keeps out of the data's way, at whatever size the Axes are drawn."""

from __future__ import annotations

import math
from functools import partial
from itertools import product
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from relteach._numbers import Floats
from relteach.plot._style import PALE, Zoom, size_of, text_size

CORNERS = ("upper right", "lower left", "upper left", "lower right")
RISING = ("upper left", "lower right", "upper right", "lower left", "center right")
"""The order in which to try places, for curves that fall and for curves that rise."""

_SMALL_PANEL = 240  # points across
_SMALLEST_TYPE = 6.0
_ORDER = {"last key": 1, "note": 2}
_GUIDES = ("scale", "use line", "diagonal")
_LOOK: dict[str, Any] = {
    "frameon": True,
    "edgecolor": "0.8",  # Without a frame, a key looks like an outlying point.
    "borderpad": 0.25,
    "borderaxespad": 0.4,
    "labelspacing": 0.25,
    "handlelength": 2.2,
    "handletextpad": 0.5,
    "columnspacing": 1.0,
}


def finish(ax: Axes, places: tuple[Any, ...] = CORNERS, columns: int = 1) -> Axes:
    """Add the grid and the legend, and let the axis labels shrink where they would not fit."""
    ax.grid(color=PALE, linewidth=0.6)
    for old in [each for each in ax.artists if isinstance(each, _Placer)]:
        old.remove()
    if not any(isinstance(each, Zoom) and each.get_gid() == "labels" for each in ax.artists):
        for side, label in enumerate((ax.xaxis.label, ax.yaxis.label)):
            factor = partial(_label_zoom, ax, side, float(label.get_fontsize()))
            ax.add_artist(Zoom(factor, [label])).set_gid("labels")
    entries = zip(*ax.get_legend_handles_labels(), strict=True)
    if ordered := sorted(entries, key=lambda entry: _ORDER.get(entry[0].get_gid() or "", 0)):
        size = 8.0 if size_of(ax)[0] < _SMALL_PANEL else 8.5
        handles, labels = zip(*ordered, strict=True)
        legend = ax.legend(handles, labels, loc=places[0], ncols=columns, fontsize=size, **_LOOK)
        legend.set_in_layout(False)
        ax.add_artist(_Placer(legend, places, size))
    return ax


def _label_zoom(ax: Axes, side: int, size: float) -> float:
    length = text_size((ax.get_xlabel(), ax.get_ylabel())[side], size)[0]
    return min(1.0, max(0.6, 1.05 * size_of(ax)[side] / (length or 1)))


class _Placer(Artist):
    """Just before each drawing, finds the largest type and the first place that hide nothing.

    Matplotlib's own "best" place counts vertices, so it shuns a band and sits on a long step.
    """

    zorder = -math.inf

    def __init__(self, legend: Any, places: tuple[str, ...], size: float) -> None:
        super().__init__()
        self.set_in_layout(False)
        self._legend, self._places, self._size = legend, places, size
        self._left_at = legend._loc

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        if ax.get_legend() is not self._legend or self._legend._loc != self._left_at:
            return  # the user has replaced it, or moved it
        ink = np.vstack([np.empty((0, 2)), *(_ink(ax, line) for line in ax.lines)])
        edges = np.vstack([np.empty((0, 2)), *_band_edges(ax)])
        tried: list[tuple[int, float, bool, int, str]] = []
        for size, place in product(self._sizes(renderer), self._places):
            box = self._arranged(size, place, renderer).padded(2)
            hidden, on_a_band = box.count_contains(ink), box.count_contains(edges) > 0
            tried.append((hidden, -size, on_a_band, len(tried), place))
            if not (hidden or on_a_band):
                break
        hidden, minus_size, on_a_band, _, place = min(tried)
        self._arranged(-minus_size, place, renderer)
        # What it must cover shows through.
        self._legend.get_frame().set_alpha(0.45 if hidden or on_a_band else 0.8)

    def _sizes(self, renderer: Any) -> list[float]:
        ax: Any = self.axes
        size = self._size
        while size > 4:
            box = self._arranged(size, self._places[0], renderer)
            if box.width < 0.96 * ax.bbox.width and box.height < 0.96 * ax.bbox.height:
                break
            size -= 0.5
        return [size, *(s for s in (size - 1, size - 2) if s >= _SMALLEST_TYPE)]

    def _arranged(self, size: float, place: Any, renderer: Any) -> Any:
        for text in self._legend.get_texts():
            text.set_fontsize(size)
        self._legend.set_loc(place)
        self._left_at = self._legend._loc
        return self._legend.get_window_extent(renderer)


def _ink(ax: Axes, line: Line2D) -> Floats:
    """Points on the page that a line covers. A marker counts as much as a long stretch of line."""
    if line.get_gid() in _GUIDES or not len(np.asarray(line.get_xydata())):
        return np.empty((0, 2))
    with np.errstate(all="ignore"):
        points = line.get_transform().transform(line.get_path().vertices)
    points = points[np.isfinite(points).all(axis=1)]
    if line.get_linestyle() == "None" or len(points) < 2:
        return np.repeat(points, 25 if len(points) < 200 else 1, axis=0)
    return _spaced(ax, points)


def _band_edges(ax: Axes) -> list[Floats]:
    bands = [each for each in ax.collections if each.get_gid() == "band"]
    with np.errstate(all="ignore"):
        outlines = [ax.transData.transform(x.vertices) for band in bands for x in band.get_paths()]
    finite = (points[np.isfinite(points).all(axis=1)] for points in outlines)
    return [_spaced(ax, points) for points in finite if len(points) > 1]


def _spaced(ax: Axes, points: Floats) -> Floats:
    """Points at even steps along a path, within the frame."""
    frame = ax.bbox.padded(1)
    points = points.clip(frame.min, frame.max)
    along = np.r_[0, np.cumsum(np.hypot(*np.diff(points, axis=0).T))]
    evenly = np.arange(0, along[-1], 4.0)
    return np.column_stack([np.interp(evenly, along, each) for each in points.T])
