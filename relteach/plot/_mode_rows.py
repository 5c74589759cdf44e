"""What the figures of a production line share: a row for each mode, and a caption."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence
from functools import partial
from itertools import takewhile

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.availability._formulas import has_symbols
from relteach.availability._line import Line
from relteach.plot._legend import finish
from relteach.plot._style import NAME_SIZE, Zoom, checked, plain, short_number, size_of, text_size

_FEWEST_ROWS = 8
_NARROW = 300  # points across
_NAME_SHARE = 0.42  # of the width that the Axes have before the names take theirs


class Heading(str):
    """The name of a row that is no mode. It is set in italics, as a mode may have any name."""


def the_other(number: int) -> Heading:
    return Heading(f"the other {number:,}")


def need_numbers(line: Line) -> None:
    """Asked before any result is, since SymPy may work for long on a formula that is no use."""
    for mode in line.modes:
        if has_symbols([mode]):
            raise InputError(
                f"The mode {mode.name!r} has symbols, but a figure needs numbers. "
                "Give its parameters as numbers."
            )


def rows_for(ax: Axes | None, most: int, height: float) -> int:
    """Axes that are given cannot grow, so they get only as many rows of this height as fit."""
    if ax is None:
        return most
    return min(most, max(_FEWEST_ROWS, int(size_of(checked(ax))[1] / height)))


def largest(sizes: Floats, rows: int) -> NDArray[np.bool_]:
    """Which modes get a row: all if they fit, or else the largest, with a row left for the rest."""
    shown = np.zeros(len(sizes), bool)
    shown[np.argsort(-sizes, kind="stable")[: rows - (len(sizes) > rows)]] = True
    return shown


def written(value: float, decimals: int) -> str:
    """So many decimals, or one digit where they would show none."""
    if abs(value) < 10.0**-decimals:
        return short_number(float(f"{value:.1g}"))
    return f"{value:.{decimals}f}".replace("-", "−")


def shrink_values(ax: Axes, row: float) -> None:
    """Let the texts in the Axes shrink wherever a row is drawn less than so many points high."""
    ax.add_artist(Zoom(partial(_room, ax, row), list(ax.texts)))


def _room(ax: Axes, row: float) -> float:
    return min(1.0, size_of(ax)[1] / float(np.ptp(ax.get_ylim())) / row)


def name_rows(ax: Axes, heights: Sequence[float], names: Sequence[object], ylabel: str) -> None:
    """Write the names of rows that are 1 apart, in type that fits. The y limits must be set."""
    width, height = size_of(ax)
    row = 0.85 * height / float(np.ptp(ax.get_ylim()))
    size = min(NAME_SIZE, row / 1.1)
    if max(text_size(str(name), size)[0] for name in names) > _NAME_SHARE * width:
        size = min(size, max(6.0, min(8.0, row / 2.3)))
    letters, lines = max(8, int(_NAME_SHARE * width / (0.52 * size))), int(row / (1.15 * size))
    fitted = _told_apart(list(map(str, names)), letters, min(3, max(1, lines)))
    ax.set_yticks(heights, [plain(name) for name in fitted], size=size, linespacing=1.0)
    for name, label in zip(names, ax.get_yticklabels(), strict=True):
        label.set_fontstyle("italic" if isinstance(name, Heading) else "normal")
    ax.tick_params(axis="y", length=0)
    ax.set_ylabel(ylabel)


def _told_apart(names: list[str], letters: int, lines: int) -> list[str]:
    """Names that would be shortened to the same text lose the words that they start with."""
    fitted = [_fitted(name, letters, lines) for name in names]
    for text in set(fitted):
        alike = [i for i, each in enumerate(fitted) if each == text and names[i] != text]
        if len(alike) > 1:
            columns = zip(*(names[i] for i in alike), strict=False)
            shared = len(list(takewhile(lambda column: len(set(column)) == 1, columns)))
            cut = max(shared - letters // 4, names[alike[0]].rfind(" ", 0, shared) + 1)
            for i in alike:
                fitted[i] = _fitted(f"…{names[i][cut:]}", letters, lines)
    return fitted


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
    width = size_of(ax)[0]
    # The names have yet to take their part of the width, which narrow Axes miss the most.
    size, letters = (8.0, max(28, int(width / 5.8))) if width < _NARROW else (9.0, int(width / 4.8))
    remarks = textwrap.wrap(f"({'; '.join(notes)})", letters) if notes else []
    if len(label) > letters:
        label = label.replace(" (", "\n(", 1)
    ax.set_xlabel("\n".join([label, *remarks]), size=size if notes else NAME_SIZE)


def legend_above(ax: Axes, top: float, bottom: float) -> None:
    """Show the rows from `top` down to `bottom`, under room for the legend."""
    keys = len(ax.get_legend_handles_labels()[1])
    columns = 2 if keys == 4 or size_of(ax)[0] < _NARROW else 3
    legend_rows = -(-keys // columns)
    share = min(0.4, (12 * legend_rows + 9) / (0.85 * size_of(ax)[1])) if legend_rows else 0
    ax.set_ylim(bottom, top - (bottom - top) * share / (1 - share))
    finish(ax, ("upper center",), columns)
    ax.yaxis.grid(False)
