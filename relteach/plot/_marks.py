"""What the figures of life data share: colours, thinning, limits and the legend's entries."""

from __future__ import annotations

import textwrap
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.lines import Line2D
from numpy.typing import NDArray

from relteach._numbers import Floats
from relteach.plot._samples import Sample, counted
from relteach.plot._style import (
    BESIDE,
    CURVE_COLOURS,
    CURVE_DASHES,
    GREY,
    NOTE_SIZE,
    PAPER,
    plain,
    tint,
)

MOST_POINTS = 2_000
BAND_ALPHA = 0.14
_MARKERS = "osD^vPX"
_NOTE_WIDTH = 38


@dataclass(frozen=True)
class Pen:
    """The look of one sample. Marker and dash change with the colour, for print in grey."""

    colour: str
    marker: str
    dash: Any

    def points(self, number: int = 1, **changes: Any) -> dict[str, Any]:
        look = {"color": self.colour, "marker": self.marker, "ls": "none", "zorder": 3}
        return {**look, "ms": 4.5 if number <= 100 else 2.5, **changes}

    def hollow(self, marker: str, **changes: Any) -> dict[str, Any]:
        return self.points(marker=marker, ms=5, mfc=PAPER, mew=0.9) | changes

    def line(self, **changes: Any) -> dict[str, Any]:
        return {"color": self.colour, "ls": self.dash, "lw": 1.6, **changes}

    def band(self) -> dict[str, Any]:
        return {"color": self.colour, "alpha": BAND_ALPHA, "lw": 0, "gid": "band"}


GREY_PEN = Pen(GREY, "o", "-")


def next_pen(ax: Axes) -> Pen:
    """As in `draw_curves`, each line without a gid has used one. `name_sample` adds that line."""
    i = sum(line.get_gid() is None for line in ax.lines)
    colour, dash = CURVE_COLOURS[i % len(CURVE_COLOURS)], CURVE_DASHES[i % len(CURVE_DASHES)]
    return Pen(colour, _MARKERS[(i + i // len(_MARKERS)) % len(_MARKERS)], dash)


def name_sample(ax: Axes, label: str, **look: Any) -> None:
    ax.add_line(Line2D([], [], label=plain(label), **look))


def explain(ax: Axes, label: str, gid: str = "key", **look: Any) -> None:
    """Say in the legend, once, what a kind of mark means."""
    if not any(line.get_label() == plain(label) for line in ax.lines):
        ax.add_line(Line2D([], [], label=plain(label), gid=gid, **look))


def explain_area(ax: Axes, label: str, colour: str = GREY, strength: float = 0.25) -> None:
    explain(ax, label, "last key", color=tint(colour, strength), lw=7, solid_capstyle="butt")


def note(ax: Axes, text: str) -> None:
    """A remark goes in the legend, which finds a clear place for it."""
    explain(ax, textwrap.fill(text, _NOTE_WIDTH), "note", ls="none")


def note_failures_at_zero(ax: Axes, sample: Sample) -> None:
    """A log axis has no place for them."""
    data = sample.need_data()
    if number := int(data.count[data.upper == 0].sum()):
        note(ax, sample.named(f"{counted(number, 'failure')} at time 0, off this scale"))


def is_drawn(ax: Axes, gid: str, x: Floats, y: Floats) -> bool:
    """Whether these very points are there already, as when a second model is laid over them."""
    drawn = (line.get_xydata() for line in ax.lines if line.get_gid() == gid)
    return any(np.array_equal(np.column_stack([x, y]), old) for old in drawn)


def write_count(ax: Axes, x: float, y: float, number: int, on_the_left: bool = False) -> None:
    beside: dict[str, Any] = {**BESIDE, "xytext": (5.5, 0), "annotation_clip": True}
    if on_the_left:
        beside |= {"xytext": (-5.5, 0), "ha": "right"}
    ax.annotate(f"×{number:,}", (x, y), size=NOTE_SIZE, gid="count", **beside)


def per_cent(*fractions: float) -> str:
    return ", ".join(f"{100 * fraction:.10g}" for fraction in fractions) + "\N{NO-BREAK SPACE}%"


def thinned(*coordinates: Floats, most: int = MOST_POINTS) -> NDArray[np.intp]:
    """Which points of a rising curve to draw: all, or one wherever many would hide each other."""
    if len(coordinates[0]) <= most:
        return np.arange(len(coordinates[0]))
    cells = [np.floor((x - x.min()) / (np.ptp(x) or 1) * most / 4) for x in coordinates]
    moved = np.asarray(np.diff(cells).any(axis=0))
    return np.flatnonzero(np.r_[True, moved[:-1], True])


def padded(axis: Axis, values: Any, margin: float = 0.05) -> tuple[float, float]:
    """Limits that hold these values with a margin, on the axis's own scale."""
    scale, values = axis.get_transform(), np.asarray(values, float)
    values = values[np.isfinite(values) & ((values > 0) | (axis.get_scale() != "log"))]
    low, high = (values.min(), values.max()) if values.size else (1.0, 1.0)
    if high - low <= 1e-13 * abs(high):
        low, high = sorted((low / 2, high * 1.5)) if high else (0.0, 1.0)
    ends = scale.transform(np.array([low, high]))
    with np.errstate(over="ignore"):
        wider = scale.inverted().transform(ends + margin * np.ptp(ends) * np.array([-1, 1]))
    return float(wider[0] or min(low, 0) or low), float(min(wider[1], 1e308))


def from_zero(axis: Axis, times: Any, margin: float = 0.04) -> tuple[float, float]:
    """Limits that start at time 0, unless that would squeeze all the times into a sliver."""
    low, high = padded(axis, times, margin)
    if axis.get_scale() == "log" or low > 0.8 * high:
        return low, high
    return 0.0, padded(axis, np.append(times, 0), margin)[1]


def widen(
    ax: Axes, x: tuple[float, float] | None = None, y: tuple[float, float] | None = None
) -> None:
    """Show these ranges, and all that was in view before, here or on a shared axis."""
    if x is not None:
        before = ax.get_xlim() if ax.has_data() or not ax.get_autoscalex_on() else x
        ax.set_xlim(min(*x, *before), max(*x, *before))
    if y is not None:
        before = ax.get_ylim() if ax.has_data() or not ax.get_autoscaley_on() else y
        ax.set_ylim(min(*y, *before), max(*y, *before))


def across(axis: Axis, number: int = 201) -> Floats:
    """Values spread evenly over what is in view."""
    scale = axis.get_transform()
    start, end = scale.transform(np.array(axis.get_view_interval()))
    evenly = np.linspace(start, end, number)
    return np.asarray(scale.inverted().transform(evenly))


def label_axis(axis: Axis, label: str, unit: str | None) -> None:
    """Label an axis. An overlay keeps a unit that is there, and does not hide a clash of units."""
    before, name = axis.get_label_text(), label.split(" (")[0]
    if before.startswith(f"{name} (") and before != label:
        if unit:
            note(axis.axes, "the samples' units of time differ")
    elif unit or not before:
        axis.set_label_text(label)
