"""The diagram of implications between the ageing classes, with a life's classes lit."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import Polygon, Rectangle

from relteach._errors import InputError
from relteach.ageing import CLASSES, IMPLICATIONS, Distortion, Verdict, Verdicts, classify
from relteach.ageing._classes import OPPOSITE
from relteach.plot._style import (
    GREY,
    INK,
    PALE,
    PAPER,
    SKY,
    Zoom,
    chart,
    size_of,
    tint,
)
from relteach.systems import System

# A place is x + iy, in points at full size, with y running down the page.
_BOX, _SWATCH = 47 + 18j, 13 + 9j
_WIDTH, _MARGIN, _FOOT, _KEY_ROW = 226, 6, 150, 13
_WEAR = {
    "ILR": 51 + 26j,
    "IFR": 51 + 54j,
    "IFRA": 25 + 82j,
    "NBU": 25 + 110j,
    "DMRL": 77 + 96j,
    "NBUE": 51 + 138j,
}
_ACROSS = 112
_PLACES = _WEAR | {OPPOSITE[name]: place + _ACROSS for name, place in _WEAR.items()}
_NAME_SIZE, _KEY_SIZE, _MOST_ZOOM = 9.5, 8.5, 1.3

_LIT, _DIM = tint(SKY, 0.6), "#a8a8a8"
_DASHED = (0, (2.6, 1.8))


def ageing_classes(life: Any = None, *, key: bool = True, ax: Axes | None = None) -> Axes:
    """The twelve ageing classes, with an arrow from each to those that it implies directly.

    Given a life, or its `classify`, the classes that it is in are lit and ticked. A solid edge
    marks a verdict that was proved, and a dashed one a verdict that was checked numerically.

    Given the verdicts of `preserved`, the classes that are preserved are lit. The four on which
    the theorem is silent have a question mark. `key=False` leaves out the key.

    >>> import relteach as rt
    >>> ax = rt.plot.ageing_classes()
    >>> ax = rt.plot.ageing_classes(rt.Weibull(shape=2, scale=1))
    >>> ax = rt.plot.ageing_classes(rt.ageing.preserved(rt.parallel(1, rt.series(2, 3))))
    """
    verdicts = _read(life)
    rows = _key_rows(verdicts) if key and verdicts else []
    height = _FOOT + (_KEY_ROW * len(rows) + 6 if rows else 0)
    frame = chart(ax, 4.0, 4.0 * height / _WIDTH)
    before = set(frame.get_children())
    for heading, top in ("wears out", "ILR"), ("improves with age", "DLR"):
        _write(frame, _PLACES[top] - 19j, heading, "heading", style="italic")
    lit = {name for name, verdict in verdicts.items() if verdict.holds}
    for strong, weak in IMPLICATIONS:
        _draw_arrow(frame, strong, weak, INK if not verdicts or {strong, weak} <= lit else _DIM)
    for name in CLASSES:
        _draw_class(frame, name, verdicts)
    for i, row in enumerate(rows):
        _draw_key_row(frame, _FOOT + _KEY_ROW * (i + 1), row)
    frame.set(xlim=(-_MARGIN, _WIDTH - _MARGIN), ylim=(height, 0), aspect="equal", anchor="N")
    frame.set_axis_off()
    drawn = [each for each in frame.get_children() if each not in before]
    for each in drawn:
        each.set(in_layout=False, clip_on=False)
    frame.add_artist(Zoom(lambda: min(_MOST_ZOOM, size_of(frame)[0] / _WIDTH), drawn))
    return frame


def _read(life: Any) -> dict[str, Verdict]:
    if life is None:
        return {}
    if isinstance(life, System | Distortion):
        raise InputError(
            f"{life!r} is not a life. Draw its .lifetime(life) for one life, or "
            "rt.ageing.preserved(…) for the classes that it passes on from any."
        )
    if isinstance(life, dict | list | tuple):
        raise InputError(
            f"The diagram shows one life, not a {type(life).__name__} of them. Draw each on Axes "
            "of its own, as in ax=axes[0]."
        )
    verdicts = life if isinstance(life, Verdicts) else classify(life)
    if not set(verdicts) <= set(CLASSES):
        raise InputError(
            f"These verdicts are on {', '.join(verdicts)}, which are not ageing classes. Give a "
            "life, or the result of rt.ageing.classify or rt.ageing.preserved."
        )
    return dict(verdicts)


def _look(*, holds: bool = False, proved: bool = True) -> dict[str, Any]:
    return {
        "facecolor": _LIT if holds else PAPER,
        "edgecolor": INK if holds else GREY,
        "linestyle": "-" if proved else _DASHED,
        "linewidth": 1.1 if holds else 0.8,
    }


_UNDECIDED: dict[str, Any] = {"facecolor": PALE, "linewidth": 0}


def _draw_class(ax: Axes, name: str, verdicts: dict[str, Verdict]) -> None:
    if not verdicts:
        text, colour, look = name, INK, _look() | {"edgecolor": INK}
    elif (verdict := verdicts.get(name)) is None:
        text, colour, look = f"{name} ?", GREY, _UNDECIDED
    else:
        text, colour = (f"{name} ✓", INK) if verdict.holds else (f"{name} ✗", GREY)
        look = _look(holds=verdict.holds, proved=verdict.proved)
    _draw_box(ax, _PLACES[name], _BOX, "box", look)
    _write(ax, _PLACES[name], text, "name", size=_NAME_SIZE, color=colour)


def _draw_arrow(ax: Axes, strong: str, weak: str, colour: str) -> None:
    """From the foot of one box to the top of the next. Its head is drawn, so that it scales."""
    start, tip = _PLACES[strong] + _BOX.imag / 2 * 1j, _PLACES[weak] - _BOX.imag / 2 * 1j
    sideways = 0.33 * (tip - start).real
    start, tip = start + sideways, tip - sideways - 0.8j
    along = (tip - start) / abs(tip - start)
    neck = tip - 4.2 * along
    corners = [start, neck, neck + 1.7j * along, tip, neck - 1.7j * along, neck]
    outline = [(corner.real, corner.imag) for corner in corners]
    ax.add_patch(Polygon(outline, color=colour, linewidth=0.9, joinstyle="round", gid="arrow"))


def _key_rows(verdicts: dict[str, Verdict]) -> list[dict[str, dict[str, Any]]]:
    how: dict[str, dict[str, Any]] = {"proved": {"ls": "-"}, "checked numerically": {"ls": _DASHED}}
    if len(verdicts) == len(CLASSES):
        return [{"✓ holds": _look(holds=True), "✗ fails": _look()}, how]
    what = {"✓ preserved": _look(holds=True), "✗ not preserved": _look()}
    return [what, how, {"? not decided": _UNDECIDED}]


def _draw_key_row(ax: Axes, y: float, row: dict[str, dict[str, Any]]) -> None:
    for x, (text, look) in zip((25, 104), row.items(), strict=False):
        if "facecolor" not in look:  # an edge alone: a whole box would read as a class that fails
            ends = x + _SWATCH.real / 2 * np.array([-1, 1])
            ax.plot(ends, [y, y], color=INK, lw=1.1, gid="swatch", **look)
        else:
            _draw_box(ax, complex(x, y), _SWATCH, "swatch", look)
        _write(ax, complex(x + _SWATCH.real / 2 + 4, y), text, "key", ha="left")


def _draw_box(ax: Axes, centre: complex, size: complex, gid: str, look: dict[str, Any]) -> None:
    corner = centre - size / 2
    ax.add_patch(Rectangle((corner.real, corner.imag), size.real, size.imag, gid=gid, **look))


def _write(ax: Axes, place: complex, text: str, gid: str, **changes: Any) -> None:
    look = {"size": _KEY_SIZE, "color": INK, "ha": "center", "va": "center_baseline", **changes}
    ax.text(place.real, place.imag, text, gid=gid, **look)
