"""A scene: all that an explorer can ever show, worked out in advance and written as JSON.

It has controls, charts, and a frame for each setting of the controls. The scripts look the frame
up and draw it, so they hold neither a formula nor a word.
"""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
from matplotlib.ticker import MaxNLocator

Json: TypeAlias = dict[str, Any]

Style: TypeAlias = Literal["first", "second", "third", "guide", "cursor", "thin", "shade"]
"""A class in explorers.css. Lines of different styles differ in dash or width as well as hue."""

CURVE_STYLES: tuple[Style, ...] = ("first", "second", "third")
_DIGITS = 4  # finer than a pixel


def scene(controls: list[Json], charts: list[Json], frames: Mapping[Any, Json]) -> Json:
    """A frame's key is a tuple, with a number for each slider, choice and switch in turn."""
    keyed = {",".join(map(str, setting)): each for setting, each in frames.items()}
    return {"view": "charts", "controls": controls, "charts": charts, "frames": keyed}


def frame(
    says: str, *marks: list[Json], readings: Sequence[Json] = (), axes: Sequence[Json] = ()
) -> Json:
    """A sentence, and for each chart the marks to draw over its fixed ones.

    `readings` are numbers to show in large type, and `axes` replace the charts' upright axes.
    """
    return {"says": says, "marks": list(marks), "readings": list(readings), "axes": list(axes)}


def slider(label: str, stops: Iterable[str], start: int) -> Json:
    return {"kind": "slider", "label": label, "options": list(stops), "start": start}


def choice(label: str, options: Iterable[str]) -> Json:
    return {"kind": "choice", "label": label, "options": list(options)}


def switches(label: str, options: Iterable[str]) -> Json:
    """Each is 1 while it is on, as it is at first."""
    return {"kind": "switches", "label": label, "options": list(options)}


def axis(label: str, end: float, *, steps: int = 4, widen: bool = False) -> Json:
    """From 0 to `end`, or with `widen` to the next tick."""
    ticks = np.asarray(MaxNLocator(steps, steps=[1, 2, 2.5, 5, 10]).tick_values(0, end))
    end = float(ticks[-1]) if widen else end
    shown = [[tick, f"{tick:,g}"] for tick in rounded(ticks) if tick <= end * (1 + 1e-9)]
    return {"label": label, "range": [0, end], "ticks": shown}


def rows(label: str, names: Sequence[str]) -> Json:
    """An upright axis with a row for each name, numbered from 0 at the top."""
    ticks = [[row, name] for row, name in enumerate(names) if name]
    return {"label": label, "range": [len(names) - 0.4, -0.6], "ticks": ticks, "rows": len(names)}


def chart(x: Json, y: Json, *marks: Json, grid: Any = (), wide: bool = False) -> Json:
    """`grid` serves as x for the lines that give none. A wide chart has a row to itself."""
    return {"x": x, "y": y, "marks": list(marks), "grid": rounded(grid), "wide": wide}


def line(y: Any, style: Style, label: str = "", *, x: Any = None) -> Json:
    own = {} if x is None else {"x": rounded(x)}
    return _mark("line", style, label, y=rounded(y), **own)


def upright(x: float, y_axis: Json, style: Style, label: str = "") -> Json:
    return line(y_axis["range"], style, label, x=[x, x])


def area(x: Any, lower: Any, upper: Any, style: Style, label: str = "") -> Json:
    return _mark("area", style, label, x=rounded(x), y=rounded(lower), upper=rounded(upper))


def stretch(start: float, end: float, y_axis: Json, label: str) -> Json:
    """Shading between two values of x, over the chart's whole height."""
    bottom, top = y_axis["range"]
    return area([start, end], [bottom] * 2, [top] * 2, "shade", label)


def points(
    x: Any,
    y: Any,
    symbol: Literal["ring", "cross", "arrow", "stroke"],
    style: Style,
    label: str = "",
) -> Json:
    return _mark("points", style, label, x=rounded(x), y=rounded(y), symbol=symbol)


def timelines(ends: Any) -> Json:
    """A line along each row, from 0 to its end."""
    return _mark("timelines", "thin", "", x=rounded(ends))


def bar(row: int, value: float, text: str, style: Style = "first") -> Json:
    """`text` is written at the end of the row."""
    return _mark("bar", style, "", x=rounded([value]), y=[row], text=text)


def rounded(values: Any) -> list[float]:
    return [float(f"{value:.{_DIGITS}g}") for value in np.asarray(values, float)]


def nearest(values: Sequence[float], wanted: float) -> int:
    return int(np.argmin(np.abs(np.asarray(values) - wanted)))


def _mark(kind: str, style: Style, label: str, **geometry: Any) -> Json:
    """A mark with a label goes in the key."""
    return {"kind": kind, "style": style, **({"label": label} if label else {}), **geometry}
