"""Each mode's share of the stops, beside its share of the lost time."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.availability._line import Line
from relteach.availability._log import StopLog, counted
from relteach.availability._results import Name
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
from relteach.plot._style import (
    BESIDE,
    BLUE,
    NOTE_SIZE,
    VERMILION,
    chart,
    tint,
)
from relteach.plot._ticks import round_ticks

MOST_ROWS = 15
_BAR = 0.38  # in rows
_DWARFS = 4  # a pooled bar so many times the longest would flatten the rest
_VALUE: dict[str, Any] = {**BESIDE, "size": NOTE_SIZE, "xytext": (3.5, -0.5)}
_STOPS: dict[str, Any] = {"facecolor": tint(BLUE, 0.25), "edgecolor": BLUE, "linewidth": 0.6}


def stop_shares(source: Line | StopLog, *, ax: Axes | None = None) -> Axes:
    """Two bars for each mode, in per cent: its share of the stops and its share of the lost time.

    `source` is a `Line`, or a `StopLog`, whose planned stops are left out. The false starts are
    the hatched part of a mode's stops. The mode that loses the most time comes first.

    Past 15 modes, or fewer in small Axes, those with the largest share of either kind are drawn,
    and the last row pools the rest.

    >>> import relteach as rt
    >>> line = rt.datasets.seven_mode_line()
    >>> ax = rt.plot.stop_shares(line)
    >>> ax = rt.plot.stop_shares(line.simulate(500, rng=1))
    """
    names, shares, notes = _read(source)
    order = np.lexsort((-shares[:, 1], -shares[:, 2].round(10)))
    shown = largest(shares.max(axis=1), rows_for(ax, MOST_ROWS, 19))
    labels, rows = [names[i] for i in order if shown[i]], shares[order[shown[order]]]
    if not shown.all():
        notes.append(f"the {len(rows)} largest of {len(names):,} modes, and the rest pooled")
        labels.append(the_other(len(names) - len(rows)))
        rows = np.vstack([rows, shares[~shown].sum(axis=0)])
    ax = chart(ax, 6.0, 1.3 + 0.36 * len(rows) + 0.15 * len(notes))
    if not shown.all() and rows[-1].max() > _DWARFS * rows[:-1].max():
        _write_pool(ax, len(rows) - 1, rows[-1])
        rows = rows[:-1]
    _draw_bars(ax, rows)
    shrink_values(ax, 1.05 * NOTE_SIZE / _BAR)
    round_ticks(ax.xaxis)
    ax.set_xlim(0, 1.15 * rows.max())
    caption(ax, "share (%)", notes)
    legend_above(ax, -0.5, len(labels) - 0.4)
    name_rows(ax, range(len(labels)), labels, "mode")
    return ax


def _read(source: object) -> tuple[tuple[Name, ...], Floats, list[str]]:
    """The modes; a row for each, of false starts, stops and lost time in per cent; and remarks."""
    if isinstance(source, Line):
        need_numbers(source)
        names, notes = source.names, []
        lost = source.lost_time_shares()
        false_starts = list(source.stop_probabilities("start").values())
        stops = list(source.stop_probabilities().values())
    elif isinstance(source, StopLog):
        names, notes = source.modes, _left_out(source)
        lost = source.lost_time_shares()
        _, stops, false_starts, *_ = map(list, zip(*source.summary(), strict=True))
    else:
        raise InputError(f"Give a Line or a StopLog, not a {type(source).__name__}.")
    shares = np.array([false_starts, stops, list(lost.values())], float).T
    # A line's chances add up to less than 1 if it may run for ever.
    return names, 100 * shares / shares.sum(axis=0)[[1, 1, 2]], notes


def _left_out(log: StopLog) -> list[str]:
    counts = (
        (log.planned, "planned stop", "left out"),
        (log.failed & np.isnan(log.downtime), "unknown downtime", "not counted as lost time"),
        (log.failed & np.isnan(log.uptime), "unknown uptime", "not counted as false starts"),
    )
    return [f"{counted(int(x.sum()), noun)} {fate}" for x, noun, fate in counts if x.any()]


def _draw_bars(ax: Axes, rows: Floats) -> None:
    false_starts, stops, lost = rows.T
    upper, lower = np.arange(len(rows)) - _BAR / 2, np.arange(len(rows)) + _BAR / 2

    def draw(name: str, heights: Any, shares: Floats, **look: Any) -> None:
        ax.barh(heights, shares, _BAR, gid=name, **look)[0].set_label(name)

    draw("stops", upper, stops, **_STOPS)
    if false_starts.any():
        draw("of which false starts", upper, false_starts, hatch="//////", **_STOPS)
    draw("lost time", lower, lost, color=VERMILION)
    for share, height in zip(np.r_[stops, lost], np.r_[upper, lower], strict=True):
        ax.annotate(written(share, 1), (share, height), gid="value", **_VALUE)


def _write_pool(ax: Axes, row: int, shares: Floats) -> None:
    false_starts, stops, lost = (written(share, 1) for share in shares)
    part = f" (false starts {false_starts} %)" * bool(shares[0])
    text = f"stops {stops} %{part}\nlost time {lost} %: too long for bars"
    ax.annotate(text, (0, row), gid="pool", **_VALUE).set_in_layout(False)
