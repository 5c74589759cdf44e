"""The log-likelihood around its maximum, and the confidence regions that it gives."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relteach._errors import InputError
from relteach._numbers import as_floats
from relteach.lifedata import Fit
from relteach.lifedata._bounds import critical_score
from relteach.plot import _marks as marks
from relteach.plot._contours import Surface
from relteach.plot._legend import finish
from relteach.plot._samples import parameter_list
from relteach.plot._style import CURVE_DASHES, GREY, chart, plain, rate_label
from relteach.plot._ticks import round_ticks

_WIDE = 30  # a parameter that ranges over more than this factor gets a log axis
_REACH = 1e6


def likelihood(
    fit: Fit,
    *,
    confidence: Any = (0.5, 0.9, 0.99),
    label: str | None = None,
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The log-likelihood ℓ of a fit with one or two free parameters, with its maximum marked.

    For two, each contour is the edge of a joint confidence region: 2(max ℓ − ℓ) = χ²₂ at one level
    of `confidence`. For one, it is the curve of ℓ, and the chord where 2(max ℓ − ℓ) = χ²₁ spans
    each confidence interval. `label` names the fit when several share the Axes.

    >>> import relteach as rt
    >>> data = rt.LifeData([12, 25, 31, 47, 60, 60], event=[1, 1, 1, 1, 0, 0])
    >>> ax = rt.plot.likelihood(rt.fit(data, rt.Weibull))
    >>> ax = rt.plot.likelihood(rt.fit(data, rt.Exponential), confidence=0.95)
    """
    if not isinstance(fit, Fit):
        raise InputError(
            f"Give a fit, such as rt.fit(data, rt.Weibull), not a {type(fit).__name__}."
        )
    levels = np.unique(as_floats(confidence, "confidence")).tolist()
    if not [critical_score(level) for level in levels]:
        raise InputError("confidence is empty. Give one level or more, such as 0.95.")
    surface, unit = Surface(fit), time_unit or fit.data.unit
    ax = chart(ax, 5.4, 4.2)
    labels = [_axis_label(fit, name, unit) for name in surface.names] + ["log-likelihood"]
    pen = marks.next_pen(ax)
    (_draw_contours if len(surface.names) == 2 else _draw_curve)(ax, surface, levels, pen)
    best = {name: fit.parameters[name] for name in surface.names}
    top = [*best.values(), fit.log_likelihood][:2]
    ax.plot(*top, gid="maximum", **pen.points())
    marks.name_sample(ax, f"{label or 'maximum'}: {parameter_list(best)}", **pen.points())
    for axis, text in zip((ax.xaxis, ax.yaxis), labels, strict=False):
        round_ticks(axis)
        marks.label_axis(axis, text, unit)
    return finish(ax)


def _axis_label(fit: Fit, name: str, unit: str | None) -> str:
    if name == "rate":
        return rate_label(name, unit)
    is_a_time = name == "scale" or fit.family == "normal"
    symbol = {"mu": "μ", "sigma": "σ"}.get(name, name)
    return f"{symbol} ({plain(unit)})" if unit and is_a_time else symbol


def _level_look(ax: Axes, level: float, what: str) -> dict[str, Any]:
    """A level keeps its dash from one fit to the next."""
    label = f"{marks.per_cent(level)} {what}"
    keys = [line.get_label() for line in ax.lines if line.get_gid() == "last key"]
    i = [*keys, label].index(label)
    look = {"ls": CURVE_DASHES[i % len(CURVE_DASHES)], "lw": 1.3}
    marks.explain(ax, label, "last key", color=GREY, **look)
    return look


def _draw_contours(ax: Axes, surface: Surface, levels: list[float], pen: marks.Pen) -> None:
    # χ² with two degrees of freedom is exponential, so its quantile is −2 ln(1 − level).
    contours = surface.contours([math.sqrt(-2 * math.log1p(-level)) for level in levels])
    every = np.vstack([*contours, surface.best])
    # A region that runs on for ever must not shrink the rest to a dot.
    x, y = every[np.abs(every[:, 1]) <= _REACH * surface.best[1]].T
    if not ax.has_data() and "mu" not in surface.names and _WIDE * x.min() < x.max():
        ax.set_xscale("log")
    if not ax.has_data() and _WIDE * y.min() < y.max():
        ax.set_yscale("log")
    bottom, under_legend = marks.padded(ax.yaxis, y, 0.08)[0], marks.padded(ax.yaxis, y, 0.25)[1]
    marks.widen(ax, marks.padded(ax.xaxis, x, 0.08), (bottom, under_legend))
    for level, contour in zip(levels, contours, strict=True):
        look = _level_look(ax, level, "region")
        ax.plot(*contour.T, color=pen.colour, gid="contour", **look)
        if np.isfinite(contour).all():
            ax.fill(*contour.T, color=pen.colour, alpha=0.07, linewidth=0)
        else:
            marks.note(ax, f"the {marks.per_cent(level)} region is not closed")


def _draw_curve(ax: Axes, surface: Surface, levels: list[float], pen: marks.Pen) -> None:
    depths = [critical_score(level) for level in levels]
    x, heights = surface.curve(1.25 * depths[-1])
    if not ax.has_data() and "mu" not in surface.names and _WIDE * x.min() < x.max():
        ax.set_xscale("log")
    top, fall = surface.top, (1.25 * depths[-1]) ** 2 / 2
    marks.widen(ax, marks.padded(ax.xaxis, x, 0.02), (top - fall, top + 0.1 * fall))
    ax.plot(x, heights, gid="curve", **pen.line(ls="-"))
    for level, depth in zip(levels, depths, strict=True):
        look = _level_look(ax, level, "interval")
        chord = surface.interval(depth), [top - depth**2 / 2] * 2
        ax.plot(*chord, color=pen.colour, gid="interval", **look)
