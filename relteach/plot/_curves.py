"""Curves: a system's reliability against its components', and a lifetime's against time."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from relteach._errors import InputError
from relteach._numbers import Floats
from relteach.lifetimes import Lifetime
from relteach.plot._inputs import by_label, one_number
from relteach.plot._style import CURVE_COLOURS, CURVE_DASHES, GREY, PALE, chart, plain, time_label
from relteach.systems import System

_POINTS = 401


def reliability_function(systems: System | Mapping[Any, System], *, ax: Axes | None = None) -> Axes:
    """h(p) against p, for one system or for a mapping from labels to systems.

    Above the diagonal, the system is more reliable than one of its components.

    >>> import relteach as rt
    >>> ax = rt.plot.reliability_function({"bridge": rt.bridge(), "pair": rt.parallel(1, 2)})
    """
    p = np.linspace(0, 1, _POINTS)
    curves = {label: each.reliability(p) for label, each in by_label(systems, System).items()}
    ax = chart(ax, 4.8, 4.2)
    _draw(ax, p, curves)
    if not any(line.get_gid() == "diagonal" for line in ax.lines):
        ax.plot([0, 1], [0, 1], color=GREY, lw=0.8, zorder=1, gid="diagonal", label="h(p) = p")
    ax.set(xlim=(0, 1), ylim=(-0.01, 1.01))
    ax.set(xlabel="component reliability p", ylabel="system reliability h(p)")
    return _with_legend(ax)


def reliability(
    lives: Lifetime | Mapping[Any, Lifetime],
    *,
    until: float | None = None,
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """R(t) from 0 to `until`, for one Lifetime or for a mapping from labels to Lifetimes.

    By default it runs until 99 % of the longest-lived have failed, unless a long tail would
    squeeze all the rest into a corner.

    >>> import relteach as rt
    >>> ax = rt.plot.reliability(rt.Weibull(shape=2, scale=500), time_unit="hours")
    """
    labelled = _read_lives(lives)
    t = _times(labelled, until)
    curves = {label: life.reliability(t) for label, life in labelled.items()}
    ax = chart(ax)
    _draw(ax, t, curves)
    ax.set(xlim=(0, _right_end(ax)), ylim=(0, 1.02))
    ax.set(xlabel=time_label(time_unit), ylabel="reliability R(t)")
    return _with_legend(ax)


def hazard(
    lives: Lifetime | Mapping[Any, Lifetime],
    *,
    until: float | None = None,
    time_unit: str | None = None,
    ax: Axes | None = None,
) -> Axes:
    """The hazard h(t), with the arguments of `reliability`.

    A hazard that is infinite at the start of a life runs off the top of the figure.

    >>> import relteach as rt
    >>> lives = {"early": rt.Weibull(shape=0.5, scale=1), "wear": rt.Weibull(shape=3, scale=1)}
    >>> ax = rt.plot.hazard(lives, until=2)
    """
    labelled = _read_lives(lives)
    t = _times(labelled, until)
    curves = {label: _hazard_while_alive(life, t) for label, life in labelled.items()}
    ax = chart(ax)
    top = max(map(_height_worth_showing, curves.values())) or 1.0
    earlier_top = ax.get_ylim()[1] if ax.has_data() else 0.0
    _draw(ax, t, curves)
    ax.set(xlim=(0, _right_end(ax)), ylim=(0, max(1.08 * top, earlier_top)))
    unit = f" (1/{plain(time_unit)})" if time_unit else ""
    ax.set(xlabel=time_label(time_unit), ylabel="hazard h(t)" + unit)
    return _with_legend(ax)


def _read_lives(lives: object) -> dict[Any, Lifetime]:
    if isinstance(lives, System):
        raise InputError(
            "A system has no time in it. Draw system.lifetime(lives), or h(p) with "
            "reliability_function(system)."
        )
    labelled = by_label(lives, Lifetime)
    for life in labelled.values():
        if life._has_symbols():
            raise InputError(f"Cannot draw {life!r}. Give its parameters as numbers.")
    return labelled


def _times(lives: Mapping[Any, Lifetime], until: float | None) -> Floats:
    if until is None:
        until = max(map(_lifespan, lives.values())) or 1.0
    if not 0 < (end := one_number(until, "until")) < np.inf:
        raise InputError(f"until is {until!r}. It must be a time after 0, and finite.")
    # Curves change fastest near 0, and a short life may be drawn beside a long one.
    early = np.geomspace(1e-5, 0.02, 40)
    return np.asarray(end * np.union1d(np.linspace(0, 1, _POINTS), early))


def _lifespan(life: Lifetime) -> float:
    most, nearly_all = life.quantile(np.array([0.8, 0.99]))
    span = min(nearly_all, 4 * most) or nearly_all
    return float(span) if np.isfinite(span) else 0.0


def _hazard_while_alive(life: Lifetime, t: Floats) -> Floats:
    alive = np.isfinite(life.cumulative_hazard(t))
    values = np.full_like(t, np.nan)
    values[alive] = life.hazard(t[alive])
    return values


def _height_worth_showing(values: Floats) -> float:
    """The highest value, unless it belongs to a spike that would flatten all the rest."""
    finite = values[np.isfinite(values)]
    if not finite.size:
        return 0.0
    usual = np.quantile(finite, 0.85)
    is_spike = np.isinf(values).any() and usual > 0
    return float(min(finite.max(), max(2 * usual, finite[-1])) if is_spike else finite.max())


def _draw(ax: Axes, x: Floats, curves: Mapping[Any, Floats]) -> None:
    drawn = sum(line.get_gid() != "diagonal" for line in ax.lines)
    for i, (label, y) in enumerate(curves.items(), drawn):
        ax.plot(
            x,
            np.broadcast_to(y, x.shape),
            color=CURVE_COLOURS[i % len(CURVE_COLOURS)],
            linestyle=CURVE_DASHES[i % len(CURVE_DASHES)],
            linewidth=1.9,
            label=None if label is None else plain(label),
        )
    ax.grid(color=PALE, linewidth=0.6)


def _right_end(ax: Axes) -> float:
    return float(ax.dataLim.x1)


def _with_legend(ax: Axes) -> Axes:
    if ax.get_legend_handles_labels()[0]:
        ax.legend(frameon=False, handlelength=2.8)
    return ax
