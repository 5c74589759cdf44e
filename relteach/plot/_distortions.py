"""A distortion q̄(u), and its α(u), which decides whether IFR and DFR are preserved."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

from relteach import ageing
from relteach._errors import InputError
from relteach._numbers import Floats, is_symbolic
from relteach.plot import _marks as marks
from relteach.plot._curves import draw_curves
from relteach.plot._legend import CORNERS, RISING, finish
from relteach.plot._point_labels import MOST_LABELS, mark_point
from relteach.plot._style import GREY, PAPER, chart, short_number, tint
from relteach.systems import System

# Short binary fractions keep the exact arithmetic of a large system quick.
_NEAR_AN_END = 2.0 ** -np.arange(9, 21)
_U = np.unique([*np.arange(257) / 256, *_NEAR_AN_END, *1 - _NEAR_AN_END])
_LONGEST_EXACT = 13  # characters
_ROUNDING = 1e-9
_Q_BAR = r"$\rm\overline{q}$"  # as one character, its bar is lost in small type
_RINGS: dict[str, Any] = {"lw": 1.0, "marker": "o", "ms": 4, "mfc": PAPER}


def distortion(sources: Any, *, unreliability: bool = False, ax: Axes | None = None) -> Axes:
    """q̄(u) against the diagonal. Above it, the system is more reliable than one component.

    Give a system, a signature, a SymPy formula or a `Distortion`, or a mapping from labels to
    these. `unreliability=True` adds q(u) = 1 − q̄(1 − u), as a thin line with rings.

    >>> import relteach as rt
    >>> ax = rt.plot.distortion({"bridge": rt.bridge(), "pair": rt.parallel(1, 2)})
    >>> ax = rt.plot.distortion(rt.series(1, rt.parallel(2, 3)), unreliability=True)
    """
    if not isinstance(unreliability, bool | np.bool_):
        raise InputError(
            f"unreliability is {unreliability!r}, but here it is True or False. To draw a formula "
            "for q, give rt.ageing.distortion(unreliability=formula)."
        )
    distortions = _read(sources)
    ax = chart(ax, 4.8, 4.2)
    for label, q in distortions.items():
        pen = marks.next_pen(ax)
        draw_curves(ax, _U, {label: q.reliability(_U)})
        if unreliability and label is None:
            ax.lines[-1].set_label(f"{_Q_BAR}(u)")
        if unreliability:
            look = pen.line(**_RINGS)
            ax.plot(_U, q.unreliability(_U), markevery=(0.05, 0.1), gid="q", **look)
            key = look if label is None else look | {"color": GREY, "ls": "-"}
            marks.explain(ax, "q(u)" if label is None else "q(u) of each", "last key", **key)
    if not any(line.get_gid() == "diagonal" for line in ax.lines):
        ax.plot([0, 1], [0, 1], color=GREY, lw=0.8, zorder=1, gid="diagonal")
        marks.explain(ax, "one component", "last key", color=GREY, lw=0.8)
    ax.set(xlim=(0, 1), ylim=(-0.01, 1.01))
    if any(line.get_gid() == "q" for line in ax.lines):
        ax.set(
            xlabel="u, a component's reliability or unreliability", ylabel=f"{_Q_BAR}(u) and q(u)"
        )
    else:
        ax.set(xlabel="component reliability u", ylabel=f"system reliability {_Q_BAR}(u)")
    return finish(ax, RISING)


def alpha(sources: Any, *, ax: Axes | None = None) -> Axes:
    """α(u) = u q̄′(u)/q̄(u), with the arguments of `distortion`, and its turning points.

    It is the system's hazard over a component's. A band lies under the curve wherever α rises
    with u. IFR is preserved if it never does, and DFR if it never falls. Components are new at
    u = 1, so age runs from right to left.

    An α that is infinite at an end runs off the top, and where q̄ is 0 there is no α to draw.

    >>> import relteach as rt
    >>> ax = rt.plot.alpha(rt.parallel(1, rt.series(2, 3)))
    >>> ax.texts[0].get_text()
    'u = √5 − 2'
    """
    distortions = _read(sources)
    turns = {label: q.turning_points() for label, q in distortions.items()}
    ax = chart(ax, 4.8, 3.9)
    top = ax.get_ylim()[1] if ax.has_data() else 1.15
    is_crowded = sum(map(len, turns.values())) > MOST_LABELS
    for label, q in distortions.items():
        places = np.array(turns[label], float)
        u = np.union1d(_U, places)
        values = np.asarray(q.alpha(u), float)
        colour = marks.next_pen(ax).colour
        draw_curves(ax, u, {label: values})
        _draw_band(ax, u, values, _rises(q, u, values, places), colour)
        heights = values[np.searchsorted(u, places)]
        for turn, height in zip(turns[label], heights, strict=True):
            text = None if is_crowded else _written(turn)
            mark_point(ax, float(turn), height, text, colour, "turning point")
        peak = heights[np.isfinite(heights)].max(initial=0)
        top = max(top, 1.1 * _height(u, values), 1.2 * peak)
    if any(line.get_gid() == "rises" for line in ax.lines):
        marks.explain_area(ax, "where α rises with u", colour if len(turns) == 1 else GREY, 0.3)
    if not any(line.get_gid() == "scale" for line in ax.lines):
        ax.axhline(1, color=GREY, lw=0.8, zorder=1, gid="scale")
    ax.set(xlim=(0, 1), ylim=(-0.01 * top, top), ylabel="hazard ratio α(u)")
    ax.set_xlabel("component reliability u\nold  ⟵  age  ⟵  new")
    return finish(ax, CORNERS)


def _read(sources: Any) -> dict[Any, ageing.Distortion]:
    given = sources if isinstance(sources, Mapping) else {None: sources}
    is_a_list = isinstance(sources, list | tuple | set) and any(
        isinstance(each, System | ageing.Distortion) for each in sources
    )
    if not given or is_a_list or any(each is None for each in given.values()):
        raise InputError(
            "Give a system, a signature or a formula for q̄(u), or a mapping from each curve's "
            f"label to one of these, not {sources!r}."
        )
    return {label: ageing.distortion(each) for label, each in given.items()}


def _height(u: Floats, values: Floats) -> float:
    """The highest value, unless α is unbounded: then the highest away from the ends."""
    finite = np.isfinite(values)
    if not finite.all():
        inside = u[finite]
        finite &= (u >= inside.min(initial=1) + 0.02) & (u <= inside.max(initial=0) - 0.02)
    return float(values[finite].max(initial=0))


def _rises(q: ageing.Distortion, u: Floats, values: Floats, turns: Floats) -> NDArray[np.bool_]:
    """Whether α rises from each point to the next."""
    with np.errstate(invalid="ignore"):
        steps = np.diff(values)
        steps[~(np.abs(steps) > _ROUNDING * np.minimum(values[:-1], values[1:]))] = 0
    if q._has_branches() or not steps.any():  # it may be level in places
        return steps > 0
    # A rise can be too slight for floats, but rises and falls alternate at the turning points.
    stretch, steepest = np.searchsorted(turns, u[:-1], "right"), np.argmax(np.abs(steps))
    return np.asarray((stretch % 2 == stretch[steepest] % 2) == (steps[steepest] > 0))


def _draw_band(ax: Axes, u: Floats, values: Floats, rises: NDArray[np.bool_], colour: str) -> None:
    look: dict[str, Any] = {"lw": 8, "solid_capstyle": "butt", "zorder": 1.5, "gid": "rises"}
    for start, end in np.flatnonzero(np.diff(np.r_[False, rises, False])).reshape(-1, 2):
        ax.plot(u[start : end + 1], values[start : end + 1], color=tint(colour, 0.3), **look)


def _written(turn: Any) -> str:
    """A fraction or a short surd exactly, and any other number to three digits."""
    if is_symbolic(turn):
        top, bottom = turn.as_numer_denom()
        terms = sorted(top.as_ordered_terms(), key=lambda term: bool(term < 0))
        text = " + ".join(map(str, terms)).replace("+ -", "− ")
        text = re.sub(r"\*?sqrt\((\d+)\)", r"√\1", text)
        if bottom != 1:
            text = f"({text})/{bottom}" if len(terms) > 1 else f"{text}/{bottom}"
        if len(text) <= _LONGEST_EXACT and re.fullmatch(r"[\d√+−/() ]+", text):
            return f"u = {text}"
    return f"u ≈ {float(turn):#.3g}" if 0.001 < turn < 0.99 else f"u ≈ {short_number(turn)}"
