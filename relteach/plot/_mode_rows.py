"""What the figures of a production line share: a row for each mode, and a caption."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.availability._formulas import has_symbols
from relteach.availability._line import Line
from relteach.plot._legend import finish
from relteach.plot._style import NAME_SIZE, plain, size_of, text_size

_LABEL_SIZE = 9.0
_NAME_SHARE = 0.42  # of the width that the Axes have before the names take theirs


def need_numbers(line: Line) -> None:
    """Asked before any result is, since SymPy may work for long on a formula that is no use."""
    for mode in line.modes:
        if has_symbols([mode]):
            raise InputError(
                f"The mode {mode.name!r} has symbols, but a figure needs numbers. "
                "Give its parameters as numbers."
            )


def largest(sizes: Floats, rows: int) -> NDArray[np.bool_]:
    """Which modes get a row: all if they fit, or else the largest, with a row left for the rest."""
    shown = np.zeros(len(sizes), bool)
    shown[np.argsort(-sizes, kind="stable")[: rows - (len(sizes) > rows)]] = True
    return shown


def name_rows(ax: Axes, heights: Sequence[float], names: Sequence[object], ylabel: str) -> None:
    """Write the names of rows that are 1 apart, in type that fits. The y limits must be set."""
    width, height = size_of(ax)
    row = 0.85 * height / float(np.ptp(ax.get_ylim()))
    size = min(NAME_SIZE, row / 1.1)
    if max(text_size(str(name), size)[0] for name in names) > _NAME_SHARE * width:
        size = min(size, max(6.0, min(8.0, row / 2.3)))
    letters, lines = max(8, int(_NAME_SHARE * width / (0.52 * size))), int(row / (1.15 * size))
    fitted = [_fitted(str(name), letters, min(3, max(1, lines))) for name in names]
    ax.set_yticks(heights, [plain(name) for name in fitted], size=size, linespacing=1.0)
    ax.tick_params(axis="y", length=0)
    ax.set_ylabel(ylabel)


def _fitted(name: str, letters: int, lines: int) -> str:
    """A name too long for its lines loses its middle, since like names tend to differ at an end."""
    if len(name) <= letters and name.count("\n") < lines:
        return name
    name = " ".join(name.split())
    text, keep = name, min(len(name), letters * lines) // 2
    while len(wrapped := textwrap.wrap(text, letters)) > lines:
        keep -= 1
        text = f"{name[:keep]}…{name[-keep:]}"
    return "\n".join(wrapped)


def caption(ax: Axes, label: str, notes: Sequence[str]) -> None:
    """Label the x axis, and say under the label what a reader could not tell from the marks."""
    letters = max(40, int(size_of(ax)[0] / (0.55 * _LABEL_SIZE)))
    remarks = textwrap.wrap(f"({'; '.join(notes)})", letters) if notes else []
    ax.set_xlabel("\n".join([label, *remarks]), size=_LABEL_SIZE if notes else NAME_SIZE)


def legend_above(ax: Axes, top: float, bottom: float, columns: int) -> None:
    """Show the rows from `top` down to `bottom`, under room for the legend."""
    legend_rows = -(-len(ax.get_legend_handles_labels()[1]) // columns)
    share = min(0.4, (12 * legend_rows + 9) / (0.85 * size_of(ax)[1])) if legend_rows else 0
    ax.set_ylim(bottom, top - (bottom - top) * share / (1 - share))
    finish(ax, ("upper center",), columns)
    ax.yaxis.grid(False)
