"""When a line was up and when it was down, and which mode stopped it."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.availability._log import StopLog, counted
from relteach.plot._mode_rows import (
    Heading,
    caption,
    largest,
    legend_above,
    name_rows,
    rows_for,
    the_other,
)
from relteach.plot._stop_window import Window, breaks, time_within, unknown_times
from relteach.plot._style import BLUE, GREY, INK, PALE, PAPER, VERMILION, chart, plain, tint
from relteach.plot._ticks import round_ticks

MOST_LANES = 15
MOST_RUNS = 500
_SLICES = 100
# Heights are in lanes, and grow downwards. The first lane is at 0.
_UP, _DOWN, _MARKS = -2.0, -1.0, -2.3
_HALF = 0.27

# The edge keeps a stop visible however short it is.
_FAILURE: dict[str, Any] = {"facecolor": VERMILION, "edgecolor": VERMILION, "linewidth": 0.7}
_PLANNED: dict[str, Any] = {
    "facecolor": PAPER,
    "edgecolor": GREY,
    "linewidth": 0.7,
    "hatch": "////",
}
_MARK: dict[str, Any] = {"color": INK, "ls": "none", "mew": 0.2, "zorder": 4, "clip_on": False}


class _Lane(NamedTuple):
    name: object
    stops: NDArray[np.bool_]
    planned: bool = False


def stop_timeline(
    log: StopLog,
    *,
    start: float | None = None,
    end: float | None = None,
    by_mode: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """The line's state, up or down, over the time since the log began, above a lane for each mode.

    A triangle marks a false start, and planned stops are hatched. A time that is not known takes
    no room: a dotted line marks its place, and a dashed one marks a break in the record.

    `start` and `end` are in the log's unit. Without `end`, a log of more than 60 rows shows 40 of
    them; `end=math.inf` shows it all. Past 500 rows in view, time is cut into 100 slices, and a
    height is the share of its slice that was spent running, or lost to one mode.

    Past 15 modes, or fewer in small Axes, those that lose the most time in view get a lane, and
    the rest share one. `by_mode=False` leaves out the lanes.

    >>> import relteach as rt
    >>> log = rt.datasets.seven_mode_line().simulate(1000, rng=1)
    >>> ax = rt.plot.stop_timeline(log, start=480, end=960)
    """
    if not isinstance(log, StopLog):
        hint = " line.simulate(40) makes one from a line." * hasattr(log, "simulate")
        raise InputError(f"Give a StopLog, not a {type(log).__name__}.{hint}")
    if not isinstance(by_mode, bool | np.bool_):
        raise InputError(f"by_mode is {by_mode!r}. Give True or False.")
    window = Window.of(log, start, end)
    lanes = _lanes(log, window, rows_for(ax, MOST_LANES, 17)) if by_mode else []
    notes = _notes(log, window, chosen=end is not None)
    ax = chart(ax, 6.4, 1.8 + 0.27 * len(lanes) + 0.15 * len(notes))
    if len(window.rows) > MOST_RUNS:
        _draw_slices(ax, window, lanes)
    else:
        _draw_state(ax, window)
        _draw_stops(ax, window, lanes)
    _draw_gaps(ax, window, len(lanes) - 0.4)
    ax.hlines(range(len(lanes)), window.start, window.end, color=PALE, linewidth=0.6, zorder=0.6)
    round_ticks(ax.xaxis)
    margin = 0.006 * (window.end - window.start)  # or a short stop at an edge would be cut in two
    ax.set_xlim(window.start - margin, window.end + margin)
    ax.spines["left"].set_visible(False)
    caption(ax, f"elapsed time ({plain(log.unit)})" if log.unit else "elapsed time", notes)
    legend_above(ax, _MARKS - 0.2, len(lanes) - 0.4)
    names = ["up", "down", *(lane.name for lane in lanes)]
    name_rows(ax, [_UP, _DOWN, *range(len(lanes))], names, "state and cause" if lanes else "state")
    for label in ax.get_yticklabels()[:2]:
        label.set_fontweight("bold")
    return ax


def _lanes(log: StopLog, window: Window, most: int) -> list[_Lane]:
    """The modes keep the log's order, so that two windows of one log can be compared."""
    rows, stops = window.rows, window.stops()
    failures, codes = stops & rows.failed, log._mode_codes
    lost = window.clipped(window.restarted) - window.clipped(window.stopped)
    # The least weight puts a mode that stopped the line ahead of one that did not.
    weights = np.maximum(lost[failures], np.finfo(float).tiny)
    sizes = np.bincount(rows._codes[failures], weights, len(log._names))[codes].astype(float)
    shown = largest(sizes, most)
    if not shown.all():
        shown &= sizes > 0
    lanes = [_Lane(log._names[code], failures & (rows._codes == code)) for code in codes[shown]]
    if not shown.all():
        pooled = failures & ~np.isin(rows._codes, codes[shown])
        lanes.append(_Lane(the_other(int((~shown).sum())), pooled))
    if log.planned.any():
        lanes.append(_Lane(Heading("planned"), stops & rows.planned, planned=True))
    return lanes


