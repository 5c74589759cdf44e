"""The availability gained by removing each mode, as ranked bars."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.availability._bootstrap import Bootstrap
from relteach.availability._line import Line
from relteach.availability._log import StopLog
from relteach.availability._results import Gains
from relteach.lifedata._bounds import critical_score
from relteach.plot import _marks as marks
from relteach.plot._inputs import one_number
from relteach.plot._mode_rows import (
    caption,
    largest,
    legend_above,
    name_rows,
    need_numbers,
    rows_for,
    shrink_values,
    the_other,
    written,
)
from relteach.plot._style import BESIDE, GREY, INK, SKY, VERMILION, chart
from relteach.plot._ticks import round_ticks

MOST_ROWS = 20
_DECIMALS = 12  # a gain is a difference of two availabilities, so beyond these it is rounding
_WHISKER: dict[str, Any] = {"color": INK, "lw": 1.1, "marker": "|", "ms": 6, "mew": 1.1}


def gains(
    source: Line | Bootstrap | Gains, *, confidence: float | None = 0.95, ax: Axes | None = None
) -> Axes:
    """The availability gained by removing each mode alone, in percentage points, largest first.

    `source` is a `Line`, its `gains()`, or a fitted line's `bootstrap()`, which adds bounds on
    each gain. `confidence=None` leaves them out. A negative gain is a bar to the left.

    Past 20 modes, or fewer in small Axes, those whose gains are furthest from 0 are drawn. Gains
    do not add up, so the rest are not pooled: one row gives their range.

    >>> import relteach as rt
    >>> line = rt.datasets.seven_mode_line()
    >>> ax = rt.plot.gains(line)
    >>> ax = rt.plot.gains(rt.fit_line(line.simulate(300, rng=1)).bootstrap(20), confidence=0.8)
    """
    if confidence is not None:
        critical_score(confidence)
    found = _read(source)
    names = sorted(found, key=lambda name: -found[name])
    points = np.array([found[name] for name in names])
    shown = largest(np.abs(points), rows_for(ax, MOST_ROWS, 13))
    labels, rest = [names[i] for i in np.flatnonzero(shown)], points[~shown]
    points, rows, bounds = points[shown], np.arange(len(labels)), None
    if isinstance(source, Bootstrap) and confidence is not None:
        each = [source.gain(name, confidence) for name in labels]
        bounds = (100 * np.array([(gain.lower, gain.upper) for gain in each])).round(_DECIMALS)

    ax = chart(ax, 5.6, 1.1 + 0.28 * (len(rows) + bool(rest.size) + (bounds is not None)))
    notes = []
    if rest.size:
        gap = int((points >= rest[0]).sum())
        rows[gap:] += 1
        labels.insert(gap, the_other(len(rest)))
        _write_rest(ax, gap, rest, _decimals(points))
        notes.append(f"the {len(rows)} of {len(names):,} modes that are furthest from 0")
    if bounds is not None and confidence is not None:
        _draw_bounds(ax, rows, bounds, confidence)
    _draw_bars(ax, rows, points, bounds)
    shrink_values(ax, 11)
    caption(ax, "gain in availability (percentage points)", notes)
    legend_above(ax, -0.6, len(labels) - 0.4)
    name_rows(ax, range(len(labels)), labels, "mode removed")
    return ax


def _read(source: object) -> dict[Any, float]:
    """Each mode's gain, in percentage points."""
    if isinstance(source, Bootstrap):
        source = source.line
    if isinstance(source, Line):
        need_numbers(source)
        source = source.gains()
    if not isinstance(source, Gains):
        hint = " rt.fit_line(log) makes a line from a log." * isinstance(source, StopLog)
        given = type(source).__name__
        raise InputError(f"Give a Line, or the result of fitted.bootstrap(), not a {given}.{hint}")
    if not len(source):
        raise InputError("This line has no mode left, so there are no gains to draw.")
    return {
        name: round(100 * one_number(gain, f"The gain of {name!r}"), _DECIMALS)
        for name, gain in source.items()
    }


def _draw_bars(ax: Axes, rows: Any, points: Floats, bounds: Floats | None) -> None:
    ax.barh(rows, points, 0.66, color=[VERMILION if x < 0 else SKY for x in points], gid="gain")
    decimals = _decimals(points)
    ax.axvline(0, color=GREY, linewidth=0.8, gid="scale")
    texts, reach = [written(gain, decimals) for gain in points], [np.zeros(len(points)), points]
    if bounds is not None:
        # Alone at the end of its bounds, a gain would be read as the upper one.
        texts = [
            f"{text} ({_from_to(ends, decimals)})" for text, ends in zip(texts, bounds, strict=True)
        ]
        reach += list(bounds.T)
    tips, low = np.max(reach, axis=0), np.min(reach)
    for row, text, tip in zip(rows, texts, tips, strict=True):
        ax.annotate(text, (tip, row), size=9, gid="value", **BESIDE)
    span = (tips.max() - low) or 1.0
    round_ticks(ax.xaxis)
    ax.set_xlim(low - 0.04 * span * (low < 0), tips.max() + (0.2 if bounds is None else 0.4) * span)


def _draw_bounds(ax: Axes, rows: Any, bounds: Floats, confidence: float) -> None:
    # Not errorbar: an estimate can lie outside its percentile bounds.
    for row, ends in zip(rows, bounds, strict=True):
        ax.plot(ends, [row, row], gid="bounds", **_WHISKER)
    marks.explain(ax, f"{marks.per_cent(confidence)} bootstrap bounds", color=INK, lw=1.1)


def _write_rest(ax: Axes, row: int, rest: Floats, decimals: int) -> None:
    text = f"each {_from_to(rest, decimals)}"
    ax.annotate(text, (0, row), size=9, style="italic", gid="rest", **BESIDE)


def _decimals(points: Floats) -> int:
    """All gains get as many decimals as give the largest three digits."""
    return max(1, 2 - math.floor(math.log10(np.abs(points).max() or 1)))


def _from_to(values: Floats, decimals: int) -> str:
    return " to ".join(dict.fromkeys(written(x, decimals) for x in (values.min(), values.max())))
