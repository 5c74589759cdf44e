"""Importance measures as ranked bars."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.text import Text

from relteach._errors import InputError, TooLargeError, listed
from relteach._numbers import Value, is_by_name
from relteach.importance._result import Importance
from relteach.plot import _style
from relteach.plot._inputs import as_mapping, one_number
from relteach.plot._style import (
    BESIDE,
    BLUE,
    GREY,
    INK,
    PALE,
    PAPER,
    SKY,
    chart,
    plain,
    short_number,
)

MOST_BARS = 100
_COLUMN, _ROW = 84.0, 20.0  # points
_BEYOND = 1.25  # an infinite bar, against the longest finite one


class _Measure(NamedTuple):
    title: str
    numbers: dict[Any, float]
    texts: dict[Any, str]

    def ranked(self) -> list[Any]:
        return [name for tie in Importance(self.title, self.numbers).ranking() for name in tie]

    def leaders(self) -> tuple[Any, ...]:
        return Importance(self.title, self.numbers).ranking()[0]

    def lengths(self) -> dict[Any, float]:
        """The values, with infinity brought in to just beyond all the others."""
        far = _BEYOND * (max(map(abs, filter(math.isfinite, [0, *self.numbers.values()]))) or 1)
        return {name: min(max(x, -far), far) for name, x in self.numbers.items()}


def importance(values: Mapping[Any, Value], *, ax: Axes | None = None) -> Axes:
    """Bars for one measure, the most important component first.

    Given a mapping from labels to measures, such as `rt.importance.compare(…)`, it draws a column
    for each, ranked by the first. Measures differ in scale, so each column has its own: compare
    lengths down a column, never along a row. An infinite value is a hatched bar.

    >>> import relteach as rt
    >>> ax = rt.plot.importance(rt.importance.structural(rt.bridge()))
    >>> ax = rt.plot.importance(rt.importance.compare(rt.bridge(), 0.9))
    """
    given = as_mapping(values, "The importance")
    if given and all(map(is_by_name, given.values())):
        by_function = not isinstance(values, dict)  # a comparison's keys are names of functions
        return _side_by_side(
            [_read(x, getattr(x, "measure", k) if by_function else k) for k, x in given.items()], ax
        )
    measure = getattr(values, "measure", None)
    return _alone(_read(given, f"importance: {measure}" if measure else "importance"), ax)


def _read(values: Mapping[Any, Value], title: object) -> _Measure:
    if not len(values):
        raise InputError("There are no values to draw. Give one for each component.")
    if len(values) > MOST_BARS:
        raise TooLargeError(
            f"There are {len(values):,} components, and the limit for bars is {MOST_BARS}. "
            "Pass a dict of those that rank highest."
        )
    numbers = {name: one_number(x, f"The importance of {name!r}") for name, x in values.items()}
    return _Measure(str(title), numbers, {name: short_number(x) for name, x in values.items()})


def _alone(measure: _Measure, ax: Axes | None) -> Axes:
    names, lengths = measure.ranked(), measure.lengths()
    ax = chart(ax, 5.6, 0.9 + 0.3 * len(names))
    texts = _bars(ax, measure, names, 0, 1, [BLUE] * len(names))
    low, high = min(0, *lengths.values()), max(0, *lengths.values())
    # An infinite bar runs to the edge, so that its end is not read as a value.
    spare = 0 if math.inf in measure.numbers.values() else 0.18 * (high - low)
    ax.set_xlim(low, high + spare if high > low else 1)
    ax.grid(axis="x", color=PALE, linewidth=0.6)
    _label(ax, names, plain(measure.title), headroom=0)
    ax.add_artist(_style.Zoom(partial(_room, ax, 1, 0.6 * _ROW * len(names)), texts))
    return ax


def _side_by_side(measures: Sequence[_Measure], ax: Axes | None) -> Axes:
    names = measures[0].ranked()
    for measure in measures:
        if odd := [x for x in (*names, *measure.numbers) if (x in names) != (x in measure.numbers)]:
            raise InputError(
                f"{measure.title!r} and {measures[0].title!r} are not about the same components: "
                f"only one of them has {listed(odd)}."
            )
    titles = [textwrap.fill(measure.title, 16) for measure in measures]
    headroom = 0.3 + 0.6 * max(title.count("\n") + 1 for title in titles)
    width, height = _COLUMN * len(measures), _ROW * (len(names) + headroom)
    margin = 40 + max(_style.text_size(str(name), _style.NAME_SIZE)[0] for name in names)
    ax = chart(ax, max((width + margin) / 72, 4.6), height / 72 + 0.6)
    texts = []
    for column, (measure, title) in enumerate(zip(measures, titles, strict=True)):
        texts += _column(ax, measure, names, column)
        texts.append(ax.text(column + 0.04, -0.6, plain(title), va="bottom", size=8.5, color=INK))
    ax.set(xlim=(0, len(measures)), xticks=[])
    ax.spines[["left", "bottom"]].set_visible(False)
    _label(
        ax,
        names,
        "importance\n(each column to its own scale; bold ranks first)",
        headroom,
    )
    ax.xaxis.label.set_fontsize(9)
    for text in texts:
        text.set_in_layout(False)
    ax.add_artist(_style.Zoom(partial(_room, ax, width, 0.7 * height), texts))
    return ax


def _column(ax: Axes, measure: _Measure, names: Sequence[Any], column: int) -> list[Text]:
    lengths, leaders = [0, *measure.lengths().values()], measure.leaders()
    scale = 0.45 / ((max(lengths) - min(lengths)) or 1)
    zero = column + 0.04 - scale * min(lengths)
    ax.vlines(zero, -0.5, len(names) - 0.5, color=GREY, linewidth=0.8)
    texts = _bars(ax, measure, names, zero, scale, [BLUE if x in leaders else SKY for x in names])
    for name, text in zip(names, texts, strict=True):
        text.set(fontsize=8, fontweight="bold" if name in leaders else "normal")
    return texts


def _bars(
    ax: Axes, measure: _Measure, names: Sequence[Any], zero: float, scale: float, colours: list[str]
) -> list[Text]:
    """Draw the bars from `zero`, and return the values that are written beside them."""
    lengths = measure.lengths()
    widths = [scale * lengths[name] for name in names]
    bars = ax.barh(range(len(names)), widths, 0.66, left=zero, color=colours)
    texts: list[Text] = []
    for row, (name, bar) in enumerate(zip(names, bars, strict=True)):
        if math.isinf(measure.numbers[name]):
            bar.set(facecolor=PAPER, edgecolor=BLUE, hatch="////", linewidth=0)
        tip = zero + max(widths[row], 0), row
        texts.append(ax.annotate(measure.texts[name], tip, size=9, **BESIDE))
    return texts


def _label(ax: Axes, names: Sequence[Any], xlabel: str, headroom: float) -> None:
    ax.set_yticks(range(len(names)), [plain(name) for name in names])
    ax.tick_params(axis="y", length=0)
    ax.set(ylim=(len(names) - 0.4, -0.6 - headroom), xlabel=xlabel, ylabel="component")


def _room(ax: Axes, width: float, height: float) -> float:
    """How far text must shrink in Axes that are smaller than this, in points."""
    has_width, has_height = _style.size_of(ax)
    return min(1.0, has_width / width, has_height / height)
