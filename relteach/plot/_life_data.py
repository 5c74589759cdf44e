"""The event plot: one line for each unit, which shows what is known of its life."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from relteach.lifedata import LifeData
from relteach.lifedata._data import KINDS
from relteach.plot import _marks as marks
from relteach.plot._legend import finish
from relteach.plot._samples import Sample, read_samples, unit_of
from relteach.plot._style import (
    GREY,
    INK,
    Zoom,
    chart,
    plain,
    size_of,
    time_label,
    tint,
)
from relteach.plot._ticks import round_ticks

MOST_LINES = 100
_FAILED, _RIGHT, _LEFT, _INTERVAL = range(len(KINDS))


def life_data(
    data: Any,
    *,
    by: str | None = None,
    sort: bool = False,
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """A line for each unit, for as long as it is known to have worked.

    It ends in a cross where the unit failed, and in an arrowhead where it was still working. A
    bar covers the times at which a left- or interval-censored unit may have failed.

    Units are in the order given, or by time with `sort=True`, and apart for each group of the
    covariate `by`. Past 100 units, a row with a count is one line, marked ×count. Past 100 rows,
    100 units are drawn, at even steps from the shortest time to the longest, and the figure says
    so. Groups share those 100 lines.

    >>> import relteach as rt
    >>> data = rt.LifeData.from_intervals([30, 50, 0, 20], [30, None, 10, 40])
    >>> ax = rt.plot.life_data(data, time_unit="days")
    """
    samples = read_samples(data, by)
    sizes = [each.need_data().units for each in samples]
    most = MOST_LINES if sum(sizes) <= MOST_LINES else MOST_LINES // len(samples)
    lines = [_lines(each.need_data(), most, sort) for each in samples]
    ax = chart(ax, 6.0, min(7.0, 2.0 + 0.15 * sum(len(rows) for rows, _ in lines)))
    round_ticks(ax.xaxis)
    shown = [each.need_data()[rows] for each, (rows, _) in zip(samples, lines, strict=True)]
    times = np.concatenate([[part.lower, part.upper] for part in shown], axis=None)
    has_counts = any((counts > 1).any() for _, counts in lines)
    marks.widen(ax, marks.from_zero(ax.xaxis, times, 0.13 if has_counts else 0.04))
    for sample, part, (_, counts) in zip(samples, shown, lines, strict=True):
        _draw_units(ax, sample, part, counts)
    _arrange(ax)
    marks.label_axis(ax.xaxis, time_label(unit := unit_of(samples, time_unit)), unit)
    finish(ax, ("upper center",), columns=2)
    ax.yaxis.grid(False)
    return ax


def _lines(data: LifeData, most: int, sort: bool) -> tuple[NDArray[np.intp], NDArray[np.int64]]:
    """The row that each line shows, and the number of units that it stands for."""
    rows = np.flatnonzero(data.count)
    if sort or len(rows) > most:
        last_seen = np.where(data.event, data.upper, data.lower)[rows]
        rows = rows[np.lexsort((~data.event[rows], last_seen))]
    if data.units > most >= len(rows):
        return rows, data.count[rows]
    units = np.linspace(1, data.units, min(most, data.units)).round()
    chosen = rows[np.searchsorted(np.cumsum(data.count[rows]), units)]
    return chosen, np.ones(len(chosen), np.int64)


def _blocks(ax: Axes) -> list[tuple[str, int, int]]:
    """The label, the first line and the last line of each sample drawn so far."""
    blocks = [each for each in ax.collections if each.get_gid() == "working"]
    heights = [[np.asarray(path.vertices)[0, 1] for path in each.get_paths()] for each in blocks]
    return [
        (str(each.get_label()).removeprefix("_"), int(min(y)), int(max(y)))
        for each, y in zip(blocks, heights, strict=True)
    ]


def _draw_units(ax: Axes, sample: Sample, data: LifeData, counts: NDArray[np.int64]) -> None:
    pen, kinds = marks.next_pen(ax), data._kind_numbers()
    y = max((last + 2 for _, _, last in _blocks(ax)), default=1) + np.arange(len(data))
    # A label that starts with _ stays out of the legend. It is written on the y axis.
    label = "_" + _block_name(sample, int(counts.sum()))
    lines = ax.hlines(y, 0, data.lower, color=pen.colour, linewidth=1.1, gid="working", label=label)
    ax.add_artist(Zoom(partial(_crowding, ax), [lines]))
    marks.name_sample(ax, "")
    for kind in np.unique(kinds):
        lower, upper, height = (column[kinds == kind] for column in (data.lower, data.upper, y))
        if kind in (_LEFT, _INTERVAL):
            ax.hlines(height, lower, upper, color=tint(pen.colour, 0.35), lw=4, gid="failed within")
        ends = {_LEFT: [upper], _INTERVAL: [lower, upper]}.get(kind, [lower])
        look = _look(kind, pen)
        look["ms"] *= 1 if len(data) <= 30 else 0.7
        ax.plot(np.concatenate(ends), np.tile(height, len(ends)), gid=KINDS[kind], **look)
        key = _look(kind, marks.GREY_PEN)
        if kind in (_LEFT, _INTERVAL):
            key |= {"ls": "-", "lw": 4, "color": tint(GREY, 0.35), "solid_capstyle": "butt"}
        marks.explain(ax, KINDS[kind], **key)
    ends_at = np.where(data.event, data.upper, data.lower)
    for i in np.flatnonzero(counts > 1):
        marks.write_count(ax, ends_at[i], y[i], counts[i])


def _block_name(sample: Sample, drawn: int) -> str:
    whole = sample.need_data()
    thinning = f"{drawn} of {whole.units:,} units\n({whole.failures:,} failed in all)"
    return "\n".join(filter(None, [sample.label, thinning * (drawn < whole.units)]))


def _crowding(ax: Axes) -> float:
    """Lines get thinner as they get closer, and do not run together."""
    return float(min(1.0, size_of(ax)[1] / np.ptp(ax.get_ylim()) / 2.6))


def _look(kind: int, pen: marks.Pen) -> dict[str, Any]:
    if kind == _FAILED:
        return pen.points(marker="x", ms=5.5, mew=1.4, color=INK, zorder=4)
    if kind == _INTERVAL:
        return pen.points(marker="|", ms=7, mew=1.3, mec=pen.colour)
    return pen.hollow(">" if kind == _RIGHT else "<", ms=6, mec=pen.colour)


def _arrange(ax: Axes) -> None:
    """The first unit is at the top, under room for the legend."""
    blocks = _blocks(ax)
    lines = blocks[-1][2]
    legend_rows = -(-len(ax.get_legend_handles_labels()[1]) // 2)
    share = min(0.45, (13 * legend_rows + 8) / (0.9 * size_of(ax)[1]))
    ax.set_ylim(lines + 0.7 + 0.01 * lines, 0.5 - (lines + 0.2) * share / (1 - share))
    ax.tick_params(axis="y", length=0)
    names = [plain(name) for name, _, _ in blocks]
    if len(blocks) > 1 and any(names):
        ax.set_yticks([(first + last) / 2 for _, first, last in blocks], names)
        ax.set_ylabel("")
    else:
        ax.set(yticks=[], ylabel=names[0] or "units")