def _notes(log: StopLog, window: Window, chosen: bool) -> list[str]:
    notes, in_view = [], int(window.stops().sum())
    if window.start > 0 or window.end < window.whole_time:
        stops = counted(int((log.failed | log.planned).sum()), "stop")
        notes.append(
            f"{'the first ' * (window.start == 0 < in_view)}{in_view:,} of the log's {stops}"
        )
        notes += ["start= and end= show others"] * (not chosen)
    if len(window.rows) > MOST_RUNS:
        notes.append("too many to draw: heights are shares of each slice of time")
    if window.skips:
        notes.append("unknown times take no room")
    return notes


def _draw_state(ax: Axes, window: Window) -> None:
    rows = window.rows
    t = np.column_stack([window.started, window.stopped, window.stopped, window.restarted])
    heights = np.tile([_UP, _UP, _DOWN, _DOWN], (len(rows), 1))
    heights[rows.uptime == 0, :2] = _DOWN  # a false start never gets the line up
    heights[~(rows.failed | rows.planned), 2:] = np.nan
    ax.plot(t.ravel(), heights.ravel(), color=INK, linewidth=1.0, gid="state", zorder=3)
    running = {"facecolor": tint(BLUE, 0.18), "linewidth": 0, "gid": "running"}
    _boxes(ax, window.started, window.stopped, _UP, _DOWN, **running)


def _draw_stops(ax: Axes, window: Window, lanes: list[_Lane]) -> None:
    rows, begins, ends = window.rows, window.stopped, window.restarted
    if (planned := window.stops() & rows.planned).any():
        look = _PLANNED | {"label": "planned stop", "gid": "planned"}
        _boxes(ax, begins[planned], ends[planned], _UP, _DOWN, **look)
    heights = np.full(len(rows), _DOWN - 0.2)
    for y, lane in enumerate(lanes):
        look = _PLANNED if lane.planned else _FAILURE
        _boxes(ax, begins[lane.stops], ends[lane.stops], y - _HALF, y + _HALF, gid="lane", **look)
        heights[lane.stops] = y - _HALF - 0.1
    if (false := window.stops() & rows.failed & (rows.uptime == 0) & window.holds(begins)).any():
        at = begins[false], heights[false]
        ax.plot(*at, marker="v", ms=4, label="false start", gid="false starts", **_MARK)


def _boxes(ax: Axes, begins: Floats, ends: Floats, top: float, bottom: float, **look: Any) -> None:
    corners = [
        [(a, top), (b, top), (b, bottom), (a, bottom)] for a, b in zip(begins, ends, strict=True)
    ]
    ax.add_collection(PolyCollection(corners, **look), autolim=False)


def _draw_slices(ax: Axes, window: Window, lanes: list[_Lane]) -> None:
    """One by one, so many stops would run together, and the line would seem never to be up."""
    edges = np.linspace(window.start, min(window.end, window.whole_time), _SLICES + 1)

    def draw(begins: Floats, ends: Floats, floor: float, full: float, **look: Any) -> None:
        shares = time_within(begins, ends, edges) / np.diff(edges)
        ax.stairs(floor - full * shares, edges, baseline=floor, fill=True, **look)

    running = {"facecolor": tint(BLUE, 0.18), "edgecolor": INK, "linewidth": 0.8}
    draw(window.started, window.stopped, _DOWN, _DOWN - _UP, gid="running", **running)
    if (planned := window.rows.planned).any():
        look = _PLANNED | {"linewidth": 0.3, "label": "planned stops", "gid": "planned"}
        draw(window.stopped[planned], window.restarted[planned], _UP, _UP - _DOWN, **look)
    ax.axhline(_UP, color=PALE, linewidth=0.6, gid="scale")
    for y, lane in enumerate(lanes):
        look = (_PLANNED if lane.planned else _FAILURE) | {"linewidth": 0.3, "gid": "lane"}
        draw(window.stopped[lane.stops], window.restarted[lane.stops], y + _HALF, 1, **look)


def _draw_gaps(ax: Axes, window: Window, bottom: float) -> None:
    """A line across the figure wherever the axis skips a time that the log does not know."""
    kinds = (
        ("unknown time", unknown_times(window.rows, window.started, window.stopped), "$?$", ":"),
        ("break in the record", breaks(window.rows, window.stopped, window.whole_time), "X", "--"),
    )
    for name, times, marker, dash in kinds:
        if len(times := times[window.holds(times)]) > _SLICES:
            slices = (times - window.start) // ((window.end - window.start) / _SLICES)
            times = times[np.unique(slices, return_index=True)[1]]
        elif len(times):
            ax.vlines(times, _UP, bottom, color=GREY, linestyle=dash, linewidth=0.8, zorder=0.8)
        if len(times):
            at = times, np.full(len(times), _MARKS)
            ax.plot(*at, marker=marker, ms=6, label=name, gid=name, **_MARK)
