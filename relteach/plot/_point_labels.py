"""Marked points whose labels keep clear of the curves, the legend and each other."""

from __future__ import annotations

from itertools import product
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import Bbox

from relteach.plot._legend import _ink
from relteach.plot._style import INK, PAPER

MOST_LABELS = 8

_DIRECTIONS = ((0, 1), (1, 1), (-1, 1), (0, -1), (1, -1), (-1, -1), (1, 0), (-1, 0))
_NEAR, _FAR = 7, (18, 30, 44)  # points from the mark
_ALIGN = {0: ("center", "center"), 1: ("left", "bottom"), -1: ("right", "top")}


def mark_point(ax: Axes, x: float, y: float, text: str | None, colour: str, gid: str) -> None:
    """A ring at the point, and the text beside it."""
    ax.plot(x, y, "o", ms=6, mfc=PAPER, mec=colour, mew=1.6, zorder=4, gid=gid)
    if text is None:
        return
    leader = {"arrowstyle": "-", "color": colour, "lw": 0.7, "shrinkA": 0, "shrinkB": 4}
    label = ax.annotate(
        text,
        (x, y),
        (0, _NEAR),
        textcoords="offset points",
        size=9,
        color=INK,
        bbox={"facecolor": PAPER, "alpha": 0.7, "linewidth": 0, "pad": 1},
        arrowprops=leader,
        zorder=3.5,
        gid="point label",
    )
    label.set_in_layout(False)
    if not any(isinstance(each, _LabelPlacer) for each in ax.artists):
        ax.add_artist(_LabelPlacer()).set_in_layout(False)


class _LabelPlacer(Artist):
    """Just before each drawing, moves each label to the nearest place where it hides least."""

    zorder = -1e9  # after the legend has found its place

    def draw(self, renderer: Any) -> None:
        ax: Any = self.axes
        ink = np.vstack([_ink(ax, line) for line in ax.lines])
        taken = [legend.get_window_extent(renderer)] if (legend := ax.get_legend()) else []
        labels = [text for text in ax.texts if text.get_gid() == "point label"]
        rings = [ax.transData.transform(label.xy) for label in labels]
        reach = renderer.points_to_pixels(_FAR[0])
        for label, ring in zip(labels, rings, strict=True):
            if not ax.bbox.contains(*ring):
                continue
            # Between two rings that are close, only a line says which one is meant.
            close = np.hypot(*(rings - ring).T) < reach
            places = list(product(_FAR if close.sum() > 1 else (_NEAR, *_FAR), _DIRECTIONS))
            others = [Bbox([x, x]).padded(reach / 3) for x in rings if x is not ring]
            costs = []
            for far, direction in places:
                box = _moved(label, far, direction, renderer)
                leader = np.linspace(ring, box.get_points().mean(axis=0), 20)
                outside = 4 - ax.bbox.padded(1).count_contains(box.corners())
                crossed = sum(other.count_contains(leader) > 0 for other in taken + others)
                costs.append(
                    (outside + box.count_overlaps(taken + others), crossed, box.count_contains(ink))
                )
                if not any(costs[-1]):
                    break
            far, direction = places[costs.index(min(costs))]
            taken.append(_moved(label, far, direction, renderer))


def _moved(label: Any, far: int, direction: tuple[int, int], renderer: Any) -> Any:
    """Move a label, and say what its words then cover."""
    right, up = direction
    step = far / np.hypot(right, up)
    label.set(position=(right * step, up * step), ha=_ALIGN[right][0], va=_ALIGN[up][1])
    label.arrow_patch.set_visible(far > _NEAR)
    label.update_positions(renderer)
    return Text.get_window_extent(label, renderer).padded(2)
